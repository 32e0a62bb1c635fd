//! Tools for property-testing the rules. Use them through `parkett::testing`.
//!
//! The reference model lives here, in a crate of its own, so that it can reach none of the
//! engine's matching code.

#![warn(missing_docs)]

mod case;
mod generate;
mod invariants;
mod model;
#[doc(hidden)]
pub mod verify;

pub use case::Case;
pub use generate::{cases, cases_for, instruments, rules, stuttgart_rules, xetra_rules};
pub use invariants::{Invariants, Violation};
pub use proptest;
