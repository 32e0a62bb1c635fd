//! One run, with its results in memory.

use super::columns::{Columns, Table};
use super::json;
use crate::base::{Error, Result};
use crate::report::{Chronicle, SUMMARY_TABLES};
use crate::score::Summary;
use crate::score::{Observer, Place};
use crate::sim;
use crate::strategy::{Portfolio, Strategy};
use crate::study::mandate::Month;
use crate::study::{Run, Scenario, Trial};
use parkett_engine::{Event, Time, TimeOfDay};
use parkett_scenarios::{Text, Variation};
use std::path::{Path, PathBuf};

pub struct Job {
    pub text: Text,
    pub seed: Option<u64>,
    /// Keys and values as in a sweep, and the sponsor that they are for.
    pub settings: Vec<(String, String)>,
    pub sponsor: String,
    /// With whether earlier results may be replaced, and whether the tables are for a German Excel.
    pub out: Option<(PathBuf, bool, bool)>,
    pub has_details: bool,
}

/// What a user gives for a participant.
pub enum Given<F, P> {
    /// It makes a strategy for each desk.
    Strategies(F),
    Portfolio(P),
}

pub struct Outcome {
    pub summary: Summary,
    pub warnings: Vec<String>,
    pub details: Option<Details>,
}

pub struct Details {
    /// Trades, quotes, gaps and values.
    pub tables: [Table; 4],
    pub report: String,
}

/// Ends a run once it is told to.
struct Brake<'a>(&'a mut dyn FnMut() -> bool);

impl Observer for Brake<'_> {
    fn event(&mut self, _: Place<'_>, _: &Event) -> Result<()> {
        if (self.0)() { Err(Error::in_file(Path::new("run"), "it was stopped")) } else { Ok(()) }
    }
}

impl Job {
    /// From 1970, in the exchange's local time.
    pub fn nanoseconds(time: Time) -> i64 {
        let of_day = time.time_of_day().since(TimeOfDay::MIDNIGHT).as_nanos() as i64;
        i64::from(time.date().number()) * 86_400_000_000_000 + of_day
    }

    /// `must_stop` is asked at each event.
    pub fn run<S: Strategy>(
        self,
        strategies: impl IntoIterator<Item = (String, Given<impl FnMut() -> S, impl Portfolio>)>,
        must_stop: &mut dyn FnMut() -> bool,
    ) -> Result<Outcome> {
        let settings: Vec<Variation> =
            self.settings.into_iter().map(|(key, value)| Variation { key, value }).collect();
        let mut scenario = Scenario(self.text.parse(&settings, &self.sponsor)?);
        scenario.0.setup.seed = self.seed.unwrap_or(scenario.0.setup.seed);
        let mut run =
            strategies.into_iter().fold(Run::new(&scenario), |run, (name, given)| match given {
                Given::Strategies(make) => run.strategy(&name, make),
                Given::Portfolio(portfolio) => run.portfolio(&name, portfolio),
            });
        if let Some((folder, force, german_excel)) = self.out {
            run = run.out(folder).force(force).german_excel(german_excel);
        }
        let setup = &scenario.0.setup;
        let (mut brake, mut details) = (
            Brake(must_stop),
            self.has_details.then(|| (Columns::new(setup), Chronicle::new(setup))),
        );
        let mut observers: Vec<&mut dyn Observer> = vec![&mut brake];
        if let Some((columns, chronicle)) = &mut details {
            observers.extend([columns as &mut dyn Observer, chronicle]);
        }
        let outcome = run.observed(&mut observers)?;
        let details =
            details.map(|(Columns { trades, quotes, gaps, values, .. }, chronicle)| Details {
                tables: [trades, quotes, gaps, values],
                report: chronicle.into_page(&outcome.summary),
            });
        Ok(Outcome::new(outcome, details))
    }
}

impl Outcome {
    pub(super) fn new(outcome: sim::Outcome, details: Option<Details>) -> Self {
        Self { warnings: outcome.messages(), summary: outcome.summary, details }
    }

    /// The summary, and the rows of its days and of its months.
    pub fn json(&self) -> String {
        let [days, months, ..] = SUMMARY_TABLES;
        json(&(&self.summary, days.1(&self.summary), months.1(&self.summary)))
    }

    pub fn trial(&self, candidate: usize, sponsor: &str) -> String {
        json(&Trial::of(candidate, sponsor, &self.summary, self.warnings.clone()))
    }

    pub fn month(&self, setting: String, sponsor: &str, symbol: &str) -> String {
        json(&Month::of(setting, [sponsor, symbol], &self.summary, self.warnings.clone()))
    }
}
