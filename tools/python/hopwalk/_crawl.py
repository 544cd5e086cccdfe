"""crawl, with a Python object as the source of answers."""

from __future__ import annotations

import json
import os
from functools import partial
from typing import Any, Iterable, Mapping, Sequence

import numpy

from ._errors import UsageError
from ._runner import Runner
from ._keywords import Count, Id, Path, fields, keywords_of
from ._result import Result

# The keys of each kind of question, which are the arguments of the source's method of that name.
_ARGUMENTS = {"target": ["id"], "aux": ["id"], "draw": ["random"], "map": ["box", "limit"]}


def crawl(source: object, stat: str | Sequence[str], *, queries: Count,
          start: Id | Iterable[Id] | None = None, journal: Path | None = None,
          method: str | None = None, within: float | None = None, rate: float | str | None = None,
          can_draw: bool = False, region: Sequence[float] | str | None = None,
          venue_limit: Count | None = None, population: str | None = None,
          chains: Count | None = None, burn_in: Count | None = None, jump_rate: float | None = None,
          alpha: float | None = None, beta: float | None = None, timeout: float | None = None,
          no_sync: bool = False, plot: Path | None = None, **common: Any) -> Result:
    """Estimates a statistic of a network that can only be asked about, a node at a time.

    source   an object with the methods below; or a function of the protocol's whole question, a
             dict; or a shell command, as for `hopwalk crawl`
    stat     "mean-degree", "degree", "degree-ccdf", "attr:NAME", "shares:NAME", "nodes" or "edges";
             or a list of them
    queries  the most distinct questions
    start    the id of a target node, or a list of them
    journal  a file that keeps every answer, so that a crawl can go on after any interruption
    rate     the most questions a second, or text such as "60/min"

    The source needs only the methods that it is asked about. Each returns a dict:

        target(id)       {"neighbours": ids, "links": ids, "attributes": {name: value}}
        aux(id)          {"neighbours": ids, "links": ids}, if target gives links
        draw(random)     {"id": id, "of": count}, with can_draw
        map(box, limit)  {"venues": [{"id": id, "latitude": y, "longitude": x}]}, with region

    or else {"unavailable": True} for a private node, or {"retry_after": seconds}. An id is given
    as text. `hopwalk crawl --help` has the other keywords.
    """
    options = fields(keywords_of(locals(), "source", "plot"))
    if isinstance(source, str):
        return Runner(common).run("crawl", {**options, "command": os.fsencode(source)}, {},
                                  report=plot)
    if timeout is not None:
        raise UsageError("timeout is for a command; a Python source must keep its own time")
    return Runner(common).run("crawl", options, {}, partial(_ask, source), report=plot)


def _ask(source: object, line: str) -> str:
    """Puts one line of the protocol to the source, and returns its answer as one."""
    question = json.loads(line)
    kind = question["ask"]
    if hasattr(source, kind):
        answer = getattr(source, kind)(*(question[key] for key in _ARGUMENTS[kind]))
    elif callable(source) and not hasattr(source, "target"):
        answer = source(question)
    else:
        raise UsageError(f"the source has no method {kind}({', '.join(_ARGUMENTS[kind])}), which "
                         f"is needed to answer {line}")
    if not isinstance(answer, Mapping):
        raise UsageError(f"the answer to {line} must be a dict, such as {{'neighbours': [7, 9]}}, "
                         f"not {type(answer).__name__}")
    # NaN, which JSON lacks, is how pandas and NumPy mark a missing attribute.
    plain = json.loads(json.dumps(dict(answer), default=_plain),
                       parse_constant=lambda name: None if name == "NaN" else float(name))
    return json.dumps(plain)


def _plain(value: object) -> object:
    """What JSON can hold, for one of NumPy's numbers or any collection of ids."""
    if isinstance(value, numpy.generic):
        return value.item()
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=str)  # their own order differs from run to run
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return list(value)
    raise TypeError(f"an answer cannot hold {value!r}")
