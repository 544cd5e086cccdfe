"""Python objects that could be misread in silence give the right graph, a warning or a refusal; and
a dry run shows what is read."""

import io
import itertools
from collections import Counter
from pathlib import Path

import networkx
import numpy
import pandas
import pytest
import scipy.sparse
import scipy.sparse.csgraph

import hopwalk

PAIRS = [("ann", "bo"), ("bo", "cy"), ("ann", "bo")]
COUNTED = {("ann", "bo"): 2, ("bo", "cy"): 1}
MATRIX = pandas.DataFrame([[0, 2, 0], [0, 0, 1], [0, 0, 0]], ["ann", "bo", "cy"],
                          ["ann", "bo", "cy"])


def arcs(given, **keywords):
    """Each arc of the converted target with its weight, or None."""
    graph = hopwalk.convert(given, directed=True, **keywords).to_networkx()
    return {(one, other): weight for one, other, weight in graph.edges(data="weight")}


def stacked(frame):
    """Every cell, as stack() gives them in pandas 3."""
    return pandas.Series(frame.to_numpy().ravel(),
                         pandas.MultiIndex.from_product([frame.index, frame.columns]))


def test_a_stacked_matrix_has_edges_only_where_it_has_values():
    cells = stacked(MATRIX.where(MATRIX != 0))
    assert arcs(cells).keys() == COUNTED.keys() and arcs(cells, edge_weights="value") == COUNTED
    for doubtful in (stacked(MATRIX), cells.rename_axis(["source", "target"]).reset_index()):
        with pytest.warns(hopwalk.HopwalkWarning, match=r"every pair .*stack\(\).dropna\(\)"):
            assert len(arcs(doubtful)) == 6
    assert len(arcs(pandas.Series({("a", "b"): 1, ("b", "c"): numpy.nan}))) == 2
    large = stacked(pandas.DataFrame(numpy.where(numpy.eye(400, k=5), 1, numpy.nan)))
    assert "first edges: 0 → 5, 1 → 6" in repr(hopwalk.convert(large, dry_run=True))


@pytest.mark.parametrize("form", ["bsr", "dia"])
def test_the_zeros_that_fill_a_matrix_are_no_edges(form):
    blocks = scipy.sparse.kron(numpy.array([[0, 1], [1, 0]]), [[3, 0], [2, 5]], "bsr")
    matrix = blocks if form == "bsr" else scipy.sparse.dia_matrix(blocks.toarray())
    assert (matrix.data == 0).any()
    dense = blocks.toarray()
    assert arcs(matrix, edge_weights=True) == {
        (str(row), str(column)): dense[row, column] for row, column in zip(*dense.nonzero())}


def test_large_integers_beside_a_missing_value_stay_exact():
    large = [2**60 + 1, None, 2**60 + 2]
    ages = pandas.Series(pandas.Categorical(large), name="age")
    graph = hopwalk.convert(networkx.path_graph(3), attrs=ages)
    assert graph.classes("age")[1] == [str(2**60 + 1), str(2**60 + 2)]
    index = pandas.MultiIndex([[2**60 + 1, 2**60 + 2], [7]], [[0, -1, 1], [0, 0, 0]])
    with pytest.warns(hopwalk.HopwalkWarning, match="skipped <target>:2"):
        assert arcs(pandas.Series(1, index), skip_bad_rows=True).keys() == {
            (str(2**60 + 1), "7"), (str(2**60 + 2), "7")}


@pytest.mark.parametrize("make", [
    lambda: Counter(PAIRS), lambda: Counter(PAIRS).items(), lambda: Counter(PAIRS).most_common(),
    lambda: pandas.DataFrame(Counter(PAIRS).items()), lambda: weighted().edges.items(),
    lambda: weighted().edges(data=True),
    lambda: pandas.Series(PAIRS).value_counts().rename("count"),
    lambda: networkx.MultiDiGraph(weighted()).edges(keys=True, data=True),
    lambda: [{"weight": n, "source": one, "target": other} for (one, other), n in COUNTED.items()]])
def test_pairs_with_values(make):
    assert arcs(make(), edge_weights="weight") == COUNTED
    assert arcs(make()) == dict.fromkeys(COUNTED)


def weighted():
    """Its edges have an attribute with the name of a column of nodes."""
    return networkx.DiGraph((*pair, {"source": "survey", "weight": n})
                            for pair, n in COUNTED.items())


def test_tuples_that_are_ids_stay_ids():
    assert arcs([((0, 0), (0, 1))]).keys() == {("(0, 0)", "(0, 1)")}
    assert arcs([(1, (0, 0)), (2, (0, 1))]).keys() == {("1", "(0, 0)"), ("2", "(0, 1)")}
    listlike = [("a", "[1, 2]"), ("b", "[2, 3]")]
    assert arcs(networkx.DiGraph(listlike)).keys() == set(listlike)
    links = [((0, 0), 5), ((0, 1), 5)]
    with pytest.warns(hopwalk.HopwalkWarning, match=r"joining a tuple to a number.*\[1, 2\]"):
        hopwalk.convert(links=links, dry_run=True)
    graph = hopwalk.convert([((0, 0), (0, 1))], links=links, columns={"links": [1, 2]})
    assert graph.neighbours(5, adjacency="aux-links") == ["(0, 0)", "(0, 1)"]
    graph = hopwalk.convert(PAIRS, links=Counter(PAIRS).items(), edge_weights={"links": True})
    assert graph.to_scipy("links").sum() == 3


def test_an_unnamed_index_of_text():
    frame = pandas.DataFrame({"friend": ["bo", "cy"], "weight": [2, 1]}, ["ann", "bo"])
    for given in (frame, frame.friend, frame.astype({"weight": float})):
        with pytest.raises(hopwalk.UsageError, match=r"'ann'.*rename_axis\('source'\)"):
            hopwalk.convert(given)
    assert arcs(frame.rename_axis("source"), edge_weights="weight") == COUNTED
    labelled = pandas.DataFrame(list(COUNTED), ["e1", "e2"], ["source", "target"])
    with pytest.warns(hopwalk.HopwalkWarning, match="the index was left out"):
        assert arcs(labelled).keys() == COUNTED.keys()
    assert arcs(labelled, columns=["source", "target"]) == arcs(labelled.reset_index(drop=True))


@pytest.mark.parametrize("text", [
    "0,1\n1,2\n", "7,7\n1,2\n", "ann,bo\nbo,cy\n", "u1,u2\nu3,u4\n", "ann,bo,0.5\ncy,di,2\n"])
def test_a_first_row_that_read_csv_took_for_the_header(text):
    with pytest.warns(hopwalk.HopwalkWarning, match="look like a row of data.*header=None"):
        hopwalk.convert(pandas.read_csv(io.StringIO(text)), dry_run=True)
    frame = pandas.read_csv(io.StringIO(text), header=None).iloc[:, :2]
    assert hopwalk.convert(frame, dry_run=True).facts["sources"][0]["rows"] == 2


@pytest.mark.parametrize("role, text", [
    ("target", "id1,id2\n1,2\n"), ("target", "node1,node2\nu1,u2\n"),
    ("target", "source,target\nword,source\n"), ("attrs", "id,2019,2020\nann,1,2\n")])
def test_a_real_header_draws_no_warning(role, text):
    assert not hopwalk.convert(**{role: pandas.read_csv(io.StringIO(text))}, dry_run=True).warnings


class Scalar:
    """Like pyarrow's, whose text is that of its value."""

    def __init__(self, value):
        self.value = value

    def as_py(self):
        return self.value

    def __str__(self):
        return str(self.value)


def test_wrapped_values_and_their_nulls():
    rows = [(Scalar("ann"), numpy.array(7)), (Scalar("bo"), Scalar(None))]
    with pytest.raises(hopwalk.InputError, match="<target>:2"):
        hopwalk.convert(rows)
    assert arcs(rows[:1]).keys() == {("ann", "7")}


def test_a_frame_of_another_library_without_a_stream_is_refused():
    class DataFrame:
        columns = ["source", "target"]

        def __iter__(self):
            return iter(self.columns)

    with pytest.raises(hopwalk.UsageError, match="DataFrame without __arrow_c_stream__"):
        hopwalk.convert(DataFrame())


@pytest.mark.parametrize("id", ["Doe, J", "Doe,J", (0, 0)])
def test_a_start_that_looks_like_several_is_one_id(id):
    graph = hopwalk.convert(networkx.Graph([(id, "near"), (0, "Doe"), ("Doe", "J"), ("J", " J")]))
    expected = {str(id), "near"}
    assert {row["node"] for row in graph.pagerank(id).rows} == expected
    assert {row["node"] for row in graph.pagerank(starts=[id]).rows} == expected
    assert set(graph.sample(method="snowball", nodes=2, start=id).ids()) == expected
    assert graph.pagerank((0, "J")).rows == graph.pagerank("0,J").rows \
        == graph.pagerank([0, "J"]).rows
    if isinstance(id, tuple):
        assert set(graph.ids(graph.walks(1, starts=id)).ravel()) == expected


def test_a_matrix_has_the_indices_that_scipy_routines_take():
    matrix = hopwalk.convert([(0, 1), (1, 2)]).to_scipy()
    assert matrix.indices.dtype == matrix.indptr.dtype == numpy.int32
    assert scipy.sparse.csgraph.dijkstra(matrix, indices=0).tolist() == [0, 1, 2]


def test_a_dry_run_shows_what_the_command_does_and_writes_nothing(command):
    Path("calls.csv").write_text("source,target,calls\n<b>,bo,3\n")
    shown = hopwalk.convert("calls.csv", "graph.hw", edge_weights="calls", dry_run=True)
    assert {**shown.facts, "warnings": []} == command("convert", "calls.csv", "--edge-weights",
                                                      "calls", "--dry-run")
    assert "first edges: <b> → bo (3)" in repr(shown) and "&lt;b&gt; → bo" in shown._repr_html_()
    assert list(Path().iterdir()) == [Path("calls.csv")]
    assert "first edges: <b> → bo" in repr(hopwalk.convert("calls.csv").result)


def test_an_iterator_can_be_read_once():
    with pytest.warns(hopwalk.HopwalkWarning, match="uses up rows of the cycle"):
        hopwalk.convert(itertools.cycle([(1, 2)]), dry_run=True)
    with pytest.raises(hopwalk.UsageError, match="given twice"):
        hopwalk.convert(rows := iter(PAIRS), links=rows)


def test_a_dry_run_reads_only_the_start_of_a_table():
    endless = numpy.broadcast_to(numpy.array([1, 2], "i1"), (10**12, 2))
    assert "only its start was read" in repr(hopwalk.convert(endless, dry_run=True))


def test_lists_in_text_and_rows_by_position():
    frame = pandas.DataFrame({"user": ["ann", "bo"], "friends": ["bo,cy", "cy"]})
    assert arcs(frame, split="comma").keys() == {("ann", "bo"), ("ann", "cy"), ("bo", "cy")}
    for sizes, name in [(pandas.Series([5, 7], name="size"), "size"), (numpy.array([5, 7]), "1")]:
        graph = hopwalk.convert([(1, 2)], attrs=sizes, first_id={"attrs": 1})
        assert graph.attribute(name).tolist() == [5, 7]
