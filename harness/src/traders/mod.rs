//! Simulated and replayed traders. They model with floats, and send exact commands like anyone.

mod built_in;
mod crowd;
mod qlp;
mod tape;

pub(crate) use built_in::BuiltIn;
pub(crate) use crowd::Crowd;
pub(crate) use qlp::BuiltInQlp;
pub(crate) use tape::{Departure, Tape};

use crate::strategy::{to_float, to_price};
use parkett_engine::{Percent, Quantity};

pub(crate) fn fraction(percent: Percent) -> f64 {
    percent.units() as f64 / Percent::UNITS as f64
}

/// O2: the least whole number of lots that covers `shares`.
fn in_lots(shares: u64, lot: Quantity) -> Quantity {
    Quantity(shares.div_ceil(lot.0).clamp(1, Quantity::MAX.0 / lot.0) * lot.0)
}
