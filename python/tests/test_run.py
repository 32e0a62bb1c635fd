import datetime
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas
import parkett
import polars
import pytest


def test_the_summary_is_the_command_lines(command_line):
    assert parkett.run("sponsor-month", seed=3).summary == command_line(
        "run sponsor-month --seed 3"
    )


def test_the_package_installs_the_command():
    command = Path(sys.executable).with_name("parkett")
    assert b"1 passed" in subprocess.check_output([command, "check", "lesson-auction"])
    assert subprocess.run([command, "run", "nothing"], capture_output=True).returncode == 2


def test_a_dict_is_read_like_a_file(tmp_path):
    (tmp_path / "s.toml").write_text(
        "start = 2026-04-01\n[[instrument]]\nsymbol = 'X'\n"
        "reference_price = 0.00001\ntick = 0.000001\norders = 'o.csv'"
    )
    (tmp_path / "o.csv").write_text(
        "time,participant,action,id,quantity,price\n10:00,a,buy,,5,0.00001"
    )
    instrument = {
        "symbol": "X",
        "reference_price": 1e-5,
        "tick": np.float64(1e-6),
        "orders": tmp_path / "o.csv",
    }
    scenario = {"start": datetime.date(2026, 4, 1), "instrument": [instrument]}
    assert parkett.run(scenario).summary == parkett.run(tmp_path / "s.toml").summary
    with pytest.raises(parkett.InputError, match="did you mean `days`"):
        parkett.run({**scenario, "dais": 2})


def test_earlier_results_are_replaced_only_by_force(tmp_path):
    parkett.run("lesson-auction", 1, out=tmp_path)
    earlier = (tmp_path / "journal.bin").read_bytes()
    with pytest.raises(parkett.InputError, match="force=True"):
        parkett.run("lesson-auction", 2, out=tmp_path)
    assert (tmp_path / "journal.bin").read_bytes() == earlier
    parkett.run("lesson-auction", 2, out=tmp_path, force=True)
    assert (tmp_path / "journal.bin").read_bytes() != earlier


def test_the_tables_of_a_lesson():
    result = parkett.run("lesson-adverse-selection")
    assert result.trades["price"].tolist() == [40.10, 39.90, 40.10, 40.90]
    assert result.trades["buyer"].tolist() == ["ann", "ds", "ivy", "ds"]
    assert result.trades["time"][0] == np.datetime64("2026-03-02T10:00")
    quotes = result.quotes.to_polars().select("bid_size", "bid", "ask", "ask_size").rows()
    assert quotes[:2] == [(500, 39.9, 40.1, 500), (500, 39.9, 40.1, 300)]
    assert (500, 39.9, None, 0) in quotes and quotes[-1] == (0, None, None, 0)
    assert result.gaps["seconds"].tolist() == [1, 1]
    assert result.days["profit"].tolist() == [-360]
    assert "<iframe" in result._repr_html_() and result.report.startswith("<!doctype html>")


@pytest.mark.parametrize("scenario", ["lesson-rating", "stuttgart-day"])
def test_every_table_goes_into_both_frames(scenario):
    result = parkett.run(scenario)
    assert len(result.quotes["time"]) > 0
    for table in (result.trades, result.quotes, result.gaps, result.days, result.months):
        assert pandas.DataFrame(table).shape == polars.DataFrame(table).shape
        assert polars.Object not in table.to_polars().dtypes
    assert np.shares_memory(result.quotes.to_pandas()["bid"].to_numpy(), result.quotes["bid"])


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = (Path(__file__).parents[2] / "docs/python.md").read_text()
    blocks, names = re.findall(r"```python\n(.*?)```", manual, re.S), {}
    for block in blocks:
        if "Client(" not in block:
            exec(block, names)
    assert names["venue"].last_price == 20.1 and names["best"] is not None
    gains = names["gains"]
    assert np.mean(gains) > 2 * np.std(gains) / len(gains) ** 0.5
