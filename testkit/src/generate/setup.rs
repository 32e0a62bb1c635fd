//! Instruments and rules.

use parkett_engine::{
    Boundary, Candidates, Distance, Instrument, Percent, Price, Quantity, Rules, Security,
    StuttgartRules, Ticks, Window, XetraRules,
};
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;
use std::time::Duration;

/// A reference price and a tick, or else band 3: plain, off the grid, where the tick changes, at
/// the grid's ends, and at a bond's thresholds (Q16).
const GRIDS: &[(&str, Option<&str>)] = &[
    ("1.00", Some("0.01")),
    ("20.00", Some("0.01")),
    ("20.005", Some("0.01")),
    ("20.00", None),
    ("0.03", Some("0.01")),
    ("999999999.98", Some("0.01")),
    ("40", Some("1")),
    ("70", Some("2")),
];

/// Instruments whose corridors are a few ticks wide, so that orders reach them.
pub fn instruments() -> impl Strategy<Value = Instrument> {
    let corridor = || weighted(0.5, (1..=6_i64, any::<bool>()));
    use Security::*;
    let best_x = weighted(0.5, select(&[25, 50, 100, 200][..]));
    let stuttgart =
        (select(&[Plain, Plain, Bond, BondByPiece, Derivative][..]), corridor(), best_x);
    (
        select(GRIDS),
        select(&[1, 1, 10][..]),
        corridor(),
        corridor(),
        select(&[0, 0, 0, 1, 3][..]),
        stuttgart,
    )
        .prop_map(|((price, tick), lot, dynamic, fixed, expansions, stuttgart)| {
            let (security, deviation, best_x) = stuttgart;
            let mut instrument = Instrument::new(price.parse().expect("a price"));
            let fixed_tick = |size: &str| Ticks::fixed(size.parse().expect("a price"));
            instrument.ticks = tick.map_or(Ticks::band(3), fixed_tick).expect("a grid");
            let price = instrument.reference_price;
            let tick = instrument.ticks.size_at(price).units();
            let width = |(ticks, in_percent): (i64, bool)| {
                let points = i128::from(ticks * tick) * 10_000 / i128::from(price.units());
                match points as i32 {
                    points @ 1.. if in_percent => {
                        Distance::Percent(Percent::from_basis_points(points))
                    }
                    _ => Distance::Amount(Price::from_units(ticks * tick)),
                }
            };
            (instrument.security, instrument.permitted_deviation) =
                (security, deviation.map(width));
            instrument.best_x_spread =
                best_x.filter(|_| security == Plain).map(Percent::from_basis_points);
            instrument.maximum_quantity = (expansions == 1).then_some(Quantity(18 * lot));
            let has_maximum =
                expansions == 3 && security != Bond && price < Price::from_cents(10_000);
            instrument.maximum_value = has_maximum.then_some(price * Quantity(15 * lot));
            instrument.lot = Quantity(lot);
            instrument.dynamic_corridor = dynamic.map(width);
            instrument.static_corridor = fixed.map(width);
            instrument.corridor_expansion =
                (1..=expansions).map(|step| width((step + 1, false))).collect();
            instrument
        })
}

fn window(start: &str, end: &str) -> Window {
    Window { start: start.parse().expect("a time"), end: end.parse().expect("a time") }
}

/// Xetra's rules in three cases of four, and otherwise Stuttgart's.
pub fn rules() -> impl Strategy<Value = Rules> {
    prop_oneof![3 => xetra_rules().prop_map(Rules::from), 1 => stuttgart_rules().prop_map(Rules::from)]
}

/// With and without a lock, and now and then with one auction a day.
pub fn stuttgart_rules() -> impl Strategy<Value = StuttgartRules> {
    let switches = (select(&[0, 0, 1, 20][..]), prop::bool::weighted(0.15), any::<bool>());
    switches.prop_map(|(lock, is_daily, has_short_edges)| {
        let mut rules = StuttgartRules::default();
        if has_short_edges {
            rules.main_hours = window("08:01", "21:59");
        }
        rules.lock = Duration::from_secs(lock);
        rules.daily_auction = "12:00".parse().ok().filter(|_| is_daily);
        rules
    })
}

/// Both presets, with every switch varied and with timetables whose auctions run into each other.
pub fn xetra_rules() -> impl Strategy<Value = XetraRules> {
    let switches = (any::<bool>(), any::<bool>(), any::<bool>(), weighted(0.3, Just(40)));
    let timetable = (0..4_usize, prop::bool::weighted(0.1), prop::bool::weighted(0.1));
    let threshold = select(&["10000", "0", "3", "100"][..]);
    (any::<bool>(), switches, timetable, threshold).prop_map(
        |(t7, switches, timetable, threshold)| {
            let mut rules = if t7 { XetraRules::t7() } else { XetraRules::of_2013() };
            let (ticks, random_end, market_orders, balancing) = switches;
            rules.auction_price = if ticks { Candidates::Ticks } else { Candidates::Limits };
            rules.random_end = Duration::from_secs(if random_end { 30 } else { 0 });
            rules.market_order_interruption = market_orders.then_some(Duration::from_secs(60));
            rules.balancing = balancing.map(Duration::from_secs);
            rules.top_plus_threshold = threshold.parse().expect("an amount");

            let (intraday, no_opening, no_closing) = timetable;
            rules.intraday = match intraday {
                0 => vec![window("13:00", "13:02")],
                1 => Vec::new(),
                2 => vec![window("09:02", "09:04"), window("13:00", "13:02")],
                _ => vec![window("17:27", "17:30")],
            };
            // Some minutes early, so that the orders around the usual close meet both timetables.
            rules.year_end_closing = ["14:00", "17:28"][intraday % 2].parse().ok();
            if no_opening {
                rules.opening = Boundary::At(rules.opening.window().end);
            }
            if no_closing {
                rules.closing = Boundary::At(rules.closing.window().start);
            }
            rules
        },
    )
}
