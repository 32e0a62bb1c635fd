import json
import os
import subprocess
from pathlib import Path

import pytest

BINARY = Path(os.environ.get("PARKETT", "target/debug/parkett")).resolve()


@pytest.fixture
def command_line():
    """The JSON of the Rust binary, which has no Python in it."""
    return lambda line: json.loads(subprocess.check_output([BINARY, *line.split(), "--json"]))


@pytest.fixture
def day():
    """One day of a simulated market, with a sponsor."""
    return {"instrument": [{"symbol": "X", "reference_price": 20, "flow": {}}], "sponsor": [{}]}


@pytest.fixture
def events():
    """The events of a journal."""

    def read(journal):
        lines = subprocess.check_output([BINARY, "replay", journal, "--events"]).splitlines()
        return [json.loads(it) for it in lines]

    return read
