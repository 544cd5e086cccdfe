"""Results, and how they show at a prompt and in a notebook."""

from __future__ import annotations

import html
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Iterator

if TYPE_CHECKING:
    import pandas

_MOST_ROWS_SHOWN = 40


@dataclass(repr=False)
class Result:
    """What a call returns, under the names that the command's --json has.

    facts     its named values, such as "seed" or "fingerprint"; some are dicts or lists
    columns   the names of its table's columns; none if it has no table
    rows      a dict for each row of the table, with None where a value does not exist
    warnings  the sentences that were also given as HopwalkWarning
    """

    facts: dict[str, Any]
    columns: list[str]
    rows: list[dict[str, Any]]
    warnings: list[str]

    def to_pandas(self) -> pandas.DataFrame:
        """The table as a data frame. Without a table, one row with a column for each fact."""
        import pandas

        if not self.columns:
            return pandas.DataFrame([dict(_flatten(self.facts))])
        return pandas.DataFrame(self.rows, columns=self.columns)

    def _summary(self) -> str | None:
        """What a conversion or a dry run shows in place of its many facts."""
        return None if self.columns or "sources" not in self.facts else self.facts.get("summary")

    def _cells(self) -> list[list[str]]:
        """The heading and the rows to show: of the table, or else of the facts."""
        if not self.columns:
            return [["fact", "value"],
                    *([_shown(name), _shown(value)] for name, value in _flatten(self.facts))]
        rows = self.rows[:_MOST_ROWS_SHOWN]
        return [self.columns, *([_shown(value) for value in row.values()] for row in rows)]

    def _notes(self) -> list[str]:
        hidden = len(self.rows) - _MOST_ROWS_SHOWN
        notes = [f"and {hidden:,} more in .rows"] if hidden > 0 else []
        facts = [f"{name} {_shown(value)}" for name, value in self.facts.items()
                 if self.columns and isinstance(value, (str, int, float)) and name != "summary"]
        notes += [", ".join(facts)] if facts else []
        return notes + [f"warning: {_shown(warning)}" for warning in self.warnings]

    def __repr__(self) -> str:
        if summary := self._summary():
            return "\n".join([summary, *self._notes()])
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells)]
        align = str.rjust if self.columns else str.ljust
        lines = ["  ".join(map(align, row, widths)).rstrip() for row in cells]
        return "\n".join(lines + self._notes())

    def _repr_html_(self) -> str:
        rows = ["".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)
                for index, row in enumerate(self._cells()) for tag in ["td" if index else "th"]]
        body = "".join(f"<tr>{row}</tr>" for row in rows[1:])
        shown = f"<table><thead><tr>{rows[0]}</tr></thead><tbody>{body}</tbody></table>"
        if summary := self._summary():
            shown = f"<pre>{html.escape(summary)}</pre>"
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self._notes())
        # The classes keep a notebook from reading text between dollar signs as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{shown}{notes}</div>'


def _flatten(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Each plain value among nested dicts and lists, with its dotted path."""
    if not isinstance(value, (dict, list)):
        yield path, value
        return
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield from _flatten(item, f"{path}.{key}" if path else str(key))


def _shown(value: Any) -> str:
    """Six significant digits of a real number; and text without control characters."""
    if isinstance(value, float):
        return f"{value:.6g}"
    text = "" if value is None else str(value)
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
