//! `proptest` generators. Prices, quantities and times come from small sets, so that orders meet,
//! tie and land exactly on edges.

mod commands;
mod plan;
mod qlp;
mod setup;

pub use qlp::QLP;
pub use setup::{instruments, rules, stuttgart_rules, xetra_rules};

use crate::Case;
use parkett_engine::{Date, Instrument, Rules};
use proptest::prelude::*;
use proptest::sample::select;

/// Any instrument under any rules, with up to 120 commands of every kind, malformed ones included.
pub fn cases() -> impl Strategy<Value = Case> {
    cases_for(instruments(), rules())
}

/// The same for instruments and rules of your own. Pass `Just(value)` for a fixed one.
pub fn cases_for(
    instruments: impl Strategy<Value = Instrument>,
    rules: impl Strategy<Value: Into<Rules>>,
) -> impl Strategy<Value = Case> {
    // A Monday, a Friday, the day before Good Friday, and a Saturday.
    let starts = select(&[(3, 2), (3, 6), (4, 2), (3, 7), (12, 30)][..]);
    (instruments, rules, starts, any::<u64>(), plan::plans()).prop_map(
        |(instrument, rules, (month, day), seed, plan)| {
            let start = Date::new(2026, month, day).expect("the day exists");
            let mut case = Case { seed, ..Case::new(instrument, rules, start) };
            case.commands = plan.commands(&case);
            case
        },
    )
}
