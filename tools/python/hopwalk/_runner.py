"""Starts library calls, each on a handle that no other call is using."""

from __future__ import annotations

import os
from contextlib import contextmanager
from typing import Any, Iterator, Mapping

from . import _core
from ._call import Call, Callback
from ._keywords import COMMON, Fields, Path, check_keywords, fields
from ._progress import Progress
from ._result import Result

# The common keywords that a context is made with. Each call sets the others.
_OF_CONTEXT = ("memory", "threads", "temp_dir", "io", "strategy")


def _given(common: Mapping[str, Any]) -> dict[str, Any]:
    check_keywords(common, COMMON)
    return {name: value for name, value in common.items() if value is not None}


def _context_fields(common: Mapping[str, Any]) -> Fields:
    made = fields({name: common.get(name) for name in _OF_CONTEXT})
    if "threads" in made:
        made["threads"] = min(made["threads"], 2**32 - 1)  # the library names its own limit
    return made


class Runner:
    """Makes calls on one dataset, or on none.

    A handle serves one call at a time. Each call borrows an idle one, or opens another, so calls
    may come from several threads, from a callback, or between two batches of walks.
    """

    def __init__(self, common: Mapping[str, Any], path: Path | None = None) -> None:
        self.defaults = _given(common)
        if "temp_dir" in self.defaults:  # the process may change directory later
            self.defaults["temp_dir"] = os.path.abspath(self.defaults["temp_dir"])
        self.folder: object = None  # a temporary directory that must outlive every call
        self.loaded: dict[object, bool] = {}  # by the rows that walks follow: the last read nothing
        settings = _context_fields(self.defaults)
        self._first = _core.Handle(settings | ({} if path is None else {"path": os.fsencode(path)}))
        self._idle = [self._first]

    @contextmanager
    def handle(self, common: Mapping[str, Any] = {}) -> Iterator[_core.Handle]:
        """A handle that no other call uses. One with settings of its own is not kept."""
        if any(name in common for name in _OF_CONTEXT):
            yield _core.Handle(_context_fields({**self.defaults, **common}), self._first)
            return
        try:
            handle = self._idle.pop()
        except IndexError:
            handle = _core.Handle(_context_fields(self.defaults), self._first)
        try:
            yield handle
        finally:
            if not handle.busy:
                self._idle.append(handle)

    @contextmanager
    def start(self, name: str, options: Fields, common: Mapping[str, Any],
              callback: Callback = None, function: Callback = None,
              **extras: Any) -> Iterator[Call]:
        """Starts one of the extension's calls. Leaving the block cancels what is left of it.

        `extras` are the fields of call_extras in extension/calls.h; `path` and `report` are paths.
        """
        common = _given(common)
        settings = {"seed": 1, **self.defaults, **common}
        extras = {"has_callback": callback is not None, "has_function": function is not None,
                  **fields({"seed": settings["seed"], "force": settings.get("force")}),
                  **{field: os.fsencode(value) if field in ("path", "report") else value
                     for field, value in extras.items() if value is not None}}
        progress = Progress(settings.get("progress"), settings.get("quiet"))
        with self.handle(common) as handle:
            job = _core.Job(handle, name, options, extras, bool(progress))
            try:
                yield Call(job, callback, function, progress)
            finally:
                job.close()

    def run(self, name: str, options: Fields, common: Mapping[str, Any], callback: Callback = None,
            **extras: Any) -> Result:
        """The whole of a call that makes no array of walks and no batch."""
        with self.start(name, options, common, callback, **extras) as call:
            call.advance()
            return call.result
