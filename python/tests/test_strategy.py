import runpy
import signal
import subprocess
import sys
import time
import traceback
from pathlib import Path

import parkett
import pytest

Minimum = runpy.run_path(str(Path(__file__).parents[1] / "examples/minimum.py"))["Minimum"]


class Once(parkett.Strategy):
    """Does one thing when continuous trading starts."""

    def __init__(self, action):
        self.action, self.rejections = action, []

    def on_phase(self, desk, phase):
        if phase == "continuous":
            self.action(desk)

    def on_rejection(self, desk, id, reason):
        self.rejections.append(reason)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_copy_of_a_built_in_strategy_gives_the_same_trades(day, seed):
    day["instrument"][0] |= {
        "dynamic_corridor": "2%",
        "flow": {"volatility": "8%", "market_makers": 0, "protection": "6%"},
    }
    scenario = {**day, "days": 3, "sponsor": [{"strategy": "minimum", "signal": {}}]}
    rust = parkett.run(scenario, seed)
    python = parkett.run(scenario, seed, {"ds": Minimum})
    assert (rust.trades["buyer"] == "ds").sum() >= 5
    assert python.trades.to_pandas().equals(rust.trades.to_pandas())
    assert python.summary == rust.summary


def test_an_exception_ends_the_run_with_its_traceback(day):
    calls = []

    def divide(desk):
        calls.append(desk.now_ns)
        return 1 / desk.position

    with pytest.raises(ZeroDivisionError) as caught:
        parkett.run(day, strategies={"ds": Once(divide)})
    assert traceback.extract_tb(caught.tb)[-1].name == "divide" and len(calls) == 1


@pytest.mark.parametrize("price", [20.005, 20.000000001, float("nan"), -1.0, 1e300])
def test_a_price_off_the_tick_is_refused(day, price):
    with pytest.raises(ValueError, match="off the tick|not a price"):
        parkett.run(day, strategies={"ds": Once(lambda it: it.quote((5, 19.0), (5, price)))})


def test_float_noise_and_rounded_prices_are_ticks(day):
    strategy = Once(lambda it: it.quote((5, it.round_down(19.019)), (5, 20.1 + 0.2)))
    quotes = parkett.run(day, strategies={"ds": strategy}).quotes
    assert (quotes["bid"][0], quotes["ask"][0]) == (19.01, 20.30)


def test_a_rejection_comes_back(day):
    strategy = Once(lambda it: it.quote((5, 21), (5, 20)))
    parkett.run(day, strategies={"ds": strategy})
    assert strategy.rejections[0].startswith("O8")


def test_mistakes_are_named(day):
    class Misspelt(parkett.Strategy):
        def on_updates(self, desk): ...

    with pytest.raises(TypeError, match="has none of"):
        parkett.run(day, strategies={"ds": Misspelt})
    with pytest.raises(parkett.InputError, match="no sponsor `sd`"):
        parkett.run(day, strategies={"sd": Minimum})
    desks = []
    parkett.run(day, strategies={"ds": Once(desks.append)})
    with pytest.raises(RuntimeError, match="only during a call"):
        desks[0].pull()


def test_ctrl_c_ends_a_long_run(day):
    day["instrument"][0]["flow"] = {"orders_per_hour": 100_000}
    code = f"import parkett; print(flush=True); parkett.run({day | {'days': 10_000}})"
    child = subprocess.Popen(
        [sys.executable, "-c", code],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        child.stdout.readline()
        time.sleep(0.5)
        child.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in child.communicate(timeout=120)[1]
    finally:
        child.kill()
