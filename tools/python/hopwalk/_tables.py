"""Turns Python's tables and graphs into columns, which the library reads as it would a file.

Apart from NumPy, no library is imported here. If an object is a pandas frame, then the user has
imported pandas.
"""

from __future__ import annotations

import sys
from typing import Any, Iterable, Mapping, Optional

import numpy
from numpy.typing import NDArray

from ._errors import UsageError
from ._keywords import id_text

Column = tuple[Optional[str], int, Any]  # a name, an hw_type, and the values

_TYPES = {"u": 1, "f": 2, "i": 4}  # hw_type, by NumPy's kind of number
_TEXT = 3


def is_a(value: object, module: str, *classes: str) -> bool:
    """Whether the value is of one of these classes, without importing their module."""
    loaded = sys.modules.get(module)
    return loaded is not None and any(isinstance(value, getattr(loaded, name)) for name in classes)


def objects(values: Iterable[Any]) -> NDArray[Any]:
    """An array with an item for each value, even if the values are tuples."""
    return numpy.fromiter(values, object)


def is_missing(value: object) -> bool:
    """Whether the value is None, NaN, or one of the marks that pandas and NumPy have for those."""
    if isinstance(value, (float, numpy.floating)):
        return bool(value != value)
    pandas = sys.modules.get("pandas")
    marks = [None, numpy.ma.masked, *([pandas.NA, pandas.NaT] if pandas else [])]
    return any(value is mark for mark in marks)


def column(name: str | None, values: NDArray[Any]) -> Column:
    """Numbers of 4 or 8 bytes are not copied. Anything that is no number becomes text."""
    if numpy.ma.is_masked(values):  # type: ignore[no-untyped-call]
        values = objects(values.tolist())
    kind, size = values.dtype.kind, values.dtype.itemsize
    if kind in _TYPES:
        return name, _TYPES[kind], numpy.asarray(values, f"{kind}{4 if size <= 4 else 8}")
    if kind in "mM":
        times = values.astype(str).tolist()
        return name, _TEXT, [None if time == "NaT" else time for time in times]
    items = values.tolist()
    types = set(map(type, items))
    if types == {int} and -2**63 <= min(items) and max(items) < 2**63:
        return column(name, values.astype(numpy.int64))
    if types == {float}:
        return column(name, values.astype(float))
    if not types <= {str, type(None)}:
        items = [None if is_missing(item) else id_text(item) for item in items]
    return name, _TEXT, items


def _of_frame(frame: Any, is_about_nodes: bool) -> list[Column]:
    """The index is a column if it has a name, or if it can only be the nodes' ids."""
    is_series = frame.ndim == 1
    index = frame.index
    if any(name is not None for name in index.names) or (
            is_about_nodes and (is_series or index.dtype == object)):
        levels = [(name or "id", index.get_level_values(level))
                  for level, name in enumerate(index.names)]
    else:
        levels = []
    labelled = levels + ([(frame.name or "value", frame)] if is_series else list(frame.items()))
    has_names = is_series or levels or list(frame.columns) != list(range(frame.shape[1]))
    # As objects, integers with missing values stay exact.
    return [column(str(label) if has_names else None,
                   values.to_numpy(None if isinstance(values.dtype, numpy.dtype) else object))
            for label, values in labelled]


def _of_rows(rows: list[Any], name: str) -> list[Column]:
    is_row = [isinstance(row, (tuple, list, numpy.ndarray)) for row in rows]
    if not any(is_row):
        return [column(None, objects(rows))]
    for number, row in enumerate(rows):
        if not is_row[number] or (is_row[0] and len(row) != len(rows[0])):
            raise UsageError(f"{name}:{number + 1}: {row!r:.80} is not a row like the others")
    return [column(None, objects(values)) for values in zip(*rows)]


def columns_of(table: Any, name: str, is_about_nodes: bool) -> list[Column]:
    """The columns of a frame, a series, an array, a mapping from ids to values, or a list of rows.

    A table that `is_about_nodes` has an id and its values in each row, as attributes do.
    """
    if is_a(table, "pandas", "DataFrame", "Series"):
        if table.ndim == 2 and len(table) > 2 and table.index.equals(table.columns) \
                and table.index.dtype == object:
            raise UsageError(f"{name} has the same labels on both sides; give an adjacency matrix "
                             "as networkx.from_pandas_adjacency(frame)")
        return _of_frame(table, is_about_nodes)
    if isinstance(table, numpy.ndarray):
        if table.dtype.names and table.ndim == 1:
            return [column(field, table[field]) for field in table.dtype.names]
        if table.ndim not in (1, 2):
            raise UsageError(f"{name} has {table.ndim} dimensions, and a table has two")
        array = numpy.asarray(table) if isinstance(table, numpy.matrix) else table
        return [column(None, values) for values in numpy.atleast_2d(array.T)]
    if isinstance(table, dict) and is_about_nodes:
        return of_records(table, table.values())
    # NetworkX's views of edges and nodes are mappings too, but also sets of rows.
    if isinstance(table, Iterable) and not isinstance(table, dict):
        return _of_rows(list(table), name)
    raise UsageError(f"{name} takes a path, a table or a graph, not {type(table).__name__}")


def of_records(ids: Iterable[Any], records: Iterable[Any]) -> list[Column]:
    """Ids, and a column for each key of their records. A record that is no dict is one "value"."""
    dicts = [record if isinstance(record, Mapping) else {"value": record} for record in records]
    keys = dict.fromkeys(key for record in dicts for key in record)
    return [column("node id", objects(ids)),
            *(column(str(key), objects(record.get(key) for record in dicts)) for key in keys)]
