//! What a sweep keeps of a run.

use crate::score::Summary;
use ordered_float::OrderedFloat;
use serde::{Deserialize, Serialize};

/// One run, for the sponsor in all its instruments, its hedges included.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Trial {
    /// From 1.
    pub candidate: usize,
    pub seed: u64,
    /// As text, since a total may be more than a scenario's numbers can be.
    pub net_profit: String,
    pub compliant: bool,
    pub refund: bool,
    pub lowest_presence: Option<f64>,
    pub largest_position: u64,
    /// One for each month and instrument.
    pub ratings: String,
    pub digest: String,
    /// As they are printed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl Trial {
    pub fn of(candidate: usize, sponsor: &str, summary: &Summary, warnings: Vec<String>) -> Self {
        let cards = || summary.sponsors.iter().filter(|card| card.participant == sponsor);
        let months = || cards().flat_map(|card| &card.months);
        let largest =
            cards().map(|card| card.accounts.attribution.largest_position).max().unwrap_or(0);
        let ratings: Vec<&str> =
            months().map(|it| it.rating.as_deref().unwrap_or("none")).collect();
        Self {
            candidate,
            seed: summary.seed,
            net_profit: summary.net_profit(sponsor).unwrap_or_default().to_string(),
            // A mandate that starts after the run has not been kept.
            compliant: months().next().is_some() && months().all(|month| month.compliant),
            refund: months().next().is_some() && months().all(|month| month.refund),
            lowest_presence: months()
                .filter_map(|it| it.performance.presence)
                .min_by_key(|it| OrderedFloat(*it)),
            largest_position: largest.try_into().unwrap_or(u64::MAX),
            ratings: ratings.join(" "),
            digest: summary.digest.clone(),
            warnings,
        }
    }
}
