//! A participant's position and profit in one instrument.

use parkett_engine::{Instrument, Money, Participant, Price, Trade};

#[derive(Clone, Debug)]
pub(crate) struct Account<'a> {
    instrument: &'a Instrument,
    participant: Participant,
    pub position: i128,
    cash: Money,
}

impl<'a> Account<'a> {
    pub fn new(instrument: &'a Instrument, participant: Participant) -> Self {
        Self { instrument, participant, position: 0, cash: Money::default() }
    }

    pub fn add(&mut self, trade: &Trade) {
        let (value, shares) = (trade.price * trade.quantity, i128::from(trade.quantity.0));
        if trade.buy.participant == self.participant {
            (self.position, self.cash) = (self.position + shares, self.cash - value);
        }
        if trade.sell.participant == self.participant {
            (self.position, self.cash) = (self.position - shares, self.cash + value);
        }
    }

    /// Cash, plus the position at `price`.
    pub fn profit(&self, price: Price) -> Money {
        self.instrument
            .in_money(self.cash + Money::from_units(self.position * i128::from(price.units())))
    }
}
