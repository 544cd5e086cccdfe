#!/usr/bin/env -S python3 -B
"""hopwalk-bluesky: a source for `hopwalk crawl` that asks Bluesky who follows whom."""
from __future__ import annotations

from follow_source import PAGE_SIZE, FollowSource
from http_source import Json, Page, Refusal, Response, Stop, as_list, with_cursor

METHODS = {"in": "getFollowers", "out": "getFollows"}
FIELDS = {"in": "followers", "out": "follows"}


class Bluesky(FollowSource):
    """A source for `hopwalk crawl` that asks Bluesky who follows whom. An account's id is its
    DID, which stays when its handle changes."""

    TOKEN_VARIABLE = "BLUESKY_TOKEN"
    COUNTS = {"out": "followsCount", "in": "followersCount"}

    def profile_url(self, node: str) -> str:
        return self.api.url("xrpc/app.bsky.actor.getProfile", actor=node.removeprefix("@"))

    def list_url(self, node: str, name: str) -> str:
        return self.api.url(f"xrpc/app.bsky.graph.{METHODS[name]}", actor=node, limit=PAGE_SIZE)

    def read_page(self, name: str, first_url: str, response: Response) -> Page:
        # A page may be short or empty. Only a missing cursor ends the list.
        return Page([account["did"] for account in as_list(response.body[FIELDS[name]])],
                    with_cursor(first_url, response.body.get("cursor")))

    def is_unavailable(self, name: str, refusal: Refusal) -> bool:
        # An expired token and a malformed request have the status 400 too. An unknown account
        # has no error name of its own, so the message has to tell.
        error, message = refusal.body.get("error"), str(refusal.body.get("message")).lower()
        return name == "profile" and refusal.status == 400 and (
            error in ("AccountTakedown", "AccountDeactivated")
            or message.startswith(("profile not found", "actor not found")))

    def check_id(self, node: str, profile: Json) -> None:
        if profile["did"] != node:
            raise Stop(f"lists name {node} by its DID: use --start {profile['did']}")


if __name__ == "__main__":
    Bluesky.main()
