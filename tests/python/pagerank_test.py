"""Personalised PageRank: its scores, the ways to name its queries, and wrong arguments."""

from pathlib import Path

import numpy
import pytest

import hopwalk

# The ids are 1 to 6, so a node's number is one less than its id.
ARCS = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 1), (4, 5), (5, 6), (6, 1)]


def test_scores_solve_the_linear_system():
    moves = numpy.zeros((6, 6))
    moves[tuple(numpy.transpose(ARCS) - 1)] = 1
    moves /= moves.sum(axis=1, keepdims=True)
    true = numpy.linalg.solve(numpy.eye(6) - 0.7 * moves.T, [0, 0.15, 0, 0, 0.15, 0])
    result = hopwalk.convert(ARCS, directed=True).pagerank([2, 5], restart=0.3, within=0.001)
    assert result.columns == ["start", "node", "score", "low", "high"]
    assert {row["node"]: row["score"] for row in result.rows} == pytest.approx(
        dict(zip("123456", true)), rel=0.002)


def test_every_way_to_name_queries():
    graph = hopwalk.convert(ARCS)
    two, five, both = (graph.pagerank(start).rows for start in (2, "5", [2, 5]))
    assert two != five and both == graph.pagerank(start="2,5").rows
    Path("ids.txt").write_text("2\n5\n")
    for starts in ([2, "5"], numpy.array([2, 5]), iter([[2], [5]]), "ids.txt", Path("ids.txt")):
        assert graph.pagerank(starts=starts).rows == two + five
    assert graph.pagerank(start_numbers=numpy.array([1, 4])).rows == two + five
    assert graph.pagerank(start_numbers=numpy.array([[1, 4]])).rows == both
    assert graph.pagerank(starts=[(2, 5), 2]).rows == both + two
    assert graph.pagerank(start_numbers=[numpy.array([1, 4]), 1]).rows == both + two


@pytest.mark.parametrize("keywords, error, words", [
    ({}, hopwalk.UsageError, "just one of"),
    ({"start": 1, "starts": [2]}, hopwalk.UsageError, "just one of"),
    ({"start": []}, hopwalk.UsageError, "start is empty"),
    ({"starts": []}, hopwalk.UsageError, "starts is empty"),
    ({"start_numbers": [[1], []]}, hopwalk.UsageError, "start_numbers holds an empty query"),
    ({"start": 0}, hopwalk.NotFoundError, "0"),
    ({"starts": [1, 7]}, hopwalk.NotFoundError, "7"),
    ({"start_numbers": [6]}, hopwalk.UsageError, "0 to 5"),
    ({"start_numbers": numpy.ones(6, bool)}, hopwalk.UsageError, "no mask"),
    ({"start": 1, "top": 0}, hopwalk.UsageError, "top needs"),
    ({"start": 1, "restart": 0}, hopwalk.UsageError, "restart must be above 0"),
    ({"start": 1, "within": 0}, hopwalk.UsageError, "within must be above 0")], ids=str)
def test_wrong_arguments(keywords, error, words):
    with pytest.raises(error, match=words):
        hopwalk.convert(ARCS).pagerank(**keywords)
