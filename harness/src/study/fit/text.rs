//! A fit for people.

use super::candidate::{Basis, short};
use super::{Fit, Setting};
use crate::base::format::{counted, grouped, optional, table};
use parkett_scenarios::printable;
use std::fmt;

/// With fewer runs, the 10th and 90th percentile are all but the extremes.
const FEW_RUNS: usize = 20;

impl Basis {
    fn word(self) -> &'static str {
        match self {
            Self::Fitted => "fitted",
            Self::Borrowed => "borrowed",
            Self::Assumed => "assumed",
        }
    }
}

impl Setting {
    pub(super) fn comment(&self) -> String {
        format!(" # {}", self.basis.word())
    }
}

impl Fit {
    pub(crate) fn heading(&self) -> String {
        let Self { source, first_day, last_day, .. } = self;
        let dates = if self.days == 1 {
            format!("{first_day}")
        } else {
            format!("{first_day} to {last_day}")
        };
        let (name, trades) = (printable(&self.instrument), counted(self.trades, "trade"));
        format!("{name}, fitted to {source} of {dates} ({}, {trades})", counted(self.days, "day"))
    }

    /// The scenario keeps its grounds, since it travels without the printed table.
    pub(super) fn heading_comment(&self) -> String {
        let warnings = self.warnings.iter().map(|it| format!("# Warning: {}\n", printable(it)));
        let title = serde_json::to_string(&self.heading()).expect("text is valid JSON");
        format!("{}title = {title}\n", warnings.collect::<String>())
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = |value: Option<f64>| optional(value.map(|it| grouped(short(it))));
        let statistics = self.statistics.iter();
        let rows = statistics.map(|it| {
            let range =
                it.low.and(it.high).map(|_| format!("{} to {}", number(it.low), number(it.high)));
            vec![it.description.into(), number(it.real), number(it.simulated), optional(range)]
        });
        let spread = number(self.spread.map(|it| 100.0 * it));
        let spread = vec!["spread, in %".into(), "-".into(), spread, "-".into()];
        let statistics =
            table(&["", "real", "simulated", "4 in 5 runs"], "lrrr", rows.chain([spread]));
        writeln!(f, "{}\n\n{statistics}\n", self.heading())?;
        let (runs, days) = (counted(self.runs, "new run"), counted(self.days_per_run, "day"));
        writeln!(f, "The simulated figures are medians over {runs} of {days}, without a sponsor.")?;
        if self.runs < FEW_RUNS {
            writeln!(f, "So few runs give only rough figures, and the ranges may be too narrow.")?;
        }
        for (basis, heading) in [
            (Basis::Fitted, "Fitted to this share".into()),
            (
                Basis::Borrowed,
                format!(
                    "Borrowed from similar shares, like all other keys of the profile {}",
                    self.profile
                ),
            ),
            (Basis::Assumed, "Assumed".into()),
        ] {
            let settings = self.settings.iter().filter(|it| it.basis == basis);
            let rows = settings.map(|it| vec![it.key.into(), it.value.clone(), it.grounds.clone()]);
            writeln!(f, "\n{heading}:\n{}", table(&[], "lrl", rows))?;
        }
        writeln!(f)?;
        self.notes.iter().chain(&self.warnings).try_for_each(|it| writeln!(f, "{}", printable(it)))
    }
}
