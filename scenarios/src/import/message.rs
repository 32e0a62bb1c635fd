//! What an order-by-order record says, whatever its format.

use crate::Fault;
use parkett_engine::{Price, Quantity, Side, Time};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Message {
    Add(Recorded),
    /// The order loses this quantity.
    Reduce(Recorded),
    Delete(Recorded),
    /// The order now has this price and quantity.
    Modify(Recorded),
    /// This quantity of the resting order trades.
    Execute(Recorded),
    /// A trade that names no visible order: a hidden order's, or an auction's.
    Print {
        quantity: Quantity,
        price: Option<Price>,
        is_auction: bool,
    },
    /// All that a feed of the best level shows of a side, which may be nothing.
    Top(Side, Option<Recorded>),
    /// The book is emptied. Its orders may be stated again.
    Clear,
    /// A day begins that knows nothing of the last, and uses its ids again.
    Reset,
    /// Trading stops, or goes on.
    Halt(bool),
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recorded {
    /// None for a whole level, in a feed that shows no orders.
    pub id: Option<u64>,
    pub side: Side,
    pub price: Price,
    pub quantity: Quantity,
}

impl Message {
    pub fn order(self) -> Option<Recorded> {
        match self {
            Self::Add(it)
            | Self::Reduce(it)
            | Self::Delete(it)
            | Self::Modify(it)
            | Self::Execute(it) => Some(it),
            Self::Top(_, level) => level,
            Self::Print { .. } | Self::Clear | Self::Reset | Self::Halt(_) | Self::Other => None,
        }
    }

    /// The price of a trade.
    pub(super) fn traded_at(self) -> Option<Price> {
        match self {
            Self::Execute(order) => Some(order.price),
            Self::Print { price, .. } => price.filter(|price| is_in_range(*price)),
            _ => None,
        }
    }
}

/// The best levels after a message, as a book file has them.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    /// How many levels a side can show. One that shows fewer has no more.
    pub depth: usize,
    pub sides: [Vec<(Price, Quantity)>; 2],
}

#[derive(Clone, Debug)]
pub struct Row {
    pub time: Time,
    pub message: Message,
    pub origin: Origin,
    pub book: Option<Arc<Snapshot>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It happened at its time.
    Live,
    /// It states an order that has been resting.
    Snapshot,
    /// The file has no line for it.
    Implied,
}

pub(super) fn is_in_range(price: Price) -> bool {
    price.units() > 0 && price <= Price::MAX
}

/// What a venue would refuse cannot be replayed.
pub(super) fn check(order: Recorded) -> Result<Recorded, Fault> {
    if !is_in_range(order.price) || order.quantity > Quantity::MAX {
        return Err(Fault::new(
            "a price is above zero and at most a billion, and a size at most a trillion",
        ));
    }
    Ok(order)
}
