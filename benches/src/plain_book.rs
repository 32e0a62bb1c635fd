//! The book that one would write first: a `BTreeMap` of queues. It has no events and no checks.

use crate::Book;
use crate::stream::{Fill, Message};
use parkett_engine::Side;
use std::collections::{BTreeMap, HashMap, VecDeque};

#[derive(Default)]
pub struct PlainBook {
    /// Ids and quantities by price. Buys' prices are negated, so that the first level is the best.
    sides: [BTreeMap<i64, VecDeque<(u64, u32)>>; 2],
    places: HashMap<u64, (Side, i64)>,
}

fn key(side: Side, price: u32) -> i64 {
    if side == Side::Buy { -i64::from(price) } else { price.into() }
}

impl PlainBook {
    pub fn resting(&self) -> usize {
        self.places.len()
    }

    pub fn holds(&self, id: u64) -> bool {
        self.places.contains_key(&id)
    }

    fn cancel(&mut self, id: u64) {
        let Some((side, key)) = self.places.remove(&id) else { return };
        let levels = &mut self.sides[side as usize];
        let queue = levels.get_mut(&key).expect("the order rests");
        queue.remove(queue.iter().position(|order| order.0 == id).expect("the order rests"));
        if queue.is_empty() {
            levels.remove(&key);
        }
    }
}

impl Book for PlainBook {
    const NAME: &str = "BTreeMap book";

    fn new() -> Self {
        Self::default()
    }

    fn send(&mut self, message: Message, fills: &mut Vec<Fill>) {
        let (id, side, price, mut left, ioc) = match message {
            Message::Order { id, side, price, quantity, ioc } => (id, side, price, quantity, ioc),
            Message::Cancel(id) => return self.cancel(id),
        };
        while left > 0
            && let Some(mut level) = self.sides[side.opposite() as usize].first_entry()
            && *level.key() <= key(side.opposite(), price)
        {
            let price = level.key().unsigned_abs() as u32;
            let (resting, open) = level.get_mut().front_mut().expect("no level is empty");
            let quantity = left.min(*open);
            fills.push(Fill { incoming: id, resting: *resting, price, quantity });
            (left, *open) = (left - quantity, *open - quantity);
            if *open == 0 {
                self.places.remove(resting);
                level.get_mut().pop_front();
                if level.get().is_empty() {
                    level.remove();
                }
            }
        }
        if left > 0 && !ioc {
            self.sides[side as usize].entry(key(side, price)).or_default().push_back((id, left));
            self.places.insert(id, (side, key(side, price)));
        }
    }
}
