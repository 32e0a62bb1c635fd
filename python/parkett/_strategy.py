"""The base class of strategies, as the Rust trait has it."""

import copy
from collections.abc import Callable
from typing import Literal

from ._native import Desk, Fill

METHODS = ("on_update", "on_fill", "on_trade", "on_rejection", "on_phase", "on_timer")


class Strategy:
    """How a sponsor quotes. Override what you need.

    Whatever arrives at one instant is on the desk before the first call, and `on_update` is last.
    """

    def on_update(self, desk: Desk) -> None:
        """The market, the signal, the duties or one of its own orders has changed."""

    def on_fill(self, desk: Desk, fill: Fill) -> None:
        """One of its orders has traded."""

    def on_trade(
        self, desk: Desk, price: float, quantity: int, aggressor: Literal["buy", "sell"] | None
    ) -> None:
        """Anyone has traded. An auction has no aggressor."""

    def on_rejection(self, desk: Desk, id: int, reason: str) -> None:
        """One of its commands was refused, by the venue or by its position limit."""

    def on_phase(self, desk: Desk, phase: str) -> None:
        """A new phase has begun."""

    def on_timer(self, desk: Desk) -> None:
        """A time given to `Desk.wake_after` has passed."""


Maker = Strategy | Callable[..., Strategy]


def binder(maker: Maker) -> Callable[[], object]:
    """What a run calls, once for each instrument of a sponsor, to get a strategy's methods."""
    # An object serves the first instrument itself, so that its state can be read afterwards.
    unused = [maker] if isinstance(maker, Strategy) else []

    def bind() -> object:
        strategy = (
            unused.pop()
            if unused
            else copy.deepcopy(maker)
            if isinstance(maker, Strategy)
            else maker()
        )
        if not isinstance(strategy, Strategy):
            raise TypeError(f"{type(strategy).__name__} does not inherit from parkett.Strategy")
        methods = {name: getattr(strategy, name) for name in METHODS}
        own = [
            None if getattr(it, "__func__", None) is getattr(Strategy, name) else it
            for name, it in methods.items()
        ]
        if not any(own):
            raise TypeError(f"{type(strategy).__name__} has none of {', '.join(METHODS)}")
        return own

    return bind
