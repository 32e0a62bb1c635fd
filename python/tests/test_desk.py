import datetime
import runpy
from pathlib import Path

import numpy as np
import parkett
import pytest

EXAMPLE = Path(__file__).parents[1] / "examples/hedged.py"


def scenario(script="", **desk):
    return {
        "rules": {"random_end": "0s"},
        "instrument": [{"symbol": "X", "reference_price": 20, "script": script}],
        "trader": [{"participant": "me", **desk}],
    }


class Hourly(parkett.Strategy):
    """Takes one step of a generator in each hour, from 08:55."""

    def __init__(self, plan):
        self.plan, self.steps, self.fills, self.rejections = plan, None, [], []

    def on_phase(self, desk, phase):
        if phase == "opening_call":
            self.steps = self.plan(desk)
            desk.wake_after(300)

    def on_timer(self, desk):
        if next(self.steps, "end") != "end":
            desk.wake_after(3600)

    def on_fill(self, desk, fill):
        self.fills.append((fill.quantity, fill.price, fill.kind))

    def on_rejection(self, desk, id, reason):
        self.rejections.append(reason)


def play(scenario, plan):
    strategy = Hourly(plan)
    parkett.run(scenario, strategies={"me": strategy})
    assert strategy.steps.gi_frame is None, "the plan has not ended"
    return strategy


def test_the_desk_shows_surplus_flight_queue_and_profit():
    def plan(desk):
        assert (desk.symbol, desk.indication, desk.surplus) == ("X", (20, 30), ("sell", 70))
        desk.enter("buy", 70, 20)
        yield
        id = desk.enter("buy", 5, 19.5)
        desk.quote(None, (7, 21))
        order, quote = desk.in_flight
        assert (order.action, order.id, order.side, order.price) == ("enter", id, "buy", 19.5)
        assert repr(quote) == "Command(action='quote', ask=(7, 21.0))"
        yield
        assert (desk.in_flight, desk.queue_ahead(id), desk.room("buy")) == ([], 400, 25)
        assert (desk.exposure, desk.profit) == (63 * 21, 70)

    script = "08:51 a sell 100 @ 20\n08:51 b buy 30 @ 20\n09:10 c buy 400 @ 19.5\n"
    strategy = play(scenario(script + "10:00 d buy 7 @ 21", position_limit=93), plan)
    assert strategy.fills == [(70, 20, "auction"), (7, 21, "passive")]


def test_orders_take_the_options_of_a_script_line(tmp_path, events):
    orders = [
        (19, {"peak": np.int64(900), "gtc": True, "algo": 4}, "19 peak=900 gtc algo=4"),
        (19, {"hidden": True, "lp": True, "gtc": False}, "19 hidden lp"),
        (None, {"stop": 20.1 + 0.2, "trail": "1%"}, "market stop=20.30 trail=1%"),
        (None, {"stop": 21, "trail": 0.1 + 0.2}, "market stop=21 trail=0.30"),
        (19, {"oco": 21, "gtd": datetime.date(2026, 3, 4)}, "19 oco=21 gtd=2026-03-04"),
        (19, {"only": "closing", "strike": 18.0, "tac": True}, "19 only=closing strike=18 tac"),
        (19, {"cross": "7:shrink", "stop": None}, "19 cross=7:shrink"),
        (19, {"accept_surplus": True}, "19 accept-surplus"),
        ("market-to-limit", {}, "market-to-limit"),
    ]

    def plan(desk):
        yield
        for price, options, _ in orders:
            desk.enter("buy", 9000, price, **options)

    def answers(out):
        lines = events(out / "journal.bin")
        keys = "type", "price", "order_type", "options", "algo", "lp", "rule"
        return [[it.get(key) for key in keys] for it in lines if "T09:55" in it["time"]]

    parkett.run(scenario(), strategies={"me": Hourly(plan)}, out=tmp_path / "desk")
    script = "\n".join(f"09:55 me buy 9000 @ {words}" for *_, words in orders)
    parkett.run(scenario(script), out=tmp_path / "script")
    assert answers(tmp_path / "desk") == answers(tmp_path / "script")
    assert sum(it[0] in ("accepted", "rejected") for it in answers(tmp_path / "desk")) == 9


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"peek": 5}, "peak"),
        ({"peak": 1.5}, "whole number"),
        ({"peak": True}, "needs a value"),
        ({"hidden": "no"}, "true or false"),
        ({"stop": 20.001}, "off the tick"),
        ({"only": "never"}, "restriction"),
        ({"id": "a"}, "chooses"),
    ],
)
def test_a_wrong_option_is_named_and_nothing_is_sent(options, cause):
    def plan(desk):
        with pytest.raises(ValueError, match=cause):
            desk.enter("buy", 100, 20, **options)
        assert desk.in_flight == []
        yield

    play(scenario(), plan)


def test_a_portfolio_acts_on_any_desk_and_cannot_keep_one():
    class PassOn(parkett.Portfolio):
        def on_phase(self, desks, symbol, phase):
            if (symbol, phase) == ("X", "opening_call"):
                desks["X"].enter("buy", 100, 19.9)

        def on_fill(self, desks, symbol, fill):
            self.desks = desks
            if symbol == "X":
                desks["Y"].enter("sell", fill.quantity, None)

    both, portfolio = scenario("10:00 a sell 60 @ 19.9", instrument="X"), PassOn()
    both["instrument"].append(
        {"symbol": "Y", "reference_price": 50, "script": "9:30 a buy 99 @ 50"}
    )
    both["sponsor"] = [{"participant": "me", "instrument": "Y"}]
    summary = parkett.run(both, strategies={"me": portfolio}).summary
    assert (summary["traders"][0]["position"], summary["sponsors"][0]["position"]) == (60, -60)
    assert sorted(portfolio.desks) == ["X", "Y"]
    with pytest.raises(RuntimeError, match="only during a call"):
        portfolio.desks["Y"].pull()
    assert parkett.run(both, strategies={"me": parkett.Portfolio}).summary["trades"] == 0


def test_the_example_s_hedge_lowers_the_spread_of_its_profit():
    profits = runpy.run_path(str(EXAMPLE))["profits"]
    assert np.std(profits(0.7, seeds=20)) < np.std(profits(0, seeds=20))
    assert len(EXAMPLE.read_text().splitlines()) < 60
