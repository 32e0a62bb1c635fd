//! The runs that a sweep has finished, one line each, so that it can go on after an interruption.

use super::{Plan, Trial};
use crate::base::{Error, Result};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use xxhash_rust::xxh3::Xxh3;

pub(super) const RUNS: &str = "runs.csv";
pub(super) const CANDIDATES: &str = "candidates.csv";
pub(super) const SWEEP: &str = "sweep.json";
pub(super) const REPORT: &str = "report.html";
const PROGRESS: &str = "progress.jsonl";

pub(super) struct Store {
    finished: Mutex<BTreeMap<(usize, u64), Trial>>,
    log: Option<(PathBuf, File)>,
}

/// The first line of the progress file: all that a run's result depends on, but for its seed.
pub(super) fn fingerprint(plan: &Plan, sponsor: &str, files: &[PathBuf]) -> Result<String> {
    let mut hasher = Xxh3::new();
    hasher.update(plan.text.text.as_bytes());
    let mut buffer = vec![0; 1 << 16];
    for path in files {
        let mut hash = || -> io::Result<()> {
            let mut file = File::open(path)?;
            while let read @ 1.. = file.read(&mut buffer)? {
                hasher.update(&buffer[..read]);
            }
            Ok(())
        };
        hash().map_err(|error| Error::in_file(path, format!("cannot read it: {error}")))?;
    }
    let (version, inputs) = (env!("CARGO_PKG_VERSION"), format!("{:032x}", hasher.digest128()));
    Ok(serde_json::json!({"parkett": version, "inputs": inputs, "sponsor": sponsor, "grid": plan.grid}).to_string())
}

impl Store {
    pub fn open(folder: Option<&Path>, fingerprint: String, replace: bool) -> Result<Self> {
        let Some(folder) = folder else {
            return Ok(Self { finished: Mutex::default(), log: None });
        };
        let path = folder.join(PROGRESS);
        let earlier = if replace { Vec::new() } else { fs::read(&path).unwrap_or_default() };
        // A line that was being written when the sweep stopped is dropped, and run again.
        let whole = earlier.iter().rposition(|byte| *byte == b'\n').map_or(0, |end| end + 1);
        let text = String::from_utf8_lossy(&earlier[..whole]);
        let mut lines = text.lines();
        let is_other = match lines.next() {
            Some(first) => first != fingerprint,
            None => {
                !replace
                    && [RUNS, CANDIDATES, SWEEP, REPORT]
                        .iter()
                        .any(|file| folder.join(file).exists())
            }
        };
        if is_other {
            let cause = "it holds a sweep of other settings or files; add --force to replace it, or choose another folder";
            return Err(Error::in_file(folder, cause));
        }
        let mut finished = BTreeMap::new();
        for (place, line) in lines.enumerate() {
            let damaged = |error| {
                Error::in_file(
                    &path,
                    format!("line {} is damaged: {error}; delete it to run it again", place + 2),
                )
            };
            let trial: Trial = serde_json::from_str(line).map_err(damaged)?;
            finished.insert((trial.candidate, trial.seed), trial);
        }
        let open = || -> io::Result<File> {
            fs::create_dir_all(folder)?;
            let mut file = File::options().create(true).append(true).open(&path)?;
            file.set_len(whole as u64)?;
            file.write_all(if whole == 0 { fingerprint + "\n" } else { String::new() }.as_bytes())?;
            Ok(file)
        };
        let file = open().map_err(|error| Error::writing(&path, error))?;
        Ok(Self { finished: Mutex::new(finished), log: Some((path, file)) })
    }

    pub fn get(&self, candidate: usize, seed: u64) -> Option<Trial> {
        self.finished.lock().expect("no run panics").get(&(candidate, seed)).cloned()
    }

    pub fn add(&self, trial: Trial) -> Result<()> {
        let mut finished = self.finished.lock().expect("no run panics");
        if let Some((path, file)) = &self.log {
            let line = serde_json::to_string(&trial).expect("a run is valid JSON") + "\n";
            (&*file).write_all(line.as_bytes()).map_err(|error| Error::writing(path, error))?;
        }
        finished.insert((trial.candidate, trial.seed), trial);
        Ok(())
    }
}
