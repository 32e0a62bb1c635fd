//! Between the engine's exact numbers and the floats that models calculate with.

use parkett_engine::{Percent, Price, Quantity};

/// A price as a float, to calculate with. [`Desk::round_down`](crate::strategy::Desk::round_down)
/// and [`Desk::round_up`](crate::strategy::Desk::round_up) lead back.
#[inline]
pub fn to_float(price: Price) -> f64 {
    price.units() as f64 / Price::UNITS as f64
}

/// The same as a cast, which for 128 bits is a slow call.
#[inline]
pub(crate) fn wide_to_float(number: i128) -> f64 {
    #[cold]
    #[inline(never)]
    fn cast(number: i128) -> f64 {
        number as f64
    }
    i64::try_from(number).map_or_else(|_| cast(number), |number| number as f64)
}

#[inline]
pub(crate) fn to_price(price: f64) -> Price {
    // Halves go away from zero. `round` does the same, and is a call on most processors.
    Price::from_units((price * Price::UNITS as f64 + 0.5_f64.next_down().copysign(price)) as i64)
}

#[inline]
pub(crate) fn fraction(percent: Percent) -> f64 {
    percent.units() as f64 / Percent::UNITS as f64
}

/// O2: the least whole number of lots that covers `shares`.
#[inline]
pub(crate) fn in_lots(shares: u64, lot: Quantity) -> Quantity {
    if lot.0 == 1 {
        return Quantity(shares.clamp(1, Quantity::MAX.0));
    }
    Quantity(shares.div_ceil(lot.0).clamp(1, Quantity::MAX.0 / lot.0) * lot.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_price_is_rounded_as_the_standard_library_rounds() {
        let halves = (0..64).flat_map(|power| [0.5, 1.5].map(|it| 2_f64.powi(power) + it - 1.0));
        for near in halves.map(|units| units / 1e8).chain([0.0, f64::INFINITY, f64::NAN]) {
            for price in [near.next_down(), near, near.next_up(), -near] {
                assert_eq!(to_price(price).units(), (price * 1e8).round() as i64, "{price}");
            }
        }
    }
}
