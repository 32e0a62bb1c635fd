//! A venue at work, and the book that is rebuilt from its events.

use crate::support::{ANN, BOB, at, offer, order, parse, price};
use parkett::engine::{
    Clearing, Command, Event, EventKind, Frame, Indication, Instrument, LiveOrder, Order, OrderId,
    Phase, Price, QlpIndication, Quantity, Replica, Rules, SetupError, Side, StuttgartRules,
    Suffix, Time, Trade, Venue, XetraRules,
};

fn open(rules: impl Into<Rules>) -> Venue {
    let mut instrument = Instrument::new(price("20"));
    instrument.dynamic_corridor = Some(parse("2%"));
    let venue: Result<Venue, SetupError> =
        Venue::new(instrument, rules, parse("2026-03-02"), 7_u64);
    venue.unwrap()
}

fn enter(venue: &mut Venue, time: &str, order: Order) -> Vec<Event> {
    let mut events = Vec::new();
    venue.apply(at(time), &Command::Enter(order), &mut events);
    events
}

fn trades(events: &[Event]) -> Vec<(Price, Quantity)> {
    let trade = |event: &Event| match event.kind {
        EventKind::Traded(Trade { price, quantity, .. }) => Some((price, quantity)),
        _ => None,
    };
    events.iter().filter_map(trade).collect()
}

#[test]
fn an_auction() {
    let mut venue = open(XetraRules::of_2013());
    assert_eq!(venue.phase(), Phase::Closed);
    enter(&mut venue, "08:55", order(1, ANN, Side::Buy, 300, "20.20"));
    enter(&mut venue, "08:56", order(2, BOB, Side::Sell, 400, "20.10"));
    // A5: both limits give 300 with a sell surplus, so the lower wins.
    match venue.indication().unwrap() {
        Indication::Crossed(Clearing { price: at, volume, surplus, surplus_side, suffix }) => {
            assert_eq!((at, volume, surplus), (price("20.10"), Quantity(300), Quantity(100)));
            assert_eq!((surplus_side, suffix), (Some(Side::Sell), None));
        }
        Indication::Apart { bid, ask } => panic!("apart: {bid:?}, {ask:?}"),
    }

    // A2: the call ends within 30 seconds of 09:00.
    let end: Time = venue.next_wake_up();
    assert!(at("08:56") < end && end <= at("09:00:30"));
    let mut events = Vec::new();
    venue.advance(at("09:01"), &mut events);
    assert_eq!(trades(&events), [(price("20.10"), Quantity(300))]);
    assert_eq!((venue.phase(), venue.reference_price()), (Phase::Continuous, price("20.10")));
}

#[test]
fn continuous_trading_and_its_replica() {
    let mut venue = open(XetraRules::t7());
    let mut events = enter(&mut venue, "10:00", order(1, ANN, Side::Sell, 100, "20.10"));
    events.extend(enter(&mut venue, "10:01", order(2, BOB, Side::Buy, 30, "20.30")));
    // C1: the resting limit is the price.
    assert_eq!(trades(&events), [(price("20.10"), Quantity(30))]);
    assert_eq!(venue.depth(Side::Sell).collect::<Vec<_>>(), [(price("20.10"), Quantity(70))]);

    let live: LiveOrder = venue.order(OrderId(1)).unwrap();
    let LiveOrder { order, visible, waiting, .. } = live.clone();
    assert_eq!((order.quantity, visible, waiting), (Quantity(70), Quantity(70), false));
    let orders: Vec<LiveOrder> = venue.orders();
    assert_eq!(orders.first(), Some(&live));

    let mut replica = Replica::default();
    events.iter().for_each(|event| replica.apply(&event.kind));
    assert_eq!(replica.order(OrderId(1)), Some(&live));
    assert!(replica.orders().eq(&orders) && replica.queue(Side::Sell).eq(&orders));
}

#[test]
fn an_interruption() {
    let mut venue = open(Rules::Xetra(XetraRules::of_2013()));
    enter(&mut venue, "10:00", order(1, ANN, Side::Sell, 10, "22"));
    assert!(!venue.is_interrupted());
    // V2: 22 is far outside 2 % around 20.
    enter(&mut venue, "10:01", order(2, BOB, Side::Buy, 10, "22"));
    assert!(venue.is_interrupted());
}

#[test]
fn a_frame_in_stuttgart() {
    let mut venue = open(StuttgartRules::default());
    let frame = Frame::new(BOB, offer("19.90"), offer("20.10"));
    let indication = QlpIndication::new(BOB, frame.quote());
    let mut events = enter(&mut venue, "10:00", order(1, ANN, Side::Buy, 300, "21"));
    venue.apply(at("10:01"), &Command::Indicate(Box::new(indication)), &mut events);
    venue.apply(at("10:02"), &Command::Frame(Box::new(frame)), &mut events);
    // Q7, Q13: only the QLP sells, at its ask, and it fills all.
    assert_eq!(trades(&events), [(price("20.10"), Quantity(300))]);
    let suffix = events.iter().find_map(|event| match event.kind {
        EventKind::Uncrossed(clearing) => clearing?.suffix,
        _ => None,
    });
    assert_eq!(suffix, Some(Suffix::Paid));
}

#[test]
fn a_saved_venue_goes_on_like_its_clone() {
    let mut venue = open(XetraRules::of_2013());
    enter(&mut venue, "10:00", order(1, ANN, Side::Sell, 100, "20.10"));
    let restored: Venue = serde_json::from_str(&serde_json::to_string(&venue).unwrap()).unwrap();
    let [first, second] = [restored, venue.clone()]
        .map(|mut venue| enter(&mut venue, "10:01", order(2, BOB, Side::Buy, 30, "20.10")));
    assert_eq!(trades(&first).len(), 1);
    assert_eq!(first, second);
}
