//! Each source of chance has its own stream, from the seed and its name. So adding a sponsor or an
//! instrument leaves the others' draws alone.

use super::wide_to_float;
use parkett_engine::{SetupError, Venue};
use parkett_scenarios::Setup;
use rand::SeedableRng;
use rand_chacha::ChaCha8Core;
use rand_chacha::rand_core::block::Generator;
use std::time::Duration;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

/// Distributions are written out over `libm`, so that no platform or crate update moves a draw.
#[derive(Clone, Debug)]
pub(crate) struct Stream {
    source: ChaCha8Core,
    /// A block of the cipher, in halves of a draw. `ChaCha8Rng` gives the same draws, more slowly.
    drawn: [[u32; 2]; 32],
    used: usize,
}

impl Stream {
    pub fn new(seed: u64, symbol: &str, name: &str) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[16..].copy_from_slice(&xxh3_128(format!("{symbol}\0{name}").as_bytes()).to_le_bytes());
        Self { source: ChaCha8Core::from_seed(key), drawn: [[0; 2]; 32], used: usize::MAX }
    }

    /// Between 0 and 1, and neither.
    #[inline(always)]
    pub fn uniform(&mut self) -> f64 {
        if self.used >= self.drawn.len() {
            self.draw();
            self.used = 0;
        }
        let [low, high] = self.drawn[self.used];
        let bits = u64::from(high) << 32 | u64::from(low);
        self.used += 1;
        ((bits >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
    }

    #[cold]
    #[inline(never)]
    fn draw(&mut self) {
        self.source.generate(self.drawn.as_flattened_mut().try_into().expect("it is one block"));
    }

    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    #[inline]
    pub fn up_to(&mut self, most: Duration) -> Duration {
        Duration::from_nanos((self.uniform() * wide_to_float(most.as_nanos().cast_signed())) as u64)
    }

    #[inline]
    pub fn exponential(&mut self, mean: f64) -> f64 {
        -mean * libm::log(self.uniform())
    }

    /// Standard normal, by Box and Muller's method.
    pub fn normal(&mut self) -> f64 {
        self.exponential(2.0).sqrt() * libm::cos(std::f64::consts::TAU * self.uniform())
    }
}

/// Turns a scenario's seed into that of an instrument's call ends, and back.
pub(crate) fn venue_seed(seed: u64, symbol: &str) -> u64 {
    seed ^ xxh3_64(symbol.as_bytes())
}

pub(crate) fn new_venue(setup: &Setup, listing: usize) -> Result<Venue, SetupError> {
    let (rules, listing) = (setup.rules_of(listing), &setup.listings[listing]);
    let seed = venue_seed(setup.seed, &listing.symbol);
    Venue::new(listing.instrument.clone(), rules.clone(), setup.start, seed)
}

#[cfg(test)]
mod tests {
    use super::Stream;

    fn mean_and_variance(mut draw: impl FnMut(&mut Stream) -> f64) -> (f64, f64) {
        let mut stream = Stream::new(1, "DEMO", "test");
        let draws: Vec<f64> = (0..40_000).map(|_| draw(&mut stream)).collect();
        let mean = draws.iter().sum::<f64>() / 40_000.0;
        (mean, draws.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / 40_000.0)
    }

    #[test]
    fn distributions_have_their_textbook_moments() {
        for (moments, mean, variance) in [
            (mean_and_variance(Stream::uniform), 0.5, 1.0 / 12.0),
            (mean_and_variance(Stream::normal), 0.0, 1.0),
            (mean_and_variance(|stream| stream.exponential(2.0)), 2.0, 4.0),
        ] {
            assert!((moments.0 - mean).abs() < 0.04, "{moments:?}");
            assert!((moments.1 / variance - 1.0).abs() < 0.05, "{moments:?}");
        }
    }
}
