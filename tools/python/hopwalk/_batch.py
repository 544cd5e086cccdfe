"""A batch of neighbourhoods."""

from __future__ import annotations

from dataclasses import dataclass

import numpy
from numpy.typing import NDArray


@dataclass(eq=False)
class Batch:
    """What Graph.neighbourhoods yields, in the convention of PyTorch Geometric.

    nodes          node numbers: the starts in order, then the others in the order found
    edge_index     2 x edges, of positions in nodes: the neighbours, and the nodes that drew them
    batch_size     how many of the nodes are starts
    nodes_per_hop  that count, and then how many nodes each hop added
    edges_per_hop  how many edges each hop added

    The arrays are yours to keep and to change. They are views of one piece of memory, so copy a
    small part that you keep for long.
    """

    nodes: NDArray[numpy.int64]
    edge_index: NDArray[numpy.int64]
    batch_size: int
    nodes_per_hop: list[int]
    edges_per_hop: list[int]
