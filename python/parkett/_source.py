"""A scenario's text, whichever way it was given."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from . import _native
from ._frames import TABLE_KEYS, Frames

Scenario = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Source:
    name: str
    text: str
    home: Path
    """Where the files that it names are looked for."""
    mirror: Path | None = None
    """On a worker, the folder with their copies."""
    sweep: str | None = None
    """A name for the sweep that it is run in. A process reads its market data once."""
    frames: Frames | None = None
    """Keeps the files that stand for its data frames."""


def read(scenario: Scenario) -> Source:
    if isinstance(scenario, Mapping):
        frames = Frames()
        text = tomli_w.dumps(_plain(_with_paths(scenario, "", frames)), multiline_strings=True)
        return Source("scenario", text, Path.cwd(), frames=frames)
    return Source(os.fspath(scenario), _native.load(scenario), Path(scenario).absolute().parent)


def _with_paths(value: Any, place: str, frames: Frames) -> Any:
    """The value with a path for each table. `place` is its key, as in `instrument[0].flow`."""
    if place.rpartition(".")[2] in TABLE_KEYS:
        return frames.named(place, value)
    match value:
        case Mapping():
            dot = "." if place else ""
            return {key: _with_paths(it, f"{place}{dot}{key}", frames) for key, it in value.items()}
        case list() | tuple():
            return [_with_paths(it, f"{place}[{at}]", frames) for at, it in enumerate(value)]
        case _:
            return value


def _plain(value: Any) -> Any:
    """The value in types that TOML has."""
    match value:
        case Mapping():
            return {key: _plain(item) for key, item in value.items()}
        case list() | tuple():
            return [_plain(item) for item in value]
        case np.generic():
            return _plain(value.item())
        case float() | Decimal() | os.PathLike() | None:
            return as_text(value)
        case int() if value >= 2**63:
            return str(value)
        case _:
            return value


def as_text(value: object) -> str:
    """A setting as a scenario would have it. A float keeps its shortest digits, less any noise."""
    match value:
        case None:
            return "none"
        case bool() | np.bool_():
            return str(value).lower()
        case float() if len(short := f"{value:.15g}") < 12:
            # The last bits of a sum, as in 0.1 + 0.2, are no part of what was meant.
            return f"{Decimal(str(float(short))):f}"
        case float() | np.floating() | Decimal():
            return f"{Decimal(str(value)):f}"
        case _:
            return str(value)
