"""An open graph keeps what it has loaded; start_numbers; and attributes as arrays."""

import multiprocessing
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy
import pytest

import hopwalk

# The ids are 1 to 50, so every number but 0 is also another node's id.
RING = numpy.array([(1 + node, 1 + (node + 1) % 50) for node in range(50)])


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    output = tmp_path_factory.mktemp("datasets") / "random.hw"
    ends = numpy.random.default_rng(1).integers(1, 60_000, size=480_000)
    nodes = numpy.arange(len(ends)) % 60_000
    hopwalk.convert(numpy.column_stack([nodes, (nodes + ends) % 60_000]), output)
    return output


def small_call(graph, seed=1, walks=4, **common):
    """The digest of some walks, and the bytes that they read."""
    facts = graph.save_walks(os.devnull, 10, walks=walks, seed=seed, force=True, **common).facts
    return facts["digest"], facts["bytes_read"]


def small_calls(graph):
    return list(zip(*[small_call(graph, seed) for seed in range(12)]))


def true_digests(graph):
    return tuple(small_call(graph, seed, strategy="points")[0] for seed in range(12))


def test_small_calls_come_to_read_nothing(path):
    graph = hopwalk.open(path)
    digests, read = small_calls(graph)
    assert digests == true_digests(graph)
    assert 0 < read[0] < max(read) / 4 and read[-1] == 0
    assert small_call(graph, 11, threads=1, memory="32M") == (digests[-1], 0)


@pytest.mark.parametrize("keywords", [
    {"walks": 7}, {"start_numbers": range(300)}, {"walks": 7, "part": "2/3"},
    {"walks": 1, "part": "1/3"}, {"walks": 600, "method": "node2vec", "q": 2}], ids=str)
def test_each_call_has_its_own_array_of_the_same_walks(path, keywords):
    graph = hopwalk.open(path)
    graph.walks(1, walks=1, strategy="resident")
    arrays = [graph.walks(40, seed=seed, **keywords) for seed in range(4)]
    for seed, array in enumerate(arrays):
        graph.save_walks("walks.npy", 40, seed=seed, strategy="points", force=True, **keywords)
        assert numpy.array_equal(array, numpy.load("walks.npy"))
    with pytest.raises(hopwalk.UsageError):
        graph.walks(40, walks=7, method="none")


def test_threads_share_one_load(path):
    whole = small_call(hopwalk.open(path), walks=2000)[1]
    graph = hopwalk.open(path)
    with ThreadPoolExecutor(4) as pool:
        calls = list(pool.map(lambda seed: small_call(graph, seed, 2000), range(8)))
    assert sum(read for _, read in calls) == whole
    assert calls[7][0] == small_call(graph, 7, 2000, strategy="points")[0]


def test_closing_lets_go_of_the_mapping(path):
    def is_mapped():
        return str(path) in Path("/proc/self/maps").read_text()
    with hopwalk.open(path) as graph:
        graph.walks(10, walks=2000)
        assert is_mapped()
    assert not is_mapped()


def report_small_calls(graph, pipe):
    pipe.send(small_calls(graph))


@pytest.mark.parametrize("method, is_warm", [("fork", False), ("fork", True), ("spawn", True)])
def test_a_worker_process(path, method, is_warm, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent)
    graph = hopwalk.open(path)
    small_call(graph, walks=2000 if is_warm else 4)
    context = multiprocessing.get_context(method)
    ours, theirs = context.Pipe()
    worker = context.Process(target=report_small_calls, args=(graph, theirs), daemon=True)
    worker.start()
    theirs.close()
    assert ours.poll(120)
    digests, read = ours.recv()
    worker.join()
    assert digests == true_digests(graph)
    assert read[-1] == 0 and (max(read) == 0) == (method == "fork" and is_warm)


def test_start_numbers_are_numbers_and_starts_are_ids():
    graph = hopwalk.convert(RING)
    numbers = numpy.array([7, 0, 49, 7], numpy.int32)
    walks = graph.walks(5, start_numbers=numbers)
    assert walks[:, 0].tolist() == [7, 0, 49, 7]
    assert numpy.array_equal(walks, graph.walks(5, starts=numbers + 1))
    Path("numbers.txt").write_text("7\n0\n49\n7\n")
    for given in (iter(numbers), numbers.tolist(), numpy.repeat(numbers, 2)[::2], "numbers.txt"):
        assert numpy.array_equal(next(graph.batches(5, start_numbers=given)), walks)
    corpus = graph.corpus(5, start_numbers=iter(numbers))
    assert list(corpus) == list(corpus) == graph.ids(walks).tolist()
    graph.save_walks("walks.npy", 5, start_numbers=numbers)
    assert numpy.array_equal(numpy.load("walks.npy"), walks)


@pytest.mark.filterwarnings("ignore::hopwalk.HopwalkWarning")
def test_the_samplers_take_start_numbers(barbell):
    by_id, by_number = {"start": barbell.ids([9, 4])}, {"start_numbers": [9, 4]}
    for call in (lambda **start: barbell.estimate("mean-degree", method="frame", queries=60,
                                                  **start).rows,
                 lambda **start: barbell.evaluate("mean-degree", method="frame", queries=60, runs=2,
                                                  **start).rows,
                 lambda **start: barbell.sample(method="snowball", nodes=9, **start).fingerprint):
        assert repr(call(**by_number)) == repr(call(**by_id)) != repr(call())
        with pytest.raises(hopwalk.UsageError, match="either start or start_numbers"):
            call(**by_id, **by_number)


@pytest.mark.parametrize("given, words", [
    ([], "is empty"), ([3, -1], "holds -1.*dead end"), ([50], "holds 50.*0 to 49"),
    ([2**70], "0 to 49"), (numpy.array([2**63], numpy.uint64), "0 to 49"),
    ([1.0], "integers, not 1.0"), (["3"], "starts takes ids"), ([1, None], "not None"),
    ([True, False], "no mask"), ([[1, 2]], "flat list")], ids=str)
def test_wrong_start_numbers(given, words):
    with pytest.raises(hopwalk.UsageError, match=words):
        hopwalk.convert(RING).walks(5, start_numbers=given)


@pytest.mark.parametrize("text, more, words", [
    ("3\n50\n", [], 'numbers.txt: row 2: "50" is no node number'), ("-1\n3\n", [], "row 1"),
    ("1.5\n3\n", [], "row 1"), ("", [], "is empty"),
    ("3\n", ["--starts", "numbers.txt"], "not both")])
def test_the_command_takes_a_file_of_numbers(text, more, words):
    graph = hopwalk.convert(RING)

    def walk(content, *flags):
        Path("numbers.txt").write_text(content)
        return subprocess.run([os.environ["HOPWALK"], "walk", graph.path, "--length", "1",
                               "--start-numbers", "numbers.txt", *flags], capture_output=True,
                              text=True, env={**os.environ, "LD_PRELOAD": ""})
    assert walk("3\n0\n").stdout.split()[::2] == ["4", "1"]
    refused = walk(text, *more)
    assert refused.returncode != 0 and words in refused.stderr


def test_attributes():
    Path("attrs.csv").write_text("id,age,kind,grade\n1,1.5,élan,10\n2,,b,2\n4,-3,,10\n")
    graph = hopwalk.convert([(1, 2), (3, 4)], attrs="attrs.csv")
    assert numpy.array_equal(graph.attribute("age"), [1.5, numpy.nan, numpy.nan, -3], True)
    assert graph.attribute("kind").tolist() == ["élan", "b", None, None]
    labels, values = graph.classes("grade")
    assert (labels.dtype, labels.tolist(), values) == (numpy.int64, [1, 0, -1, 1], ["2", "10"])
    with pytest.raises(hopwalk.UnsupportedError, match="it has 'age', 'grade', 'kind'"):
        graph.attribute("label")
    with pytest.raises(hopwalk.UsageError, match="is text"):
        graph.attribute(None)
