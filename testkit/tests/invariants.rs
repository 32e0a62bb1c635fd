//! Each invariant is shown to bite: a true event stream passes, and a forged one names it.

use parkett_engine::*;
use parkett_testkit::{Case, Invariants};

fn order(id: u64, side: Side, quantity: u64, cents: i64) -> Order {
    let limit = Limit::At(Price::from_cents(cents));
    Order::new(OrderId(id), Participant(0), side, Quantity(quantity), limit)
}

fn with(mut order: Order, conditions: Conditions) -> Order {
    order.conditions = conditions;
    order
}

/// The property that breaks once `forge` has changed the events of these orders.
fn broken(time: &str, orders: Vec<Order>, forge: impl FnOnce(&mut Vec<Event>)) -> &'static str {
    let day: Date = "2026-03-02".parse().unwrap();
    let mut instrument = Instrument::new(Price::from_cents(2000));
    instrument.dynamic_corridor = "5%".parse().ok();
    let mut case = Case::new(instrument, Rules::xetra(), day);
    let time = day.at(time.parse().unwrap());
    case.commands = orders.into_iter().map(|order| (time, Command::Enter(order))).collect();
    case.check().unwrap();

    let mut events = case.events();
    forge(&mut events);
    let mut invariants = Invariants::new(&case.instrument, &case.rules);
    events.iter().try_for_each(|event| invariants.check(event)).unwrap_err().property()
}

fn trade(events: &mut [Event]) -> &mut Trade {
    let mut trades = events.iter_mut().filter_map(|event| match &mut event.kind {
        EventKind::Traded(trade) => Some(trade),
        _ => None,
    });
    trades.next().unwrap()
}

fn accepted(events: &mut [Event], id: u64) -> &mut Order {
    let mut orders = events.iter_mut().filter_map(|event| match &mut event.kind {
        EventKind::Accepted(order) if order.id == OrderId(id) => Some(order),
        _ => None,
    });
    orders.next().unwrap()
}

fn two_sells_and_a_buy() -> Vec<Order> {
    vec![order(1, Side::Sell, 5, 2000), order(2, Side::Sell, 5, 2000), order(3, Side::Buy, 5, 2010)]
}

#[test]
fn forged_trades_are_caught() {
    let check = |forge: fn(&mut Vec<Event>)| broken("10:00", two_sells_and_a_buy(), forge);
    assert_eq!(check(|it| trade(it).quantity = Quantity(6)), "quantity is conserved");
    assert_eq!(check(|it| trade(it).sell.id = OrderId(2)), "priority holds");
    assert_eq!(
        check(|it| trade(it).price = Price::from_cents(2011)),
        "no trade breaks a limit or a strike"
    );
    assert_eq!(
        check(|it| accepted(it, 3).set_terms(|terms| terms.strike = Some(Price::from_cents(2001)))),
        "no trade breaks a limit or a strike"
    );
    assert_eq!(
        check(|it| trade(it).price = Price::from_cents(2010)),
        "trades happen only in their phases, at their prices"
    );
    assert_eq!(
        check(|it| it.retain(|event| !matches!(event.kind, EventKind::Traded(_)))),
        "the continuous book is never crossed"
    );
    assert_eq!(check(|it| it.swap(0, 1)), "time never runs backwards");
}

#[test]
fn a_trade_outside_the_corridor_is_caught() {
    let orders = vec![order(1, Side::Sell, 5, 2100), order(2, Side::Buy, 5, 2200)];
    let forge = |events: &mut Vec<Event>| {
        accepted(events, 1).limit = Limit::At(Price::from_cents(2101));
        trade(events).price = Price::from_cents(2101);
    };
    assert_eq!(broken("10:00", orders, forge), "no trade breaks a corridor");
}

#[test]
fn forged_auctions_are_caught() {
    let check = |forge: fn(&mut Vec<Event>)| broken("08:55", two_sells_and_a_buy(), forge);
    assert_eq!(
        check(|it| it.retain(|event| !matches!(event.kind, EventKind::Indicated(_)))),
        "indicative and final price agree"
    );
    assert_eq!(
        check(|it| accepted(it, 3).quantity = Quantity(6)),
        "no candidate has more volume than the auction price"
    );
    assert_eq!(check(|it| trade(it).quantity = Quantity(4)), "quantity is conserved");
}

#[test]
fn forged_conditions_are_caught() {
    let partly =
        || vec![order(1, Side::Sell, 5, 2000), with(order(2, Side::Buy, 8, 2000), Conditions::IOC)];
    let uncancelled =
        |it: &mut Vec<Event>| it.retain(|it| !matches!(it.kind, EventKind::Cancelled { .. }));
    assert_eq!(
        broken("10:00", partly(), |it| accepted(it, 2).conditions = Conditions::FOK),
        "FOK is all or nothing"
    );
    assert_eq!(broken("10:00", partly(), uncancelled), "no IOC or FOK rests");
    assert_eq!(
        broken("10:00", vec![with(order(1, Side::Buy, 5, 1990), Conditions::TOP)], uncancelled),
        "no BOC, TOP or TOP+ outlives the start of a call"
    );
}
