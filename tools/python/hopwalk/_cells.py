"""Turns Python's values into the ids, numbers and columns that the library takes.

Apart from NumPy, no library is imported here. If an object is a pandas frame, then the user has
imported pandas.
"""

from __future__ import annotations

import sys
from decimal import Decimal
from typing import Any, Iterable, Mapping, Optional

import numpy
from numpy.typing import NDArray

from ._errors import warn
from ._keywords import id_text, unwrapped

Column = tuple[Optional[str], int, Any]  # a name, an hw_type, and the values
Labelled = list[tuple[Optional[str], NDArray[Any]]]  # columns as they are given, with any names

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
    if isinstance(value, (str, int)):
        return False
    if isinstance(value, (float, numpy.floating, Decimal, numpy.datetime64)):
        return bool(value != value)
    pandas = sys.modules.get("pandas")
    marks = [None, numpy.ma.masked, *([pandas.NA, pandas.NaT] if pandas else [])]
    return any(value is mark for mark in marks)


def is_collection(value: object) -> bool:
    """Whether the value holds several others. A tuple does not count, as it may be a node."""
    return isinstance(value, (list, set, Mapping, numpy.ndarray))


def cell_text(value: object) -> str | None:
    """The text of an id or an attribute's value; None if it is missing, or is no single value."""
    value = unwrapped(value)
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
        if collection := [item for item in items if is_collection(unwrapped(item))][:1]:
            warn(f"{'a column' if name is None else repr(name)} holds values such as "
                 f"{collection[0]!r:.40}, which were taken as missing; pandas' explode gives each "
                 "item a row of its own")
        items = list(map(cell_text, items))
    return name, _TEXT, items
