"""Takes the nodes and edges out of NetworkX and igraph graphs, and SciPy matrices."""

from __future__ import annotations

import sys
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy
from numpy.typing import NDArray

from ._errors import InputError, UsageError, warn
from ._keywords import id_text
from ._cells import fit_int64, is_a, objects
from ._tables import Table, of_records

_IGRAPH_NAMES = ("name", "_nx_name")  # the attributes that name a node; from_networkx sets the last


@dataclass
class EdgeList:
    """An edge goes from a node of `ids[0]` to one of `ids[1]`. They differ only for links."""

    ids: tuple[NDArray[Any], NDArray[Any]]
    ends: NDArray[Any]  # a row for each edge: the positions of its two ends in `ids`
    weights: NDArray[Any] | None


def _is_matrix(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def is_network(value: object) -> bool:
    """Whether the value is a graph of NetworkX or igraph, which say if they are directed."""
    return is_a(value, "networkx", "Graph") or is_a(value, "igraph", "Graph")


def is_graph(value: object) -> bool:
    return is_network(value) or _is_matrix(value)


def _ids(graph: Any, name: str) -> NDArray[Any]:
    """NetworkX's nodes; igraph's names, or else its numbers."""
    if is_a(graph, "networkx", "Graph"):
        nodes = list(graph)
    else:
        keys = [key for key in _IGRAPH_NAMES if key in graph.vs.attributes()]
        nodes = graph.vs[keys[0]] if keys else list(range(graph.vcount()))
    are_integers = fit_int64(nodes)
    ids = nodes if are_integers else ["" if node is None else id_text(node) for node in nodes]
    for id, count in Counter(ids).items():
        if count > 1 or id == "":
            raise InputError(f"{name}: each node needs an id of its own, but {count} have {id!r}")
    return numpy.array(ids) if are_integers else objects(ids)


def attributes_of(graph: Any, name: str) -> Table:
    """The attributes of a graph's nodes, after their ids."""
    if is_a(graph, "networkx", "Graph"):
        return of_records(_ids(graph, name), graph.nodes.values())
    keys = [key for key in graph.vs.attributes() if key not in _IGRAPH_NAMES]
    return of_records(_ids(graph, name), ({key: node[key] for key in keys} for node in graph.vs))


def _of_matrix(matrix: Any, name: str, as_links: bool, directed: bool | None,
               attribute: str | None) -> EdgeList:
    if matrix.shape[0] != matrix.shape[1] and not as_links:
        raise UsageError(f"{name} is {matrix.shape[0]} by {matrix.shape[1]}; a matrix of edges is "
                         "square, and any other can be given as links")
    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    # These two formats store zeros to fill their blocks and diagonals.
    if attribute != "weight" or matrix.format in ("bsr", "dia"):
        entries.eliminate_zeros()
    if attribute != "weight":
        entries = entries.astype(bool)
    is_symmetric = not (as_links or directed) and (entries != entries.T).nnz == 0
    if directed is None and not (as_links or is_symmetric):
        warn(f"{name} is not symmetric, but was read as undirected; say directed=True or False")
    entries = entries.tocoo(copy=False)
    # One half of a symmetric matrix only repeats the other, and must not count twice. A stored zero
    # may have no mirror image, and adds nothing if it has one.
    kept = (entries.row <= entries.col) | (entries.data == 0) if is_symmetric else slice(None)
    weights = entries.data[kept].astype(float) if attribute == "weight" else None
    return EdgeList((numpy.arange(matrix.shape[0]), numpy.arange(matrix.shape[1])),
                    numpy.stack([entries.row[kept], entries.col[kept]], axis=1), weights)


def _of_network(graph: Any, name: str, attribute: str | None) -> EdgeList:
    ids, weights = _ids(graph, name), None
    if is_a(graph, "networkx", "Graph"):
        position = {node: index for index, node in enumerate(graph)}
        ends = numpy.fromiter((position[end] for edge in graph.edges() for end in edge), int)
        if attribute is not None:
            weights = objects(value for _, _, value in graph.edges(data=attribute))
    else:
        ends = numpy.array(graph.get_edgelist(), int)
        if attribute in graph.es.attributes():
            weights = objects(graph.es[attribute])
    if weights is not None and len(weights) and all(weight is None for weight in weights):
        weights = None
    return EdgeList((ids, ids), ends.reshape(-1, 2), weights)


def _by_side(graph: Any, edges: EdgeList, name: str) -> EdgeList:
    """Parts a bipartite graph's nodes as its library marks them: 0 is the target."""
    if is_a(graph, "networkx", "Graph"):
        sides = [side for _, side in graph.nodes(data="bipartite")]
    else:
        sides = graph.vs["type"] if "type" in graph.vs.attributes() else [None]
    is_aux = numpy.array([side == 1 for side in sides], bool)
    if not set(sides) <= {0, 1} or (is_aux[edges.ends].sum(axis=1) != 1).any():
        raise UsageError(f"{name} must be bipartite, with the attribute 'bipartite' (NetworkX) or "
                         "'type' (igraph) at 0 for a target node and 1 for an auxiliary one")
    ends = numpy.where(is_aux[edges.ends[:, :1]], edges.ends[:, ::-1], edges.ends)
    positions = numpy.where(is_aux, is_aux.cumsum(), (~is_aux).cumsum()) - 1
    return EdgeList((edges.ids[0][~is_aux], edges.ids[0][is_aux]), positions[ends], edges.weights)


def has_parallel_edges(graph: Any) -> bool:
    if is_a(graph, "networkx", "MultiGraph"):
        return any(len(keys) > 1 for row in graph.adj.values() for keys in row.values())
    return is_a(graph, "igraph", "Graph") and bool(graph.has_multiple())


def edges_of(graph: Any, name: str, as_links: bool, directed: bool | None,
             edge_weights: str | None) -> EdgeList:
    """The edges, with weights if they have the attribute that `edge_weights` names.

    If `directed`, an undirected graph gives two arcs for each edge. None means that the user did
    not say.
    """
    if _is_matrix(graph):
        edges = _of_matrix(graph, name, as_links, directed, edge_weights)
    else:
        edges = _of_network(graph, name, edge_weights)
        if as_links:
            edges = _by_side(graph, edges, name)
        elif directed and not graph.is_directed():
            edges.ends = numpy.concatenate([edges.ends, edges.ends[:, ::-1]])
            edges.weights = None if edges.weights is None else numpy.tile(edges.weights, 2)
    if edge_weights not in (None, "count") and edges.weights is None and len(edges.ends):
        raise UsageError(f"{name}: no edge has the attribute {edge_weights!r}; edge_weights names "
                         "one, or is 'weight' for the values of a matrix")
    return edges
