"""The inputs of a conversion, as the library's sources and reading flags."""

from __future__ import annotations

import csv
import io
import os
from itertools import islice
from typing import Any, Iterator, Mapping, Sequence

from ._cells import column
from ._errors import UsageError, warn
from ._keywords import Fields
from ._networks import attributes_of, edges_of, has_parallel_edges, is_graph, is_network
from ._reading import Reading
from ._tables import Table, check_stream, is_stream, table_of

# In the order of hw_role.
ROLES = ("target", "aux", "links", "nodes", "aux_nodes", "attrs", "communities", "cast", "checkins",
         "places", "aux_weights")
READING_FLAGS = ("format", "columns", "edge_weights", "repeats", "header", "separator", "quote",
                 "encoding", "member", "skip_lines", "relation", "split", "first_id", "decimal")

# For each role that a graph can fill, the roles of the nodes at the two ends of its edges.
_NODE_ROLES = {"target": ["nodes"], "aux": ["aux_nodes"], "links": ["nodes", "aux_nodes"]}
_DRY_RUN_ROWS = 2**17  # more than the library takes of a table, so that it says it ended early


def _is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def _is_input(value: Any) -> bool:
    """Whether an item of a list is an input of its own, and not a row or an id."""
    return _is_path(value) or is_graph(value) or is_stream(value) or getattr(value, "ndim", 0) == 2


def _is_read_once(value: Any) -> bool:
    """Whether the value is an iterator or, like pyarrow's RecordBatchReader, has a position."""
    return (isinstance(value, Iterator) or hasattr(type(value), "read_next_batch")) \
        and not isinstance(value, io.IOBase)


def _split(given: Any, role: str, most_rows: int | None) -> list[Any]:
    """The inputs that one argument gives."""
    if _is_read_once(given) and not is_stream(given):
        given = list(islice(given, most_rows))
    if not isinstance(given, (list, tuple)):
        return [] if given is None else [given]
    if not (given and all(map(_is_input, given))):
        return [given]
    if role.endswith("nodes") and isinstance(given[0], str) and not os.path.exists(given[0]):
        raise UsageError(f"there is no file {given[0]!r}. A list of str names files; give ids as "
                         f"{role}=numpy.array(ids)")
    return list(given)


def _flag_text(flag: str, value: Any) -> str:
    if isinstance(value, bool) and flag == "header":
        return "yes" if value else "no"
    if value is True and flag == "edge_weights":
        return "weight"
    if flag == "columns" and not isinstance(value, (str, int)):
        line = io.StringIO()
        csv.writer(line, lineterminator="").writerow(value)
        return line.getvalue()
    return str(value)


def _flag_values(flag: str, given: Any) -> list[str]:
    """The flag's values as the command line has them, such as links=2,1."""
    if not isinstance(given, Mapping):
        return [] if given is None or (given is False and flag != "header") else [
            _flag_text(flag, given)]
    return [f"{aim.replace('_', '-') if aim in ROLES else os.fsdecode(aim)}={text}"
            for aim, value in given.items() for text in _flag_values(flag, value)]


class Inputs:
    """The sources start as names alone. The library then says which columns each is to give, and
    `load` takes those from the Python objects."""

    def __init__(self, by_role: Sequence[Any], flags: Mapping[str, Any], switches: Fields,
                 dry_run: bool) -> None:
        self._most_rows = _DRY_RUN_ROWS if dry_run else None
        self._sources: list[Fields] = []
        self._objects: list[tuple[str, str, Any]] = []  # the role, name and object of each source
        self._joins_repeats = flags["repeats"] is not None
        self._flags = [text for flag, given in flags.items() for value in _flag_values(flag, given)
                       for text in (flag.replace("_", "-"), value)]
        read_once: list[Any] = []
        for role, given in zip(ROLES, by_role):
            items = _split(given, role, self._most_rows)
            for each in filter(_is_read_once, [given, *(it for it in items if it is not given)]):
                if any(each is other for other in read_once):
                    raise UsageError(f"{role} has a {type(each).__name__} that is given twice, but "
                                     "can be read only once; make another")
                if dry_run:
                    warn(f"the dry run uses up rows of the {type(each).__name__} given as {role}; "
                         "make another for the conversion")
                read_once.append(each)
            for number, item in enumerate(items, 1):
                name = f"<{role} {number}>" if number > 1 else f"<{role}>"
                self._objects.append((role, name, item))
                self._add(role, item if _is_path(item) else name, **switches)

    def _add(self, role: str, path: Any, **others: Any) -> None:
        self._sources.append({"role": ROLES.index(role), "path": os.fsencode(path), **others})

    def extras(self) -> Fields:
        """What the extension takes for a conversion."""
        return {"sources": self._sources, "flags": [os.fsencode(text) for text in self._flags]}

    def is_directed(self) -> bool | None:
        """Whether any graph given as the target is directed; None if none is given that says."""
        return max((item.is_directed() for role, _, item in self._objects
                    if role == "target" and is_network(item)), default=None)

    def load(self, chosen: Sequence[tuple[str | None, str | None, str | None]],
             directed: bool | None) -> None:
        """Gives each source its table. `chosen` has its columns, edge_weights and first_id."""
        for source, (role, name, item), flags in zip(self._sources, self._objects, chosen):
            reading = Reading(name, role, *flags, self._most_rows)
            if _is_path(item):
                continue
            if role == "attrs" and is_network(item):
                self._load_table(source, attributes_of(item, name), reading)
            elif is_graph(item):
                if role not in _NODE_ROLES or reading.columns is not None:
                    raise UsageError(f"{name} is a graph, so it can be the target, aux or links, "
                                     "and has no columns to choose from")
                self._load_graph(source, role, name, item, role == "target" and directed,
                                 reading.edge_weights)
            elif is_stream(item):
                check_stream(item, reading)
                source["arrow"] = item
            else:
                self._load_table(source, table_of(item, reading), reading)

    def _load_table(self, source: Fields, table: Table, reading: Reading) -> None:
        source["arrays"] = table.columns
        if not table.ids_first or reading.columns is not None:
            return
        if reading.first_id is not None:
            raise UsageError(f"{reading.name} has ids of its own, so it takes no first_id")
        if reading.role == "attrs" and len(table.columns) == 1:
            raise UsageError(f"{reading.name}: its nodes have no attributes")
        if reading.role == "attrs" or reading.is_of_pairs:
            numbers = range(1, (2 if reading.is_of_pairs else len(table.columns)) + 1)
            self._flags += ["columns", f"{reading.name}={','.join(map(str, numbers))}"]

    def _load_graph(self, source: Fields, role: str, name: str, graph: Any, directed: bool | None,
                    weights: str | None) -> None:
        edges = edges_of(graph, name, role == "links", directed, weights)
        if edges.weights is not None and not self._joins_repeats and has_parallel_edges(graph):
            raise UsageError(f"{name} has parallel edges; say how to join their weights, with "
                             "repeats='sum', 'max' or 'min'")
        source["arrays"] = [column(None, edges.ids[side][edges.ends[:, side]]) for side in (0, 1)]
        self._flags += ["split", f"{name}=none"]  # an id may look like a list
        if edges.weights is not None:
            source["arrays"].append(column(None, edges.weights))
            self._flags += ["edge-weights", f"{name}=3"]
        for node_role, ids in zip(_NODE_ROLES[role], edges.ids):
            self._add(node_role, f"<{node_role} of {name[1:]}", arrays=[column(None, ids)])
