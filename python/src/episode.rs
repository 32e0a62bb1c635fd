//! A simulation that Python steps.

use crate::refused;
use crate::run::{Outcome, Source};
use crate::strategy::{Adapter, Signals};
use parkett::bridge;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::sync::Mutex;

/// None once it has ended or failed. Python wants it `Sync`, which an open file's decoder is not.
#[pyclass]
pub struct Episode(Mutex<Option<bridge::Episode>>);

impl Episode {
    fn inner(&mut self) -> &mut Option<bridge::Episode> {
        self.0.get_mut().expect("it is never locked")
    }
}

#[pymethods]
impl Episode {
    #[new]
    fn new(source: Source, sponsor: &str, seed: u64) -> PyResult<Self> {
        let episode = bridge::Episode::new(&source.into(), sponsor, seed).map_err(refused)?;
        Ok(Self(Mutex::new(Some(episode))))
    }

    fn advance(&mut self, bind: &Bound<'_, PyAny>) -> PyResult<Option<Outcome>> {
        let mut episode =
            self.inner().take().ok_or_else(|| PyRuntimeError::new_err("the episode has ended"))?;
        let signals = Signals::default();
        let must_pause = &mut || signals.has_answered.get() || signals.has_failed();
        let goes_on = episode.advance(Adapter::new(bind, &signals), must_pause);
        if signals.or(goes_on)? {
            *self.inner() = Some(episode);
            return Ok(None);
        }
        episode.finish().map(|outcome| Some(Outcome(outcome))).map_err(refused)
    }

    fn __deepcopy__(&mut self, _memo: &Bound<'_, PyAny>) -> Self {
        Self(Mutex::new(self.inner().clone()))
    }
}
