"""The manual's Python examples run as written, and docs/python.md's print what the page shows."""

import importlib.util
import os
import re
import subprocess
import sys
from functools import partial
from pathlib import Path

import gensim.models
import networkx
import pytest

TOP = Path(__file__).resolve().parents[2]
# Each example, with the output that follows it, if any.
EXAMPLES = re.findall(r"(?s)```python\n(.*?)```\n(?:\n```text\n(.*?)```)?",
                      (TOP / "docs/python.md").read_text())


@pytest.fixture(autouse=True)
def repeatable_training(monkeypatch):
    """gensim's seed decides its vectors only if it has one thread."""
    monkeypatch.setattr(gensim.models, "Word2Vec", partial(gensim.models.Word2Vec, workers=1))


def test_the_page_from_top_to_bottom(capsys):
    names = {}
    for code, shown in EXAMPLES:
        exec(code, names)
        assert capsys.readouterr().out == shown or not shown
    assert sum(bool(shown) for _, shown in EXAMPLES) >= 4
    assert names["agreement"] > 0.9 and names["chance"] == pytest.approx(1 / 6)


def test_the_readme_shows_five_lines_of_it():
    [lines] = re.findall(r"(?s)```python\n(.*?)```", (TOP / "README.md").read_text())
    assert lines == EXAMPLES[1][0] and len(list(filter(None, lines.splitlines()))) == 5


def percentages_of(page):
    """What the page's only example prints. It has a process of its own, which torch may change."""
    [code] = re.findall(r"(?s)```python\n(.*?)```", (TOP / "docs" / page).read_text())
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    return map(float, re.findall(r"([\d.]+)%", printed))


@pytest.mark.skipif(not importlib.util.find_spec("torch"), reason="PyTorch is not installed")
@pytest.mark.parametrize("between, least, most", [(0.001, 90, 100), (0.02, 0, 32)])
def test_graphsage_learns_generated_classes_only_from_edges(between, least, most):
    """Where edges ignore the classes, an accuracy above chance would show a leak of labels."""
    planted = networkx.planted_partition_graph(4, 500, 0.02, between, seed=1)
    Path("musae_facebook_edges.csv").write_text(
        "id_1,id_2\n" + "".join(f"{one},{other}\n" for one, other in planted.edges))
    Path("musae_facebook_target.csv").write_text(
        "id,page_type\n" + "".join(f"{node},kind{node // 500}\n" for node in planted))
    accuracy, commonest = percentages_of("neighbourhoods.md")
    assert least < accuracy <= most and 20 < commonest < 30


def test_pagerank_recommends_within_generated_tastes():
    """Each of ten groups of users has twelve artists, and each user lacks two of them."""
    Path("user_user.dat").write_text("".join(f"{user}\t{user + 1}\n" for user in range(99)))
    Path("user_artist.dat").write_text("".join(
        f"{user}\t{user // 10 * 12 + (user + step) % 12}\t1\n"
        for user in range(100) for step in range(10)))
    hits, by_popularity = percentages_of("pagerank.md")
    assert hits == 100 and by_popularity < 30


@pytest.mark.skipif("HOPWALK_DATA" not in os.environ, reason="HOPWALK_DATA is not set")
def test_embeddings_separate_the_departments_of_email_eu_core():
    snap = Path(os.environ["HOPWALK_DATA"], "snap")
    os.symlink(snap / "email-Eu-core.txt.gz", "edges.txt")
    os.symlink(snap / "email-Eu-core-department-labels.txt", "groups.txt")
    names = {}
    exec(EXAMPLES[1][0] + EXAMPLES[2][0], names)
    assert (names["graph"].nodes, names["graph"].edges) == (1005, 16064)
    assert names["agreement"] > 0.6 and names["chance"] < 0.06
