//! What a study keeps of a run.

use super::store::Record;
use crate::score::{Month, Requirement, Shortfall, Summary};
use ordered_float::OrderedFloat;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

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
    /// Why the mandate was lost. Version 0.1 did not store it.
    #[serde(default)]
    pub failure: Option<String>,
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
            failure: match months().next() {
                Some(_) => months().find_map(|it| reason(it, &it.shortfalls)),
                None => Some("the mandate begins after the run".into()),
            },
            warnings,
        }
    }

    pub fn profit(&self) -> f64 {
        self.net_profit.parse().unwrap_or(f64::NAN)
    }
}

impl Record for Trial {
    type Key = (usize, u64);

    fn key(&self) -> Self::Key {
        (self.candidate, self.seed)
    }
}

/// The first minimum that was missed, and what cost most of it.
pub(super) fn reason(month: &Month, shortfalls: &[Shortfall]) -> Option<String> {
    let Shortfall { requirement, required, .. } = shortfalls.first()?;
    let missed = format!("{} below {:.0}%", requirement.describe(), 100.0 * required);
    let loss = match requirement {
        Requirement::PassiveShare => None,
        Requirement::Presence => month.losses.iter().max_by_key(|it| OrderedFloat(it.seconds)),
        _ => month.losses.iter().max_by_key(|it| it.auctions),
    };
    Some(match loss {
        Some(loss) => format!("{missed} ({})", loss.cause.describe()),
        None => missed,
    })
}

/// Each of them once, and no more than can be read.
pub(super) fn distinct_warnings<'a>(trials: impl IntoIterator<Item = &'a Trial>) -> Vec<String> {
    const MOST: usize = 20;
    let mut seen = BTreeSet::new();
    let all = trials.into_iter().flat_map(|it| &it.warnings).filter(|it| seen.insert(*it));
    let mut warnings: Vec<String> = all.cloned().collect();
    if warnings.len() > MOST {
        let more = warnings.split_off(MOST).len();
        warnings.push(format!("warning: the runs had {more} further warnings"));
    }
    warnings
}

#[cfg(test)]
mod tests {
    use super::Trial;
    use crate::sim::Simulation;
    use parkett_scenarios::Scenario;

    #[test]
    fn what_a_trials_run_leaves_out_does_not_change_the_trial() {
        // The run crosses a month's end, where a review changes the class and so the duties.
        for review in [false, true] {
            let text = format!(
                "start = 2026-03-30\ndays = 4\n[[instrument]]\nsymbol = 'A'\nreference_price = 20\n\
                 liquidity_class = 1\nreview_class = {review}\nflow = {{ profile = 'small-cap' }}\n\
                 [[sponsor]]\nparticipant = 'ds'"
            );
            let scenario = Scenario::parse("test", &text, "".as_ref()).unwrap();
            let whole = Simulation::new(&scenario, &mut []).unwrap();
            let [brief, whole] = [whole.clone().for_trial(), whole].map(|simulation| {
                let outcome = simulation.finish(&mut [], &mut []).unwrap();
                format!("{:?}", Trial::of(1, "ds", &outcome.summary, outcome.messages()))
            });
            assert_eq!(brief, whole);
        }
    }
}
