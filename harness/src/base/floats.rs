//! Between the engine's exact numbers and the floats that models calculate with.

use parkett_engine::{Percent, Price, Quantity};

/// A price as a float, to calculate with. [`Desk::round_down`](crate::strategy::Desk::round_down)
/// and [`Desk::round_up`](crate::strategy::Desk::round_up) lead back.
pub fn to_float(price: Price) -> f64 {
    price.units() as f64 / Price::UNITS as f64
}

pub(crate) fn to_price(price: f64) -> Price {
    Price::from_units(libm::round(price * Price::UNITS as f64) as i64)
}

pub(crate) fn fraction(percent: Percent) -> f64 {
    percent.units() as f64 / Percent::UNITS as f64
}

/// O2: the least whole number of lots that covers `shares`.
pub(crate) fn in_lots(shares: u64, lot: Quantity) -> Quantity {
    Quantity(shares.div_ceil(lot.0).clamp(1, Quantity::MAX.0 / lot.0) * lot.0)
}
