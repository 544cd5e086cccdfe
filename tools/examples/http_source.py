#!/usr/bin/env python3
"""A source for `hopwalk crawl` that asks a paged HTTP API. Copy and adapt it.

usage: [API_TOKEN=...] http_source.py BASE_URL [--attributes NAME,...]

Users are the target layer, and their groups the auxiliary one. The API is:

    GET /profile?id=USER    {"age": 31, ...}
    GET /friends?id=USER    {"items": [USER, ...], "next": CURSOR or null}
    GET /groups?id=USER     the same, with groups
    GET /members?id=GROUP   the same, with users

A list's next page is at the same address with &cursor=CURSOR added, or where
the header Link says. A page of friends may give the list's length as "total".

For another API, change `Example`, at the end of this file. `Api` makes the
requests, and `Source` turns them into answers; neither knows any one site.
Keep to the site's terms.
"""
from __future__ import annotations

import argparse
import base64
import datetime
import email.utils
import http.client
import json
import math
import os
import re
import select
import string
import sys
import time
import urllib.parse
import urllib.request
from typing import Any, NamedTuple, NoReturn

Json = dict[str, Any]

# Times are in seconds. A wait doubles with each refusal in a row.
TIMEOUT = 60            # for the site to say anything
LONGEST_SILENCE = 60    # then hopwalk is told to ask again, so that its --timeout is not reached
SHORTEST_WAIT = 0.05    # where the site names a shorter one
DEFAULT_WAIT = 60       # where it names none
FAILURE_WAIT = 1        # after a server's error or a broken connection
LONGEST_DOUBLED_WAIT = 3600
MOST_WAITS = 20         # in a row, and then the crawl stops
MOST_FAILURES = 5
MOST_REDIRECTS = 10
MOST_RESTARTS = 2       # of a list whose later page is refused


class Stop(Exception):
    """Ends the crawl with this message. Nothing is kept of the question."""


class Unavailable(Exception):
    """The node is gone, or hides its lists."""


class OverBudget(Exception):
    """The answer needs more requests than are left."""


class Wait(Exception):
    """hopwalk is to ask the same question again after this time."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


class Refusal(Stop):
    """The site will not give what is at one address, and waiting would not help."""

    def __init__(self, response: Response) -> None:
        super().__init__(response.describe())
        self.status = response.status
        self.body: Json = response.body if isinstance(response.body, dict) else {}


class Response(NamedTuple):
    url: str
    status: int
    headers: dict[str, str]  # with names in lower case
    body: Any                # None unless it is JSON
    content: bytes

    def describe(self) -> str:
        body = self.body if isinstance(self.body, dict) else {}
        said = "".join(f": {body[name]}" for name in ("error", "message") if name in body)
        return f"HTTP {self.status} from {self.url}{said}"

    def resolve(self, link: str) -> str:
        return urllib.parse.urljoin(
            self.url, urllib.parse.quote(link, safe=string.punctuation, encoding="latin-1"))

    def next_link(self) -> str | None:
        for link, parameters in re.findall(r"<([^>]*)>([^<]*)", self.headers.get("link", "")):
            rel = re.search(r';\s*rel\s*=\s*("[^"]*"|[^\s;,]*)', parameters.lower())
            if rel and "next" in rel[1].strip('"').split():
                return self.resolve(link)
        return None

    def rate_limit(self, field: str) -> str:
        for prefix in ("ratelimit-", "x-ratelimit-", "x-rate-limit-"):
            if prefix + field in self.headers:
                return self.headers[prefix + field]
        return ""

    def none_remaining(self) -> bool:
        return self.rate_limit("remaining") in ("0", "0.0")

    def seconds_until(self, text: str) -> float | None:
        """Reads a number of seconds or a moment. A moment is compared with the site's own
        clock, as this machine's may differ."""
        if re.fullmatch(r"[0-9]{1,8}(\.[0-9]*)?", text):
            return float(text)
        moment = read_moment(text)
        now = read_moment(self.headers.get("date", "")) or time.time()
        return None if moment is None else max(0, moment - now)

    def says_wait(self) -> bool:
        if self.status == 403:
            return ("retry-after" in self.headers or self.none_remaining()
                    or bool(re.search(rb"(?i)rate.?limit|too many requests", self.content)))
        return self.status in (429, 503)

    def announced_wait(self) -> float | None:
        seconds = self.seconds_until(self.headers.get("retry-after", ""))
        # While requests remain, the reset is that of another limit than the one that was met.
        if seconds is None and (self.none_remaining() or not self.rate_limit("remaining")):
            return self.seconds_until(self.rate_limit("reset"))
        return seconds


def read_moment(text: str) -> float | None:
    """Seconds since 1970, from such seconds or milliseconds, ISO 8601 or an HTTP date."""
    if re.fullmatch(r"[0-9]+(\.[0-9]*)?", text):
        return float(text) / (1000 if float(text) > 1e11 else 1)
    try:
        if re.match(r"[0-9]{4}-", text):
            moment = datetime.datetime.fromisoformat(text.replace("Z", "+00:00"))
        else:
            moment = email.utils.parsedate_to_datetime(text)
    except (TypeError, ValueError):
        return None
    return moment.replace(tzinfo=moment.tzinfo or datetime.timezone.utc).timestamp()


class Origin(NamedTuple):
    scheme: str
    host: str
    port: int


def origin_of(parts: urllib.parse.SplitResult) -> Origin:
    scheme, host = parts.scheme, parts.hostname
    if scheme not in ("http", "https") or not host or "@" in parts.netloc:
        raise ValueError("an address must be http://HOST or https://HOST, with no user's name")
    return Origin(scheme, host, parts.port or (443 if scheme == "https" else 80))


class Connection:
    """A connection to one origin that is kept open. It goes through the proxy that the
    environment names, if any."""

    def __init__(self, origin: Origin) -> None:
        secure = origin.scheme == "https"
        kind = http.client.HTTPSConnection if secure else http.client.HTTPConnection
        proxy = urllib.request.getproxies().get(origin.scheme)
        self.proxy_headers: dict[str, str] | None = None
        if not proxy or urllib.request.proxy_bypass(f"{origin.host}:{origin.port}"):
            self.http = kind(origin.host, origin.port, timeout=TIMEOUT)
            return
        via = urllib.parse.urlsplit(proxy if "://" in proxy else f"//{proxy}")
        self.http = kind(via.hostname or "", via.port, timeout=TIMEOUT)
        headers = {}
        if via.username:
            login = urllib.parse.unquote_to_bytes(f"{via.username}:{via.password or ''}")
            headers["Proxy-Authorization"] = f"Basic {base64.b64encode(login).decode()}"
        if secure:
            self.http.set_tunnel(origin.host, origin.port, headers)
        else:
            self.proxy_headers = headers

    def open(self) -> None:
        # Between requests there is something to read only if the site has hung up.
        if self.http.sock and select.select([self.http.sock], [], [], 0)[0]:
            self.http.close()
        if not self.http.sock:
            self.http.connect()

    def get(self, parts: urllib.parse.SplitResult, headers: dict[str, str]) -> Response:
        url = parts.geturl()
        if self.proxy_headers is None:
            target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
            self.http.request("GET", target, headers=headers)
        else:
            self.http.request("GET", url, headers={**headers, **self.proxy_headers})
        with self.http.getresponse() as reply:
            content = reply.read()
        fields: dict[str, str] = {}
        for name, value in reply.headers.raw_items():
            name, value = name.lower(), value.strip()
            fields[name] = f"{fields[name]}, {value}" if name == "link" in fields else value
        try:
            body = json.loads(content)
        except ValueError:
            body = None
        return Response(url, reply.status, fields, body, content)


class Api:
    """Makes and counts the requests, and keeps to the site's limits. The token goes only to the
    scheme, host and port of `base`."""

    def __init__(self, base: str, token: str, headers: dict[str, str]) -> None:
        self.base = base.rstrip("/")
        self.origin = origin_of(urllib.parse.urlsplit(base))
        self.token = token
        self.headers = {"User-Agent": "hopwalk", "Accept": "application/json", **headers}
        self.connections: dict[Origin, Connection] = {}
        self.requests = 0       # since the last answer
        self.budget = math.inf  # for those
        self.started = 0.0
        self.closed_until = 0.0
        self.waits = 0          # in a row
        self.failures = 0
        self.worked: dict[str, str] = {}  # for each kind of address, the last that was given
        self.all_refused = False

    def start(self, budget: float) -> None:
        self.requests, self.budget, self.started = 0, budget, time.monotonic()

    def need(self, requests: int) -> None:
        if self.requests + requests > self.budget:
            raise OverBudget

    def url(self, path: str, **query: str | int) -> str:
        return f"{self.base}/{path}" + (f"?{urllib.parse.urlencode(query)}" if query else "")

    def get(self, url: str, kind: str, lasting: bool = True) -> Response:
        """A response with JSON in it. `kind` names what is asked for, such as "profile". An
        address with a cursor in it is not `lasting`."""
        if self.all_refused:
            self.check_site(kind)
        response = self.follow(url)
        # These may come from a rate limit or a gateway, whatever the address.
        if response.status == 403 or (response.status in (404, 410) and response.body is None):
            self.check_site(kind)
        self.waits = self.failures = 0
        if response.status >= 300:
            raise Refusal(response)
        if response.body is None:
            raise Stop(f"{response.describe()}, but no JSON")
        if lasting:
            self.worked[kind] = url
        return response

    def check_site(self, kind: str) -> None:
        """Waits if an address that was given before is refused now."""
        if not self.worked:
            return
        if kind not in self.worked:
            kind = next(iter(self.worked))
        response = self.follow(self.worked[kind])
        self.all_refused = response.status >= 300
        if response.status in (404, 410) and response.body is not None:
            del self.worked[kind]  # That account has gone since, which tells nothing.
            raise Wait(0)
        if self.all_refused:
            self.wait(response)

    def follow(self, url: str) -> Response:
        """The response at the end of the redirects, unless that says to try again."""
        for _ in range(MOST_REDIRECTS + 1):
            parts = urllib.parse.urlsplit(url)._replace(fragment="")
            origin = origin_of(parts)
            response = self.request(origin, parts)
            if response.status in (301, 302, 303, 307, 308) and "location" in response.headers:
                url = response.resolve(response.headers["location"])
                continue
            if response.says_wait() or (response.status >= 500
                                        and "retry-after" in response.headers):
                self.wait(response)
            if response.status >= 500 or response.status == 408:
                self.fail(response.describe())
            if response.status >= 300 and origin != self.origin:
                raise Stop(f"{response.describe()}. The site pointed to that address, which is "
                           "not its own and was sent no token")
            return response
        raise Stop(f"more than {MOST_REDIRECTS} redirects, the last to {url}")

    def request(self, origin: Origin, parts: urllib.parse.SplitResult) -> Response:
        self.need(1)
        now = time.monotonic()
        if now < self.closed_until or now > self.started + LONGEST_SILENCE:
            raise Wait(max(0, self.closed_until - now))
        headers = self.headers
        if self.token and origin == self.origin:
            headers = {**headers, "Authorization": f"Bearer {self.token}"}
        if origin not in self.connections:
            self.connections[origin] = Connection(origin)
        connection = self.connections[origin]
        try:
            connection.open()
            self.requests += 1
            response = connection.get(parts, headers)
        except (OSError, http.client.HTTPException) as error:
            connection.http.close()
            problem = f"no response from {parts.geturl()}: {type(error).__name__}: {error}"
            if not self.worked and not self.requests:  # The address is probably wrong.
                raise Stop(problem) from error
            self.fail(problem)
        if response.none_remaining():
            # In this order, a delay between the two readings of a clock cannot shorten the wait.
            seconds = response.seconds_until(response.rate_limit("reset")) or 0
            self.closed_until = time.monotonic() + seconds
        return response

    def wait(self, response: Response) -> NoReturn:
        self.waits += 1
        if self.waits > MOST_WAITS:
            raise Stop(f"{response.describe()}, still after {MOST_WAITS} waits")
        announced = response.announced_wait()
        first = DEFAULT_WAIT if announced is None else SHORTEST_WAIT
        raise Wait(max(announced or 0, min(first * 2 ** (self.waits - 1), LONGEST_DOUBLED_WAIT)))

    def fail(self, problem: str) -> NoReturn:
        self.failures += 1
        if self.failures > MOST_FAILURES:
            raise Stop(f"{problem}, {self.failures} times in a row")
        raise Wait(FAILURE_WAIT * 2 ** (self.failures - 1))


class Page(NamedTuple):
    ids: list[Any]
    next_url: str | None
    total: int | None = None  # the length of the whole list, if the page gives it


class Listing:
    """A list, as far as it has been read."""

    def __init__(self, url: str, total: int | None, restarts: int = 0) -> None:
        self.ids: dict[Any, None] = {}  # in order, without the repeats of pages that shifted
        self.next_url: str | None = url
        self.total = total
        self.urls_read: set[str] = set()
        self.restarts = restarts

    def is_cut(self, limit: int | None) -> bool:
        """Whether `limit` ids are at hand, and there are more. A list of unknown length is never
        cut, as its node's degree would be lost."""
        if limit is None or self.total is None:
            return False
        return len(self.ids) > limit or (
            len(self.ids) == limit < self.total and self.next_url is not None)


class Source:
    """Answers hopwalk's questions. It keeps what it has fetched for the current one, so that
    after a wait it goes on from the page that was refused. A site's subclass has these four."""

    def answer(self, question: Json) -> Json:
        raise NotImplementedError

    def profile_url(self, node: str) -> str:
        raise NotImplementedError

    def read_page(self, name: str, first_url: str, response: Response) -> Page:
        raise NotImplementedError

    def is_unavailable(self, name: str, refusal: Refusal) -> bool:
        """Whether this refusal of the "profile", or of the first page of the list `name`, says
        that the node is gone or hides its lists."""
        raise NotImplementedError

    TOKEN_VARIABLE = "API_TOKEN"
    HEADERS: dict[str, str] = {}
    DEFAULT_ATTRIBUTES: list[str] | None = []  # None is all

    def __init__(self, api: Api, attributes: list[str] | None) -> None:
        self.api = api
        self.attribute_names = attributes
        self.unfinished: Json | None = None  # the question that is to come again
        self.kept_profile: Json | None = None
        self.listings: dict[str, Listing] = {}

    def profile(self, node: str) -> Json:
        if self.kept_profile is None:
            try:
                response = self.api.get(self.profile_url(node), "profile")
            except Refusal as refusal:
                if self.is_unavailable("profile", refusal):
                    raise Unavailable from refusal
                raise
            if not isinstance(response.body, dict):
                raise Stop(f"{response.describe()}, but no profile")
            self.kept_profile = response.body
        return self.kept_profile

    def attributes(self, profile: Json) -> Json:
        if self.attribute_names is None:
            return profile
        return {name: profile[name] for name in self.attribute_names if name in profile}

    def read_list(self, node: str, name: str, url: str, limit: int | None = None,
                  total: int | None = None) -> tuple[list[Any], int | None]:
        """The ids of the list that starts at `url`, and its whole length if `limit` cut it."""
        listing = self.listings.setdefault(name, Listing(url, total))
        while (page_url := listing.next_url) and not listing.is_cut(limit):
            if page_url in listing.urls_read:
                raise Stop(f"the pages of {url} go round in a circle")
            try:
                response = self.api.get(page_url, name, lasting=not listing.urls_read)
            except Refusal as refusal:
                if not listing.urls_read:
                    self.first_page_refused(node, name, refusal)
                if listing.restarts == MOST_RESTARTS:
                    raise
                # The cursor may have expired, and then only the first page gives a new one.
                listing = self.listings[name] = Listing(url, total, listing.restarts + 1)
                continue
            try:
                page = self.read_page(name, url, response)
            except (KeyError, TypeError) as error:
                raise Stop(f"{response.describe()}, but no page of {name}: {error!r}") from error
            listing.urls_read.add(page_url)
            listing.ids.update(dict.fromkeys(page.ids))
            listing.next_url = page.next_url
            if page.total is not None:
                listing.total = page.total
        ids = list(listing.ids)
        if listing.is_cut(limit):
            return ids[:limit], max(listing.total or 0, len(ids))
        return ids, None

    def first_page_refused(self, node: str, name: str, refusal: Refusal) -> NoReturn:
        if self.is_unavailable(name, refusal):
            raise Unavailable from refusal
        if self.kept_profile is None:
            raise refusal
        self.kept_profile = None  # The account may have gone since its profile was read.
        self.profile(node)
        raise Stop(f"{refusal}, although the account has a profile")

    def reply(self, question: Json) -> Json:
        """The answer, or what stands in its place, with its cost."""
        budget = question.pop("budget", None)
        self.api.start(math.inf if budget is None else budget)
        if question != self.unfinished:
            self.kept_profile, self.listings = None, {}
        self.unfinished = None
        try:
            reply = self.answer(question)
        except Wait as wait:
            self.unfinished = question
            reply = {"retry_after": math.ceil(wait.seconds * 1000) / 1000}
        except OverBudget:
            self.unfinished = question
            reply = {"over_budget": True}
        except Unavailable:
            reply = {"unavailable": True}
        except Stop as stop:
            reply = self.error(str(stop))
        except (KeyError, TypeError, ValueError, http.client.HTTPException) as error:
            reply = self.error(f"{type(error).__name__}: {error}")
        return {**reply, "requests": self.api.requests}

    def error(self, message: str) -> Json:
        """The message may quote the site, and the site may quote the token."""
        if self.api.token:
            for form in (self.api.token, urllib.parse.quote(self.api.token, safe="")):
                message = message.replace(form, "[token]")
        return {"error": message[:1000]}

    @classmethod
    def from_command_line(cls, words: list[str]) -> Source:
        parser = argparse.ArgumentParser(
            description=cls.__doc__,
            epilog=f"The site's token, if any, is read from ${cls.TOKEN_VARIABLE}.")
        parser.add_argument("base", metavar="BASE_URL", help="the address of the site's API")
        parser.add_argument(
            "--attributes", metavar="NAME,...", default=cls.DEFAULT_ATTRIBUTES,
            type=lambda names: [name.strip() for name in names.split(",")],
            help="the fields of a profile to pass on, which the journal then holds (default: "
                 f"{'all' if cls.DEFAULT_ATTRIBUTES is None else 'none'})")
        arguments = parser.parse_args(words)
        token = os.environ.get(cls.TOKEN_VARIABLE, "").strip()
        if not (token.isascii() and token.isprintable()):
            parser.error(f"${cls.TOKEN_VARIABLE} has a character that no token has")
        try:
            return cls(Api(arguments.base, token, cls.HEADERS), arguments.attributes)
        except ValueError as error:
            parser.error(f"BASE_URL: {error}")

    @classmethod
    def main(cls) -> None:
        source = cls.from_command_line(sys.argv[1:])
        for line in sys.stdin.buffer:
            # Standard output is for answers alone, and each must be flushed.
            print(json.dumps(source.reply(json.loads(line))), flush=True)


def as_list(value: Any) -> list[Any]:
    """Refuses an object or a text, which a loop would take for a list of ids."""
    if not isinstance(value, list):
        raise TypeError("a list was expected")
    return value


def with_cursor(first_url: str, cursor: Any) -> str | None:
    return f"{first_url}&{urllib.parse.urlencode({'cursor': cursor})}" if cursor else None


class Example(Source):
    """A source for `hopwalk crawl` that asks a paged HTTP API about users and their groups."""

    DEFAULT_ATTRIBUTES = None

    def answer(self, question: Json) -> Json:
        if question["ask"] not in ("target", "aux"):
            raise Stop(f"this source cannot answer '{question['ask']}'")
        node = question["id"]

        def read(name: str, limit: int | None = None) -> tuple[list[Any], int | None]:
            return self.read_list(node, name, self.api.url(name, id=node), limit)

        if question["ask"] == "aux":
            return {"links": read("members")[0]}
        answer: Json = {"attributes": self.attributes(self.profile(node))}
        answer["neighbours"], degree = read("friends", question.get("limit"))
        if degree is not None:
            answer["degree"] = degree
        answer["links"] = read("groups")[0]
        return answer

    def profile_url(self, node: str) -> str:
        return self.api.url("profile", id=node)

    def read_page(self, name: str, first_url: str, response: Response) -> Page:
        page = {"items": response.body} if isinstance(response.body, list) else response.body
        return Page(as_list(page["items"]),
                    with_cursor(first_url, page.get("next")) or response.next_link(),
                    page.get("total"))

    def is_unavailable(self, name: str, refusal: Refusal) -> bool:
        # A group has no profile, so its list of members stands for it.
        return refusal.status in ((403, 404, 410) if name in ("profile", "members") else (403,))


if __name__ == "__main__":
    Example.main()
