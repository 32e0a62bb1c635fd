//! Seeded order streams that any plain limit order book can take.

use crate::Book;
use crate::plain_book::PlainBook;
use parkett_engine::Side;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// In cents, as are all prices of a stream.
pub const START_PRICE: u32 = 100_000;

#[derive(Clone, Copy, Debug)]
pub enum Message {
    Order { id: u64, side: Side, price: u32, quantity: u32, ioc: bool },
    Cancel(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fill {
    pub incoming: u64,
    pub resting: u64,
    pub price: u32,
    pub quantity: u32,
}

/// Adds, cancels and 5 % IOC around a wandering price, with about `resting` orders in the book.
pub fn wandering(length: usize, resting: usize) -> Vec<Message> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let (mut book, mut fills) = (PlainBook::new(), Vec::new());
    let (mut middle, mut next_id) = (START_PRICE, 0);
    // Every order that may still rest. Those that were filled are dropped when they are drawn.
    let mut added: Vec<u64> = Vec::new();
    let mut messages = Vec::with_capacity(length);
    while messages.len() < length {
        if random.random_ratio(1, 200) {
            middle = middle + 2 * u32::from(random.random_bool(0.5)) - 1;
        }
        let ioc = random.random_ratio(5, 100);
        let cancel_chance = if book.resting() > resting { 0.56 } else { 0.36 };
        let message = if !ioc && book.resting() > resting / 2 && random.random_bool(cancel_chance) {
            let mut draw = || added.swap_remove(random.random_range(..added.len()));
            Message::Cancel(std::iter::repeat_with(&mut draw).find(|id| book.holds(*id)).unwrap())
        } else {
            let side = Side::BOTH[random.random_range(..2_usize)];
            // Most limits are near the touch. An IOC reaches a little way through the middle.
            let reach = random.random_range(1..=150);
            let away = if ioc { -3 } else { random.random_range(1..=reach) };
            let price = middle.saturating_add_signed(if side == Side::Buy { -away } else { away });
            let quantity = 100 * random.random_range(1..=if ioc { 12 } else { 10 });
            added.push(next_id);
            next_id += 1;
            Message::Order { id: next_id - 1, side, price, quantity, ioc }
        };
        book.send(message, &mut fills);
        messages.push(message);
    }
    messages
}
