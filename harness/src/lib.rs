//! A deterministic exchange simulator.
//!
//! ```
//! let summary = parkett::Scenario::load("sponsor-month")?.with_seed(3).run()?;
//! println!("{summary}");
//! # Ok::<(), parkett::Error>(())
//! ```
//!
//! To send commands to a venue yourself, use [`engine`].

#![warn(missing_docs)]

#[doc(hidden)]
pub mod cli;
mod desk_log;
mod error;
mod journal;
mod observer;
mod report;
mod score;
mod sim;
mod summary;
mod tally;
mod traders;

pub use error::Error;
pub use parkett_engine as engine;
pub use summary::Summary;

/// Generators and invariants for property-testing the rules, behind the `testing` feature.
#[cfg(feature = "testing")]
pub mod testing {
    pub use parkett_testkit::{
        Case, Invariants, Violation, cases, cases_for, instruments, proptest, rules,
        stuttgart_rules, xetra_rules,
    };
}

use std::path::Path;

/// Instruments, rules, orders and sponsors, ready to run.
#[derive(Clone, Debug)]
pub struct Scenario(parkett_scenarios::Scenario);

impl Scenario {
    /// Reads a scenario file, or else the bundled scenario of that name.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self(parkett_scenarios::Scenario::load(path.as_ref())?))
    }

    /// Reads a scenario's TOML. The files that it names are relative to the working directory.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self(parkett_scenarios::Scenario::parse("scenario", text, Path::new(""))?))
    }

    /// The same scenario with another seed.
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.0.setup.seed = seed;
        self
    }

    /// Runs it to the end of its last day.
    pub fn run(&self) -> Result<Summary, Error> {
        Ok(sim::run(&self.0, &mut [])?.summary)
    }
}
