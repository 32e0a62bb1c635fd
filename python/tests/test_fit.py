import pandas as pd
import parkett
import pytest


@pytest.fixture(scope="module")
def trades():
    """Three days with a trade of 100 shares in each half hour."""
    days = [pd.date_range(f"2026-03-0{day} 09:10", periods=17, freq="30min") for day in (2, 3, 4)]
    times = days[0].append(days[1:])
    return pd.DataFrame({"price": [20.0, 20.1, 20.05] * 17, "size": 100}, index=times)


def test_a_frame_of_trades_gives_a_scenario_that_runs(trades, tmp_path):
    with pytest.warns(UserWarning, match="rests on 3 days with 51 trades"):
        fit = parkett.fit(trades, mnemonic="ABC", spread=0.2, out=tmp_path / "abc.toml")
    statistics = fit.statistics.to_pandas().set_index("name")
    assert statistics.real["trades_per_day"] == 17
    assert statistics.real["value_per_trade"] == pytest.approx(2005)
    assert fit.summary["spread"] == pytest.approx(0.01, rel=0.3)
    assert "informed" in fit.settings["key"][fit.settings["basis"] == "assumed"]
    digests = [parkett.run(it).summary["digest"] for it in (fit.scenario, tmp_path / "abc.toml")]
    assert digests[0] == digests[1]
    with pytest.raises(parkett.InputError, match="force=True"):
        parkett.fit(trades, mnemonic="ABC", out=tmp_path / "abc.toml")


def test_bad_requests_are_refused(trades):
    with pytest.raises(ValueError, match="mnemonic or isin"):
        parkett.fit(trades)
    with pytest.raises(parkett.InputError, match="quantity"):
        parkett.fit(trades[["price"]], isin="DE1")
    with pytest.raises(parkett.InputError, match="no spread"):
        parkett.fit(trades, isin="DE1", spread="wide")
    with pytest.raises(parkett.InputError, match="names no file"):
        parkett.fit([], isin="DE1")


@pytest.mark.parametrize("informed", ["0%", "100%"])
def test_a_desk_hears_the_public_news_and_no_other(informed):
    class Listener(parkett.Strategy):
        news = 1.0

        def on_update(self, desk):
            self.news = desk.news

    instrument = {"symbol": "X", "reference_price": 20, "flow": {"informed": informed}}
    listener = Listener()
    scenario = {"instrument": [instrument], "sponsor": [{"participant": "ds"}]}
    value = parkett.run(scenario, strategies={"ds": listener}).true_values["true_value"][-1]
    assert value != 20
    assert listener.news == pytest.approx(value / 20 if informed == "0%" else 1)
