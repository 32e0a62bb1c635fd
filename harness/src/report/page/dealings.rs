//! What the page marks of one participant: its largest fills, and its worst quarters of an hour.

use ordered_float::OrderedFloat;
use serde::Serialize;

/// In seconds of the time axis.
const WINDOW: f64 = 900.0;
const MOST_MOMENTS: usize = 5;

/// A time, the profit before fees, the position and the last price.
#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Standing(pub f64, pub f64, pub f64, pub f64);

#[derive(Serialize)]
pub(super) struct Dealings {
    /// A time, a price, and the shares, which are negative for a sale.
    fills: Vec<(f64, f64, f64)>,
    has_all_fills: bool,
    /// How it stood before and after each, the worst first.
    moments: Vec<[Standing; 2]>,
    #[serde(skip)]
    window: Option<[Standing; 2]>,
    #[serde(skip)]
    most_fills: usize,
}

impl Dealings {
    pub fn new(most_fills: usize) -> Self {
        Self {
            fills: Vec::new(),
            has_all_fills: true,
            moments: Vec::new(),
            window: None,
            most_fills: most_fills.max(20),
        }
    }

    pub fn add_fill(&mut self, time: f64, price: f64, shares: f64) {
        self.fills.push((time, price, shares));
        if self.fills.len() > self.most_fills {
            self.fills.sort_by_key(|it| OrderedFloat(-it.2.abs()));
            self.fills.truncate(self.most_fills / 2);
            self.has_all_fills = false;
        }
    }

    pub fn follow(&mut self, now: Standing) {
        let start = libm::floor(now.0 / WINDOW) * WINDOW;
        let [first, last] = self.window.unwrap_or([Standing(start, now.1, now.2, now.3), now]);
        if first.0 < start {
            self.finish();
        }
        self.window = Some([
            if first.0 < start { Standing(start, last.1, last.2, last.3) } else { first },
            now,
        ]);
    }

    pub fn finish(&mut self) {
        self.moments.extend(self.window.take().filter(|[before, after]| after.1 < before.1));
        self.moments.sort_by_key(|[before, after]| OrderedFloat(after.1 - before.1));
        self.moments.truncate(MOST_MOMENTS);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loss_counts_from_the_last_standing_before_its_window() {
        let mut dealings = Dealings::new(0);
        for (time, profit) in [
            (10.0, 0.0),
            (800.0, 50.0),
            (2000.0, 10.0),
            (2600.0, 20.0),
            (2700.0, -80.0),
            (9000.0, 0.0),
        ] {
            dealings.follow(Standing(time, profit, 0.0, 0.0));
        }
        dealings.finish();
        let losses = dealings.moments.iter().map(|[before, after]| (before.0, after.1 - before.1));
        assert_eq!(Vec::from_iter(losses), [(2700.0, -100.0), (1800.0, -30.0)]);
    }
}
