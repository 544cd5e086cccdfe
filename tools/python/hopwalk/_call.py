"""One library call under way: serves its requests, and makes its result."""

from __future__ import annotations

import json
from typing import Any, Callable, Optional

import numpy
from numpy.typing import NDArray

from . import _core
from ._batch import Batch
from ._errors import warn
from ._progress import Progress
from ._result import Result

Callback = Optional[Callable[..., Any]]  # answers a crawl's questions, or is a node function


class Call:
    """The job works until it needs a reply, and gets one only while `advance` runs."""

    result: Result  # once the call is done

    def __init__(self, job: _core.Job, callback: Callback, function: Callback,
                 progress: Progress) -> None:
        """`function` is a crawl's, whose `callback` is its source."""
        self._job, self._progress = job, progress
        self._servers: dict[str, Any] = {
            "callback": callback, "function": function, "progress": progress.report,
            "remark": progress.remark, "stream": lambda producer: producer}
        self._filling: NDArray[Any] | None = None  # the array that the job is writing walks to

    def advance(self) -> Any:
        """Goes on until an array of walks or a Batch is whole, and returns it; None at the end."""
        self._progress.restart()
        try:
            while not hasattr(self, "result"):
                whole = self._serve(*self._job.wait())
                if whole is not None:
                    return whole
            return None
        finally:
            self._progress.erase()

    def _serve(self, kind: str, arguments: tuple[Any, ...]) -> NDArray[Any] | Batch | None:
        """Returns the array or batch that the request shows to be whole, if any."""
        whole: NDArray[Any] | Batch | None = None
        if kind == "done":
            self._progress.erase()
            whole, self.result = self._filling, _result(*arguments)
        elif kind == "array":
            rows, columns, item_size = arguments
            whole, self._filling = self._filling, numpy.empty((rows, columns), f"i{item_size}")
            self._job.reply(self._filling)
        elif kind == "neighbourhoods":
            nodes, edges = arguments  # the counts of each hop
            cells = numpy.empty(sum(nodes) + 2 * sum(edges), numpy.int64)
            self._job.reply(cells)
            whole = Batch(cells[:sum(nodes)], cells[sum(nodes):].reshape(2, -1), nodes[0], nodes,
                          edges)
        else:
            self._job.reply(self._servers[kind](*arguments))
        return whole


def _result(of_call: Any, of_plot: Any) -> Result:
    """Makes a result of the extension's tuples, either of which may be None, and warns."""
    nothing: Any = ("{}", [], [], [])
    facts, columns, rows, warnings = of_call or nothing
    warnings = warnings + (of_plot or nothing)[3]
    for warning in warnings:
        warn(warning)
    return Result(json.loads(facts), columns, rows, warnings)
