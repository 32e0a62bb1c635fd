"""The price of a mandate."""

import itertools
import json
import os
import sys
import tomllib
import uuid
import warnings
from dataclasses import dataclass
from decimal import Decimal
from operator import methodcaller
from pathlib import Path
from typing import Any

from . import _native
from ._frames import Frames
from ._page import Report
from ._source import Scenario, Source, as_text, read
from ._strategy import Maker
from ._sweep import Grid, check_parameters, labelled
from ._workers import Run, Shared, do_all, pickled

MOST_SEEDS = 10_000


@dataclass(frozen=True)
class Terms:
    require: str
    position_limit: int | None
    sponsor: str | None
    seed: int | None
    seeds: int
    own: tuple[str, list[list[tuple[str, str]]]] | None
    """A name for the user's strategy, and each set of its parameters as text."""
    out: tuple[Path, bool] | None


class Mandate:
    """How to quote, and what fee to ask. It prints as the command line does."""

    summary: dict[str, Any]
    """The command line's JSON."""
    scenario: dict[str, Any]
    """A month of the recommended quoting, which `run` takes."""
    parameters: dict[str, Any] | None
    """The best of those that your own strategy was given."""
    report: Report

    def __init__(self, search: _native.Mandate, own: dict[str, dict[str, Any]] | None) -> None:
        summary, self._text, page = search.finish()
        self.summary, self.report = json.loads(summary), Report(page)
        self.scenario = tomllib.loads(self.summary["scenario"])
        best = self.summary["recommended"]["settings"]
        self.parameters = None if own is None else {key: own[key][best[key]] for key in own}

    def _repr_html_(self) -> str:
        return self.report._repr_html_()

    def __repr__(self) -> str:
        return self._text


def mandate(
    scenario: Scenario | None = None,
    *,
    instruments: str | os.PathLike[str] | None = None,
    mnemonic: str | None = None,
    isin: str | None = None,
    data: object = None,
    currency: str | None = None,
    spread: str | float | Decimal | None = None,
    require: str = "compliance",
    position_limit: int | None = None,
    sponsor: str | None = None,
    strategy: Maker | None = None,
    parameters: Grid | None = None,
    seeds: int = 100,
    seed: int | None = None,
    out: str | os.PathLike[str] | None = None,
    force: bool = False,
    workers: int | None = None,
    client: Any = None,
    progress: bool = True,
) -> Mandate:
    """Finds the quoting that earns most and keeps the mandate, and the fee that it needs.

    Give a scenario, or the exchange's `instruments` file with a `mnemonic` or `isin` and the
    share's `data`. With a `strategy`, the search is among the combinations of its `parameters`, and
    the built-in ones are only compared. `workers` and `client` are as in `sweep`. The other
    arguments are the options of `parkett mandate`.
    """
    if not 1 <= seeds <= MOST_SEEDS or any(
        it is not None and it < 1 for it in (workers, position_limit)
    ):
        raise ValueError("seeds is from 1 to 10,000, and workers and position_limit at least 1")
    check_parameters(strategy, parameters)
    own = labelled(parameters)
    sets = [list(zip(own, texts, strict=True)) for texts in itertools.product(*own.values())]
    if not sets:
        raise ValueError("each parameter needs at least one value")
    # Nothing shows that a strategy's code is still the same, so its runs are never taken up again.
    named = None if strategy is None else (uuid.uuid4().hex, sets)
    home = None if out is None else (Path(out), force)
    terms = Terms(require, position_limit, sponsor, seed, seeds, named, home)

    name, source, frames = mnemonic or isin, None, Frames()
    listed = (instruments, name, data, currency, spread)
    if scenario is not None and all(it is None for it in listed):
        source = read(scenario)
        search = _native.Mandate.of_scenario(source, terms)
    elif scenario is None and instruments and name and data is not None and not (mnemonic and isin):
        given = None if spread is None else as_text(spread)
        paths = frames.paths("data", data)
        search = _native.Mandate.of_offer(instruments, name, paths, currency, given, terms)
    else:
        raise ValueError("give either a scenario, or instruments and data with a mnemonic or isin")

    makers = [pickled(strategy, {key: own[key][text] for key, text in it}) for it in sets]
    _complete(search, makers, workers, client, progress)
    result = Mandate(search, None if strategy is None else own)
    for warning in result.summary["warnings"]:
        warnings.warn(warning, stacklevel=2)
    return result


def _complete(
    search: _native.Mandate,
    makers: list[bytes | None],
    workers: int | None,
    client: Any,
    progress: bool,
) -> None:
    name, sponsor, symbol = search.names()
    files = None if client is None else {path: path.read_bytes() for path in search.files()}
    shared = Shared(Source(name, "", Path.cwd()), sponsor, files)
    while step := search.next_step():
        runs = []
        for label, text, place, seeds in step[1]:
            keep = methodcaller("month", label, sponsor, symbol)
            maker = None if place is None else makers[place]
            runs += [Run(seed, maker, keep, text=text) for seed in seeds]
        if progress:
            print(f"{step[0]}: {len(runs):,} run{'s' * (len(runs) > 1)}", file=sys.stderr)
        for month in do_all(shared, runs, workers, client):
            search.record(month)
