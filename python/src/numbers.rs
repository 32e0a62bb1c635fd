//! Python's floats and words, as exact values. Nothing is rounded in silence.

use parkett::bridge::to_price;
use parkett::engine::{Money, Price, Side, Ticks};
use parkett::strategy::to_float;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// What a few sums of floats can be off by, as a share: `20.1 + 0.2` is meant as 20.30.
const NOISE: f64 = 8.0 * f64::EPSILON;

pub fn nearest(price: f64) -> PyResult<Price> {
    if price.is_finite() {
        Ok(to_price(price))
    } else {
        Err(PyValueError::new_err(format!("{price} is not a price")))
    }
}

pub fn amount(money: Money) -> f64 {
    money.units() as f64 / Price::UNITS as f64
}

pub fn on_tick(price: f64, ticks: &Ticks) -> PyResult<Price> {
    let exact = nearest(price)?;
    let (below, above) = (ticks.round_down(exact), ticks.round_up(exact));
    if below == exact && (to_float(exact) - price).abs() <= NOISE * price {
        return Ok(exact);
    }
    let near = if below == above { below.to_string() } else { format!("{below} or {above}") };
    Err(PyValueError::new_err(format!(
        "{price} is off the tick; round_down and round_up give {near}"
    )))
}

pub fn side(word: &str) -> PyResult<Side> {
    let found = Side::BOTH.into_iter().find(|side| side.name() == word);
    found.ok_or_else(|| PyValueError::new_err(format!("a side is 'buy' or 'sell', not {word:?}")))
}
