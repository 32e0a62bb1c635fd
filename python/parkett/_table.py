"""Results by column."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

MONEY = {"profit", "net_profit", "fees", "refunded", "turnover", "month_so_far_turnover"}


class Table(dict[str, NDArray[Any]]):
    """A NumPy array for each column. `pandas.DataFrame` and `polars.DataFrame` take it as it is.

    Prices and money are floats here. The summary has them exactly.
    """

    def to_pandas(self) -> Any:
        import pandas

        return pandas.DataFrame(self, copy=False)

    def to_polars(self) -> Any:
        import polars

        return polars.DataFrame(dict(self), nan_to_null=True)


def from_columns(columns: Iterable[tuple[str, str, bytes, list[str] | None]]) -> Table:
    table = Table()
    for name, kind, data, texts in columns:
        values = np.frombuffer(bytearray(data), dtype=kind)
        table[name] = values if texts is None else _texts(texts)[values]
    return table


def from_rows(rows: Sequence[Mapping[str, Any]]) -> Table:
    return Table(
        {name: _column(name, [row[name] for row in rows]) for name in rows[0]} if rows else {}
    )


def _texts(texts: Sequence[str]) -> NDArray[Any]:
    # Without a value, an array of objects would not show that it holds text.
    return np.array(texts, dtype=object if texts else str)


def _column(name: str, values: list[Any]) -> NDArray[Any]:
    if name == "date":
        return np.array(values, dtype="datetime64[D]")
    if name == "seed":
        return np.array(values, dtype=np.uint64)
    if name in MONEY:
        return np.array([float(value) for value in values])
    if name in ("principal", "issuer", "rating", "indicative_rating") or any(
        isinstance(it, str) for it in values
    ):
        return _texts([value or "" for value in values])
    return np.array(values, dtype=float if None in values else None)
