//! `parkett check`

use super::Status;
use super::console::{Console, note};
use crate::base::format::counted;
use crate::base::{Error, Result};
use crate::sim;
use parkett_scenarios::{Scenario, printable};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Scenario files, or names of bundled ones
    #[arg(required = true)]
    scenarios: Vec<PathBuf>,
}

pub(super) fn check(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    console.outlives_reader = true;
    let mut statuses = Vec::new();
    for path in &arguments.scenarios {
        statuses.push(check_one(path, console)?);
    }
    let passed = statuses.iter().filter(|status| **status == Status::Done).count();
    console.print(format_args!("{passed} passed, {} failed\n", statuses.len() - passed))?;
    Ok(statuses.into_iter().max().unwrap_or(Status::Done))
}

fn check_one(path: &Path, console: &mut Console) -> Result<Status> {
    let name = path.to_string_lossy();
    let name = printable(&name);
    let loaded = Scenario::load(path).map_err(Error::from);
    let outcome = match loaded.and_then(|scenario| sim::run(&scenario, &mut [])) {
        Ok(outcome) => outcome,
        Err(error) => {
            console.print(format_args!("ERROR   {name}\n"))?;
            note(error);
            return Ok(Status::BadInput);
        }
    };
    outcome.warnings.iter().for_each(|warning| note(warning.render("warning")));
    let expectations = counted(outcome.expectations, "expectation");
    if outcome.failures.is_empty() {
        console.print(format_args!("ok      {name} ({expectations})\n"))?;
        return Ok(Status::Done);
    }
    console
        .print(format_args!("FAILED  {name} ({} of {expectations})\n", outcome.failures.len()))?;
    for failure in &outcome.failures {
        console.print(format_args!("{}\n", failure.render("not as expected")))?;
    }
    Ok(Status::Failed)
}
