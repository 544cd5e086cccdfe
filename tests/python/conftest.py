"""What the tests of the Python package share. HOPWALK names the command to compare with."""

import json
import os
import subprocess
import sys
import textwrap

import pytest

import hopwalk


def run_command(*words):
    """What the command prints with --json."""
    done = subprocess.run([os.environ["HOPWALK"], *map(str, words), "--json"], check=True,
                          stdout=subprocess.PIPE, env={**os.environ, "LD_PRELOAD": ""})
    return json.loads(done.stdout)


@pytest.fixture(name="command")
def command_fixture():
    return run_command


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    """Temporary datasets go there too."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))


@pytest.fixture(scope="session")
def barbell_files(tmp_path_factory):
    """A generated graph with two layers, by role."""
    folder = tmp_path_factory.mktemp("dump") / "barbell"
    hopwalk.generate("barbell", folder, scale=0.02)
    return {role: folder / f"{role}.txt" for role in ("target", "aux", "links")}


@pytest.fixture(scope="session")
def barbell_path(tmp_path_factory, barbell_files):
    path = tmp_path_factory.mktemp("datasets") / "barbell.hw"
    run_command("convert", barbell_files["target"], "--aux", barbell_files["aux"],
                "--links", barbell_files["links"], "-o", path)
    return path


@pytest.fixture
def barbell(barbell_path):
    with hopwalk.open(barbell_path) as graph:
        yield graph


@pytest.fixture
def start_script(barbell_path):
    """Starts Python on some lines that have `graph`, and reads its output through pipes."""
    started = []

    def start(lines):
        opening = f"import gc, os, sys, hopwalk\ngraph = hopwalk.open({str(barbell_path)!r})\n"
        started.append(subprocess.Popen([sys.executable, "-uc", opening + textwrap.dedent(lines)],
                                        stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()
