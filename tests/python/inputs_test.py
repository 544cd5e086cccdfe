"""Arrays, frames, matrices and graphs convert to the dataset that the same rows in a file give."""

import io
from pathlib import Path

import igraph
import networkx
import numpy
import pandas
import pytest
import scipy.sparse

import hopwalk

KARATE = networkx.karate_club_graph()
EDGES = numpy.array(KARATE.edges)
FRAME = networkx.to_pandas_edgelist(KARATE)
ROWS = FRAME.to_numpy()


def fingerprint(*arguments, **keywords):
    return hopwalk.convert(*arguments, **keywords).fingerprint


def file_of(rows, name="rows.tsv"):
    Path(name).write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    return name


def edges_of(graph, layer="target"):
    return set(graph.to_networkx(layer).edges)


@pytest.mark.parametrize("make", [
    lambda: EDGES, lambda: EDGES.astype("i1"), lambda: EDGES.astype(">u4"),
    lambda: EDGES.astype("f4"), lambda: EDGES.astype(str), lambda: EDGES.astype("S"),
    lambda: EDGES.astype(object), lambda: numpy.asfortranarray(EDGES)[::-1, ::-1],
    lambda: numpy.rec.fromarrays(EDGES.T, names="src,dst"), lambda: EDGES.tolist(),
    lambda: [EDGES[:30], pandas.DataFrame(EDGES[30:60]), file_of(EDGES[60:])],
    lambda: zip(*EDGES.T), lambda: KARATE.edges, lambda: FRAME,
    lambda: FRAME[["weight", "target", "source"]], lambda: FRAME[FRAME.weight > 0][::-1],
    lambda: FRAME.astype("Int64"), lambda: FRAME.astype(str).astype("category"),
    lambda: FRAME.set_index(["source", "target"]).weight, lambda: KARATE,
    lambda: networkx.MultiGraph(KARATE), lambda: igraph.Graph.Famous("Zachary"),
    lambda: igraph.Graph.from_networkx(networkx.Graph(EDGES[::-1].tolist())),
    lambda: pandas.Series(networkx.get_edge_attributes(KARATE, "weight")),
    lambda: (matrix := networkx.to_pandas_adjacency(KARATE)).where(matrix != 0).stack().dropna(),
    lambda: KARATE.edges(data=True), lambda: FRAME.to_dict("records"),
    lambda: networkx.to_scipy_sparse_array(KARATE, format="lil")])
def test_each_form_of_one_graph(make):
    assert fingerprint(make()) == fingerprint(file_of(EDGES, "whole.tsv"))


@pytest.mark.parametrize("directed", [False, True])
def test_weights_in_each_form(directed):
    rows = [(a, b, weight / 7) for a, b, weight in ROWS.tolist()]
    graph = networkx.DiGraph() if directed else networkx.Graph()
    graph.add_weighted_edges_from(rows, "w")
    expected = fingerprint(file_of(rows), edge_weights=3, directed=directed)
    assert fingerprint(graph, edge_weights="w") == expected
    other = igraph.Graph.TupleList(rows, directed=directed, edge_attrs="w")
    assert fingerprint(other, edge_weights="w") == expected
    for table, column in [
            (numpy.array(rows), 3), (pandas.DataFrame(rows, columns=["u", "v", "w"]), "w"),
            (networkx.to_scipy_sparse_array(graph, range(34), weight="w"), True)]:
        assert fingerprint(table, edge_weights=column, directed=directed) == expected


def test_direction_and_repeats_of_graphs():
    assert hopwalk.convert(networkx.path_graph(3), directed=True).to_scipy().nnz == 4
    assert not hopwalk.convert(networkx.DiGraph([(0, 1)]), directed=False).directed
    multigraph = networkx.MultiGraph([(0, 1), (1, 0), (1, 2)])
    assert hopwalk.convert(multigraph, edge_weights="count").to_scipy()[1, 0] == 2
    counted = networkx.Graph([(0, 1, {"count": 5})])
    assert hopwalk.convert(counted, edge_weights="count").to_scipy()[1, 0] == 5


def test_nodes_without_edges_stay_and_a_stored_zero_is_no_edge():
    matrix = scipy.sparse.coo_matrix(([1, 2, 0], ([1, 1, 2], [3, 3, 3])), shape=(5, 5))
    with pytest.warns(hopwalk.HopwalkWarning, match="not symmetric"):
        graph = hopwalk.convert(matrix)
    assert graph.degrees().tolist() == [0, 1, 0, 1, 0]
    assert hopwalk.convert(matrix, edge_weights=True, directed=False).to_scipy()[3, 1] == 3
    symmetric = hopwalk.convert(matrix + matrix.T, edge_weights=True, repeats="sum")
    assert symmetric.to_scipy()[3, 1] == 3
    assert matrix.nnz == 3
    lower_zero = scipy.sparse.coo_matrix(([1, 1, 0], ([0, 1, 2], [1, 0, 0])), shape=(3, 3))
    assert hopwalk.convert(lower_zero, edge_weights=True).edges == 2
    with pytest.warns(hopwalk.HopwalkWarning, match="no edges"):
        assert hopwalk.convert(networkx.empty_graph(4)).nodes == 4
    assert hopwalk.convert(EDGES, nodes=range(40)).nodes == 40


def test_links_in_each_form():
    pairs = [(0, 0), (0, 2), (5, 2), (33, 1)]
    expected = fingerprint(EDGES, links=file_of(pairs))
    frame = pandas.DataFrame(pairs, columns=["user", "item"])
    assert fingerprint(EDGES, links=frame[["item", "user"]]) \
        == fingerprint(EDGES, links=numpy.array(pairs)[:, ::-1], columns={"links": [2, 1]}) \
        == fingerprint(EDGES, links=scipy.sparse.coo_matrix(([1] * 4, zip(*pairs)))) == expected

    named = [(user, f"item {item}") for user, item in pairs]
    bipartite = networkx.Graph((item, user) for user, item in named)
    for node, data in bipartite.nodes(data=True):
        data["bipartite"] = int(isinstance(node, str))
    assert fingerprint(EDGES, links=bipartite) == fingerprint(EDGES, links=named)


def test_attributes_in_each_form():
    clubs = dict(KARATE.nodes(data="club"))
    expected = fingerprint(EDGES, attrs=file_of([("id", "club"), *clubs.items()]))
    series = pandas.Series(clubs, name="club")
    other = igraph.Graph.Famous("Zachary")
    other.vs["club"] = list(clubs.values())
    for attrs in [KARATE, other, series, series.to_frame().rename_axis("person"),
                  series.rename(str).to_frame(), KARATE.nodes, KARATE.nodes(data=True),
                  series.to_frame().set_axis(series.index.astype("string")),
                  series.rename_axis("id").reset_index()[["club", "id"]]]:
        assert fingerprint(EDGES, attrs=attrs) == expected


@pytest.mark.filterwarnings("ignore:2 of the 4 nodes have no value")
def test_missing_attributes_are_left_out_and_one_called_id_is_kept():
    graph = networkx.path_graph(4)
    networkx.set_node_attributes(graph, {0: {"age": 1.5, "id": "p"}, 1: {"age": numpy.nan},
                                         2: {"age": 4.5, "id": None}})
    converted = hopwalk.convert(graph, attrs=graph)
    assert converted.ids().tolist() == ["0", "1", "2", "3"]
    assert converted.exact("attr:age").rows[0]["value"] == 3
    frame = pandas.DataFrame({"id": [0, 1, 2], "age": pandas.array([2**60 + 1, None, 7], "Int64")})
    keys = [row["key"] for row in hopwalk.convert(graph, attrs=frame).exact("shares:age").rows]
    assert keys == ["7", str(2**60 + 1)]


def test_places_and_check_ins_are_found_by_their_names():
    rows = [("a", "2010-10-19T23:55:27Z", 40.5, -74.25, "cafe"),
            ("b", "2010-10-18T22:17:43Z", -33.1, 1 / 3, "bar")]
    frame = pandas.DataFrame(rows, columns=["user", "time", "lat", "lon", "venue"])
    frame["time"] = pandas.to_datetime(frame.time).dt.tz_localize(None)
    expected = fingerprint([("a", "b")], checkins=file_of(rows))
    assert fingerprint([("a", "b")], checkins=frame.iloc[:, ::-1]) == expected
    assert fingerprint([("a", "b")], links=frame[["user", "venue"]],
                       places=frame[["lon", "lat", "venue"]]) == expected


IDS = [" a", "a", "a ", '"a"', '"', "a\\", 'a\\"', '\\"" x', "#c", "% d", "sep=;", "007", "7", "-7",
       "NA", "nan", "source", "target", "{}", "[1, 2]", "(0, 1)", "<html>", "\ufeffa", "é😀", "a,b",
       "=1+1", str(2**64), "x" * 4000]


@pytest.mark.filterwarnings("ignore:.*among numbers")
def test_text_is_kept_exactly():
    pairs = list(zip(IDS, IDS[1:] + IDS[:1]))
    for first in range(len(pairs)):
        graph = hopwalk.convert(pairs[first:] + pairs[:first], directed=True)
        assert edges_of(graph) == set(pairs)
    frame = pandas.DataFrame(pairs, columns=["source", "target"])
    assert edges_of(hopwalk.convert(frame, directed=True)) \
        == edges_of(hopwalk.convert(networkx.DiGraph(pairs))) == set(pairs)
    values = IDS + ["a\tb", "two\nlines", 'a\\"\tb']
    shares = hopwalk.convert(networkx.path_graph(len(values)), attrs=dict(enumerate(values))).exact(
        "shares:value")
    assert {row["key"] for row in shares.rows} == set(values)


def test_the_ends_of_the_integers():
    for dtype in ("i4", "i8", "u4", "u8"):
        ends = [numpy.iinfo(dtype).min, numpy.iinfo(dtype).max]
        graph = hopwalk.convert(numpy.array([ends], dtype), memory="32M")
        assert set(graph.ids()) == set(map(str, ends))
    with pytest.warns(hopwalk.HopwalkWarning, match="written as reals|among numbers"):
        hopwalk.convert(numpy.array([[1, 2], [1, 2**53 + 1]], float))


@pytest.mark.parametrize("make, keywords, words", [
    (lambda: EDGES.T, {}, "78 columns without names.*transpose"),
    (lambda: networkx.to_numpy_array(KARATE), {}, "--format matrix"),
    (lambda: networkx.to_pandas_adjacency(networkx.path_graph("abcd")), {}, "both sides"),
    (lambda: numpy.zeros((2, 2, 2)), {}, "3 dimensions"),
    (lambda: EDGES.ravel(), {}, "<target>:1: .* 2 are needed"),
    (lambda: [(1, 2), (2, None)], {}, "<target>:2: the id '' is empty"),
    (lambda: numpy.array([[1, 2], [3, 4], [numpy.nan, 1]]), {}, "<target>:3: "),
    (lambda: numpy.ma.masked_equal([[1, 2], [0, 4]], 0), {}, "<target>:2: "),
    (lambda: [(1, 2), (2, 3, 4)], {}, "<target>:2: .* not a row like the others"),
    (lambda: [("a", "b\tc")], {}, "<target>:1: .* holds a tab"),
    (lambda: [(1, 2, 1), (2, 3, -1)], {"edge_weights": 3}, "<target>:2: .*-1"),
    (lambda: [(1, 2, numpy.inf)], {"edge_weights": 3}, "<target>:1: .*inf"),
    (lambda: pandas.DataFrame(ROWS), {"columns": [1, 2]}, "also a label"),
    (lambda: FRAME, {"columns": ["source", "to"]}, "'to', which is not in this table"),
    (lambda: FRAME, {"edge_weights": {"links": "weight"}}, "aimed at no input"),
    (lambda: networkx.Graph([(1, "1")]), {}, "2 have '1'"),
    (lambda: KARATE, {"edge_weights": "wieght"}, "no edge has the attribute 'wieght'"),
    (lambda: KARATE, {"links": KARATE}, "must be bipartite"),
    (lambda: KARATE, {"nodes": ["a", "b"]}, "numpy.array"),
    (lambda: KARATE, {"communities": EDGES}, "as --links"),
    (lambda: scipy.sparse.eye(2, 3), {}, "2 by 3"),
    (lambda: KARATE, {"attrs": pandas.DataFrame({"age": [3, 4], "x": [1, 2]})}, "name for ids"),
    (lambda: KARATE, {"attrs": networkx.path_graph(3)}, "no attributes"),
    (lambda: KARATE, {"directed": "no"}, "True or False"),
    (lambda: pandas.DataFrame.from_dict(dict(KARATE.edges), "index"), {}, "name the levels"),
    (lambda: networkx.to_pandas_adjacency(networkx.path_graph([1, 2, 3])), {}, "both sides"),
    (lambda: KARATE, {"links": pandas.crosstab(FRAME.source, FRAME.target)}, "both sides"),
    (lambda: [("source", "target"), ("a", "b")], {"header": True}, "--header is for files"),
    (lambda: networkx.MultiGraph([(0, 1, {"w": 2})] * 2), {"edge_weights": "w"}, "parallel edges"),
    (lambda: io.StringIO("1 2"), {}, "not StringIO"),
    (lambda: {1: [2]}, {}, "not dict")])
def test_what_could_be_misread_is_refused(make, keywords, words):
    with pytest.raises(hopwalk.Error, match=words):
        hopwalk.convert(make(), "graph.hw", **keywords)
    assert not list(Path().iterdir())


def test_a_list_in_a_cell_is_no_id():
    with pytest.warns(hopwalk.HopwalkWarning, match=r"'friends' .* \[1, 2\].* explode"):
        with pytest.raises(hopwalk.InputError, match="<target>:1"):
            hopwalk.convert(pandas.DataFrame({"user": [0, 1], "friends": [[1, 2], [2, 3]]}))


def test_a_dense_matrix_and_bad_rows_on_request():
    assert fingerprint(networkx.to_numpy_array(KARATE), format="matrix") == fingerprint(EDGES)
    with pytest.warns(hopwalk.HopwalkWarning, match="skipped <target>:2"):
        assert hopwalk.convert([(1, 2), (2, None)], skip_bad_rows=True).edges == 1
