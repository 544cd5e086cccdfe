"""Mocks of the parts of Bluesky's and GitHub's APIs that the sources use.

They follow Bluesky's lexicons and server (app.bsky.actor.getProfile, app.bsky.graph.getFollowers
and getFollows) and GitHub's REST manual (users, followers, rate limits). They differ in two ways,
for speed: an account in a list has few fields, and a rate limit ends within milliseconds, so the
time of its reset has a fraction and there is no header Date.
"""
from __future__ import annotations

import json
import random
import re
import time
import urllib.parse
from typing import Iterable, Sequence

from mock_server import Reply, Request, Server

TOKEN = "s3cret/Token"


class Network:
    """Accounts are numbers. One that is gone has no profile. Half of those went lately, and are
    still in others' lists; the other half are only in their counts."""

    def __init__(self, arcs: Iterable[tuple[int, int]], gone_share: float = 0) -> None:
        self.lists: dict[str, dict[int, Sequence[int]]] = {"out": {}, "in": {}}
        for follower, followed in arcs:
            if follower != followed:
                self.lists["out"].setdefault(follower, []).append(followed)
                self.lists["in"].setdefault(followed, []).append(follower)
        rng = random.Random(1)
        for lists in self.lists.values():
            for account in lists:
                lists[account] = sorted(set(lists[account]))
                rng.shuffle(lists[account])
        self.accounts = sorted(self.lists["out"].keys() | self.lists["in"].keys())
        gone = rng.sample(self.accounts, round(gone_share * len(self.accounts)))
        self.gone, self.unlisted = set(gone), set(gone[::2])
        self.hidden: set[int] = set()

    def counted(self, account: int, name: str) -> Sequence[int]:
        return self.lists[name].get(account, [])

    def listed(self, account: int, name: str) -> list[int]:
        return [other for other in self.counted(account, name) if other not in self.unlisted]


class GiantNetwork(Network):
    """Account 0 has 30 million followers: all of the network, and others that follow only it."""

    FOLLOWERS = 30_000_000

    def counted(self, account: int, name: str) -> Sequence[int]:
        if account == 0:
            return range(1, self.FOLLOWERS + 1) if name == "in" else []
        others = [other for other in super().counted(account, name) if other != 0]
        return others + [0] if name == "out" else others


class Site(Server):
    """Allows `allowance` requests and then none for `pause` seconds, as its headers announce. It
    also refuses every `surprise`th request, unannounced. `early` counts the requests that came
    during an announced pause."""

    SOURCE: str
    RATE_HEADER: str

    def __init__(self, network: Network, allowance: int = 10**9, pause: float = 0.002,
                 surprise: int = 10**9) -> None:
        self.network = network
        self.allowance, self.pause, self.surprise = allowance, pause, surprise
        self.remaining = allowance
        self.reset = 0.0
        self.early = 0
        self.faults: dict[int, Reply] = {}  # in place of the request of that number
        self.prepared: dict[str, Reply] = {}
        super().__init__()

    def respond(self, request: Request) -> Reply:
        if self.requests in self.faults:
            return self.faults[self.requests]
        if request.header("Authorization") not in (None, f"Bearer {TOKEN}"):
            return self.bad_token()
        if not request.header("User-Agent"):
            return Reply(403, b"a User-Agent is required")
        now = time.time()
        if not self.remaining and now >= self.reset:
            self.remaining = self.allowance
        if not self.remaining:
            self.early += 1
            reply = self.over_limit()
        else:
            self.remaining -= 1
            self.reset = now + self.pause
            if self.requests % self.surprise == 0:
                reply = self.over_limit()._replace(headers={"Retry-After": 0})
            else:
                reply = self.prepared.get(request.target) or self.prepare(request.target)
        return Reply(reply.status, reply.body, {
            **reply.headers, f"{self.RATE_HEADER}-Remaining": self.remaining,
            f"{self.RATE_HEADER}-Reset": self.reset})

    def prepare(self, target: str) -> Reply:
        path, _, query = target.partition("?")
        reply = self.route(path, dict(urllib.parse.parse_qsl(query)))
        self.prepared[target] = reply._replace(body=json.dumps(reply.body).encode())
        return self.prepared[target]


class Bluesky(Site):
    SOURCE = "bluesky_source.py"
    TOKEN_VARIABLE = "BLUESKY_TOKEN"
    RATE_HEADER = "RateLimit"
    LISTS = {"/xrpc/app.bsky.graph.getFollowers": ("in", "followers"),
             "/xrpc/app.bsky.graph.getFollows": ("out", "follows")}
    GONE = [("InvalidRequest", "Profile not found"),
            ("AccountTakedown", "Account has been suspended"),
            ("AccountDeactivated", "Account is deactivated")]

    @staticmethod
    def id_of(account: int) -> str:
        return f"did:plc:{account:a>24}"

    def view(self, account: int) -> dict[str, str]:
        return {"did": self.id_of(account), "handle": f"user{account}.test"}

    def bad_token(self) -> Reply:
        return Reply(400, {"error": "ExpiredToken", "message": "Token has expired"})

    def over_limit(self) -> Reply:
        return Reply(429, {"error": "RateLimitExceeded", "message": "Rate Limit Exceeded"})

    def route(self, path: str, query: dict[str, str]) -> Reply:
        if path != "/xrpc/app.bsky.actor.getProfile" and path not in self.LISTS:
            return Reply(404, {"error": "XRPCNotSupported", "message": "XRPCNotSupported"})
        actor, size = query.get("actor", ""), int(query.get("limit", 50))
        named = re.fullmatch(r"did:plc:a*(\d+)|user(\d+)\.test", actor)
        if not named or not 1 <= size <= 100:
            return Reply(400, {"error": "InvalidRequest", "message": "Error: invalid parameter"})
        account = int(named[1] or named[2])
        if account in self.network.gone:
            error, message = (("InvalidRequest", f"Actor not found: {actor}")
                              if path in self.LISTS else self.GONE[account % 3])
            return Reply(400, {"error": error, "message": message})
        if path not in self.LISTS:
            return Reply(200, {**self.view(account), "description": "personal",
                               "postsCount": account % 7,
                               "followersCount": len(self.network.counted(account, "in")),
                               "followsCount": len(self.network.counted(account, "out"))})
        name, field = self.LISTS[path]
        first = int(query.get("cursor", "+0::").removesuffix("::"))
        # A page is chosen first and filtered afterwards, so it may be short or empty.
        chosen = self.network.counted(account, name)[first:first + size]
        left_out = self.network.unlisted if account not in self.network.hidden else chosen
        page = {"subject": self.view(account),
                field: [self.view(other) for other in chosen if other not in left_out]}
        return Reply(200, {**page, "cursor": f"+{first + size}::"} if len(chosen) == size else page)


class GitHub(Site):
    SOURCE = "github_source.py"
    TOKEN_VARIABLE = "GITHUB_TOKEN"
    RATE_HEADER = "X-RateLimit"

    @staticmethod
    def id_of(account: int) -> str:
        return f"User-{account}"

    def view(self, account: int) -> dict[str, str | int]:
        return {"login": self.id_of(account), "id": account}

    def bad_token(self) -> Reply:
        return Reply(401, {"message": "Bad credentials"})

    def over_limit(self) -> Reply:
        return Reply(429 if self.requests % 3 == 0 else 403,
                     {"message": "API rate limit exceeded"})

    def route(self, path: str, query: dict[str, str]) -> Reply:
        named = re.fullmatch(r"/(?:users/user-|user/)(\d+)(?:/(followers|following))?",
                             path.lower())
        if not named or int(named[1]) in self.network.gone:
            return Reply(404, {"message": "Not Found"})
        account = int(named[1])
        lists = {field: [] if account in self.network.hidden
                 else self.network.counted(account, name)
                 for name, field in (("in", "followers"), ("out", "following"))}
        if not named[2]:
            return Reply(200, {**self.view(account), "bio": "personal",
                               "public_repos": account % 7,
                               **{field: len(others) for field, others in lists.items()}})
        others = lists[named[2]]
        size, page = min(100, int(query.get("per_page", 30))), int(query.get("page", 1))
        last = -(-len(others) // size)
        numbers = {"prev": page - 1} if page > 1 else {}
        if page < last:
            numbers.update(next=page + 1, last=last)
        links = ", ".join(
            f'<{self.url}/user/{account}/{named[2]}?per_page={size}&page={number}>; rel="{rel}"'
            for rel, number in numbers.items())
        return Reply(200, [self.view(other) for other in others[(page - 1) * size:page * size]
                           if other not in self.network.unlisted], {"Link": links} if links else {})
