"""A Python program written against Parkett 0.1.0."""

import inspect
import json
import subprocess
import sys
import tomllib
from importlib.metadata import entry_points
from pathlib import Path

import gymnasium
import numpy as np
import parkett
import pytest
from parkett.gym import SponsorEnv

HERE = Path(__file__).parent
INPUTS = HERE / "inputs"
DESK = INPUTS / "desk.toml"
HALF_HOUR = 1800
DESK_PROPERTIES = """now_ns seconds_to_close phase can_quote last_price best_bid best_ask indication
    signal position lot minimum_size holds_mandate is_measured is_valid effective_seconds
    absent_seconds orders""".split()


def trades(events):
    return [(it["price"], it["quantity"]) for it in events if it["type"] == "traded"]


def assert_table(table, name):
    """Checks the columns and NumPy kinds that `shapes/python-tables.txt` has for this table."""
    lines = (HERE / "shapes/python-tables.txt").read_text().splitlines()
    columns = [line.split()[1:] for line in lines if line.startswith(f"{name} ")]
    assert columns and isinstance(table, parkett.Table) and isinstance(table, dict)
    for column, kinds in columns:
        assert isinstance(table[column], np.ndarray), column
        assert table[column].dtype.kind in kinds, column
    shape = (len(table[columns[0][0]]), len(table))
    assert table.to_pandas().shape == table.to_polars().shape == shape


def assert_report(report, path):
    report.save(path=path)
    assert isinstance(report, str) and path.read_text(encoding="utf-8") == report != ""


def test_the_exported_names():
    names = "Desk Fill InputError Result Strategy SweepResult Table Venue run sweep"
    assert set(names.split()) <= set(parkett.__all__)
    assert "SponsorEnv" in parkett.gym.__all__


def test_a_scenario_is_a_name_a_path_or_a_dict():
    forms = [DESK, str(DESK), tomllib.loads(DESK.read_text())]
    assert len({parkett.run(it, 3).summary["digest"] for it in forms}) == 1
    assert parkett.run(scenario="lesson-auction", seed=3).summary["seed"] == 3


def test_bad_input_raises():
    assert issubclass(parkett.InputError, ValueError)
    with pytest.raises(parkett.InputError):
        parkett.run("no-such-scenario")


def test_a_result(tmp_path):
    result = parkett.run(INPUTS / "sponsors.toml")
    assert isinstance(result, parkett.Result) and repr(result)
    for name in ["trades", "quotes", "gaps", "days", "months"]:
        assert_table(getattr(result, name), name)
    # C1: the first trade takes the sponsor's ask.
    assert (result.trades["price"][0], result.trades["quantity"][0]) == (20.10, 100)
    assert_report(result.report, tmp_path / "page.html")


def test_files_and_details(tmp_path):
    result = parkett.run(DESK, out=tmp_path, details=False)
    assert json.loads((tmp_path / "summary.json").read_text()) == result.summary
    with pytest.raises(ValueError):
        _ = result.trades
    with pytest.raises(parkett.InputError):
        parkett.run(DESK, out=tmp_path)
    assert parkett.run(DESK, out=str(tmp_path), force=True).summary == result.summary


class Probe(parkett.Strategy):
    """Notes what it hears, and its desk at 09:30, 10:00, 10:30 and 11:00."""

    def __init__(self):
        self.phases, self.indications, self.trades, self.fills = [], [], [], []
        self.rejections, self.desks = [], []

    def on_update(self, desk):
        self.indications.append(desk.indication)

    def on_phase(self, desk, phase):
        self.phases.append(phase)
        if phase == "continuous":
            desk.quote(bid=(200, 19.90), ask=(200, 20.10))
            desk.wake_after(seconds=HALF_HOUR)

    def on_trade(self, desk, price, quantity, aggressor):
        self.trades.append((price, quantity, aggressor))

    def on_fill(self, desk, fill):
        self.fills.append(fill)

    def on_rejection(self, desk, id, reason):
        assert isinstance(reason, str)
        self.rejections.append(id)

    def on_timer(self, desk):
        self.desks.append({name: getattr(desk, name) for name in DESK_PROPERTIES})
        match len(self.desks):
            case 1:
                self.low = desk.enter("buy", 10, 19.00)
                self.high = desk.enter(side="buy", quantity=10, price=20.60, condition="boc")
                desk.pull()
            case 2:
                desk.amend(id=self.low, quantity=20, price=19.10)
            case 3:
                desk.cancel(id=self.low)
            case _:
                return
        desk.wake_after(HALF_HOUR)


class Once(parkett.Strategy):
    """Calls `act` at 09:30, in continuous trading."""

    def __init__(self, act):
        self.act = act

    def on_phase(self, desk, phase):
        if phase == "continuous":
            desk.wake_after(HALF_HOUR)

    def on_timer(self, desk):
        self.act(desk)


@pytest.fixture(scope="module")
def probe():
    strategy = Probe()
    parkett.run(DESK, strategies={"ds": strategy})
    return strategy


def test_a_strategy_hears_of_phases_trades_and_fills(probe):
    assert {"opening_call", "continuous", "closing_call"} <= set(probe.phases)
    # The opening has one limit on both sides. At 09:20 a buy takes the quote's ask (C1).
    assert (20.00, 10) in probe.indications
    assert probe.trades == [(20.00, 10, None), (20.10, 30, "buy")]
    [fill] = probe.fills
    assert isinstance(fill, parkett.Fill)
    assert (fill.side, fill.price, fill.quantity) == ("sell", 20.10, 30)
    assert (fill.id, "sell", 170, 20.10) in probe.desks[0]["orders"]


def test_a_desks_properties(probe):
    desk = probe.desks[0]
    assert np.datetime64(desk["now_ns"], "ns").astype("M8[m]") == np.datetime64("2026-03-02T09:30")
    assert desk["seconds_to_close"] == pytest.approx(8 * 3600 + 5 * 60, abs=1)
    assert (desk["phase"], desk["last_price"], desk["position"]) == ("continuous", 20.10, -30)
    # The desk's own quote is left out.
    assert (desk["best_bid"], desk["best_ask"]) == (19.50, 20.50)
    assert (desk["indication"], desk["signal"]) == (None, None)
    assert (desk["lot"], desk["minimum_size"]) == (1, 100)
    # S6: 200 and 170 shares, 1 % apart, are valid. The quote is pulled after half an hour.
    assert desk["can_quote"] and desk["holds_mandate"] and desk["is_measured"] and desk["is_valid"]
    assert 0 < probe.desks[3]["absent_seconds"] < probe.desks[3]["effective_seconds"]


def test_a_strategy_enters_amends_and_cancels(probe):
    # C5: the second order would meet an ask.
    assert probe.rejections == [probe.high]
    orders = [desk["orders"] for desk in probe.desks[1:]]
    assert orders == [[(probe.low, "buy", 10, 19.00)], [(probe.low, "buy", 20, 19.10)], []]


def test_a_desks_methods():
    ids = []

    def act(desk):
        assert isinstance(desk, parkett.Desk)
        assert desk.depth(side="buy") == [(19.50, 50)]
        assert (desk.maximum_spread(bid=20), desk.tick(price=20)) == (0.40, 0.01)
        assert (desk.round_down(price=20.016), desk.round_up(price=20.014)) == (20.01, 20.02)
        with pytest.raises(ValueError):
            desk.quote((100, 19.905), (100, 20.10))
        ids.extend(desk.enter("buy", 1, 19, it) for it in ["ioc", "fok", "boc", "top", "top+"])
        ids.append(desk.enter("buy", 5, None))

    result = parkett.run(DESK, None, {"ds": lambda: Once(act)})
    assert len(set(ids)) == 6
    # Only the market order reaches the ask.
    assert result.summary["sponsors"][0]["position"] == 5


def test_the_base_class_has_each_method():
    base = parkett.Strategy()
    answers = [
        base.on_update(desk=None),
        base.on_fill(desk=None, fill=None),
        base.on_trade(desk=None, price=20.0, quantity=1, aggressor=None),
        base.on_rejection(desk=None, id=1, reason=""),
        base.on_phase(desk=None, phase="closed"),
        base.on_timer(desk=None),
    ]
    assert answers == [None] * 6


def test_a_venues_auction():
    venue = parkett.Venue(market="xetra", price=20)
    venue.buy(who="ann", quantity=300, price=20.20, id="a")
    venue.send(line="bob sell 400 @ 20.10")
    # A5: both limits give 300 with a sell surplus, so the lower wins.
    assert (venue.phase, venue.indication) == ("opening_call", (20.10, 300))
    assert trades(venue.next_phase()) == [("20.10", 300)]
    assert (venue.phase, venue.last_price) == ("continuous", 20.10)
    assert venue.explain() and repr(venue)
    assert parkett.run(tomllib.loads(venue.scenario())).summary["volume"] == 300


def test_a_venues_continuous_trading():
    venue = parkett.Venue()
    assert venue.wait(until="10:00")
    assert venue.time.startswith("2026-03-02T10:00:00")
    venue.quote(who="ds", bid=(100, 19.90), ask=(100, 20.10))
    venue.sell(who="ann", quantity=50, price=20.30, id="a", peak=20, gtc=False)
    venue.amend(who="ann", id="a", quantity=40, price=20.20)
    assert venue.depth(side="sell") == [(20.10, 100), (20.20, 20)]
    venue.cancel(who="ann", id="a")
    assert len(venue.depth("sell")) == 1
    venue.undo()
    assert len(venue.depth("sell")) == 2
    # C1: the resting limit is the price.
    assert trades(venue.buy("bob", 10, None, ioc=True)) == [("20.10", 10)]
    assert venue.buy("bob", 10, 19.95, top_plus=True)[0]["type"] == "accepted"
    assert venue.sell("bob", 10, None, stop=19.50)[0]["type"] == "accepted"
    assert venue.sell("bob", 10, None, ioc=True, accept_surplus=True)[0]["rule"] == "A11"
    assert (venue.round_down(price=20.016), venue.round_up(price=20.014)) == (20.01, 20.02)


def test_a_venues_start():
    assert parkett.Venue(market="stuttgart", price="50.00").last_price == 50
    assert parkett.Venue(scenario=DESK).depth("buy") == [(19.50, 50)]


def test_a_sweep(tmp_path):
    sweep = parkett.sweep(
        scenario=INPUTS / "sponsors.toml",
        vary={"fees.minimum": [1, 2]},
        seeds=2,
        seed=5,
        sponsor="ds",
        compliance=0.5,
        workers=1,
    )
    assert isinstance(sweep, parkett.SweepResult) and repr(sweep)
    assert (sweep.summary["first_seed"], sweep.summary["required_compliance"]) == (5, 0.5)
    assert_table(sweep.runs, "runs")
    assert_table(sweep.candidates, "candidates")
    assert_report(sweep.report, tmp_path / "page.html")
    assert "client" in inspect.signature(parkett.sweep).parameters


def test_a_sweep_of_a_strategys_parameters():
    # A local class travels to the workers by value, so they need not import this file.
    class Quoter(parkett.Strategy):
        def __init__(self, ask):
            self.ask = ask

        def on_phase(self, desk, phase):
            if phase == "continuous":
                desk.quote((200, 19.90), (200, self.ask))

    parameters = {"ask": [20.10, 20.20]}
    sweep = parkett.sweep(
        DESK, {"days": [1]}, strategy=Quoter, parameters=parameters, seeds=1, workers=1
    )
    # The script's buy of 30 reaches only the lower ask.
    positions = dict(zip(sweep.runs["candidate"], sweep.runs["largest_position"], strict=True))
    assert positions == {1: 30, 2: 0}


def test_an_episode():
    environment = SponsorEnv(scenario=DESK, sponsor="ds", interval=3600, absence_cost=0.2)
    assert (environment.action_space.shape, environment.observation_space.shape) == ((3,), (8,))
    observation, info = environment.reset(seed=1, options=None)
    for _ in range(24):
        assert observation in environment.observation_space
        observation, reward, is_over, is_cut, info = environment.step(action=[0.0, 0.0, 0.0])
        assert isinstance(reward, float) and not is_cut
        if is_over:
            break
    assert info["summary"]["seed"] == 1
    environment.close()


def test_the_registered_environment():
    with gymnasium.make("parkett/Sponsor-v0") as environment:
        assert isinstance(environment.unwrapped, SponsorEnv)
        assert environment.reset(seed=1)[0] in environment.observation_space


def test_the_package_runs_the_command():
    def command(*arguments):
        return subprocess.run([sys.executable, "-m", "parkett", *arguments], capture_output=True)

    assert json.loads(command("run", DESK, "--json").stdout) == parkett.run(DESK).summary
    assert command("check", INPUTS / "wrong-expectation.toml").returncode == 1
    assert entry_points(group="console_scripts", name="parkett")
