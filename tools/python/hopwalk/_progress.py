"""Shows how far long work has come: to the user's function, or on a line of standard error."""

from __future__ import annotations

import sys
import time
from typing import Any

from ._errors import UsageError

_DELAY_SECONDS = 0.5  # a shorter wait shows nothing


def _is_watched() -> bool:
    """Whether standard error goes to a terminal or a notebook."""
    is_terminal = getattr(sys.stderr, "isatty", lambda: False)
    return "ipykernel" in sys.modules or bool(is_terminal())


class Progress:
    """What the keywords progress and quiet ask for. It is true if they ask for anything."""

    def __init__(self, progress: Any, quiet: Any) -> None:
        if progress is None:
            progress = not quiet and _is_watched()
        if not (isinstance(progress, bool) or callable(progress)):
            raise UsageError(f"progress takes True, False or a function, not {progress!r}")
        self._choice = progress
        self._width = 0  # of the line that shows
        self.restart()

    def __bool__(self) -> bool:
        return self._choice is not False

    def restart(self) -> None:
        """Notes that the user has begun to wait."""
        self._started = time.monotonic()

    def report(self, stage: str, done: int, total: int, unit: str) -> None:
        if callable(self._choice):
            self._choice(stage, done, total, unit)
        elif time.monotonic() - self._started >= _DELAY_SECONDS:
            share = f"{100 * done // total}%, " if 0 < total and done <= total else ""
            self._draw(f"{stage}: {share}{done:,} {unit}")

    def remark(self, text: str) -> None:
        """Shows a sentence from the library, such as a faster way to do the work."""
        if self._choice is True:
            self.erase()
            print(text, file=sys.stderr)

    def erase(self) -> None:
        if self._width:
            self._draw("", "\r")

    def _draw(self, line: str, end: str = "") -> None:
        print("\r" + line.ljust(self._width), end=end, file=sys.stderr, flush=True)
        self._width = len(line)
