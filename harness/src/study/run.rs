//! Scenarios and runs, for programs.

use crate::base::{Error, Result};
use crate::report::{Dialect, Folder};
use crate::score::Summary;
use crate::score::{Observer, Observers};
use crate::sim::{Outcome, Simulation};
use crate::strategy::{Portfolio, Strategy};
use crate::traders::Mind;
use parkett_scenarios::Post;
use std::borrow::Cow;
use std::path::{Path, PathBuf};

/// Instruments, rules, orders and sponsors, ready to run.
#[derive(Clone, Debug)]
pub struct Scenario(pub(crate) parkett_scenarios::Scenario);

impl Scenario {
    /// Reads a scenario file, or else the bundled scenario of that name.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self(parkett_scenarios::Scenario::load(path.as_ref())?))
    }

    /// Reads a scenario's TOML. The files that it names are relative to the working directory.
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self(parkett_scenarios::Scenario::parse("scenario", text, Path::new(""))?))
    }

    /// The same scenario with another seed.
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.0.setup.seed = seed;
        self
    }

    /// Runs it to the end of its last day. [`Run`] has more choices.
    pub fn run(&self) -> Result<Summary> {
        Run::new(self).finish()
    }
}

/// A run of a scenario, with strategies of your own or a folder for its results.
#[must_use]
pub struct Run<'a> {
    scenario: &'a parkett_scenarios::Scenario,
    strategies: Vec<Option<Mind<'a>>>,
    unknown: Option<Error>,
    out: Option<PathBuf>,
    force: bool,
    dialect: Dialect,
    /// Whether only a sweep's trial is kept of it.
    pub(crate) is_trial: bool,
}

impl<'a> Run<'a> {
    /// A run as the scenario describes it.
    pub fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario: &scenario.0,
            strategies: Vec::new(),
            unknown: None,
            out: None,
            force: false,
            dialect: Dialect::Plain,
            is_trial: false,
        }
    }

    /// Gives each desk of `participant` a strategy from `make`, in place of any built-in one. Delays,
    /// signal and limits stay those of the scenario.
    pub fn strategy<S: Strategy + 'a>(
        self,
        participant: &str,
        mut make: impl FnMut() -> S,
    ) -> Self {
        self.mind(participant, |desks| {
            Mind::Each((0..desks).map(|_| Box::new(make()) as _).collect())
        })
    }

    /// Gives all desks of `participant` to one portfolio, in the same way.
    pub fn portfolio(self, participant: &str, portfolio: impl Portfolio + 'a) -> Self {
        self.mind(participant, |_| Mind::Whole(Box::new(portfolio)))
    }

    fn mind(mut self, participant: &str, for_desks: impl FnOnce(usize) -> Mind<'a>) -> Self {
        match desks_of(self.scenario, participant) {
            Ok((firm, desks)) => {
                self.strategies.resize_with(self.strategies.len().max(firm + 1), || None);
                self.strategies[firm] = Some(for_desks(desks.len()));
            }
            Err(error) => self.unknown = Some(error),
        }
        self
    }

    /// Writes the journal, the summary and the tables to `folder`.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out = Some(folder.into());
        self
    }

    /// Whether earlier results in that folder may be replaced. They are an error otherwise.
    pub fn force(mut self, force: bool) -> Self {
        self.force = force;
        self
    }

    /// Whether the tables in that folder are written for a German Excel, with semicolons, decimal
    /// commas and German dates.
    pub fn german_excel(mut self, german_excel: bool) -> Self {
        self.dialect = Dialect::new(german_excel);
        self
    }

    /// Runs to the end of the last day.
    pub fn finish(self) -> Result<Summary> {
        self.observed(&mut []).map(|outcome| outcome.summary)
    }

    /// So that neither the summary nor the journal names a built-in strategy that did not quote.
    fn with_own_strategies(&self) -> Cow<'a, parkett_scenarios::Scenario> {
        let mut scenario = Cow::Borrowed(self.scenario);
        for (posts, _) in
            self.scenario.setup.firms().iter().zip(&self.strategies).filter(|it| it.1.is_some())
        {
            for post in posts.iter().filter(|it| it.quoting.is_some()) {
                scenario.to_mut().setup.sponsors[post.place]
                    .quoting
                    .iter_mut()
                    .for_each(|it| it.is_replaced = true);
            }
        }
        scenario
    }

    pub(crate) fn observed(mut self, others: Observers<'_, '_>) -> Result<Outcome> {
        self.unknown.take().map_or(Ok(()), Err)?;
        let scenario = self.with_own_strategies();
        let mut folder = self
            .out
            .map(|path| Folder::create(&path, &scenario.setup, self.force, true, self.dialect))
            .transpose()?;
        let mut observers =
            Vec::from_iter(folder.as_mut().map(|folder| folder as &mut dyn Observer));
        observers.extend(others.iter_mut().map(|other| &mut **other as &mut dyn Observer));
        let outcome = Simulation::new(&scenario, &mut observers)
            .map(|simulation| if self.is_trial { simulation.for_trial() } else { simulation })
            .and_then(|simulation| simulation.finish(&mut self.strategies, &mut observers));
        folder.map_or(Ok(()), |folder| folder.close(outcome.as_ref().map(|it| &it.summary)))?;
        outcome
    }
}

/// The place of `participant` among the firms, and its posts that take a strategy.
pub(crate) fn desks_of<'a>(
    scenario: &'a parkett_scenarios::Scenario,
    participant: &str,
) -> Result<(usize, Vec<Post<'a>>)> {
    let mut firms = scenario.setup.firms().into_iter().enumerate();
    let found =
        firms.find(|(_, posts)| posts[0].participant.to_lowercase() == participant.to_lowercase());
    let (firm, mut posts) = found.unwrap_or_default();
    posts.retain(|post| post.desk.is_some());
    if posts.is_empty() {
        let cause = format!(
            "it has no sponsor `{participant}` whose quotes come from a strategy, and no such trader"
        );
        return Err(Error::in_file(Path::new(&scenario.name), cause));
    }
    Ok((firm, posts))
}

/// The one that a study is about.
pub(super) fn choose_sponsor(
    scenario: &parkett_scenarios::Scenario,
    wanted: Option<&str>,
) -> Result<String> {
    let designated = scenario.setup.sponsors.iter().filter(|it| it.designated);
    let mut names: Vec<&str> = designated.map(|it| &*it.participant).collect();
    names.sort_unstable();
    names.dedup();
    let wanted = wanted.map(str::to_lowercase);
    if let Some(name) = names.iter().find(|name| wanted == Some(name.to_lowercase())) {
        return Ok((*name).into());
    }
    let cause = match (wanted, &names[..]) {
        (None, &[only]) => return Ok(only.into()),
        (_, []) => "it needs a `[[sponsor]]`".into(),
        _ => format!("choose one of its sponsors with --sponsor: {}", names.join(", ")),
    };
    Err(parkett_scenarios::InputError::in_file(&scenario.name, cause).into())
}
