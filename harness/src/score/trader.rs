//! Follows one trader without duties through the events.

use super::Quoter;
use super::bookkeeper::{Accounts, Bookkeeper, Carry};
use super::fees::Split;
use parkett_engine::{Calendar, Date, Event, EventKind, Money, Participant, Phase, Price};
use parkett_scenarios::{Setup, Trader};
use serde::Serialize;

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct TraderCard {
    pub participant: String,
    pub instrument: String,
    #[serde(flatten)]
    pub accounts: Accounts,
    pub days: Vec<TraderDay>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct TraderDay {
    pub date: Date,
    pub position: i128,
    pub profit: Money,
    pub fees: Money,
    #[serde(flatten)]
    pub carry: Carry,
}

#[derive(Clone)]
pub(super) struct TraderScorer {
    participant: Participant,
    pub keeper: Bookkeeper,
    /// Whether the last event was about one of its orders.
    pub has_changed: bool,
    date: Date,
    card: TraderCard,
}

impl TraderScorer {
    pub fn new(setup: &Setup, trader: &Trader, participant: Participant) -> Self {
        let instrument = setup.listings[trader.listing].symbol.clone();
        Self {
            participant,
            keeper: Bookkeeper::new(setup, trader.listing, participant, true),
            has_changed: false,
            date: setup.first_day(),
            card: TraderCard {
                participant: trader.participant.clone(),
                instrument,
                ..TraderCard::default()
            },
        }
    }

    pub fn quoter(&self) -> Quoter<'_> {
        let orders = self.keeper.orders.as_ref().map(|it| &it.book);
        Quoter {
            orders,
            account: &self.keeper.account,
            spread_earned: Some(self.keeper.spread_earned()),
        }
    }

    pub fn add(&mut self, event: &Event, mark: Price, calendar: &Calendar) {
        self.has_changed = self.keeper.add(event, mark);
        match event.kind {
            EventKind::Traded(trade) => {
                let all = self.keeper.account.value(trade.quantity.0.into(), trade.price);
                for party in [trade.buy, trade.sell] {
                    if party.participant == self.participant {
                        self.keeper.charge(party.id, Split { all, ..Split::default() });
                    }
                }
            }
            EventKind::PhaseChanged(Phase::Closed) => {
                let date = self.date;
                self.date = calendar.after(date);
                let (day, position) =
                    (self.keeper.end_day(date, self.date), self.keeper.account.position);
                let (profit, fees, carry) = (day.profit, day.fees.all, day.carry);
                self.card.days.push(TraderDay { date, position, profit, fees, carry });
            }
            _ => {}
        }
    }

    pub fn end_warm_up(&mut self) {
        self.keeper.start_anew();
        self.card.days.clear();
    }

    pub fn finish(self) -> TraderCard {
        TraderCard { accounts: self.keeper.finish(Money::default()), ..self.card }
    }
}
