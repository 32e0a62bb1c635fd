//! What a desk can send.

use crate::support::*;
use parkett::engine::{Limit, Quantity, SelfMatch, SelfMatchAction, Side, Validity};
use parkett::strategy::{Desk, FillKind};

fn open(desk: &Desk) -> Vec<(Side, u64)> {
    let mut open: Vec<_> = desk.orders().map(|it| (it.order.side, it.order.quantity.0)).collect();
    open.sort_by_key(|it| it.1);
    open
}

#[test]
fn a_quote_goes_from_two_sides_to_either_one_and_to_none() {
    let sizes = [(100, 200), (300, 0), (400, 0), (0, 500), (600, 700), (0, 0), (800, 0)];
    let times = ["10:00", "10:01", "10:02", "10:03", "10:04", "10:05", "10:06", "10:07", "10:08"];
    let outcome = at_times(&scenario("", "", SPONSOR), &times, |desk, step| {
        let (bid, ask) =
            step.checked_sub(1).and_then(|it| sizes.get(it).copied()).unwrap_or_default();
        let expected = [(Side::Buy, bid), (Side::Sell, ask)].into_iter().filter(|it| it.1 > 0);
        assert_eq!((open(desk), desk.in_flight().count()), (expected.collect(), 0));
        match sizes.get(step) {
            Some(&(bid, ask)) => {
                desk.quote((Quantity(bid), price("19.90")), (Quantity(ask), price("20.10")))
            }
            None if step == sizes.len() => desk.pull(),
            None => {}
        }
    });
    assert_eq!(outcome.rejections, [""; 0]);
}

#[test]
fn a_stop_lasts_overnight_and_self_matches_are_prevented() {
    let script = "2026-03-03T10:00 a buy 50 @ 19.00\n2026-03-03T10:01 b sell 10 @ 19.00";
    let outcome = at_times(
        &scenario("days = 2", script, TRADER),
        &["10:00", "10:01", "10:02"],
        |desk, step| match step {
            0 => {
                desk.enter_with(Side::Sell, Quantity(25), Limit::Market, |order| {
                    order.set_terms(|it| {
                        (it.stop, it.validity) = (Some(price("19.50")), Validity::GoodTillCancelled)
                    });
                });
            }
            1 => {
                for (side, shares) in [(Side::Buy, 70), (Side::Sell, 80)] {
                    let prevention =
                        SelfMatch { cross_id: 7, action: SelfMatchAction::CancelResting };
                    desk.enter_with(side, Quantity(shares), Limit::At(price("20.00")), |order| {
                        order.set_terms(|it| it.self_match = Some(prevention));
                    });
                }
            }
            _ => assert_eq!(open(desk), [(Side::Sell, 25), (Side::Sell, 80)]),
        },
    );
    assert_eq!(outcome.fills, [(25, FillKind::Aggressive)]);
}

#[test]
fn a_trader_in_stuttgart_sees_the_indication_and_trades_with_the_qlp() {
    let text = "market = 'stuttgart'\n[[instrument]]\nsymbol = 'X'\nreference_price = 20\nqlp.spread = 0.10\n";
    let scenario = parkett::Scenario::parse(&format!("{text}{TRADER}")).unwrap();
    let outcome = at_times(&scenario, &["10:00"], |desk, _| {
        assert_eq!(
            Side::BOTH.map(|side| desk.best(side)),
            ["19.95", "20.05"].map(|it| Some(price(it)))
        );
        enter(desk, Side::Buy, 100, "20.05");
    });
    assert_eq!(outcome.fills, [(100, FillKind::Auction)]);
}
