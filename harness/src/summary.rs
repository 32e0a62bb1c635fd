//! The result of a run, as a fold over its events. A live run and a journal share it.

use crate::journal::Digest;
use crate::score::{QlpScorecard, QlpScorer, Scorecard, Scorer};
use parkett_engine::{Date, Event, EventKind, Extension, Money, Phase, Price};
use parkett_scenarios::{Keyword, Listing, Market, Names, QLP, Setup};
use serde::Serialize;
use std::fmt;

/// What a run came to. It prints as the command line's summary, and serializes as its JSON.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    pub(crate) title: Option<String>,
    pub(crate) market: &'static str,
    pub(crate) seed: u64,
    pub(crate) first_day: Date,
    pub(crate) last_day: Date,
    pub(crate) days: u32,
    pub(crate) digest: String,
    pub(crate) commands: u64,
    pub(crate) events: u64,
    pub(crate) trades: u64,
    pub(crate) volume: u128,
    pub(crate) instruments: Vec<Activity>,
    pub(crate) sponsors: Vec<Scorecard>,
    pub(crate) qlps: Vec<QlpScorecard>,
}

impl Summary {
    /// A hash of all events. Two runs with the same digest did the same.
    pub fn digest(&self) -> &str {
        &self.digest
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::report::write_summary(f, self)
    }
}

/// What happened in one instrument.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Activity {
    pub symbol: String,
    pub trades: u64,
    pub volume: u128,
    pub turnover: Money,
    pub open: Option<Price>,
    pub high: Option<Price>,
    pub low: Option<Price>,
    pub last: Option<Price>,
    /// Those that found a price.
    pub auctions: u64,
    pub interruptions: u64,
    pub rejections: u64,
}

impl Activity {
    fn add(&mut self, event: &EventKind) {
        match event {
            EventKind::Traded(trade) => {
                let price = trade.price;
                self.trades += 1;
                self.volume += u128::from(trade.quantity.0);
                self.turnover += price * trade.quantity;
                self.open.get_or_insert(price);
                self.high = self.high.max(Some(price));
                self.low = Some(self.low.map_or(price, |low| low.min(price)));
                self.last = Some(price);
            }
            EventKind::Uncrossed(Some(_)) => self.auctions += 1,
            EventKind::PhaseChanged(Phase::VolatilityCall)
            | EventKind::CallExtended(Extension::Volatility) => self.interruptions += 1,
            EventKind::Rejected { .. } => self.rejections += 1,
            _ => {}
        }
    }
}

/// The summary while it is being made.
pub(crate) struct Tally<'a> {
    setup: &'a Setup,
    digest: Digest,
    commands: u64,
    events: u64,
    activities: Vec<Activity>,
    /// In the order of the setup's sponsors.
    scorers: Vec<Scorer<'a>>,
    /// Which of the scorers follow each listing.
    followers: Vec<Vec<usize>>,
    /// One for each listing, in Stuttgart.
    qlps: Vec<QlpScorer<'a>>,
}

impl<'a> Tally<'a> {
    /// `names` are each listing's, and know its sponsors from here on.
    pub fn new(setup: &'a Setup, names: &mut [Names]) -> Self {
        let mut followers = vec![Vec::new(); setup.listings.len()];
        let mut scorers = Vec::new();
        for sponsor in &setup.sponsors {
            followers[sponsor.listing].push(scorers.len());
            let participant = names[sponsor.listing].participant(&sponsor.participant);
            scorers.push(Scorer::new(setup, sponsor, participant));
        }
        let led = setup.listings.iter().zip(names).filter(|_| setup.market == Market::Stuttgart);
        let qlps =
            led.map(|(it, names)| QlpScorer::new(setup, it, names.participant(QLP))).collect();
        let activity = |it: &Listing| Activity { symbol: it.symbol.clone(), ..Activity::default() };
        let activities = setup.listings.iter().map(activity).collect();
        Self {
            setup,
            digest: Digest::new(),
            commands: 0,
            events: 0,
            activities,
            scorers,
            followers,
            qlps,
        }
    }

    pub fn scorer(&self, sponsor: usize) -> &Scorer<'a> {
        &self.scorers[sponsor]
    }

    pub fn count_command(&mut self) {
        self.commands += 1;
    }

    pub fn add(&mut self, listing: usize, event: &Event) {
        self.events += 1;
        self.digest.add(listing, event);
        self.activities[listing].add(&event.kind);
        if let Some(qlp) = self.qlps.get_mut(listing) {
            qlp.add(event);
        }
        for &sponsor in &self.followers[listing] {
            self.scorers[sponsor].add(event);
        }
    }

    pub fn finish(self) -> Summary {
        let setup = self.setup;
        Summary {
            title: setup.title.clone(),
            market: setup.market.word(),
            seed: setup.seed,
            first_day: setup.first_day(),
            last_day: setup.last_day(),
            days: setup.days,
            digest: self.digest.finish(),
            commands: self.commands,
            events: self.events,
            trades: self.activities.iter().map(|activity| activity.trades).sum(),
            volume: self.activities.iter().map(|activity| activity.volume).sum(),
            instruments: (self.activities.into_iter().zip(&setup.listings))
                .map(|(it, listing)| Activity {
                    turnover: listing.instrument.in_money(it.turnover),
                    ..it
                })
                .collect(),
            qlps: self.qlps.into_iter().map(QlpScorer::finish).collect(),
            sponsors: self.scorers.into_iter().map(Scorer::finish).collect(),
        }
    }
}
