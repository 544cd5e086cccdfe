"""The trials of hopwalk-bench that run in Python.

Those of the group "python" are array, batches MEMORY, igraph and idle. Each takes its work from the
benchmark's environment variables, and prints its work and seconds. The group "profile" has
igraph-statistics DATASET SEARCHES.

The group "small-calls" has calls and torch-cluster, which take P Q MILLISECONDS; and neighbourhoods
[MEMORY] and pyg-lib, for which WALKS counts batches. The group "pagerank" has pagerank [MEMORY] and
igraph-pagerank, for which it counts starts.
"""

import importlib
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from typing import Any, Callable

UNAVAILABLE = 69  # the exit status of a trial that cannot run on this machine
IGRAPH_SECONDS = 20  # after which igraph starts no more work, and its rate so far counts
PEER_PACKAGES = {"torch-cluster": "torch_cluster", "pyg-lib": "pyg_lib"}  # by trial

try:
    if sys.argv[1] in PEER_PACKAGES and not os.environ["PEER_MODULE"]:
        importlib.import_module(PEER_PACKAGES[sys.argv[1]])  # first, since it is seldom there
    import hopwalk
    import numpy
    if sys.argv[1].startswith("igraph"):
        import igraph
except ImportError:
    sys.exit(UNAVAILABLE)

DATASET = os.path.join(os.environ["WORK"], "graph.hw")
WALKS, LENGTH, THREADS = (int(os.environ[name]) for name in ("WALKS", "LENGTH", "THREADS"))
BATCH_SIZE, FANOUTS, TOP = 1024, [15, 10, 5], 100


def time_array() -> tuple[int, float]:
    """Opening and loading the dataset count, as they do for the command."""
    start = time.perf_counter()
    walks = hopwalk.open(DATASET, threads=THREADS).walks(LENGTH, walks=WALKS)
    seconds = time.perf_counter() - start
    return int((walks[:, 1:] >= 0).sum()), seconds


def time_batches(memory: str) -> tuple[int, float]:
    start = time.perf_counter()
    graph = hopwalk.open(DATASET, threads=THREADS, memory=memory, temp_dir=os.environ["WORK"])
    steps = sum(int((batch[:, 1:] >= 0).sum()) for batch in graph.batches(LENGTH, walks=WALKS))
    return steps, time.perf_counter() - start


def time_igraph() -> tuple[int, float]:
    """Loading the graph does not count, and neither does gathering the walks into an array."""
    with open(os.environ["GRAPH"], "rb", buffering=0) as edges:
        position = 0
        while edges.readline().startswith(b"#"):
            position = edges.tell()
        edges.seek(position)
        graph = igraph.Graph.Read_Edgelist(edges, directed=False)
    nodes, steps, start = graph.vcount(), 0, time.perf_counter()
    for walk in range(WALKS):
        steps += len(graph.random_walk(walk % nodes, LENGTH)) - 1
        if time.perf_counter() - start > IGRAPH_SECONDS:
            break
    return steps, time.perf_counter() - start


def load_igraph(dataset: str) -> "igraph.Graph":
    """The target without direction. Matrix Market counts from 1, so node 0 is an isolated extra."""
    with tempfile.TemporaryFile(dir=os.environ["WORK"], buffering=0) as edges:
        subprocess.run([os.environ["HOPWALK"], "export", dataset, "--undirected", "--format", "mtx",
                        "--quiet"], stdout=edges, check=True)
        edges.seek(0)
        if b"pattern" not in edges.readline():
            sys.exit("igraph is compared only on a graph without weights")
        while edges.readline().startswith(b"%"):
            continue
        return igraph.Graph.Read_Edgelist(edges, directed=False)


def time_igraph_statistics(dataset: str, searches: int) -> dict[str, float]:
    """Loading does not count. The searches that do not fit in IGRAPH_SECONDS are scaled for."""
    graph = load_igraph(dataset)
    starts = random.Random(1).choices(range(1, graph.vcount()), k=searches)

    def time_searches(count: int) -> float:
        """A node's closeness is the inverse of its mean distance, from one whole search."""
        start = time.perf_counter()
        graph.closeness(starts[:count])
        return time.perf_counter() - start

    start = time.perf_counter()
    transitivity = graph.transitivity_undirected(mode="zero")
    seconds = time.perf_counter() - start
    # Each call first builds lists of neighbours. The difference of two calls leaves that out.
    one = time_searches(1)
    timed = min(searches, max(10, int(IGRAPH_SECONDS / one)))
    some = time_searches(timed)
    return {"transitivity": transitivity, "transitivity_seconds": seconds, "timed_searches": timed,
            "search_seconds": some + (searches - timed) * (some - one) / (timed - 1)}


def draw_starts(nodes: int, count: int) -> Any:
    """Node numbers, which are the same for hopwalk and for a peer."""
    return numpy.random.default_rng(1).integers(nodes, size=count)


def open_graph(memory: str = "") -> hopwalk.Graph:
    """Loaded already; or, given a budget, read from the disk in each call."""
    if memory:
        return hopwalk.open(DATASET, threads=THREADS, memory=memory, io="direct")
    graph = hopwalk.open(DATASET, threads=THREADS)
    graph.walks(1, walks=1, strategy="resident")
    return graph


def load_peer() -> tuple[Any, Any, Any]:
    """torch, with the peer's operators; and the graph's row offsets and neighbours."""
    if os.environ["PEER_MODULE"]:
        importlib.import_module(os.environ["PEER_MODULE"])
    torch = importlib.import_module("torch")
    torch.set_num_threads(THREADS)
    offsets, neighbours = (
        torch.from_numpy(numpy.load(f"{os.environ['WORK']}/arrays/{name}.npy")
                         .astype(numpy.int64, copy=False)) for name in ("indptr", "indices"))
    return torch, offsets, neighbours


def repeat(walk: Callable[[Any, int], object], nodes: int, milliseconds: str) -> tuple[int, float]:
    """Calls walk(starts, seed) with new starts for that long twice over, and times the second."""
    generator = numpy.random.default_rng(1)
    for _ in range(2):
        calls, seconds = 0, 0.0
        while seconds < int(milliseconds) / 1000:
            starts = generator.integers(nodes, size=WALKS)
            start = time.perf_counter()
            walk(starts, calls)
            calls, seconds = calls + 1, seconds + time.perf_counter() - start
    return calls * WALKS * LENGTH, seconds


def time_calls(p: str, q: str, milliseconds: str) -> tuple[int, float]:
    graph = open_graph()
    method: Any = {} if p == q == "1" else {"method": "node2vec", "p": float(p), "q": float(q)}
    return repeat(lambda starts, seed: graph.walks(
        LENGTH, start_numbers=starts, seed=seed, **method), graph.nodes, milliseconds)


def time_torch_cluster(p: str, q: str, milliseconds: str) -> tuple[int, float]:
    """The faster of one thread and all of them, since more can make its node2vec slower."""
    torch, offsets, neighbours = load_peer()

    def time_on(threads: int) -> tuple[int, float]:
        torch.set_num_threads(threads)
        return repeat(lambda starts, seed: torch.ops.torch_cluster.random_walk(
            offsets, neighbours, torch.from_numpy(starts), LENGTH, float(p), float(q)),
            len(offsets) - 1, milliseconds)
    return max(map(time_on, {1, THREADS}), key=lambda timed: timed[0] / timed[1])


def time_neighbourhoods(memory: str = "") -> tuple[int, float]:
    graph = open_graph(memory)
    starts = draw_starts(graph.nodes, WALKS * BATCH_SIZE)
    start = time.perf_counter()
    batches = graph.neighbourhoods(FANOUTS, start_numbers=starts, batch_size=BATCH_SIZE)
    return sum(batch.edge_index.shape[1] for batch in batches), time.perf_counter() - start


def time_pyg_lib() -> tuple[int, float]:
    """With NeighborLoader's arguments, but no positions of edges, which hopwalk does not give."""
    torch, offsets, neighbours = load_peer()

    def count_edges(starts: Any) -> int:
        return len(torch.ops.pyg.neighbor_sample(offsets, neighbours, starts, FANOUTS, csc=True,
                                                 return_edge_id=False)[0])
    starts = torch.from_numpy(draw_starts(len(offsets) - 1, (WALKS + 1) * BATCH_SIZE))
    *timed, first = starts.split(BATCH_SIZE)
    count_edges(first)
    start = time.perf_counter()
    return sum(map(count_edges, timed)), time.perf_counter() - start


def rank(graph: hopwalk.Graph) -> tuple[list[Any], float]:
    """The numbers of the top nodes for each start, and the seconds that the calls took."""
    start = time.perf_counter()
    results = [graph.pagerank(start_numbers=[node], top=TOP)
               for node in draw_starts(graph.nodes, WALKS)]
    seconds = time.perf_counter() - start
    return [graph.numbers(row["node"] for row in result.rows) for result in results], seconds


def compare_pagerank() -> dict[str, float]:
    """igraph's scores are taken as the true ones. Its node numbers are one higher."""
    tops, seconds = rank(open_graph())
    graph = load_igraph(DATASET)
    found, igraph_seconds = 0, 0.0
    for node, top in zip(draw_starts(graph.vcount() - 1, WALKS).tolist(), tops):
        start = time.perf_counter()
        scores = graph.personalized_pagerank(damping=0.85, reset_vertices=node + 1)
        igraph_seconds += time.perf_counter() - start
        found += len(numpy.intersect1d(top + 1, numpy.argsort(scores)[-TOP:]))
    return {"seconds": seconds, "igraph_seconds": igraph_seconds, "found": found / (WALKS * TOP)}


def main(trial: str, *arguments: str) -> None:
    if trial == "igraph-statistics":
        print(json.dumps(time_igraph_statistics(arguments[0], int(arguments[1]))))
        return
    if trial == "igraph-pagerank":
        print(json.dumps(compare_pagerank()))
        return
    trials: dict[str, Callable[..., tuple[int, float]]] = {
        "array": time_array, "batches": time_batches, "igraph": time_igraph, "idle": lambda: (0, 0),
        "calls": time_calls, "torch-cluster": time_torch_cluster,
        "neighbourhoods": time_neighbourhoods, "pyg-lib": time_pyg_lib,
        "pagerank": lambda memory="": (WALKS, rank(open_graph(memory))[1])}
    work, seconds = trials[trial](*arguments)
    print(json.dumps({"work": work, "seconds": seconds}))


if __name__ == "__main__":
    main(*sys.argv[1:])
