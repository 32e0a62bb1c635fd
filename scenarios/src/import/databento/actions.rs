//! Databento's actions as messages.

use super::item::{LEVEL, Mbo, TOP_OF_BOOK};
use crate::Fault;
use crate::import::message::{Message, Recorded, check};
use hashbrown::HashMap;
use jiff::Timestamp;
use parkett_engine::{Quantity, Side};

#[derive(Clone, Default)]
pub(super) struct Actions {
    /// What fills have taken from each order that the record has yet to take with a cancel.
    filled: HashMap<u64, Quantity>,
    /// The time and the aggressor of the last trade.
    trade: Option<(Option<Timestamp>, Side)>,
    /// Whether the feed shows levels. It has no fills then, and a trade stands for them.
    pub shows_levels: bool,
}

impl Actions {
    pub fn message(&mut self, record: &Mbo) -> Result<Message, Fault> {
        let (id, size, price) = (record.order_id, record.size, record.price);
        let side = match record.side {
            b'B' => Some(Side::Buy),
            b'A' => Some(Side::Sell),
            b'N' => None,
            other => return Err(no_code("a side", other, "expected A, B or N")),
        };
        let is_level = record.has(TOP_OF_BOOK | LEVEL);
        self.shows_levels |= is_level;
        let on = |side: Option<Side>, id: Option<u64>, quantity: Quantity| {
            let (side, price) =
                side.zip(price).ok_or_else(|| Fault::new("an order needs a side and a price"))?;
            check(Recorded { id, side, price, quantity })
        };
        let order = |quantity: Quantity| on(side, (!is_level).then_some(id), quantity);
        Ok(match (record.action, side) {
            (b'A' | b'M', Some(side)) if record.has(TOP_OF_BOOK) => {
                let is_empty = price.is_none() || size.is_zero();
                Message::Top(side, (!is_empty).then(|| order(size)).transpose()?)
            }
            (b'A', _) => Message::Add(order(size)?),
            // An auction's fills have no side. Its trade is counted, and cancels take the orders.
            (b'F', None) => Message::Other,
            // The aggressor's own fill would count the trade twice.
            (b'F', Some(side)) if self.trade == Some((record.event, side)) => Message::Other,
            (b'F', _) if self.shows_levels => Message::Other,
            (b'F', _) => {
                *self.filled.entry(id).or_default() += size.min(Quantity::MAX);
                Message::Execute(order(size)?)
            }
            (b'C', _) => Message::Reduce(order(
                size - self.filled.remove(&id).unwrap_or_default().min(size),
            )?),
            (b'M', _) => {
                self.filled.remove(&id);
                Message::Modify(order(size)?)
            }
            (b'T', None) => {
                self.trade = None;
                Message::Print { quantity: size, price, is_auction: false }
            }
            (b'T', Some(side)) if self.shows_levels => {
                Message::Execute(on(Some(side.opposite()), None, size)?)
            }
            (b'T', Some(side)) => {
                self.trade = Some((record.event, side));
                Message::Other
            }
            (b'N', _) => Message::Other,
            (b'R', _) => {
                self.filled.clear();
                Message::Clear
            }
            (other, _) => {
                return Err(no_code("an action", other, "expected A, C, M, F, T, R or N"));
            }
        })
    }
}

fn no_code(what: &str, letter: u8, why: &str) -> Fault {
    Fault::not_a(what, &char::from(letter).to_string(), why)
}
