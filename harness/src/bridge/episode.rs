//! A simulation in which one strategy can pause the clock, as Gymnasium needs it.

use super::Outcome;
use crate::base::{Error, Result};
use crate::score::{Month, Progress};
use crate::sim::Simulation;
use crate::strategy::{Desk, Strategy};
use crate::study::desks_of;
use crate::traders::Mind;
use parkett_engine::Money;
use parkett_scenarios::Text;
use std::path::Path;

#[derive(Clone)]
pub struct Episode {
    simulation: Simulation,
    firm: usize,
    listing: usize,
    /// The sponsor's place among the instrument's posts.
    post: usize,
}

/// How the sponsor stands at the venue, whatever has reached its desk. It is for the reward alone.
#[derive(Default)]
pub struct Standing {
    /// Before costs, until the run has ended.
    pub profit: Money,
    /// At the end: what of it comes from a last price that is far from the true value.
    pub flattery: Money,
    pub months: Vec<Stint>,
}

/// One month, which may still be running.
pub struct Stint {
    pub effective_seconds: f64,
    pub absent_seconds: f64,
    pub missed_calls: u64,
    /// Its net profit, if it has ended without compliance.
    pub failed_with: Option<Money>,
}

impl Stint {
    fn ended(month: &Month) -> Self {
        let it = &month.performance;
        Self {
            effective_seconds: it.effective_seconds,
            absent_seconds: it.effective_seconds - it.valid_seconds,
            missed_calls: it.auctions_held - it.auctions_attended + it.interruptions_held
                - it.interruptions_attended,
            failed_with: (!month.compliant).then(|| month.net_profit()),
        }
    }

    fn running(it: Progress) -> Self {
        Self {
            effective_seconds: it.effective_time.as_secs_f64(),
            absent_seconds: it.absence.as_secs_f64(),
            missed_calls: [it.auctions, it.interruptions]
                .iter()
                .map(|it| it.held - it.attended)
                .sum(),
            failed_with: None,
        }
    }
}

impl Episode {
    pub fn new(text: &Text, sponsor: &str, seed: u64) -> Result<Self> {
        let mut scenario = text.parse(&[], "")?;
        scenario.setup.seed = seed;
        let (firm, posts) = desks_of(&scenario, sponsor)?;
        let refuse = |cause| Err(Error::in_file(Path::new(&text.name), cause));
        let [post] = posts[..] else {
            return refuse(format!(
                "the environment takes one instrument, and {sponsor} has several"
            ));
        };
        if !scenario.setup.sponsors.get(post.place).is_some_and(|it| it.designated) {
            return refuse(format!("the environment takes a sponsor, and {sponsor} is none"));
        }
        let simulation = Simulation::new(&scenario, &mut [])?;
        Ok(Self { simulation, firm, listing: post.listing, post: post.place_in_listing })
    }

    /// Goes on until `must_pause` says so. Returns whether anything is left to do.
    pub fn advance(
        &mut self,
        strategy: impl Strategy,
        must_pause: &mut dyn FnMut() -> bool,
    ) -> Result<bool> {
        let mut strategies = Vec::new();
        strategies.resize_with(self.firm, || None);
        strategies.push(Some(Mind::Each(vec![Box::new(strategy)])));
        self.simulation.advance_while(&mut |_| !must_pause(), &mut strategies, &mut [])
    }

    /// Lets `work` use the desk while the clock stands still.
    pub fn visit<T>(&mut self, work: impl FnOnce(&mut Desk) -> T) -> T {
        self.simulation.visit(self.firm, work)
    }

    pub fn standing(&self) -> Standing {
        let ledger = self.simulation.ledger(self.listing);
        if ledger.is_warming_up() {
            return Standing::default();
        }
        let scorer = &ledger.scorers[self.post];
        let running = Stint::running(scorer.progress(self.simulation.now()));
        let months = scorer.ended_months().iter().map(Stint::ended).chain([running]);
        Standing { profit: scorer.keeper.profit(), months: months.collect(), ..Standing::default() }
    }

    /// Once nothing is left to do.
    pub fn finish(self) -> Result<(Outcome, Standing)> {
        let sponsor = self.simulation.ledger(self.listing).scorers[self.post].sponsor.clone();
        let symbol = self.simulation.setup().listings[self.listing].symbol.clone();
        let outcome = self.simulation.finish(&mut [], &mut [])?;
        let mut cards = outcome.summary.sponsors.iter();
        let card =
            cards.find(|it| it.participant == sponsor.participant && it.instrument == symbol);
        let card = card.expect("each sponsor has a scorecard");
        let sober = card.accounts.net_profit_at_true_value.filter(|_| card.accounts.is_flattered);
        let standing = Standing {
            flattery: sober.map_or(Money::default(), |it| card.accounts.net_profit - it),
            profit: card.accounts.net_profit,
            months: card.months.iter().map(Stint::ended).collect(),
        };
        Ok((Outcome::new(outcome), standing))
    }
}
