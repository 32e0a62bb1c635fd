//! A grid of settings times seeds. Every candidate meets the same markets.

mod folder;
mod page;
mod plan;
mod text;
mod verdict;

pub(crate) use plan::Plan;

use super::outlook::Outlook;
use super::run::choose_sponsor;
use super::store::{self, Home, Store};
use super::trial::{Trial, distinct_warnings};
use crate::base::Result;
use crate::sim::Simulation;
use indicatif::ProgressBar;
use parkett_scenarios::bundled;
use rayon::prelude::*;
use serde::Serialize;
use std::path::{Path, PathBuf};
use verdict::{Candidate, Case};

#[derive(Debug, Serialize)]
pub(crate) struct Results {
    /// The version that made the runs.
    pub parkett: String,
    pub sponsor: String,
    pub first_seed: u64,
    pub seeds: u32,
    pub required_compliance: f64,
    pub candidates: Vec<Candidate>,
    /// These four repeat the case, if there is only one.
    pub best: Option<Candidate>,
    pub confirmation: Option<Outlook>,
    pub confirmed: bool,
    pub too_close_to_call: bool,
    pub cases: Vec<Case>,
    /// What its runs warned of, each once.
    pub warnings: Vec<String>,
    #[serde(skip)]
    currency: String,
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
    currency: String,
    store: Store<Trial>,
}

impl Sweep {
    pub fn open(mut plan: Plan, out: Option<&Path>, replace: bool) -> Result<Self> {
        plan.text.cache.get_or_insert_default();
        let (candidates, base) = (plan.size()?, plan.text.parse(&[], "")?);
        let sponsor = choose_sponsor(&base, plan.sponsor.as_deref())?;
        // Every candidate is read first, so that a bad value shows at once.
        let files = (1..=candidates).map(|it| Ok(plan.scenario(it, &sponsor)?.files));
        let mut files = files.collect::<Result<Vec<_>>>()?.concat();
        files.sort();
        files.dedup();
        let is_bundled = bundled::text(&plan.text.name) == Some(&plan.text.text);
        let fingerprint = store::fingerprint(&plan.text.text, &sponsor, &plan.grid, &files)?;
        let home = out.map(|folder| Home { folder, results: &folder::RESULTS, replace });
        let store = Store::open(home, fingerprint, is_bundled)?;
        let first_seed = plan.first_seed.unwrap_or(base.setup.seed);
        let post = base.setup.posts().find(|it| it.participant == sponsor);
        let currency = base.setup.currency(post.map_or(0, |it| it.listing)).into();
        Ok(Self { plan, sponsor, files, candidates, first_seed, currency, store })
    }

    /// Round 0 has the seeds of all candidates, and round 1 the fresh ones of the best.
    fn seeds(&self, round: u64) -> impl Iterator<Item = u64> + use<> {
        let (first, count) = (self.first_seed, u64::from(self.plan.seeds));
        (0..count).map(move |number| first.wrapping_add(round * count + number))
    }

    fn trials(&self, candidate: usize, round: u64) -> Vec<Trial> {
        self.seeds(round).filter_map(|seed| self.store.get(&(candidate, seed))).collect()
    }

    /// Candidates, each with the seeds that it lacks. More may open once these are recorded.
    pub fn open_runs(&self) -> Vec<(usize, Vec<u64>)> {
        let lacking = |candidate: usize, round: u64| {
            let seeds: Vec<u64> = self
                .seeds(round)
                .filter(|seed| self.store.get(&(candidate, *seed)).is_none())
                .collect();
            (!seeds.is_empty()).then_some((candidate, seeds))
        };
        let open: Vec<_> = (1..=self.candidates).filter_map(|it| lacking(it, 0)).collect();
        if open.is_empty() {
            self.judge().1.iter().filter_map(|case| lacking(case.best?, 1)).collect()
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
            self.check_room_for(runs)?;
            bar.inc_length(runs as u64);
            open.par_iter().try_for_each(|(candidate, seeds)| {
                let scenario = self.plan.scenario(*candidate, &self.sponsor)?;
                seeds.par_iter().try_for_each(|seed| {
                    let mut scenario = scenario.clone();
                    scenario.setup.seed = *seed;
                    let outcome = Simulation::new(&scenario, &mut [])?
                        .for_trial()
                        .finish(&mut [], &mut [])?;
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
        let (candidates, mut cases) = self.judge();
        let mut trials: Vec<Trial> =
            (1..=self.candidates).flat_map(|it| self.trials(it, 0)).collect();
        for case in &mut cases {
            if let Some(fresh) = case.best.map(|best| self.trials(best, 1)) {
                self.confirm(case, &fresh);
                trials.extend(fresh);
            }
        }
        let only = cases.first().filter(|_| cases.len() == 1).cloned().unwrap_or_default();
        Results {
            parkett: self.store.foreign.as_ref().map_or(store::VERSION, |it| &it.version).into(),
            sponsor: self.sponsor.clone(),
            first_seed: self.first_seed,
            seeds: self.plan.seeds,
            required_compliance: self.plan.compliance,
            best: only.best.map(|it| candidates[it - 1].clone()),
            candidates,
            confirmation: only.confirmation,
            confirmed: only.confirmed,
            too_close_to_call: !only.rivals.is_empty(),
            cases,
            warnings: distinct_warnings(&trials),
            currency: self.currency.clone(),
            trials,
        }
    }
}
