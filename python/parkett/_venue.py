"""A venue that takes one command at a time."""

import json
from typing import Any, Literal

from . import _native
from ._source import Scenario, as_text, read

Events = list[dict[str, Any]]
PRICE_OPTIONS = ("stop", "strike", "oco")


class Venue:
    """A live book, as `parkett shell` has it. Each command returns its events, as in `--events`.

    It starts from a scenario's rules, first instrument and script, or else empty. A command comes a
    second after the last, and the first when the opening call starts. `wait` moves the clock.
    """

    def __init__(
        self, scenario: Scenario | None = None, *, market: str = "xetra", price: float | str = 20
    ) -> None:
        empty = {"market": market, "instrument": [{"symbol": "DEMO", "reference_price": price}]}
        self._book = _native.Book(read(empty if scenario is None else scenario))

    def send(self, line: str) -> Events:
        """Any script line, with or without its time."""
        return list(json.loads(self._book.send(line)))

    def buy(self, who: str, quantity: int, price: float | None, **options: object) -> Events:
        """A price of None is a market order. Options are the script's: `id="a"`, `ioc=True`."""
        return self._enter("buy", who, quantity, price, options)

    def sell(self, who: str, quantity: int, price: float | None, **options: object) -> Events:
        """As `buy`."""
        return self._enter("sell", who, quantity, price, options)

    def amend(self, who: str, id: str, quantity: int, price: float | None) -> Events:
        return self._say(who, "amend", id, quantity, "@", self._limit(price))

    def cancel(self, who: str, id: str) -> Events:
        return self._say(who, "cancel", id)

    def quote(self, who: str, bid: tuple[int, float], ask: tuple[int, float]) -> Events:
        low, high = self._limit(bid[1]), self._limit(ask[1])
        return self._say(who, "quote", bid[0], "@", low, "/", ask[0], "@", high)

    def wait(self, until: str) -> Events:
        """Until a time such as `10:30` or `2026-03-03T09:00`."""
        return self._say(until, "wait")

    def next_phase(self) -> Events:
        return list(json.loads(self._book.send(None)))

    def undo(self) -> None:
        """Takes back the last command."""
        self._book.undo()

    @property
    def time(self) -> str:
        return self._book.state()[0]

    @property
    def phase(self) -> str:
        return self._book.state()[1]

    @property
    def last_price(self) -> float:
        return self._book.state()[2]

    @property
    def indication(self) -> tuple[float, int] | None:
        """The indicative price and volume of a call."""
        return self._book.state()[3]

    def depth(self, side: Literal["buy", "sell"]) -> list[tuple[float, int]]:
        """The visible quantity at each limit, best first."""
        return self._book.depth(side)

    def round_down(self, price: float) -> float:
        return self._book.rounded(price)[0]

    def round_up(self, price: float) -> float:
        return self._book.rounded(price)[1]

    def explain(self) -> str | None:
        """Why the last auction had its price."""
        return self._book.explanation()

    def scenario(self) -> str:
        """All commands so far, as a scenario file."""
        return self._book.scenario()

    def __repr__(self) -> str:
        return self._book.ladder()

    def _limit(self, price: float | None) -> str:
        return "market" if price is None else self._book.on_tick(price)

    def _enter(
        self, side: str, who: str, quantity: int, price: float | None, options: dict[str, Any]
    ) -> Events:
        words = []
        for key, value in options.items():
            name = key.replace("_plus", "+").replace("_", "-")
            if value is True:
                words.append(name)
            elif value is not False and value is not None:
                words.append(
                    f"{name}={self._limit(value) if key in PRICE_OPTIONS else as_text(value)}"
                )
        return self._say(who, side, quantity, "@", self._limit(price), *words)

    def _say(self, *parts: object) -> Events:
        words = [str(part) for part in parts]
        for word in words:
            if word.split() != [word] or word.startswith("#"):
                raise _native.InputError(f"{word!r} must be one word, and not start with #")
        return self.send(" ".join(words))
