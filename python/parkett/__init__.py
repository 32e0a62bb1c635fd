"""A deterministic exchange simulator that scores Designated Sponsors."""

from ._fit import Fit, fit
from ._native import Desk, Fill, InputError
from ._run import Result, run
from ._strategy import Strategy
from ._sweep import SweepResult, sweep
from ._table import Table
from ._venue import Venue

__all__ = [
    "Desk",
    "Fill",
    "Fit",
    "InputError",
    "Result",
    "Strategy",
    "SweepResult",
    "Table",
    "Venue",
    "fit",
    "run",
    "sweep",
]
