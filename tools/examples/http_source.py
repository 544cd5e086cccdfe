#!/usr/bin/env python3
"""A source for `hopwalk crawl` that asks a paged HTTP API. Copy and adapt it.

usage: [API_TOKEN=...] http_source.py BASE_URL

Users are the target layer, and their groups the auxiliary one. The API is:

    GET /profile?id=USER    {"age": 31, ...}
    GET /friends?id=USER    {"items": [USER, ...], "next": CURSOR or null}
    GET /groups?id=USER     the same, with groups
    GET /members?id=GROUP   the same, with users

A list's next page is at the same address with &cursor=CURSOR added. For
another API, change `answer` and `Api.items`. Keep to the site's terms.
"""
import email.utils
import http.client
import json
import os
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
from typing import Any

# Some sites also use 403 for a bad key or a rate limit. Take it out for those,
# or the journal will record their users as private.
UNAVAILABLE: tuple[int, ...] = (403, 404, 410)
TRY_LATER: tuple[int, ...] = (429, 503)
DEFAULT_WAIT: float = 60
TIMEOUT: float = 60


class Api:
    """Fetches pages, and keeps those of the current question, so that a retry
    goes on from the page that was refused."""

    def __init__(self, base: str, token: str) -> None:
        self.base: str = base.rstrip("/")
        self.token: str = token
        self.pages: dict[str, Any] = {}

    def get(self, path: str, **query: str) -> Any:
        url = f"{self.base}/{path}?{urllib.parse.urlencode(query)}"
        if url not in self.pages:
            request = urllib.request.Request(url)
            if self.token:  # Unredirected: another host must not see it.
                request.add_unredirected_header(
                    "Authorization", f"Bearer {self.token}")
            with urllib.request.urlopen(request, timeout=TIMEOUT) as response:
                self.pages[url] = json.load(response)
        return self.pages[url]

    def items(self, path: str, node: str) -> list[Any]:
        """A whole list. One that is cut short would bias the estimates."""
        page = self.get(path, id=node)
        items = list(page["items"])
        cursors: set[str] = set()
        while page.get("next"):
            cursor = str(page["next"])
            if cursor in cursors:
                raise ValueError(f"the pages of /{path} go round in a circle")
            cursors.add(cursor)
            page = self.get(path, id=node, cursor=cursor)
            items += page["items"]
        return items


def answer(api: Api, question: dict[str, Any]) -> dict[str, Any]:
    if question["ask"] == "target":
        return {"attributes": api.get("profile", id=question["id"]),
                "neighbours": api.items("friends", question["id"]),
                "links": api.items("groups", question["id"])}
    if question["ask"] == "aux":
        return {"links": api.items("members", question["id"])}
    return {"error": f"this source cannot answer '{question['ask']}'"}


def seconds_to_wait(retry_after: str) -> float:
    """The header Retry-After holds a number of seconds, or a date."""
    if retry_after.strip().isdecimal():
        return int(retry_after)
    date = email.utils.parsedate_tz(retry_after)
    if date is None:
        return DEFAULT_WAIT
    return max(1, email.utils.mktime_tz(date) - time.time())


def answer_or_refusal(api: Api, question: dict[str, Any]) -> dict[str, Any]:
    try:
        return answer(api, question)
    except urllib.error.HTTPError as error:
        if error.code in TRY_LATER:
            header = error.headers.get("Retry-After", "")
            return {"retry_after": seconds_to_wait(header)}
        if error.code in UNAVAILABLE:
            return {"unavailable": True}
        return {"error": f"HTTP {error.code} {error.reason}"}
    except (OSError, http.client.HTTPException, ValueError, KeyError) as error:
        return {"error": f"{type(error).__name__}: {error}"}


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(f"usage: {sys.argv[0]} BASE_URL")
    api = Api(sys.argv[1], os.environ.get("API_TOKEN", ""))
    for line in sys.stdin.buffer:
        reply = answer_or_refusal(api, json.loads(line))
        if "retry_after" not in reply:
            api.pages.clear()
        # Standard output is for answers alone, and each must be flushed.
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
