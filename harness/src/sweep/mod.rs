//! A grid of settings times seeds. Every candidate meets the same markets.

mod statistics;
mod store;

pub(crate) use statistics::Outlook;

use crate::error::{Error, Result};
use crate::report::{flat, sweep_page, write_flat, write_json, write_whole};
use crate::sim;
use indicatif::ProgressBar;
use parkett_engine::Money;
use parkett_scenarios::{InputError, Scenario, Text, Variation};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::path::Path;
use store::Store;

const MOST_CANDIDATES: usize = 10_000;
const MOST_RUNS: usize = 1_000_000;

pub(crate) struct Plan {
    pub text: Text,
    pub sponsor: Option<String>,
    /// Each key with its values.
    pub grid: Vec<(String, Vec<String>)>,
    pub seeds: u32,
    pub first_seed: Option<u64>,
    /// The least share of runs in which a candidate must keep the mandate.
    pub compliance: f64,
}

/// One run, for the sponsor in all its instruments.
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
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Candidate {
    pub candidate: usize,
    pub settings: Map<String, Value>,
    #[serde(flatten)]
    pub outlook: Outlook,
}

#[derive(Debug, Serialize)]
pub(crate) struct Results {
    pub sponsor: String,
    pub first_seed: u64,
    pub seeds: u32,
    pub required_compliance: f64,
    pub candidates: Vec<Candidate>,
    /// The compliant one that earns most, and what it gives on as many fresh seeds.
    pub best: Option<Candidate>,
    pub confirmation: Option<Outlook>,
    pub confirmed: bool,
    #[serde(skip)]
    trials: Vec<Trial>,
}

struct Sweep<'a> {
    plan: &'a Plan,
    sponsor: String,
    store: Store,
    bar: &'a ProgressBar,
}

impl Plan {
    fn size(&self) -> Result<usize> {
        let size =
            self.grid.iter().fold(1_usize, |size, (_, values)| size.saturating_mul(values.len()));
        if size > MOST_CANDIDATES || size.saturating_mul(self.seeds as usize) > MOST_RUNS {
            return Err(self.error("a sweep has at most 10,000 candidates and a million runs"));
        }
        Ok(size)
    }

    fn error(&self, cause: impl Into<String>) -> Error {
        InputError::in_file(&self.text.name, cause).into()
    }

    /// The last key changes fastest.
    fn variations(&self, candidate: usize) -> Vec<Variation> {
        let mut rest = candidate - 1;
        let pick = |(key, values): &(String, Vec<String>)| {
            let value = values[rest % values.len()].clone();
            rest /= values.len();
            Variation { key: key.clone(), value }
        };
        let mut variations: Vec<Variation> = self.grid.iter().rev().map(pick).collect();
        variations.reverse();
        variations
    }

    fn scenario(&self, candidate: usize, sponsor: &str) -> Result<Scenario> {
        let variations = self.variations(candidate);
        self.text.parse(&variations, sponsor).map_err(|error| {
            let settings: Vec<String> =
                variations.iter().map(|it| format!("{}={}", it.key, it.value)).collect();
            self.error(format!("with {}: {}", settings.join(" "), error.cause()))
        })
    }

    fn choose_sponsor(&self, scenario: &Scenario) -> Result<String> {
        let mut names: Vec<&str> = scenario
            .setup
            .sponsors
            .iter()
            .filter(|it| it.designated)
            .map(|it| &*it.participant)
            .collect();
        names.sort_unstable();
        names.dedup();
        match (self.sponsor.as_deref(), &names[..]) {
            (_, []) => Err(self.error("a sweep needs a `[[sponsor]]`")),
            (None, &[only]) => Ok(only.into()),
            (Some(name), _) if names.contains(&name) => Ok(name.into()),
            _ => Err(self
                .error(format!("choose one of its sponsors with --sponsor: {}", names.join(", ")))),
        }
    }
}

/// Runs what `out` does not hold yet, on the present thread pool.
pub(crate) fn sweep(
    plan: &Plan,
    out: Option<&Path>,
    replace: bool,
    bar: &ProgressBar,
) -> Result<Results> {
    let (size, base) = (plan.size()?, plan.text.parse(&[], "")?);
    let sponsor = plan.choose_sponsor(&base)?;
    // Every candidate is read first, so that a bad value shows at once.
    let files: Vec<Result<_>> =
        (1..=size).into_par_iter().map(|it| Ok(plan.scenario(it, &sponsor)?.files)).collect();
    let files = files.into_iter().collect::<Result<Vec<_>>>()?.concat();
    let store = Store::open(out, store::fingerprint(plan, &sponsor, files)?, replace)?;
    let sweep = Sweep { plan, sponsor, store, bar };

    let (first_seed, count) = (plan.first_seed.unwrap_or(base.setup.seed), u64::from(plan.seeds));
    bar.set_length((size as u64 + 1) * count);
    let trials: Vec<Result<_>> =
        (1..=size).into_par_iter().map(|it| sweep.trials(it, first_seed)).collect();
    let mut trials = trials.into_iter().collect::<Result<Vec<_>>>()?;
    let candidate = |(place, trials): (usize, &Vec<Trial>)| {
        let settings =
            plan.variations(place + 1).into_iter().map(|it| (it.key, it.value.into())).collect();
        Candidate { candidate: place + 1, settings, outlook: Outlook::of(trials) }
    };
    let candidates: Vec<Candidate> = trials.iter().enumerate().map(candidate).collect();
    let compliant = candidates.iter().filter(|it| it.outlook.compliance >= plan.compliance);
    let best = compliant
        .rev()
        .max_by(|a, b| a.outlook.mean_profit.total_cmp(&b.outlook.mean_profit))
        .cloned();
    let fresh = best
        .as_ref()
        .map(|best| sweep.trials(best.candidate, first_seed.wrapping_add(count)))
        .transpose()?;
    let confirmation = fresh.as_deref().map(Outlook::of);
    trials.extend(fresh);
    let results = Results {
        sponsor: sweep.sponsor,
        first_seed,
        seeds: plan.seeds,
        required_compliance: plan.compliance,
        candidates,
        best,
        confirmed: confirmation.as_ref().is_some_and(|it| it.compliance >= plan.compliance),
        confirmation,
        trials: trials.concat(),
    };
    out.map_or(Ok(()), |folder| write(&results, folder))?;
    Ok(results)
}

impl Sweep<'_> {
    fn trials(&self, candidate: usize, first_seed: u64) -> Result<Vec<Trial>> {
        let scenario = self.plan.scenario(candidate, &self.sponsor)?;
        let trial = |number: u32| {
            let seed = first_seed.wrapping_add(number.into());
            let trial = self
                .store
                .get_or_run(candidate, seed, || self.run(scenario.clone(), candidate, seed));
            self.bar.inc(1);
            trial
        };
        (0..self.plan.seeds).into_par_iter().map(trial).collect()
    }

    fn run(&self, mut scenario: Scenario, candidate: usize, seed: u64) -> Result<Trial> {
        scenario.setup.seed = seed;
        let summary = sim::run(&scenario, &mut [])?.summary;
        let cards = || summary.sponsors.iter().filter(|card| card.participant == self.sponsor);
        let months = || cards().flat_map(|card| &card.months);
        let largest = cards().map(|card| card.attribution.largest_position).max().unwrap_or(0);
        Ok(Trial {
            candidate,
            seed,
            net_profit: cards()
                .fold(Money::default(), |sum, card| sum + card.net_profit)
                .to_string(),
            compliant: months().all(|month| month.compliant),
            refund: months().all(|month| month.refund),
            lowest_presence: months()
                .filter_map(|month| month.performance.presence)
                .reduce(f64::min),
            largest_position: largest.try_into().unwrap_or(u64::MAX),
            ratings: months()
                .map(|month| month.rating.as_deref().unwrap_or("none"))
                .collect::<Vec<_>>()
                .join(" "),
            digest: summary.digest.clone(),
        })
    }
}

fn write(results: &Results, folder: &Path) -> Result<()> {
    let with_settings = |trial: &Trial| {
        let settings = &results.candidates[trial.candidate - 1].settings;
        flat(trial).into_iter().chain(flat(&serde_json::json!({ "settings": settings }))).collect()
    };
    write_flat(
        &folder.join(store::RUNS),
        &results.trials.iter().map(with_settings).collect::<Vec<_>>(),
    )?;
    write_flat(
        &folder.join(store::CANDIDATES),
        &results.candidates.iter().map(flat).collect::<Vec<_>>(),
    )?;
    let (path, mut json) = (folder.join(store::SWEEP), Vec::new());
    write_json(&mut json, results).map_err(|it| Error::writing(&path, it))?;
    write_whole(&path, &json)?;
    write_whole(&folder.join(store::REPORT), sweep_page(results).as_bytes())
}
