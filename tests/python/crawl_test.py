"""What a crawl takes from Python, and gives to a Python source and function."""

import multiprocessing
import os
import shlex
from pathlib import Path

import networkx
import pytest

import hopwalk

pytestmark = pytest.mark.filterwarnings("ignore::hopwalk.HopwalkWarning")

NETWORK = networkx.barabasi_albert_graph(400, 3, seed=1)


class Site:
    def target(self, id):
        return {"neighbours": NETWORK[int(id)], "requests": 2,
                "attributes": {"age": int(id) % 7, "even": int(id) % 2 == 0, "zip": "007",
                               "height": 1.5, "none": None, "torn": "\ud83d"}}


def test_the_new_keywords_are_the_flags(barbell, command):
    serve = shlex.join([os.environ["HOPWALK"], "serve", barbell.path])
    theirs = command("crawl", "--source", serve, "--stat", "mean-degree", "--start", 1,
                     "--requests", 100, "--more", "20,30", "--list-limit", 5, "--no-sync",
                     "--journal", "journal", "--retry-unavailable", "--samples", "theirs.tsv")
    ours = hopwalk.crawl(serve, "mean-degree", start=1, requests=100, more=[20, 30], list_limit=5,
                         retry_unavailable=True, samples="ours.tsv")
    assert ours.rows == theirs["results"] and ours.facts["requests"] == theirs["requests"] > 120
    assert Path("ours.tsv").read_bytes() == Path("theirs.tsv").read_bytes()


def test_requests_are_those_that_the_answers_report():
    facts = hopwalk.crawl(Site(), "mean-degree", start=0, requests=200, more=40).facts
    assert 200 < facts["requests"] == 2 * facts["queries"] <= 240


def test_a_function_gets_typed_attributes_and_equals_the_statistic_that_it_copies():
    seen = {}

    def age(id, attributes):
        seen[id] = attributes
        return attributes["age"]

    keywords = {"start": 0, "queries": 150, "by": "even"}
    ours, theirs = (hopwalk.crawl(Site(), **keywords, **what).rows
                    for what in ({"function": age}, {"stat": "attr:age"}))
    assert len(ours) == 2 and [{**row, "key": 0} for row in ours] == [
        {**row, "key": 0} for row in theirs]
    del seen["0"]["torn"]
    assert repr(seen["0"]) == repr({"age": 0, "even": True, "zip": "007", "height": 1.5})
    [row] = hopwalk.crawl(Site(), function=lambda id, has: 3 if has["even"] else None, start=0,
                          queries=150).rows
    assert row["estimate"] == pytest.approx(3)
    with pytest.raises(ZeroDivisionError):
        hopwalk.crawl(Site(), function=lambda id, has: 1 / 0, start=0, queries=150)
    with pytest.raises(hopwalk.UsageError, match="would go unused"):
        hopwalk.crawl(Site(), "mean-degree", function=age, start=0, queries=150)


def test_a_method_gets_the_limit_and_the_budget_if_it_takes_them():
    asked = []

    class Limited:
        def target(self, id, limit, budget=-1):
            asked.append((limit, budget))
            neighbours = list(NETWORK[int(id)])
            return {"out": neighbours[:limit], "in": set(neighbours[:limit]),
                    "out_degree": len(neighbours), "in_degree": len(neighbours),
                    "degree": len(neighbours)}

    hopwalk.crawl(Limited(), "mean-degree", start=0, queries=50)
    assert set(asked) == {(None, -1)}
    asked.clear()
    [row] = hopwalk.crawl(Limited(), "reciprocity", start=0, requests=100, list_limit=90).rows
    assert asked[0][0] == 90 and 100 >= asked[0][1] > asked[-1][1] > 0
    assert row["estimate"] == pytest.approx(1)


def test_a_start_with_a_comma_and_a_space_is_one_id():
    asked = []

    def source(question):
        asked.append(question["id"])
        return {"neighbours": {"Doe, J", "Roe, R"}}

    hopwalk.crawl(source, "mean-degree", start="Doe, J", queries=50)
    assert asked == ["Doe, J", "Roe, R"]


def test_a_pool_that_the_source_forked_does_not_keep_the_journal_locked():
    class Pooled(Site):
        pool = None

        def target(self, id):
            self.pool = self.pool or multiprocessing.get_context("fork").Pool(1)
            self.pool.apply(int)  # so the worker is running
            return super().target(id)

    site, keywords = Pooled(), {"start": 0, "queries": 50, "journal": "journal", "no_sync": True}
    try:
        first = hopwalk.crawl(site, "mean-degree", **keywords)
        again = hopwalk.crawl(site, "mean-degree", **keywords)
    finally:
        site.pool.terminate()
    assert again.rows == first.rows and again.facts["asked"] == 0
