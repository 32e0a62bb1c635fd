//! Simulated traders. They model with floats, and send exact commands like everyone else.

mod crowd;
mod fair_value;
mod inventory_skew;
mod qlp;

pub(crate) use crowd::Crowd;
pub(crate) use inventory_skew::InventorySkew;
pub(crate) use qlp::BuiltInQlp;

use parkett_engine::{Percent, Price, Quantity};

fn to_float(price: Price) -> f64 {
    price.units() as f64 / Price::UNITS as f64
}

fn to_price(price: f64) -> Price {
    Price::from_units(libm::round(price * Price::UNITS as f64) as i64)
}

fn fraction(percent: Percent) -> f64 {
    percent.units() as f64 / Percent::UNITS as f64
}

/// O2: the least whole number of lots that covers `shares`.
fn in_lots(shares: u64, lot: Quantity) -> Quantity {
    Quantity(shares.div_ceil(lot.0).clamp(1, Quantity::MAX.0 / lot.0) * lot.0)
}
