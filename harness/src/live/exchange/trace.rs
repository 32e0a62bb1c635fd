//! The course of prices, for the debrief's charts.

use serde::Serialize;

const MOST_POINTS: usize = 1500;

/// A value over time. In a long session, neighbouring points merge.
#[derive(Clone, Default, Serialize)]
#[serde(transparent)]
pub(crate) struct Curve {
    points: Vec<(f64, Option<f64>)>,
    /// The seconds that one point stands for.
    #[serde(skip)]
    width: f64,
}

impl Curve {
    /// Adds a point if the value has changed.
    pub fn follow(&mut self, seconds: f64, value: Option<f64>) {
        if self.points.last().and_then(|it| it.1) != value {
            self.add(seconds, value);
        }
    }

    pub fn add(&mut self, seconds: f64, value: Option<f64>) {
        self.merge((seconds, value));
        while self.points.len() > MOST_POINTS {
            self.width = (2.0 * self.width).max(0.01);
            std::mem::take(&mut self.points).into_iter().for_each(|point| self.merge(point));
        }
    }

    fn merge(&mut self, point: (f64, Option<f64>)) {
        match self.points.last_mut() {
            Some(last) if point.0 - last.0 < self.width => last.1 = point.1,
            _ => self.points.push(point),
        }
    }
}

impl FromIterator<(f64, f64)> for Curve {
    fn from_iter<T: IntoIterator<Item = (f64, f64)>>(points: T) -> Self {
        Self { points: points.into_iter().map(|(x, y)| (x, Some(y))).collect(), width: 0.0 }
    }
}

/// Of the first instrument, in seconds from the start.
#[derive(Default)]
pub(crate) struct Trace {
    /// The best visible bid and ask.
    pub best: [Curve; 2],
    pub indicative: Curve,
    pub trades: Curve,
    pub true_value: Curve,
}
