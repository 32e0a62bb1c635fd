//! A deterministic exchange simulator.
//!
//! ```
//! let summary = parkett::Scenario::load("sponsor-month")?.with_seed(3).run()?;
//! println!("{summary}");
//! # Ok::<(), parkett::Error>(())
//! ```
//!
//! To write a sponsor, see [`strategy`]. To send commands to a venue yourself, use [`engine`].

#![warn(missing_docs)]

#[cfg(feature = "bridge")]
#[doc(hidden)]
pub mod bridge;
#[doc(hidden)]
pub mod cli;
mod desk_log;
mod error;
mod exercise;
mod explain;
mod journal;
mod observer;
mod own_orders;
mod report;
mod run;
mod score;
mod shell;
mod sim;
pub mod strategy;
mod summary;
mod sweep;
mod tally;
mod traders;

pub use error::Error;
pub use parkett_engine as engine;
pub use run::{Run, Scenario};
pub use summary::{SponsorResult, Summary};

/// Generators and invariants for property-testing the rules, behind the `testing` feature.
#[cfg(feature = "testing")]
pub mod testing {
    pub use parkett_testkit::{
        Case, Invariants, Violation, cases, cases_for, instruments, proptest, rules,
        stuttgart_rules, xetra_rules,
    };
}
