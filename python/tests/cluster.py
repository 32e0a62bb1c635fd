"""Sweeps on two worker processes, and compares with local ones. `test_sweep.py` starts it."""

import os
import signal
import sys
from pathlib import Path

import parkett
import polars
from distributed import Client, LocalCluster

ORDER = {"time": "10:00", "participant": "a", "action": "buy", "id": 1, "quantity": 5, "price": 21}
FLOW = {"format": "prices", "files": "../in/prices.csv"}
SCENARIO = {
    "instrument": [
        {"symbol": "X", "reference_price": 20, "flow": FLOW, "orders": polars.DataFrame([ORDER])}
    ],
    "sponsor": [{}],
}
QUIET = {"profile": "illiquid-share", "orders_per_hour": 1, "moves_per_hour": 1}
THIN = {"instrument": [{"symbol": "X", "reference_price": 20, "flow": QUIET}]}


class Fixed(parkett.Strategy):
    """Once in all runs, it kills the worker that it runs on."""

    def __init__(self, half):
        self.half = half

    def on_phase(self, desk, phase):
        if phase == "continuous":
            desk.quote((300, 20 - self.half), (300, 20 + self.half))
        if phase == "closing_call" and self.half == 0.1 and "KILL_ONCE" in os.environ:
            try:
                os.mkdir(os.environ["KILL_ONCE"])
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)


def tables(result):
    return [table.to_pandas().to_csv() for table in (result.runs, result.candidates)]


def main(folder):
    prices = folder / "in" / "prices.csv"
    for part in ("in", "home"):
        (folder / part).mkdir()
    os.chdir(folder / "home")
    sweeps = [
        {"vary": {"spread": ["0.5%", "1%"]}, "seeds": 3},
        {"strategy": Fixed, "parameters": {"half": [0.05, 0.1, 0.2]}, "seeds": 3},
    ]

    def write_prices():
        prices.write_text("time,price\n09:00,20.00\n12:00,20.15\n")

    write_prices()
    local = [tables(parkett.sweep(SCENARIO, workers=1, **it)) for it in sweeps]
    price = parkett.mandate(THIN, seeds=1).summary

    class Forgetful(Client):
        """Deletes the input before any worker could read it from this disk."""

        def submit(self, *arguments, **options):
            prices.unlink(missing_ok=True)
            return super().submit(*arguments, **options)

    # Given a host and TCP, Dask does not probe for the machine's outward address.
    settings = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    workers = {"n_workers": 2, "threads_per_worker": 1, "processes": True}
    environment = {"KILL_ONCE": str(folder / "killed")}
    with (
        LocalCluster(**settings, **workers, env=environment) as cluster,
        Forgetful(cluster) as client,
    ):
        for sweep, expected in zip(sweeps, local, strict=True):
            write_prices()
            assert tables(parkett.sweep(SCENARIO, client=client, **sweep)) == expected
        assert parkett.mandate(THIN, seeds=1, client=client).summary == price
    assert (folder / "killed").exists()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
