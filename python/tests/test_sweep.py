import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import parkett
import pytest

HERE = Path(__file__).parent


def test_a_sweep_is_the_command_lines(command_line):
    result = parkett.sweep("sponsor-month", {"days": [1], "skew": [0, 0.5]}, seeds=3)
    line = "sweep sponsor-month --vary days=1 --vary skew=0,0.5 --seeds 3"
    assert result.summary == command_line(line)
    assert result.runs.to_polars().height == 2 * 3 + 3


def test_a_python_strategy_runs_on_local_cores(day):
    class Sized(parkett.Strategy):
        def __init__(self, size):
            self.size = size

        def on_phase(self, desk, phase):
            if desk.can_quote:
                desk.quote((self.size, 19.7), (self.size, 20.3))

        def on_fill(self, desk, fill):
            self.on_phase(desk, desk.phase)

    def sweep(workers):
        return parkett.sweep(
            day, strategy=Sized, parameters={"size": [1, 9000]}, seeds=2, workers=workers
        )

    result = sweep(2)
    assert result.summary == sweep(1).summary
    # S2: class 3 needs 250 shares at this price.
    assert result.candidates["compliance"].tolist() == [0, 1]
    assert result.runs["digest"][0] == parkett.run(day, 0, {"ds": Sized(1)}).summary["digest"]


def test_a_bad_grid_is_refused(day):
    with pytest.raises(parkett.InputError, match="sprad"):
        parkett.sweep(day, {"sprad": [1]})
    with pytest.raises(TypeError, match="a list"):
        parkett.sweep(day, {"spread": "1%"})


def test_a_cluster_gives_the_local_table_even_if_a_worker_is_killed(tmp_path):
    strays = tmp_path / "strays"
    guarded = {"PYTHONPATH": str(HERE / "loopback"), "STRAY_SOCKETS": str(strays)}
    command = [sys.executable, HERE / "cluster.py", tmp_path]
    subprocess.run(command, env=os.environ | guarded, check=True, timeout=600)
    assert not strays.exists(), strays.read_text()


def test_a_range_from_numpy_loses_its_float_noise(day):
    sweep = parkett.sweep(day, {"spread": np.arange(0.1, 0.4, 0.1)}, seeds=1)
    assert [it["settings"]["spread"] for it in sweep.summary["candidates"]] == [
        "0.1",
        "0.2",
        "0.3",
        "0.4",
    ]
