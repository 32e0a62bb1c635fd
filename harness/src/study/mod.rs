//! Whole runs with their results: one for a program, or many in a sweep, a fit or a mandate's price.

pub(crate) mod fit;
pub(crate) mod mandate;
mod outlook;
mod pool;
mod run;
mod statistics;
mod store;
pub(crate) mod sweep;
mod trial;

pub(crate) use pool::pool;
#[cfg(feature = "bridge")]
pub(crate) use run::desks_of;
pub use run::{Run, Scenario};
#[cfg(feature = "bridge")]
pub(crate) use trial::Trial;
