//! Which candidate is best in each case, and how sure that is.

use super::Sweep;
use crate::study::outlook::Outlook;
use crate::study::statistics::Estimate;
use crate::study::trial::Trial;
use ordered_float::OrderedFloat;
use parkett_scenarios::Variation;
use serde::Serialize;
use serde_json::{Map, Value};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Candidate {
    pub candidate: usize,
    pub settings: Map<String, Value>,
    #[serde(flatten)]
    pub outlook: Outlook,
    /// From 1.
    pub case: usize,
    /// Its profit less that of its case's best, seed by seed, with the 95 % interval.
    pub against_best: Option<f64>,
    pub against_best_low: Option<f64>,
    pub against_best_high: Option<f64>,
}

/// One combination of the keys that a desk cannot choose.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Case {
    pub case: usize,
    pub settings: Map<String, Value>,
    /// The compliant candidate that earned most.
    pub best: Option<usize>,
    /// The compliant ones that it does not clearly beat.
    pub rivals: Vec<usize>,
    /// The compliant ones that earned the very same in every run.
    pub equals: Vec<usize>,
    /// So many would probably tell it from all its rivals, if the leads are real.
    pub seeds_to_settle: Option<u64>,
    /// What the best gives on as many fresh seeds.
    pub confirmation: Option<Outlook>,
    pub confirmed: bool,
}

fn by_key(variations: Vec<Variation>) -> Map<String, Value> {
    variations.into_iter().map(|it| (it.key, it.value.into())).collect()
}

impl Sweep {
    /// Once all candidates have run. The cases still lack their confirmation.
    pub(super) fn judge(&self) -> (Vec<Candidate>, Vec<Case>) {
        let mut groups: Vec<(Case, Vec<Candidate>)> = Vec::new();
        let mut places = BTreeMap::new();
        for candidate in 1..=self.candidates {
            // Version 0.1 knew no cases, and stored fresh runs for one candidate only.
            let mut given = self.plan.circumstances(candidate);
            given.retain(|_| !self.is_of_first_release());
            let values: Vec<String> = given.iter().map(|it| it.value.clone()).collect();
            let place = *places.entry(values).or_insert_with(|| {
                let case =
                    Case { case: groups.len() + 1, settings: by_key(given), ..Case::default() };
                groups.push((case, Vec::new()));
                groups.len() - 1
            });
            groups[place].1.push(Candidate {
                candidate,
                settings: by_key(self.plan.variations(candidate)),
                outlook: Outlook::of(&self.trials(candidate, 0)),
                case: place + 1,
                against_best: None,
                against_best_low: None,
                against_best_high: None,
            });
        }
        groups.iter_mut().for_each(|(case, candidates)| self.compare(case, candidates));
        let (cases, candidates): (_, Vec<_>) = groups.into_iter().unzip();
        let mut candidates = candidates.concat();
        candidates.sort_by_key(|it| it.candidate);
        (candidates, cases)
    }

    fn compare(&self, case: &mut Case, candidates: &mut [Candidate]) {
        let is_compliant = |it: &Candidate| it.outlook.compliance >= self.plan.compliance;
        let compliant = candidates.iter().filter(|it| is_compliant(it));
        let best = compliant.rev().max_by_key(|it| OrderedFloat(it.outlook.mean_profit));
        let Some(best) = best.map(|it| it.candidate) else { return };
        let (leading, mut needed) = (self.trials(best, 0), Vec::new());
        for other in candidates.iter_mut().filter(|it| it.candidate != best) {
            let gap = Estimate::paired(&self.trials(other.candidate, 0), &leading, Trial::profit);
            (other.against_best, other.against_best_low, other.against_best_high) =
                (Some(gap.mean), gap.low, gap.high);
            if !is_compliant(other) || gap.is_clearly_negative() {
                continue;
            }
            if (gap.low, gap.high) == (Some(0.0), Some(0.0)) {
                case.equals.push(other.candidate);
            } else {
                case.rivals.push(other.candidate);
                needed.push(gap.size_to_settle());
            }
        }
        let most =
            needed.into_iter().collect::<Option<Vec<_>>>().and_then(|it| it.into_iter().max());
        case.seeds_to_settle = most.map(|it| it.max(u64::from(self.plan.seeds) + 1));
        case.best = Some(best);
    }

    pub(super) fn confirm(&self, case: &mut Case, fresh: &[Trial]) {
        let outlook = Outlook::of(fresh);
        // What version 0.1 stored keeps the verdict that it was stored with.
        let shown = if self.is_of_first_release() {
            outlook.compliance
        } else {
            outlook.compliance_at_least
        };
        (case.confirmed, case.confirmation) = (shown >= self.plan.compliance, Some(outlook));
    }

    fn is_of_first_release(&self) -> bool {
        self.store.foreign.as_ref().is_some_and(|it| it.version.starts_with("0.1."))
    }
}
