//! What a sweep is to try.

use crate::base::{Error, Result};
use parkett_scenarios::{InputError, Scenario, Text, Variation};

const MOST_CANDIDATES: usize = 10_000;
const MOST_RUNS: usize = 1_000_000;

pub(crate) struct Plan {
    pub text: Text,
    pub sponsor: Option<String>,
    /// Each key with its values.
    pub grid: Vec<(String, Vec<String>)>,
    /// How many of them, at the end, are for a user's strategy and not for the scenario.
    pub own_keys: usize,
    pub seeds: u32,
    pub first_seed: Option<u64>,
    /// The least share of runs in which a candidate must keep the mandate.
    pub compliance: f64,
}

impl Plan {
    pub(super) fn size(&self) -> Result<usize> {
        for (place, (key, values)) in self.grid.iter().enumerate() {
            if self.grid[..place].iter().any(|(earlier, _)| earlier == key) {
                return Err(self.error(format!("`{key}` is varied twice")));
            }
            if values.is_empty() {
                return Err(self.error(format!("`{key}` has no values")));
            }
            if key.matches('.').count() > 4 {
                return Err(self.error(format!("unknown key `{key}`")));
            }
        }
        let size =
            self.grid.iter().fold(1_usize, |size, (_, values)| size.saturating_mul(values.len()));
        if size > MOST_CANDIDATES || size.saturating_mul(self.seeds as usize) > MOST_RUNS {
            return Err(self.error("a sweep has at most 10,000 candidates and a million runs"));
        }
        Ok(size)
    }

    fn error(&self, cause: impl Into<String>) -> Error {
        InputError::in_file(&self.text.name, cause).into()
    }

    /// The last key changes fastest.
    pub fn variations(&self, candidate: usize) -> Vec<Variation> {
        let mut rest = candidate - 1;
        let pick = |(key, values): &(String, Vec<String>)| {
            let value = values[rest % values.len()].clone();
            rest /= values.len();
            Variation { key: key.clone(), value }
        };
        let mut variations: Vec<Variation> = self.grid.iter().rev().map(pick).collect();
        variations.reverse();
        variations
    }

    pub(super) fn scenario(&self, candidate: usize, sponsor: &str) -> Result<Scenario> {
        let variations = self.variations(candidate);
        self.text.parse(&variations[..self.grid.len() - self.own_keys], sponsor).map_err(|error| {
            let settings: Vec<String> =
                variations.iter().map(|it| format!("{}={}", it.key, it.value)).collect();
            self.error(format!("with {}: {}", settings.join(" "), error.cause()))
        })
    }

    /// Each has a best candidate, which runs again.
    pub fn cases(&self) -> u64 {
        let given = self.circumstances(1);
        let axes = self.grid.iter().filter(|(key, _)| given.iter().any(|it| it.key == *key));
        axes.map(|(_, values)| values.len() as u64).product()
    }

    /// The values of the keys that a desk cannot choose.
    pub(super) fn circumstances(&self, candidate: usize) -> Vec<Variation> {
        let of_scenario =
            self.variations(candidate).into_iter().take(self.grid.len() - self.own_keys);
        of_scenario.filter(|it| !it.is_a_choice()).collect()
    }
}
