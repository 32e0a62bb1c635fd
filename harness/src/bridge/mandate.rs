//! A mandate's price, whose runs are done elsewhere.

use super::json;
use crate::base::Result;
use crate::study::mandate::{Brief, Offer, Pricing, Terms};
use parkett_scenarios::Text;
use std::path::PathBuf;

pub struct Mandate {
    pricing: Pricing,
    out: Option<PathBuf>,
}

/// A setting's label, its scenario, the place of the user's parameters if it has them, and its seeds.
pub type Runs = (String, String, Option<usize>, Vec<u64>);

impl Mandate {
    /// `out` comes with whether earlier results may be replaced.
    pub fn of_scenario(text: Text, terms: Terms, out: Option<(PathBuf, bool)>) -> Result<Self> {
        Self::open(Brief::new(text, terms)?, out)
    }

    pub fn of_offer(offer: &Offer, terms: Terms, out: Option<(PathBuf, bool)>) -> Result<Self> {
        Self::open(offer.brief(terms)?, out)
    }

    fn open(brief: Brief, out: Option<(PathBuf, bool)>) -> Result<Self> {
        let (out, replace) = out.unzip();
        Ok(Self { pricing: Pricing::open(brief, out.as_deref(), replace == Some(true))?, out })
    }

    /// The scenario's, the sponsor's and the instrument's.
    pub fn names(&self) -> [&str; 3] {
        let brief = &self.pricing.brief;
        [&brief.scenario.name, &brief.sponsor, &brief.symbol]
    }

    pub fn files(&self) -> &[PathBuf] {
        &self.pricing.brief.scenario.files
    }

    /// The next step's name and its runs, until there is an answer.
    pub fn next_step(&self) -> Option<(String, Vec<Runs>)> {
        let lacking = self.pricing.answer().err()?;
        let runs = lacking.runs.into_iter().map(|(setting, seeds)| {
            (setting.label(), self.pricing.brief.text_of(&setting).text, setting.own(), seeds)
        });
        Some((lacking.step, runs.collect()))
    }

    /// Takes what [`Outcome::month`](super::Outcome::month) gave.
    pub fn record(&self, month: &str) -> Result<()> {
        self.pricing.record(serde_json::from_str(month).expect("it came from a run"))
    }

    /// Writes the files, and returns the JSON, the text and the page.
    pub fn finish(&self) -> Result<(String, String, String)> {
        let answer = self.pricing.answer().ok().expect("no step is left");
        self.out.iter().try_for_each(|folder| answer.write(folder))?;
        Ok((json(&answer), answer.to_string(), answer.page()))
    }
}
