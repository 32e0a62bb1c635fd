//! Prices a mandate: finds the quoting that earns most and keeps it. `docs/mandates.md` has the method.

mod answer;
mod assumptions;
mod brief;
mod listed;
mod month;
mod race;
mod sections;
mod setting;
mod text;

pub(crate) use answer::Answer;
pub(crate) use brief::Brief;
pub use brief::Terms;
pub use listed::Offer;
pub use month::Goal;
pub(crate) use month::Month;
pub(crate) use setting::Setting;

use super::store::{self, Home, Store};
use crate::base::{Error, Result};
use crate::sim;
use indicatif::ProgressBar;
use rayon::prelude::*;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;

/// A search under way. Whoever has cores to spare does the runs that its [`answer`](Self::answer) lacks.
pub(crate) struct Pricing {
    pub brief: Brief,
    store: Store<Month>,
}

/// The runs that the next step needs.
pub(crate) struct Lacking {
    pub step: String,
    pub runs: Vec<(Setting, Vec<u64>)>,
}

/// One pass through the search. It depends on the runs alone, and not on when or where they were done.
struct Pass<'a> {
    brief: &'a Brief,
    store: &'a Store<Month>,
    used: RefCell<BTreeSet<(String, u64)>>,
}

impl Pricing {
    pub fn open(brief: Brief, out: Option<&Path>, replace: bool) -> Result<Self> {
        let text = brief.text_of(&Setting::as_written()).text;
        let fingerprint =
            store::fingerprint(&text, &brief.sponsor, &brief.identity(), &brief.scenario.files)?;
        let home = out.map(|folder| Home { folder, results: &text::FILES, replace });
        let store = Store::open(home, fingerprint, false)?;
        if let Some(other) = &store.foreign {
            let cause = format!(
                "it holds runs of Parkett {}, whose markets may differ; add --force to replace them, or choose another folder",
                other.version
            );
            return Err(Error::in_file(&other.folder, cause));
        }
        Ok(Self { brief, store })
    }

    pub fn answer(&self) -> Result<Answer, Lacking> {
        let pass = Pass { brief: &self.brief, store: &self.store, used: RefCell::default() };
        Answer::new(&pass, &race::run(&pass)?)
    }

    pub fn record(&self, month: Month) -> Result<()> {
        self.store.add(month)
    }

    /// Does all runs on the present thread pool. `begin` gives a step's progress bar.
    pub fn complete(&self, begin: impl Fn(&str, u64) -> ProgressBar) -> Result<Answer> {
        loop {
            let Lacking { step, runs } = match self.answer() {
                Ok(answer) => return Ok(answer),
                Err(lacking) => lacking,
            };
            let bar = begin(&step, runs.iter().map(|(_, seeds)| seeds.len() as u64).sum());
            runs.par_iter().try_for_each(|(setting, seeds)| {
                let scenario = self.brief.scenario_of(setting)?;
                seeds.par_iter().try_for_each(|seed| {
                    let mut scenario = scenario.clone();
                    scenario.setup.seed = *seed;
                    let outcome = sim::run(&scenario, &mut [])?;
                    bar.inc(1);
                    let Brief { sponsor, symbol, .. } = &self.brief;
                    self.record(Month::of(
                        setting.label(),
                        [sponsor, symbol],
                        &outcome.summary,
                        outcome.messages(),
                    ))
                })
            })?;
        }
    }
}

impl Pass<'_> {
    /// Each setting's months, on seeds that count from the first.
    fn months(
        &self,
        step: &str,
        wanted: &[(&Setting, Range<u64>)],
    ) -> Result<Vec<Vec<Month>>, Lacking> {
        let (mut all, mut runs) = (Vec::new(), Vec::new());
        let mut used = self.used.borrow_mut();
        for (setting, numbers) in wanted {
            let (mut months, mut seeds) = (Vec::new(), Vec::new());
            for number in numbers.clone() {
                let key = (setting.label(), self.brief.first_seed.wrapping_add(number));
                let (seed, found) = (key.1, self.store.get(&key));
                // A run that is wanted twice is asked for once.
                seeds.extend((used.insert(key) && found.is_none()).then_some(seed));
                months.extend(found);
            }
            runs.extend((!seeds.is_empty()).then(|| ((*setting).clone(), seeds)));
            all.push(months);
        }
        if runs.is_empty() { Ok(all) } else { Err(Lacking { step: step.into(), runs }) }
    }
}
