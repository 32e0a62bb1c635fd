"""Data frames and Parquet files in a scenario dict. They reach the Rust code as CSV files."""

import csv
import importlib.util
import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._native import InputError

TABLE_KEYS = {"orders", "reference", "index", "files", "messages", "book", "instrument_file"}
PARQUET = (".parquet", ".pq")
SUFFIX = ".parkett-frame"
"""A message about such a file shows its name, which is the key, and counts rows as frames do."""

THREE_DECIMALS = re.compile(r"-?\d+\.\d{3}")

Columns = Iterator[tuple[str, Iterable[str]]]


class Frames:
    """A temporary folder, which lasts as long as a scenario or a deep copy of it needs it."""

    def __init__(self) -> None:
        self._folder: Path | None = None

    def __deepcopy__(self, memo: dict[int, object]) -> "Frames":
        return self

    def __reduce__(self) -> tuple[type["Frames"], tuple[()]]:
        # Another process must not remove the folder.
        return Frames, ()

    def paths(self, place: str, value: object) -> list[Any]:
        """As `named`, and always a list."""
        named = self.named(place, value)
        return named if isinstance(named, list) else [named]

    def named(self, key: str, value: object) -> object:
        """What a scenario file would have at `key`, in place of a table or a list of them."""
        if isinstance(value, list | tuple):
            items = [self.named(f"{key}[{place}]", it) for place, it in enumerate(value)]
            return [path for it in items for path in (it if isinstance(it, list) else [it])]
        if isinstance(value, str | os.PathLike):
            return self._named_path(key, Path(value)) or value
        columns = _columns(value)
        if columns is not None:
            return self._write(key, columns)
        if value is None or isinstance(value, int | float):
            return value
        kind = type(value).__name__
        raise InputError(f"{key} needs a path or a data frame, and this is a {kind}")

    def _named_path(self, key: str, path: Path) -> str | list[str] | None:
        """Nothing, unless it is a Parquet file or a folder that holds only such files."""
        if path.suffix.lower() in PARQUET and not path.is_dir():
            return self._write(f"{key} ({path.name})", _parquet(key, path))
        files = sorted(it for it in path.rglob("[!._]*") if it.is_file()) if path.is_dir() else []
        if not all(it.suffix.lower() in PARQUET for it in files):
            return None
        names = [" ".join(it.relative_to(path).parts) for it in files]
        return [
            self._write(f"{key} ({name})", _parquet(key, file))
            for name, file in zip(names, files, strict=True)
        ]

    def _write(self, key: str, columns: Columns) -> str:
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="parkett-"))
            weakref.finalize(self, _remove, self._folder, os.getpid())
        path, table = self._folder / f"{key}{SUFFIX}", list(columns)
        with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(_on_one_line(name for name, _ in table))
            try:
                writer.writerows(zip(*(_on_one_line(cells) for _, cells in table), strict=True))
            except ValueError:
                raise InputError(f"the columns of {key} differ in length") from None
        return str(path)


def _remove(folder: Path, owner: int) -> None:
    # A forked child inherits the finalizer.
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def _on_one_line(cells: Iterable[str]) -> Iterator[str]:
    """So that a line's number tells the row."""
    return (cell.replace("\n", " ").replace("\r", " ") for cell in cells)


def _unambiguous(number: str) -> str:
    """With three decimals, a number could pass for thousands beside text with decimal commas."""
    return number + "0" if THREE_DECIMALS.fullmatch(number) else number


def _columns(table: Any) -> Columns | None:
    libraries = {
        kind.__module__.partition(".")[0]
        for kind in type(table).__mro__
        if kind.__name__ in ("DataFrame", "LazyFrame")
    }
    if "pandas" in libraries:
        return _of_pandas(table)
    if "polars" in libraries:
        return _of_polars(table.lazy().collect())
    if isinstance(table, Mapping):
        return ((str(name), _of_values(values)) for name, values in table.items())
    return None


def _of_values(values: Any) -> Iterator[str]:
    for value in values if np.ndim(values) else [values]:
        if isinstance(value, np.timedelta64):
            yield str(np.datetime64(0, "ns") + value).removeprefix("1970-01-01T")
        elif value is None or value != value:  # NaN and NaT differ from themselves.
            yield ""
        else:
            yield value if isinstance(value, str) else _unambiguous(str(value))


def _of_pandas(frame: Any) -> Columns:
    index = frame.index
    if index.names == [None] and index.dtype.kind in "mM" and "time" not in frame.columns:
        index = index.rename("time")
    levels = [
        (name, index.get_level_values(place).to_series())
        for place, name in enumerate(index.names)
        if name is not None and name not in frame.columns
    ]
    for name, column in [*levels, *frame.items()]:
        texts = column.astype(str).to_numpy(dtype=object)
        cells = np.where(column.isna().to_numpy(), "", texts).tolist()
        pairs = zip(column, cells, strict=True)
        yield str(name), [it if isinstance(was, str) else _unambiguous(it) for was, it in pairs]


def _of_polars(frame: Any) -> Columns:
    import polars

    for column in frame.get_columns():
        kind = column.dtype
        if kind == polars.Time:
            texts = column.dt.to_string("%H:%M:%S%.9f").fill_null("")
        elif kind == polars.Duration:
            texts = _of_values(column.to_numpy())
        elif kind.is_nested() or kind in (polars.Object, polars.Binary):
            texts = ("" if it is None else str(it) for it in column)
        else:
            known = column.fill_nan(None) if kind.is_float() else column
            texts = known.cast(polars.String).fill_null("")
        yield column.name, map(_unambiguous, texts) if kind.is_numeric() else texts


def _parquet(key: str, path: Path) -> Columns:
    cause = "it needs Polars, or pandas with pyarrow: pip install polars"
    for library, columns in (("polars", _of_polars), ("pandas", _of_pandas)):
        if importlib.util.find_spec(library) is None:
            continue
        try:
            with path.open("rb") as file:
                return columns(importlib.import_module(library).read_parquet(file))
        except ImportError:
            continue
        except Exception as error:  # Each library has errors of its own.
            cause = str(error)
            break
    raise InputError(f"{key}: cannot read the Parquet file {path}: {cause}")
