//! The result of a run.

use super::Departure;
use super::quarter::DailyRating;
use super::{
    LiquidityMonth, MarketMakerCard, QlpScorecard, Quarter, Ratio, Scorecard, Total, TraderCard,
};
use parkett_engine::{Date, EventKind, Extension, Money, Phase, Price, Quantity, Time};
use parkett_scenarios::{InputError, Setup};
use serde::Serialize;
use std::collections::BTreeSet;
use std::sync::Arc;

/// What a run came to. It prints as the command line's summary, and serializes as its JSON.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    pub(crate) title: Option<String>,
    pub(crate) market: &'static str,
    pub(crate) seed: u64,
    pub(crate) first_day: Date,
    pub(crate) last_day: Date,
    pub(crate) days: u32,
    pub(crate) warm_up_days: u32,
    pub(crate) digest: String,
    pub(crate) commands: u64,
    pub(crate) events: u64,
    pub(crate) trades: u64,
    pub(crate) volume: u128,
    pub(crate) instruments: Vec<Activity>,
    pub(crate) sponsors: Vec<Scorecard>,
    pub(crate) quarters: Vec<Quarter>,
    pub(crate) daily_ratings: Vec<DailyRating>,
    pub(crate) market_makers: Vec<MarketMakerCard>,
    pub(crate) traders: Vec<TraderCard>,
    pub(crate) participants: Vec<Total>,
    pub(crate) liquidity: Vec<LiquidityMonth>,
    pub(crate) order_to_trade: Vec<Ratio>,
    pub(crate) qlps: Vec<QlpScorecard>,
    /// These two are for people alone. Only a lesson keeps its trades.
    #[serde(skip)]
    pub(crate) setup: Arc<Setup>,
    #[serde(skip)]
    pub(crate) first_trades: Vec<TradeLine>,
}

#[derive(Clone, Debug)]
pub(crate) struct TradeLine {
    pub time: Time,
    pub buyer: String,
    pub seller: String,
    pub quantity: Quantity,
    pub price: Price,
    pub is_auction: bool,
}

impl Summary {
    /// A hash of all events. Two runs with the same digest did the same.
    pub fn digest(&self) -> &str {
        &self.digest
    }

    pub(crate) fn currency_of(&self, symbol: &str) -> &str {
        self.instruments.iter().find(|it| it.symbol == symbol).map_or("", |it| &it.currency)
    }

    pub(crate) fn currencies(&self) -> BTreeSet<&str> {
        self.instruments.iter().map(|it| &*it.currency).collect()
    }

    /// Empty if there are several.
    pub(crate) fn common_currency(&self) -> &str {
        Some(self.currencies())
            .filter(|it| it.len() == 1)
            .and_then(|it| it.first().copied())
            .unwrap_or("")
    }

    /// Those that follow from the events, and so are the same for a run, a journal and a log.
    pub(crate) fn warnings(&self, file: &str) -> impl Iterator<Item = InputError> {
        let cards = self.sponsors.iter().filter(|card| card.self_trades > 0);
        let own_trades =
            cards.map(|it| format!("{}: {}", it.instrument, it.describe_self_trades()));
        let sponsors =
            self.sponsors.iter().map(|it| (&it.instrument, &it.participant, &it.accounts));
        let traders = self.traders.iter().map(|it| (&it.instrument, &it.participant, &it.accounts));
        let flattered = sponsors.chain(traders).filter(|it| it.2.is_flattered).map(|(symbol, name, _)| {
            format!("{symbol}: the net profit of {name} values its position at a last price that is over 3% better than the true value. Go by the net profit at the true value.")
        });
        own_trades.chain(flattered).map(move |cause| InputError::in_file(file, cause))
    }

    /// A participant's net profit over all its desks, with and without duties.
    pub fn net_profit(&self, participant: &str) -> Option<Money> {
        self.total(participant).map(|it| it.net_profit)
    }

    pub(crate) fn total(&self, participant: &str) -> Option<&Total> {
        let name = participant.to_lowercase();
        self.participants.iter().find(|it| it.participant.to_lowercase() == name)
    }

    /// Each sponsor's result in each of its instruments, in the scenario's order.
    pub fn sponsors(&self) -> impl Iterator<Item = SponsorResult<'_>> {
        self.sponsors.iter().map(SponsorResult)
    }
}

/// Whether a sponsor made money and kept its mandate. The JSON of a [`Summary`] has the whole scorecard.
#[derive(Clone, Copy, Debug)]
pub struct SponsorResult<'a>(&'a Scorecard);

impl<'a> SponsorResult<'a> {
    /// The sponsor's name.
    pub fn participant(&self) -> &'a str {
        &self.0.participant
    }

    /// The instrument's symbol.
    pub fn instrument(&self) -> &'a str {
        &self.0.instrument
    }

    /// After fees, refunds and the cost of carrying, with the position at the last price.
    pub fn net_profit(&self) -> Money {
        self.0.accounts.net_profit
    }

    /// S9: whether it held the mandate, and met the minimums in each month of it.
    pub fn is_compliant(&self) -> bool {
        !self.0.months.is_empty() && self.0.months.iter().all(|month| month.compliant)
    }
}

/// What happened in one instrument.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Activity {
    pub symbol: String,
    pub currency: String,
    pub trades: u64,
    pub volume: u128,
    pub turnover: Money,
    pub open: Option<Price>,
    pub high: Option<Price>,
    pub low: Option<Price>,
    pub last: Option<Price>,
    /// At the end of the run, in a simulated market.
    pub true_value: Option<Price>,
    /// Those that found a price.
    pub auctions: u64,
    pub interruptions: u64,
    pub rejections: u64,
    pub record: Option<Departure>,
    /// At the last price.
    pub tick: Option<Price>,
    /// What the result rests on: what was inferred from data, and what was left out.
    pub notes: Vec<String>,
}

impl Activity {
    #[inline]
    pub fn add(&mut self, event: &EventKind) {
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
