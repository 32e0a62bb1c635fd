//! A sweep's results for people.

use super::{Candidate, Case, Results};
use crate::base::format::{counted, grouped, table};
use crate::study::outlook::{Outlook, amount, at_least, chance, interval};
use crate::study::statistics::tries_to_show;
use parkett_scenarios::printable;
use serde_json::{Map, Value};
use std::fmt;

pub(super) const HEADER: [&str; 8] = [
    "settings",
    "mean net profit",
    "95% interval",
    "against the best",
    "compliant",
    "refund",
    "ratings",
    "mostly failed by",
];
/// More rivals than these are counted, and not named.
const MOST_NAMED: usize = 3;

fn words<'a>(settings: impl IntoIterator<Item = (&'a String, &'a Value)>) -> String {
    let each =
        settings.into_iter().map(|(key, it)| format!("{key}={}", it.as_str().unwrap_or_default()));
    printable(&each.reduce(|a, b| a + " " + &b).unwrap_or("as written".into())).into()
}

pub(super) fn row(candidate: &Candidate) -> Vec<String> {
    let outlook = &candidate.outlook;
    let ratings = outlook.ratings.iter().filter(|(_, share)| **share > 0.0);
    let ratings: Vec<String> =
        ratings.map(|(rating, share)| format!("{rating} {}", chance(*share))).collect();
    vec![
        words(&candidate.settings),
        amount(outlook.mean_profit),
        outlook.interval(),
        interval(candidate.against_best_low, candidate.against_best_high),
        chance(outlook.compliance),
        chance(outlook.refund),
        ratings.join(", "),
        printable(outlook.failure.as_deref().unwrap_or_default()).into(),
    ]
}

impl Results {
    pub(super) fn heading(&self) -> String {
        let (candidates, seeds) =
            (counted(self.candidates.len(), "candidate"), counted(self.seeds, "seed"));
        let (sponsor, first) = (printable(&self.sponsor), self.first_seed);
        let heading = format!("Sponsor {sponsor}: {candidates}, {seeds} from {first}");
        let heading = if self.currency.is_empty() {
            heading
        } else {
            format!("{heading}; amounts are in {}", printable(&self.currency))
        };
        if self.is_foreign() {
            format!("{heading}. These are stored runs of Parkett {}.", printable(&self.parkett))
        } else {
            heading
        }
    }

    pub(super) fn verdict(&self) -> Vec<String> {
        if let [only] = &self.cases[..] {
            return self.verdict_in(only);
        }
        let each = self.cases.iter().map(|case| {
            format!("With {}: {}", words(&case.settings), self.verdict_in(case).join(" "))
        });
        let why = "A desk cannot choose its market, so each case is judged by itself.";
        [why.into()].into_iter().chain(each).collect()
    }

    fn verdict_in(&self, case: &Case) -> Vec<String> {
        let (Some(best), Some(fresh)) = (case.best, &case.confirmation) else {
            let required = at_least(self.required_compliance);
            return vec![format!("No candidate kept the mandate in {required} of its runs.")];
        };
        let mut lines = vec![self.ranking(case, best)];
        if !case.equals.is_empty() {
            let equals = self.named(&case.equals, &case.settings);
            lines.push(format!("It earned exactly as much as {equals} in every run."));
        }
        lines.push(self.confirmation(fresh));
        if fresh.profit_high.zip(fresh.profit_low).is_some_and(|(high, low)| high - low < 0.005) {
            lines.push(
                "The seeds change nothing in this scenario, so all of this rests on one market."
                    .into(),
            );
        }
        lines
    }

    /// By their choices, without what is `given`.
    fn named(&self, candidates: &[usize], given: &Map<String, Value>) -> String {
        if candidates.len() > MOST_NAMED {
            return counted(candidates.len(), "other candidate");
        }
        let settings = candidates.iter().map(|it| &self.candidates[it - 1].settings);
        let each = settings.map(|it| words(it.iter().filter(|(key, _)| !given.contains_key(*key))));
        each.collect::<Vec<_>>().join(" or ")
    }

    fn ranking(&self, case: &Case, best: usize) -> String {
        let (best, required) =
            (self.named(&[best], &case.settings), at_least(self.required_compliance));
        if self.candidates.len() == self.cases.len() {
            return "There was nothing to choose.".into();
        }
        if case.rivals.is_empty() {
            return format!(
                "Best of those compliant in at least {required} of their runs: {best}."
            );
        }
        let settling = match case.seeds_to_settle {
            Some(seeds @ ..=100_000) => {
                format!("About {} seeds would settle it, if the lead is real.", grouped(seeds))
            }
            None if self.seeds == 1 => "One seed cannot tell them apart.".into(),
            _ => "Not even 100,000 seeds are likely to settle it.".into(),
        };
        let rivals = self.named(&case.rivals, &case.settings);
        format!(
            "The result is too close to call: {best} leads those compliant in at least {required} of their runs, but does not clearly beat {rivals}. {settling}"
        )
    }

    fn confirmation(&self, fresh: &Outlook) -> String {
        let (required, kept) = (self.required_compliance, fresh.compliance * fresh.runs as f64);
        let asked = at_least(required);
        let conclusion = match tries_to_show(required) {
            _ if fresh.compliance_at_least >= required => format!("which confirms {asked}"),
            Some(tries) if tries > fresh.runs as u64 && fresh.compliance >= required => format!(
                "so {asked} is NOT confirmed: that takes {} without a failure",
                counted(tries, "seed")
            ),
            _ => format!("so {asked} is NOT confirmed"),
        };
        format!(
            "On {} the leader earned {}{} and kept the mandate in {kept:.0}. Its chance of compliance is at least {}, {conclusion}.",
            counted(fresh.runs, "fresh seed"),
            amount(fresh.mean_profit),
            fresh.profit_low.map_or(String::new(), |_| format!(" ({})", fresh.interval())),
            at_least(fresh.compliance_at_least),
        )
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_failures = self.candidates.iter().any(|it| it.outlook.failure.is_some());
        let columns = HEADER.len() - usize::from(!has_failures);
        let rows = self.candidates.iter().map(|it| row(it)[..columns].to_vec());
        let table = table(&HEADER[..columns], "lrrrrrll", rows);
        writeln!(f, "{}\n\n{table}\n\n{}", self.heading(), self.verdict().join("\n"))
    }
}
