//! An order and its parts.

use crate::support::{ANN, assert_round_trip, order, parse, price};
use parkett::engine::{
    Conditions, Distance, Limit, Order, OrderId, Participant, Quantity, Restriction, SelfMatch,
    SelfMatchAction, Side, Terms, Validity,
};

#[test]
fn sides() {
    let [buy, sell]: [Side; 2] = Side::BOTH;
    for side in [buy, sell] {
        let (name, opposite, place) = match side {
            Side::Buy => ("buy", sell, 0),
            Side::Sell => ("sell", buy, 1),
        };
        assert_eq!((side.name(), side.opposite(), side as usize), (name, opposite, place));
    }
    assert!(buy.is_better(price("21"), price("20")) && sell.is_better(price("20"), price("21")));
}

#[test]
fn ids() {
    let (Participant(who), OrderId(id)) = (Participant(1_u32), OrderId(2_u64));
    assert_eq!((who, id), (1, 2));
    assert_eq!(OrderId::of_quote(ANN, Side::Sell).as_quote(), Some((ANN, Side::Sell)));
    assert_eq!(OrderId(id).as_quote(), None);
}

#[test]
fn limits() {
    let limits = [Limit::At(price("20")), Limit::Market, Limit::MarketToLimit];
    assert_eq!(limits.map(Limit::price), [Some(price("20")), None, None]);
}

#[test]
fn a_new_order_is_plain() {
    let mut order = Order::new(OrderId(1), ANN, Side::Buy, Quantity(10), Limit::Market);
    let Order { id, participant, side, quantity, limit, .. } = order;
    assert_eq!((id, participant, side), (OrderId(1), ANN, Side::Buy));
    assert_eq!((quantity, limit), (Quantity(10), Limit::Market));
    assert_eq!((order.conditions, order.algo), (Conditions::empty(), None));
    assert!(!order.liquidity_provision);
    assert_eq!(order.terms(), &Terms::default());
    assert_eq!((order.terms().validity, Validity::default()), (Validity::Day, Validity::Day));

    (order.conditions, order.liquidity_provision) = (Conditions::IOC, true);
    order.algo = Some(7_u32);
    assert_round_trip!(Order, order);
}

#[test]
fn terms() {
    let mut terms = Terms::default();
    terms.validity = Validity::GoodTillCancelled;
    terms.restriction = Some(Restriction::Closing);
    terms.strike = Some(price("19"));
    terms.peak = Some(Quantity(5));
    terms.hidden = true;
    terms.stop = Some(price("21"));
    terms.trail = Some(parse::<Distance>("2%"));
    terms.other_stop = Some(price("22"));
    terms.self_match = Some(SelfMatch { cross_id: 1_u32, action: SelfMatchAction::Shrink });
    terms.accept_surplus = true;
    terms.trade_at_close = true;

    // The closure gives its copy away, so it is only `FnOnce`.
    let (mut order, copy) = (order(1, ANN, Side::Buy, 10, "20"), terms.clone());
    order.set_terms(|terms| *terms = copy);
    assert_eq!(order.terms(), &terms);
    assert_round_trip!(Order, order);
}

#[test]
fn the_choices_among_terms() {
    let date = parse("2026-03-04");
    for validity in [Validity::Day, Validity::GoodTillDate(date), Validity::GoodTillCancelled] {
        assert_round_trip!(Validity, validity);
    }
    for restriction in [
        Restriction::Opening,
        Restriction::Closing,
        Restriction::Auctions,
        Restriction::MainAuctions,
        Restriction::Main,
    ] {
        assert_round_trip!(Restriction, restriction);
    }
    for action in
        [SelfMatchAction::CancelIncoming, SelfMatchAction::CancelResting, SelfMatchAction::Shrink]
    {
        assert_round_trip!(SelfMatch, SelfMatch { cross_id: 1, action });
    }
}
