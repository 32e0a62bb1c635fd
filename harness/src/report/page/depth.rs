//! The visible book at even steps of the time axis, for the heat map.

use crate::base::to_float;
use parkett_engine::{Replica, Side};
use serde::Serialize;

const LEVELS: usize = 10;
/// In seconds.
const SHORTEST_STEP: f64 = 15.0;

type Levels = Vec<(f64, u64)>;

#[derive(Serialize)]
pub(super) struct Depth {
    step: f64,
    /// The first and the last step that saw this book, and then the pairs of price and shares.
    columns: Vec<(u64, u64, Levels)>,
    #[serde(skip)]
    next: u64,
}

impl Depth {
    pub fn new(axis_seconds: f64, most_columns: usize) -> Self {
        Self {
            step: libm::ceil(axis_seconds / most_columns as f64).max(SHORTEST_STEP),
            columns: Vec::new(),
            next: 0,
        }
    }

    pub fn next_step(&self) -> f64 {
        self.next as f64 * self.step
    }

    /// `book` has stood until `now`. Outside continuous trading, traders see none.
    pub fn pass_time(&mut self, now: f64, book: Option<&Replica>) {
        let (first, end) = (self.next, libm::ceil(now / self.step) as u64);
        self.next = end.max(first);
        let Some(book) = book.filter(|_| first < end) else { return };
        let levels = Side::BOTH.into_iter().flat_map(|side| {
            let mut levels: Vec<(f64, u64)> = Vec::new();
            for (price, shares) in book
                .queue(side)
                .filter(|it| !it.visible.is_zero())
                .filter_map(|it| Some((to_float(it.order.limit.price()?), it.visible.0)))
            {
                let is_full = levels.len() == LEVELS;
                match levels.last_mut() {
                    Some(last) if last.0 == price => last.1 += shares,
                    _ if is_full => break,
                    _ => levels.push((price, shares)),
                }
            }
            levels
        });
        self.columns.push((first, end - 1, levels.collect()));
    }
}
