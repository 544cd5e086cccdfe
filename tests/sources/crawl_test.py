"""Whole crawls through the sources for Bluesky and GitHub, of generated networks."""
from __future__ import annotations

import random
import unittest

from mock_sites import Bluesky, GiantNetwork, GitHub, Network, Site
from running import Case, crawl
from truth import STATISTICS, population, rows, truth


def generated_arcs(accounts: int) -> list[tuple[int, int]]:
    """Nearly all follow account 1, whose list takes several pages. A third of arcs are returned."""
    rng = random.Random(2)
    arcs = [(account, other) for account in range(2, accounts)
            for other in (1, rng.randrange(1, account), rng.randrange(1, account))
            if rng.random() < 0.9]
    return arcs + [(other, account) for account, other in arcs if rng.random() < 1 / 3]


class BothSites:
    SITE: type[Site]

    def limited_site(self) -> Site:
        network = Network(generated_arcs(250), gone_share=0.08)
        network.hidden = set(range(10, 250, 40))
        return self.closing(self.SITE(network, allowance=40, surprise=60))

    def test_a_crawl_that_reaches_everyone_is_exact(self) -> None:
        site = self.limited_site()
        result, counted = crawl(site, 1, "--requests", "2000", "--stat", STATISTICS)
        self.assertEqual((result["requests"], site.early), (counted, 0))
        self.assertTrue(result["exact"])
        self.assertGreaterEqual(result["retries"], counted // site.surprise)
        self.assertGreater(result["unavailable"], 10)
        for name, value in truth(site.network, population(site.network, 1)).items():
            self.assertAlmostEqual(rows(result)[name]["estimate"], value, msg=name)

    def test_a_budget_is_kept_and_reported(self) -> None:
        result, counted = crawl(self.limited_site(), 1, "--requests", "300", "--stat", STATISTICS)
        self.assertEqual(result["requests"], counted)
        self.assertTrue(270 <= counted <= 300, counted)

    def test_an_account_of_30_million_followers_fits_the_budget(self) -> None:
        site = self.closing(self.SITE(GiantNetwork(generated_arcs(100)), allowance=40))
        result, counted = crawl(site, 1, "--requests", "400", "--stat", "mean-in-degree")
        self.assertEqual(result["requests"], counted)
        self.assertLessEqual(counted, 400)
        self.assertGreater(result["listed"], 10000)
        self.assertIn("cut", " ".join(result["warnings"]))


class BlueskyTest(BothSites, Case):
    SITE = Bluesky


class GitHubTest(BothSites, Case):
    SITE = GitHub


if __name__ == "__main__":
    unittest.main()
