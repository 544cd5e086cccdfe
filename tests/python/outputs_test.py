"""Ids, degrees, neighbours, matrices and graphs agree with NetworkX; and how results show."""

import pickle

import networkx
import numpy
import pytest

import hopwalk


@pytest.fixture
def arcs():
    """A generated directed graph with weights, text ids and an isolated node."""
    graph = networkx.relabel_nodes(networkx.gnm_random_graph(60, 150, 1, True), lambda n: f"n{n}")
    for index, (_, _, data) in enumerate(graph.edges(data=True)):
        data["weight"] = index / 7
    graph.add_node("alone")
    return graph


def test_a_directed_graph_comes_back(arcs):
    graph = hopwalk.convert(arcs, edge_weights="weight")
    ids = graph.ids().tolist()
    assert ids == sorted(arcs, key=lambda id: (len(id), id))
    assert graph.numbers(ids[::-1]).tolist() == list(range(61))[::-1]
    assert networkx.utils.graphs_equal(graph.to_networkx(), arcs)
    matrix = networkx.to_numpy_array(arcs, ids)
    assert numpy.array_equal(graph.to_scipy().toarray(), matrix)
    assert numpy.allclose(graph.to_scipy(undirected=True).toarray(), matrix + matrix.T)
    edges = arcs.to_undirected()
    assert networkx.utils.edges_equal(graph.to_networkx(undirected=True).edges, edges.edges)
    for adjacency, view in [("target", edges.adj), ("out", arcs.succ), ("in", arcs.pred)]:
        assert graph.degrees(adjacency=adjacency).tolist() == [len(view[id]) for id in ids]
        assert adjacency == "in" or all(
            graph.neighbours(id, adjacency=adjacency) == sorted(view[id], key=ids.index)
            for id in ids)


def test_both_layers_come_back(barbell, barbell_files):
    pairs = {role: numpy.loadtxt(path, int) for role, path in barbell_files.items()}
    for layer in ("target", "aux"):
        assert networkx.utils.graphs_equal(barbell.to_networkx(layer, nodetype=int),
                                           networkx.Graph(pairs[layer].tolist()))
    links = barbell.to_networkx("links")
    assert set(links.edges) == {(f"t:{user}", f"a:{item}") for user, item in pairs["links"]}
    assert sum(side for _, side in links.nodes(data="bipartite")) == barbell.aux_nodes
    matrix = barbell.to_scipy("links")
    assert matrix.shape == (barbell.nodes, barbell.aux_nodes)
    assert numpy.array_equal(matrix.sum(axis=0), barbell.degrees(adjacency="aux-links"))
    assert numpy.array_equal(matrix.sum(axis=1), barbell.degrees(adjacency="target-links"))


def test_a_layer_that_is_absent_is_empty():
    graph = hopwalk.convert([(1, 2)])
    assert graph.to_scipy("links").shape == (2, 0) and graph.ids(layer="aux").size == 0
    assert graph.degrees(adjacency="in").tolist() == [1, 1]
    assert graph.neighbours(1, adjacency="target-links") == []


def test_a_sample_is_the_subgraph_that_its_nodes_induce(arcs):
    sample = hopwalk.convert(arcs, edge_weights=True).sample(method="nodes", nodes=25).to_networkx()
    assert len(sample) == 25 and networkx.utils.graphs_equal(sample, arcs.subgraph(sample).copy())


@pytest.mark.parametrize("walks", [2, 200])
def test_a_dead_end_is_no_id(walks):
    graph = hopwalk.convert([(f"n{i}", f"n{i + 1}") for i in range(99)], directed=True)
    keywords = {"starts": ["n98"], "walks": walks}
    assert graph.ids(graph.walks(3, **keywords)).tolist() == [["n98", "n99", None, None]] * walks
    corpus = graph.corpus(3, **keywords)
    for _ in range(20):  # the later passes have every id loaded
        assert list(corpus) == [["n98", "n99"]] * walks


def test_what_is_no_node_is_refused():
    graph = hopwalk.convert([("7", "007")])
    for numbers in ([2], [-2], [0.5], ["7"], [True]):
        with pytest.raises(hopwalk.UsageError, match="integers below 2"):
            graph.ids(numbers)
    with pytest.raises(hopwalk.UsageError, match="list of ids"):
        graph.numbers("007")
    with pytest.raises(hopwalk.UsageError, match="one node of several"):
        graph.to_networkx(nodetype=int)
    assert graph.ids(1) == str(graph.ids(1)) == "007"
    assert graph.ids(numpy.uint64([1, 1, 0])).tolist() == ["007", "007", "7"]
    assert graph.ids([]).size == graph.numbers([]).size == 0


def test_batches_have_their_size_and_may_be_kept(barbell):
    batches = list(barbell.batches(4, walks=25, batch_size=10))
    assert [batch.shape for batch in batches] == [(10, 5), (10, 5), (5, 5)]
    assert all(batch.flags.owndata and batch.flags.writeable for batch in batches)
    assert barbell.walks(4, walks=1, part=(1, 2)).shape == (0, 5)
    assert not list(barbell.batches(4, walks=1, part=(1, 2)))


def test_streaming_ten_budgets_grows_the_process_by_under_two(start_script):
    process = start_script(f"""
        def peak():
            with open("/proc/self/status") as status:
                return int(status.read().split("VmHWM:")[1].split()[0]) * 1024
        before = peak()
        batches = graph.batches(79, walks={2**20}, memory="32M")
        print(sum(batch.nbytes for batch in batches), peak() - before)""")
    streamed, growth = map(int, process.communicate()[0].split())
    assert streamed == 10 * 32 * 2**20 and 0 < growth < 2 * 32 * 2**20


def test_a_corpus_repeats_itself_and_pickles(barbell):
    corpus = barbell.corpus(5, starts=iter(barbell.ids()[:9]), walks=18, seed=4)
    first = list(corpus)
    assert len(first) == 18 and first[0] != first[9] and first[0][0] == first[9][0]
    assert list(corpus) == first == list(pickle.loads(pickle.dumps(corpus)))
    assert list(zip(corpus, corpus)) == list(zip(first, first))


def test_results_as_frames(barbell):
    with pytest.warns(hopwalk.HopwalkWarning):
        result = barbell.estimate("degree", chains=1)
    frame = result.to_pandas()
    assert list(frame) == result.columns == ["key", "estimate", "low", "high", "samples"]
    assert frame.estimate.tolist() == [row["estimate"] for row in result.rows]
    assert frame.samples.dtype.kind == "i" and frame.low.isna().all()
    assert barbell.info().to_pandas()["target.nodes"].tolist() == [barbell.nodes]
    assert pickle.loads(pickle.dumps(result)) == result


def test_results_show_text_as_text():
    graph = hopwalk.convert([(1, 2)], attrs={1: "<script>$x$", 2: "\x1b[2J"})
    result = graph.exact("shares:value")
    assert repr(result).splitlines()[:3] == ["        key  value", "    \\x1b[2J    0.5",
                                             "<script>$x$    0.5"]
    page = result._repr_html_()
    assert "<tr><td>&lt;script&gt;$x$</td><td>0.5</td></tr>" in page and "<script" not in page
    assert "<td>target.nodes</td><td>2</td>" in graph.info()._repr_html_()


def test_a_long_result_says_what_it_does_not_show():
    result = hopwalk.Result({}, ["key"], [{"key": key} for key in range(1000)], ["a doubt"])
    assert repr(result).splitlines()[-3:] == [" 39", "and 960 more in .rows", "warning: a doubt"]
