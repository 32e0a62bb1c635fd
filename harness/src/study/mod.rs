//! Whole runs with their results: one for a program, or many in a sweep.

mod run;
pub(crate) mod sweep;

#[cfg(feature = "bridge")]
pub(crate) use run::desks_of;
pub use run::{Run, Scenario};
