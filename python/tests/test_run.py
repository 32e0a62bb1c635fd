import copy
import datetime
import pickle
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


def test_a_copy_of_a_result_has_the_details_that_nobody_had_asked_for():
    first = parkett.run("sponsor-month")
    for clone in (copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))):
        twin = clone(parkett.run("sponsor-month"))
        assert twin.trades["quantity"].sum() == first.summary["volume"]
        assert twin.report == first.report and twin._repr_html_()
        bare = clone(parkett.run("lesson-auction", details=False))
        assert bare._repr_html_() is None
        with pytest.raises(ValueError, match="details=False"):
            _ = bare.trades


def test_trades_have_the_long_ids_that_the_run_has_since_forgotten():
    count = 6000
    orders = {
        "time": ["10:00"] * count,
        "participant": ["Ann", "Bob"] * (count // 2),
        "action": ["buy", "sell"] * (count // 2),
        "id": [f"a-long-name-{it}" for it in range(count)],
        "quantity": 1,
        "price": 20,
    }
    instrument = {"symbol": "X", "reference_price": 20, "orders": pandas.DataFrame(orders)}
    _, _, _, _, buy, sell, buyer, *_ = parkett.run({"instrument": [instrument]}).trades.values()
    assert (list(buy), list(sell)) == (orders["id"][::2], orders["id"][1::2])
    assert set(buyer) == {"Ann"}
