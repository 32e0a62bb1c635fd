"""Sponsors three shares of one sector, and hedges their sum in an ETF."""

import statistics
from collections.abc import Mapping
from typing import Literal

import parkett


class Hedged(parkett.Portfolio):
    """`beta` is how far the shares move when the ETF moves by one. At 0 there is no hedge."""

    def __init__(self, beta: float = 0.7) -> None:
        self.beta = beta
        self.sent: dict[str, object] = {}

    def on_update(self, desks: Mapping[str, parkett.Desk], symbol: str) -> None:
        if symbol != "ETF":
            self.quote(desks[symbol])
        self.hedge(desks["ETF"], sum(it.exposure for it in desks.values() if it.symbol != "ETF"))

    def quote(self, desk: parkett.Desk) -> None:
        size, value = 2 * desk.minimum_size, desk.signal or desk.last_price
        lean = max(-0.5, min(0.5, 0.03 * desk.position / size))
        bid = desk.round_up(value * (1 - 0.002 * (1 + lean)))
        ask = desk.round_down(value * (1 + 0.002 * (1 - lean)))
        state = bid, ask, desk.position, desk.phase
        if desk.can_quote and self.sent.get(desk.symbol) != state:
            self.sent[desk.symbol] = state
            desk.quote((size, bid), (size, ask))

    def hedge(self, etf: parkett.Desk, exposure: float) -> None:
        lacking = -self.beta * exposure - etf.exposure
        side: Literal["buy", "sell"] = "buy" if lacking > 0 else "sell"
        price = etf.best_ask if lacking > 0 else etf.best_bid
        # An order in flight may already be closing the gap.
        if abs(lacking) > 10_000 and price and etf.phase == "continuous" and not etf.in_flight:
            shares = min(round(abs(lacking) / price), etf.room(side) or 0)
            if shares:
                etf.enter(side, shares, price, "ioc")


def profits(beta: float, seeds: int) -> list[float]:
    sweep = parkett.sweep("sponsor-hedged", strategy=Hedged(beta), seeds=seeds)
    return [float(it) for it in sweep.runs["net_profit"][:seeds]]


if __name__ == "__main__":
    for beta in (0, 0.7):
        all_runs = profits(beta, seeds=40)
        mean, deviation = statistics.mean(all_runs), statistics.stdev(all_runs)
        print(f"beta {beta}: a mean profit of {mean:.0f}, with a deviation of {deviation:.0f}")
