"""The place of a dataset that was given no path."""

from __future__ import annotations

import os
import shutil
import tempfile
import weakref

from ._keywords import Path


class TemporaryDataset:
    """A path in a new directory, which is removed with this object, or when Python exits."""

    def __init__(self, temp_dir: Path | None) -> None:
        # The library's own choice, because /tmp is often held in memory.
        parent = os.path.abspath(temp_dir or os.environ.get("TMPDIR") or "/var/tmp")
        self._folder = tempfile.mkdtemp(prefix="hopwalk-", dir=parent)
        weakref.finalize(self, _remove, self._folder, os.getpid())

    def __fspath__(self) -> str:
        return os.path.join(self._folder, "graph.hw")


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:  # a forked child leaves it to its parent
        shutil.rmtree(folder, ignore_errors=True)
