//! Whole runs with their results: one for a program, or many in a sweep or a fit.

pub(crate) mod fit;
mod pool;
mod run;
pub(crate) mod sweep;

pub(crate) use pool::pool;
#[cfg(feature = "bridge")]
pub(crate) use run::desks_of;
pub use run::{Run, Scenario};
