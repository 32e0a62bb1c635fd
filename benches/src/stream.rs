//! Seeded order streams that any plain limit order book can take.

use crate::Book;
use crate::plain_book::PlainBook;
use parkett_engine::Side;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::VecDeque;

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

/// Adds, cancels and 5 % IOC around a wandering price, with about `resting` orders in the book,
/// on up to `levels` prices a side.
pub fn wandering(length: usize, resting: usize, levels: i32) -> Vec<Message> {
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
            let reach = random.random_range(1..=levels);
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

/// The stream that the headline figures are for.
pub fn usual(length: usize) -> Vec<Message> {
    wandering(length, 4_000, 150)
}

/// A book of `levels` prices a side is built up, swept to its far end by large orders, and built up again.
pub fn flash_crashes(crashes: u32, levels: u32) -> Vec<Message> {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut messages = Vec::new();
    for crash in 0..crashes {
        let side = Side::BOTH[crash as usize % 2];
        let price =
            |away: u32| if side == Side::Buy { START_PRICE - away } else { START_PRICE + away };
        let resting =
            (0..4 * levels).map(|_| (side, price(random.random_range(1..=levels)), 100, false));
        let sweeps = (0..40).map(|_| (side.opposite(), price(levels), 10 * levels, true));
        for (side, price, quantity, ioc) in resting.chain(sweeps) {
            messages.push(Message::Order { id: messages.len() as u64, side, price, quantity, ioc });
        }
    }
    messages
}

/// All orders stand at one price. They leave from its front, and from anywhere in it.
pub fn one_queue(length: usize, queue: usize) -> Vec<Message> {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let (mut live, mut ids) = (VecDeque::new(), 0..);
    let message = |_| {
        let mut order = |side: Side| {
            let id = ids.next().expect("it has no end");
            (
                id,
                Message::Order {
                    id,
                    side,
                    price: START_PRICE,
                    quantity: 100,
                    ioc: side == Side::Sell,
                },
            )
        };
        if live.len() < queue {
            let (id, message) = order(Side::Buy);
            live.push_back(id);
            message
        } else if random.random_ratio(1, 5) {
            live.pop_front();
            order(Side::Sell).1
        } else {
            Message::Cancel(live.remove(random.random_range(..queue)).expect("it is full"))
        }
    };
    (0..length).map(message).collect()
}

/// The same stream, where 2 % of the cancels are for an order that has just gone.
pub fn with_late_cancels(messages: Vec<Message>) -> Vec<Message> {
    let (mut random, mut gone) = (ChaCha8Rng::seed_from_u64(5), None);
    let mut all = Vec::with_capacity(messages.len() + messages.len() / 100);
    for message in messages {
        if let Message::Cancel(id) = message {
            all.extend(
                gone.replace(id).filter(|_| random.random_ratio(1, 49)).map(Message::Cancel),
            );
        }
        all.push(message);
    }
    all
}

/// The same stream, with ids in no order.
pub fn shuffled(mut messages: Vec<Message>) -> Vec<Message> {
    let mut ids: Vec<u64> = (0..messages.len() as u64).collect();
    ids.shuffle(&mut ChaCha8Rng::seed_from_u64(4));
    for message in &mut messages {
        let (Message::Order { id, .. } | Message::Cancel(id)) = message;
        *id = ids[*id as usize];
    }
    messages
}
