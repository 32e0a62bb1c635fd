//! One strategy over all of a participant's desks.

use super::{Desk, Fill};
use parkett_engine::{OrderId, Phase, Price, Quantity, Side};
use std::ops::{Index, IndexMut};

/// What all of a participant's desks do. The methods are those of [`Strategy`](super::Strategy), and
/// `symbol` says which desk the news has reached. Any desk can act in any call.
#[allow(unused_variables, reason = "the names are documentation")]
pub trait Portfolio {
    /// Something has changed on that desk.
    fn on_update(&mut self, desks: &mut Desks, symbol: &str) {}

    /// One of its orders has traded.
    fn on_fill(&mut self, desks: &mut Desks, symbol: &str, fill: Fill) {}

    /// Anyone has traded. An auction has no aggressor.
    fn on_trade(
        &mut self,
        desks: &mut Desks,
        symbol: &str,
        price: Price,
        quantity: Quantity,
        aggressor: Option<Side>,
    ) {
    }

    /// One of its commands was refused, by the venue or by one of its limits.
    fn on_rejection(&mut self, desks: &mut Desks, symbol: &str, id: OrderId, reason: &str) {}

    /// A new phase has begun.
    fn on_phase(&mut self, desks: &mut Desks, symbol: &str, phase: Phase) {}

    /// A time given to that desk's [`wake_after`](Desk::wake_after) has passed.
    fn on_timer(&mut self, desks: &mut Desks, symbol: &str) {}
}

/// A participant's desks. `desks["DEMO"]` is the one in that instrument, and panics if there is none.
#[derive(Clone, Debug)]
pub struct Desks(pub(crate) Vec<Desk>);

impl Desks {
    /// The desk in this instrument.
    pub fn get(&self, symbol: &str) -> Option<&Desk> {
        self.iter().find(|desk| desk.symbol() == symbol)
    }

    /// The desk in this instrument, to act on.
    pub fn get_mut(&mut self, symbol: &str) -> Option<&mut Desk> {
        self.iter_mut().find(|desk| desk.symbol() == symbol)
    }

    /// All desks, those with duties first.
    pub fn iter(&self) -> impl Iterator<Item = &Desk> {
        self.0.iter()
    }

    /// All desks, to act on.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Desk> {
        self.0.iter_mut()
    }
}

impl Index<&str> for Desks {
    type Output = Desk;

    fn index(&self, symbol: &str) -> &Desk {
        self.get(symbol).unwrap_or_else(|| panic!("the participant has no desk in {symbol}"))
    }
}

impl IndexMut<&str> for Desks {
    fn index_mut(&mut self, symbol: &str) -> &mut Desk {
        self.get_mut(symbol).unwrap_or_else(|| panic!("the participant has no desk in {symbol}"))
    }
}
