//! The runs that a study has finished, one line each, so that it can go on after an interruption.

use crate::base::{Error, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use xxhash_rust::xxh3::Xxh3;

const PROGRESS: &str = "progress.jsonl";
pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(super) trait Record: Clone + Serialize + DeserializeOwned {
    /// A candidate and a seed.
    type Key: Ord;

    fn key(&self) -> Self::Key;
}

/// Where a study keeps its runs.
#[derive(Clone, Copy)]
pub(super) struct Home<'a> {
    pub folder: &'a Path,
    /// The files that the study writes at its end.
    pub results: &'a [&'a str],
    pub replace: bool,
}

pub(super) struct Store<R: Record> {
    finished: Mutex<BTreeMap<R::Key, R>>,
    log: Option<(PathBuf, File)>,
    /// Set if another version made the runs. They can be read, and none can be added.
    pub foreign: Option<Foreign>,
}

pub(super) struct Foreign {
    pub version: String,
    pub folder: PathBuf,
}

/// The first line of the progress file: all that a run's result depends on, but for its seed.
#[derive(Serialize, Deserialize)]
pub(super) struct Fingerprint {
    parkett: String,
    inputs: String,
    sponsor: String,
    grid: Vec<(String, Vec<String>)>,
}

pub(super) fn fingerprint(
    text: &str,
    sponsor: &str,
    grid: &[(String, Vec<String>)],
    files: &[PathBuf],
) -> Result<Fingerprint> {
    let mut hasher = Xxh3::new();
    hasher.update(text.as_bytes());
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
    let (inputs, grid) = (format!("{:032x}", hasher.digest128()), grid.to_vec());
    Ok(Fingerprint { parkett: VERSION.into(), inputs, sponsor: sponsor.into(), grid })
}

impl<R: Record> Store<R> {
    /// `is_bundled` says that the scenario came with Parkett, so that another version had its own.
    pub fn open(
        home: Option<Home<'_>>,
        fingerprint: Fingerprint,
        is_bundled: bool,
    ) -> Result<Self> {
        let Some(Home { folder, results, replace }) = home else {
            return Ok(Self { finished: Mutex::default(), log: None, foreign: None });
        };
        let path = folder.join(PROGRESS);
        let earlier = if replace { Vec::new() } else { fs::read(&path).unwrap_or_default() };
        // A line that was being written when the study stopped is dropped, and run again.
        let whole = earlier.iter().rposition(|byte| *byte == b'\n').map_or(0, |end| end + 1);
        let text = String::from_utf8_lossy(&earlier[..whole]);
        let mut lines = text.lines();
        let is_same = |stored: &Fingerprint| {
            (&stored.sponsor, &stored.grid) == (&fingerprint.sponsor, &fingerprint.grid)
                && (stored.inputs == fingerprint.inputs || is_bundled && stored.parkett != VERSION)
        };
        let version = match lines.next() {
            Some(first) => serde_json::from_str(first).ok().filter(is_same).map(|it| it.parkett),
            None => (replace || !results.iter().any(|file| folder.join(file).exists()))
                .then(|| VERSION.into()),
        };
        let Some(version) = version else {
            let cause = "it holds results of other settings or files; add --force to replace them, or choose another folder";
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
            let record: R = serde_json::from_str(line).map_err(damaged)?;
            finished.insert(record.key(), record);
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

    pub fn count(&self) -> usize {
        self.finished.lock().expect("no run panics").len()
    }

    pub fn get(&self, key: &R::Key) -> Option<R> {
        self.finished.lock().expect("no run panics").get(key).cloned()
    }

    pub fn add(&self, record: R) -> Result<()> {
        let mut finished = self.finished.lock().expect("no run panics");
        if let Some((path, file)) = &self.log {
            let line = serde_json::to_string(&record).expect("a run is valid JSON") + "\n";
            (&*file).write_all(line.as_bytes()).map_err(|error| Error::writing(path, error))?;
        }
        finished.insert(record.key(), record);
        Ok(())
    }
}
