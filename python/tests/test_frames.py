import copy
import datetime
import gc
import tempfile

import numpy as np
import pandas as pd
import parkett
import polars as pl
import pytest
from parkett.gym import SponsorEnv

ORDERS = {
    "participant": ["ann", "ds", "bob"],
    "action": ["buy", "pull", "S"],
    "id": [1, None, 2],
    "quantity": [100, None, 60],
    "price": [19.7 + 0.1 + 1e-15, None, 19.8],
}
TIMES = [datetime.datetime(2026, 3, 2, 9, 0, second, 250_000) for second in range(3)]


def with_orders(orders):
    return {"instrument": [{"symbol": "X", "reference_price": 20, "orders": orders}]}


def frames():
    utc = [it.replace(tzinfo=datetime.UTC) for it in TIMES]
    local = [it + datetime.timedelta(hours=1) for it in TIMES]
    since_midnight = [it - datetime.datetime(2026, 3, 2) for it in local]
    for times in (utc, local, since_midnight, [it.time() for it in local]):
        yield pd.DataFrame({"time": times} | ORDERS)
        yield pl.DataFrame({"time": times} | ORDERS)
    yield pd.DataFrame(ORDERS, index=pd.DatetimeIndex(utc).tz_convert("America/New_York"))
    yield pd.DataFrame({"time": utc} | ORDERS).convert_dtypes().set_index("time")
    yield pl.LazyFrame({"time": utc} | ORDERS).with_columns(pl.col("price").cast(pl.Float32))
    arrays = {key: np.array(it, float if None in it else None) for key, it in ORDERS.items()}
    yield parkett.Table({"time": np.array(local, "datetime64[ns]")} | arrays)
    whole = pd.DataFrame({"time": utc} | ORDERS)
    yield [whole[2:], whole[:2]]


@pytest.mark.parametrize("frame", list(frames()))
def test_a_frame_stands_for_a_table(frame):
    trades = parkett.run(with_orders(frame)).trades
    assert trades["time"][0] == np.datetime64("2026-03-02T10:00:02.25")
    read = [trades[key].tolist() for key in ("price", "quantity", "buy", "sell")]
    assert read == [[19.8], [60], ["1"], ["2"]]


def test_parquet_files_are_read_and_dated_by_their_names(tmp_path):
    frame = pl.DataFrame({"time": ["10:00"] * 3} | ORDERS)
    frame.write_parquet(tmp_path / "2026-03-03.parquet")
    for orders in (tmp_path / "2026-03-03.parquet", str(tmp_path)):
        trades = parkett.run({"days": 2} | with_orders(orders)).trades
        assert list(trades["time"]) == [np.datetime64("2026-03-03T10:00")]
    with pytest.raises(parkett.InputError, match=r"instrument\[0\].orders: cannot read"):
        parkett.run(with_orders(tmp_path / "missing.parquet"))


def test_an_error_names_the_key_and_the_row():
    frame = pd.DataFrame({"time": TIMES} | ORDERS | {"action": ["buy", "pull", "sold"]})
    frame.loc[0, "participant"] = "two\nlines"
    with pytest.raises(parkett.InputError, match=r"instrument\[0\].orders, row 2 ") as caught:
        parkett.run(with_orders(frame))
    assert "sold" in str(caught.value) and "parkett-" not in str(caught.value)
    with pytest.raises(parkett.InputError, match=r"(?s)lacks the column `price`.*table at index"):
        parkett.Venue({"index": frame[["time"]]} | with_orders(frame))
    with pytest.raises(parkett.InputError, match="this is a Series"):
        parkett.run(with_orders(frame["price"]))


def test_frames_serve_sweeps_and_copied_environments_and_leave_no_file(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    # More rows than are read at once, so that the copy has to open the file again.
    times = pd.date_range("2026-03-02 09:10", periods=5000, freq="5s")
    frame = pd.DataFrame(
        {"time": times, "participant": "a", "action": "buy", "id": "", "quantity": 1, "price": 10}
    )
    scenario = with_orders(frame) | {"sponsor": [{}]}
    runs = parkett.sweep(scenario, seeds=2, workers=2).runs
    assert runs["digest"][0] == parkett.run(scenario).summary["digest"]

    environment = SponsorEnv(scenario, interval=7200)
    environment.reset(seed=1)
    twin = copy.deepcopy(environment)
    del environment
    gc.collect()
    while not (step := twin.step(np.zeros(3)))[2]:
        pass
    entered = {it["participant"]: it["entered"] for it in step[4]["summary"]["order_to_trade"]}
    assert entered["a"] == 5000
    del twin
    gc.collect()
    assert not list(tmp_path.iterdir())


def test_tables_are_written_for_a_german_excel(tmp_path):
    frame = pd.DataFrame({"time": ["10:00"] * 3} | ORDERS)
    parkett.run(with_orders(frame), out=tmp_path, german_excel=True)
    row = (tmp_path / "trades.csv").read_text("utf-8-sig").splitlines()[1]
    assert row == "02.03.2026 10:00:00;X;19,80;60;1;2;ann;bob;sell"


@pytest.mark.parametrize("make", [dict, pd.DataFrame, pl.DataFrame])
def test_a_float_is_never_taken_for_thousands(make):
    frame = make(
        {
            "time": ["10:00", "10:01"],
            "participant": ["ann", "bob"],
            "action": ["buy", "sell"],
            "id": ["1", "2"],
            "quantity": ["100,00", "100,00"],
            "price": [20.125, 20.125],
        }
    )
    scenario = with_orders(frame)
    scenario["instrument"][0]["tick"] = 0.005
    assert parkett.run(scenario).trades["price"].tolist() == [20.125]
