"""Turns keyword arguments into the fields of the C library's structs.

A field that is zero means the default, so a zero that the user gave is refused here. Everything
else about a value is for the library to check.
"""

from __future__ import annotations

import inspect
import numbers
import os
import re
from typing import (Annotated, Any, Callable, Container, Iterable, Mapping, Optional, Sequence,
                    TypedDict, TypeVar, Union, get_type_hints)

import numpy

from . import _core
from ._errors import UsageError

Path = Union[str, "os.PathLike[str]"]
Count = Union[int, float, str]  # 2_000_000, 2e6 or "2M"
Id = Any  # text, or what stands for its text; see id_text
Fields = dict[str, Any]
Converter = Callable[[str, Any], Fields]  # of a keyword and its value
Function = TypeVar("Function", bound=Callable[..., Any])

_SECONDS = {"s": 1, "min": 60, "h": 3600, "day": 86400}


def unwrapped(value: Any) -> Any:
    """The value inside a scalar of pyarrow, or an array or tensor of no dimension."""
    if isinstance(value, (str, int, float, numpy.generic)) or value is numpy.ma.masked:
        return value
    if hasattr(value, "as_py"):
        return value.as_py()
    return value.item() if getattr(value, "ndim", None) == 0 else value


def id_text(value: Id) -> str:
    """The id that a Python value stands for: 7 and 7.0 are both "7"."""
    if type(value) in (str, int):
        return str(value)
    value = unwrapped(value)
    if isinstance(value, (float, numpy.floating)):
        real = float(value)
        return str(int(real) if real.is_integer() and abs(real) < 2**53 else real)
    return value.decode() if isinstance(value, bytes) else str(value)


def choice(name: str, value: Any, choices: Sequence[str]) -> int:
    """The value's position among the choices, which are in the order of a C enum."""
    if value not in choices:
        raise UsageError(f"{name} takes {', '.join(filter(None, choices))}, not {value!r}")
    return choices.index(value)


def _count(name: str, value: Any, least: int = 1) -> int:
    count = _core.parse_count(str(value))
    if count is None or count < least:
        raise UsageError(f"{name} needs a whole number from {least} up, such as 5000, 1e6 or '2M', "
                         f"not {value!r}")
    return count


def _count_from_zero(name: str, value: Any) -> int:
    return _count(name, value, 0)


def _size(name: str, value: Any) -> int:
    size = _core.parse_size(str(value))
    if size is None:
        raise UsageError(f"{name} needs a size, such as '48M' or '2G', not {value!r}")
    return size


def _real(name: str, value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        raise UsageError(f"{name} needs a number, such as 0.25, not {value!r}") from None


def _positive(name: str, value: Any) -> float:
    if not 0 < _real(name, value) < numpy.inf:
        raise UsageError(f"{name} must be above 0, not {value!r}")
    return float(value)


def _switch(name: str, value: Any) -> bool:
    if value not in (True, False):
        raise UsageError(f"{name} takes True or False, not {value!r}")
    return bool(value)


def _text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise UsageError(f"{name} needs text, not {value!r}")
    return value


def _items(value: Any) -> list[Any]:
    """A list, which may be given as text with commas, or as its only item."""
    if isinstance(value, str):
        return value.split(",")
    return list(value) if isinstance(value, Iterable) and not isinstance(value, bytes) else [value]


def _joined(name: str, value: Any) -> str:
    return ",".join(_text(name, item) for item in _items(value))


def _array(convert: Callable[[str, Any], Any], dtype: type) -> Callable[[str, Any], Any]:
    def array(name: str, value: Any) -> Any:
        if not (items := _items(value)):
            raise UsageError(f"{name} is empty")
        return numpy.array([convert(name, item) for item in items], dtype)
    return array


def _fanout(name: str, value: Any) -> int:
    if isinstance(value, str) and value == "all":
        return 2**64 - 1
    try:
        return _count(name, value)
    except UsageError:
        raise UsageError(f"{name} takes whole numbers from 1 up, or 'all', not {value!r}") from None


def _count_or_percent(name: str, value: Any) -> tuple[int, float]:
    if isinstance(value, str) and value.endswith("%"):
        return 0, _positive(name, value[:-1])
    return _count(name, value), 0


def _with_percent(name: str, value: Any) -> Fields:
    count, percent = _count_or_percent(name, value)
    return {name: count, f"{name}_percent": percent} if percent else {name: count}


def _budgets(name: str, value: Any) -> Fields:
    pairs = _array(_count_or_percent, object)(name, value)
    return {"budgets": pairs[:, 0].astype(numpy.uint64),
            "budget_percents": pairs[:, 1].astype(float)}


def _part(name: str, value: Any) -> Fields:
    items = value.split("/") if isinstance(value, str) else _items(value)
    if len(items) != 2:
        raise UsageError(f"part needs I and N, such as (2, 8) or '2/8', not {value!r}")
    return {"part": _count(name, items[0]), "parts": _count(name, items[1])}


def _rate(name: str, value: Any) -> float:
    if isinstance(value, numbers.Real):
        return _positive(name, value)
    match = re.fullmatch(f"(.+)/({'|'.join(_SECONDS)})", _text(name, value))
    if not match:
        raise UsageError(f"rate is 'N/s', 'N/min', 'N/h' or 'N/day', not {value!r}")
    return _positive(name, match[1]) / _SECONDS[match[2]]


def _ids(name: str, value: Any) -> list[str]:
    """No list has a space after its commas, so "Doe, J" is one id."""
    is_one = isinstance(value, str) and ", " in value
    ids = [id_text(item) for item in ([value] if is_one else _items(value))]
    if not ids:
        raise UsageError(f"{name} is empty")
    return ids


def _field(convert: Callable[[str, Any], Any], field: str | None = None) -> Converter:
    """Sets one field, which has the keyword's name unless another is given."""
    return lambda name, value: {field or name: convert(name, value)}


def _enum(*choices: str) -> Converter:
    return _field(lambda name, value: choice(name, value, choices))


def _path(field: str) -> Converter:
    return _field(lambda name, value: os.fsencode(value), field)


def _each(names: str, converter: Converter) -> dict[str, Converter]:
    return dict.fromkeys(names.split(), converter)


class _Common(TypedDict, total=False):
    """Of every call; see the package's help."""
    seed: Optional[Count]
    memory: Optional[Count]
    threads: Optional[Count]
    temp_dir: Optional[Path]
    io: Optional[str]
    strategy: Optional[str]
    force: Optional[bool]
    progress: Union[bool, Callable[..., Any], None]
    quiet: Optional[bool]


# A keyword that the sampling functions share is a row below: its name, its type and its converter.
# Its class says which functions take it.

class _Statistic(TypedDict, total=False):
    """Of exact, estimate, evaluate and crawl."""
    population: Annotated[Optional[str], _enum("", "all", "linked")]
    by: Annotated[Optional[str], _field(_text)]


class _Sampler(TypedDict, total=False):
    """Of estimate, evaluate, crawl and sample. Only evaluate takes several alphas."""
    start: Annotated[Union[Id, Iterable[Id], None], _field(_ids, "starts")]
    chains: Annotated[Optional[Count], _field(_count)]
    jump_rate: Annotated[Optional[float], _field(_positive)]
    alpha: Annotated[Union[float, Sequence[float], None], _field(_array(_real, float))]
    beta: Annotated[Optional[float], _field(_array(_real, float))]
    venue_limit: Annotated[Optional[Count], _field(_count)]


class _Run(_Sampler, total=False):
    """Of estimate, evaluate and crawl."""
    burn_in: Annotated[Optional[Count], _field(_count_from_zero)]
    within: Annotated[Optional[float], _field(_positive)]
    can_draw: Annotated[bool, _field(_switch)]


class _Frontier(TypedDict, total=False):
    """Of estimate, evaluate and sample."""
    frontier_walkers: Annotated[Optional[Count], _field(_count)]


class Exact(_Common, _Statistic, total=False):
    """Of exact, estimate and evaluate."""
    pairs: Annotated[Optional[Count], _field(_count)]


class Estimate(Exact, _Run, _Frontier, total=False):
    """Of estimate and evaluate."""
    draws: Annotated[bool, _field(_switch, "budget_in_draws")]
    presample: Annotated[bool, _field(_switch)]
    can_map: Annotated[bool, _field(_switch)]


class Crawl(_Common, _Statistic, _Run, total=False):
    pass


class Sample(_Common, _Sampler, _Frontier, total=False):
    pass


COMMON = tuple(_Common.__annotations__)
# The rows of each of those classes, by keyword.
_ROWS: dict[object, dict[str, Any]] = {
    group: {name: row for name, row in get_type_hints(group, include_extras=True).items()
            if name not in COMMON} for group in (Exact, Estimate, Crawl, Sample)}

_KEYWORDS: dict[str, Converter] = {
    **{name: row.__metadata__[0] for rows in _ROWS.values() for name, row in rows.items()},
    **_each("walks length batch_size runs queries fanout top edges_per_node threads requests "
            "list_limit", _field(_count)),
    **_each("memory shard_size", _field(_size)),
    **_each("restart p q timeout burn_probability scale", _field(_positive)),
    **_each("method model", _field(_text)),
    **_each("budget nodes", _with_percent),
    **_each("undirected weighted no_sync directed keep_unknown drop_isolated components force "
            "no_comments skip_bad_rows shuffle replace exclude_neighbours dry_run "
            "retry_unavailable", _field(_switch)),
    "seed": _field(_count_from_zero),
    "more": _field(_array(_count, numpy.uint64)),
    "region": _field(_array(_real, float)),
    "stat": _field(_joined, "statistic"),
    "metapath": _field(_joined),
    "part": _part,
    "rate": _field(_rate),
    "codec": _enum("packed", "zstd"),
    "layer": _enum("target", "aux", "links"),
    "format": _enum("edges", "ids", "mtx", "csr", "auto"),
    "io": _enum("auto", "direct"),
    "strategy": _enum("auto", "resident", "points", "sweeps"),
    "output": _path("output"),
    "journal": _path("journal"),
    "samples": _path("samples_file"),
    "temp_dir": _path("temp_dir"),
}

# evaluate takes lists of these.
EVALUATE_KEYWORDS: dict[str, Converter] = {
    **_KEYWORDS,
    "method": _field(lambda name, value: _joined(name, value).split(","), "methods"),
    "budget": _budgets,
    "alpha": _field(_array(_real, float), "alphas"),
    "queries": _field(_array(_count, numpy.uint64)),
}

# neighbourhoods takes a fan-out for each hop, and profile's budget is no share of the nodes.
NEIGHBOURHOOD_KEYWORDS: dict[str, Converter] = {
    **_KEYWORDS, "fanout": _field(_array(_fanout, numpy.uint64), "fanouts")}
PROFILE_KEYWORDS: dict[str, Converter] = {**_KEYWORDS, "budget": _field(_count)}


def check_keywords(names: Iterable[str], known: Container[str]) -> None:
    """Refuses a misspelt keyword, as Python would."""
    for name in names:
        if name not in known:
            raise TypeError(f"unexpected keyword argument {name!r}")


def fields(keywords: Mapping[str, Any], converters: Mapping[str, Converter] = _KEYWORDS) -> Fields:
    """The fields for those keywords that are not None."""
    filled: Fields = {}
    for name, value in keywords.items():
        if value is not None:
            filled.update(converters[name](name, value))
    return filled


def check_function(function: object, options: Fields) -> None:
    """Refuses the keyword `function` if it cannot be called, or no statistic would call it."""
    if not callable(function):
        raise UsageError(f"function must be callable, not {function!r}")
    if "function" not in options.get("statistic", "function").split(","):
        raise UsageError("function would go unused; leave out stat, or add 'function' to it")


def keywords_of(variables: Mapping[str, Any], *others: str) -> dict[str, Any]:
    """A function's own keywords, given the locals() of its first line, without the named others."""
    return {name: value for name, value in variables.items()
            if name not in ("self", "common", "shared", *others)}


def take(shared: Any, group: object) -> dict[str, Any]:
    """Takes the group's rows out of a function's **shared, which leaves the common keywords."""
    return {name: shared.pop(name) for name in _ROWS[group] if name in shared}


def showing(group: object) -> Callable[[Function], Function]:
    """Makes inspect.signature and help() show the group's rows in place of **shared."""
    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, rest = signature.parameters.values()
        own += [inspect.Parameter(name, rest.KEYWORD_ONLY, annotation=row.__origin__,
                                  default=False if row.__origin__ is bool else None)
                for name, row in _ROWS[group].items()]
        own.append(rest.replace(name="common", annotation="Any"))
        setattr(function, "__signature__", signature.replace(parameters=own))
        function.__annotations__ = {**{each.name: each.annotation for each in own
                                       if each.annotation is not each.empty},
                                    "return": signature.return_annotation}
        return function
    return decorate
