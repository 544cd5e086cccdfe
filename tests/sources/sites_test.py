"""The answers of the sources for Bluesky and GitHub, from mocks of those sites."""
from __future__ import annotations

import unittest

from mock_server import Reply
from mock_sites import TOKEN, Bluesky, GiantNetwork, GitHub, Network, Site
from running import Case, RunningSource

UNAVAILABLE = {"unavailable": True}


def star(followers: int) -> Network:
    """Account 0 has that many followers, and follows account 1."""
    return Network([(0, 1), *((account, 0) for account in range(1, followers + 1))])


class BothSites:
    SITE: type[Site]
    ATTRIBUTE: str

    def open(self, network: Network, *arguments: str, **limits: float) -> RunningSource:
        self.site = self.closing(self.SITE(network, **limits))
        return self.start(self.SITE.SOURCE, self.site, *arguments,
                          **{self.SITE.TOKEN_VARIABLE: TOKEN, "API_TOKEN": "another site's"})

    def whole(self, account: int) -> dict:
        return {"attributes": {}, **{
            name: [self.SITE.id_of(other) for other in self.site.network.listed(account, name)]
            for name in ("in", "out")}}

    def test_lists_are_whole_through_short_pages_and_rate_limits(self) -> None:
        network = star(750)
        followers = network.counted(0, "in")
        network.unlisted = {*followers[50:200], *followers[::9]} - {1}
        source = self.open(network, allowance=3, surprise=7)
        self.assertEqual(source.ask_patiently(self.SITE.id_of(0), limit=750), self.whole(0))
        # A profile, nine pages, and one refusal.
        self.assertEqual((self.site.requests, self.site.early, self.site.connections), (11, 0, 1))

    def test_a_count_is_sent_only_where_the_list_was_cut(self) -> None:
        source, node = self.open(star(200)), self.SITE.id_of(0)
        whole = self.whole(0)
        for limit in (1, 100, 150, 199):
            self.assertEqual(source.ask(node, limit=limit),
                             {**whole, "in": whole["in"][:limit], "in_degree": 200})
        self.assertEqual(source.ask(node, limit=200), whole)

    def test_a_giant_costs_its_limit_or_one_request(self) -> None:
        source, node = self.open(GiantNetwork([])), self.SITE.id_of(0)
        self.assertEqual(source.ask(node, limit=10000, budget=100), {"over_budget": True})
        self.assert_error(source.ask(node), "--list-limit")
        self.assertEqual(self.site.requests, 2)
        answer = source.ask(node, limit=10000, budget=101)
        self.assertEqual((len(answer["in"]), answer["in_degree"]), (10000, 30_000_000))
        self.assertEqual(self.site.requests, 103)

    def test_accounts_that_are_gone_or_hide_their_lists(self) -> None:
        network = star(9)
        network.gone, network.hidden = {2, 3, 4}, {5}
        source = self.open(network, "--attributes", self.ATTRIBUTE)
        for account in (2, 3, 4, 5):
            self.assertEqual(source.ask(self.SITE.id_of(account)), UNAVAILABLE)
        self.assertEqual(source.ask(self.SITE.id_of(8)),
                         {**self.whole(8), "attributes": {self.ATTRIBUTE: 1}})

    def test_a_failure_is_never_an_answer(self) -> None:
        source, node = self.open(star(150)), self.SITE.id_of(0)
        self.assertEqual(source.ask(node), self.whole(0))
        for fault in (self.site.bad_token(), Reply(200, {"message": "rate limit exceeded"}),
                      Reply(200, b"<html>"), Reply(404, b"<html>"), Reply(403, {"message": "no"}),
                      Reply(400, {"error": "InvalidRequest"}), Reply(500), Reply(0)):
            for number in range(1, 5):
                with self.subTest(fault=fault, number=number):
                    self.site.faults = {self.site.requests + number: fault}
                    answer = source.ask(node)
                    if "retry_after" in answer:
                        answer = source.ask(node)
                    if list(answer) != ["error"]:
                        self.assertEqual(answer, self.whole(0))

    def test_the_token_is_sent(self) -> None:
        site = self.closing(self.SITE(star(1)))
        source = self.start(site.SOURCE, site, **{site.TOKEN_VARIABLE: "s3cret, but old"})
        self.assert_error(source.ask(site.id_of(0)), site.bad_token().body["message"])


class BlueskyTest(BothSites, Case):
    SITE, ATTRIBUTE = Bluesky, "postsCount"

    def test_a_handle_is_answered_with_its_did(self) -> None:
        source = self.open(star(1))
        for handle in ("user1.test", "@user1.test"):
            self.assert_error(source.ask(handle), f"--start {Bluesky.id_of(1)}")

    def test_one_long_list_that_comes_empty_is_hidden(self) -> None:
        network = star(101)
        network.unlisted = set(range(2, 102))
        source = self.open(network)
        self.assertEqual(source.ask(Bluesky.id_of(0)), self.whole(0))
        self.site.faults = {self.site.requests + 3: Reply(200, {"followers": []})}
        self.assertEqual(source.ask(Bluesky.id_of(0)), UNAVAILABLE)


class GitHubTest(BothSites, Case):
    SITE, ATTRIBUTE = GitHub, "public_repos"

    def test_an_account_has_one_id(self) -> None:
        source = self.open(star(1))
        self.assert_error(source.ask("user-1"), "--start User-1")
        self.site.faults = {2: Reply(301, b"", {"Location": "/user/1"})}
        self.assertEqual(source.ask("former-name"), UNAVAILABLE)


if __name__ == "__main__":
    unittest.main()
