"""Random walks and samplers over graphs larger than memory.

    graph = hopwalk.convert("edges.txt.gz", "graph.hw")     # or hopwalk.open("graph.hw")
    walks = graph.walks(length=80, method="node2vec", q=2)
    graph.estimate("mean-degree", budget=10_000).rows

Keyword arguments are the flags of the hopwalk command, with underscores, and None means the flag's
default. Every call that does work also takes these common ones:

    seed       seeds every random choice; default 1
    memory     the library's budget, such as "48M", or bytes; default: half of what is available
    threads    default: every core
    temp_dir   holds what does not fit in memory
    io         "auto", or "direct" to read without the page cache
    strategy   "auto", "resident", "points" or "sweeps"; results never depend on it
    force      replace an existing output
    progress   True or False to show or hide the progress line, which by default shows on a terminal
               and in a notebook; or a function of (stage, done, total, unit)
    quiet      the same as progress=False

Those given to convert or open, except force, are the defaults of that graph's calls.
"""

from ._batch import Batch
from ._convert import convert, generate
from ._core import version as __version__
from ._corpus import Corpus
from ._crawl import crawl
from ._errors import (BudgetError, CancelledError, CorruptError, Error, ExistsError, FileError,
                      HopwalkWarning, InputError, MissingFileError, NotDatasetError, NotFoundError,
                      TooNewError, UnsupportedError, UsageError)
from ._graph import Graph, open
from ._result import Result

__all__ = ["Batch", "BudgetError", "CancelledError", "Corpus", "CorruptError", "Error",
           "ExistsError", "FileError", "Graph", "HopwalkWarning", "InputError", "MissingFileError",
           "NotDatasetError", "NotFoundError", "Result", "TooNewError", "UnsupportedError",
           "UsageError", "__version__", "convert", "crawl", "generate", "open"]

# Tracebacks then show the public names.
for _name in __all__:
    if _name.endswith(("Error", "Warning")):
        globals()[_name].__module__ = __name__
