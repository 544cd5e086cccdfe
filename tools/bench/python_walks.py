"""The trials of hopwalk-bench that run in Python.

Those of the group "python" are array, batches MEMORY, igraph and idle. Each takes its work from the
benchmark's environment variables, and prints its steps and seconds. The group "profile" has
igraph-statistics DATASET SEARCHES.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from typing import Callable

UNAVAILABLE = 69  # the exit status of a trial that cannot run on this machine
IGRAPH_SECONDS = 20  # after which igraph starts no more work, and its rate so far counts

try:
    import hopwalk
    if sys.argv[1].startswith("igraph"):
        import igraph
except ImportError:
    sys.exit(UNAVAILABLE)

DATASET = os.path.join(os.environ["WORK"], "graph.hw")
WALKS, LENGTH, THREADS = (int(os.environ[name]) for name in ("WALKS", "LENGTH", "THREADS"))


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


def main(trial: str, *arguments: str) -> None:
    if trial == "igraph-statistics":
        print(json.dumps(time_igraph_statistics(arguments[0], int(arguments[1]))))
        return
    trials: dict[str, Callable[..., tuple[int, float]]] = {
        "array": time_array, "batches": time_batches, "igraph": time_igraph, "idle": lambda: (0, 0)}
    steps, seconds = trials[trial](*arguments)
    print(json.dumps({"steps": steps, "seconds": seconds}))


if __name__ == "__main__":
    main(*sys.argv[1:])
