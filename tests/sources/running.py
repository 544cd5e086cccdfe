"""Puts questions to a source, or runs a whole crawl through one."""
from __future__ import annotations

import importlib
import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from typing import Any
from unittest import mock

from mock_server import Server
from mock_sites import TOKEN, Site

EXAMPLES = Path(__file__).resolve().parents[2] / "tools" / "examples"
CLASSES = {"http_source.py": "Example", "bluesky_source.py": "Bluesky",
           "github_source.py": "GitHub"}
sys.path.append(str(EXAMPLES))


def command(script: str, *arguments: str) -> list[str]:
    return [sys.executable, "-B", "-S", str(EXAMPLES / script), *arguments]


def environment(**variables: str) -> dict[str, str]:
    """Without the proxies and the tokens of whoever runs the tests."""
    return {**{name: value for name, value in os.environ.items()
               if not name.lower().endswith(("_proxy", "_token"))}, **variables}


class RunningSource:
    """It runs in the test's own process, which saves starting Python for each test."""

    def __init__(self, script: str, *arguments: str, **variables: str) -> None:
        self.environment = mock.patch.dict(os.environ, environment(**variables), clear=True)
        self.environment.start()
        module = importlib.import_module(script.removesuffix(".py"))
        self.source = getattr(module, CLASSES[script]).from_command_line(list(arguments))
        self.requests = 0

    def close(self) -> None:
        self.environment.stop()
        for connection in self.source.api.connections.values():
            connection.http.close()

    def ask(self, node: str, ask: str = "target", **more: int) -> dict[str, Any]:
        """The answer, without its cost, which is added to `requests`."""
        answer = json.loads(json.dumps(self.source.reply({"ask": ask, "id": node, **more})))
        self.requests += answer.pop("requests")
        return answer

    def ask_patiently(self, node: str, **more: int) -> dict[str, Any]:
        while "retry_after" in (answer := self.ask(node, **more)):
            time.sleep(answer["retry_after"])
        return answer


class Case(unittest.TestCase):
    def closing(self, thing: Any) -> Any:
        self.addCleanup(thing.close)
        return thing

    def start(self, script: str, server: Server, *arguments: str,
              **variables: str) -> RunningSource:
        """Starts a source, and checks after the test that it reported the server's count."""
        source = self.closing(RunningSource(script, server.url, *arguments, **variables))
        self.other_requests = -server.requests
        self.addCleanup(
            lambda: self.assertEqual(source.requests, server.requests + self.other_requests))
        return source

    def assert_error(self, answer: dict[str, Any], words: str) -> None:
        self.assertEqual(list(answer), ["error"])
        self.assertIn(words, answer["error"])
        self.assertNotIn("s3cret", answer["error"])


def crawl(site: Site, start: int, *flags: str) -> tuple[dict[str, Any], int]:
    """The result of a crawl with a new journal, and the requests that the site counted."""
    before = site.requests
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [os.environ["HOPWALK"], "crawl", "--source", shlex.join(command(site.SOURCE, site.url)),
             "--start", site.id_of(start), "--journal", f"{folder}/answers.jsonl", "--no-sync",
             "--json", *flags],
            env=environment(**{site.TOKEN_VARIABLE: TOKEN}), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), site.requests - before
