//! The peers' books behind one interface. Neither has IOC, so its rest is cancelled at once.

use parkett_benches::Book;
use parkett_benches::stream::{Fill, Message};
use parkett_engine::Side;
use std::collections::HashMap;

/// It numbers orders from zero. Only a stream with other ids pays for a table of them.
pub struct Bourse {
    book: bourse_book::OrderBook,
    numbers: HashMap<u64, usize>,
    ids: Vec<u64>,
}

impl Book for Bourse {
    const NAME: &str = "bourse-book 0.4";

    fn new() -> Self {
        Self {
            book: bourse_book::OrderBook::new(0, 1, true),
            numbers: HashMap::new(),
            ids: Vec::new(),
        }
    }

    fn send(&mut self, message: Message, fills: &mut Vec<Fill>) {
        let Self { book, numbers, ids } = self;
        // Its queues are keyed by time, so no two orders may share one.
        book.set_time(book.get_time() + 1);
        match message {
            Message::Cancel(id) if ids.is_empty() => book.cancel_order(id as usize),
            Message::Cancel(id) => book.cancel_order(numbers.remove(&id).unwrap()),
            Message::Order { id, side, price, quantity, ioc } => {
                let side = (side == Side::Buy).into();
                let number = book.create_and_place_order(side, quantity, 0, Some(price)).unwrap();
                if number as u64 != id || !ids.is_empty() {
                    numbers.insert(id, number);
                    ids.push(id);
                }
                if ioc {
                    book.cancel_order(number);
                }
                let id_of = |number: usize| ids.get(number).copied().unwrap_or(number as u64);
                fills.extend(book.get_trades()[fills.len()..].iter().map(|trade| Fill {
                    incoming: id_of(trade.active_order_id),
                    resting: id_of(trade.passive_order_id),
                    price: trade.price,
                    quantity: trade.vol,
                }));
            }
        }
    }
}

pub struct Lobster(lobster::OrderBook);

impl Book for Lobster {
    const NAME: &str = "lobster 0.7";

    fn new() -> Self {
        Self(lobster::OrderBook::default())
    }

    fn send(&mut self, message: Message, fills: &mut Vec<Fill>) {
        use lobster::{OrderEvent, OrderType};
        let (id, side, price, quantity, ioc) = match message {
            Message::Cancel(id) => {
                return drop(self.0.execute(OrderType::Cancel { id: id.into() }));
            }
            Message::Order { id, side, price, quantity, ioc } => {
                (id.into(), side, price, quantity, ioc)
            }
        };
        let side = if side == Side::Buy { lobster::Side::Bid } else { lobster::Side::Ask };
        let event = self.0.execute(OrderType::Limit {
            id,
            side,
            qty: quantity.into(),
            price: price.into(),
        });
        if ioc && !matches!(event, OrderEvent::Filled { .. }) {
            self.0.execute(OrderType::Cancel { id });
        }
        if let OrderEvent::Filled { fills: new, .. }
        | OrderEvent::PartiallyFilled { fills: new, .. } = event
        {
            fills.extend(new.iter().map(|fill| Fill {
                incoming: fill.order_1 as u64,
                resting: fill.order_2 as u64,
                price: fill.price as u32,
                quantity: fill.qty as u32,
            }));
        }
    }
}
