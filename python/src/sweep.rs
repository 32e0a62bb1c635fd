//! A sweep's plan and statistics. Python hands out its runs.

use crate::refused;
use crate::run::Source;
use parkett::bridge;
use pyo3::prelude::*;
use std::path::PathBuf;

#[pyclass(frozen)]
pub struct Sweep(bridge::Sweep);

#[pymethods]
impl Sweep {
    #[new]
    fn new(
        source: Source,
        grids: [Vec<(String, Vec<String>)>; 2],
        sponsor: Option<String>,
        seeds: u32,
        first_seed: Option<u64>,
        compliance: f64,
    ) -> PyResult<Self> {
        bridge::Sweep::new(source.into(), grids, sponsor, seeds, first_seed, compliance)
            .map(Self)
            .map_err(refused)
    }

    fn sponsor(&self) -> &str {
        self.0.sponsor()
    }

    fn files(&self) -> Vec<PathBuf> {
        self.0.files().to_vec()
    }

    fn open_runs(&self) -> Vec<(usize, Vec<u64>)> {
        self.0.open_runs()
    }

    fn values(&self, candidate: usize) -> Vec<String> {
        self.0.values(candidate)
    }

    fn record(&self, trial: &str) -> PyResult<()> {
        self.0.record(trial).map_err(refused)
    }

    fn results(&self) -> (String, String, String) {
        self.0.results()
    }
}
