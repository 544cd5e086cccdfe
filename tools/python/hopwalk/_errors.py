"""An exception for each status of the C library, and the category of its warnings."""

from __future__ import annotations

import errno
import inspect
import warnings


class Error(Exception):
    """The base of hopwalk's exceptions. In a message, --burn-in means the keyword burn_in."""


class UsageError(Error, ValueError):
    """An argument means nothing, or does not go with the others."""


class InputError(Error, ValueError):
    """A raw file, a table or a source's answer is damaged, ambiguous or past a limit."""


class FileError(Error, OSError):
    """The system refused a read or a write; errno says why, if it gave one."""

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self.args, {"errno": self.errno}


class MissingFileError(FileError, FileNotFoundError):
    """A file or a directory does not exist."""


class BudgetError(Error, MemoryError):
    """The work does not fit the memory budget, or the machine."""


class ExistsError(Error, FileExistsError):
    """The output is there already; force=True replaces it."""


class NotDatasetError(Error, FileNotFoundError):
    """The path holds no dataset."""


class TooNewError(Error):
    """The dataset needs a later release."""


class CorruptError(Error):
    """The dataset is damaged."""


class UnsupportedError(Error):
    """The dataset lacks what the call needs, such as links or weights."""


class NotFoundError(Error, KeyError):
    """No node has that id."""

    __str__ = Exception.__str__  # KeyError would put the message in quotes


class CancelledError(Error):
    """The call was cancelled. Ctrl-C raises KeyboardInterrupt instead."""


class HopwalkWarning(UserWarning):
    """A doubt about the input or a result."""


# In the order of hw_status, from 1.
_BY_STATUS: list[type[Error]] = [
    UsageError, InputError, FileError, BudgetError, ExistsError, NotDatasetError, TooNewError,
    CorruptError, UnsupportedError, NotFoundError, CancelledError]


def from_status(status: int, error_number: int, message: str) -> Error:
    """The exception for a failed call. The extension calls this."""
    kind = _BY_STATUS[status - 1]
    if error_number == errno.ENOENT:
        kind = MissingFileError
    error = kind(message)
    if isinstance(error, OSError) and error_number:
        error.errno = error_number
    return error


def warn(message: str) -> None:
    """Warns at the user's own line: the nearest one outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, HopwalkWarning, stacklevel=level)
