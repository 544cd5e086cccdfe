"""What the sources share for sites where a profile counts an account's followers and the
accounts that it follows, and two paged lists name them."""
from __future__ import annotations

import math
from typing import Any

from http_source import Json, Source, Stop, Unavailable

PAGE_SIZE = 100
LONGEST_LIST = 400_000  # Two such lists of ids of 32 bytes fit in an answer's 30 MiB.


class FollowSource(Source):
    """A site's subclass has these, with `profile_url`, `read_page` and `is_unavailable`. Its
    lists are named "in" (the followers) and "out"."""

    COUNTS: dict[str, str]  # for each list, the field of a profile that counts it

    def list_url(self, node: str, name: str) -> str:
        raise NotImplementedError

    def check_id(self, node: str, profile: Json) -> None:
        """Raises unless `node` is the id by which lists name this account. Under a second id,
        such as a start that was typed another way, it would count as two nodes."""
        raise NotImplementedError

    def answer(self, question: Json) -> Json:
        if question["ask"] != "target":
            raise Stop(f"this source cannot answer '{question['ask']}'")
        node, limit = str(question["id"]), question.get("limit")
        profile = self.profile(node)
        self.check_id(node, profile)
        counts = {name: profile.get(field) for name, field in self.COUNTS.items()}
        self.check_cost(node, counts, limit)
        answer: Json = {"attributes": self.attributes(profile)}
        for name, count in counts.items():
            # A count includes accounts that the list leaves out. So 0 saves a request, but any
            # other is the degree only where the list is cut.
            ids, degree = ([], None) if count == 0 else self.read_list(
                node, name, self.list_url(node, name), limit, count)
            if not ids and (count or 0) >= PAGE_SIZE:
                raise Unavailable  # Too many to have all gone: the list is hidden.
            answer[name] = ids
            if degree is not None:
                answer[f"{name}_degree"] = degree
        # A crawl comes to an account through another's list, so the account has an edge. If it
        # shows none, it hides them, and a degree of 0 would be wrong.
        if not answer["in"] and not answer["out"]:
            raise Unavailable
        return answer

    def check_cost(self, node: str, counts: dict[str, Any], limit: int | None) -> None:
        """Gives up before the first page, if the counts show that the lists cannot be had."""
        if self.listings:
            return
        lengths = [min(count or 0, limit or math.inf) for count in counts.values()]
        self.api.need(sum(math.ceil(length / PAGE_SIZE) for length in lengths))
        if max(lengths) > LONGEST_LIST:
            raise Stop(f"a list of {max(lengths)} accounts, as {node} has, is too long for an "
                       "answer: crawl with --list-limit 10000")
