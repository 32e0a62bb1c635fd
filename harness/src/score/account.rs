//! A participant's position and profit in one instrument.

use parkett_engine::{Instrument, Money, Participant, Price, Trade};

#[derive(Clone, Debug)]
pub(crate) struct Account {
    pub instrument: Instrument,
    pub participant: Participant,
    pub position: i128,
    cash: Money,
}

impl Account {
    pub fn new(instrument: &Instrument, participant: Participant) -> Self {
        Self { instrument: instrument.clone(), participant, position: 0, cash: Money::default() }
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

    pub fn value(&self, shares: i128, price: Price) -> Money {
        self.instrument.in_money(Money::from_units(shares * i128::from(price.units())))
    }

    /// Makes the profit at `price` zero.
    pub fn start_anew(&mut self, price: Price) {
        self.cash = Money::from_units(-self.position * i128::from(price.units()));
    }

    /// Cash, plus the position at `price`.
    #[inline]
    pub fn profit(&self, price: Price) -> Money {
        self.instrument
            .in_money(self.cash + Money::from_units(self.position * i128::from(price.units())))
    }
}
