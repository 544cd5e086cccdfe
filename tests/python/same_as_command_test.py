"""For one seed, Python and the command line give the same datasets, walks and estimates."""

import inspect
import os
import re
import shlex
import subprocess
from pathlib import Path

import numpy
import pytest

import hopwalk

pytestmark = pytest.mark.filterwarnings("ignore::hopwalk.HopwalkWarning")


def flags(**keywords):
    """The same arguments, for the command line."""
    for name, value in keywords.items():
        yield "--" + name.replace("_", "-")
        if value is not True:
            yield ",".join(map(str, value)) if isinstance(value, (list, tuple)) else value


def as_json(result):
    return {**result.facts, "warnings": result.warnings, "results": result.rows}


def test_every_flag_is_a_keyword():
    common = "memory threads seed temp_dir io strategy quiet force json help version"
    functions = {"convert": hopwalk.convert, "generate": hopwalk.generate, "crawl": hopwalk.crawl,
                 "walk": hopwalk.Graph.walks}
    for name in ("info verify export exact estimate evaluate sample profile neighbourhoods "
                 "pagerank").split():
        functions[name] = getattr(hopwalk.Graph, name)
    only_flags = set()
    for name, function in functions.items():
        text = subprocess.check_output([os.environ["HOPWALK"], name, "--help"], text=True)
        found = {flag.replace("-", "_") for flag in re.findall(r"(?m)^  (?:-o, )?--([\w-]+)", text)}
        assert "seed" in found or name in ("info", "verify")
        only_flags |= {(name, flag) for flag in found - set(common.split())
                       if flag not in inspect.signature(function).parameters}
    assert only_flags == {("walk", "output"), ("walk", "discard"), ("evaluate", "timing"),
                          ("neighbourhoods", "discard")}


def test_conversion(barbell, barbell_files):
    graph = hopwalk.convert(**barbell_files, output=Path("graph.hw"), codec="zstd", shard_size="2M")
    assert graph.fingerprint == barbell.fingerprint == graph.result.facts["fingerprint"]
    assert graph.info().facts["codec"] == "zstd"


def test_flags_aimed_at_inputs(command):
    Path("edges.csv").write_text("note\n1;a;b;2\n2;b;c;3\n3;b;a;4\n")
    Path("likes.txt").write_text("x a\nx a\ny c\n")
    theirs = command("convert", "edges.csv", "--links", "likes.txt", "--columns", "2,3",
                     "--columns", "links=2,1", "--skip-lines", "edges.csv=1", "--header", "no",
                     "--edge-weights", "4", "--edge-weights", "links=count", "--repeats", "max",
                     "-o", "theirs")
    ours = hopwalk.convert("edges.csv", links="likes.txt", header=False, repeats="max",
                           columns={"target": (2, 3), "links": "2,1"}, skip_lines={"edges.csv": 1},
                           edge_weights={"target": 4, "links": "count"})
    assert ours.fingerprint == theirs["fingerprint"]
    assert ours.to_scipy("links").toarray().tolist() == [[2, 0], [0, 0], [0, 1]]


@pytest.mark.parametrize("keywords", [
    {}, {"method": "node2vec", "p": 0.5, "q": 2, "walks": "1.5k", "seed": 7},
    {"method": "restart", "restart": 0.3, "seed": 0}, {"method": "nonbacktracking", "part": "2/3"},
    {"metapath": ["target", "aux"], "seed": 2**64 - 1}, {"presample": True, "walks": 50},
    {"strategy": "sweeps", "memory": "32M", "threads": 1, "io": "auto"}], ids=str)
def test_walks(barbell, command, keywords):
    command("walk", barbell.path, "--length", 9, "-o", "walks.npy", *flags(**keywords))
    command("walk", barbell.path, "--length", 9, "-o", "walks.txt", *flags(**keywords))
    theirs, ours = numpy.load("walks.npy"), barbell.walks(length=9, **keywords)
    assert ours.dtype == theirs.dtype and numpy.array_equal(ours, theirs)
    batches = list(barbell.batches(9, batch_size=77, **keywords))
    assert numpy.array_equal(numpy.vstack(batches), ours)
    assert list(barbell.corpus(9, **keywords)) == [
        line.split() for line in Path("walks.txt").read_text().splitlines()]
    barbell.save_walks("ours.txt", 9, **keywords)
    assert Path("ours.txt").read_bytes() == Path("walks.txt").read_bytes()


def test_weighted_walks_from_chosen_starts_to_dead_ends(command):
    Path("starts.txt").write_text("c\n10\n")
    arcs = [("10", "b", 1), ("10", "c", 5), ("c", "10", 2), ("c", "b", 1)]
    graph = hopwalk.convert(arcs, "graph", directed=True, edge_weights=3)
    command("walk", "graph", "--length", 6, "--walks", 40, "--weighted", "--starts", "starts.txt",
            "-o", "walks.npy")
    theirs = numpy.load("walks.npy")
    assert (theirs == -1).any()
    for starts in (["c", 10], Path("starts.txt"), "starts.txt", iter("c 10".split())):
        assert numpy.array_equal(graph.walks(6, walks=40, weighted=True, starts=starts), theirs)


@pytest.fixture
def files_of_starts():
    Path("ids.txt").write_text("5\n9\n5\n70\n")
    Path("numbers.txt").write_text("0\n8\n3\n")


@pytest.mark.usefixtures("files_of_starts")
@pytest.mark.parametrize("keywords", [
    {"fanout": [3, 2], "batch_size": 100, "shuffle": True, "part": "2/3", "seed": 7},
    {"fanout": [4, "all"], "replace": True, "starts": "ids.txt", "batch_size": 3},
    {"fanout": "2,2,2", "metapath": "target,aux", "start_numbers": "numbers.txt"}], ids=str)
def test_neighbourhoods(barbell, command, keywords):
    command("neighbourhoods", barbell.path, "-o", "theirs.tsv", *flags(**keywords))
    lines = []
    for batch in barbell.neighbourhoods(**keywords, output="ours.tsv"):
        ids = barbell.ids(batch.nodes, layer="both" if "metapath" in keywords else "target")
        hops = numpy.arange(1, len(batch.nodes_per_hop)).repeat(batch.edges_per_hop)
        lines += [f"{hop}\t{node}\t{neighbour}"
                  for hop, neighbour, node in zip(hops, *ids[batch.edge_index])]
    theirs = Path("theirs.tsv").read_text()
    assert lines and lines == re.findall(r"(?m)^\d+\t(.*)", theirs)
    assert Path("ours.tsv").read_text() == theirs


@pytest.mark.usefixtures("files_of_starts")
@pytest.mark.parametrize("keywords", [
    {"start": [5, 9], "top": 7, "restart": 0.3, "within": 0.2, "seed": 7}, {"starts": "ids.txt"},
    {"start_numbers": "numbers.txt", "metapath": "target,aux", "exclude_neighbours": True}],
    ids=str)
def test_pagerank(barbell, command, keywords):
    rows = barbell.pagerank(**keywords).rows
    assert rows and rows == command("pagerank", barbell.path, *flags(**keywords))["results"]
    command("pagerank", barbell.path, "-o", "theirs.tsv", *flags(**keywords))
    assert not barbell.pagerank(**keywords, output="ours.tsv").rows
    assert Path("ours.tsv").read_bytes() == Path("theirs.tsv").read_bytes()


@pytest.mark.parametrize("name, keywords", [
    ("exact", {"stat": ["degree", "clustering"], "population": "linked"}),
    ("exact", {"stat": "triangles,assortativity,degree-quantiles,effective-diameter"}),
    ("estimate", {"stat": "mean-distance", "pairs": 50, "seed": 4}),
    ("estimate", {"stat": "transitivity", "budget": 2000}),
    ("profile", {}), ("profile", {"budget": "2k", "pairs": 40, "seed": 3}),
    ("estimate", {"stat": "mean-degree", "method": "bridge", "budget": 10_000}),
    ("estimate", {"stat": "degree-ccdf", "method": "rwt-rwa", "budget": "50%", "alpha": 2,
                  "beta": 3, "chains": 1, "burn_in": 10, "seed": 5}),
    ("estimate", {"stat": "degree", "method": "vsa2", "budget": 900, "draws": True}),
    ("estimate", {"stat": "nodes", "queries": 150, "start": "1,2", "can_draw": True}),
    ("evaluate", {"stat": "mean-degree", "method": ["rw", "rwwj"], "budget": [200, "5%"],
                  "alpha": [0, 1.5], "runs": 20, "chains": 2}),
    ("evaluate", {"stat": "mean-degree", "method": "frame", "queries": [80, 120], "runs": 3})],
    ids=str)
def test_statistics(barbell, command, name, keywords):
    ours = getattr(barbell, name)(**keywords)
    assert ours.rows and as_json(ours) == command(name, barbell.path, *flags(**keywords))
    assert ours.columns == list(ours.rows[0])


def test_statistics_by_group(command):
    graph = hopwalk.convert([(1, 2), (1, 3), (1, 4), (2, 3)], attrs=dict(enumerate("aabb", 1)))
    rows = graph.exact("mean-degree", by="value").rows
    assert [(row["group"], row["value"]) for row in rows] == [("a", 2.5), ("b", 1.5)]
    keywords = {"stat": "mean-degree", "by": "value", "budget": 2000}
    assert as_json(graph.estimate(**keywords)) == command("estimate", graph.path,
                                                          *flags(**keywords))


def test_the_page_of_a_profile(barbell, command):
    command("profile", barbell.path, "--plot", "theirs")
    barbell.profile(plot="ours")
    assert sorted(os.listdir("ours")) == sorted(os.listdir("theirs"))
    with pytest.raises(hopwalk.ExistsError):
        barbell.profile(plot="ours")
    for wrong in ({"budget": 0}, {"budget": "5%"}, {"pairs": 0}):
        with pytest.raises(hopwalk.UsageError, match="needs a whole number from 1 up"):
            barbell.profile(**wrong)


def test_info(barbell, command):
    ours = barbell.info(components=True)
    assert {**ours.facts, "warnings": []} == command("info", barbell.path, "--components")
    assert {**barbell.verify().facts, "warnings": []} == command("verify", barbell.path)


@pytest.mark.parametrize("keywords", [
    {"method": "forest-fire", "nodes": "10%", "burn_probability": 0.5, "seed": 3},
    {"method": "snowball", "nodes": 100, "fanout": 2, "start": 5}], ids=str)
def test_samples(barbell, command, keywords):
    theirs = command("sample", barbell.path, "-o", "theirs", *flags(**keywords))
    ours = barbell.sample(**keywords)
    assert ours.fingerprint == theirs["fingerprint"]
    assert ours.result.rows == theirs["results"]
    assert ours.result.facts["degree_ks"] == theirs["degree_ks"]


def test_files_and_reports(barbell, command):
    for name in ("links.mtx", "links.txt"):
        command("export", barbell.path, "--layer", "links", "-o", "their-" + name)
        barbell.export(name, layer="links")
        assert Path(name).read_bytes() == Path("their-" + name).read_bytes()
    command("estimate", barbell.path, "--stat", "degree", "--samples", "theirs.tsv", "--plot", "a")
    barbell.estimate("degree", samples="ours.tsv", plot="b")
    assert Path("ours.tsv").read_bytes() == Path("theirs.tsv").read_bytes()
    assert sorted(os.listdir("a")) == sorted(os.listdir("b"))

    keywords = {"stat": "mean-degree", "method": "rw", "budget": 100, "runs": 10}
    for part in (1, 2):
        barbell.evaluate(**keywords, part=(part, 2), output=f"part{part}")
    merged = command("merge", "part1", "part2", "-o", "merged")
    assert merged["results"] == barbell.evaluate(**keywords).rows
    barbell.sample(method="nodes", nodes=50, plot="c")
    assert Path("c/index.html").exists()


class Site:
    """Answers from a dataset, as `hopwalk serve` does."""

    def __init__(self, graph):
        self.graph, self.asked = graph, 0

    def target(self, id):
        self.asked += 1
        return {"neighbours": self.graph.neighbours(id),
                "links": self.graph.neighbours(id, adjacency="target-links")}

    def aux(self, id):
        self.asked += 1
        return {"neighbours": iter(self.graph.neighbours(id, adjacency="aux")),
                "links": numpy.array(self.graph.neighbours(id, adjacency="aux-links"), int)}


@pytest.mark.parametrize("method", ["frame", "bridge"])
def test_crawls(barbell, command, method):
    serve = shlex.join([os.environ["HOPWALK"], "serve", barbell.path])
    keywords = {"stat": "mean-degree,degree", "start": 1, "queries": 200, "method": method}
    theirs = command("crawl", "--source", serve, "--journal", "theirs", "--no-sync",
                     *flags(**keywords))
    site = Site(barbell)
    assert as_json(hopwalk.crawl(site, **keywords, journal="ours", no_sync=True)) == theirs
    assert site.asked == theirs["asked"]
    assert as_json(hopwalk.crawl(serve, **keywords, rate="6e7/min", journal="served",
                                 no_sync=True)) == theirs

    def function(question):
        return getattr(site, question["ask"])(question["id"])
    assert as_json(hopwalk.crawl(function, **keywords, plot="plot", journal="called",
                                 no_sync=True)) == theirs
    assert Path("plot/index.html").exists()

    again = hopwalk.crawl(object(), **keywords, journal="ours")
    assert again.rows == theirs["results"] and again.facts["asked"] == 0
