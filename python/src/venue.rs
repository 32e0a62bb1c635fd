//! A live book that takes script lines.

use crate::numbers::{nearest, on_tick, side};
use crate::refused;
use crate::run::Source;
use parkett::bridge;
use parkett::engine::Indication;
use parkett::strategy::to_float;
use pyo3::prelude::*;
use std::sync::{Mutex, MutexGuard};

/// Python wants it `Sync`, which a simulation is not.
#[pyclass(frozen)]
pub struct Book(Mutex<bridge::Book>);

impl Book {
    fn get(&self) -> MutexGuard<'_, bridge::Book> {
        self.0.lock().expect("no command panics")
    }
}

#[pymethods]
impl Book {
    #[new]
    fn new(source: Source) -> PyResult<Self> {
        bridge::Book::new(&source.into()).map(|book| Self(Mutex::new(book))).map_err(refused)
    }

    fn send(&self, line: Option<&str>) -> PyResult<String> {
        self.get().send(line).map_err(refused)
    }

    fn undo(&self) -> Option<String> {
        self.get().undo()
    }

    /// The time, the phase, the last price, and the indicative price with its volume.
    fn state(&self) -> (String, &'static str, f64, Option<(f64, u64)>) {
        let book = self.get();
        let venue = book.venue();
        let indication = match venue.indication() {
            Some(Indication::Crossed(it)) => Some((to_float(it.price), it.volume.0)),
            _ => None,
        };
        (
            book.now().to_string(),
            venue.phase().name(),
            to_float(venue.reference_price()),
            indication,
        )
    }

    fn depth(&self, side: &str) -> PyResult<Vec<(f64, u64)>> {
        Ok(self
            .get()
            .venue()
            .depth(self::side(side)?)
            .map(|(price, size)| (to_float(price), size.0))
            .collect())
    }

    fn on_tick(&self, price: f64) -> PyResult<String> {
        on_tick(price, self.get().ticks()).map(|price| price.to_string())
    }

    /// The ticks at or below, and at or above.
    fn rounded(&self, price: f64) -> PyResult<(f64, f64)> {
        let (price, book) = (nearest(price)?, self.get());
        let ticks = book.ticks();
        Ok((to_float(ticks.round_down(price)), to_float(ticks.round_up(price))))
    }

    fn ladder(&self) -> String {
        self.get().ladder()
    }

    fn explanation(&self) -> Option<String> {
        self.get().explanation()
    }

    fn scenario(&self) -> String {
        self.get().scenario()
    }
}
