//! A sweep's files.

use super::{Results, Sweep};
use crate::base::format::counted;
use crate::base::{Error, Result};
use crate::report::{Dialect, flat, write_flat, write_json, write_whole};
use crate::study::store::{Foreign, VERSION};
use crate::study::trial::Trial;
use serde_json::{Map, Value, json};
use std::path::Path;

const RUNS: &str = "runs.csv";
const CANDIDATES: &str = "candidates.csv";
const SWEEP: &str = "sweep.json";
const REPORT: &str = "report.html";
pub(super) const RESULTS: [&str; 4] = [RUNS, CANDIDATES, SWEEP, REPORT];

impl Sweep {
    /// Two versions may simulate another market from one seed, so their runs are never mixed.
    pub(super) fn check_room_for(&self, runs: usize) -> Result<()> {
        let Some(Foreign { version, folder }) = &self.store.foreign else { return Ok(()) };
        let results = std::fs::read(folder.join(SWEEP)).unwrap_or_default();
        let results: Value = serde_json::from_slice(&results).unwrap_or_default();
        let to_see = match ["seeds", "first_seed", "required_compliance"].map(|it| &results[it]) {
            [seeds, first, required] if seeds.is_u64() && first.is_u64() => format!(
                "To see the stored runs, give --seeds {seeds} --seed {first} --compliance {}%.",
                libm::round(1e6 * required.as_f64().unwrap_or(0.95)) / 1e4
            ),
            _ => format!("The sweep was not finished, and only Parkett {version} can finish it."),
        };
        let cause = format!(
            "it holds {} of Parkett {version}, and this command would add {} of Parkett \
             {VERSION}, whose results may differ. {to_see} To run the whole sweep with this \
             version, choose another folder with --out, or add --force to replace the stored runs",
            counted(self.store.count(), "run"),
            counted(runs, "run"),
        );
        Err(Error::in_file(folder, cause))
    }
}

impl Results {
    /// The rows of the runs, and of the candidates. Released columns keep their places.
    pub fn tables(&self) -> [Vec<Map<String, Value>>; 2] {
        let with_settings = |trial: &Trial| {
            let (mut row, settings) = (flat(trial), &self.candidates[trial.candidate - 1].settings);
            let failure = row.shift_remove("failure");
            row.extend(flat(&json!({ "settings": settings, "failure": failure })));
            row
        };
        [
            self.trials.iter().map(with_settings).collect(),
            self.candidates.iter().map(flat).collect(),
        ]
    }

    pub fn is_foreign(&self) -> bool {
        self.parkett != VERSION
    }

    /// The files that another version wrote are left as they are.
    pub fn write(&self, folder: &Path, dialect: Dialect) -> Result<()> {
        let path =
            |file: &str| Some(folder.join(file)).filter(|it| !(self.is_foreign() && it.exists()));
        for (file, rows) in [RUNS, CANDIDATES].into_iter().zip(self.tables()) {
            path(file).map_or(Ok(()), |path| write_flat(&path, &rows, dialect))?;
        }
        if let Some(path) = path(SWEEP) {
            let mut json = Vec::new();
            write_json(&mut json, self).map_err(|it| Error::writing(&path, it))?;
            write_whole(&path, &json)?;
        }
        path(REPORT).map_or(Ok(()), |path| write_whole(&path, self.page().as_bytes()))
    }
}
