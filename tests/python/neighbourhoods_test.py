"""Batches of neighbourhoods: their arrays, their lifetimes, and wrong arguments."""

import multiprocessing
import os
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy
import pytest

import hopwalk

# The ids are 1 to 6, so a node's number is one less than its id.
ARCS = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 1), (4, 5), (6, 1)]


def as_lists(batches):
    return [(batch.nodes.tolist(), batch.edge_index.tolist()) for batch in batches]


def epoch(graph, seed=1, **keywords):
    return as_lists(graph.neighbourhoods([3, 2], start_numbers=range(200), batch_size=32,
                                         shuffle=True, seed=seed, **keywords))


def test_a_batch_worked_by_hand():
    graph = hopwalk.convert(ARCS, directed=True)
    first, last = graph.neighbourhoods(["all", "all"], starts=[1, 4, 5], batch_size=2)
    assert first.nodes.tolist() == [0, 3, 1, 2, 4]
    assert first.edge_index.tolist() == [[2, 3, 4, 3, 1, 0], [0, 0, 1, 2, 2, 3]]
    assert (first.batch_size, first.nodes_per_hop, first.edges_per_hop) == (2, [2, 3, 0], [3, 3])
    assert (last.nodes.tolist(), last.edge_index.shape, last.batch_size) == ([4], (2, 0), 1)
    for array in (first.nodes, first.edge_index):
        assert array.dtype == numpy.int64 and array.flags.c_contiguous and array.flags.writeable
    assert as_lists(graph.neighbourhoods("all,all", start_numbers=[0, 3, 4],
                                         batch_size=2)) == as_lists([first, last])


def test_batches_are_kept_and_depend_only_on_the_seed(barbell):
    kept = list(barbell.neighbourhoods([3, 2], start_numbers=range(200), batch_size=32,
                                       shuffle=True))
    assert as_lists(kept) == epoch(barbell, threads=1, memory="32M", strategy="sweeps")
    assert as_lists(kept)[1::3] == epoch(barbell, part=(2, 3))
    orders = [[node for (nodes, _), batch in zip(epoch(barbell, seed), kept)
               for node in nodes[:batch.batch_size]] for seed in (1, 2)]
    assert orders[0] != orders[1] and sorted(orders[0]) == sorted(orders[1]) == list(range(200))


def test_leaving_the_loop_cancels_the_rest(barbell):
    expected, threads = epoch(barbell), len(os.listdir("/proc/self/task"))
    for batch in barbell.neighbourhoods([3, 2], batch_size=1, output="edges.tsv"):
        assert epoch(barbell) == expected and barbell.ids(batch.nodes[0]) == barbell.ids(0)
        break
    assert not os.listdir() and epoch(barbell) == expected
    for _ in range(1000):  # a thread that was joined may still be listed for a moment
        if len(os.listdir("/proc/self/task")) <= threads:
            return
        time.sleep(0.01)
    pytest.fail("the job's threads go on")


def test_threads_share_a_graph(barbell):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda seed: epoch(barbell, seed), range(8))) == [
            epoch(barbell, seed) for seed in range(8)]


def in_worker(graph, part):
    batches = list(graph.neighbourhoods([3, 2], start_numbers=range(200), batch_size=32,
                                        shuffle=True, part=(part, 2)))
    return batches, graph.pagerank(start_numbers=[part], top=3).rows


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_share_an_epoch(barbell, method, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent)
    whole = epoch(barbell)
    with multiprocessing.get_context(method).Pool(1) as pool:
        parts = pool.starmap_async(in_worker, [(barbell, 1), (barbell, 2)]).get(120)
    for part, (batches, rows) in enumerate(parts, 1):
        assert as_lists(batches) == whole[part - 1::2]
        assert rows == barbell.pagerank(start_numbers=[part], top=3).rows


@pytest.mark.parametrize("keywords, error, words", [
    ({"fanout": [2, 0]}, hopwalk.UsageError, "from 1 up, or 'all', not 0"),
    ({"fanout": [-1]}, hopwalk.UsageError, "or 'all', not -1"),
    ({"fanout": []}, hopwalk.UsageError, "fanout is empty"),
    ({"fanout": None}, hopwalk.UsageError, "a fan-out for each hop"),
    ({"batch_size": 0}, hopwalk.UsageError, "batch_size needs"),
    ({"part": (0, 2)}, hopwalk.UsageError, "part needs"),
    ({"starts": []}, hopwalk.UsageError, "empty"),
    ({"start_numbers": []}, hopwalk.UsageError, "empty"),
    ({"starts": [7]}, hopwalk.NotFoundError, "7"),
    ({"start_numbers": [6]}, hopwalk.UsageError, "0 to 5"),
    ({"starts": [1], "start_numbers": [1]}, hopwalk.UsageError, "not both"),
    ({"fanout": [10**7], "replace": True, "memory": "32M"}, hopwalk.BudgetError, "memory"),
    ({"fan_out": 1}, TypeError, "fan_out")], ids=str)
def test_wrong_arguments(keywords, error, words):
    with pytest.raises(error, match=words):
        next(hopwalk.convert(ARCS).neighbourhoods(**{"fanout": 2, **keywords}))
