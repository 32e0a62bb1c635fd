//! A scenario to run or a journal to read, for commands that take either.

use super::console::note;
use crate::base::{Error, Result};
use crate::journal::{Stored, is_journal};
use crate::score::Observers;
use crate::score::Summary;
use crate::sim;
use parkett_scenarios::{Scenario, Setup};
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// A scenario file, the name of a bundled one, or a journal
    #[arg(value_name = "SCENARIO")]
    pub path: PathBuf,
    /// Use this seed in place of the scenario's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

pub(super) enum Source {
    Scenario(Box<Scenario>),
    Journal(Box<Stored>),
}

impl Arguments {
    pub fn open(&self) -> Result<(Source, Setup)> {
        if !(self.path.is_file() && is_journal(&self.path)?) {
            let mut scenario = Scenario::load(&self.path)?;
            scenario.setup.seed = self.seed.unwrap_or(scenario.setup.seed);
            let setup = scenario.setup.clone();
            return Ok((Source::Scenario(Box::new(scenario)), setup));
        }
        if self.seed.is_some() {
            return Err(Error::in_file(&self.path, "a journal takes no --seed"));
        }
        let stored = Stored::open(&self.path)?;
        let setup = stored.setup.clone();
        Ok((Source::Journal(Box::new(stored)), setup))
    }
}

impl Source {
    pub fn play(self, observers: Observers<'_, '_>) -> Result<Summary> {
        match self {
            Self::Journal(stored) => stored.score(observers),
            Self::Scenario(scenario) => {
                let outcome = sim::run(&scenario, observers)?;
                outcome.messages().iter().for_each(note);
                Ok(outcome.summary)
            }
        }
    }
}
