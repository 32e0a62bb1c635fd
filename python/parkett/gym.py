"""A Gymnasium environment for sponsor quoting. It needs the extra `gym`."""

import threading
import weakref
from queue import SimpleQueue
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from . import _native
from ._native import Desk, Fill
from ._run import Result
from ._source import Scenario, Source, read
from ._strategy import Strategy, binder

__all__ = ["SponsorEnv"]

Vector = NDArray[np.float32]
BOUND = 10.0


class _Abandoned(Exception):
    """Ends the run of an episode that nobody will step again."""


class _Player(Strategy):
    """Runs in a thread of its own, and waits for an action at each step."""

    def __init__(self, interval: float) -> None:
        self.interval = interval
        self.actions: SimpleQueue[Vector | None] = SimpleQueue()
        self.reports: SimpleQueue[tuple[Vector, float, float] | Result | BaseException] = (
            SimpleQueue()
        )
        self.action: Vector | None = None
        self.cash = 0.0
        self.last_price: float | None = None
        self.has_timer = False

    def play(self, source: Source, sponsor: str, seed: int) -> None:
        makers = [self]

        def make() -> Strategy:
            if not makers:
                raise ValueError(f"the environment takes one instrument, and {sponsor} has several")
            return makers.pop()

        try:
            self.reports.put(Result(_native.run(source, [(sponsor, binder(make))], seed=seed)))
        except BaseException as error:
            self.reports.put(error)

    def on_phase(self, desk: Desk, phase: str) -> None:
        if not self.has_timer and phase != "pre_trading":
            self.on_timer(desk)

    def on_timer(self, desk: Desk) -> None:
        self.has_timer = desk.can_quote
        if desk.can_quote:
            worth = self.cash + desk.position * desk.last_price
            self.reports.put((self.observe(desk), worth, desk.absent_seconds))
            self.action = self.actions.get()
            if self.action is None:
                raise _Abandoned
            self.quote(desk)
            desk.wake_after(self.interval)

    def on_fill(self, desk: Desk, fill: Fill) -> None:
        self.cash += fill.price * fill.quantity * (1 if fill.side == "sell" else -1)
        self.quote(desk)

    def observe(self, desk: Desk) -> Vector:
        price, unit = (
            desk.last_price,
            desk.maximum_spread(desk.last_price) or desk.tick(desk.last_price),
        )
        bid, ask, before = desk.best_bid, desk.best_ask, self.last_price or price
        self.last_price = price
        values = [
            -BOUND if bid is None else (bid - price) / unit,
            BOUND if ask is None else (ask - price) / unit,
            (price - before) / unit,
            ((desk.signal or price) - price) / unit,
            desk.position / max(desk.minimum_size, desk.lot),
            desk.absent_seconds / (0.1 * desk.effective_seconds or 1),
            desk.seconds_to_close / 3600,
            desk.phase != "continuous",
        ]
        return np.clip(np.array(values, dtype=np.float32), -BOUND, BOUND)

    def quote(self, desk: Desk) -> None:
        if self.action is None or not desk.can_quote:
            return
        width, lean, size = (float(it) for it in self.action)
        if size < -0.5:
            return desk.pull()
        spread = (width + 1) / 2 * desk.maximum_spread(desk.last_price)
        bid = desk.round_up(desk.last_price - (1 - lean) / 2 * spread)
        widest = bid + min(spread, desk.maximum_spread(bid))
        ask = max(desk.round_down(widest), desk.round_up(bid + desk.tick(bid)))
        lots = max(1, int(np.ceil((2 + 2 * size) * desk.minimum_size / desk.lot)))
        desk.quote((lots * desk.lot, bid), (lots * desk.lot, ask))


class SponsorEnv(gymnasium.Env[Vector, Vector]):
    """An episode is a run of the scenario, with a step every `interval` seconds of trading.

    The reward is the change in profit, less `absence_cost` for each second without a valid quote.
    The last step adds fees and refunds, and its info has the run's `summary`. The manual's page on
    Python lists the parts of an action and of an observation.
    """

    def __init__(
        self,
        scenario: Scenario = "sponsor-month",
        *,
        sponsor: str = "ds",
        interval: float = 60,
        absence_cost: float = 0.1,
    ) -> None:
        if not interval >= 0.001:
            raise ValueError("the interval is at least 0.001 seconds")
        self.action_space = gymnasium.spaces.Box(-1, 1, (3,), np.float32)
        self.observation_space = gymnasium.spaces.Box(-BOUND, BOUND, (8,), np.float32)
        self._source, self._sponsor = read(scenario), sponsor
        self._interval, self._absence_cost = interval, absence_cost
        self._episode: tuple[_Player, threading.Thread] | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        super().reset(seed=seed)
        self.close()
        seed = int(self.np_random.integers(2**63)) if seed is None else seed
        player = _Player(self._interval)
        thread = threading.Thread(
            target=player.play, args=(self._source, self._sponsor, seed), daemon=True
        )
        self._episode = player, thread
        # Also when the environment is dropped without being closed.
        self._abandon = weakref.finalize(self, _end, player, thread)
        thread.start()
        report = self._receive(player)
        if isinstance(report, Result):
            raise ValueError("the scenario has no time in which to quote")
        self._last = report
        return report[0], {}

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        if self._episode is None:
            raise RuntimeError("call reset() first")
        action = np.array(action, dtype=np.float32)
        if action.shape != (3,) or not np.isfinite(action).all():
            raise ValueError("an action is three finite numbers")
        self._episode[0].actions.put(np.clip(action, -1, 1))
        report, (observation, worth, absence) = self._receive(self._episode[0]), self._last
        if isinstance(report, Result):
            card = next(
                it for it in report.summary["sponsors"] if it["participant"] == self._sponsor
            )
            return (
                observation.copy(),
                float(card["net_profit"]) - worth,
                True,
                False,
                {"summary": report.summary},
            )
        self._last = report
        # The count starts anew each month.
        absent = report[2] - absence if report[2] >= absence else report[2]
        return report[0], report[1] - worth - self._absence_cost * absent, False, False, {}

    def close(self) -> None:
        if self._episode is not None:
            self._episode = None
            self._abandon()

    def _receive(self, player: _Player) -> tuple[Vector, float, float] | Result:
        report = player.reports.get()
        if not isinstance(report, tuple):
            self.close()
        if isinstance(report, BaseException):
            raise report
        return report


def _end(player: _Player, thread: threading.Thread) -> None:
    player.actions.put(None)
    if thread is not threading.current_thread():
        thread.join()


gymnasium.register("parkett/Sponsor-v0", entry_point="parkett.gym:SponsorEnv")
