"""The trials of hopwalk-bench's group "python": array, batches MEMORY, igraph or idle.

Each takes its work from the benchmark's environment variables, and prints its steps and seconds.
"""

import json
import os
import sys
import time
from typing import Callable

UNAVAILABLE = 69  # the exit status of a trial that cannot run on this machine
IGRAPH_SECONDS = 20  # after which igraph starts no more walks, and its rate so far counts

try:
    import hopwalk
    if sys.argv[1] == "igraph":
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


def main(trial: str, *arguments: str) -> None:
    trials: dict[str, Callable[..., tuple[int, float]]] = {
        "array": time_array, "batches": time_batches, "igraph": time_igraph, "idle": lambda: (0, 0)}
    steps, seconds = trials[trial](*arguments)
    print(json.dumps({"steps": steps, "seconds": seconds}))


if __name__ == "__main__":
    main(*sys.argv[1:])
