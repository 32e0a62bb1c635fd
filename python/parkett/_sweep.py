"""A grid of settings times seeds."""

import json
import uuid
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from operator import methodcaller
from typing import Any

from . import _native
from ._page import Report
from ._source import Scenario, as_text, read
from ._strategy import Maker, Mind
from ._table import Table, from_rows
from ._workers import Run, Shared, do_all, pickled

Grid = Mapping[str, Iterable[Any]]


class SweepResult:
    """What a sweep came to. It prints as the command line's table."""

    summary: dict[str, Any]
    """The command line's JSON."""
    runs: Table
    candidates: Table
    report: Report

    def __init__(self, plan: _native.Sweep) -> None:
        results, self._text, page = plan.results()
        self.summary, (runs, candidates) = json.loads(results)
        self.runs, self.candidates, self.report = (
            from_rows(runs),
            from_rows(candidates),
            Report(page),
        )

    def _repr_html_(self) -> str:
        return self.report._repr_html_()

    def __repr__(self) -> str:
        return self._text


def labelled(grid: Grid | None) -> dict[str, dict[str, Any]]:
    """Each key's values, by their text."""
    by_text = {}
    for key, values in (grid or {}).items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise TypeError(f"{key} needs a list of values")
        listed = list(values)
        by_text[key] = {as_text(value): value for value in listed}
        if len(by_text[key]) < len(listed):
            raise ValueError(f"two values of {key} read the same")
    return by_text


def check_parameters(strategy: Maker | None, parameters: Grid | None) -> None:
    if parameters and (strategy is None or isinstance(strategy, Mind)):
        raise TypeError("parameters need a strategy's class, or a function that makes one")


def sweep(
    scenario: Scenario,
    vary: Grid | None = None,
    *,
    seeds: int = 20,
    seed: int | None = None,
    strategy: Maker | None = None,
    parameters: Grid | None = None,
    sponsor: str | None = None,
    compliance: float = 0.95,
    workers: int | None = None,
    client: Any = None,
) -> SweepResult:
    """Runs every combination on the same seeds, and confirms the best compliant one on fresh ones.

    `vary` has the scenario's keys, as `parkett sweep --vary` takes them. `strategy` replaces the
    sponsor's built-in one, and is called with each combination of `parameters`. The runs go to
    `workers` local cores (default: all), or to the cluster of a `distributed.Client`.
    """
    if seeds < 1 or not 0 <= compliance <= 1 or (workers is not None and workers < 1):
        raise ValueError("seeds and workers are at least 1, and compliance is from 0 to 1")
    check_parameters(strategy, parameters)
    source = replace(read(scenario), sweep=uuid.uuid4().hex)
    keys, own = labelled(vary), labelled(parameters)
    grid, own_grid = ([(key, list(values)) for key, values in it.items()] for it in (keys, own))
    plan = _native.Sweep(source, (grid, own_grid), sponsor, seeds, seed, compliance)
    files = None if client is None else {path: path.read_bytes() for path in plan.files()}
    shared = Shared(source, plan.sponsor(), files)

    def runs_of(candidate: int, open_seeds: list[int]) -> list[Run]:
        values = plan.values(candidate)
        settings = list(zip(keys, values, strict=False))
        chosen = {key: own[key][text] for key, text in zip(own, values[len(keys) :], strict=True)}
        maker, keep = pickled(strategy, chosen), methodcaller("trial", candidate, shared.sponsor)
        return [Run(it, maker, keep, settings, needs="trial") for it in open_seeds]

    while runs := [run for lacking in plan.open_runs() for run in runs_of(*lacking)]:
        for trial in do_all(shared, runs, workers, client):
            plan.record(trial)
    _native.end_sweep()
    result = SweepResult(plan)
    for warning in result.summary["warnings"]:
        warnings.warn(warning, stacklevel=2)
    return result
