"""What an input is for, and what the user has said about it."""

from __future__ import annotations

from typing import NamedTuple, Optional


class Reading(NamedTuple):
    name: str  # in messages
    role: str
    columns: Optional[str]
    edge_weights: Optional[str]
    first_id: Optional[str]
    most_rows: Optional[int]  # that a dry run needs

    @property
    def is_about_nodes(self) -> bool:
        """Whether a row is an id and its values."""
        return self.role in ("attrs", "places", "aux_weights")

    @property
    def is_of_pairs(self) -> bool:
        return self.role in ("target", "aux", "links", "cast")
