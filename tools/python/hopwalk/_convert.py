"""convert, which makes a dataset of files and Python objects; and generate."""

from __future__ import annotations

from typing import Any, Literal, Sequence, overload

from ._folder import TemporaryDataset
from ._graph import Graph, open_written
from ._inputs import READING_FLAGS, ROLES, Inputs
from ._keywords import Count, Path, fields, keywords_of
from ._result import Result
from ._runner import Runner

Input = Any  # a path, a table, a graph, or a list of them
Aimed = Any  # a value, or a dict of values by role or by file name


@overload
def convert(target: Input = None, output: Path | None = None, *, dry_run: Literal[False] = False,
            **keywords: Any) -> Graph: ...


@overload
def convert(target: Input = None, output: Path | None = None, *, dry_run: Literal[True],
            **keywords: Any) -> Result: ...


def convert(target: Input = None, output: Path | None = None, *, aux: Input = None,
            links: Input = None, nodes: Input = None, aux_nodes: Input = None, attrs: Input = None,
            communities: Input = None, cast: Input = None, checkins: Input = None,
            places: Input = None, aux_weights: Input = None, directed: bool | None = None,
            edge_weights: Aimed = None, repeats: Aimed = None, columns: Aimed = None,
            split: Aimed = None, first_id: Aimed = None, decimal: Aimed = None,
            format: Aimed = None, header: Aimed = None, separator: Aimed = None,
            quote: Aimed = None, encoding: Aimed = None, member: Aimed = None,
            skip_lines: Aimed = None, no_comments: bool = False, skip_bad_rows: bool = False,
            relation: str | None = None, keep_unknown: bool = False, drop_isolated: bool = False,
            region: Sequence[float] | str | None = None, codec: str | None = None,
            shard_size: Count | None = None, dry_run: bool = False,
            **common: Any) -> Graph | Result:
    """Makes a dataset, and opens it.

    target        the graph's edges
    output        where to write it; default: a temporary dataset, which goes when the graph does
    aux, links    edges between auxiliary nodes; and pairs of a target and an auxiliary node
    nodes         ids, for the nodes that have no edge
    attrs         an id, then its attributes; or a graph, for the attributes of its nodes
    directed      keep direction; default: only if the target is a directed NetworkX or igraph graph
    edge_weights  a column's or an edge attribute's name, a column's number from 1, or "count"
    columns       which to use, by name or by number from 1
    split         the second column holds lists, with this between their items, such as "comma"
    first_id      a table has no ids: its rows are the nodes with this integer id, the next, ...
    decimal       "point" or "comma": the decimal mark of a file's numbers
    dry_run       write nothing, and return a Result that shows how the start of each input is read

    Each input may be a file as `hopwalk convert` takes it; a table, which is a NumPy array, a
    pandas frame, a list of rows or of dicts, or any object with __arrow_c_stream__, such as those
    of pyarrow, polars and DuckDB; a NetworkX or igraph graph; a SciPy sparse matrix; or a list of
    several. The keywords from edge_weights to skip_lines may be aimed at inputs by a dict, as in
    columns={"links": ["user", "artist"]}. `hopwalk convert --help` has the other keywords.
    """
    keywords = keywords_of(locals(), "output", "dry_run")
    inputs = Inputs([keywords.pop(role) for role in ROLES],
                    {flag: keywords.pop(flag) for flag in READING_FLAGS},
                    fields({flag: keywords.pop(flag) for flag in ("no_comments", "skip_bad_rows")}),
                    fields({"dry_run": dry_run}).get("dry_run", False))
    directed = inputs.is_directed() if directed is None else directed
    options = fields({**keywords, "directed": directed})
    runner = Runner(common)
    with runner.handle() as handle:
        inputs.load(handle.chosen_columns(options, inputs.extras()), directed)
    if dry_run:
        return runner.run("convert", options, {}, dry_run=True, **inputs.extras())
    path = TemporaryDataset(common.get("temp_dir")) if output is None else output
    result = runner.run("convert", options, {}, path=path, **inputs.extras())
    return open_written(path, result, common)


def generate(model: str, output: Path, *, nodes: Count | None = None,
             edges_per_node: Count | None = None, scale: float | None = None,
             **common: Any) -> Result:
    """Writes the raw dumps of a generated network.

    "ba" and "rmat" write one edge list, and need nodes and edges_per_node. "barbell", "amazon",
    "mtime" and "checkins" write a directory, at `scale` times the paper's size.
    """
    return Runner(common).run("generate", fields(keywords_of(locals())), {})
