"""Turns Python's tables into columns, which the library reads as it would a file."""

from __future__ import annotations

import io
from itertools import islice
from numbers import Number
from typing import Any, Iterable, Mapping, NamedTuple

import numpy
from numpy.typing import NDArray

from ._cells import Column, Labelled, column, is_a, objects
from ._errors import UsageError, warn
from ._frames import columns_of_frame, warn_if_header_is_row
from ._reading import Reading


class Table(NamedTuple):
    columns: list[Column]
    ids_first: bool = False  # the first column or two hold the ids, whatever the names suggest


def is_stream(value: object) -> bool:
    """Whether the value is read as an Arrow stream. pandas offers one too, but through pyarrow,
    and with other rules for its index."""
    return hasattr(type(value), "__arrow_c_stream__") and not is_a(value, "pandas", "DataFrame",
                                                                   "Series")


def check_stream(producer: Any, reading: Reading) -> None:
    """Warns if the stream's names are numbers. Its values cannot be seen before it is read."""
    names = getattr(producer, "column_names", None) or getattr(producer, "columns", None)
    if isinstance(names, list) and all(isinstance(name, str) for name in names):
        warn_if_header_is_row([(name, numpy.empty(0)) for name in names], reading)


def _by_key(records: Iterable[Any], unnamed: str) -> Labelled:
    """A column for each key of the records. A record that is no dict is one `unnamed` value."""
    dicts = [record if isinstance(record, Mapping) else {unnamed: record} for record in records]
    keys = dict.fromkeys(key for record in dicts for key in record)
    return [(str(key), objects(record.get(key) for record in dicts)) for key in keys]


def _table(labelled: Labelled, ids_first: bool = False) -> Table:
    return Table([column(label, values) for label, values in labelled], ids_first)


def of_records(ids: Iterable[Any], records: Iterable[Any]) -> Table:
    """Ids, and a column for each key of their records. A record that is no dict is one "value"."""
    return _table([("node", objects(ids)), *_by_key(records, "value")], True)


def _of_edge_records(ends: Iterable[NDArray[Any]], records: Iterable[Any]) -> Table:
    """The same for edges, where a record that is no dict is a "weight"."""
    return _table([*zip(("first node", "second node"), ends), *_by_key(records, "weight")], True)


def _are_keyed_by_pairs(rows: Iterable[tuple[Any, Any]]) -> bool:
    """Whether there are rows, and each is ((from, to), a number or a dict)."""
    count = 0
    for count, (key, value) in enumerate(rows, 1):
        if not (isinstance(key, tuple) and len(key) == 2 and isinstance(value, (Number, Mapping))):
            return False
    return count > 0


def _of_columns(labelled: Labelled, reading: Reading, ids_first: bool = False) -> Table:
    """Takes apart the rows (from, to, {name: value}) and ((from, to), value), as NetworkX and
    Counter give them. Elsewhere a tuple is an id."""
    columns = [values for _, values in labelled]
    if not reading.is_of_pairs or len(columns) < 2 or len(columns[0]) == 0:
        return _table(labelled, ids_first)
    first, last = columns[0], columns[-1]
    if len(columns) > 2 and labelled[0][0] is None and reading.columns is None and all(
            isinstance(value, Mapping) for value in last):
        return _of_edge_records(columns[:2], last)
    if len(columns) == 2 and reading.columns is None and _are_keyed_by_pairs(zip(first, last)):
        # A link may well lead from a tuple to a number, but then it has no weight to give.
        if (reading.role in ("target", "aux") or reading.edge_weights not in (None, "count")
                or isinstance(last[0], Mapping)):
            return _of_edge_records(map(objects, zip(*first)), last)
        warn(f"{reading.name}: its rows, such as ({first[0]!r:.40}, {last[0]!r:.20}), were read as "
             "joining a tuple to a number. If each tuple is a link, give the tuples alone; if not, "
             "columns=[1, 2] says so")
    return _table(labelled, ids_first)


def _of_rows(rows: list[Any], reading: Reading) -> Table:
    are_dicts = bool(rows) and isinstance(rows[0], Mapping)
    kind: Any = Mapping if are_dicts else (tuple, list, numpy.ndarray)
    is_row = [isinstance(row, kind) for row in rows]
    if not any(is_row):
        return _table([(None, objects(rows))])
    for number, row in enumerate(rows):
        if not is_row[number] or (is_row[0] and not are_dicts and len(row) != len(rows[0])):
            raise UsageError(f"{reading.name}:{number + 1}: {row!r:.80} is not a row like the "
                             "others")
    if are_dicts:
        return _table(_by_key(rows, ""))
    if reading.is_about_nodes and len(rows[0]) == 2 and isinstance(rows[0][1], Mapping):
        return of_records(*zip(*rows))
    return _of_columns([(None, objects(values)) for values in zip(*rows)], reading)


def _of_array(array: NDArray[Any], reading: Reading) -> Table:
    if array.ndim not in (1, 2):
        raise UsageError(f"{reading.name} has {array.ndim} dimensions, and a table has two")
    array = (numpy.asarray(array) if isinstance(array, numpy.matrix) else array)[:reading.most_rows]
    if array.dtype.names and array.ndim == 1:
        return _table([(field, array[field]) for field in array.dtype.names])
    return _of_columns([(None, values) for values in numpy.atleast_2d(array.T)], reading)


def table_of(given: Any, reading: Reading) -> Table:
    """The columns of a frame, a series, an array, a mapping, or a list of rows or of dicts."""
    name, is_about_nodes = reading.name, reading.is_about_nodes
    if is_a(given, "pandas", "DataFrame", "Series"):
        # Only all the rows can show that they are a stacked matrix.
        frame = given if given.index.nlevels > 1 else given.iloc[:reading.most_rows]
        labelled, has_index = columns_of_frame(frame, reading)
        return _of_columns([(label, values[:reading.most_rows]) for label, values in labelled],
                           reading, has_index and is_about_nodes)
    if isinstance(given, numpy.ndarray):
        return _of_array(given, reading)
    if hasattr(given, "columns"):  # its items would be its columns or their names, and not its rows
        raise UsageError(f"{name} is a {type(given).__name__} without __arrow_c_stream__; collect "
                         "it if it is lazy, use a later release of its library, or give it as a "
                         "pandas frame")
    if hasattr(given, "__array__") and getattr(given, "ndim", 0) > 1:  # a tensor
        return _of_array(numpy.asarray(given), reading)
    if isinstance(given, Mapping) and is_about_nodes:
        return of_records(given, given.values())
    if isinstance(given, dict) and reading.is_of_pairs and _are_keyed_by_pairs(given.items()):
        return _of_edge_records(map(objects, zip(*given)), given.values())
    # NetworkX's views of edges and nodes are mappings too, but also sets of rows.
    if isinstance(given, Iterable) and not isinstance(given, (dict, io.IOBase)):
        return _of_rows(list(islice(given, reading.most_rows)), reading)
    raise UsageError(f"{name} takes a path, a table or a graph, not {type(given).__name__}")
