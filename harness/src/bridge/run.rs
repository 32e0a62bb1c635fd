//! One run, with its results in memory.

use super::recorder::Recorder;
use super::{Table, json};
use crate::base::{Error, Result};
use crate::report::{Chronicle, SUMMARY_TABLES};
use crate::score::Summary;
use crate::score::{Observer, Place};
use crate::sim;
use crate::strategy::{Portfolio, Strategy};
use crate::study::mandate::Month;
use crate::study::{Run, Scenario, Trial};
use parkett_engine::Event;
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
    /// Whether only its [`trial`](Outcome::trial) will be asked for.
    pub is_trial: bool,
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
    /// Tables and page are made of these when they are asked for, which they often are not.
    details: Option<(Recorder, Chronicle)>,
}

/// Ends a run once it is told to.
struct Brake<'a>(&'a mut dyn FnMut() -> bool);

impl Observer for Brake<'_> {
    fn event(&mut self, _: Place<'_>, _: &Event) -> Result<()> {
        if (self.0)() { Err(Error::in_file(Path::new("run"), "it was stopped")) } else { Ok(()) }
    }
}

impl Job {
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
        run.is_trial = self.is_trial;
        let setup = &scenario.0.setup;
        let (mut brake, mut details) = (
            Brake(must_stop),
            self.has_details.then(|| (Recorder::new(setup), Chronicle::new(setup))),
        );
        let mut observers: Vec<&mut dyn Observer> = vec![&mut brake];
        if let Some((recorder, chronicle)) = &mut details {
            observers.extend([recorder as &mut dyn Observer, chronicle]);
        }
        let outcome = run.observed(&mut observers)?;
        details.iter_mut().for_each(|(_, chronicle)| chronicle.close());
        Ok(Outcome { details, ..Outcome::new(outcome) })
    }
}

impl Outcome {
    pub(super) fn new(outcome: sim::Outcome) -> Self {
        Self { warnings: outcome.messages(), summary: outcome.summary, details: None }
    }

    /// Trades, quotes, gaps or values, by that name.
    pub fn table(&self, name: &str) -> Option<Table> {
        self.details.as_ref()?.0.table(name, &self.summary.setup)
    }

    pub fn report(&self) -> Option<String> {
        self.details.as_ref().map(|(_, chronicle)| chronicle.page(&self.summary))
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
