"""A deterministic exchange simulator that scores Designated Sponsors."""

from ._fit import Fit, fit
from ._mandate import Mandate, mandate
from ._native import Command, Desk, Fill, InputError
from ._run import Result, run
from ._strategy import Portfolio, Strategy
from ._sweep import SweepResult, sweep
from ._table import Table
from ._venue import Venue

__all__ = [
    "Command",
    "Desk",
    "Fill",
    "Fit",
    "InputError",
    "Mandate",
    "Portfolio",
    "Result",
    "Strategy",
    "SweepResult",
    "Table",
    "Venue",
    "fit",
    "mandate",
    "run",
    "sweep",
]
