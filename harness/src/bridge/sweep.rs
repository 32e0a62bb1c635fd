//! A sweep whose runs are done elsewhere.

use super::json;
use crate::base::Result;
use crate::study::sweep::{self, Plan};
use parkett_scenarios::Text;
use std::path::PathBuf;

pub struct Sweep(sweep::Sweep);

type Grid = Vec<(String, Vec<String>)>;

impl Sweep {
    /// The first grid is the scenario's, and the second a strategy's.
    pub fn new(
        text: Text,
        [grid, own]: [Grid; 2],
        sponsor: Option<String>,
        seeds: u32,
        first_seed: Option<u64>,
        compliance: f64,
    ) -> Result<Self> {
        let plan = Plan {
            text,
            sponsor,
            own_keys: own.len(),
            grid: [grid, own].concat(),
            seeds,
            first_seed,
            compliance,
        };
        sweep::Sweep::open(plan, None, false).map(Self)
    }

    pub fn sponsor(&self) -> &str {
        &self.0.sponsor
    }

    pub fn files(&self) -> &[PathBuf] {
        &self.0.files
    }

    pub fn open_runs(&self) -> Vec<(usize, Vec<u64>)> {
        self.0.open_runs()
    }

    /// The value of each key, of both grids.
    pub fn values(&self, candidate: usize) -> Vec<String> {
        self.0.plan.variations(candidate).into_iter().map(|it| it.value).collect()
    }

    /// Takes what [`Outcome::trial`](super::Outcome::trial) gave.
    pub fn record(&self, trial: &str) -> Result<()> {
        self.0.record(serde_json::from_str(trial).expect("it came from a run"))
    }

    /// The results and their two tables as JSON, the text, and the page.
    pub fn results(&self) -> (String, String, String) {
        let results = self.0.results();
        (json(&(&results, results.tables())), results.to_string(), results.page())
    }
}
