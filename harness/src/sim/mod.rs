//! The simulation: one clock, one agenda, and one path for commands.

#[cfg(test)]
mod feed_tests;
mod market;
mod simulation;
#[cfg(test)]
mod tests;

pub(crate) use simulation::{Outcome, Simulation};

use crate::base::Result;
use crate::score::Observers;
use parkett_scenarios::Scenario;

/// From start to end, with the built-in strategies.
pub(crate) fn run(scenario: &Scenario, observers: Observers<'_, '_>) -> Result<Outcome> {
    Simulation::new(scenario, observers)?.finish(&mut [], observers)
}
