"""How often the 95% intervals of crawls through each mock hold the truth of two real networks:
wiki-Vote (Leskovec et al., 2010) and the arcs of ego-Twitter (McAuley and Leskovec, 2012).

Each crawl has 4,000 requests, its own seed, and a random start in the largest component. Lists
come in pages, the rate is limited, and 8% of the accounts are gone. HOPWALK_CRAWLS sets the number
of crawls for each site and network: 20 by default, as 200 outlast CTest's limit. The figures so far
are printed after every tenth of them.
"""
from __future__ import annotations

import collections
import lzma
import math
import os
import random
import sys
from pathlib import Path

from mock_sites import Bluesky, GitHub, Network, Site
from running import crawl
from truth import STATISTICS, population, rows, truth

NETWORKS = {"wiki-Vote": "snap/wiki-Vote.txt", "Twitter": "snap/twitter-ego-edges.txt.xz"}
CRAWLS = int(os.environ.get("HOPWALK_CRAWLS", 20))
REQUESTS = 4000
COVERAGE = 0.92
LEGEND = """estimate   the mean over the crawls
covered    the share of crawls whose interval held the truth
or warned  the share that held it, or had a warning about this statistic
warned     the share that had such a warning; that accounts were gone is not one
any warn.  the share that had any warning"""


def read_network(path: Path) -> Network:
    with (lzma.open if path.suffix == ".xz" else open)(path, "rt") as lines:
        return Network((map(int, line.split()) for line in lines if not line.startswith("#")), 0.08)


def is_about(warning: str, statistic: str) -> bool:
    """Every result here says that some accounts were gone, and that the size is hard to tell. If
    those counted for every statistic, no crawl could fail."""
    if "private or deleted" in warning:
        return False
    if "network's size" in warning:
        return statistic == "nodes"
    named = [name for name in STATISTICS.split(",") if name != "nodes" and name in warning]
    return statistic in named or not named


class Trial:
    """The crawls of one network through one site."""

    def __init__(self, name: str, site: Site, accounts: list[int], right: dict[str, float]) -> None:
        self.name, self.site, self.accounts, self.right = name, site, accounts, right
        self.crawls = 0
        self.sums: dict[tuple[str, str], float] = collections.defaultdict(float)

    def crawl_once(self) -> None:
        self.crawls += 1
        seed = self.crawls + (100_000 if isinstance(self.site, GitHub) else 0)
        result, counted = crawl(self.site, random.Random(seed).choice(self.accounts), "--seed",
                                str(seed), "--requests", str(REQUESTS), "--stat", STATISTICS)
        assert result["requests"] == counted <= REQUESTS, (self.name, seed, result, counted)
        assert result["retries"] > 0 and self.site.early == 0
        for name, right in self.right.items():
            row = rows(result)[name]
            covered = None not in (row["low"], row["high"]) and row["low"] <= right <= row["high"]
            warned = any(is_about(warning, name) for warning in result["warnings"])
            for figure, value in {"estimate": row["estimate"], "covered": covered,
                                  "warned": warned, "either": covered or warned,
                                  "any warning": bool(result["warnings"])}.items():
                self.sums[name, figure] += value

    def show(self) -> None:
        for name, right in self.right.items():
            estimate, *shares = (self.sums[name, figure] / self.crawls for figure in (
                "estimate", "covered", "either", "warned", "any warning"))
            print(f"{self.name:18} {name:20} {right:9.5g} {estimate:9.5g}",
                  *(f"{share:9.3f}" for share in shares), flush=True)

    def passes(self) -> bool:
        """From 200 crawls on, the coverage itself must be reached. Fewer are allowed three
        standard errors."""
        slack = 0 if self.crawls >= 200 else 3 * math.sqrt(COVERAGE * (1 - COVERAGE) / self.crawls)
        return all(self.sums[name, "either"] / self.crawls >= COVERAGE - slack
                   for name in self.right)


def main() -> None:
    print(LEGEND, flush=True)
    trials = []
    for name, path in NETWORKS.items():
        network = read_network(Path(os.environ["HOPWALK_DATA"], path))
        hub = max((account for account in network.accounts if account not in network.gone),
                  key=lambda account: len(network.counted(account, "in")))
        accounts = population(network, hub)
        assert len(accounts) > len(network.accounts) / 2
        right = truth(network, accounts)
        trials += [Trial(f"{name} {site.__name__}", site(network, allowance=500, surprise=1700),
                         accounts, right) for site in (Bluesky, GitHub)]
    for done in range(1, CRAWLS + 1):
        for trial in trials:
            trial.crawl_once()
        if done == CRAWLS or done % max(1, CRAWLS // 10) == 0:
            print(f"\n{f'After {done} of {CRAWLS} crawls':39}", *(f"{title:>9}" for title in (
                "truth", "estimate", "covered", "or warned", "warned", "any warn.")))
            for trial in trials:
                trial.show()
    short = [trial.name for trial in trials if not trial.passes()]
    sys.exit(f"the coverage falls short: {', '.join(short)}" if short else 0)


if __name__ == "__main__":
    main()
