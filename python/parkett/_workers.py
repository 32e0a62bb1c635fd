"""A sweep's or a mandate's runs, on this machine's cores or on a Dask cluster."""

import os
import tempfile
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

import cloudpickle

from . import _native
from ._source import Source
from ._strategy import Maker, Mind, given


@dataclass(frozen=True)
class Shared:
    """What all runs have in common."""

    source: Source
    sponsor: str
    files: dict[Path, bytes] | None = None
    """The input files, for workers that have no disk in common."""


@dataclass(frozen=True)
class Run:
    seed: int
    strategy: bytes | None
    """A pickled strategy or its maker, so that each run starts from a fresh one."""
    keep: Callable[[_native.Outcome], str]
    """Takes what is needed of the outcome."""
    settings: list[tuple[str, str]] = field(default_factory=list)
    text: str | None = None
    """In place of the common scenario's."""
    needs: Literal["summary", "trial"] = "summary"


def pickled(strategy: Maker | None, parameters: dict[str, Any]) -> bytes | None:
    if strategy is None:
        return None
    return bytes(
        cloudpickle.dumps(
            strategy if isinstance(strategy, Mind) else partial(strategy, **parameters)
        )
    )


def do(shared: Shared, run: Run) -> str:
    with tempfile.TemporaryDirectory(prefix="parkett-") as folder:
        source = replace(shared.source, text=run.text or shared.source.text)
        if shared.files is not None:
            source = replace(source, mirror=Path(folder))
            for path, content in shared.files.items():
                copy = folder / _native.mirrored(path)
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(content)
        own = [given(shared.sponsor, cloudpickle.loads(run.strategy))] if run.strategy else []
        settings = shared.sponsor, run.settings
        return run.keep(_native.run(source, own, seed=run.seed, settings=settings, keeps=run.needs))


def do_all(shared: Shared, runs: Sequence[Run], workers: int | None, client: Any) -> Iterable[str]:
    return locally(shared, runs, workers) if client is None else on_cluster(shared, runs, client)


def locally(shared: Shared, runs: Sequence[Run], workers: int | None) -> Iterator[str]:
    """Built-in strategies run without Python's lock, so threads do. Others need processes."""
    workers = min(workers or os.cpu_count() or 1, len(runs))
    if workers == 1:
        yield from (do(shared, run) for run in runs)
    elif all(run.strategy is None for run in runs):
        with ThreadPoolExecutor(workers) as threads:
            yield from threads.map(partial(do, shared), runs)
    else:
        import loky

        processes = loky.ProcessPoolExecutor(workers)
        try:
            yield from processes.map(partial(do, shared), runs)
        finally:
            processes.shutdown(kill_workers=True)


def on_cluster(shared: Shared, runs: Sequence[Run], client: Any) -> list[str]:
    # As a task's result it reaches each worker once. Scattered data would be lost with its worker.
    key = f"parkett-{uuid.uuid4().hex}"
    common = client.submit(cloudpickle.loads, cloudpickle.dumps(shared), key=key)
    futures = [
        client.submit(do, common, run, key=f"{key}-{place}") for place, run in enumerate(runs)
    ]
    try:
        return list(client.gather(futures))
    finally:
        client.cancel([*futures, common])
