//! What goes into a venue.

use crate::support::{ANN, BOB, assert_round_trip, offer, order, price};
use parkett::engine::{
    Amendment, Command, Frame, Limit, MarketState, Offer, OrderId, QlpIndication, Quantity, Quote,
    Side, TwoWay,
};

#[test]
fn every_command() {
    let (bid, ask) = (offer("19.90"), offer("20.10"));
    let quote = TwoWay { bid: Some(bid), ask: Some(ask) };
    for command in [
        Command::Enter(order(1, ANN, Side::Buy, 10, "20")),
        Command::Amend(Amendment::new(OrderId(1), ANN, Quantity(5), Limit::Market)),
        Command::Cancel { participant: ANN, id: OrderId(1) },
        Command::Quote(Quote::new(ANN, (Quantity(1), bid.price), (Quantity(2), ask.price))),
        Command::Pull(ANN),
        Command::Declare { state: MarketState::Stress, on: true },
        Command::Suspend,
        Command::Resume,
        Command::Release,
        Command::Indicate(Box::new(QlpIndication::new(ANN, quote))),
        Command::Frame(Box::new(Frame::new(ANN, bid, ask))),
        Command::Reference(quote),
    ] {
        assert_round_trip!(Command, command);
    }
}

#[test]
fn market_states() {
    for (state, name) in [
        (MarketState::Stress, "stress"),
        (MarketState::Exceptional, "exceptional"),
        (MarketState::Fast, "fast"),
        (MarketState::Fdax, "fdax"),
        (MarketState::FdaxDay, "fdax-day"),
    ] {
        assert_eq!(state.name(), name);
    }
}

#[test]
fn amendments() {
    let mut amendment = Amendment::new(OrderId(1), ANN, Quantity(5), Limit::Market);
    let Amendment { id, participant, quantity, limit, peak, stop, .. } = amendment;
    assert_eq!((id, participant, quantity, limit), (OrderId(1), ANN, Quantity(5), Limit::Market));
    assert_eq!((peak, stop), (None, None));
    (amendment.peak, amendment.stop) = (Some(Quantity(2)), Some(price("21")));
    assert_round_trip!(Amendment, amendment);
}

#[test]
fn quotes() {
    let (low, high) = ((Quantity(1), price("19")), (Quantity(2), price("21")));
    let Quote { participant, bid, ask, algo, .. } = Quote::new(ANN, low, high);
    assert_eq!((participant, bid, ask, algo), (ANN, low, high, None::<u32>));
}

#[test]
fn indications() {
    let bid = Offer { price: price("19.90"), size: Some(Quantity(100)) };
    let one_sided = TwoWay { bid: Some(bid), ask: None };
    assert_eq!(Side::BOTH.map(|side| one_sided.side(side)), [Some(bid), None]);
    assert_eq!(TwoWay::default(), TwoWay { bid: None, ask: None });

    let QlpIndication { participant, quote, arranged, .. } = QlpIndication::new(ANN, one_sided);
    assert_eq!((participant, quote, arranged), (ANN, one_sided, false));
}

#[test]
fn frames() {
    let (bid, ask) = (offer("19.90"), offer("20.10"));
    let mut frame = Frame::new(ANN, bid, ask);
    assert_eq!((frame.participant, frame.bid, frame.ask), (ANN, bid, ask));
    assert_eq!(frame.quote(), TwoWay { bid: Some(bid), ask: Some(ask) });
    assert_eq!([frame.by_time, frame.arranged, frame.consent], [false; 3]);
    frame.orders = vec![order(1, BOB, Side::Sell, 10, "20")];
    assert_round_trip!(Frame, frame);
}
