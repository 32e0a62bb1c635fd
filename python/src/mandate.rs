//! A mandate's search and its answer. Python hands out its runs.

use crate::fit::parse_spread;
use crate::refused;
use crate::run::Source;
use parkett::bridge::{self, Goal, Keyword, Runs};
use pyo3::prelude::*;
use std::path::PathBuf;

/// `parkett._mandate.Terms`
#[derive(FromPyObject)]
struct Terms {
    require: String,
    position_limit: Option<u64>,
    sponsor: Option<String>,
    seed: Option<u64>,
    seeds: u32,
    own: Option<(String, Vec<Parameters>)>,
    out: Option<(PathBuf, bool)>,
}

type Parameters = Vec<(String, String)>;

impl Terms {
    fn split(self) -> PyResult<(bridge::Terms, Option<(PathBuf, bool)>)> {
        let Self { require, position_limit, sponsor, seed: first_seed, seeds, own, out } = self;
        let goal = Goal::from_word(&require).map_err(|it| refused(it.into_cause()))?;
        Ok((bridge::Terms { goal, position_limit, sponsor, first_seed, seeds, own }, out))
    }
}

#[pyclass(frozen)]
pub struct Mandate(bridge::Mandate);

#[pymethods]
impl Mandate {
    #[staticmethod]
    fn of_scenario(source: Source, terms: Terms) -> PyResult<Self> {
        let (terms, out) = terms.split()?;
        bridge::Mandate::of_scenario(source.into(), terms, out).map(Self).map_err(refused)
    }

    #[staticmethod]
    fn of_offer(
        python: Python<'_>,
        instruments: PathBuf,
        name: String,
        data: Vec<PathBuf>,
        currency: Option<String>,
        spread: Option<String>,
        terms: Terms,
    ) -> PyResult<Self> {
        let (terms, out) = terms.split()?;
        let offer =
            bridge::Offer { instruments, name, currency, data, spread: parse_spread(spread)? };
        python.detach(|| bridge::Mandate::of_offer(&offer, terms, out)).map(Self).map_err(refused)
    }

    fn names(&self) -> (&str, &str, &str) {
        self.0.names().into()
    }

    fn files(&self) -> Vec<PathBuf> {
        self.0.files().to_vec()
    }

    fn next_step(&self) -> Option<(String, Vec<Runs>)> {
        self.0.next_step()
    }

    fn record(&self, month: &str) -> PyResult<()> {
        self.0.record(month).map_err(refused)
    }

    fn finish(&self) -> PyResult<(String, String, String)> {
        self.0.finish().map_err(refused)
    }
}
