"""The extension, whose source is in tools/python/extension. It is private to the package."""

from typing import Any, Sequence

version: str

def parse_count(text: str) -> int | None: ...
def parse_size(text: str) -> int | None: ...

class Handle:
    """A context, with the dataset at settings["path"] or the one that `original` has, if any."""

    busy: bool

    def __init__(self, settings: dict[str, Any], original: Handle = ..., /) -> None: ...
    def ids(self, layer: int, nodes: Any, /) -> str:
        """The ids of an array of 64-bit node numbers, each followed by a line break."""
    def find(self, layer: int, ids: Sequence[str], /) -> bytearray:
        """The 64-bit numbers of the nodes with these ids."""
    def neighbours(self, adjacency: int, node: int, /) -> bytearray:
        """The 64-bit numbers of a node's neighbours."""
    def chosen_columns(
        self, options: dict[str, Any], extras: dict[str, Any], /
    ) -> list[tuple[str | None, str | None, str | None]]:
        """The columns, edge_weights and first_id that a conversion's flags give each source."""

class Job:
    """One library call, which starts at once on its own thread, unless it `is_short`."""

    def __init__(
        self, handle: Handle, call: str, options: dict[str, Any], extras: dict[str, Any],
        reports_progress: bool, /
    ) -> None: ...
    def wait(self) -> tuple[str, tuple[Any, ...]]:
        """A request's kind and arguments; or "done", with the results of the call and its plot."""
    def reply(self, value: Any, /) -> None: ...
    def close(self) -> None:
        """Cancels the call if it is still under way, waits for it, and releases the handle."""
