//! Instruments and rules.

use parkett_engine::{
    Boundary, Candidates, Distance, Instrument, Percent, Price, Quantity, Rules, Ticks, Window,
};
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;
use std::time::Duration;

/// A reference price and a band: plain, off the grid, where the tick changes, at the grid's ends.
const GRIDS: &[(&str, Option<u8>)] = &[
    ("1.00", None),
    ("1.00", None),
    ("20.00", None),
    ("20.005", None),
    ("20.00", Some(3)),
    ("0.03", None),
    ("999999999.98", None),
];

/// Instruments whose corridors are a few ticks wide, so that orders reach them.
pub fn instruments() -> impl Strategy<Value = Instrument> {
    let corridor = || weighted(0.5, (1..=6_i64, any::<bool>()));
    (select(GRIDS), select(&[1, 1, 10][..]), corridor(), corridor(), select(&[0, 0, 0, 1, 3][..]))
        .prop_map(|((price, band), lot, dynamic, fixed, expansions)| {
            let mut instrument = Instrument::new(price.parse().expect("a price"));
            if let Some(band) = band {
                instrument.ticks = Ticks::band(band).expect("a band");
            }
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

/// Both presets, with every switch varied and with timetables whose auctions run into each other.
pub fn rules() -> impl Strategy<Value = Rules> {
    let switches = (any::<bool>(), any::<bool>(), any::<bool>(), weighted(0.3, Just(40)));
    let timetable = (0..4_usize, prop::bool::weighted(0.1), prop::bool::weighted(0.1));
    let threshold = select(&["10000", "0", "3", "100"][..]);
    (any::<bool>(), switches, timetable, threshold).prop_map(
        |(t7, switches, timetable, threshold)| {
            let mut rules = if t7 { Rules::xetra_t7() } else { Rules::xetra() };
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
