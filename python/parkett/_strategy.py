"""The base classes of strategies, as the Rust traits have them."""

import copy
from collections.abc import Callable, Mapping
from typing import Literal

from ._native import Desk, Fill

METHODS = ("on_update", "on_fill", "on_trade", "on_rejection", "on_phase", "on_timer")


class Strategy:
    """What one desk does. Override what you need.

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
        """One of its commands was refused, by the venue or by one of its limits."""

    def on_phase(self, desk: Desk, phase: str) -> None:
        """A new phase has begun."""

    def on_timer(self, desk: Desk) -> None:
        """A time given to `Desk.wake_after` has passed."""


Desks = Mapping[str, Desk]


class Portfolio:
    """What all of a participant's desks do. Override what you need.

    The methods are those of `Strategy`. `desks` go by symbol, and `symbol` says which of them the
    news has reached. Any desk can act in any call.
    """

    def on_update(self, desks: Desks, symbol: str) -> None:
        """Something has changed on that desk."""

    def on_fill(self, desks: Desks, symbol: str, fill: Fill) -> None:
        """One of its orders has traded."""

    def on_trade(
        self,
        desks: Desks,
        symbol: str,
        price: float,
        quantity: int,
        aggressor: Literal["buy", "sell"] | None,
    ) -> None:
        """Anyone has traded. An auction has no aggressor."""

    def on_rejection(self, desks: Desks, symbol: str, id: int, reason: str) -> None:
        """One of its commands was refused, by the venue or by one of its limits."""

    def on_phase(self, desks: Desks, symbol: str, phase: str) -> None:
        """A new phase has begun."""

    def on_timer(self, desks: Desks, symbol: str) -> None:
        """A time given to that desk's `wake_after` has passed."""


Mind = Strategy | Portfolio
Maker = Mind | Callable[..., Mind]


def given(participant: str, maker: Maker) -> tuple[str, Callable[[], object], bool]:
    """The participant, what binds a desk's methods, and whether it is a portfolio."""
    # An object serves the first desk itself, so that its state can be read afterwards.
    unused = [maker if isinstance(maker, Mind) else maker()]
    is_portfolio = isinstance(unused[0], Portfolio)

    def bind() -> object:
        if unused:
            return _methods(unused.pop())
        return _methods(copy.deepcopy(maker) if isinstance(maker, Mind) else maker())

    return participant, bind, is_portfolio


def _methods(mind: object) -> list[object]:
    """None stands for a method that it only inherits, which need not be called."""
    kind = type(mind).__name__
    if not isinstance(mind, Mind):
        raise TypeError(f"{kind} does not inherit from parkett.Strategy or parkett.Portfolio")
    base = Portfolio if isinstance(mind, Portfolio) else Strategy
    methods = {name: getattr(mind, name) for name in METHODS}
    own = [
        None if getattr(it, "__func__", None) is getattr(base, name) else it
        for name, it in methods.items()
    ]
    # A bare portfolio is a participant who does nothing, and anything more is likely a misspelling.
    is_idle = base is Portfolio and not any(it.startswith("on") for it in {*dir(mind)} - {*METHODS})
    if not any(own) and not is_idle:
        raise TypeError(f"{kind} has none of {', '.join(METHODS)}")
    return own
