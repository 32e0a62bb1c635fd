"""A simulated market that is fitted to a real share."""

import json
import os
import tomllib
import warnings
from decimal import Decimal
from pathlib import Path
from typing import Any

from . import _native
from ._frames import Frames
from ._source import as_text
from ._table import Table, from_rows


class Fit:
    """A fitted scenario with its grounds. It prints as the command line does."""

    summary: dict[str, Any]
    """The command line's JSON."""
    scenario: dict[str, Any]
    """It can be changed, and given to `run` or `sweep`."""
    statistics: Table
    """The real share's beside the simulated market's."""
    settings: Table
    """Each key's value, and whether it is fitted, borrowed or assumed."""

    def __init__(self, summary: str, text: str) -> None:
        self.summary, self._text = json.loads(summary), text
        self.scenario = tomllib.loads(self.summary["scenario"])
        self.statistics = from_rows(self.summary["statistics"])
        self.settings = from_rows(self.summary["settings"])

    def __repr__(self) -> str:
        return self._text


def fit(
    data: object,
    *,
    mnemonic: str | None = None,
    isin: str | None = None,
    currency: str | None = None,
    spread: str | float | Decimal | None = None,
    profile: str | None = None,
    out: str | os.PathLike[str] | None = None,
    force: bool = False,
) -> Fit:
    """Fits a simulated market to minute bars, post-trade files or a table of trades.

    `data` is a file, a folder, a data frame or a list of those. `spread` is the share's usual one,
    as in "0.4%" or 0.08. `profile` is the one to start from, in place of the nearest. `out` is a
    file for the scenario, and `force` replaces an earlier one.
    """
    name = mnemonic or isin
    if not name or (mnemonic and isin):
        raise ValueError("name the instrument by either mnemonic or isin")
    if out is not None and not force and os.path.lexists(out):
        raise _native.InputError(f"{os.fspath(out)} exists; pass force=True to replace it")
    frames = Frames()
    paths = frames.paths("data", data)
    given = None if spread is None else as_text(spread)
    summary, text, messages = _native.fit(paths, name, currency, given, profile)
    for message in messages:
        warnings.warn(message, stacklevel=2)
    result = Fit(summary, text)
    if out is not None:
        Path(out).write_text(result.summary["scenario"], encoding="utf-8")
    return result
