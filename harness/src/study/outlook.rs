//! What a candidate's runs say about the next one.

use super::statistics::{Estimate, chance_at_least};
use super::trial::Trial;
use crate::base::format::grouped;
use serde::Serialize;
use std::collections::BTreeMap;

const RATINGS: [&str; 9] = ["AA", "AB", "AC", "AD", "BA", "BB", "BC", "BD", "none"];

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Outlook {
    pub runs: usize,
    /// Net of fees and refunds, with its 95 % confidence interval. One run has none.
    pub mean_profit: f64,
    pub profit_low: Option<f64>,
    pub profit_high: Option<f64>,
    /// The shares of runs that met the minimums, and earned the refund, in every month.
    pub compliance: f64,
    pub refund: f64,
    /// Each rating's share of all months.
    pub ratings: BTreeMap<&'static str, f64>,
    /// The exact one-sided 95 % bound.
    pub compliance_at_least: f64,
    /// The commonest reason for which a run lost the mandate.
    pub failure: Option<String>,
}

impl Outlook {
    pub fn of<'a>(trials: impl IntoIterator<Item = &'a Trial>) -> Self {
        let trials = Vec::from_iter(trials);
        let (runs, profit) = (trials.len(), Estimate::of(trials.iter().map(|it| it.profit())));
        let count = |holds: fn(&Trial) -> bool| trials.iter().filter(|it| holds(it)).count();
        let months: Vec<&str> = trials.iter().flat_map(|trial| trial.ratings.split(' ')).collect();
        let chance = |rating: &str| {
            months.iter().filter(|it| **it == rating).count() as f64 / months.len() as f64
        };
        Self {
            runs,
            mean_profit: profit.mean,
            profit_low: profit.low,
            profit_high: profit.high,
            compliance: count(|it| it.compliant) as f64 / runs as f64,
            refund: count(|it| it.refund) as f64 / runs as f64,
            ratings: RATINGS.map(|rating| (rating, chance(rating))).into(),
            compliance_at_least: chance_at_least(count(|it| it.compliant), runs),
            failure: commonest(trials.iter().filter_map(|it| it.failure.as_deref())),
        }
    }

    pub fn interval(&self) -> String {
        interval(self.profit_low, self.profit_high)
    }
}

pub(super) fn commonest<'a>(texts: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut counts = BTreeMap::new();
    texts.for_each(|it| *counts.entry(it).or_insert(0) += 1);
    counts.into_iter().max_by_key(|(_, count)| *count).map(|(text, _)| text.into())
}

/// In whole units of money.
pub(super) fn amount(amount: f64) -> String {
    // Adding zero turns -0 into 0.
    grouped(format_args!("{:.0}", libm::round(amount) + 0.0))
}

pub(super) fn interval(low: Option<f64>, high: Option<f64>) -> String {
    low.zip(high).map_or("-".into(), |(low, high)| format!("{} to {}", amount(low), amount(high)))
}

/// In whole percent, but never rounded to "always" or "never".
pub(super) fn chance(share: f64) -> String {
    match 100.0 * share {
        percent if percent > 99.0 && percent < 100.0 => at_least(share),
        percent if percent > 0.0 && percent < 1.0 => format!("{:.1}%", percent.max(0.1)),
        percent => format!("{percent:.0}%"),
    }
}

/// A lower bound is rounded down.
pub(super) fn at_least(share: f64) -> String {
    format!("{}%", libm::floor(1000.0 * share + 1e-6) / 10.0)
}
