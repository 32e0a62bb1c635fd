//! Scores a Designated Sponsor as a fold over the events. Comments such as `S6` are rule ids.

mod duties;
mod exact;
mod measures;
mod requirements;
mod scorecard;
mod scorer;
mod validity;

pub(crate) use duties::Duties;
pub(crate) use requirements::{Requirement, Shortfall};
pub(crate) use scorecard::{Month, Scorecard};
pub(crate) use scorer::Scorer;
