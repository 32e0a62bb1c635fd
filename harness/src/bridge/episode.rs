//! A simulation in which one strategy can pause the clock, as Gymnasium needs it.

use super::Outcome;
use crate::base::{Error, Result};
use crate::sim::Simulation;
use crate::strategy::Strategy;
use crate::study::desks_of;
use parkett_scenarios::Text;
use std::path::Path;

#[derive(Clone)]
pub struct Episode {
    simulation: Simulation,
    /// Its place in the scenario.
    sponsor: usize,
}

impl Episode {
    pub fn new(text: &Text, sponsor: &str, seed: u64) -> Result<Self> {
        let mut scenario = text.parse(&[], "")?;
        scenario.setup.seed = seed;
        let &[place] = &desks_of(&scenario, sponsor)?[..] else {
            let cause = format!("the environment takes one instrument, and {sponsor} has several");
            return Err(Error::in_file(Path::new(&text.name), cause));
        };
        Ok(Self { simulation: Simulation::new(&scenario, &mut [])?, sponsor: place })
    }

    /// Goes on until `must_pause` says so. Returns whether anything is left to do.
    pub fn advance(
        &mut self,
        strategy: impl Strategy,
        must_pause: &mut dyn FnMut() -> bool,
    ) -> Result<bool> {
        let mut strategies: Vec<Option<Box<dyn Strategy>>> = Vec::new();
        strategies.resize_with(self.sponsor, || None);
        strategies.push(Some(Box::new(strategy)));
        self.simulation.advance_while(&mut |_| !must_pause(), &mut strategies, &mut [])
    }

    /// Once nothing is left to do.
    pub fn finish(self) -> Result<Outcome> {
        self.simulation.finish(&mut [], &mut []).map(|outcome| Outcome::new(outcome, None))
    }
}
