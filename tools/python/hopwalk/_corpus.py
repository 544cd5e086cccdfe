"""Walks as sentences of ids, for word embeddings."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Iterator

import numpy
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ._graph import Graph


class Corpus:
    """Walks as lists of ids, which gensim's Word2Vec takes. Graph.corpus makes one.

    No walk is stored: each pass makes the same walks again, in batches.
    """

    def __init__(self, graph: Graph, length: Any, options: dict[str, Any]) -> None:
        self._graph, self._length, self._options = graph, length, options
        self._layer = "target" if options.get("metapath") is None else "both"
        self._ids: NDArray[Any] | None = None  # of every node, once that is worth loading
        self._lookups_left = graph.nodes + (graph.aux_nodes if self._layer == "both" else 0)

    def __iter__(self) -> Iterator[list[str]]:
        for batch in self._graph.batches(self._length, **self._options):
            lengths = numpy.count_nonzero(batch >= 0, axis=1)
            for walk, length in zip(self._ids_of(batch), lengths.tolist()):
                yield walk[:length].tolist()

    def _ids_of(self, batch: NDArray[Any]) -> NDArray[Any]:
        """Looks ids up one by one, until loading them all would have cost less."""
        self._lookups_left -= batch.size
        if self._lookups_left > 0:
            return self._graph.ids(batch, layer=self._layer)
        if self._ids is None:
            self._ids = self._graph.ids(layer=self._layer)
        ids: NDArray[Any] = self._ids[batch]
        return ids
