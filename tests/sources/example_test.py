"""tools/examples/http_source.py against a server whose responses each test writes out."""
from __future__ import annotations

import socket
import subprocess
import unittest
import urllib.parse

from mock_server import Reply, Request, Server
from mock_sites import TOKEN
from running import Case, RunningSource, command, environment

PROFILE, FRIENDS, GROUPS = "/profile?id=a", "/friends?id=a", "/groups?id=a"
SECOND_PAGE = f"{FRIENDS}&cursor=2"
PAGES = {PROFILE: Reply(200, {"age": 31, "name": "A"}),
         FRIENDS: Reply(200, {"items": ["b", "c"], "next": 2}),
         SECOND_PAGE: Reply(200, {"items": ["d"], "next": None}),
         GROUPS: Reply(200, {"items": ["chess"]})}
ANSWER = {"attributes": {"age": 31, "name": "A"}, "neighbours": ["b", "c", "d"], "links": ["chess"]}
UNAVAILABLE = {"unavailable": True}
NO = {"message": "no"}

# The site's clock is years from this machine's.
DATE, EPOCH = {"Date": "Sun, 09 Sep 2001 01:46:40 GMT"}, 1_000_000_000


class Scripted(Server):
    """Gives an address the replies in `first`, one each time, and then that in PAGES."""

    def __init__(self, host: str = "127.0.0.1") -> None:
        self.first: dict[str, list[Reply]] = {}
        self.seen: list[Request] = []
        super().__init__(host)

    def respond(self, request: Request) -> Reply:
        self.seen.append(request)
        if self.first.get(request.target):
            return self.first[request.target].pop(0)
        return PAGES.get(request.target, Reply(404, NO))

    def targets(self) -> list[str]:
        return [request.target for request in self.seen]

    def tokens(self) -> set[str | None]:
        return {request.header("Authorization") for request in self.seen}


class ExampleCase(Case):
    def setUp(self) -> None:
        self.site = self.closing(Scripted())
        self.source = self.start("http_source.py", self.site, API_TOKEN=TOKEN)

    def ask(self, first: dict[str, list[Reply]], **more: int) -> dict:
        self.site.first = first
        return self.source.ask("a", **more)


class Pages(ExampleCase):
    def test_cursors_and_links(self) -> None:
        self.assertEqual(self.ask({}), ANSWER)
        self.assertEqual(self.site.targets(), list(PAGES))
        for link in (f'<{self.site.url}/x?a=1,2>; rel="last", <{self.site.url}/p?a=1,2>; rel=next',
                     '</x>; rel="prev"\r\nLink: <p?a=1,2>; title="t"; REL="last next"'):
            self.assertEqual(self.ask({FRIENDS: [Reply(200, ["b", "c"], {"Link": link})],
                                       "/p?a=1,2": [Reply(200, ["c", "d"])]}), ANSWER)
        self.assertEqual(self.site.tokens(), {f"Bearer {TOKEN}"})
        self.assertEqual(self.site.connections, 1)

    def test_what_is_no_page_stops(self) -> None:
        for body in (NO, b"<html>", {"items": None}, {"items": "bc"}, {"items": [{}]}, 7):
            self.assertEqual(list(self.ask({FRIENDS: [Reply(200, body)]})), ["error"])
        self.assert_error(self.ask({PROFILE: [Reply(200, [])]}), "no profile")
        self.assert_error(self.ask({SECOND_PAGE: [PAGES[FRIENDS]]}), "circle")
        self.assert_error(self.source.ask("a", "draw"), "cannot answer 'draw'")

    def test_limit_and_budget(self) -> None:
        self.assertEqual(self.ask({}, limit=1), ANSWER)  # Its length is not known.
        counted = Reply(200, {**PAGES[FRIENDS].body, "total": 3})
        self.assertEqual(self.ask({FRIENDS: [counted]}, limit=2),
                         {**ANSWER, "neighbours": ["b", "c"], "degree": 3})
        self.assertEqual(self.ask({FRIENDS: [counted]}, limit=3, budget=4), ANSWER)
        for budget in (0, 3):
            before = self.site.requests
            self.assertEqual(self.ask({}, budget=budget), {"over_budget": True})
            self.assertEqual(self.site.requests - before, budget)


class Waits(ExampleCase):
    def test_each_way_of_saying_wait(self) -> None:
        for status, body, headers, seconds in [
                (429, NO, {"Retry-After": 7}, 7),
                (503, NO, {"Retry-After": "Sun, 09 Sep 2001 01:46:48 GMT", **DATE}, 8),
                (429, NO, {"RateLimit-Reset": EPOCH + 9, **DATE}, 9),
                (429, NO, {"RateLimit-Reset": 10}, 10),
                (429, NO, {"X-RateLimit-Reset": "2001-09-09T01:46:51.000000Z", **DATE}, 11),
                (429, NO, {"X-Rate-Limit-Reset": (EPOCH + 12) * 1000, **DATE}, 12),
                (403, NO, {"Retry-After": 13}, 13),
                (502, NO, {"Retry-After": 14}, 14),
                (429, NO, {"Retry-After": "soon"}, 60),
                (403, NO, {"X-RateLimit-Remaining": 0}, 60),
                (403, {"message": "a secondary rate limit"},
                 {"X-RateLimit-Remaining": 5, "X-RateLimit-Reset": EPOCH + 1, **DATE}, 60)]:
            with self.subTest(status=status, headers=headers):
                self.site.seen.clear()
                self.assertEqual(self.ask({SECOND_PAGE: [Reply(status, body, headers)]}),
                                 {"retry_after": seconds})
                self.assertEqual(self.ask({}), ANSWER)
                self.assertEqual(self.site.targets(),
                                 [PROFILE, FRIENDS, SECOND_PAGE, SECOND_PAGE, GROUPS])

    def test_403_for_a_rate_limit_is_a_wait(self) -> None:
        headers = {"X-RateLimit-Remaining": 0, "X-RateLimit-Reset": EPOCH + 900, **DATE}
        self.assertEqual(self.ask({PROFILE: [Reply(403, NO, headers)]}), {"retry_after": 900})

    def test_403_that_does_not_say_why_is_a_wait_if_others_are_refused_too(self) -> None:
        self.assertEqual(self.ask({}), ANSWER)
        self.site.first = {"/profile?id=b": [Reply(403)], PROFILE: [Reply(403)] * 2}
        self.assertEqual([self.source.ask("b") for _ in range(2)],
                         [{"retry_after": 60}, {"retry_after": 120}])
        self.assertEqual(self.ask({FRIENDS: [Reply(403)] * 2}), {"retry_after": 60})
        self.assertEqual(self.ask({}), ANSWER)

    def test_a_known_address_that_has_gone_is_not_waited_for(self) -> None:
        self.assertEqual(self.ask({}), ANSWER)
        self.site.first = {"/profile?id=b": [Reply(403)] * 2, PROFILE: [Reply(404, NO)]}
        self.assertEqual([self.source.ask("b") for _ in range(2)],
                         [{"retry_after": 0}, UNAVAILABLE])

    def test_waits_of_no_length_grow_and_end(self) -> None:
        self.site.first = {PROFILE: [Reply(429, NO, {"Retry-After": 0})] * 21}
        waits = [self.source.ask("a")["retry_after"] for _ in range(20)]
        self.assertEqual(waits, [min(0.05 * 2**n, 3600) for n in range(20)])
        self.assert_error(self.source.ask("a"), "after 20 waits")

    def test_no_request_is_made_when_none_remains(self) -> None:
        last = PAGES[PROFILE]._replace(headers={
            "RateLimit-Remaining": 0, "RateLimit-Reset": EPOCH + 900, **DATE})
        for _ in range(2):
            self.assertAlmostEqual(self.ask({PROFILE: [last]})["retry_after"], 870, delta=30)
        self.assertEqual(self.site.targets(), [PROFILE])

    def test_failures_are_tried_again_and_then_stop(self) -> None:
        for failure in (Reply(500), Reply(0)):
            self.assertEqual(self.ask({GROUPS: [failure]}), {"retry_after": 1})
            self.assertEqual(self.ask({}), ANSWER)
        self.assertEqual([self.ask({GROUPS: [Reply(502)]}) for _ in range(5)],
                         [{"retry_after": 2**n} for n in range(5)])
        self.assert_error(self.ask({GROUPS: [Reply(502)]}), "HTTP 502")

    def test_a_connection_that_the_site_closed_costs_nothing(self) -> None:
        self.assertEqual(self.ask({GROUPS: [PAGES[GROUPS]._replace(hang_up=True)]}), ANSWER)
        self.site.hung_up.wait()
        self.assertEqual(self.ask({}), ANSWER)
        self.assertEqual((self.site.requests, self.site.connections), (8, 2))


class Refusals(ExampleCase):
    def test_accounts_that_are_gone_or_hide_their_lists(self) -> None:
        for status in (403, 404, 410):
            self.assertEqual(self.ask({PROFILE: [Reply(status, NO)]}), UNAVAILABLE)
        self.assertEqual(self.source.ask("nothing", "aux"), UNAVAILABLE)
        self.assertEqual(self.ask({FRIENDS: [Reply(403, NO)]}), UNAVAILABLE)
        self.assertEqual(self.ask({PROFILE: [PAGES[PROFILE], Reply(404, NO)],
                                   GROUPS: [Reply(404, NO)]}), UNAVAILABLE)

    def test_404_from_a_gateway_is_no_account_that_is_gone(self) -> None:
        self.assertEqual(self.ask({}), ANSWER)
        self.assertEqual(self.ask({PROFILE: [Reply(404, b"<html>")] * 2}), {"retry_after": 60})

    def test_410_on_a_second_page_starts_the_list_again(self) -> None:
        self.assertEqual(self.ask({SECOND_PAGE: [Reply(410, NO)]}), ANSWER)
        self.assertEqual(self.site.targets(), [PROFILE, *[FRIENDS, SECOND_PAGE] * 2, GROUPS])
        for status in (403, 404, 410):
            self.assert_error(self.ask({SECOND_PAGE: [Reply(status, NO)] * 3}), f"HTTP {status}")

    def test_404_on_one_list_stops(self) -> None:
        for target in (FRIENDS, GROUPS):
            self.assert_error(self.ask({target: [Reply(404, NO)]}), "the account has a profile")


class Token(ExampleCase):
    def test_a_redirect_on_the_same_host_has_the_token(self) -> None:
        for status in (301, 302, 303, 307, 308):
            self.assertEqual(self.ask({PROFILE: [Reply(status, b"", {"Location": "/v2 a"})],
                                       "/v2%20a": [PAGES[PROFILE]]}), ANSWER)
        self.assertEqual(self.site.tokens(), {f"Bearer {TOKEN}"})
        self.assert_error(self.ask({PROFILE: [Reply(302, b"", {"Location": PROFILE})] * 11}),
                          "redirects")

    def test_another_host_or_port_has_no_token_and_declares_nobody_gone(self) -> None:
        for host in ("127.0.0.1", "127.0.0.2"):
            other = self.closing(Scripted(host))
            moved = Reply(302, b"", {"Location": other.url + PROFILE})
            linked = Reply(200, ["b", "c"], {"Link": f"<{other.url}{SECOND_PAGE}>; rel=next"})
            self.assertEqual(self.ask({PROFILE: [moved], FRIENDS: [linked]}), ANSWER)
            other.first = {PROFILE: [Reply(403, NO)]}
            self.assert_error(self.ask({PROFILE: [moved]}), "sent no token")
            self.assertEqual((other.requests, other.tokens()), (3, {None}))
            self.other_requests += other.requests

    def test_no_message_has_the_token(self) -> None:
        self.assert_error(self.ask({PROFILE: [Reply(401, {"message": f"{TOKEN} is bad"})]}),
                          "HTTP 401")
        quoted = f"/p?key={urllib.parse.quote(TOKEN, safe='')}"
        self.assert_error(self.ask({PROFILE: [Reply(302, b"", {"Location": quoted})],
                                    quoted: [Reply(400, NO)]}), "key=[token]")
        other_scheme = Reply(302, b"", {"Location": f"ftp://127.0.0.1:{self.site.port}/"})
        self.assert_error(self.ask({PROFILE: [other_scheme]}), "must be http")


class Setting(Case):
    def test_attributes_are_chosen(self) -> None:
        source = self.start("http_source.py", self.closing(Scripted()), "--attributes", "age,x")
        self.assertEqual(source.ask("a"), {**ANSWER, "attributes": {"age": 31}})

    def test_a_proxy_is_used_and_another_host_on_the_same_port_has_no_token(self) -> None:
        """The proxy is the only server, and stands for every address."""
        proxy, site = self.closing(Scripted()), self.closing(Scripted())
        source = self.closing(RunningSource(
            "http_source.py", site.url, API_TOKEN=TOKEN, https_proxy=proxy.url,
            http_proxy=proxy.url.replace("//", "//me:pw@")))
        other_host = f"http://127.0.0.2:{site.port}/p"
        proxy.first = {site.url + PROFILE: [Reply(302, b"", {"Location": other_host})],
                       other_host: [Reply(302, b"", {"Location": site.url.replace(":", "s:", 1)})]}
        self.assertEqual(source.ask("a"), {"retry_after": 1})  # The tunnel is refused.
        self.assertEqual(proxy.targets(), [site.url + PROFILE, other_host, site.url[7:]])
        self.assertEqual([request.header("Authorization") for request in proxy.seen],
                         [f"Bearer {TOKEN}", None, None])
        self.assertEqual(proxy.seen[0].header("Proxy-Authorization"), "Basic bWU6cHc=")
        self.assertEqual(site.requests, 0)

    def test_a_wrong_address_or_token_stops_at_once(self) -> None:
        unused = self.closing(socket.socket())
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        source = self.closing(RunningSource("http_source.py", f"http://{address}"))
        self.assert_error(source.ask("a"), "ConnectionRefusedError")
        self.assertEqual(source.requests, 0)
        for arguments, token, words in [([], "", "required: BASE_URL"),
                                        ([f"http://me:s3cret@{address}"], "", "no user's name"),
                                        ([f"http://{address}"], "s3cret\nx", "$API_TOKEN has")]:
            done = subprocess.run(command("http_source.py", *arguments), input="", text=True,
                                  capture_output=True, env=environment(API_TOKEN=token))
            self.assertNotEqual(done.returncode, 0)
            self.assertIn(words, done.stderr)
            self.assertNotIn("s3cret", done.stderr)


if __name__ == "__main__":
    unittest.main()
