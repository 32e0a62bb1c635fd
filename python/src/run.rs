//! A run, and its results.

use crate::refused;
use crate::strategy::{Adapter, Signals};
use parkett::bridge::{self, Cache, Column, Folder, Given, Job, Text};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::path::PathBuf;
use std::sync::Mutex;

/// `parkett._source.Source`
#[derive(FromPyObject)]
pub struct Source {
    name: String,
    text: String,
    home: PathBuf,
    mirror: Option<PathBuf>,
    sweep: Option<String>,
}

/// The market data of the sweep that this process worked for last, so that its runs read it once.
static SWEEP: Mutex<Option<(String, Cache)>> = Mutex::new(None);

fn cache_of(sweep: String) -> Cache {
    let mut last = SWEEP.lock().expect("nothing panics here");
    last.take_if(|(other, _)| *other != sweep);
    last.get_or_insert_with(|| (sweep, Cache::default())).1.clone()
}

/// Frees that data.
#[pyfunction]
pub fn end_sweep() {
    SWEEP.lock().expect("nothing panics here").take();
}

impl From<Source> for Text {
    fn from(Source { name, text, home, mirror, sweep }: Source) -> Self {
        Self { name, text, folder: Folder { home, mirror }, cache: sweep.map(cache_of) }
    }
}

/// The text of a file, or of a bundled scenario.
#[pyfunction]
pub fn load(path: PathBuf) -> PyResult<String> {
    Text::load(&path).map(|it| it.text).map_err(refused)
}

/// It `keeps` the `details`, the `summary`, or only a sweep's `trial`.
#[pyfunction]
#[pyo3(signature = (source, strategies, *, seed = None, settings = None, out = None, keeps = "summary"))]
pub fn run<'py>(
    python: Python<'py>,
    source: Source,
    strategies: Vec<(String, Bound<'py, PyAny>, bool)>,
    seed: Option<u64>,
    settings: Option<(String, Vec<(String, String)>)>,
    out: Option<(PathBuf, bool, bool)>,
    keeps: &str,
) -> PyResult<Outcome> {
    let (sponsor, settings) = settings.unwrap_or_default();
    let (has_details, is_trial) = (keeps == "details", keeps == "trial");
    let job = Job { text: source.into(), seed, settings, sponsor, out, has_details, is_trial };
    if strategies.is_empty() {
        python.detach(|| run_job(job, &[]))
    } else {
        run_job(job, &strategies)
    }
}

/// Each of `strategies` has its participant, what binds its methods, and whether it is a portfolio.
fn run_job(job: Job, strategies: &[(String, Bound<'_, PyAny>, bool)]) -> PyResult<Outcome> {
    let signals = Signals::default();
    let makers = strategies.iter().map(|(name, bind, is_portfolio)| {
        let make = || Adapter::new(bind, &signals);
        (
            name.clone(),
            if *is_portfolio { Given::Portfolio(make()) } else { Given::Strategies(make) },
        )
    });
    let outcome = job.run(makers, &mut || signals.has_failed());
    signals.or(outcome).map(Outcome)
}

#[pyclass(frozen)]
pub struct Outcome(pub bridge::Outcome);

/// Name, NumPy type, values, and for text what the values stand for.
type Packed<'py> = (&'static str, &'static str, Bound<'py, PyBytes>, Option<Vec<String>>);

fn pack<'py>(python: Python<'py>, (name, column): &(&'static str, Column)) -> Packed<'py> {
    let integers =
        |values: &[i64]| values.iter().flat_map(|it| it.to_ne_bytes()).collect::<Vec<u8>>();
    let (kind, bytes, texts) = match column {
        Column::Time(values) => ("datetime64[ns]", integers(values), None),
        Column::Integer(values) => ("int64", integers(values), None),
        Column::Float(values) => {
            ("float64", values.iter().flat_map(|it| it.to_ne_bytes()).collect(), None)
        }
        Column::Text(codes, known) => {
            let mut texts = vec![String::new(); known.len()];
            known.iter().for_each(|(text, code)| texts[*code as usize].clone_from(text));
            ("int64", integers(codes), Some(texts))
        }
    };
    (name, kind, PyBytes::new(python, &bytes), texts)
}

#[pymethods]
impl Outcome {
    fn json(&self) -> String {
        self.0.json()
    }

    fn text(&self) -> String {
        self.0.summary.to_string()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings.clone()
    }

    fn trial(&self, candidate: usize, sponsor: &str) -> String {
        self.0.trial(candidate, sponsor)
    }

    fn month(&self, setting: String, sponsor: &str, symbol: &str) -> String {
        self.0.month(setting, sponsor, symbol)
    }

    fn table<'py>(&self, python: Python<'py>, name: &str) -> Option<Vec<Packed<'py>>> {
        Some(self.0.table(name)?.iter().map(|column| pack(python, column)).collect())
    }

    fn report(&self) -> Option<String> {
        self.0.report()
    }
}
