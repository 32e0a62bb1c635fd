//! Scores Designated Sponsors and QLPs as folds over the events. Comments such as `S6` are rule ids.

mod account;
mod duties;
mod exact;
mod measures;
mod qlp;
mod requirements;
mod scorecard;
mod scorer;
mod segment;
mod validity;

pub(crate) use duties::Duties;
pub(crate) use qlp::{QlpScorecard, QlpScorer};
pub(crate) use requirements::{Requirement, Shortfall};
pub(crate) use scorecard::{Month, Scorecard};
pub(crate) use scorer::Scorer;
pub(crate) use segment::maximum_spread;
