//! `parkett._native`. The package around it has the interface that users see.

mod desk;
mod episode;
mod fit;
mod mandate;
mod numbers;
mod orders;
mod run;
mod strategy;
mod sweep;
mod venue;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(
    parkett,
    InputError,
    PyValueError,
    "Bad input, with its file, line and cause."
);

fn refused(error: impl ToString) -> PyErr {
    let text = error.to_string();
    InputError::new_err(
        text.trim_start_matches("error: ").replace("add --force", "pass force=True"),
    )
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;
    use std::ffi::OsString;
    use std::path::PathBuf;

    #[pymodule_export]
    use super::{
        InputError, desk::Desk, episode::Episode, fit::fit, mandate::Mandate, orders::Flight,
        run::Outcome, run::end_sweep, run::load, run::run, strategy::Fill, sweep::Sweep,
        venue::Book,
    };

    #[pyfunction]
    fn main(python: Python<'_>, arguments: Vec<OsString>) -> u8 {
        python.detach(|| parkett::cli::run(arguments))
    }

    #[pyfunction]
    fn mirrored(path: PathBuf) -> PathBuf {
        parkett::bridge::mirrored(&path)
    }
}
