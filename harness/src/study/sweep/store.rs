//! The runs that a sweep has finished, one line each, so that it can go on after an interruption.

use super::{Plan, Trial};
use crate::base::format::counted;
use crate::base::{Error, Result};
use serde::{Deserialize, Serialize};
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
const RESULTS: [&str; 4] = [RUNS, CANDIDATES, SWEEP, REPORT];
const PROGRESS: &str = "progress.jsonl";
pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(super) struct Store {
    finished: Mutex<BTreeMap<(usize, u64), Trial>>,
    log: Option<(PathBuf, File)>,
    /// Set if another version made the runs. They can be read, and none can be added.
    pub foreign: Option<Foreign>,
}

pub(super) struct Foreign {
    pub version: String,
    folder: PathBuf,
}

/// The first line of the progress file: all that a run's result depends on, but for its seed.
#[derive(Serialize, Deserialize)]
pub(super) struct Fingerprint {
    parkett: String,
    inputs: String,
    sponsor: String,
    grid: Vec<(String, Vec<String>)>,
}

pub(super) fn fingerprint(plan: &Plan, sponsor: &str, files: &[PathBuf]) -> Result<Fingerprint> {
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
    let (inputs, grid) = (format!("{:032x}", hasher.digest128()), plan.grid.clone());
    Ok(Fingerprint { parkett: VERSION.into(), inputs, sponsor: sponsor.into(), grid })
}

impl Store {
    /// `is_bundled` says that the scenario came with Parkett, so that another version had its own.
    pub fn open(
        folder: Option<&Path>,
        fingerprint: Fingerprint,
        is_bundled: bool,
        replace: bool,
    ) -> Result<Self> {
        let Some(folder) = folder else {
            return Ok(Self { finished: Mutex::default(), log: None, foreign: None });
        };
        let path = folder.join(PROGRESS);
        let earlier = if replace { Vec::new() } else { fs::read(&path).unwrap_or_default() };
        // A line that was being written when the sweep stopped is dropped, and run again.
        let whole = earlier.iter().rposition(|byte| *byte == b'\n').map_or(0, |end| end + 1);
        let text = String::from_utf8_lossy(&earlier[..whole]);
        let mut lines = text.lines();
        let is_same = |stored: &Fingerprint| {
            (&stored.sponsor, &stored.grid) == (&fingerprint.sponsor, &fingerprint.grid)
                && (stored.inputs == fingerprint.inputs || is_bundled && stored.parkett != VERSION)
        };
        let version = match lines.next() {
            Some(first) => serde_json::from_str(first).ok().filter(is_same).map(|it| it.parkett),
            None => (replace || !RESULTS.iter().any(|file| folder.join(file).exists()))
                .then(|| VERSION.into()),
        };
        let Some(version) = version else {
            let cause = "it holds a sweep of other settings or files; add --force to replace it, or choose another folder";
            return Err(Error::in_file(folder, cause));
        };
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
        if version != VERSION {
            let foreign = Some(Foreign { version, folder: folder.to_owned() });
            return Ok(Self { finished: Mutex::new(finished), log: None, foreign });
        }
        let open = || -> io::Result<File> {
            fs::create_dir_all(folder)?;
            let mut file = File::options().create(true).append(true).open(&path)?;
            file.set_len(whole as u64)?;
            if whole == 0 {
                file.write_all((serde_json::to_string(&fingerprint)? + "\n").as_bytes())?;
            }
            Ok(file)
        };
        let file = open().map_err(|error| Error::writing(&path, error))?;
        Ok(Self { finished: Mutex::new(finished), log: Some((path, file)), foreign: None })
    }

    /// Two versions may simulate another market from one seed, so their runs are never mixed.
    pub fn check_room_for(&self, runs: usize) -> Result<()> {
        let Some(Foreign { version, folder }) = self.foreign.as_ref().filter(|_| runs > 0) else {
            return Ok(());
        };
        let results = fs::read(folder.join(SWEEP)).unwrap_or_default();
        let results: serde_json::Value = serde_json::from_slice(&results).unwrap_or_default();
        let to_see = match ["seeds", "first_seed", "required_compliance"].map(|it| &results[it]) {
            [seeds, first, required] if seeds.is_u64() && first.is_u64() => format!(
                "To see the stored runs, give --seeds {seeds} --seed {first} --compliance {}%.",
                libm::round(1e6 * required.as_f64().unwrap_or(0.95)) / 1e4
            ),
            _ => format!("The sweep was not finished, and only Parkett {version} can finish it."),
        };
        let held = counted(self.finished.lock().expect("no run panics").len(), "run");
        let cause = format!(
            "it holds {held} of Parkett {version}, and this command would add {} of Parkett \
             {VERSION}, whose results may differ. {to_see} To run the whole sweep with this \
             version, choose another folder with --out, or add --force to replace the stored runs",
            counted(runs, "run"),
        );
        Err(Error::in_file(folder, cause))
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
