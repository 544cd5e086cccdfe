"""The API of tools/examples/http_source.py over small files, on loopback.

usage: crawl_mock_api.py EDGES LINKS PRIVATE

Prints its port, and then a line for each request: the status and the path. It
refuses every seventh request with 429. A request that comes before the time
in Retry-After has passed is logged as 425.
"""
import collections
import email.utils
import http.server
import json
import sys
import time
import urllib.parse
from typing import Any

PAGE_SIZE: int = 3
TOKEN: str = "Bearer mock"


def read_rows(path: str) -> list[list[str]]:
    with open(path, encoding="utf-8") as file:
        return [line.rstrip("\n").split("\t") for line in file]


class Server(http.server.HTTPServer):
    def __init__(self, edges: str, links: str, private: str) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.lists: dict[tuple[str, str], set[str]] = (
            collections.defaultdict(set))
        for user, friend in read_rows(edges):
            self.lists["/friends", user].add(friend)
            self.lists["/friends", friend].add(user)
        for user, group in read_rows(links):
            self.lists["/groups", user].add(group)
            self.lists["/members", group].add(user)
        self.private: set[str] = {row[0] for row in read_rows(private)}
        self.requests: int = 0
        self.closed_until: float = 0

    def retry_after(self) -> str:
        """The first refusal is in seconds, the second a date, and the rest
        have no wait."""
        if self.requests == 7:
            self.closed_until = time.time() + 1
            return "1"
        if self.requests == 14:
            self.closed_until = int(time.time()) + 1
            return email.utils.formatdate(self.closed_until, usegmt=True)
        return "0"

    def page(self, path: str, node: str, first: int) -> dict[str, Any]:
        if path == "/profile":
            return {"length": len(node), "settings": {"theme": "dark"}}
        items = sorted(self.lists[path, node],  # as a dataset orders its ids
                       key=lambda item: (len(item.encode()), item.encode()))
        last = first + PAGE_SIZE
        return {"items": items[first:last],
                "next": last if last < len(items) else None}


class Handler(http.server.BaseHTTPRequestHandler):
    server: Server

    def do_GET(self) -> None:
        url = urllib.parse.urlsplit(self.path)
        query = dict(urllib.parse.parse_qsl(url.query))
        self.server.requests += 1
        if time.time() < self.server.closed_until:
            self.reply(425, {})
        elif self.headers.get("Authorization") != TOKEN:
            self.reply(401, {})
        elif self.server.requests % 7 == 0:
            self.reply(429, {})
        elif url.path != "/members" and query["id"] in self.server.private:
            self.reply(403, {})
        else:
            first = int(query.get("cursor", 0))
            self.reply(200, self.server.page(url.path, query["id"], first))

    def reply(self, status: int, body: dict[str, Any]) -> None:
        print(status, self.path, flush=True)
        self.send_response_only(status)
        if status == 429:
            self.send_header("Retry-After", self.server.retry_after())
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())


def main() -> None:
    server = Server(*sys.argv[1:])
    print(server.server_port, flush=True)
    server.serve_forever()


if __name__ == "__main__":
    main()
