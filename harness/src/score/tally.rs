//! The summary, as a fold over the events. A live run, a journal and a desk's log share it.

use super::digest::Digest;
use super::quarter::{daily_ratings, quarters};
use super::totals::Totals;
use super::{Departure, Ledger, Observers, Place, Summary, TradeLine, Valuation};
use crate::base::Result;
use parkett_engine::{Event, EventKind, Phase};
use parkett_scenarios::{Keyword, Names, Setup};
use std::sync::Arc;

const MOST_LESSON_TRADES: usize = 30;

#[derive(Clone)]
pub(crate) struct Tally {
    pub setup: Arc<Setup>,
    digest: Digest,
    commands: u64,
    events: u64,
    /// One for each instrument.
    pub ledgers: Vec<Ledger>,
    totals: Totals,
    first_trades: Vec<TradeLine>,
}

impl Tally {
    /// `names` are each listing's, and know its sponsors from here on. `observers` are of the
    /// kinds that will follow it.
    pub fn new(setup: &Setup, names: &mut [Names], observers: Observers<'_, '_>) -> Self {
        let (setup, is_book_read) =
            (Arc::new(setup.clone()), observers.iter().any(|it| it.reads_book()));
        let ledger = |(place, names)| Ledger::new(&setup, place, names, is_book_read);
        let ledgers = names.iter_mut().enumerate().map(ledger).collect();
        Self {
            totals: Totals::new(&setup),
            setup,
            digest: Digest::new(),
            commands: 0,
            events: 0,
            ledgers,
            first_trades: Vec::new(),
        }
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
        self.ledgers[listing].activity.record = Some(departure.clone());
        observers.iter_mut().try_for_each(|observer| observer.departure(listing, departure))
    }

    pub fn add_valuation(
        &mut self,
        place: Place<'_>,
        valuation: Valuation,
        observers: Observers<'_, '_>,
    ) -> Result<()> {
        self.ledgers[place.listing].revalue(valuation.true_value);
        observers.iter_mut().try_for_each(|observer| observer.valuation(place, valuation))
    }

    /// A sentence on what the run inferred or left out.
    pub fn add_note(
        &mut self,
        listing: usize,
        note: &str,
        observers: Observers<'_, '_>,
    ) -> Result<()> {
        self.ledgers[listing].activity.notes.push(note.into());
        observers.iter_mut().try_for_each(|observer| observer.note(listing, note))
    }

    /// Takes in an event, and passes it on.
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
        let ledger = &mut self.ledgers[place.listing];
        ledger.add(place, event, observers)?;
        if matches!(event.kind, EventKind::Traded(_) | EventKind::PhaseChanged(Phase::Closed))
            && !ledger.is_warming_up()
        {
            self.totals.update(place.listing, ledger);
            if self.setup.lesson.is_some() {
                self.keep_trade(place.names, event);
            }
        }
        Ok(())
    }

    #[cold]
    fn keep_trade(&mut self, names: &Names, &Event { time, ref kind }: &Event) {
        if let (EventKind::Traded(trade), ..MOST_LESSON_TRADES) = (kind, self.first_trades.len()) {
            let [buyer, seller] =
                [trade.buy, trade.sell].map(|it| names.participant_name(it.participant).into());
            let (quantity, price, is_auction) =
                (trade.quantity, trade.price, trade.aggressor.is_none());
            self.first_trades.push(TradeLine { time, buyer, seller, quantity, price, is_auction });
        }
    }

    pub fn finish(mut self, names: &[Names]) -> Summary {
        let setup = &*self.setup;
        let mut summary = Summary {
            title: setup.title.clone(),
            market: setup.market.word(),
            seed: setup.seed,
            first_day: setup.first_day(),
            last_day: setup.last_day(),
            days: setup.days,
            warm_up_days: setup.warm_up_days,
            digest: self.digest.finish(),
            commands: self.commands,
            events: self.events,
            trades: 0,
            volume: 0,
            instruments: Vec::new(),
            sponsors: Vec::new(),
            quarters: Vec::new(),
            daily_ratings: Vec::new(),
            market_makers: Vec::new(),
            traders: Vec::new(),
            participants: Vec::new(),
            liquidity: Vec::new(),
            order_to_trade: Vec::new(),
            qlps: Vec::new(),
            setup: self.setup.clone(),
            first_trades: self.first_trades,
        };
        let mut cards = Vec::new();
        for (place, ledger) in self.ledgers.into_iter().enumerate() {
            let (sponsors, traders) =
                ledger.finish(&setup.listings[place], &names[place], &mut summary);
            let accounts =
                sponsors.iter().map(|it| &it.accounts).chain(traders.iter().map(|it| &it.accounts));
            self.totals.add_accounts(place, accounts);
            cards.push((sponsors.into_iter(), traders.into_iter()));
        }
        summary.participants = self.totals.finish();
        summary.traders =
            setup.traders.iter().filter_map(|it| cards[it.listing].1.next()).collect();
        for card in setup.sponsors.iter().filter_map(|sponsor| cards[sponsor.listing].0.next()) {
            if card.designated {
                summary.sponsors.push(card);
            } else {
                summary.market_makers.push(card.into());
            }
        }
        summary.quarters = quarters(&summary.sponsors, setup);
        summary.daily_ratings = daily_ratings(&summary.sponsors);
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
