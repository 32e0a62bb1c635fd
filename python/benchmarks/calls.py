"""How often a Python strategy is called in a second, with the whole run on the clock."""

import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import parkett

ROWS = 1_000_000


class Reader(parkett.Strategy):
    def __init__(self) -> None:
        self.calls = 0

    def on_update(self, desk: parkett.Desk) -> None:
        self.calls += 1
        self.bid, self.ask = desk.best_bid, desk.best_ask


def row(number: int) -> str:
    """Orders come and go near the touch, so that each row is an update."""
    clock = f"10:{number // 60_000:02}:{number % 60_000 / 1000:06.3f}"
    order = number // 2 + 1
    if number % 2 and order > 40:
        return f"{clock},p,cancel,{order - 40},,"
    side, cents = ("buy", 1999 - order % 5) if order % 2 else ("sell", 2001 + order % 5)
    return f"{clock},p,{side},{order + number % 2 * ROWS},100,{cents / 100}"


class Still:
    """Stands in for a desk, to show what the strategy's own code costs."""

    best_bid, best_ask = 19.99, 20.01


def in_python_alone() -> float:
    call: Callable[[Any], None] = Reader().on_update
    desk, start = Still(), time.perf_counter()
    for _ in range(ROWS):
        call(desk)
    return ROWS / (time.perf_counter() - start)


def measure(name: str, scenario: dict[str, object], details: bool) -> None:
    rates, ratios = [], []
    for _ in range(7):
        reader, start = Reader(), time.perf_counter()
        parkett.run(scenario, strategies={"ds": reader}, details=details)
        rates.append(reader.calls / (time.perf_counter() - start))
        ratios.append(in_python_alone() / rates[-1])
    print(
        f"{name}, {details=}: {reader.calls:,} calls,"
        f" {statistics.median(rates) / 1e6:.2f} million a second,"
        f" {statistics.median(ratios):.1f} times as long as a loop that only calls"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        orders = Path(folder, "orders.csv")
        header = "time,participant,action,id,quantity,price"
        orders.write_text("\n".join([header, *map(row, range(ROWS))]))
        feeds: dict[str, dict[str, object]] = {
            "an orders table": {"orders": orders},
            "a simulated market": {"flow": {"profile": "liquid-share"}},
        }
        for name, feed in feeds.items():
            instrument = {"symbol": "DEMO", "reference_price": 20, **feed}
            for details in (False, True):
                measure(name, {"days": 5, "instrument": [instrument], "sponsor": [{}]}, details)


if __name__ == "__main__":
    main()
