"""Graph: an open dataset, with a method for each command that takes one."""

from __future__ import annotations

import copy
import inspect
import os
from typing import (TYPE_CHECKING, Any, Callable, Generator, Iterable, Iterator, Optional, Sequence,
                    cast)

import numpy
from numpy.typing import ArrayLike, NDArray

from ._batch import Batch
from ._corpus import Corpus
from ._errors import Error, NotDatasetError, UsageError
from ._folder import TemporaryDataset
from ._keywords import (COMMON, EVALUATE_KEYWORDS, NEIGHBOURHOOD_KEYWORDS, PROFILE_KEYWORDS, Count,
                        Estimate, Exact, Fields, Id, Path, Sample, check_function, check_keywords,
                        fields, keywords_of, showing, take)
from ._result import Result
from ._runner import Runner
from ._structure import Structure

if TYPE_CHECKING:
    from typing_extensions import Unpack

Walks = NDArray["numpy.signedinteger[Any]"]
NodeFunction = Callable[[str], Optional[float]]

_CELLS_IN_A_BATCH = 2**20
_CELLS_IN_A_SHORT_CALL = 2**14


def open(path: Path, **common: Any) -> Graph:
    """Opens a dataset that convert wrote. Only its manifest is read."""
    return Graph(path, **common)


def open_written(path: Path | TemporaryDataset, result: Result, common: dict[str, Any]) -> Graph:
    """Opens the dataset that a call has just written."""
    graph = Graph(path, **common)
    graph.result = result
    graph._runner.folder = path
    return graph


def _batches(runner: Runner, name: str, options: Fields,
             common: dict[str, Any]) -> Generator[Any, None, None]:
    with runner.start(name, options, common, has_callback=True) as call:
        while (batch := call.advance()) is not None:
            if isinstance(batch, Batch) or len(batch):
                yield batch


class Graph(Structure):
    """An open dataset. hopwalk.convert and hopwalk.open make one.

    A node has an id, which is text, and a number, which is its position in id order. Arguments
    name nodes by id, where 7 stands for "7". Arrays hold node numbers, or are indexed by them;
    to start from such numbers, give start_numbers in place of starts or start.

    path         of the dataset
    nodes        how many the target has; aux_nodes, how many the auxiliary layer has
    edges        how many the target has; two opposite arcs are one edge
    directed     whether the target keeps direction
    fingerprint  equal for two datasets that hold the same network
    result       of the convert or sample that wrote it; None if it was only opened

    What a call loads stays in memory for the next, within the budget. Several threads may use a
    graph at once, and share that. A pickled graph is its path.
    """

    def __init__(self, path: Path, **common: Any) -> None:
        self._open_runner = Runner({**common, "force": None}, path)
        self._facts = self.info(progress=False).facts
        self.path = os.path.abspath(os.fsdecode(path))
        self.nodes = self._facts["target"]["nodes"]
        self.aux_nodes = self._facts.get("aux", {}).get("nodes", 0)
        self.edges: int = self._facts["target"]["edges"]
        self.directed = "arcs" in self._facts["target"]
        self.fingerprint: str = self._facts["fingerprint"]
        self.result: Result | None = None

    def close(self) -> None:
        """Refuses new calls. Those under way go on, and the files are let go after the last."""
        self._open_runner = None

    def __enter__(self) -> Graph:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __copy__(self) -> Graph:
        """A copy that is closed on its own, and keeps a temporary dataset alive."""
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        return other

    def __deepcopy__(self, memo: object) -> Graph:
        return self.__copy__()

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_open_runner": {**self._runner.defaults, "progress": None}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A failure waits for the first call, as raising here would hang a multiprocessing pool."""
        vars(self).update(state, _open_runner=None)
        try:
            opened = Graph(self.path, **state["_open_runner"])
            if opened.fingerprint != self.fingerprint:
                raise NotDatasetError(f"{self.path} now holds another graph than was pickled")
            self._open_runner = opened._runner
        except Error as error:
            self._failure = error

    def __repr__(self) -> str:
        parts = [f"{self.nodes:,} nodes", f"{self.edges:,} edges"]
        parts += ["directed"] * self.directed
        parts += [f"{self.aux_nodes:,} auxiliary nodes"] * (self.aux_nodes > 0)
        parts += ["closed"] * (self._open_runner is None)
        return f"<hopwalk.Graph {self.path!r}: {', '.join(parts)}>"

    def info(self, *, components: bool = False, **common: Any) -> Result:
        """The dataset's counts and dumps, as facts. `components` reads every edge."""
        return self._runner.run("info", fields(keywords_of(locals())), common)

    def verify(self, **common: Any) -> Result:
        """Checks every byte of the dataset. Raises CorruptError if it is damaged."""
        return self._runner.run("verify", {}, common)

    def export(self, output: Path, *, layer: str = "target", format: str = "auto",
               undirected: bool = False, **common: Any) -> Result:
        """Writes a layer as "edges", "ids", "mtx" or "csr". "auto" is mtx for .mtx, else edges."""
        return self._runner.run("export", fields(keywords_of(locals(), "output")), common,
                                path=output)

    def walks(self, length: Count, *, walks: Count | None = None, method: str | None = None,
              p: float | None = None, q: float | None = None, restart: float | None = None,
              starts: Iterable[Id] | Path | None = None,
              start_numbers: ArrayLike | Path | None = None, undirected: bool = False,
              weighted: bool = False, metapath: str | Sequence[str] | None = None,
              presample: bool = False, part: tuple[int, int] | str | None = None,
              **common: Any) -> Walks:
        """Random walks, as a row of length + 1 node numbers each, with -1 after a dead end.

        length      steps in each walk
        walks       how many; default: one from each start
        method      "uniform" (default), "nonbacktracking", "restart" or "node2vec"
        p, q        node2vec's return and in-out parameters; default 1
        restart     restart's chance of going back to the start; default 0.15
        starts      ids to start from in turn, or the path of a file of them; default: every node
        start_numbers  the same as node numbers, such as a column of earlier walks
        undirected  on a directed graph, follow arcs both ways
        weighted    take each edge in proportion to its weight
        metapath    a cycle of layers, such as "target,aux"; see ids(layer="both")
        presample   pre-drawn steps: faster for a few long walks on a graph larger than memory
        part        (i, n) to run only the i-th of n shares of the walks, counting from 1

        The array is the one that `hopwalk walk -o walks.npy` writes. It lies outside the memory
        budget; for more walks than fit in memory, use batches, corpus or save_walks.
        """
        options, common = self._walk_fields({**keywords_of(locals()), **common})
        runner, offered = self._runner, self._small_array(options)
        rows = options.get("undirected"), options.get("weighted"), options.get("metapath")
        # A thread would take longer than a few steps in memory, and only serves to interrupt them.
        is_short = (offered is not None and offered.size <= _CELLS_IN_A_SHORT_CALL
                    and runner.loaded.get(rows, False) and common.keys() <= {"seed"}
                    and not options.get("presample"))
        with runner.start("walk", options, common, has_callback=True, is_short=is_short,
                          offered=None if offered is None else offered.view("B")) as call:
            requested = call.advance()
            runner.loaded[rows] = call.result.facts["bytes_read"] == 0
            return cast(Walks, offered if requested is None else requested)

    def _small_array(self, options: Fields) -> Walks | None:
        """The array for a few walks, if its shape is plain; the job then need not wait for it."""
        rows, columns = options.get("walks", len(options.get("starts", ()))), options["length"] + 1
        if (not 0 < rows * columns <= _CELLS_IN_A_BATCH or "parts" in options
                or self._count("both") >= 2**31 - 1):
            return None
        return numpy.empty((rows, columns), numpy.int32)

    def batches(self, length: Count, *, batch_size: Count | None = None,
                **options: Any) -> Generator[Walks, None, None]:
        """The rows of walks(length, **options), as arrays of `batch_size` rows and a last one.

        By default a batch has about a million cells. The next is made while you use the last, and
        each is yours to keep. Leaving the loop cancels the rest.
        """
        made, common = self._walk_fields({"length": length, **options})
        if batch_size is None:
            batch_size = max(1, _CELLS_IN_A_BATCH // (made["length"] + 1))
        made |= fields({"batch_size": batch_size})
        return _batches(self._runner, "walk", made, common)

    def corpus(self, length: Count, **options: Any) -> Corpus:
        """The walks of batches(length, **options) as lists of ids, to pass over many times.

        The corpus keeps the dataset open for itself, whether or not the graph is closed.
        """
        for name in ("starts", "start_numbers"):
            if isinstance(options.get(name), Iterator):
                options[name] = list(options[name])
        self.batches(length, **options)  # makes no walk yet, but refuses a wrong keyword
        return Corpus(copy.copy(self), length, options)

    def save_walks(self, output: Path, length: Count, **options: Any) -> Result:
        """Writes walks(length, **options) as lines of ids, or as .gz, .zst or .npy by the name."""
        made, common = self._walk_fields({"length": length, **options})
        return self._runner.run("walk", made | fields({"output": output}), common)

    def _walk_fields(self, keywords: dict[str, Any]) -> tuple[Fields, dict[str, Any]]:
        """The fields of a job of walks, and the common keywords among these."""
        common = {name: keywords.pop(name) for name in COMMON if name in keywords}
        check_keywords(keywords, _WALK_KEYWORDS)
        if keywords["length"] is None:
            raise UsageError("walks need a length")
        starts, numbers = keywords.pop("starts", None), keywords.pop("start_numbers", None)
        return fields(keywords) | self._starts_fields(starts, numbers), common

    def neighbourhoods(self, fanout: Count | Sequence[Count], *,
                       starts: Iterable[Id] | Path | None = None,
                       start_numbers: ArrayLike | Path | None = None,
                       batch_size: Count | None = None, shuffle: bool = False,
                       replace: bool = False, undirected: bool = False, weighted: bool = False,
                       metapath: str | Sequence[str] | None = None,
                       part: tuple[int, int] | str | None = None, output: Path | None = None,
                       **common: Any) -> Generator[Batch, None, None]:
        """Sampled neighbourhoods for a graph neural network, as a Batch for each group of starts.

        fanout      for each hop, how many neighbours a node draws, or "all"
        starts, start_numbers, undirected, weighted, metapath  as for walks
        batch_size  starts in a batch; default 1,024
        shuffle     take the starts in a random order
        replace     draw with replacement
        part        (i, n) to make only every n-th batch, from the i-th, counting from 1
        output      also write the command's file of edges, which is there once the loop has ended

        The same seed gives the same order and draws, so call this in each epoch with another seed.
        The next batch is made while you use the last. Leaving the loop cancels the rest.
        """
        options = fields(keywords_of(locals(), "starts", "start_numbers"), NEIGHBOURHOOD_KEYWORDS)
        options |= self._starts_fields(starts, start_numbers)
        check_keywords(common, COMMON)
        # A report of progress would hold the work up until the loop asks for the next batch.
        return _batches(self._runner, "neighbourhoods", options, {"quiet": True, **common})

    def pagerank(self, start: Id | Iterable[Id] | None = None, *,
                 starts: Iterable[Id | Iterable[Id]] | Path | None = None,
                 start_numbers: ArrayLike | Iterable[ArrayLike] | Path | None = None,
                 top: Count | None = None, restart: float | None = None,
                 within: float | None = None, exclude_neighbours: bool = False,
                 undirected: bool = False, weighted: bool = False,
                 metapath: str | Sequence[str] | None = None, output: Path | None = None,
                 **common: Any) -> Result:
        """Personalised PageRank. The columns are start, node (an id), score, low and high.

        start    one query, which restarts at this id or at any of these
        starts   a query for each item, which is an id or a list of ids; or the path of a file
        start_numbers  the same as starts, in node numbers; so [[4, 9]] is one query
        top      rows for each query; default 20
        restart  the chance of going back to a start; default 0.15
        within   the largest half-width of a 95% interval, as a share of its score; default 0.1
        exclude_neighbours  rank neither the starts nor their neighbours
        undirected, weighted, metapath  as for walks; only a metapath's last layer is ranked
        output   a file that takes the rows in the result's place
        """
        options = fields(keywords_of(locals(), "start", "starts", "start_numbers"))
        if sum(given is not None for given in (start, starts, start_numbers)) != 1:
            raise UsageError("pagerank needs just one of start, starts and start_numbers")
        if start is not None:
            starts = [fields({"start": self._wrap_id(start)})["starts"]]
        return self._runner.run("pagerank", options | self._query_fields(starts, start_numbers),
                                common)

    def profile(self, *, budget: Count | None = None, pairs: Count | None = None,
                plot: Path | None = None, **common: Any) -> Result:
        """The usual statistics. The columns are stat, key, estimate, low and high.

        budget  samples for clustering, triangles and homophily on a large graph; default 100,000
        pairs   pairs of nodes for the distances; default: all on a small graph, else up to 1,000
        plot    a directory for a page with the table, and the degrees and distances

        Where a value is exact, low and high equal it. Otherwise they bound its 95% interval.
        """
        options = fields(keywords_of(locals(), "plot"), PROFILE_KEYWORDS)
        return self._runner.run("profile", options, common, report=plot)

    def _start_fields(self, start_numbers: ArrayLike | None, shared: Any) -> Fields:
        """Takes start out of a sampler's keywords, and gives it or start_numbers as ids."""
        start = shared.pop("start", None)
        if start_numbers is None:
            return fields({"start": self._wrap_id(start)})
        return {"starts": self.ids(self._start_numbers(start_numbers, start, "start")).tolist()}

    @showing(Exact)
    def exact(self, stat: str | Sequence[str] | None = None, *,
              function: NodeFunction | None = None, **shared: Unpack[Exact]) -> Result:
        """A statistic over every node. The columns are key and value.

        stat        "degree", "in-degree" or "out-degree", each also with "-ccdf"; "mean-degree",
                    "clustering", "triangles", "mean-distance", "attr:NAME" or another that
                    `hopwalk exact --help` names; or a list of them
        population  "all" nodes, or those that are "linked"
        by          an attribute: gives the statistic for each of its values, in the column group
        function    gives a number for a node's id, or None to leave the node out. Its mean is the
                    statistic "function", which is then the default
        """
        options = fields(keywords_of(locals(), "function") | take(shared, Exact))
        return self._runner.run("exact", options, shared, self._by_number(function, options))

    @showing(Estimate)
    def estimate(self, stat: str | Sequence[str] | None = None, *, method: str | None = None,
                 budget: Count | None = None, queries: Count | None = None,
                 samples: Path | None = None, plot: Path | None = None,
                 function: NodeFunction | None = None, start_numbers: ArrayLike | None = None,
                 **shared: Unpack[Estimate]) -> Result:
        """A statistic from samples. The columns are key, estimate, low, high and samples.

        stat      as for exact, as are population, by and function
        method    default: "bridge" where it reaches every node, else "rwwj"
        budget    samples in all, or a share of the nodes such as "5%"
        queries   in place of budget: rehearse a crawl of this many distinct questions
        samples   a file to write each sample to
        plot      a directory for a report that plots the estimate
        start_numbers  node numbers, in place of the ids of start

        low and high bound a 95% interval. `hopwalk estimate --help` has the other keywords.
        """
        keywords = keywords_of(locals(), "plot", "function", "start_numbers")
        options = self._start_fields(start_numbers, shared)
        options |= fields(keywords | take(shared, Estimate))
        return self._runner.run("estimate", options, shared, self._by_number(function, options),
                                report=plot)

    @showing(Estimate)
    def evaluate(self, stat: str | Sequence[str] | None = None, *,
                 method: str | Sequence[str] | None = None,
                 budget: Count | Sequence[Count] | None = None, runs: Count | None = None,
                 queries: Count | Sequence[Count] | None = None, output: Path | None = None,
                 part: tuple[int, int] | str | None = None, function: NodeFunction | None = None,
                 start_numbers: ArrayLike | None = None, **shared: Unpack[Estimate]) -> Result:
        """Repeats an estimate `runs` times, and gives each key's truth, mean and nrmse.

        The keywords are those of estimate, but method, budget, queries and alpha may be lists, and
        every combination is run. `output` is a directory for a report with figures; with `part`,
        it takes that share of the runs, for `hopwalk merge`.
        """
        keywords = keywords_of(locals(), "output", "part", "function", "start_numbers")
        options = self._start_fields(start_numbers, shared)
        options |= fields(keywords | take(shared, Estimate), EVALUATE_KEYWORDS)
        return self._runner.run("evaluate", options, shared, self._by_number(function, options),
                                report=output, **fields({"part": part}))

    def _by_number(self, function: NodeFunction | None,
                   options: Fields) -> Callable[[int], float] | None:
        """The user's function of an id, as the library's function of a node number."""
        if function is None:
            return None
        check_function(function, options)
        runner, of_id = self._runner, function

        def value(node: int) -> float:
            with runner.handle() as handle:
                line = handle.ids(0, numpy.array([node], numpy.int64))
            given = of_id(line[:-1])
            return numpy.nan if given is None else given
        return value

    @showing(Sample)
    def sample(self, output: Path | None = None, *, method: str, nodes: Count,
               fanout: Count | None = None, burn_probability: float | None = None,
               codec: str | None = None, shard_size: Count | None = None, plot: Path | None = None,
               start_numbers: ArrayLike | None = None, **shared: Unpack[Sample]) -> Graph:
        """A smaller graph: chosen nodes, and the edges among them.

        output  where to write it; default: a temporary dataset, which goes when the graph does
        method  "nodes", "edges", "snowball", "forest-fire", or any method of estimate
        nodes   how many, or a share such as "10%"
        plot    a directory for a report that plots its degrees beside the whole graph's
        start_numbers  node numbers, in place of the ids of start

        The sample's `result` has its degrees, and the fact degree_ks. `hopwalk sample --help` has
        the other keywords.
        """
        keywords = keywords_of(locals(), "output", "plot", "start_numbers")
        options = self._start_fields(start_numbers, shared)
        options |= fields(keywords | take(shared, Sample))
        runner = self._runner
        temp_dir = shared.get("temp_dir") or runner.defaults.get("temp_dir")
        path = TemporaryDataset(temp_dir) if output is None else output
        result = runner.run("sample", options | fields({"output": path}), shared, report=plot)
        return open_written(path, result, runner.defaults)


_WALK_KEYWORDS = inspect.signature(Graph.walks).parameters
