//! One instrument as its events leave it: the one rebuilt book, and every score that reads it.

use super::attribution::Mark;
use super::liquidity::Liquidity;
use super::order_to_trade::OrderToTrade;
use super::period::YearMonth;
use super::qlp::QlpScorer;
use super::trader::TraderScorer;
use super::{
    Account, Activity, Bookkeeper, Observers, Place, Scorecard, Scorer, Summary, TraderCard,
};
use crate::base::Result;
use parkett_engine::{Event, EventKind, Money, Participant, Phase, Price, Replica};
use parkett_scenarios::{Edition, Listing, Market, Names, QLP, Setup};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Ledger {
    setup: Arc<Setup>,
    /// How many more closes the warm-up has.
    warm_up_days: u32,
    /// It stays empty unless a score or an observer reads it.
    pub book: Replica,
    keeps_book: bool,
    is_book_observed: bool,
    /// Its sponsors and market makers, in the order of the setup.
    pub scorers: Vec<Scorer>,
    traders: Vec<TraderScorer>,
    pub(super) activity: Activity,
    /// Only where there is a sponsor or a review.
    liquidity: Option<Liquidity>,
    reviews_class: bool,
    mark: Mark,
    order_to_trade: Option<OrderToTrade>,
    qlp: Option<QlpScorer>,
}

/// A sponsor, a market maker, a trader or the QLP.
#[derive(Clone, Copy)]
pub(crate) struct Quoter<'a> {
    /// S6: its quote and its flagged orders, or all of a trader's. The QLP has an indication instead.
    pub orders: Option<&'a Replica>,
    pub account: &'a Account,
    /// So far. The QLP's profit is not split by cause.
    pub spread_earned: Option<Money>,
}

fn holders(scorers: &[Scorer]) -> Vec<Participant> {
    let holders = scorers.iter().filter(|it| it.sponsor.designated && it.holds_mandate());
    holders.map(|it| it.participant).collect()
}

impl Ledger {
    pub(super) fn new(
        setup: &Arc<Setup>,
        place: usize,
        names: &mut Names,
        is_book_read: bool,
    ) -> Self {
        let (listing, on_xetra) = (&setup.listings[place], setup.market != Market::Stuttgart);
        let sponsors = setup.sponsors.iter().filter(|it| it.listing == place);
        let mut designated = sponsors.clone().filter(|sponsor| sponsor.designated);
        let edition = designated.next().map_or(Edition::Of2025, |sponsor| sponsor.edition);
        let scored: Arc<[_]> =
            sponsors.clone().map(|it| names.participant(&it.participant)).collect();
        let scorers: Vec<Scorer> = sponsors
            .map(|it| Scorer::new(setup, it, names.participant(&it.participant), scored.clone()))
            .collect();
        let traders = setup.traders.iter().filter(|it| it.listing == place);
        let traders: Vec<TraderScorer> = traders
            .map(|it| TraderScorer::new(setup, it, names.participant(&it.participant)))
            .collect();
        let is_measured = on_xetra && (listing.review_class || !scorers.is_empty());
        let qlp = (!on_xetra).then(|| QlpScorer::new(setup, listing, names.participant(QLP)));
        Self {
            setup: setup.clone(),
            warm_up_days: setup.warm_up_days,
            book: Replica::default(),
            keeps_book: is_book_read || is_measured || qlp.is_some() || !traders.is_empty(),
            is_book_observed: is_book_read,
            activity: Activity {
                symbol: listing.symbol.clone(),
                currency: setup.currency(place).into(),
                notes: listing.notes.clone(),
                ..Activity::default()
            },
            liquidity: is_measured
                .then(|| Liquidity::new(setup, listing, holders(&scorers), edition)),
            reviews_class: listing.review_class,
            mark: Mark::new(listing.instrument.reference_price),
            order_to_trade: on_xetra.then(OrderToTrade::default),
            qlp,
            scorers,
            traders,
        }
    }

    /// From here on it spares itself the order-to-trade ratios, the liquidity and the causes of a
    /// profit, and so the book. The summary then holds nothing of use about them.
    pub fn keep_to_verdicts(&mut self) {
        self.order_to_trade = None;
        self.liquidity.take_if(|_| !self.reviews_class);
        self.keeps_book = self.is_book_observed || self.liquidity.is_some() || self.qlp.is_some();
    }

    /// In the order of [`Setup::scored`].
    pub fn quoters(&self) -> impl Iterator<Item = Quoter<'_>> {
        let (traders, qlp) =
            (self.traders.iter().map(TraderScorer::quoter), self.qlp.iter().map(QlpScorer::quoter));
        self.scorers.iter().map(Scorer::quoter).chain(traders).chain(qlp)
    }

    /// Whether the last event was about the orders of any of them.
    pub fn has_requoted(&self) -> bool {
        self.scorers.iter().any(|it| it.has_requoted)
            || self.traders.iter().any(|it| it.has_changed)
    }

    /// The books of one of the instrument's posts, and its scorer if it has duties.
    #[inline]
    pub fn post(&self, place: usize) -> (&Bookkeeper, Option<&Scorer>) {
        match self.scorers.get(place) {
            Some(scorer) => (&scorer.keeper, Some(scorer)),
            None => (&self.traders[place - self.scorers.len()].keeper, None),
        }
    }

    pub(super) fn revalue(&mut self, true_value: Price) {
        self.activity.true_value = Some(true_value);
        self.scorers.iter_mut().for_each(|it| it.keeper.revalue(true_value));
        self.traders.iter_mut().for_each(|it| it.keeper.revalue(true_value));
    }

    pub fn is_warming_up(&self) -> bool {
        self.warm_up_days > 0
    }

    #[inline]
    pub(super) fn add(
        &mut self,
        place: Place<'_>,
        event: &Event,
        observers: Observers<'_, '_>,
    ) -> Result<()> {
        self.activity.add(&event.kind);
        if self.warm_up_days == 0 {
            self.order_to_trade.iter_mut().for_each(|ratios| ratios.add(event));
        }
        self.qlp.iter_mut().for_each(|qlp| qlp.add(event, &self.book));
        if self.is_book_observed {
            observers.iter_mut().for_each(|it| it.before(place, event, &self.book));
        }
        if self.keeps_book || !self.scorers.is_empty() || !self.traders.is_empty() {
            self.score_posts(place, event, observers)?;
        }
        if self.keeps_book {
            self.book.apply(&event.kind);
        }
        if self.is_book_observed {
            observers.iter_mut().for_each(|it| it.after(place, event, self));
        }
        if self.is_warming_up() && event.kind == EventKind::PhaseChanged(Phase::Closed) {
            self.end_warm_up_day();
        }
        Ok(())
    }

    /// A sponsor's scorer follows the date, and so knows this itself.
    #[cold]
    fn end_warm_up_day(&mut self) {
        self.warm_up_days -= 1;
        if !self.is_warming_up() {
            self.traders.iter_mut().for_each(TraderScorer::end_warm_up);
            self.qlp.iter_mut().for_each(|qlp| qlp.end_warm_up(&self.setup));
        }
    }

    /// Passes on the gaps of a day that the event ends.
    #[inline]
    fn score_posts(
        &mut self,
        place: Place<'_>,
        event: &Event,
        observers: Observers<'_, '_>,
    ) -> Result<()> {
        if self.keeps_book {
            self.mark.update(event, &self.book);
        }
        for trader in &mut self.traders {
            trader.add(event, self.mark.price, self.setup.rules.calendar());
        }
        if let Some(liquidity) = self.liquidity.as_mut().filter(|_| self.warm_up_days == 0) {
            liquidity.add(event, &self.book);
        }
        self.scorers.iter_mut().for_each(|scorer| scorer.add(event, self.mark.price));
        if matches!(event.kind, EventKind::PhaseChanged(Phase::Closed)) {
            self.end_day(place, observers)?;
        }
        Ok(())
    }

    #[cold]
    fn end_day(&mut self, place: Place<'_>, observers: Observers<'_, '_>) -> Result<()> {
        for scorer in &mut self.scorers {
            if let Some(liquidity) = self.liquidity.as_ref().filter(|_| self.reviews_class) {
                scorer.set_class(liquidity.class);
            }
            let sponsor = &scorer.sponsor;
            for gap in scorer.gaps.drain(..).filter(|_| sponsor.designated) {
                observers
                    .iter_mut()
                    .try_for_each(|it| it.gap(place, &sponsor.participant, &gap))?;
            }
        }
        self.liquidity.iter_mut().for_each(|it| it.sponsors = holders(&self.scorers));
        Ok(())
    }

    /// Adds the instrument's own figures to `summary`, and returns those of its posts.
    pub(super) fn finish(
        mut self,
        listing: &Listing,
        names: &Names,
        summary: &mut Summary,
    ) -> (Vec<Scorecard>, Vec<TraderCard>) {
        let price = self.activity.last.unwrap_or(listing.instrument.reference_price);
        let cards: Vec<Scorecard> = self.scorers.into_iter().map(|it| it.finish()).collect();
        // S18, S25: the higher allowance is for a month with a day of the mandate.
        let is_sponsor = |name: &str, month: YearMonth| {
            let own = cards.iter().filter(|card| card.designated && card.participant == name);
            own.flat_map(|card| &card.months).any(|it| it.month == month)
        };
        let ratios = self.order_to_trade.map(|it| it.finish(listing, names, is_sponsor));
        let turnover = listing.instrument.in_money(self.activity.turnover);
        let tick = Some(listing.instrument.ticks.size_at(price));
        let own_trades =
            cards.iter().filter(|card| card.self_trades > 0).map(Scorecard::describe_self_trades);
        self.activity.notes.extend(own_trades);
        summary.trades += self.activity.trades;
        summary.volume += self.activity.volume;
        summary.instruments.push(Activity { turnover, tick, ..self.activity });
        summary.liquidity.extend(self.liquidity.into_iter().flat_map(Liquidity::finish));
        summary.order_to_trade.extend(ratios.into_iter().flatten());
        summary.qlps.extend(self.qlp.map(QlpScorer::finish));
        (cards, self.traders.into_iter().map(|it| it.finish()).collect())
    }
}
