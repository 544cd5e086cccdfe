"""crawl, with a Python object as the source of answers."""

from __future__ import annotations

import json
import os
from functools import partial
from typing import TYPE_CHECKING, Any, Iterable, Mapping, Sequence

import numpy

from ._errors import UsageError
from ._keywords import Count, Crawl, Path, fields, keywords_of, showing, take
from ._result import Result
from ._runner import Runner
from ._tables import cell_text

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The keys of each kind of question, which are the arguments of the source's method of that name.
_ARGUMENTS = {"target": ["id"], "aux": ["id"], "draw": ["random"], "map": ["box", "limit"]}
# The keys of answers: those that list ids, and all of them.
_LISTS = ("neighbours", "neighbors", "links")
_KEYS = {*_LISTS, "attributes", "id", "of", "venues", "latitude", "longitude", "unavailable",
         "retry_after", "error"}


@showing(Crawl)
def crawl(source: object, stat: str | Sequence[str], *, queries: Count, journal: Path | None = None,
          method: str | None = None, rate: float | str | None = None,
          region: Sequence[float] | str | None = None, timeout: float | None = None,
          no_sync: bool = False, plot: Path | None = None, **shared: Unpack[Crawl]) -> Result:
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
    options = fields(keywords_of(locals(), "source", "plot") | take(shared, Crawl))
    if isinstance(source, str):
        return Runner(shared).run("crawl", {**options, "command": os.fsencode(source)}, {},
                                  report=plot)
    if timeout is not None:
        raise UsageError("timeout is for a command; a Python source must keep its own time")
    return Runner(shared).run("crawl", options, {}, partial(_ask, source), report=plot)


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
    if not isinstance(answer, Mapping) or (answer and _KEYS.isdisjoint(answer)):
        raise UsageError(f"the answer to {line} must be a dict such as {{'neighbours': [7, 9]}}, "
                         f"not {answer!r:.60}")
    return json.dumps(_plain(answer))


def _plain(answer: Mapping[str, Any]) -> dict[str, Any]:
    """An answer, or a venue, as JSON can hold it. Ids and attributes get the text that convert
    would give them. A value of the wrong shape is passed on, for the library to refuse."""
    plain: dict[str, Any] = {}
    for key, value in answer.items():
        is_list = isinstance(value, Iterable) and not isinstance(value, (str, bytes))
        if key in _LISTS and is_list:
            ids = [cell_text(id) for id in value]
            # A set's own order differs from run to run.
            plain[key] = sorted(ids, key=str) if isinstance(value, (set, frozenset)) else ids
        elif key == "attributes" and hasattr(value, "items"):
            plain[key] = {str(name): cell_text(each) for name, each in value.items()}
        elif key == "venues" and is_list:
            plain[key] = [_plain(venue) for venue in value]
        elif key == "id":
            plain[key] = cell_text(value)
        elif key in _KEYS:
            plain[key] = value.item() if isinstance(value, numpy.generic) else value
    return plain
