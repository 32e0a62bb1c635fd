//! A grid of settings times seeds. Every candidate meets the same markets.

mod page;
mod plan;
mod statistics;
mod store;
mod text;
mod trial;

pub(crate) use plan::Plan;
pub(crate) use statistics::Outlook;
pub(crate) use trial::Trial;

use crate::base::{Error, Result};
use crate::report::{Dialect, flat, write_flat, write_json, write_whole};
use crate::sim;
use indicatif::ProgressBar;
use ordered_float::OrderedFloat;
use parkett_scenarios::bundled;
use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Map, Value};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use store::Store;

const MOST_WARNINGS: usize = 20;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Candidate {
    pub candidate: usize,
    pub settings: Map<String, Value>,
    #[serde(flatten)]
    pub outlook: Outlook,
}

#[derive(Debug, Serialize)]
pub(crate) struct Results {
    /// The version that made the runs.
    pub parkett: String,
    pub sponsor: String,
    pub first_seed: u64,
    pub seeds: u32,
    pub required_compliance: f64,
    pub candidates: Vec<Candidate>,
    /// The compliant one that earns most, and what it gives on as many fresh seeds.
    pub best: Option<Candidate>,
    pub confirmation: Option<Outlook>,
    pub confirmed: bool,
    /// What its runs warned of, each once.
    pub warnings: Vec<String>,
    #[serde(skip)]
    trials: Vec<Trial>,
}

/// A sweep under way. Whoever has cores to spare does its [`open_runs`](Self::open_runs).
pub(crate) struct Sweep {
    pub plan: Plan,
    pub sponsor: String,
    /// All that any candidate reads.
    #[cfg_attr(
        not(feature = "bridge"),
        expect(dead_code, reason = "only other machines need them")
    )]
    pub files: Vec<PathBuf>,
    candidates: usize,
    first_seed: u64,
    store: Store,
}

impl Sweep {
    pub fn open(mut plan: Plan, out: Option<&Path>, replace: bool) -> Result<Self> {
        plan.text.cache.get_or_insert_default();
        let (candidates, base) = (plan.size()?, plan.text.parse(&[], "")?);
        let sponsor = plan.choose_sponsor(&base)?;
        // Every candidate is read first, so that a bad value shows at once.
        let files = (1..=candidates).map(|it| Ok(plan.scenario(it, &sponsor)?.files));
        let mut files = files.collect::<Result<Vec<_>>>()?.concat();
        files.sort();
        files.dedup();
        let is_bundled = bundled::text(&plan.text.name) == Some(&plan.text.text);
        let fingerprint = store::fingerprint(&plan, &sponsor, &files)?;
        let store = Store::open(out, fingerprint, is_bundled, replace)?;
        let first_seed = plan.first_seed.unwrap_or(base.setup.seed);
        Ok(Self { plan, sponsor, files, candidates, first_seed, store })
    }

    /// Round 0 has the seeds of all candidates, and round 1 the fresh ones of the best.
    fn seeds(&self, round: u64) -> impl Iterator<Item = u64> + use<> {
        let (first, count) = (self.first_seed, u64::from(self.plan.seeds));
        (0..count).map(move |number| first.wrapping_add(round * count + number))
    }

    fn trials(&self, candidate: usize, round: u64) -> Vec<Trial> {
        self.seeds(round).filter_map(|seed| self.store.get(candidate, seed)).collect()
    }

    fn judge(&self) -> (Vec<Candidate>, Option<Candidate>) {
        let judge = |candidate: usize| {
            let settings =
                self.plan.variations(candidate).into_iter().map(|it| (it.key, it.value.into()));
            Candidate {
                candidate,
                settings: settings.collect(),
                outlook: Outlook::of(&self.trials(candidate, 0)),
            }
        };
        let candidates: Vec<Candidate> = (1..=self.candidates).map(judge).collect();
        let compliant =
            candidates.iter().filter(|it| it.outlook.compliance >= self.plan.compliance);
        let best = compliant.rev().max_by_key(|it| OrderedFloat(it.outlook.mean_profit)).cloned();
        (candidates, best)
    }

    /// Candidates, each with the seeds that it lacks. More may open once these are recorded.
    pub fn open_runs(&self) -> Vec<(usize, Vec<u64>)> {
        let lacking = |candidate: usize, round: u64| {
            let seeds: Vec<u64> = self
                .seeds(round)
                .filter(|seed| self.store.get(candidate, *seed).is_none())
                .collect();
            (!seeds.is_empty()).then_some((candidate, seeds))
        };
        let open: Vec<_> = (1..=self.candidates).filter_map(|it| lacking(it, 0)).collect();
        if open.is_empty() {
            Vec::from_iter(self.judge().1.and_then(|best| lacking(best.candidate, 1)))
        } else {
            open
        }
    }

    pub fn record(&self, trial: Trial) -> Result<()> {
        self.store.add(trial)
    }

    /// Does all open runs on the present thread pool.
    pub fn complete(&self, bar: &ProgressBar) -> Result<()> {
        while let open @ [_, ..] = &self.open_runs()[..] {
            let runs = open.iter().map(|(_, seeds)| seeds.len()).sum();
            self.store.check_room_for(runs)?;
            bar.inc_length(runs as u64);
            open.par_iter().try_for_each(|(candidate, seeds)| {
                let scenario = self.plan.scenario(*candidate, &self.sponsor)?;
                seeds.par_iter().try_for_each(|seed| {
                    let mut scenario = scenario.clone();
                    scenario.setup.seed = *seed;
                    let outcome = sim::run(&scenario, &mut [])?;
                    bar.inc(1);
                    self.record(Trial::of(
                        *candidate,
                        &self.sponsor,
                        &outcome.summary,
                        outcome.messages(),
                    ))
                })
            })?;
        }
        Ok(())
    }

    /// Once no run is open.
    pub fn results(&self) -> Results {
        let (candidates, best) = self.judge();
        let fresh = best.as_ref().map(|best| self.trials(best.candidate, 1));
        let confirmation = fresh.as_deref().map(Outlook::of);
        let trials = (1..=self.candidates).map(|it| self.trials(it, 0)).chain(fresh);
        let trials: Vec<Trial> = trials.flatten().collect();
        Results {
            parkett: self.store.foreign.as_ref().map_or(store::VERSION, |it| &it.version).into(),
            sponsor: self.sponsor.clone(),
            first_seed: self.first_seed,
            seeds: self.plan.seeds,
            required_compliance: self.plan.compliance,
            candidates,
            best,
            confirmed: confirmation
                .as_ref()
                .is_some_and(|it| it.compliance >= self.plan.compliance),
            confirmation,
            warnings: distinct_warnings(&trials),
            trials,
        }
    }
}

fn distinct_warnings(trials: &[Trial]) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let all = trials.iter().flat_map(|trial| trial.warnings.iter()).filter(|it| seen.insert(*it));
    let mut warnings: Vec<String> = all.map(|it| it.to_string()).collect();
    if warnings.len() > MOST_WARNINGS {
        let more = warnings.split_off(MOST_WARNINGS).len();
        warnings.push(format!("warning: the runs had {more} further warnings"));
    }
    warnings
}

impl Results {
    /// The rows of the runs, and of the candidates.
    pub fn tables(&self) -> [Vec<Map<String, Value>>; 2] {
        let with_settings = |trial: &Trial| {
            let settings = &self.candidates[trial.candidate - 1].settings;
            flat(trial)
                .into_iter()
                .chain(flat(&serde_json::json!({ "settings": settings })))
                .collect()
        };
        [
            self.trials.iter().map(with_settings).collect(),
            self.candidates.iter().map(flat).collect(),
        ]
    }

    pub fn is_foreign(&self) -> bool {
        self.parkett != store::VERSION
    }

    /// The files that another version wrote are left as they are.
    pub fn write(&self, folder: &Path, dialect: Dialect) -> Result<()> {
        let path =
            |file: &str| Some(folder.join(file)).filter(|it| !(self.is_foreign() && it.exists()));
        for (file, rows) in [store::RUNS, store::CANDIDATES].into_iter().zip(self.tables()) {
            path(file).map_or(Ok(()), |path| write_flat(&path, &rows, dialect))?;
        }
        if let Some(path) = path(store::SWEEP) {
            let mut json = Vec::new();
            write_json(&mut json, self).map_err(|it| Error::writing(&path, it))?;
            write_whole(&path, &json)?;
        }
        path(store::REPORT).map_or(Ok(()), |path| write_whole(&path, self.page().as_bytes()))
    }
}
