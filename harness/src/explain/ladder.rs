//! The book at one moment, with what only the exchange sees of it.

use super::Follower;
use super::narration::{indication, limit, two_way, wish};
use crate::base::format::{grouped, table};
use parkett_engine::{LiveOrder, Replica, Side, TwoWay};
use parkett_scenarios::{Names, printable};
use serde::Serialize;
use std::fmt;

/// An order's name, quantity and limit.
#[derive(Serialize)]
pub(crate) struct Rung(pub String, pub String, pub String);

pub(crate) struct Ladder<'a> {
    pub follower: &'a Follower,
    pub book: &'a Replica,
    pub names: &'a Names,
    /// How many orders of a side it shows.
    pub depth: usize,
}

fn quantity(LiveOrder { order, visible, .. }: &LiveOrder) -> String {
    match (visible.0, order.quantity.0 - visible.0) {
        (visible, 0) => grouped(visible),
        (0, hidden) => format!("{} hidden", grouped(hidden)),
        (visible, hidden) => format!("{} + {} hidden", grouped(visible), grouped(hidden)),
    }
}

impl Ladder<'_> {
    /// By priority (O4).
    pub fn rungs(&self, side: Side) -> Vec<Rung> {
        let rung = |live: &LiveOrder| {
            let name = printable(&self.names.order_name(live.order.id)).into();
            Rung(name, quantity(live), limit(live.order.limit))
        };
        self.book.queue(side).take(self.depth).map(rung).collect()
    }

    /// The phase, the last price, and what the market is shown.
    pub fn status(&self) -> String {
        let Follower { phase, last_price, indication: shown, qlp_quote, .. } = *self.follower;
        let shown = shown.map(|it| format!("; the call shows {}", indication(it)));
        let qlp = (qlp_quote != TwoWay::default())
            .then(|| format!("; the QLP indicates {}", two_way(qlp_quote)));
        format!("{}, last price {last_price}{}", phase.name(), shown.or(qlp).unwrap_or_default())
    }
}

impl fmt::Display for Ladder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.status())?;
        let ([buys, sells], book) = (Side::BOTH.map(|side| self.rungs(side)), self.book);
        let waiting: Vec<&LiveOrder> =
            book.orders().filter(|live| live.waiting).take(self.depth).collect();
        let left_out = book.orders().count() - buys.len() - sells.len() - waiting.len();
        let blank = String::new;
        // The first in line on each side stand next to each other.
        let sells =
            sells.into_iter().rev().map(|Rung(id, size, at)| vec![blank(), blank(), at, size, id]);
        let buys = buys.into_iter().map(|Rung(id, size, at)| vec![id, size, at, blank(), blank()]);
        match sells.chain(buys).collect::<Vec<_>>() {
            rows if rows.is_empty() => writeln!(f, "  The book is empty.")?,
            rows => writeln!(f, "{}", table(&["", "buy", "limit", "sell", ""], "rrrrl", rows))?,
        }
        for LiveOrder { order, .. } in waiting {
            writeln!(
                f,
                "  {} waits: {}",
                printable(&self.names.order_name(order.id)),
                wish(order)
            )?;
        }
        if left_out > 0 { writeln!(f, "  ... and {} more", grouped(left_out)) } else { Ok(()) }
    }
}
