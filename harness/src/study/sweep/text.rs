//! A sweep's results for people.

use super::{Candidate, Outlook, Results};
use crate::base::format::{counted, grouped, table};
use parkett_scenarios::printable;
use std::fmt;

pub(super) const HEADER: [&str; 6] =
    ["settings", "mean net profit", "95% interval", "compliant", "refund", "ratings"];

fn amount(amount: f64) -> String {
    grouped(format_args!("{amount:.0}"))
}

fn chance(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

fn interval(outlook: &Outlook) -> String {
    let ends = outlook.profit_low.zip(outlook.profit_high);
    ends.map_or("-".into(), |(low, high)| format!("{} to {}", amount(low), amount(high)))
}

fn settings(candidate: &Candidate) -> String {
    let each = candidate
        .settings
        .iter()
        .map(|(key, value)| format!("{key}={}", value.as_str().unwrap_or_default()));
    printable(&each.reduce(|a, b| a + " " + &b).unwrap_or("as written".into())).into()
}

pub(super) fn row(candidate: &Candidate) -> Vec<String> {
    let outlook = &candidate.outlook;
    let ratings = outlook.ratings.iter().filter(|(_, share)| **share > 0.0);
    let ratings: Vec<String> =
        ratings.map(|(rating, share)| format!("{rating} {}", chance(*share))).collect();
    let (compliance, refund) = (chance(outlook.compliance), chance(outlook.refund));
    vec![
        settings(candidate),
        amount(outlook.mean_profit),
        interval(outlook),
        compliance,
        refund,
        ratings.join(", "),
    ]
}

impl Results {
    pub(super) fn heading(&self) -> String {
        let (candidates, seeds) =
            (counted(self.candidates.len(), "candidate"), counted(self.seeds, "seed"));
        let (sponsor, first) = (printable(&self.sponsor), self.first_seed);
        let heading = format!("Sponsor {sponsor}: {candidates}, {seeds} from {first}");
        if self.is_foreign() {
            format!("{heading}. These are stored runs of Parkett {}.", printable(&self.parkett))
        } else {
            heading
        }
    }

    pub(super) fn verdict(&self) -> Vec<String> {
        let required = chance(self.required_compliance);
        let (Some(best), Some(fresh)) = (&self.best, &self.confirmation) else {
            return vec![format!("No candidate kept the mandate in {required} of its runs.")];
        };
        let mut lines = vec![
            format!(
                "Best of those compliant in at least {required} of their runs: {}",
                settings(best)
            ),
            format!(
                "On fresh seeds it earns {} ({}) and is compliant in {}: compliance {}.",
                amount(fresh.mean_profit),
                interval(fresh),
                chance(fresh.compliance),
                if self.confirmed { "confirmed" } else { "NOT confirmed" },
            ),
        ];
        if fresh.profit_high.zip(fresh.profit_low).is_some_and(|(high, low)| high - low < 0.005) {
            lines.push(
                "The seeds change nothing in this scenario, so all of this rests on one market."
                    .into(),
            );
        }
        lines
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = table(&HEADER, "lrrrrl", self.candidates.iter().map(row));
        writeln!(f, "{}\n\n{table}\n\n{}", self.heading(), self.verdict().join("\n"))
    }
}
