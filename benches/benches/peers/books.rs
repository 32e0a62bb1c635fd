//! The peers' books behind one interface. Neither has IOC, so its rest is cancelled at once.

use parkett_benches::Book;
use parkett_benches::stream::{Fill, Message};
use parkett_engine::Side;

pub struct Bourse(bourse_book::OrderBook);

impl Book for Bourse {
    const NAME: &str = "bourse-book 0.4";

    fn new() -> Self {
        Self(bourse_book::OrderBook::new(0, 1, true))
    }

    fn send(&mut self, message: Message, fills: &mut Vec<Fill>) {
        // Its queues are keyed by time, so no two orders may share one.
        self.0.set_time(self.0.get_time() + 1);
        match message {
            // It numbers orders from zero, as the stream does.
            Message::Cancel(id) => self.0.cancel_order(id as usize),
            Message::Order { side, price, quantity, ioc, .. } => {
                let side = (side == Side::Buy).into();
                let id = self.0.create_and_place_order(side, quantity, 0, Some(price)).unwrap();
                if ioc {
                    self.0.cancel_order(id);
                }
                fills.extend(self.0.get_trades()[fills.len()..].iter().map(|trade| Fill {
                    incoming: trade.active_order_id as u64,
                    resting: trade.passive_order_id as u64,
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
