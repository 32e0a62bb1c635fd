"""One run of a scenario."""

import json
import os
import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal, TypeVar

from . import _native
from ._page import Report
from ._source import Scenario, read
from ._strategy import Maker, given
from ._table import Table, from_columns, from_rows

_T = TypeVar("_T")


def _detail(detail: _T | None) -> _T:
    if detail is None:
        raise ValueError("this run was made with details=False")
    return detail


class Result:
    """What a run came to. It prints as the command line's summary."""

    summary: dict[str, Any]
    """The command line's JSON."""
    days: Table
    """Each sponsor's daily scores."""
    months: Table

    def __init__(self, outcome: _native.Outcome, has_details: bool = False) -> None:
        self.summary, days, months = json.loads(outcome.json())
        self.days, self.months, self._text = from_rows(days), from_rows(months), outcome.text()
        self._has_details = has_details
        self._outcome = outcome if has_details else None

    def _table(self, name: str) -> Table:
        return from_columns(_detail(self._outcome and self._outcome.table(name)))

    @cached_property
    def trades(self) -> Table:
        """The columns of `trades.csv`."""
        return self._table("trades")

    @cached_property
    def quotes(self) -> Table:
        """Each change of a sponsor's or the QLP's best bid and ask. A missing side is NaN."""
        return self._table("quotes")

    @cached_property
    def gaps(self) -> Table:
        """The columns of `gaps.csv`."""
        return self._table("gaps")

    @cached_property
    def true_values(self) -> Table:
        """The columns of `values.csv`: a simulated market's true value and public estimate."""
        return self._table("values")

    @cached_property
    def report(self) -> Report:
        return Report(_detail(self._outcome and self._outcome.report()))

    def __getstate__(self) -> dict[str, Any]:
        """A copy gets all details ready made, since the native outcome cannot be pickled."""
        names = ("trades", "quotes", "gaps", "true_values", "report") if self._has_details else ()
        return {name: getattr(self, name) for name in names} | vars(self) | {"_outcome": None}

    def _repr_html_(self) -> str | None:
        return self.report._repr_html_() if self._has_details else None

    def __repr__(self) -> str:
        return self._text


def run(
    scenario: Scenario,
    seed: int | None = None,
    strategies: Mapping[str, Maker] | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    force: bool = False,
    german_excel: bool = False,
    details: bool = True,
) -> Result:
    """Runs a bundled scenario, a file, or a dict with a file's keys.

    `strategies` replaces the built-in ones, by the participant's name: each is a `Strategy` or a
    `Portfolio`, its class or a function that makes one. `out` is a folder for the journal and the
    other files, and `force` replaces earlier ones there. `german_excel` writes their tables for a
    German Excel. `details=False` saves the time for the tables of trades, quotes, gaps and true
    values, and for the report.
    """
    if not isinstance(strategies, Mapping | None):
        raise TypeError("strategies go by the sponsor's name, as in {'ds': MyStrategy}")
    binders = [given(name, maker) for name, maker in (strategies or {}).items()]
    if german_excel and out is None:
        raise ValueError("german_excel needs a folder in `out`")
    folder = None if out is None else (out, force, german_excel)
    keeps: Literal["details", "summary"] = "details" if details else "summary"
    outcome = _native.run(read(scenario), binders, seed=seed, out=folder, keeps=keeps)
    for warning in outcome.warnings():
        warnings.warn(warning, stacklevel=2)
    return Result(outcome, details)
