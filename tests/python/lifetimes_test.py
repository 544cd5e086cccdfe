"""No order of closing, collecting, forking or interrupting crashes, hangs or leaks.

These need only NumPy, and also run under ASan.
"""

import copy
import gc
import itertools
import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy
import pytest

import hopwalk

RING = numpy.array([(node, (node + 1) % 50) for node in range(50)])
ENDLESS = "length=50, walks=10**12, memory='32M'"


def resources():
    gc.collect()
    return len(os.listdir("/proc/self/fd")), list(Path().iterdir())


def test_every_order_of_letting_go():
    expected = hopwalk.convert(RING).walks(5, walks=40)
    before = resources()
    for order in itertools.permutations(["close", "graph", "batches", "next"]):
        graph = hopwalk.convert(RING)
        held = {"graph": graph, "batches": graph.batches(5, walks=40, batch_size=10),
                "result": graph.exact("degree"), "corpus": iter(graph.corpus(5, batch_size=1))}
        held["cycle"] = held
        first, _ = next(held["batches"]), next(held["corpus"])
        del graph
        for step in order:
            if step == "close" and "graph" in held:
                held["graph"].close()
            elif step == "next" and "batches" in held:
                assert numpy.array_equal(next(held["batches"]), expected[10:20])
            held.pop(step, None)
        assert held["result"].rows == [{"key": 2, "value": 1}]
        del held
        assert numpy.array_equal(first, expected[:10])
    assert resources() == before


def test_a_closed_graph_refuses_new_calls():
    with hopwalk.convert(RING) as graph:
        corpus, other = graph.corpus(5), copy.deepcopy(graph)
    graph.close()
    for call in (lambda: graph.walks(5), graph.ids, graph.degrees, lambda: graph.corpus(5),
                 lambda: graph.exact("degree"), lambda: pickle.dumps(graph)):
        with pytest.raises(ValueError, match="is closed"):
            call()
    assert "50 nodes" in repr(graph) and len(other.walks(5)) == len(list(corpus)) == 50
    other.close()
    del corpus
    assert not os.path.exists(graph.path)


def test_closing_from_a_callback_or_another_thread():
    graph = hopwalk.convert(RING)
    assert graph.exact(function=lambda id: graph.close() or int(id)).rows[0]["value"] == 24.5

    graph = hopwalk.convert(RING)

    def close_elsewhere(*report):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(graph.close).result()
    assert graph.walks(100, walks=10**4, progress=close_elsewhere).min() == 0


def test_threads_share_a_graph(barbell):
    def work(seed):
        walks = barbell.walks(20, seed=seed)
        return barbell.ids(walks[:, -1]).tolist(), barbell.exact("mean-degree").rows
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(12))) == list(map(work, range(12)))


def test_other_threads_run_while_a_call_waits():
    """The conversion can only end once Python code on this thread has fed it."""
    os.mkfifo("pipe")
    with ThreadPoolExecutor(1) as pool:
        converted = pool.submit(hopwalk.convert, "pipe")
        with open("pipe", "w") as pipe:
            pipe.writelines(f"{node} {node + 1}\n" for node in range(30_000))
        assert converted.result().edges == 30_000


def test_a_graph_keeps_to_its_own_files():
    os.mkdir("elsewhere")
    graph = hopwalk.convert(RING, "graph.hw", temp_dir="elsewhere")
    pickled, expected = pickle.dumps(graph), graph.walks(5)
    os.chdir("elsewhere")
    assert numpy.array_equal(pickle.loads(pickled).walks(5), expected)
    os.rename("../graph.hw", "../moved.hw")
    hopwalk.convert(RING[:10], "../graph.hw")
    assert numpy.array_equal(graph.walks(5, memory="32M"), expected)
    unpickled = pickle.loads(pickled)
    with pytest.raises(hopwalk.NotDatasetError, match="another graph"):
        unpickled.walks(5)
    hopwalk.convert(RING[:10], "../moved.hw", force=True)
    for keywords in ({}, {"memory": "32M"}):
        with pytest.raises(hopwalk.CorruptError, match="replaced while in use"):
            graph.walks(5, **keywords)


@pytest.mark.parametrize("lines", [
    f"batches = graph.batches({ENDLESS}); next(batches)",
    "batches = graph.neighbourhoods([5, 5], batch_size=1); next(batches)",
    f"sys.kept = [graph.batches({ENDLESS})]; sys.kept.append(sys.kept); next(sys.kept[0])",
    "batches = hopwalk.convert([(1, 2)]).batches(5, walks=9, batch_size=1); next(batches)",
    f"""
    import threading
    started = threading.Event()
    def work():
        for batch in graph.batches({ENDLESS}):
            started.set()
    threading.Thread(target=work, daemon=True).start()
    started.wait()"""], ids=["suspended", "neighbourhoods", "in a cycle", "temporary", "daemon"])
def test_python_may_exit_in_the_middle_of_a_call(start_script, lines):
    process = start_script(lines)
    assert process.communicate(timeout=120) == ("", "") and process.returncode == 0
    assert not list(Path().iterdir())


def test_a_forked_child_has_the_graph_but_not_the_call(start_script):
    process = start_script("""
        graph = hopwalk.convert([(1, 2), (2, 3)])
        batches, unused = (graph.batches(2, walks=9, batch_size=3) for _ in range(2))
        next(batches), next(unused)
        if os.fork() == 0:
            try:
                next(batches)
            except RuntimeError as error:
                print(error, graph.walks(2).shape)
            sys.exit()
        print(os.wait()[1], len(list(batches)), graph.walks(2).shape)""")
    assert process.communicate(timeout=120) == (
        "a call cannot go on in a forked process; make it again there (3, 3)\n0 2 (3, 3)\n", "")


def ring_site(question):
    return {"neighbours": [int(question["id"]) - 1, int(question["id"]) + 1]}


def on_pipe(call, is_open=False):
    """Makes the call while "pipe" is a named pipe that nobody serves, though it may be open."""
    def with_pipe(graph):
        os.mkfifo("pipe")
        reader = os.open("pipe" if is_open else os.devnull, os.O_RDONLY | os.O_NONBLOCK)
        try:
            call(graph)
        finally:
            os.close(reader)
            os.remove("pipe")
    return with_pipe


@pytest.mark.parametrize("call", [
    on_pipe(lambda graph: hopwalk.convert("pipe", "graph.hw")),
    on_pipe(lambda graph: graph.save_walks("pipe", 1000)),
    on_pipe(lambda graph: graph.save_walks("pipe", 1000), is_open=True),
    lambda graph: graph.save_walks("/dev/null", 10**9, walks=10**6, force=True, memory="32M"),
    lambda graph: sum(len(batch) for batch in graph.batches(50, walks=10**12, memory="32M")),
    lambda graph: sum(batch.batch_size for batch in graph.neighbourhoods(
        [50] * 3, start_numbers=numpy.zeros(10**6, int), batch_size=1, replace=True)),
    lambda graph: graph.pagerank(start_numbers=[0] * 10**4, within=1e-6, top=1000),
    lambda graph: graph.estimate("mean-degree", budget=10**12, samples="samples.gz"),
    lambda graph: graph.evaluate("mean-degree", method="rw", runs=10**6, budget=10**6),
    lambda graph: hopwalk.generate("rmat", "edges.zst", nodes=2**30, edges_per_node=100),
    lambda graph: hopwalk.crawl(ring_site, "mean-degree", start=0, queries=100, rate="1/day"),
    lambda graph: hopwalk.crawl(lambda question: threading.Event().wait(), "mean-degree", start=0,
                                queries=100)],
    ids=["no writer", "no reader", "full pipe", "walks", "batches", "neighbourhoods", "pagerank",
         "estimate", "evaluate", "generate", "rate", "source"])
def test_ctrl_c_ends_work_that_would_take_days(barbell, call):
    expected, before = barbell.walks(5), resources()
    timer = threading.Timer(0.2, signal.pthread_kill, [threading.get_ident(), signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        call(barbell)
    signal.signal(signal.SIGINT, previous)
    assert numpy.array_equal(barbell.walks(5), expected) and resources() == before


def test_ctrl_c_ends_a_write_to_a_full_standard_output(start_script):
    process = start_script("""
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        graph.save_walks("-", 1000)""")
    process.stdout.read(1)
    process.send_signal(signal.SIGINT)
    assert process.wait(timeout=120) == -signal.SIGINT
