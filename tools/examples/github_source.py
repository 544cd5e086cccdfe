#!/usr/bin/env -S python3 -B
"""hopwalk-github: a source for `hopwalk crawl` that asks GitHub who follows whom."""
from __future__ import annotations

import urllib.parse

from follow_source import PAGE_SIZE, FollowSource
from http_source import Json, Page, Refusal, Response, Stop, Unavailable, as_list

LISTS = {"out": "following", "in": "followers"}


def path_of(login: str) -> str:
    return f"users/{urllib.parse.quote(login, safe='')}"


class GitHub(FollowSource):
    """A source for `hopwalk crawl` that asks GitHub who follows whom. An account's id is its
    login, in the case that GitHub writes it in."""

    TOKEN_VARIABLE = "GITHUB_TOKEN"
    HEADERS = {"Accept": "application/vnd.github+json", "X-GitHub-Api-Version": "2022-11-28"}
    COUNTS = LISTS

    def profile_url(self, node: str) -> str:
        return self.api.url(path_of(node))

    def list_url(self, node: str, name: str) -> str:
        return self.api.url(f"{path_of(node)}/{LISTS[name]}", per_page=PAGE_SIZE)

    def read_page(self, name: str, first_url: str, response: Response) -> Page:
        return Page([account["login"] for account in as_list(response.body)], response.next_link())

    def is_unavailable(self, name: str, refusal: Refusal) -> bool:
        # A 404 that is not the API's own JSON comes from a wrong address or a gateway.
        return name == "profile" and refusal.status == 404 and "message" in refusal.body

    def check_id(self, node: str, profile: Json) -> None:
        login = str(profile["login"])
        if login.lower() != node.lower():
            raise Unavailable  # It was renamed, and lists now have it under its new login.
        if login != node:
            raise Stop(f"lists name {node} as {login}: use --start {login}")


if __name__ == "__main__":
    GitHub.main()
