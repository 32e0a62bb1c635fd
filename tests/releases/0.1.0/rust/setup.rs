//! Instruments, ticks and rules.

use crate::support::{assert_round_trip, parse, price};
use parkett::engine::{
    Boundary, Calendar, Candidates, Distance, Instrument, Money, Quantity, Rules, Security,
    SetupError, StuttgartRules, Ticks, TimeOfDay, Window, XetraRules,
};
use std::time::Duration;

fn window(start: &str, end: &str) -> Window {
    Window { start: parse::<TimeOfDay>(start), end: parse::<TimeOfDay>(end) }
}

#[test]
fn ticks() {
    let fixed: Ticks = Ticks::fixed(price("0.05")).unwrap();
    assert_eq!(fixed.round_down(price("20.07")), price("20.05"));
    assert_eq!(fixed.round_up(price("20.07")), price("20.10"));
    assert_eq!(Ticks::default().size_at(price("20")), price("0.01"));
    // RTS 11: band 4 has this tick from 20 to 50.
    let band = Ticks::band(4_u8).unwrap();
    assert_eq!(band.size_at(price("30")), price("0.02"));
    let ranges = vec![(price("0"), price("0.01")), (price("10"), price("0.10"))];
    let table = Ticks::table(ranges).unwrap();
    assert_eq!(table.size_at(price("15")), price("0.10"));
    for ticks in [fixed, band, table] {
        assert_round_trip!(Ticks, ticks);
    }
    let error: SetupError = Ticks::fixed(price("0")).unwrap_err();
    assert!(!error.to_string().is_empty());
}

#[test]
fn instruments() {
    let mut instrument = Instrument::new(price("20"));
    assert_eq!((instrument.reference_price, instrument.lot), (price("20"), Quantity(1)));
    assert_eq!((instrument.dynamic_corridor, instrument.static_corridor), (None, None));
    assert_eq!((instrument.security, Security::default()), (Security::Plain, Security::Plain));

    // V7: the published corridors of class 2.
    assert_eq!(instrument.set_corridor_class(2_u8), Ok::<(), SetupError>(()));
    assert_eq!(instrument.dynamic_corridor, Some(parse::<Distance>("1%")));
    assert_eq!(instrument.static_corridor, Some(parse::<Distance>("2%")));
    let expansion: &Vec<Distance> = &instrument.corridor_expansion;
    assert_eq!(expansion, &["2%", "3%", "5%"].map(parse::<Distance>));

    instrument.ticks = Ticks::default();
    instrument.maximum_quantity = Some(Quantity(1000));
    instrument.maximum_value = Some(parse::<Money>("50000"));
    instrument.permitted_deviation = Some(parse::<Distance>("1%"));
    assert_eq!(instrument.validate(), Ok::<(), SetupError>(()));
    for security in [Security::Plain, Security::Bond, Security::BondByPiece, Security::Derivative] {
        instrument.security = security;
        assert_round_trip!(Instrument, instrument);
    }
    instrument.lot = Quantity::ZERO;
    assert!(instrument.validate().is_err());
}

#[test]
fn boundaries() {
    let call = window("08:50", "09:00");
    for boundary in [Boundary::Auction(call), Boundary::At(call.end)] {
        let expected = match boundary {
            Boundary::Auction(window) => window,
            Boundary::At(time) => Window { start: time, end: time },
        };
        assert_eq!(boundary.window(), expected);
    }
}

#[test]
fn xetras_rules() {
    assert_eq!(XetraRules::of_2013().auction_price, Candidates::Limits);
    let mut rules = XetraRules::t7();
    assert_eq!(rules.auction_price, Candidates::Ticks);
    let calendar = Calendar::with_holidays([]);
    rules.calendar = calendar.clone();
    rules.pre_trading = parse::<TimeOfDay>("08:00");
    rules.opening = Boundary::At(parse("09:00"));
    rules.intraday = vec![window("12:00", "12:05")];
    rules.closing = Boundary::Auction(window("16:00", "16:05"));
    rules.trade_at_close = Some(parse::<TimeOfDay>("16:20"));
    rules.post_trading = parse::<TimeOfDay>("18:00");
    rules.random_end = Duration::from_secs(10);
    rules.interruption = Duration::from_secs(60);
    rules.extended_interruption = Duration::from_secs(120);
    rules.market_order_interruption = Some(Duration::from_secs(30));
    rules.balancing = Some(Duration::from_secs(20));
    rules.top_plus_threshold = parse::<Money>("5000");

    let any = Rules::from(rules.clone());
    assert_eq!(any, Rules::Xetra(rules));
    assert_eq!(any.validate(), Ok::<(), SetupError>(()));
    assert_eq!((any.calendar(), any.hours()), (&calendar, window("09:00", "16:05")));
    assert_round_trip!(Rules, any);
}

#[test]
fn stuttgarts_rules() {
    let mut rules = StuttgartRules::default();
    rules.calendar = Calendar::with_holidays([]);
    rules.hours = window("09:00", "17:00");
    rules.daily_auction = Some(parse::<TimeOfDay>("12:00"));
    rules.lock = Duration::from_secs(1);

    let any = Rules::from(rules.clone());
    assert_eq!((any.validate(), any.hours()), (Ok(()), rules.hours));
    assert_round_trip!(Rules, any);
    rules.hours = window("17:00", "09:00");
    assert!(Rules::Stuttgart(rules).validate().is_err());
}
