//! The summary, as a fold over the events. A live run, a journal and a desk's log share it.

use crate::error::Result;
use crate::journal::Digest;
use crate::observer::{Observers, Place};
use crate::score::{Liquidity, Mark, OrderToTrade, QlpScorer, Scorer, quarters};
use crate::summary::{Activity, Summary};
use crate::traders::Departure;
use parkett_engine::{Event, EventKind, Phase, Replica};
use parkett_scenarios::{Edition, Keyword, Market, Names, QLP, Setup};

pub(crate) struct Tally<'a> {
    setup: &'a Setup,
    digest: Digest,
    commands: u64,
    events: u64,
    listings: Vec<Folds<'a>>,
    /// In the order of the setup's sponsors.
    scorers: Vec<Scorer<'a>>,
}

/// What follows one instrument.
struct Folds<'a> {
    activity: Activity,
    /// The places of its scorers.
    sponsors: Vec<usize>,
    /// Only where there is a sponsor or a review, since it needs a copy of the whole book.
    liquidity: Option<(Liquidity<'a>, Replica)>,
    mark: Mark,
    order_to_trade: Option<OrderToTrade>,
    qlp: Option<QlpScorer<'a>>,
}

impl<'a> Folds<'a> {
    fn new(setup: &'a Setup, place: usize, names: &mut Names) -> Self {
        let (listing, on_xetra) = (&setup.listings[place], setup.market != Market::Stuttgart);
        let sponsors: Vec<usize> =
            (0..setup.sponsors.len()).filter(|&it| setup.sponsors[it].listing == place).collect();
        let designated =
            sponsors.iter().map(|&it| &setup.sponsors[it]).filter(|sponsor| sponsor.designated);
        let edition = designated.clone().next().map_or(Edition::Of2025, |sponsor| sponsor.edition);
        let quoters = designated.map(|sponsor| names.participant(&sponsor.participant)).collect();
        let is_measured = on_xetra && (listing.review_class || !sponsors.is_empty());
        Self {
            activity: Activity { symbol: listing.symbol.clone(), ..Activity::default() },
            liquidity: is_measured
                .then(|| (Liquidity::new(setup, listing, quoters, edition), Replica::default())),
            order_to_trade: on_xetra.then(OrderToTrade::default),
            qlp: (!on_xetra).then(|| QlpScorer::new(setup, listing, names.participant(QLP))),
            mark: Mark::new(listing.instrument.reference_price),
            sponsors,
        }
    }
}

impl<'a> Tally<'a> {
    /// `names` are each listing's, and know its sponsors from here on.
    pub fn new(setup: &'a Setup, names: &mut [Names]) -> Self {
        let listings = names
            .iter_mut()
            .enumerate()
            .map(|(place, names)| Folds::new(setup, place, names))
            .collect();
        let scorers = setup
            .sponsors
            .iter()
            .map(|it| Scorer::new(setup, it, names[it.listing].participant(&it.participant)));
        Self {
            setup,
            digest: Digest::new(),
            commands: 0,
            events: 0,
            listings,
            scorers: scorers.collect(),
        }
    }

    pub fn scorer(&self, sponsor: usize) -> &Scorer<'a> {
        &self.scorers[sponsor]
    }

    pub fn count_command(&mut self) {
        self.commands += 1;
    }

    /// Events cannot say this, so a journal has a record for it.
    pub fn add_departure(
        &mut self,
        listing: usize,
        departure: &Departure,
        observers: Observers<'_, '_>,
    ) -> Result<()> {
        self.listings[listing].activity.record = Some(departure.clone());
        observers.iter_mut().try_for_each(|observer| observer.departure(listing, departure))
    }

    /// Takes in an event, and passes it on with the gaps of a day that it ends.
    #[inline]
    pub fn add(
        &mut self,
        place: Place<'_>,
        event: &Event,
        observers: Observers<'_, '_>,
    ) -> Result<()> {
        self.events += 1;
        self.digest.add(place.listing, event);
        observers.iter_mut().try_for_each(|observer| observer.event(place, event))?;
        let folds = &mut self.listings[place.listing];
        folds.activity.add(&event.kind);
        folds.order_to_trade.iter_mut().for_each(|ratios| ratios.add(event));
        folds.qlp.iter_mut().for_each(|qlp| qlp.add(event));
        let Some((liquidity, book)) = &mut folds.liquidity else { return Ok(()) };
        liquidity.add(event, book);
        folds.mark.update(event, book);
        for &sponsor in &folds.sponsors {
            let (scorer, sponsor) = (&mut self.scorers[sponsor], &self.setup.sponsors[sponsor]);
            scorer.add(event, folds.mark.price);
            if matches!(event.kind, EventKind::PhaseChanged(Phase::Closed)) {
                if self.setup.listings[place.listing].review_class {
                    scorer.set_class(liquidity.class);
                }
                for gap in scorer.gaps.drain(..).filter(|_| sponsor.designated) {
                    observers
                        .iter_mut()
                        .try_for_each(|it| it.gap(place, &sponsor.participant, &gap))?;
                }
            }
        }
        book.apply(&event.kind);
        Ok(())
    }

    pub fn finish(self, names: &[Names]) -> Summary {
        let setup = self.setup;
        let (sponsors, market_makers): (Vec<_>, Vec<_>) =
            self.scorers.into_iter().map(Scorer::finish).partition(|it| it.designated);
        let mut summary = Summary {
            title: setup.title.clone(),
            market: setup.market.word(),
            seed: setup.seed,
            first_day: setup.first_day(),
            last_day: setup.last_day(),
            days: setup.days,
            digest: self.digest.finish(),
            commands: self.commands,
            events: self.events,
            trades: self.listings.iter().map(|folds| folds.activity.trades).sum(),
            volume: self.listings.iter().map(|folds| folds.activity.volume).sum(),
            instruments: Vec::new(),
            quarters: quarters(&sponsors, setup),
            sponsors,
            market_makers: market_makers.into_iter().map(Into::into).collect(),
            liquidity: Vec::new(),
            order_to_trade: Vec::new(),
            qlps: Vec::new(),
        };
        for ((folds, listing), names) in self.listings.into_iter().zip(&setup.listings).zip(names) {
            let own = || folds.sponsors.iter().map(|&place| &setup.sponsors[place]);
            let is_sponsor =
                |name: &str| own().any(|sponsor| sponsor.designated && sponsor.participant == name);
            let turnover = listing.instrument.in_money(folds.activity.turnover);
            summary.instruments.push(Activity { turnover, ..folds.activity });
            summary.liquidity.extend(folds.liquidity.into_iter().flat_map(|(it, _)| it.finish()));
            summary.order_to_trade.extend(
                folds
                    .order_to_trade
                    .into_iter()
                    .flat_map(|it| it.finish(listing, names, is_sponsor)),
            );
            summary.qlps.extend(folds.qlp.map(QlpScorer::finish));
        }
        summary
    }

    /// A log shows neither the book nor all of a desk's orders.
    pub fn finish_log(self) -> Summary {
        Summary {
            liquidity: Vec::new(),
            order_to_trade: Vec::new(),
            ..self.finish(&[Names::default()])
        }
    }
}
