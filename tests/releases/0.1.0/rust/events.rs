//! What comes out of a venue.

use crate::support::{ANN, BOB, assert_round_trip, at, offer, order, price};
use parkett::engine::{
    CancelReason, Clearing, Conditions, Corridor, Event, EventKind, Extension, Frame, Indication,
    MarketState, OrderId, Party, Phase, QlpIndication, Quantity, Reject, Side, Suffix, Trade,
    TwoWay,
};
use serde_json::json;

fn trade() -> Trade {
    Trade {
        price: price("20"),
        quantity: Quantity(10),
        buy: Party { id: OrderId(1), participant: ANN, liquidity_provision: false },
        sell: Party { id: OrderId(2), participant: BOB, liquidity_provision: true },
        aggressor: Some(Side::Buy),
        passive: Some(Side::Sell),
    }
}

#[test]
fn events_that_change_one_order() {
    let (order, id, quantity) = (order(1, ANN, Side::Buy, 10, "20"), OrderId(1), Quantity(5));
    let (conditions, reason) = (Conditions::empty(), CancelReason::Requested);
    for kind in [
        EventKind::Accepted(order.clone()),
        EventKind::Amended { order, previous: quantity, keeps_priority: false },
        EventKind::Cancelled { id, participant: ANN, conditions, quantity, reason },
        EventKind::Parked(id),
        EventKind::Activated(id),
        EventKind::Triggered(id),
        EventKind::Refilled { id, visible: quantity },
        EventKind::Converted { id, limit: price("20") },
        EventKind::Shrunk { id, quantity },
    ] {
        assert_eq!(kind.orders(), [Some(id), None]);
        assert_round_trip!(Event, Event { time: at("10:00"), kind });
    }
}

#[test]
fn events_that_change_no_order() {
    let clearing = Clearing {
        price: price("20"),
        volume: Quantity(10),
        surplus: Quantity(5),
        surplus_side: Some(Side::Buy),
        suffix: Some(Suffix::Paid),
    };
    let (corridor, centre) = (Corridor::Dynamic, price("20"));
    for kind in [
        EventKind::Rejected { id: Some(OrderId(1)), reason: Reject::Closed },
        EventKind::PhaseChanged(Phase::Continuous),
        EventKind::Indicated(Indication::Crossed(clearing)),
        EventKind::Indicated(Indication::Apart { bid: Some(price("19")), ask: Some(price("21")) }),
        EventKind::Uncrossed(Some(clearing)),
        EventKind::CorridorBreached { price: price("25"), corridor, centre },
        EventKind::CallExtended(Extension::Volatility),
        EventKind::Declared { state: MarketState::Fast, on: true },
        EventKind::QlpIndicated(Box::new(QlpIndication::new(ANN, TwoWay::default()))),
        EventKind::Framed(Box::new(Frame::new(ANN, offer("19"), offer("21")))),
        EventKind::ReferenceQuoted(TwoWay::default()),
        EventKind::Alerted { executable: true },
        EventKind::Deferred(Some(OrderId(1))),
    ] {
        assert_eq!(kind.orders(), [None, None]);
        assert_round_trip!(Event, Event { time: at("10:00"), kind });
    }
}

#[test]
fn trades() {
    let trade = trade();
    assert_eq!(EventKind::Traded(trade).orders(), [Some(OrderId(1)), Some(OrderId(2))]);
    assert_eq!(Side::BOTH.map(|side| trade.party(side)), [trade.buy, trade.sell]);
    assert_eq!(Party::from(&order(1, ANN, Side::Buy, 10, "20")), trade.buy);
}

#[test]
fn an_event_is_read_from_the_json_of_this_release() {
    let saved = json!({
        "time": "2026-03-02T10:00:00.000000000",
        "kind": {"Traded": {
            "price": "20.00",
            "quantity": 10,
            "buy": {"id": 1, "participant": 1, "liquidity_provision": false},
            "sell": {"id": 2, "participant": 2, "liquidity_provision": true},
            "aggressor": "Buy",
            "passive": "Sell",
        }},
    });
    let Event { time, kind } = serde_json::from_value(saved).unwrap();
    assert_eq!((time, kind), (at("10:00"), EventKind::Traded(trade())));
}

#[test]
fn phases() {
    let all: &'static [Phase] = Phase::ALL;
    for (phase, name, is_call, is_scheduled) in [
        (Phase::Closed, "closed", false, false),
        (Phase::PreTrading, "pre_trading", false, false),
        (Phase::OpeningCall, "opening_call", true, true),
        (Phase::Continuous, "continuous", false, false),
        (Phase::IntradayCall, "intraday_call", true, true),
        (Phase::VolatilityCall, "volatility_call", true, false),
        (Phase::ClosingCall, "closing_call", true, true),
        (Phase::PostTrading, "post_trading", false, false),
        (Phase::Balancing, "balancing", false, false),
        (Phase::TradeAtClose, "trade_at_close", false, false),
        (Phase::Suspended, "suspended", false, false),
        (Phase::ReopeningCall, "reopening_call", true, false),
        (Phase::QlpCall, "qlp_call", false, false),
        (Phase::Locked, "locked", false, false),
    ] {
        assert_eq!(phase.name(), name);
        assert_eq!((phase.is_call(), phase.is_scheduled_call()), (is_call, is_scheduled));
        assert!(all.contains(&phase));
    }
}

#[test]
fn suffixes() {
    let all: &'static [Suffix] = Suffix::ALL;
    for (suffix, name) in [
        (Suffix::Paid, "bZ"),
        (Suffix::PaidWithRest(Side::Buy), "bG"),
        (Suffix::PaidWithRest(Side::Sell), "bB"),
        (Suffix::Rationed(Side::Buy), "rG"),
        (Suffix::Rationed(Side::Sell), "rB"),
        (Suffix::OneSided(Side::Buy), "G"),
        (Suffix::OneSided(Side::Sell), "B"),
        (Suffix::Estimate, "-T"),
    ] {
        assert_eq!(suffix.name(), name);
        assert!(all.contains(&suffix));
    }
}

#[test]
fn reasons_for_a_cancellation() {
    for (reason, name) in [
        (CancelReason::Requested, "requested"),
        (CancelReason::Replaced, "replaced"),
        (CancelReason::ImmediateOrCancel, "ioc"),
        (CancelReason::FillOrKill, "fok"),
        (CancelReason::CallStarted, "call_started"),
        (CancelReason::ConditionFailed, "condition_failed"),
        (CancelReason::Expired, "expired"),
        (CancelReason::NoAuctionPrice, "no_auction_price"),
        (CancelReason::SelfMatch, "self_match"),
        (CancelReason::Suspended, "suspended"),
    ] {
        assert_eq!(reason.name(), name);
    }
}

#[test]
fn corridors_and_extensions() {
    let corridors = [Corridor::Dynamic, Corridor::Static, Corridor::Widened];
    assert_eq!(corridors.map(Corridor::name), ["dynamic", "static", "widened"]);
    for (extension, name) in [
        (Extension::MarketOrders, "market_order_interruption"),
        (Extension::Volatility, "volatility_interruption"),
        (Extension::Expansion, "corridor_expansion"),
        (Extension::ExtendedInterruption, "extended_interruption"),
    ] {
        assert_eq!(extension.name(), name);
    }
}
