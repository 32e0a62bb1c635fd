//! A live book that takes script lines.

use crate::numbers::{nearest, on_tick, side};
use crate::refused;
use crate::run::Source;
use parkett::bridge;
use parkett::engine::Indication;
use parkett::strategy::to_float;
use pyo3::prelude::*;

#[pyclass]
pub struct Book(bridge::Book);

#[pymethods]
impl Book {
    #[new]
    fn new(source: Source) -> PyResult<Self> {
        bridge::Book::new(&source.into()).map(Self).map_err(refused)
    }

    fn send(&mut self, line: Option<&str>) -> PyResult<String> {
        self.0.send(line).map_err(refused)
    }

    fn undo(&mut self) -> Option<String> {
        self.0.undo()
    }

    /// The time, the phase, the last price, and the indicative price with its volume.
    fn state(&self) -> (String, &'static str, f64, Option<(f64, u64)>) {
        let venue = self.0.venue();
        let indication = match venue.indication() {
            Some(Indication::Crossed(it)) => Some((to_float(it.price), it.volume.0)),
            _ => None,
        };
        (
            self.0.now().to_string(),
            venue.phase().name(),
            to_float(venue.reference_price()),
            indication,
        )
    }

    fn depth(&self, side: &str) -> PyResult<Vec<(f64, u64)>> {
        Ok(self
            .0
            .venue()
            .depth(self::side(side)?)
            .map(|(price, size)| (to_float(price), size.0))
            .collect())
    }

    fn on_tick(&self, price: f64) -> PyResult<String> {
        on_tick(price, self.0.ticks()).map(|price| price.to_string())
    }

    /// The ticks at or below, and at or above.
    fn rounded(&self, price: f64) -> PyResult<(f64, f64)> {
        let (price, ticks) = (nearest(price)?, self.0.ticks());
        Ok((to_float(ticks.round_down(price)), to_float(ticks.round_up(price))))
    }

    fn ladder(&self) -> String {
        self.0.ladder()
    }

    fn explanation(&self) -> Option<String> {
        self.0.explanation()
    }

    fn scenario(&self) -> String {
        self.0.scenario()
    }
}
