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
    let mut case = Case::new(instrument, XetraRules::of_2013(), day);
    let time = day.at(time.parse().unwrap());
    case.commands = orders.into_iter().map(|order| (time, Command::Enter(order))).collect();
    first_violation(&case, forge)
}

fn first_violation(case: &Case, forge: impl FnOnce(&mut Vec<Event>)) -> &'static str {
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

/// Buys of 30 and 90 and a FOK meet a frame that sells 40, and two orders arrive during its lock.
fn broken_in_stuttgart(forge: impl FnOnce(&mut Vec<Event>)) -> &'static str {
    let day: Date = "2026-03-02".parse().unwrap();
    let mut instrument = Instrument::new(Price::from_cents(2000));
    instrument.lot = Quantity(10);
    let mut rules = StuttgartRules::default();
    rules.lock = std::time::Duration::from_secs(1);
    let offer = |cents| Offer { price: Price::from_cents(cents), size: Some(Quantity(40)) };
    let frame = Frame::new(Participant(9), offer(1990), offer(2010));
    let commands = [
        Command::Enter(order(1, Side::Buy, 30, 2020)),
        Command::Enter(order(2, Side::Buy, 90, 2020)),
        Command::Enter(with(order(3, Side::Buy, 50, 2020), Conditions::FOK)),
        Command::Indicate(Box::new(QlpIndication::new(Participant(9), frame.quote()))),
        Command::Frame(Box::new(frame)),
        Command::Enter(order(4, Side::Buy, 10, 1900)),
        Command::Enter(order(5, Side::Buy, 10, 1900)),
    ];
    let mut case = Case::new(instrument, rules, day);
    case.commands = commands.map(|command| (day.at("10:00".parse().unwrap()), command)).into();
    first_violation(&case, forge)
}

#[test]
fn forged_frames_are_caught() {
    let narrow = |events: &mut Vec<Event>| {
        for event in events {
            if let EventKind::Framed(frame) = &mut event.kind {
                frame.ask.price = Price::from_cents(2009);
            }
        }
    };
    assert_eq!(broken_in_stuttgart(narrow), "no price lies outside the frame");
    assert_eq!(
        broken_in_stuttgart(|it| trade(it).quantity = Quantity(5)),
        "every part is a whole lot"
    );
    assert_eq!(
        broken_in_stuttgart(|it| trade(it).quantity = Quantity(20)),
        "shares are pro rata, to within a lot"
    );
    assert_eq!(
        broken_in_stuttgart(|it| it.retain(|it| !matches!(it.kind, EventKind::Cancelled { .. }))),
        "no FOK is filled in part, or outlives a determination"
    );
    let swapped = |events: &mut Vec<Event>| {
        accepted(events, 5).id = OrderId(6);
        accepted(events, 4).id = OrderId(5);
    };
    assert_eq!(broken_in_stuttgart(swapped), "locked commands are applied in order");
}

/// A fund in Best-X, whose market maker quotes 19.99 / 20.01. A FOK for 10 meets a sell of 30 at
/// 20.00, and an algorithm then cancels the rest.
fn broken_in_best_x(forge: impl FnOnce(&mut Vec<Event>)) -> &'static str {
    let time: Time = "2026-03-02T10:00:00".parse().unwrap();
    let mut instrument = Instrument::new(Price::from_cents(2000));
    instrument.best_x_spread = "0.25%".parse().ok();
    let offer = |cents| Offer { price: Price::from_cents(cents), size: Some(Quantity::ZERO) };
    let frame = Frame::new(Participant(9), offer(1999), offer(2001));
    let commands = [
        Command::Reference(frame.quote()),
        Command::Enter(with(order(1, Side::Buy, 10, 2000), Conditions::FOK)),
        Command::Enter(order(2, Side::Sell, 30, 2000)),
        Command::Indicate(Box::new(QlpIndication::new(Participant(9), frame.quote()))),
        Command::Frame(Box::new(frame)),
        Command::CancelByAlgo { participant: Participant(0), id: OrderId(2), algo: 5 },
    ];
    let mut case = Case::new(instrument, StuttgartRules::default(), time.date());
    case.commands = commands.map(|command| (time, command)).into();
    first_violation(&case, forge)
}

#[test]
fn a_frame_without_a_plausible_market_makers_quote_is_caught() {
    // Too narrow to hold the frame, wider than 0.25 %, and one-sided.
    for ask in [Some(2000), Some(2004), None] {
        let requote = |events: &mut Vec<Event>| {
            for event in events {
                if let EventKind::ReferenceQuoted(quote) = &mut event.kind {
                    quote.ask = ask.map(|it| Offer { price: Price::from_cents(it), size: None });
                }
            }
        };
        assert_eq!(
            broken_in_best_x(requote),
            "a Best-X frame lies inside a plausible quote of the market maker"
        );
    }
}

#[test]
fn a_needless_kill_and_a_stray_flag_are_caught() {
    let kill = |events: &mut Vec<Event>| {
        let place =
            events.iter().position(|it| matches!(it.kind, EventKind::Uncrossed(_))).unwrap();
        let (id, participant, conditions) = (OrderId(1), Participant(0), Conditions::FOK);
        let (quantity, reason) = (Quantity(10), CancelReason::FillOrKill);
        events[place].kind = EventKind::Cancelled { id, participant, conditions, quantity, reason };
        events[place + 1].kind = EventKind::Uncrossed(Some(Clearing {
            price: Price::from_cents(2000),
            volume: Quantity::ZERO,
            surplus: Quantity(30),
            surplus_side: Some(Side::Sell),
            suffix: Some(Suffix::OneSided(Side::Sell)),
        }));
    };
    assert_eq!(broken_in_best_x(kill), "no FOK is cancelled that the surplus would have filled");
    assert_eq!(
        broken_in_best_x(|it| it.retain(|it| !matches!(it.kind, EventKind::Cancelled { .. }))),
        "an algorithm's flag is followed by its cancellation"
    );
}
