"""What a crawl of a mock should find, computed from the network without hopwalk.

The population is the accounts that are neither gone nor hidden, and that a path of such accounts
joins to the start, whichever way its arcs point. A degree counts all that the account's list
names, also those outside the population.
"""
from __future__ import annotations

import statistics
from typing import Any

from mock_sites import Network

STATISTICS = "nodes,mean-in-degree,in-degree-quantiles,reciprocity"


def population(network: Network, start: int) -> list[int]:
    found, seen = [start], {start} | network.gone | network.hidden
    for account in found:
        new = {*network.listed(account, "in"), *network.listed(account, "out")} - seen
        seen |= new
        found += sorted(new)
    return found


def truth(network: Network, accounts: list[int]) -> dict[str, float]:
    followers, ends, returned = [], 0, 0
    for account in accounts:
        ins, outs = network.listed(account, "in"), network.listed(account, "out")
        followers.append(len(ins))
        ends += len(ins) + len(outs)
        returned += 2 * len(set(ins) & set(outs))
    return {"nodes": len(accounts), "mean-in-degree": statistics.fmean(followers),
            "in-degree-quantiles": statistics.median_low(followers), "reciprocity": returned / ends}


def rows(result: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """A row for each statistic. Of the quantiles, that is the median."""
    return {row["stat"]: row for row in result["results"]
            if row["stat"] != "in-degree-quantiles" or row["key"] == 0.5}
