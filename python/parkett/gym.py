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
MISSED_CALL_SECONDS = 3600
"""A sponsor may miss a tenth of its time and a tenth of its calls, which are three to a day."""


class _Player:
    """The sponsor's strategy. A method that returns True pauses the episode for the next action."""

    def __init__(self, interval: float) -> None:
        self.interval = interval
        self.action: Vector | None = None
        self.last_price: float | None = None
        self.has_timer = False

    def methods(self) -> object:
        return [getattr(self, name, None) for name in METHODS]

    def act(self, desk: Desk) -> None:
        self.quote(desk)
        self.has_timer = True
        desk.wake_after(self.interval)

    def on_phase(self, desk: Desk, phase: str) -> bool | None:
        if self.has_timer:
            # The close and a suspension delete the quote, and the action still holds.
            if not desk.orders:
                self.quote(desk)
            return None
        return None if phase == "pre_trading" else self.on_timer(desk)

    def on_timer(self, desk: Desk) -> bool | None:
        self.has_timer = False
        return desk.can_quote or None

    def on_fill(self, desk: Desk, fill: Fill) -> None:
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
        shares, rooms = lots * desk.lot, (desk.quote_room("buy"), desk.quote_room("sell"))
        buy, sell = (shares if room is None else min(shares, room) for room in rooms)
        desk.quote((buy, bid), (sell, ask))


class SponsorEnv(gymnasium.Env[Vector, Vector]):
    """An episode is a run of the scenario, with a step every `interval` seconds of trading.

    The reward is the change in profit, less `absence_cost` for each second without a valid quote.
    A month that fails the mandate is charged as if the sponsor had never quoted, and keeps no gain.
    The last step adds costs and refunds, and its info has the run's `summary`. The manual's page on
    Python has the details. `copy.deepcopy` gives an environment that goes on from the same moment.
    """

    def __init__(
        self,
        scenario: Scenario = "sponsor-month",
        *,
        sponsor: str = "ds",
        interval: float = 60,
        absence_cost: float = 0.1,
        render_mode: None = None,
    ) -> None:
        if render_mode is not None:
            raise ValueError("the environment has no render mode")
        if not np.isfinite(absence_cost):
            raise ValueError("the absence cost is a finite number")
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
        episode, player = (
            _native.Episode(self._source, self._sponsor, seed),
            _Player(self._interval),
        )
        if not episode.advance(player.methods):
            raise ValueError("the scenario has no time in which to quote")
        self._episode, self._score = (episode, player), 0.0
        return episode.visit(player.observe), {}

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        if self._episode is None:
            raise RuntimeError("call reset() first")
        action = np.array(action, dtype=np.float32)
        if action.shape != (3,) or not np.isfinite(action).all():
            raise ValueError("an action is three finite numbers")
        # An episode that ends or fails stays closed.
        (episode, player), self._episode = self._episode, None
        player.action = np.clip(action, -1, 1)
        episode.visit(player.act)
        goes_on, info = episode.advance(player.methods), {}
        observation = episode.visit(player.observe)
        if goes_on:
            self._episode, standing = (episode, player), episode.standing()
        else:
            outcome, standing = episode.finish()
            info["summary"] = Result(outcome).summary
            for warning in outcome.warnings():
                warnings.warn(warning, stacklevel=2)
        before, self._score = self._score, self._score_of(*standing)
        return observation, self._score - before, not goes_on, False, info

    def close(self) -> None:
        self._episode = None

    def _score_of(
        self, profit: float, flattery: float, months: list[tuple[float, float, int, float | None]]
    ) -> float:
        """The sum of all rewards so far. A month that has failed comes with its net profit."""
        profit -= flattery if self._absence_cost else 0
        for effective, absent, missed_calls, failed_with in months:
            if failed_with is None:
                charged = min(effective, absent + MISSED_CALL_SECONDS * missed_calls)
                profit -= self._absence_cost * charged
            elif self._absence_cost:
                profit -= self._absence_cost * effective + max(failed_with, 0)
        return profit


gymnasium.register("parkett/Sponsor-v0", entry_point="parkett.gym:SponsorEnv")
