//! A participant's money in one instrument: profit, its causes, and its costs.

use super::Account;
use super::attribution::{Attribution, Attributor};
use super::fees::{Fees, Split};
use super::own_orders::OwnOrders;
use parkett_engine::{
    Date, Event, EventKind, Money, OrderId, Participant, Percent, Price, Time, Trade,
};
use parkett_scenarios::Setup;
use serde::Serialize;

/// The money market counts so many days to a year.
const DAYS_A_YEAR: i128 = 360;
/// In percent: a last price so much better than the true value is no fair mark.
const FAR: i128 = 3;

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Accounts {
    /// At the end of the run.
    pub position: i128,
    /// Cash, plus the position at the last price.
    pub profit: Money,
    pub fees: Money,
    pub refunded: Money,
    #[serde(flatten)]
    pub carry: Carry,
    pub net_profit: Money,
    /// The same with the position at a simulated market's true value, which no trade can move.
    pub net_profit_at_true_value: Option<Money>,
    /// The same without the position's gain from moves of the true value, which is luck.
    pub edge: Option<Money>,
    /// Whether the net profit rests on a last price that is far from the true value.
    #[serde(skip)]
    pub is_flattered: bool,
    #[serde(flatten)]
    pub attribution: Attribution,
}

/// What holding a long and a short position overnight has cost.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Carry {
    pub financing: Money,
    pub borrowing: Money,
}

impl Carry {
    pub fn merge(&mut self, other: Self) {
        self.financing += other.financing;
        self.borrowing += other.borrowing;
    }

    pub fn total(self) -> Money {
        self.financing + self.borrowing
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct DayResult {
    pub profit: Money,
    pub fees: Split,
    pub carry: Carry,
}

#[derive(Clone)]
pub(crate) struct Bookkeeper {
    participant: Participant,
    pub account: Account,
    pub last_price: Price,
    /// All its live orders, where something reads them.
    pub orders: Option<OwnOrders>,
    attributor: Attributor,
    fees: Fees,
    rates: [Option<Percent>; 2],
    /// Of all days that have ended.
    closed: DayResult,
    true_value: Option<Price>,
    /// The position times each move of the true value.
    luck: Money,
}

impl Bookkeeper {
    pub(super) fn new(
        setup: &Setup,
        listing: usize,
        participant: Participant,
        keeps_orders: bool,
    ) -> Self {
        let instrument = &setup.listings[listing].instrument;
        Self {
            participant,
            account: Account::new(instrument, participant),
            last_price: instrument.reference_price,
            orders: keeps_orders.then(|| OwnOrders::all(participant)),
            attributor: Attributor::new(participant, 0, instrument.reference_price),
            fees: Fees::new(setup.fees),
            rates: [setup.fees.financing, setup.fees.borrowing],
            closed: DayResult::default(),
            true_value: None,
            luck: Money::default(),
        }
    }

    pub fn profit(&self) -> Money {
        self.account.profit(self.last_price)
    }

    pub fn spread_earned(&self) -> Money {
        self.account.instrument.in_money(self.attributor.result.spread_earned)
    }

    /// The position's value at the last price, which is negative if it is short.
    pub fn exposure(&self) -> Money {
        self.account.value(self.account.position, self.last_price)
    }

    /// `mark` is what the instrument was worth before the event. Returns whether the event was
    /// about one of the orders that it keeps.
    #[inline(always)]
    pub(super) fn add(&mut self, event: &Event, mark: Price) -> bool {
        self.attributor.pass_time(Some(event.time), mark);
        match &event.kind {
            EventKind::Accepted(order) if order.participant == self.participant => {
                self.fees.start_order(order.id)
            }
            EventKind::Traded(trade) => self.add_trade(event.time, trade, mark),
            _ => {}
        }
        self.orders.as_mut().is_some_and(|orders| orders.follow(&event.kind))
    }

    #[inline(never)]
    fn add_trade(&mut self, time: Time, trade: &Trade, mark: Price) {
        self.last_price = trade.price;
        self.account.add(trade);
        self.attributor.add_trade(time, trade, mark, self.profit());
    }

    pub(super) fn revalue(&mut self, true_value: Price) {
        if let Some(before) =
            self.true_value.replace(true_value).filter(|_| self.account.position != 0)
        {
            self.luck += self.account.profit(true_value) - self.account.profit(before);
        }
    }

    pub(super) fn charge(&mut self, id: OrderId, turnover: Split) {
        self.fees.add_trade(id, turnover);
    }

    /// The position is carried for every calendar day up to the next trading day.
    pub(super) fn end_day(&mut self, today: Date, tomorrow: Date) -> DayResult {
        let (nights, exposure) =
            (i128::from(tomorrow.number() - today.number()), self.exposure().units());
        let cost = |rate: Option<Percent>, held: i128| {
            let (rate, year) = (
                i128::from(rate.map_or(0, Percent::units)),
                i128::from(Percent::UNITS) * DAYS_A_YEAR,
            );
            // In two parts, so that no product overflows.
            let (whole, rest) = (held.max(0) / year, held.max(0) % year);
            Money::from_units(whole * rate * nights + rest * rate * nights / year)
        };
        let day = DayResult {
            profit: self.profit() - self.closed.profit,
            fees: self.fees.end_day(),
            carry: Carry {
                financing: cost(self.rates[0], exposure),
                borrowing: cost(self.rates[1], -exposure),
            },
        };
        self.closed.profit += day.profit;
        self.closed.fees.merge(day.fees);
        self.closed.carry.merge(day.carry);
        day
    }

    /// At the end of the warm-up. The position stays, as if it had been bought at the last price.
    pub(super) fn start_anew(&mut self) {
        self.account.start_anew(self.last_price);
        self.attributor = Attributor::new(self.participant, self.account.position, self.last_price);
        (self.closed, self.luck) = Default::default();
    }

    pub(super) fn finish(self, refunded: Money) -> Accounts {
        let (profit, DayResult { fees, carry, .. }) = (self.profit(), self.closed);
        let net = |profit: Money| profit - fees.all + refunded - carry.total();
        let at_true_value = self.true_value.map(|it| net(self.account.profit(it)));
        let far = self.exposure().units().abs() / 100 * FAR;
        Accounts {
            position: self.account.position,
            profit,
            fees: fees.all,
            refunded,
            carry,
            net_profit: net(profit),
            net_profit_at_true_value: at_true_value,
            edge: at_true_value.map(|it| it - self.luck),
            is_flattered: at_true_value.is_some_and(|it| (net(profit) - it).units() > far),
            attribution: self.attributor.finish(self.last_price, &self.account.instrument),
        }
    }
}
