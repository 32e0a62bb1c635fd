//! A simulation that Python steps.

use crate::numbers::amount;
use crate::run::{Outcome, Source};
use crate::strategy::{Adapter, Signals, lend};
use crate::{desk::Desk, refused};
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

fn ended() -> PyErr {
    PyRuntimeError::new_err("the episode has ended")
}

/// The fields of [`bridge::Standing`] and of its months, in their order.
type Standing = (f64, f64, Vec<(f64, f64, u64, Option<f64>)>);

fn plain(standing: bridge::Standing) -> Standing {
    let months = standing.months.into_iter();
    let months = months.map(|it| {
        (it.effective_seconds, it.absent_seconds, it.missed_calls, it.failed_with.map(amount))
    });
    (amount(standing.profit), amount(standing.flattery), months.collect())
}

#[pymethods]
impl Episode {
    #[new]
    fn new(source: Source, sponsor: &str, seed: u64) -> PyResult<Self> {
        let episode = bridge::Episode::new(&source.into(), sponsor, seed).map_err(refused)?;
        Ok(Self(Mutex::new(Some(episode))))
    }

    fn advance(&mut self, bind: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (mut episode, signals) = (self.inner().take().ok_or_else(ended)?, Signals::default());
        let must_pause = &mut || signals.has_answered.get() || signals.has_failed();
        let goes_on = episode.advance(Adapter::new(bind, &signals), must_pause);
        let goes_on = signals.or(goes_on)?;
        *self.inner() = Some(episode);
        Ok(goes_on)
    }

    fn visit<'py>(&mut self, work: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let episode = self.inner().as_mut().ok_or_else(ended)?;
        episode.visit(|desk| {
            lend(&Desk::spare(work.py(), desk)?, desk, |shared| work.call1((shared,)))
        })
    }

    fn standing(&mut self) -> PyResult<Standing> {
        Ok(plain(self.inner().as_ref().ok_or_else(ended)?.standing()))
    }

    fn finish(&mut self) -> PyResult<(Outcome, Standing)> {
        let (outcome, standing) =
            self.inner().take().ok_or_else(ended)?.finish().map_err(refused)?;
        Ok((Outcome(outcome), plain(standing)))
    }

    fn __deepcopy__(&mut self, _memo: &Bound<'_, PyAny>) -> Self {
        Self(Mutex::new(self.inner().clone()))
    }
}
