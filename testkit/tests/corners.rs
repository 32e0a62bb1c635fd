//! What generated cases seldom reach, or events alone do not show.

use parkett_engine::explanation::{Explanation, Ground};
use parkett_engine::*;
use std::time::Duration;

fn order(id: u64, side: Side, cents: Option<i64>) -> Order {
    let limit = cents.map_or(Limit::Market, |cents| Limit::At(Price::from_cents(cents)));
    Order::new(OrderId(id), Participant(0), side, Quantity(100), limit)
}

fn at(time: &str) -> Time {
    format!("2026-03-02T{time}").parse().unwrap()
}

/// Last traded at 20.00 with a corridor of 1 %, and then crossed at `cents`. No call ends at random.
fn crossed(mut rules: XetraRules, time: &str, cents: i64) -> Venue {
    let mut instrument = Instrument::new(Price::from_cents(2000));
    (instrument.dynamic_corridor, rules.random_end) = ("1%".parse().ok(), Duration::ZERO);
    let mut venue = Venue::new(instrument, rules, at(time).date(), 0).unwrap();
    for (id, side) in [(1, Side::Buy), (2, Side::Sell)] {
        venue.apply(at(time), &Command::Enter(order(id, side, Some(cents))), &mut Vec::new());
    }
    venue
}

#[test]
fn v5_an_extension_ends_with_the_cross_except_in_intraday_and_closing_auctions() {
    // 25.00 is beyond twice the corridor, so two minutes of interruption lead to the extension.
    for (cross, cancel, phase) in [
        ("10:00", "10:03", Phase::Continuous),
        ("08:55", "09:03", Phase::Continuous),
        ("13:01", "13:05", Phase::IntradayCall),
        ("17:31", "17:38", Phase::ClosingCall),
    ] {
        let mut venue = crossed(XetraRules::of_2013(), cross, 2500);
        venue.advance(at(cancel), &mut Vec::new());
        assert!(venue.is_interrupted(), "{cross}");
        let command = Command::Cancel { participant: Participant(0), id: OrderId(1) };
        venue.apply(at(cancel), &command, &mut Vec::new());
        assert_eq!(venue.phase(), phase, "{cross}");
    }
}

#[test]
fn a1_a_scheduled_call_shows_its_price_and_is_no_interruption() {
    let mut venue = crossed(XetraRules::of_2013(), "08:55", 2010);
    let Some(Indication::Crossed(shown)) = venue.indication() else { panic!("it is crossed") };
    assert_eq!((shown.price, shown.volume), (Price::from_cents(2010), Quantity(100)));
    assert!(!venue.is_interrupted());
    venue.advance(at("09:00"), &mut Vec::new());
    assert_eq!(venue.indication(), None);
}

#[test]
fn a12_trade_at_close_needs_time_left() {
    // V4: 20.30 adds two minutes to the closing call, which so ends at 17:37.
    for (end, expected) in [("17:37", false), ("17:37:01", true)] {
        let mut rules = XetraRules::t7();
        rules.trade_at_close = end.parse().ok();
        let mut events = Vec::new();
        crossed(rules, "17:31", 2030).advance(at("18:00"), &mut events);
        let begins = |it: &Event| it.kind == EventKind::PhaseChanged(Phase::TradeAtClose);
        assert_eq!(events.iter().any(begins), expected, "{end}");
    }
}

#[test]
fn a3_an_explanation_has_the_candidates_of_its_rules() {
    let explain = |rules: XetraRules, bid: Option<i64>, ask: Option<i64>| {
        let (last, orders) =
            (Price::from_cents(2000), [order(1, Side::Buy, bid), order(2, Side::Sell, ask)]);
        let found =
            Explanation::of(&Instrument::new(last), &rules.into(), last, orders.iter(), None);
        found.map(|it| (it.ground, it.candidates.len())).unwrap()
    };
    // The two limits, and under T7 also the run of ticks between them.
    assert_eq!(explain(XetraRules::of_2013(), Some(2020), Some(2010)), (Ground::NoSurplus, 2));
    assert_eq!(explain(XetraRules::t7(), Some(2020), Some(2010)), (Ground::NoSurplus, 3));
    // A7: the reference price alone.
    assert_eq!(explain(XetraRules::t7(), None, None), (Ground::MarketOrdersOnly, 1));
    assert_eq!(explain(XetraRules::of_2013(), Some(2010), Some(2020)), (Ground::NoVolume, 2));
}

#[test]
fn c9_a_rest_never_takes_a_limit_off_the_grid() {
    // A7: market orders alone trade at the reference price, which lies between two ticks.
    for (side, cents) in [(Side::Buy, 2001), (Side::Sell, 2000)] {
        let instrument = Instrument::new("20.005".parse().unwrap());
        let mut venue = Venue::new(instrument, XetraRules::t7(), at("08:56").date(), 0).unwrap();
        let mut larger = order(1, side, None);
        (larger.limit, larger.quantity) = (Limit::MarketToLimit, Quantity(150));
        for order in [larger, order(2, side.opposite(), None)] {
            venue.apply(at("08:56"), &Command::Enter(order), &mut Vec::new());
        }
        venue.advance(at("09:10"), &mut Vec::new());
        let rest = venue.order(OrderId(1)).unwrap().order;
        assert_eq!((rest.quantity.0, rest.limit), (50, Limit::At(Price::from_cents(cents))));
    }
}

#[test]
fn a1_only_an_open_auction_shows_its_limits() {
    for (is_open, time, shows) in
        [(true, "08:56", true), (true, "08:00", false), (false, "08:56", false)]
    {
        let mut rules = XetraRules::t7();
        rules.open_auctions = is_open;
        let venue = crossed(rules, time, 2010);
        assert_eq!(venue.is_call_open(), shows, "{time}");
        assert!(venue.levels(Side::Buy).eq([(
            Price::from_cents(2010),
            Quantity(100),
            Quantity(100)
        )]));
    }
}

#[test]
fn orders_that_cross_during_a_recorded_halt_trade_as_it_ends() {
    let mut venue = crossed(XetraRules::of_2013(), "10:00", 2000);
    let recorded = |it: Recorded| Command::Recorded(Box::new(it));
    let [buy, sell] =
        Side::BOTH.map(|side| Command::Enter(order(3 + side as u64, side, Some(2010))));
    for command in [recorded(Recorded::Halt), buy, sell] {
        venue.apply(at("11:00"), &command, &mut Vec::new());
    }
    assert_eq!(venue.orders().len(), 2);
    venue.apply(at("11:00"), &recorded(Recorded::Reopening), &mut Vec::new());
    assert_eq!((venue.orders().len(), venue.phase()), (0, Phase::Continuous));
}
