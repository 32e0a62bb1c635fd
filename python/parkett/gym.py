"""A Gymnasium environment for sponsor quoting. It needs the extra `gym`."""

import warnings
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from . import _native
from ._native import Desk, Fill
from ._run import Result
from ._source import Scenario, read
from ._strategy import METHODS

__all__ = ["SponsorEnv"]

Vector = NDArray[np.float32]
BOUND = 10.0


class _Player:
    """The sponsor's strategy. A method that returns True pauses the episode for the next action."""

    def __init__(self, interval: float) -> None:
        self.interval = interval
        self.action: Vector | None = None
        self.cash = 0.0
        self.last_price: float | None = None
        self.has_timer = False
        self.is_paused = False
        self.has_new_action = False
        # The observation at the last pause, with the worth and the absence there.
        self.report: tuple[Vector, float, float]

    def methods(self) -> object:
        return [getattr(self, name, None) for name in METHODS]

    def on_phase(self, desk: Desk, phase: str) -> bool | None:
        return None if self.has_timer or phase == "pre_trading" else self.on_timer(desk)

    def on_timer(self, desk: Desk) -> bool | None:
        if self.is_paused and not self.has_new_action:
            # A timer that a phase has set is due before the clock can pause.
            desk.wake_after(0)
            return True
        if self.is_paused:
            self.is_paused = self.has_new_action = False
            self.quote(desk)
            desk.wake_after(self.interval)
            return None
        self.has_timer = self.is_paused = desk.can_quote
        if not self.is_paused:
            return None
        worth = self.cash + desk.position * desk.last_price
        self.report = self.observe(desk), worth, desk.absent_seconds
        # The action is carried out at this same instant.
        desk.wake_after(0)
        return True

    def on_fill(self, desk: Desk, fill: Fill) -> None:
        self.cash += fill.price * fill.quantity * (1 if fill.side == "sell" else -1)
        if not self.is_paused:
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
    Python lists the parts of an action and of an observation. `copy.deepcopy` gives an environment
    that goes on from the same moment.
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
        self._episode: tuple[_native.Episode, _Player] | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        super().reset(seed=seed)
        self.close()
        seed = int(self.np_random.integers(2**63)) if seed is None else seed
        self._episode = _native.Episode(self._source, self._sponsor, seed), _Player(self._interval)
        report = self._advance(*self._episode)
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
        player = self._episode[1]
        player.action, player.has_new_action = np.clip(action, -1, 1), True
        report, (observation, worth, absence) = self._advance(*self._episode), self._last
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
        self._episode = None

    def _advance(
        self, episode: _native.Episode, player: _Player
    ) -> tuple[Vector, float, float] | Result:
        # An episode that ends or fails stays closed.
        self.close()
        if outcome := episode.advance(player.methods):
            for warning in outcome.warnings():
                warnings.warn(warning, stacklevel=3)
            return Result(outcome)
        self._episode = episode, player
        return player.report


gymnasium.register("parkett/Sponsor-v0", entry_point="parkett.gym:SponsorEnv")
