"""Between columns and the CSV text that the reader and the filter of `replay` take and give. No digit is lost."""

import csv
import io
import math
import sys
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

_TEXT_COLUMNS = {"time", "agent", "status", "events", "health"}


class Columns(Protocol):
    """A dict of sequences, or a pandas frame."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


def _is_missing(value: object) -> bool:
    pandas = sys.modules.get("pandas")  # Its values cannot come unless the caller has imported it.
    return (
        value is None or value is np.ma.masked or (pandas is not None and (value is pandas.NA or value is pandas.NaT))
    )


def _cell(value: object) -> str:
    if isinstance(value, float):
        # A column of whole numbers turns into floats where it has gaps, and the anchor 3 must not become "3.0".
        return "" if math.isnan(value) else f"{value:.0f}" if value.is_integer() else repr(float(value))
    if isinstance(value, int):
        return str(value)
    if isinstance(value, np.floating):
        return _cell(float(value))
    if _is_missing(value):
        return ""
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return '"' + text.replace('"', '""').replace("\n", " ") + '"'


def _cells(name: object, column: Any) -> list[str]:
    if isinstance(column, str | bytes | Mapping | Set) or not isinstance(column, Iterable):
        raise TypeError(f"the column {name!r} must be a sequence, and not of type {type(column).__name__}")
    # As a list, NumPy's dates would pass for numbers in some unit.
    values = column.tolist() if isinstance(column, np.ndarray) and column.dtype.kind not in "mM" else column
    return [_cell(value) for value in values]


def to_csv(columns: Columns) -> bytes:
    """The text of a log.csv, with one line for each row."""
    table = [[_cell(name), *_cells(name, column)] for name, column in columns.items()]
    for cells in table:
        if len(cells) != len(table[0]):
            sizes = f"{table[0][0]} has {len(table[0]) - 1} rows and {cells[0]} has {len(cells) - 1}"
            raise ValueError(f"zonoloc: the columns must have one length, but {sizes}")
    return "".join(",".join(row) + "\n" for row in zip(*table, strict=True)).encode(errors="replace")


def _times(texts: NDArray[Any]) -> NDArray[Any]:
    """Integers if all are, since a float would round a Unix time in nanoseconds."""
    try:
        return np.array([int(text) for text in texts], np.int64)
    except ValueError:
        return texts.astype(np.float64)


def from_csv(
    text: str, agents: Sequence[int], members: Sequence[str], fences: Sequence[str]
) -> dict[str, NDArray[Any]]:
    """The columns of a file of bounds. Names come apart from it, since it alters those that look like formulas."""
    lines = io.StringIO(text)
    titles = next(csv.reader([lines.readline()]))
    titles[len(titles) - len(fences) :] = fences
    types = [(title, object if title in _TEXT_COLUMNS or title in fences else np.float64) for title in titles]
    rows = (
        np.loadtxt(lines, types, comments=None, delimiter=",", quotechar='"', ndmin=1) if agents else np.empty(0, types)
    )
    columns = {title: rows[title].copy() for title in titles}
    return columns | {"time": _times(columns["time"]), "agent": np.array([members[k] for k in agents], object)}
