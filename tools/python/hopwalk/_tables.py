"""Turns Python's tables into columns, which the library reads as it would a file.

Apart from NumPy, no library is imported here. If an object is a pandas frame, then the user has
imported pandas.
"""

from __future__ import annotations

import io
import sys
from typing import Any, Iterable, Mapping, NamedTuple, Optional

import numpy
from numpy.typing import NDArray

from ._errors import UsageError, warn
from ._keywords import id_text

Column = tuple[Optional[str], int, Any]  # a name, an hw_type, and the values

_TYPES = {"u": 1, "f": 2, "i": 4}  # hw_type, by NumPy's kind of number
_TEXT = 3


class Table(NamedTuple):
    columns: list[Column]
    ids_first: bool = False  # the first column is of keys or an index, whatever the names suggest


def is_a(value: object, module: str, *classes: str) -> bool:
    """Whether the value is of one of these classes, without importing their module."""
    loaded = sys.modules.get(module)
    return loaded is not None and any(isinstance(value, getattr(loaded, name)) for name in classes)


def objects(values: Iterable[Any]) -> NDArray[Any]:
    """An array with an item for each value, even if the values are tuples."""
    return numpy.fromiter(values, object)


def is_missing(value: object) -> bool:
    """Whether the value is None, NaN, or one of the marks that pandas and NumPy have for those."""
    if isinstance(value, (str, int)):
        return False
    if isinstance(value, (float, numpy.floating)):
        return bool(value != value)
    pandas = sys.modules.get("pandas")
    marks = [None, numpy.ma.masked, *([pandas.NA, pandas.NaT] if pandas else [])]
    return any(value is mark for mark in marks)


def is_collection(value: object) -> bool:
    """Whether the value holds several others. A tuple does not count, as it may be a node."""
    return isinstance(value, (list, set, Mapping, numpy.ndarray))


def cell_text(value: object) -> str | None:
    """The text of an id or an attribute's value; None if it is missing, or is no single value."""
    return None if is_missing(value) or is_collection(value) else id_text(value)


def fit_int64(values: list[Any]) -> bool:
    """Whether these are Python's integers, and NumPy's can hold them."""
    return set(map(type, values)) == {int} and -2**63 <= min(values) and max(values) < 2**63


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
    if types == {int} and fit_int64(items):
        return column(name, values.astype(numpy.int64))
    if types == {float}:
        return column(name, values.astype(float))
    if not types <= {str, type(None)}:
        if collection := [item for item in items if is_collection(item)][:1]:
            warn(f"{'a column' if name is None else repr(name)} holds values such as "
                 f"{collection[0]!r:.40}, which were taken as missing; pandas' explode gives each "
                 "item a row of its own")
        items = list(map(cell_text, items))
    return name, _TEXT, items


def _index_levels(frame: Any, name: str, is_about_nodes: bool) -> list[tuple[Any, Any]]:
    """The labelled columns that the index stands for. Unnamed integers may only count the rows."""
    index, is_series = frame.index, frame.ndim == 1
    if all(label is None for label in index.names):
        if index.nlevels > 1 and not is_series:
            raise UsageError(f"{name}: name the levels of its index if they are data, as in "
                             "rename_axis(['source', 'target']); or else reset_index(drop=True)")
        holds_ids = is_about_nodes and (is_series or index.dtype.kind not in "iu")
        if index.nlevels == 1 and not holds_ids:
            return []
    return [("node" if label is None else label, index.get_level_values(level))
            for level, label in enumerate(index.names)]


def _of_frame(frame: Any, name: str, is_about_nodes: bool) -> Table:
    levels = _index_levels(frame, name, is_about_nodes)
    if frame.ndim == 1:
        labelled, has_names = [*levels, (frame.name or "value", frame)], True
    else:
        labelled = [*levels, *frame.items()]
        has_names = bool(levels) or list(frame.columns) != list(range(frame.shape[1]))
        is_square = len(frame) > 1 and frame.index.equals(frame.columns)
        if has_names and not is_about_nodes and (is_square or frame.columns.name is not None):
            raise UsageError(f"{name} seems to be a matrix, with nodes as labels on both sides; "
                             "frame.where(frame != 0).stack() gives its edges")
    # As objects, integers with missing values stay exact.
    return Table([column(str(label) if has_names else None,
                         values.to_numpy(None if isinstance(values.dtype, numpy.dtype) else object))
                  for label, values in labelled], ids_first=bool(levels))


def _of_rows(rows: list[Any], name: str, is_about_nodes: bool) -> Table:
    is_row = [isinstance(row, (tuple, list, numpy.ndarray)) for row in rows]
    if not any(is_row):
        return Table([column(None, objects(rows))])
    for number, row in enumerate(rows):
        if not is_row[number] or (is_row[0] and len(row) != len(rows[0])):
            raise UsageError(f"{name}:{number + 1}: {row!r:.80} is not a row like the others")
    if is_about_nodes and len(rows[0]) == 2 and isinstance(rows[0][1], Mapping):
        return of_records(*zip(*rows))
    return Table([column(None, objects(values)) for values in zip(*rows)])


def table_of(given: Any, name: str, is_about_nodes: bool) -> Table:
    """The columns of a frame, a series, an array, a mapping from ids to values, or a list of rows.

    A table that `is_about_nodes` has an id and its values in each row, as attributes do.
    """
    if is_a(given, "pandas", "DataFrame", "Series"):
        return _of_frame(given, name, is_about_nodes)
    if isinstance(given, numpy.ndarray):
        if given.dtype.names and given.ndim == 1:
            return Table([column(field, given[field]) for field in given.dtype.names])
        if given.ndim not in (1, 2):
            raise UsageError(f"{name} has {given.ndim} dimensions, and a table has two")
        array = numpy.asarray(given) if isinstance(given, numpy.matrix) else given
        return Table([column(None, values) for values in numpy.atleast_2d(array.T)])
    if isinstance(given, Mapping) and is_about_nodes:
        return of_records(given, given.values())
    # NetworkX's views of edges and nodes are mappings too, but also sets of rows.
    if isinstance(given, Iterable) and not isinstance(given, (dict, io.IOBase)):
        return _of_rows(list(given), name, is_about_nodes)
    raise UsageError(f"{name} takes a path, a table or a graph, not {type(given).__name__}")


def of_records(ids: Iterable[Any], records: Iterable[Any]) -> Table:
    """Ids, and a column for each key of their records. A record that is no dict is one "value"."""
    dicts = [record if isinstance(record, Mapping) else {"value": record} for record in records]
    keys = dict.fromkeys(key for record in dicts for key in record)
    values = [column(str(key), objects(record.get(key) for record in dicts)) for key in keys]
    return Table([column("node", objects(ids)), *values], ids_first=True)
