"""Reads a dataset's ids, degrees, neighbours and attributes, and a layer for SciPy or NetworkX."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Set
from numbers import Integral
from typing import TYPE_CHECKING, Any, Callable, cast

import numpy
from numpy.typing import ArrayLike, NDArray

from ._errors import Error, NotFoundError, UsageError
from ._keywords import Fields, Id, choice, id_text
from ._runner import Runner

if TYPE_CHECKING:
    import networkx
    import scipy.sparse

_LAYERS = ("target", "aux")
# In the order of hw_adjacency, with the layers that each leads from and to.
_ADJACENCIES = {"target": ("target", "target"), "out": ("target", "target"), "aux": ("aux", "aux"),
                "target-links": ("target", "aux"), "aux-links": ("aux", "target")}
_LOOKUPS_AT_ONCE = 1024  # Ctrl-C is noticed between these, even if each waits for the disk


def _listed(value: Any) -> list[Any]:
    """The items of a collection, an array or a tensor; or else the value alone."""
    value = value.tolist() if hasattr(value, "tolist") else value
    is_one = isinstance(value, (str, bytes)) or not isinstance(value, Iterable)
    return [value] if is_one else list(value)


class Structure:
    """The part of Graph that reads nodes and edges."""

    path: str
    nodes: int
    aux_nodes: int
    directed: bool
    _facts: dict[str, Any]
    _open_runner: Runner | None
    _failure: Error | None = None  # why an unpickled graph could not be opened

    @property
    def _runner(self) -> Runner:
        if self._failure is not None:
            raise self._failure
        if (runner := self._open_runner) is None:
            raise UsageError(f"the graph {os.path.basename(self.path)} is closed")
        return runner

    def _count(self, layer: str) -> int:
        return {"target": self.nodes, "aux": self.aux_nodes}.get(layer, self.nodes + self.aux_nodes)

    def ids(self, numbers: ArrayLike | None = None, *, layer: str = "target") -> NDArray[Any]:
        """The ids of all of a layer's nodes in order, or of these node numbers, as an array of str.

        The array has the shape of `numbers`, with None for -1, so graph.ids(walks) works. `layer`
        is "target", "aux", or "both" for the numbers in a metapath's walks; an id then follows
        "t:" or "a:".
        """
        choice("layer", layer, (*_LAYERS, "both"))
        count = self._count(layer)
        if numbers is None:
            return self._look_up_ids(numpy.arange(count), layer)
        numbers = numpy.asarray(numbers)
        if numbers.size and (numbers.dtype.kind not in "iu" or numbers.min() < -1
                             or numbers.max() >= count):
            raise UsageError(f"node numbers are integers below {count} for layer={layer!r}")
        numbers = numbers if numbers.dtype.kind == "i" else numbers.astype(numpy.int64)
        if numbers.size > count:
            return numpy.append(self.ids(layer=layer), numpy.array([None])).take(numbers)
        ids = numpy.full(numbers.shape, None)
        ids[numbers >= 0] = self._look_up_ids(numbers[numbers >= 0], layer)
        return cast(NDArray[Any], ids[()])  # for a single number, the id itself

    def _look_up_ids(self, numbers: NDArray[Any], layer: str) -> NDArray[Any]:
        ids = numpy.full(len(numbers), None)
        if layer == "both":
            is_aux = numbers >= self.nodes
            ids[~is_aux] = numpy.add("t:", self._look_up_ids(numbers[~is_aux], "target"),
                                     dtype=object)
            ids[is_aux] = numpy.add("a:", self._look_up_ids(numbers[is_aux] - self.nodes, "aux"),
                                    dtype=object)
            return ids
        with self._runner.handle() as handle:
            for first in range(0, len(numbers), _LOOKUPS_AT_ONCE):
                some = numbers[first:first + _LOOKUPS_AT_ONCE].astype(numpy.int64)
                lines = handle.ids(_LAYERS.index(layer), some)
                ids[first:first + len(some)] = lines.split("\n")[:-1]
        return ids

    def numbers(self, ids: Iterable[Id], *, layer: str = "target") -> NDArray[numpy.int64]:
        """The node numbers of these ids. Raises NotFoundError for one that no node has."""
        if isinstance(ids, (str, bytes)) or not isinstance(ids, Iterable):
            raise UsageError(f"give a list of ids, such as [{ids!r}]")
        code = choice("layer", layer, _LAYERS)
        if isinstance(ids, numpy.ndarray) and ids.ndim == 1 and ids.dtype.kind in "iu":
            texts = list(map(str, ids.tolist()))  # the same, several times sooner
        else:
            texts = [id_text(id) for id in ids]
        found = bytearray()
        with self._runner.handle() as handle:
            for first in range(0, len(texts), _LOOKUPS_AT_ONCE):
                found += handle.find(code, texts[first:first + _LOOKUPS_AT_ONCE])
        return numpy.frombuffer(found, numpy.int64)

    def _wrap_id(self, given: Any) -> Any:
        """Puts in a list what could pass for several ids, such as "a,b" or (0, 0), if it is the id
        of one node. Leaves anything else as it is."""
        if not (isinstance(given, (tuple, frozenset)) or (isinstance(given, str) and "," in given)):
            return given
        try:
            self.numbers([given])
        except NotFoundError:
            return given
        return [given]

    def _starts_fields(self, starts: Any, numbers: Any) -> Fields:
        """The fields for the keywords starts and start_numbers, either of which may be a path."""
        if isinstance(numbers, (str, os.PathLike)) and starts is None:
            return {"start_numbers_file": os.fsencode(numbers)}
        if numbers is not None:
            return {"starts": self._start_numbers(numbers, starts, "starts")}
        if isinstance(starts, (str, os.PathLike)):
            return {"starts_file": os.fsencode(starts)}
        return {} if starts is None else {"starts": self.numbers(self._wrap_id(starts))}

    def _query_fields(self, starts: Any, numbers: Any) -> Fields:
        """The same where just one is given, and each item is a query: one start, or a list."""
        name, given = ("starts", starts) if numbers is None else ("start_numbers", numbers)
        if isinstance(given, (str, os.PathLike)):
            return self._starts_fields(starts, numbers)
        wrap = self._wrap_id if numbers is None else lambda given: given
        queries = [_listed(wrap(query)) for query in _listed(wrap(given))]
        if not queries or not all(queries):
            raise UsageError(f"{name} holds an empty query" if queries else f"{name} is empty")
        every = [start for query in queries for start in query]
        return {"query_sizes": numpy.array([len(query) for query in queries], numpy.uint64),
                **self._starts_fields(*((every, None) if numbers is None else (None, every)))}

    def _start_numbers(self, given: Any, ids: Any, ids_name: str) -> NDArray[numpy.int64]:
        """A checked copy of the keyword start_numbers. `ids` is the keyword that it stands for."""
        if ids is not None:
            raise UsageError(f"give either {ids_name} or start_numbers, not both")
        if isinstance(given, (Iterator, Set)):
            given = list(given)
        try:
            numbers = numpy.array(given, ndmin=1)
        except ValueError:
            raise UsageError("start_numbers needs a flat list of node numbers") from None
        if numbers.size == 0:
            raise UsageError("start_numbers is empty")
        if numbers.ndim > 1:
            raise UsageError("start_numbers needs a flat list of node numbers, not an array of the "
                             f"shape {numbers.shape}")
        if numbers.dtype.kind == "b":
            raise UsageError("start_numbers takes no mask; give numpy.flatnonzero(mask)")
        if numbers.dtype.kind not in "iu":
            others = [item for item in numbers.tolist() if not isinstance(item, Integral)]
            if others:
                raise UsageError(f"start_numbers needs integers, not {others[0]!r}; "
                                 f"{ids_name} takes ids")
        if numbers.min() < 0 or numbers.max() >= self.nodes:
            wrong = numbers[(numbers < 0) | (numbers >= self.nodes)][0]
            raise UsageError(f"start_numbers holds {wrong}, but the target's node numbers run from "
                             f"0 to {self.nodes - 1}"
                             + ("; in a walk, -1 follows a dead end" if wrong == -1 else ""))
        return numbers.astype(numpy.int64, copy=False)

    def neighbours(self, id: Id, *, adjacency: str = "target") -> list[str]:
        """The ids of the neighbours of the node with this id, in node order.

        `adjacency` is "target", which ignores direction; "out"; "aux"; "target-links", from a
        target node to auxiliary ones; or "aux-links", the other way.
        """
        code = choice("adjacency", adjacency, list(_ADJACENCIES))
        from_layer, to_layer = _ADJACENCIES[adjacency]
        [node] = self.numbers([id], layer=from_layer)
        with self._runner.handle() as handle:
            numbers = numpy.frombuffer(handle.neighbours(code, int(node)), numpy.int64)
        return list(self._look_up_ids(numbers, to_layer))

    neighbors = neighbours

    def degrees(self, *, adjacency: str = "target", **common: Any) -> NDArray[numpy.int64]:
        """Every node's degree, by node number. `adjacency` is as for neighbours, or "in"."""
        code = choice("adjacency", adjacency, [*_ADJACENCIES, "in"])
        layer, _ = _ADJACENCIES.get(adjacency, _ADJACENCIES["target"])
        degrees = numpy.empty(self._count(layer), numpy.int64)
        self._runner.run("in_degrees" if adjacency == "in" else "degrees", {}, common,
                         adjacency=code, integers=degrees)
        return degrees

    def attribute(self, name: str, **common: Any) -> NDArray[Any]:
        """An attribute of the target's nodes, as an array by node number.

        If every value is a number, the array holds floats, and NaN for a node that has none.
        Otherwise it holds str, and None. For a classifier's labels, see classes.
        """
        if self._attribute_facts(name, common)["type"] != "number":
            labels, values = self.classes(name, **common)
            return numpy.array([*values, None], object)[labels]
        numbers = numpy.empty(self.nodes)
        self._runner.run("attribute", {"name": name, "numbers": numbers}, common)
        return numbers

    def classes(self, name: str, **common: Any) -> tuple[NDArray[numpy.int64], list[str]]:
        """An attribute as class labels: an array by node number, and the distinct values.

        A node's label is the position of its value in that list, or -1 if it has none. The values
        are text as it was written, shorter ones first.
        """
        text = bytearray(self._attribute_facts(name, common)["text_bytes"])
        labels = numpy.empty(self.nodes, numpy.int64)
        self._runner.run("attribute", {"name": name, "codes": labels, "text": text}, common)
        labels -= 1
        return labels, text.decode(errors="replace").split("\0")[:-1]

    def _attribute_facts(self, name: str, common: dict[str, Any]) -> dict[str, Any]:
        if not isinstance(name, str):
            raise UsageError(f"an attribute's name is text, not {name!r}")
        return self._runner.run("attribute", {"name": name}, common).facts

    def _rows(self, layer: str, undirected: bool, common: dict[str, Any]
              ) -> tuple[NDArray[numpy.int64], NDArray[numpy.int64], NDArray[numpy.float64]]:
        """The degrees of a layer's nodes, and the neighbours and weights of one after another."""
        adjacency = ["target" if undirected else "out", "aux", "target-links"][
            choice("layer", layer, (*_LAYERS, "links"))]
        degrees = self.degrees(adjacency=adjacency, **common)
        neighbours = numpy.empty(degrees.sum(), numpy.int64)
        weights = numpy.empty(len(neighbours))
        self._runner.run("all_neighbours", {}, common, integers=neighbours, reals=weights,
                         adjacency=list(_ADJACENCIES).index(adjacency))
        return degrees, neighbours, weights

    def to_scipy(self, layer: str = "target", *, undirected: bool = False,
                 **common: Any) -> scipy.sparse.csr_array:
        """A layer ("target", "aux" or "links") as a sparse matrix, indexed by node numbers.

        Its values are the edges' weights, or 1. The links have a row for each target node and a
        column for each auxiliary one. `undirected` ignores the direction of a directed target.
        """
        import scipy.sparse

        degrees, neighbours, weights = self._rows(layer, undirected, common)
        shape = len(degrees), self.nodes if layer == "target" else self.aux_nodes
        # SciPy keeps the type that it is given, and its graph routines take only 32 bits.
        index = numpy.int32 if max(*shape, len(neighbours)) < 2**31 else numpy.int64
        starts = numpy.append(0, degrees.cumsum()).astype(index)
        return scipy.sparse.csr_array((weights, neighbours.astype(index), starts), shape)

    def to_networkx(self, layer: str = "target", *, undirected: bool = False,
                    nodetype: Callable[[str], Any] = str, **common: Any) -> networkx.Graph:
        """A layer as a NetworkX graph, with any weights as "weight". Its nodes are nodetype(id).

        In the links an id follows "t:" or "a:", and the attribute "bipartite" is 0 or 1.
        """
        import networkx

        degrees, neighbours, weights = self._rows(layer, undirected, common)
        directed = self.directed and layer == "target" and not undirected
        graph = networkx.DiGraph() if directed else networkx.Graph()
        nodes = [nodetype(id) for id in self.ids(layer="both" if layer == "links" else layer)]
        graph.add_nodes_from(nodes)
        if len(graph) < len(nodes):
            raise UsageError("nodetype makes one node of several ids, such as 7 and 007")
        if layer == "links":
            neighbours += self.nodes
            graph.add_nodes_from(nodes[:self.nodes], bipartite=0)
            graph.add_nodes_from(nodes[self.nodes:], bipartite=1)
        rows = numpy.arange(len(degrees)).repeat(degrees)
        once = (rows < neighbours) | directed
        ends = [map(nodes.__getitem__, side[once].tolist()) for side in (rows, neighbours)]
        if "edge_weights" in self._facts.get(layer, {}):
            graph.add_weighted_edges_from(zip(*ends, weights[once].tolist()))
        else:
            graph.add_edges_from(zip(*ends))
        return graph
