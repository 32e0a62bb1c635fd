from collections.abc import Callable, Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Literal, Self, TypeAlias, TypeVar, final

from ._mandate import Terms
from ._source import Source

__all__ = [
    "Book",
    "Command",
    "Desk",
    "Episode",
    "Fill",
    "InputError",
    "Mandate",
    "Outcome",
    "Sweep",
    "end_sweep",
    "fit",
    "load",
    "main",
    "mirrored",
    "run",
]

_Side: TypeAlias = Literal["buy", "sell"]
_Limit: TypeAlias = float | Literal["market", "market-to-limit"] | None
_Standing: TypeAlias = tuple[float, float, list[tuple[float, float, int, float | None]]]
_T = TypeVar("_T")
_Grid: TypeAlias = list[tuple[str, list[str]]]

class InputError(ValueError):
    """Bad input, with its file, line and cause."""

@final
class Fill:
    """A strategy's part in a trade."""

    @property
    def id(self) -> int: ...
    @property
    def side(self) -> _Side: ...
    @property
    def price(self) -> float: ...
    @property
    def quantity(self) -> int: ...
    @property
    def kind(self) -> Literal["passive", "aggressive", "auction"]: ...

@final
class Command:
    """What a desk has sent. The parts that its action does not have are None."""

    @property
    def action(self) -> Literal["enter", "amend", "cancel", "quote", "pull"]: ...
    @property
    def id(self) -> int | None: ...
    @property
    def side(self) -> _Side | None: ...
    @property
    def quantity(self) -> int | None: ...
    @property
    def price(self) -> float | None: ...
    @property
    def bid(self) -> tuple[int, float] | None: ...
    @property
    def ask(self) -> tuple[int, float] | None: ...

@final
class Desk:
    """What a strategy knows and can do. All that it shows is as old as the feed delay."""

    @property
    def symbol(self) -> str:
        """The instrument's symbol."""
    @property
    def now_ns(self) -> int:
        """Nanoseconds from 1970, in the exchange's local time."""
    @property
    def seconds_to_close(self) -> float:
        """Until the earliest end of the closing call."""
    @property
    def phase(self) -> str:
        """Such as `opening_call` or `continuous`."""
    @property
    def can_quote(self) -> bool:
        """Whether the phase takes quotes."""
    @property
    def last_price(self) -> float:
        """The last traded price."""
    @property
    def best_bid(self) -> float | None:
        """The best visible buy limit of the others."""
    @property
    def best_ask(self) -> float | None:
        """The best visible sell limit of the others."""
    @property
    def indication(self) -> tuple[float, int] | None:
        """The indicative price and volume of a call."""
    @property
    def surplus(self) -> tuple[_Side, int] | None:
        """The side and quantity that would be left over at the indicative price."""
    @property
    def news(self) -> float:
        """What public news has done to the value since the run began: at 1.02 it has added 2 %."""
    @property
    def signal(self) -> float | None:
        """The last signal of the public estimate, if the scenario gives one."""
    @property
    def position(self) -> int:
        """Shares bought less shares sold."""
    @property
    def exposure(self) -> float:
        """The position's value at the last price, which is below zero if it is short."""
    @property
    def profit(self) -> float:
        """Cash, plus the position at the last price, before any costs."""
    @property
    def is_warm_up(self) -> bool:
        """Whether today is a day of the warm-up, which is not scored."""
    @property
    def lot(self) -> int:
        """Every quantity is a multiple of it."""
    @property
    def minimum_size(self) -> int:
        """What each side of a valid quote needs."""
    @property
    def holds_mandate(self) -> bool:
        """Whether it has the mandate today."""
    @property
    def is_measured(self) -> bool:
        """Whether it is being measured, which an exemption suspends."""
    @property
    def is_valid(self) -> bool:
        """Whether its quote is valid."""
    @property
    def effective_seconds(self) -> float:
        """The month's effective trading time so far."""
    @property
    def absent_seconds(self) -> float:
        """The part of it without a valid quote."""
    @property
    def auctions(self) -> tuple[int, int]:
        """The month's scheduled auctions that it attended, and those that were held."""
    @property
    def opening_auctions(self) -> tuple[int, int]:
        """The same for the opening auctions alone."""
    @property
    def interruptions(self) -> tuple[int, int]:
        """The same for volatility interruptions."""
    @property
    def in_flight(self) -> list[Command]:
        """The commands that it has sent and has no answer to yet, oldest first."""
    @property
    def orders(self) -> list[tuple[int, _Side, int, float | None]]:
        """Id, side, open quantity and limit of its live orders and quote sides."""
    def depth(self, side: _Side) -> list[tuple[float, int]]:
        """The visible levels, best first, without its own orders. A closed book has none."""
    def queue_ahead(self, id: int) -> int | None:
        """The visible quantity ahead of one of its orders at its limit, in continuous trading."""
    def room(self, side: _Side) -> int | None:
        """How many shares its limits leave for a further order."""
    def quote_room(self, side: _Side) -> int | None:
        """The same for a side of a new quote, which replaces the one that stands."""
    def maximum_spread(self, bid: float) -> float:
        """How far above this bid the ask of a valid quote may be."""
    def tick(self, price: float) -> float:
        """The step from this price to the next tick up."""
    def round_down(self, price: float) -> float:
        """The highest tick at or below the price."""
    def round_up(self, price: float) -> float:
        """The lowest tick at or above the price."""
    def quote(self, bid: tuple[int, float] | None, ask: tuple[int, float] | None) -> None:
        """Enters or replaces the quote. Each side is a size and a limit, or None."""
    def pull(self) -> None:
        """Deletes the quote."""
    def enter(
        self,
        side: _Side,
        quantity: int,
        price: _Limit,
        condition: Literal["ioc", "fok", "boc", "top", "top+"] | None = None,
        *,
        peak: int | None = None,
        hidden: bool = False,
        stop: float | None = None,
        trail: float | str | None = None,
        oco: float | None = None,
        strike: float | None = None,
        only: Literal["opening", "closing", "auctions", "main-auctions", "main"] | None = None,
        gtc: bool = False,
        gtd: date | str | None = None,
        cross: int | str | None = None,
        accept_surplus: bool = False,
        tac: bool = False,
        lp: bool | None = None,
        algo: int | None = None,
    ) -> int:
        """Enters an order, and returns its id. A price of None is a market order.

        The keywords are the options of a script line. `lp` is on at a desk with duties.
        """
    def amend(
        self,
        id: int,
        quantity: int,
        price: _Limit,
        *,
        peak: int | None = None,
        stop: float | None = None,
    ) -> None:
        """Gives an order a new open quantity and limit, and a new peak or stop if there is one."""
    def cancel(self, id: int) -> None:
        """Deletes an order."""
    def wake_after(self, seconds: float) -> None:
        """Has `on_timer` called once."""

@final
class Outcome:
    def json(self) -> str: ...
    def text(self) -> str: ...
    def warnings(self) -> list[str]: ...
    def trial(self, candidate: int, sponsor: str) -> str: ...
    def month(self, setting: str, sponsor: str, symbol: str) -> str: ...
    def table(self, name: str) -> list[tuple[str, str, bytes, list[str] | None]] | None: ...
    def report(self) -> str | None: ...

@final
class Episode:
    def __new__(cls, source: Source, sponsor: str, seed: int) -> Self: ...
    def advance(self, bind: Callable[[], object]) -> bool:
        """Until a method of the strategy returns a value. Returns whether anything is left."""
    def visit(self, work: Callable[[Desk], _T]) -> _T: ...
    def standing(self) -> _Standing: ...
    def finish(self) -> tuple[Outcome, _Standing]: ...
    def __deepcopy__(self, _memo: object) -> Self: ...

@final
class Sweep:
    def __new__(
        cls,
        source: Source,
        grids: tuple[_Grid, _Grid],
        sponsor: str | None,
        seeds: int,
        first_seed: int | None,
        compliance: float,
    ) -> Self: ...
    def sponsor(self) -> str: ...
    def files(self) -> list[Path]: ...
    def open_runs(self) -> list[tuple[int, list[int]]]: ...
    def values(self, candidate: int) -> list[str]: ...
    def record(self, trial: str) -> None: ...
    def results(self) -> tuple[str, str, str]: ...

@final
class Mandate:
    @staticmethod
    def of_scenario(source: Source, terms: Terms) -> Mandate: ...
    @staticmethod
    def of_offer(
        instruments: str | PathLike[str],
        name: str,
        data: Sequence[str | PathLike[str]],
        currency: str | None,
        spread: str | None,
        terms: Terms,
    ) -> Mandate: ...
    def names(self) -> tuple[str, str, str]: ...
    def files(self) -> list[Path]: ...
    def next_step(self) -> tuple[str, list[tuple[str, str, int | None, list[int]]]] | None: ...
    def record(self, month: str) -> None: ...
    def finish(self) -> tuple[str, str, str]: ...

@final
class Book:
    def __new__(cls, source: Source) -> Self: ...
    def send(self, line: str | None) -> str: ...
    def undo(self) -> str | None: ...
    def state(self) -> tuple[str, str, float, tuple[float, int] | None]: ...
    def depth(self, side: _Side) -> list[tuple[float, int]]: ...
    def on_tick(self, price: float) -> str: ...
    def rounded(self, price: float) -> tuple[float, float]: ...
    def ladder(self) -> str: ...
    def explanation(self) -> str | None: ...
    def scenario(self) -> str: ...

def end_sweep() -> None: ...
def fit(
    data: Sequence[str | PathLike[str]],
    name: str,
    currency: str | None,
    spread: str | None,
    profile: str | None,
) -> tuple[str, str, list[str]]: ...
def load(path: str | PathLike[str]) -> str: ...
def main(arguments: Sequence[str]) -> int: ...
def mirrored(path: Path) -> Path: ...
def run(
    source: Source,
    strategies: Sequence[tuple[str, Callable[[], object], bool]],
    *,
    seed: int | None = None,
    settings: tuple[str, list[tuple[str, str]]] | None = None,
    out: tuple[str | PathLike[str], bool, bool] | None = None,
    keeps: Literal["details", "summary", "trial"] = "summary",
) -> Outcome: ...
