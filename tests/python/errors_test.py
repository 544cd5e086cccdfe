"""Exceptions, warnings, progress, and what happens to an exception in a callback."""

import datetime
import errno
import inspect
import itertools
import pickle
import shutil
import threading
import time
from pathlib import Path

import networkx
import numpy
import pandas
import pytest

import hopwalk


def test_each_kind_of_failure_has_its_exception(barbell):
    Path("bad.txt").write_text("1 2\n3\n")
    shutil.copytree(barbell.path, "damaged")
    shard = next(Path("damaged").glob("target.*"))
    shard.write_bytes(b"x" + shard.read_bytes()[1:])
    for call, ours, builtin, words in [
            (lambda: barbell.walks(5, method="nope"), hopwalk.UsageError, ValueError, "nope"),
            (lambda: hopwalk.convert("bad.txt"), hopwalk.InputError, ValueError, "bad.txt:2"),
            (lambda: hopwalk.convert("no.txt"), hopwalk.FileError, FileNotFoundError, "no.txt"),
            (lambda: barbell.export("bad.txt"), hopwalk.ExistsError, FileExistsError, "--force"),
            (lambda: hopwalk.open("no.hw"), hopwalk.NotDatasetError, FileNotFoundError, "no.hw"),
            (lambda: barbell.neighbours("é"), hopwalk.NotFoundError, KeyError, '^/.*"é"$'),
            (lambda: barbell.walks(5, weighted=True),
             hopwalk.UnsupportedError, Exception, "weight"),
            (lambda: hopwalk.open("damaged").verify(), hopwalk.CorruptError, Exception, shard.name),
            (lambda: barbell.estimate("degree", budget="1G", chains="1M", memory="32M"),
             hopwalk.BudgetError, MemoryError, "--memory")]:
        with pytest.raises(ours, match=words) as caught:
            call()
        assert isinstance(caught.value, builtin) and isinstance(caught.value, hopwalk.Error)
        assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    assert barbell.walks(1, walks=1).shape == (1, 2)


def test_a_failed_write_has_its_errno(barbell):
    with pytest.raises(hopwalk.FileError, match="No space left") as caught:
        barbell.save_walks("/dev/full", 5, force=True)
    assert caught.value.errno == pickle.loads(pickle.dumps(caught.value)).errno == errno.ENOSPC


@pytest.mark.parametrize("keywords", [
    {"walks": 0}, {"walks": -1}, {"walks": 1.5}, {"walks": True}, {"walks": 2**64}, {"seed": -1},
    {"method": "node2vec", "q": 0}, {"method": "node2vec", "q": "x"}, {"method": 3}, {"q": 2},
    {"memory": "1M"}, {"memory": "much"}, {"memory": 0}, {"threads": 0}, {"threads": 2**32},
    {"io": "fast"}, {"part": (3, 2)}, {"part": 2}, {"starts": []}, {"starts": 5}, {"progress": 1}],
    ids=str)
def test_a_meaningless_value_is_never_taken_for_the_default(barbell, keywords):
    with pytest.raises(hopwalk.UsageError):
        barbell.walks(5, **keywords)


def test_an_unknown_keyword_is_refused(barbell):
    for call in (lambda: barbell.walks(5, lenght=5), lambda: barbell.corpus(5, lenght=5),
                 lambda: barbell.corpus(5, budget=5), lambda: barbell.batches(5, output="x"),
                 lambda: barbell.walks(5, batch_size=5), lambda: barbell.exact("degree", budget=5),
                 lambda: barbell.exact("degree", chains=2), lambda: barbell.estimate(chain=2),
                 lambda: barbell.sample(method="rw", nodes=5, burn_in=1),
                 lambda: hopwalk.crawl(print, "degree", queries=9, presample=True),
                 lambda: hopwalk.open(barbell.path, sed=1)):
        with pytest.raises(TypeError, match="unexpected keyword"):
            call()


def test_defaults_of_a_graph_yield_to_a_call(barbell):
    seeded = hopwalk.open(barbell.path, seed=2, force=True)
    assert numpy.array_equal(seeded.walks(5), barbell.walks(5, seed=2))
    assert numpy.array_equal(seeded.walks(5, seed=1), barbell.walks(5))
    assert not numpy.array_equal(seeded.walks(5), barbell.walks(5))
    Path("taken").touch()
    seeded.export("taken", force=True)
    with pytest.raises(FileExistsError):
        seeded.export("taken")


def test_a_warning_names_the_callers_line():
    graph = hopwalk.convert([(1, 2)], nodes=[1, 2, 3])
    with pytest.warns(hopwalk.HopwalkWarning, match="cannot reach 1 of the 3") as caught:
        result, line = graph.estimate("degree", method="rw"), inspect.currentframe().f_lineno
    assert (caught[0].filename, caught[0].lineno) == (__file__, line)
    assert result.warnings == [str(warning.message) for warning in caught]
    with pytest.warns(hopwalk.HopwalkWarning, match="no walk took a step") as caught:
        list(graph.corpus(5, starts=[3]))
    assert caught[0].filename == __file__


class Mine(BaseException):
    pass


def test_callbacks_run_on_the_callers_thread_and_their_exceptions_come_back(barbell):
    mine, threads, before = Mine(), set(), barbell.walks(5)

    def fail(*arguments):
        threads.add(threading.current_thread())
        raise mine

    for call in (lambda: barbell.walks(100, walks=10**5, progress=fail),
                 lambda: list(barbell.batches(100, walks=10**5, progress=fail)),
                 lambda: barbell.exact(function=fail, threads=4),
                 lambda: barbell.evaluate(method="rw", function=fail, output="report"),
                 lambda: barbell.sample("sample", method="nodes", nodes=5, progress=fail),
                 lambda: hopwalk.convert([(1, 2)], "graph", progress=fail),
                 lambda: hopwalk.crawl(fail, "mean-degree", start=1, queries=100)):
        with pytest.raises(Mine) as caught:
            call()
        assert caught.value is mine and numpy.array_equal(barbell.walks(5), before)
    assert threads == {threading.current_thread()}
    assert not [path for path in Path().iterdir() if path.name != "report.partial"]


def test_stop_iteration_in_a_callback_comes_back_too(barbell):
    with pytest.raises(StopIteration):
        barbell.exact(function=lambda id: next(iter([])))
    with pytest.raises(StopIteration):
        barbell.walks(100, walks=10**5, progress=lambda *arguments: next(iter([])))


def test_a_node_function_is_given_ids_and_may_use_the_graph(barbell):
    def degree(id):
        return len(barbell.neighbours(id))
    ours = barbell.estimate(function=degree, budget=2000).rows[0]["estimate"]
    assert ours == pytest.approx(barbell.estimate("mean-degree", budget=2000).rows[0]["estimate"])
    with pytest.warns(hopwalk.HopwalkWarning, match="1 of the 3 nodes have no value"):
        assert hopwalk.convert([(4, 6), (6, 11)]).exact(
            function=lambda id: None if id == "11" else int(id)).rows[0]["value"] == 5
    with pytest.raises(TypeError):
        barbell.exact(function=str)
    with pytest.raises(hopwalk.UsageError, match="unused"):
        barbell.exact("mean-degree", function=len)


@pytest.mark.parametrize("answer, kind, words", [
    (None, hopwalk.UsageError, "must be a dict"), ([2, 3], hopwalk.UsageError, r"not \[2, 3"),
    ({"friends": [2]}, hopwalk.UsageError, "friends"),
    ({"neighbours": [None]}, hopwalk.InputError, "neighbours"),
    ({"neighbours": "23"}, hopwalk.InputError, "neighbours"),
    ({"error": "no key"}, hopwalk.InputError, "no key")], ids=str)
def test_a_bad_answer_stops_a_crawl(answer, kind, words):
    with pytest.raises(kind, match=words):
        hopwalk.crawl(lambda question: answer, "mean-degree", start=1, queries=100)


def test_a_crawl_that_found_no_edge_says_so():
    with pytest.warns(hopwalk.HopwalkWarning, match="no answer listed a neighbour"):
        hopwalk.crawl(lambda question: {"friends": [2], "attributes": {}}, "mean-degree", start=1,
                      queries=100)


def test_answers_have_the_ids_and_values_that_convert_gives():
    graph = networkx.grid_2d_graph(3, 3)
    nodes = {str(node): node for node in graph}
    for (row, column), data in graph.nodes(data=True):
        data["value"] = [True, 3, 3.0, datetime.date(2020, 1, 1)][row + column % 2]

    def source(question):
        node = nodes[question["id"]]
        return {"neighbours": dict(graph[node]), "attributes": pandas.Series(graph.nodes[node])}
    crawled = hopwalk.crawl(source, "shares:value", start=[(0, 0)], queries=100).rows
    assert {row["key"]: row["estimate"] for row in crawled} == pytest.approx({
        row["key"]: row["value"]
        for row in hopwalk.convert(graph, attrs=graph).exact("shares:value").rows})


@pytest.mark.filterwarnings("ignore::hopwalk.HopwalkWarning")
def test_a_source_answers_draws_and_maps_with_numpys_values():
    class Site:
        def target(self, id):
            age = numpy.float32([2, "nan", 4][int(id)])
            return {"links": {"v" + id}, "attributes": {"age": age}}

        def aux(self, id):
            return {"links": [numpy.int64(id[1:])]}

        def draw(self, random):
            return {"id": f"v{random % 3}", "of": 3}

        def map(self, box, limit):
            return {"venues": [{"id": f"v{i}", "latitude": i, "longitude": i} for i in range(3)
                               if box[0] <= i <= box[2] and box[1] <= i <= box[3]][:limit]}

    for keywords in ({"method": "vsa2"}, {"method": "rrzi-vsa", "region": (-1, -1, 3, 3)}):
        [row] = hopwalk.crawl(Site(), "attr:age", queries=100, **keywords).rows
        assert 2 < row["estimate"] < 4
    del Site.aux
    with pytest.raises(hopwalk.UsageError, match=r"no method aux\(id\)"):
        hopwalk.crawl(Site(), "attr:age", queries=100, method="vsa2")


def test_progress_goes_to_a_function_or_to_a_line_that_is_erased(barbell, capsys, monkeypatch):
    reports = []
    barbell.degrees(progress=lambda *report: reports.append(report))
    assert reports[0] == ("reading", 0, barbell.nodes, "nodes")
    barbell.exact("clustering", progress=lambda *report: reports.append(report))
    assert ("loading", 0, barbell.nodes, "nodes") in reports

    monkeypatch.setattr(time, "monotonic", itertools.count().__next__)  # all work seems long
    barbell.degrees()
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True, raising=False)
    barbell.degrees(quiet=True)
    barbell.degrees(progress=False)
    assert capsys.readouterr() == ("", "")
    barbell.degrees()
    line = "reading: 0%, 0 nodes"
    shown = capsys.readouterr()
    assert shown.out == "" and shown.err.startswith(f"\r{line}") and shown.err.endswith(" \r")
