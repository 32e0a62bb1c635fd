"""Needs Chromium, and the binary that PARKETT names."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="session")
def parkett():
    return Path(os.environ.get("PARKETT", "target/debug/parkett")).resolve()


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def serve(parkett, tmp_path):
    """Starts a server on loopback, and returns its addresses and the host's key."""
    servers = []

    def start(line=""):
        command = [parkett, "serve", "--port", "0", "--json", *line.split()]
        servers.append(subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE))
        return json.loads(servers[-1].stdout.readline())

    yield start
    for server in servers:
        server.kill()
        server.communicate()
