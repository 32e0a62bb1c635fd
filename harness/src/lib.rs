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

// A stack, from the bottom up. `docs/design.md` shows it, and `tests/stack.rs` holds it.
mod base;

mod score;

pub mod strategy;

mod journal;
mod traders;

mod sim;

mod explain;

mod report;

mod study;
mod teach;

mod live;

#[cfg(feature = "bridge")]
#[doc(hidden)]
pub mod bridge;
#[doc(hidden)]
pub mod cli;

pub use base::Error;
pub use parkett_engine as engine;
pub use score::{SponsorResult, Summary};
pub use study::{Run, Scenario};

/// Generators and invariants for property-testing the rules, behind the `testing` feature.
#[cfg(feature = "testing")]
pub mod testing {
    pub use parkett_testkit::{
        Case, Invariants, Violation, cases, cases_for, instruments, proptest, rules,
        stuttgart_rules, xetra_rules,
    };
}
