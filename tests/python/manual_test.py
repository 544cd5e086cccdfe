"""The examples of docs/python.md run as written, and print what the page shows."""

import os
import re
from functools import partial
from pathlib import Path

import gensim.models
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


@pytest.mark.skipif("HOPWALK_DATA" not in os.environ, reason="HOPWALK_DATA is not set")
def test_embeddings_separate_the_departments_of_email_eu_core():
    snap = Path(os.environ["HOPWALK_DATA"], "snap")
    os.symlink(snap / "email-Eu-core.txt.gz", "edges.txt")
    os.symlink(snap / "email-Eu-core-department-labels.txt", "groups.txt")
    names = {}
    exec(EXAMPLES[1][0] + EXAMPLES[2][0], names)
    assert (names["graph"].nodes, names["graph"].edges) == (1005, 16064)
    assert names["agreement"] > 0.6 and names["chance"] < 0.06
