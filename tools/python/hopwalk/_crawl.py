"""crawl, with a Python object as the source of answers."""

from __future__ import annotations

import inspect
import json
import os
import re
from functools import partial
from typing import TYPE_CHECKING, Any, Callable, Iterable, Mapping, Sequence

import numpy

from ._cells import cell_text
from ._errors import UsageError
from ._keywords import Count, Crawl, Path, check_function, fields, keywords_of, showing, take
from ._result import Result
from ._runner import Runner

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The keys of each kind of question, which are the arguments of the source's method of that name.
_ARGUMENTS = {"target": ["id"], "aux": ["id"], "draw": ["random"], "map": ["box", "limit"]}
# The keys that a method gets as keywords, if it takes them.
_OPTIONAL = ("limit", "budget")
# The keys of answers: those that list ids, and all those that say something.
_LISTS = ("neighbours", "neighbors", "links", "out", "in")
_KEYS = {*_LISTS, "attributes", "id", "of", "venues", "latitude", "longitude", "unavailable",
         "retry_after", "error", "degree", "in_degree", "out_degree", "over_budget"}

_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?")  # as JSON writes one
_TRUTHS = {"true": True, "True": True, "false": False, "False": False}


@showing(Crawl)
def crawl(source: object, stat: str | Sequence[str] | None = None, *, queries: Count | None = None,
          requests: Count | None = None, more: Count | Sequence[Count] | None = None,
          journal: Path | None = None, method: str | None = None, rate: float | str | None = None,
          list_limit: Count | None = None, retry_unavailable: bool = False,
          function: Callable[[str, dict[str, Any]], float | None] | None = None,
          samples: Path | None = None, region: Sequence[float] | str | None = None,
          timeout: float | None = None, no_sync: bool = False, plot: Path | None = None,
          **shared: Unpack[Crawl]) -> Result:
    """Estimates a statistic of a network that can only be asked about, a node at a time.

    source    an object with the methods below; or a function of the protocol's whole question, a
              dict; or a shell command, as for `hopwalk crawl`
    stat      "mean-degree", "degree", "degree-ccdf", "attr:NAME", "shares:NAME", "nodes", "edges"
              or another that `hopwalk crawl --help` names; or a list of them
    queries   the most distinct questions
    requests  in place of queries: the most requests, as the answers report them
    more      go on from the finished crawl by this much; or by each of a list in turn
    start     the id of a target node, or a list of them. Put an id that is a tuple in a list
    journal   a file that keeps every answer, so that a crawl can go on after any interruption
    rate      the most requests a second, or text such as "60/min"
    by        an attribute: gives the statistic for each of its values, in the column group
    function  gives a number for a node's id and a dict of its attributes, or None to leave the
              node out. Its mean is the statistic "function", which is then the default
    samples   a file to write each sampled node to

    The source needs only the methods that it is asked about. Each returns a dict:

        target(id)       {"neighbours": ids, "links": ids, "attributes": {name: value}}
        aux(id)          {"neighbours": ids, "links": ids}, if target gives links
        draw(random)     {"id": id, "of": count}, with can_draw
        map(box, limit)  {"venues": [{"id": id, "latitude": y, "longitude": x}]}, with region

    or else {"unavailable": True} for a private node, or {"retry_after": seconds}. An id is given
    as text. An answer may have the protocol's other keys, such as "out", "in" and "requests". A
    method with a parameter called limit or budget gets that key of the question, where it has one.
    `hopwalk crawl --help` has the other keywords.
    """
    options = fields(keywords_of(locals(), "source", "plot", "function") | take(shared, Crawl))
    if function is not None:
        check_function(function, options)
    elif stat is None:
        raise UsageError("a crawl needs stat, or a function")
    if isinstance(source, str):
        options["command"] = os.fsencode(source)
    elif timeout is not None:
        raise UsageError("timeout is for a command; a Python source must keep its own time")
    return Runner(shared).run("crawl", options, {},
                              None if isinstance(source, str) else partial(_ask, source),
                              function=None if function is None else partial(_value, function),
                              report=plot)


def _value(function: Callable[..., Any], id: str, attributes: dict[str, str]) -> Any:
    """Calls the user's function. The library keeps values as text; here they get their types back.
    """
    value = function(id, {name: json.loads(text) if _NUMBER.fullmatch(text) else
                          _TRUTHS.get(text, text) for name, text in attributes.items()})
    return numpy.nan if value is None else value


def _optional_keywords(method: Any, question: Mapping[str, Any]) -> dict[str, Any]:
    """The optional keys that the method takes. One that it requires is None if it is not asked."""
    try:
        parameters = list(inspect.signature(method).parameters.values())
    except (TypeError, ValueError):  # a built-in function may have no signature
        return {}
    by_position = _ARGUMENTS[question["ask"]]
    named = {each.name: each for each in parameters[len(by_position):]}
    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters)
    return {key: question.get(key) for key in _OPTIONAL if key not in by_position
            and ((key in named or takes_any) if key in question
                 else key in named and named[key].default is named[key].empty)}


def _ask(source: object, line: str) -> str:
    """Puts one line of the protocol to the source, and returns its answer as one."""
    question = json.loads(line)
    kind = question["ask"]
    if hasattr(source, kind):
        method = getattr(source, kind)
        answer = method(*(question[key] for key in _ARGUMENTS[kind]),
                        **_optional_keywords(method, question))
    elif callable(source) and not hasattr(source, "target"):
        answer = source(question)
    else:
        raise UsageError(f"the source has no method {kind}({', '.join(_ARGUMENTS[kind])}), which "
                         f"is needed to answer {line}")
    if not isinstance(answer, Mapping) or (set(answer) - {"requests"} and _KEYS.isdisjoint(answer)):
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
        elif key in _KEYS or key == "requests":
            plain[key] = value.item() if isinstance(value, numpy.generic) else value
    return plain
