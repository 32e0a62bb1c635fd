//! The book at one moment, with what only the exchange sees of it.

use super::Follower;
use super::people::{capital, label};
use super::words::{clearing, limit, phase, two_way, wish};
use crate::base::format::{counted, grouped, table};
use parkett_engine::{Indication, LiveOrder, Phase, Replica, Side, TwoWay};
use parkett_scenarios::{Names, printable};
use serde::Serialize;
use std::fmt;

/// An order's owner and id, its quantity and its limit.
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

/// Buyers on the left and sellers on the right, as every page and table has them.
pub(crate) fn side_by_side(
    header: &[&str],
    alignments: &str,
    [buys, sells]: [Vec<Vec<String>>; 2],
) -> String {
    let cells = |side: &[Vec<String>], place: usize| {
        side.get(place).cloned().unwrap_or(vec![String::new(); header.len() / 2])
    };
    let rows = (0..buys.len().max(sells.len()))
        .map(|place| [cells(&buys, place), vec!["|".into()], cells(&sells, place)].concat());
    table(header, alignments, rows)
}

impl Ladder<'_> {
    /// By priority (O4).
    pub fn rungs(&self, side: Side) -> Vec<Rung> {
        let rung = |live: &LiveOrder| {
            let name = printable(&label(self.names, live.order.participant, live.order.id)).into();
            Rung(name, quantity(live), limit(live.order.limit))
        };
        self.book.queue(side).take(self.depth).map(rung).collect()
    }

    /// The phase, the last price, and what the market is shown.
    pub fn status(&self) -> String {
        let Follower { phase: now, last_price, indication, qlp_quote, .. } = *self.follower;
        let shown = match indication {
            Some(Indication::Crossed(it)) => {
                format!(" If the call ended now, {}.", clearing(it, "would trade"))
            }
            Some(_) => " If the call ended now, nothing would trade.".into(),
            None if qlp_quote != TwoWay::default() => {
                format!(" The QLP indicates {}.", two_way(qlp_quote))
            }
            None => String::new(),
        };
        let now = if now == Phase::Closed {
            "The exchange is closed".into()
        } else {
            capital(phase(now))
        };
        format!("{now}; the last price is {last_price}.{shown}")
    }
}

impl fmt::Display for Ladder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.status())?;
        let (sides, book) = (Side::BOTH.map(|side| self.rungs(side)), self.book);
        let waiting: Vec<&LiveOrder> =
            book.orders().filter(|live| live.waiting).take(self.depth).collect();
        let shown = sides[0].len() + sides[1].len();
        if shown == 0 {
            writeln!(f, "  The book is empty.")?;
        } else {
            let header = ["buyer", "shares", "limit", "|", "seller", "shares", "limit"];
            let cells = sides.map(|side| {
                side.into_iter().map(|Rung(who, size, at)| vec![who, size, at]).collect()
            });
            writeln!(
                f,
                "{}\n  On each side, the first in line is at the top.",
                side_by_side(&header, "lrrllrr", cells)
            )?;
        }
        for LiveOrder { order, .. } in &waiting {
            writeln!(
                f,
                "  {} waits outside the book, to {}.",
                printable(&self.follower.order(self.names, book, order.id)),
                wish(order)
            )?;
        }
        let left_out = book.orders().count() - shown - waiting.len();
        if left_out > 0 {
            writeln!(f, "  ... and {}", counted(left_out, "more order"))
        } else {
            Ok(())
        }
    }
}
