//! What the benchmarks share: order streams, and books to feed them to.

pub mod plain_book;
pub mod stream;
pub mod venue;

use std::time::Duration;
use stream::{Fill, Message};

/// An order book under test.
pub trait Book {
    const NAME: &str;

    fn new() -> Self;
    fn send(&mut self, message: Message, fills: &mut Vec<Fill>);
}

pub fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}
