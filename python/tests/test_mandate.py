import parkett
import pytest
import tomli_w

FLOW = {"profile": "illiquid-share", "orders_per_hour": 1, "moves_per_hour": 1}
THIN = {"instrument": [{"symbol": "X", "reference_price": 20, "flow": FLOW}]}


def test_a_price_is_the_command_lines(command_line, tmp_path, capsys):
    file = tmp_path / "s.toml"
    file.write_text(tomli_w.dumps(THIN))
    options = {"seeds": 2, "seed": 5, "require": "AA", "position_limit": 900, "out": tmp_path / "o"}
    price = parkett.mandate(file, **options)
    line = f"mandate {file} --seeds 2 --seed 5 --require AA --position-limit 900"
    assert price.summary == command_line(line)
    assert price.report == (tmp_path / "o" / "report.html").read_text()
    month = parkett.run(price.scenario).summary["sponsors"][0]
    assert float(month["net_profit"]) in price.summary["profits"]

    assert "Round 1 of 4" in capsys.readouterr().err
    assert parkett.mandate(file, **options).summary == price.summary
    assert capsys.readouterr().err == ""


def test_an_own_strategy_is_chosen_by_the_mandate_first():
    class Sized(parkett.Strategy):
        def __init__(self, size):
            self.size = size

        def on_phase(self, desk, phase):
            if desk.can_quote:
                bid = desk.round_down(0.99 * desk.last_price)
                desk.quote((self.size, bid), (self.size, desk.round_down(1.02 * bid)))

        def on_fill(self, desk, fill):
            self.on_phase(desk, desk.phase)

    # S2: class 3 needs about 250 shares. One share loses less, and is no valid quote.
    price = parkett.mandate(THIN, strategy=Sized, parameters={"size": [1, 500]}, seeds=2, workers=2)
    assert price.parameters == {"size": 500}
    runs = [parkett.run(price.scenario, seed, {"ds": Sized(500)}) for seed in (2, 3)]
    profits = sorted(float(it.summary["sponsors"][0]["net_profit"]) for it in runs)
    assert price.summary["profits"] == profits
    assert "the default strategy" in [it["name"] for it in price.summary["alternatives"]]


@pytest.mark.parametrize(
    ("error", "words", "arguments"),
    [
        (ValueError, "either a scenario", {}),
        (ValueError, "either a scenario", {"scenario": THIN, "mnemonic": "X"}),
        (ValueError, "seeds", {"scenario": THIN, "seeds": 0}),
        (parkett.InputError, "compliance", {"scenario": THIN, "require": "best"}),
        (TypeError, "class", {"scenario": THIN, "parameters": {"a": [1]}}),
        (ValueError, "one value", {"scenario": THIN, "strategy": dict, "parameters": {"a": []}}),
        (parkett.InputError, "no.csv", {"instruments": "no.csv", "isin": "X", "data": "x"}),
    ],
)
def test_bad_arguments_are_refused(error, words, arguments):
    with pytest.raises(error, match=words):
        parkett.mandate(**arguments)
