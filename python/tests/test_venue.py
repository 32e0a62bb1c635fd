import parkett
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st


def test_an_auction_one_command_at_a_time(tmp_path):
    venue = parkett.Venue(price=50)
    venue.buy("ann", 300, 50.2, id="a")
    venue.sell("bob", 100, 49.9)
    venue.sell("bob", 900, None)
    venue.undo()
    assert (venue.phase, venue.indication) == ("opening_call", (50.2, 100))
    (trade,) = (it for it in venue.next_phase() if it["type"] == "traded")
    assert (trade["price"], trade["buy"]) == ("50.20", "a")
    assert venue.depth("buy") == [(50.2, 200)] and "A5" in venue.explain()
    assert venue.buy("cem", 10, 50.2, top=True)[0]["rule"] == "C6"
    (tmp_path / "s.toml").write_text(venue.scenario())
    assert parkett.run(tmp_path / "s.toml").summary["volume"] == 100


def test_nothing_is_misread():
    venue = parkett.Venue()
    with pytest.raises(ValueError, match="20.00 or 20.01"):
        venue.buy("ann", 1, 20.004)
    for bad in [
        lambda: venue.buy("ann lee", 1, 20),
        lambda: venue.buy("ann", 1.5, 20),
        lambda: venue.send(""),
    ]:
        with pytest.raises(parkett.InputError):
            bad()
    assert venue.depth("buy") == []


@settings(derandomize=True, database=None, deadline=None, max_examples=50)
@given(st.lists(st.tuples(st.booleans(), st.integers(1, 9), st.integers(1995, 2005))))
def test_the_book_never_crosses_and_no_share_is_lost(orders):
    venue, traded = parkett.Venue(), 0
    venue.wait("10:00")
    for buys, quantity, cents in orders:
        events = (venue.buy if buys else venue.sell)("ann", quantity, cents / 100)
        traded += sum(it["quantity"] for it in events if it["type"] == "traded")
    bids, asks = venue.depth("buy"), venue.depth("sell")
    assert not (bids and asks) or bids[0][0] < asks[0][0]
    assert sum(it[1] for it in orders) == 2 * traded + sum(it[1] for it in bids + asks)
