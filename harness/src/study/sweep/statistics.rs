//! What a candidate's runs say about the next one.

use super::Trial;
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
}

/// The 97.5 % quantile of Student's t. Beyond the table, its series in 1 / n is good to 0.001.
fn t_quantile(degrees: usize) -> f64 {
    const FIRST: [f64; 7] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365];
    let n = degrees as f64;
    FIRST
        .get(degrees - 1)
        .copied()
        .unwrap_or(1.959_964 + (2.372_272 + (2.822_499 + 2.555_85 / n) / n) / n)
}

impl Outlook {
    pub fn of(trials: &[Trial]) -> Self {
        let count = trials.len() as f64;
        let profits: Vec<f64> =
            trials.iter().map(|trial| trial.net_profit.parse().unwrap_or(f64::NAN)).collect();
        let mean = profits.iter().sum::<f64>() / count;
        let variance = profits.iter().map(|profit| (profit - mean) * (profit - mean)).sum::<f64>()
            / (count - 1.0);
        let margin =
            (trials.len() > 1).then(|| t_quantile(trials.len() - 1) * libm::sqrt(variance / count));
        let share = |holds: fn(&&Trial) -> bool| trials.iter().filter(holds).count() as f64 / count;
        let months: Vec<&str> = trials.iter().flat_map(|trial| trial.ratings.split(' ')).collect();
        let chance = |rating: &str| {
            months.iter().filter(|it| **it == rating).count() as f64 / months.len() as f64
        };
        Self {
            runs: trials.len(),
            mean_profit: mean,
            profit_low: margin.map(|margin| mean - margin),
            profit_high: margin.map(|margin| mean + margin),
            compliance: share(|trial| trial.compliant),
            refund: share(|trial| trial.refund),
            ratings: RATINGS.map(|rating| (rating, chance(rating))).into(),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn t_quantiles_are_those_of_the_tables() {
        for (degrees, quantile) in
            [(1, 12.706), (8, 2.306), (10, 2.228), (19, 2.093), (30, 2.042), (120, 1.980)]
        {
            assert!((super::t_quantile(degrees) - quantile).abs() < 0.001, "{degrees}");
        }
    }
}
