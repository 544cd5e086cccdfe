"""Takes the columns out of a pandas frame or series, and checks that they are the data meant."""

from __future__ import annotations

import re
from numbers import Real
from typing import Any

import numpy
from numpy.typing import NDArray

from ._cells import Labelled, is_collection
from ._errors import UsageError, warn
from ._reading import Reading

_ROWS_SEARCHED = 100_000  # for a value that is also a column's name
_NUMBER = re.compile(r"\s*[-+]?\.?\d[\d.]*([eE][-+]?\d+)?\s*")  # pandas renames a second 7 as 7.1


def _decoded(values: Any, codes: Any) -> NDArray[Any]:
    """The values at these positions, and None at -1. pandas would go through floats for that."""
    decoded: NDArray[Any] = numpy.append(values.to_numpy(object), numpy.array([None])).take(codes)
    return decoded


def _array(values: Any) -> NDArray[Any]:
    """A series or an index. As objects, integers with missing values stay exact."""
    if values.dtype.name == "category":
        return _decoded(values.array.categories, values.array.codes)
    array: NDArray[Any] = values.to_numpy(None if isinstance(values.dtype, numpy.dtype) else object)
    return array


def _level(index: Any, level: int) -> NDArray[Any]:
    if index.nlevels > 1 and (index.codes[level] < 0).any():
        return _decoded(index.levels[level], index.codes[level])
    return _array(index.get_level_values(level))


def _is_text(values: NDArray[Any]) -> bool:
    return len(values) > 0 and isinstance(values[0], str)


def _uses_index(frame: Any, reading: Reading) -> bool:
    """Whether the index holds data. Unnamed integers may only count the rows."""
    index, is_series = frame.index, frame.ndim == 1
    if any(label is not None for label in index.names):
        return True
    if index.nlevels > 1 and not is_series:
        raise UsageError(f"{reading.name}: name the levels of its index if they are data, as in "
                         "rename_axis(['source', 'target']); or else reset_index(drop=True)")
    if is_series and reading.is_of_pairs and len(index) and isinstance(index[0], tuple):
        return True
    return bool(index.nlevels > 1 or (reading.is_about_nodes and reading.first_id is None
                                      and (is_series or index.dtype.kind not in "iu")))


def _check_unused_index(frame: Any, labelled: Labelled, reading: Reading) -> None:
    """An index of text is likely to hold ids, and surely does if no two columns could."""
    if not _is_text(_array(frame.index[:1])):
        return
    advice = (f"its index holds text, such as {frame.index[0]!r:.40}, but has no name. If those "
              "are ids, name it, as in rename_axis('source'); if not, reset_index(drop=True)")
    texts = sum(_is_text(values) for _, values in labelled)
    integers = sum(values.dtype.kind != "f" for _, values in labelled) - texts
    if reading.is_of_pairs and texts < 2 and integers < 2:
        raise UsageError(f"{reading.name}: {advice}")
    warn(f"{reading.name}: the index was left out; {advice}")


def warn_if_header_is_row(labelled: Labelled, reading: Reading) -> None:
    """Warns if the names are like the values, as when read_csv took the first row for a header.

    Columns of attributes may well be called 2019 and 2020, so only their ids' name counts."""
    found = False
    texts = [values[:_ROWS_SEARCHED] for _, values in labelled[:2] if _is_text(values)]
    for position, (label, values) in enumerate(labelled):
        if label is None or label.startswith("Unnamed: "):
            continue
        if not _is_text(values):
            if not _NUMBER.fullmatch(label):
                return
            found |= position == 0 or not reading.is_about_nodes
        elif label.lower() in ("source", "target", "from", "to"):
            return
        else:
            shape = re.sub(r"\d+", "0", label)
            found |= shape != label and shape == re.sub(r"\d+", "0", values[0])
            found |= position < 2 and any(label in map(str, some) for some in texts)
    if found:
        names = ", ".join(str(label) for label, _ in labelled)
        warn(f"{reading.name}: the names of its columns ({names:.60}) look like a row of data, and "
             "were not read as one. If its file has no header, give convert the file's path, or "
             "give pandas' read_csv header=None")


def _without_blank_cells(labelled: Labelled, is_series: bool, name: str) -> Labelled:
    """A stacked matrix has a row for every pair of nodes, also where it has no edge."""
    import pandas

    rows, columns, cells = (values for _, values in labelled)
    missing = pandas.isna(cells)
    filled = cells[~missing]
    zeros = len(filled) > 0 and isinstance(filled[0], (Real, numpy.bool_)) and 0 in filled
    if not (zeros or missing.any()) or any(is_collection(side[0]) for side in (rows, columns)):
        return labelled
    sides = len(pandas.unique(rows)), len(pandas.unique(columns))
    if min(sides) < 2 or sides[0] * sides[1] != len(cells):
        return labelled
    if zeros or not is_series:
        warn(f"{name} has a row for every pair of nodes, and each was read as an edge, even with a "
             "value of 0 or none; frame.where(frame != 0).stack().dropna() gives a matrix's edges")
    return [(label, values[~missing]) for label, values in labelled] if is_series else labelled


def _check_labels(frame: Any, reading: Reading) -> None:
    """Refuses columns that are chosen by numbers which are also the frame's labels."""
    labels = {str(label) for label in frame.columns if isinstance(label, (int, numpy.integer))}
    listed = [item for text in (reading.columns, reading.edge_weights) if text
              for item in text.split(",")]
    if listed and labels.issuperset(listed):
        raise UsageError(f"{reading.name}: a number in columns or edge_weights counts columns from "
                         f"1, but {listed[0]} is also a label of this frame; name its columns")


def columns_of_frame(frame: Any, reading: Reading) -> tuple[Labelled, bool]:
    """The columns, and whether the first come from the index."""
    name, index, is_series = reading.name, frame.index, frame.ndim == 1
    uses_index = _uses_index(frame, reading)
    labelled: Labelled = [("node" if label is None else str(label), _level(index, level))
                          for level, label in enumerate(index.names) if uses_index]
    if is_series:
        labelled.append((str(frame.name or "value"), _array(frame)))
    else:
        _check_labels(frame, reading)
        has_names = uses_index or list(frame.columns) != list(range(frame.shape[1]))
        is_square = len(frame) > 1 and index.equals(frame.columns)
        if has_names and not reading.is_about_nodes and (is_square
                                                         or frame.columns.name is not None):
            raise UsageError(f"{name} seems to be a matrix, with nodes as labels on both sides; "
                             "frame.where(frame != 0).stack().dropna() gives its edges")
        labelled += [(str(label) if has_names else None, _array(values))
                     for label, values in frame.items()]
        if all(isinstance(label, str) for label in frame.columns) and reading.first_id is None:
            warn_if_header_is_row(labelled, reading)
    if not (uses_index or reading.is_about_nodes) and reading.columns is None:
        _check_unused_index(frame, labelled, reading)
    if reading.is_of_pairs and len(labelled) == 3:
        labelled = _without_blank_cells(labelled, is_series, name)
    return labelled, uses_index
