//! Why an order stays unfilled. No event says so, since an event is something that happened.

use super::{Follower, Sentence};
use crate::base::format::{counted, grouped};
use parkett_engine::explanation::is_executable;
use parkett_engine::{
    Clearing, Event, EventKind, LiveOrder, Order, OrderId, Phase, Price, Replica, Side, Time, Trade,
};
use parkett_scenarios::Names;
use std::collections::BTreeMap;

/// An order that waits for days is passed over for the same few reasons.
const MOST_REASONS: u8 = 4;

#[derive(Default)]
pub(super) struct Waits {
    /// The orders in question, each with how many reasons it has been given.
    followed: BTreeMap<OrderId, u8>,
    /// What is open until the events of its instant are over: an order that has just come in, or
    /// those that accepted an auction's price.
    entering: Option<(Time, OrderId)>,
    auction: Option<(Time, Clearing, Vec<OrderId>)>,
    /// On each side, the last two orders that the auction has filled, the later one first.
    served: [[Option<Order>; 2]; 2],
}

/// Why an order could not take part at an auction's price.
pub(super) fn exclusion(order: &Order, price: Price) -> Option<(&'static str, &'static str)> {
    let misses_limit = order.limit.price().is_some_and(|limit| order.side.is_better(price, limit));
    (!is_executable(order, price)).then_some(if misses_limit {
        ("A8", "its limit does not allow the price")
    } else {
        ("A9", "the price misses its strike")
    })
}

impl Waits {
    pub fn follow(&mut self, id: OrderId, time: Time, phase: Phase) {
        self.followed.insert(id, 0);
        self.entering = (phase == Phase::Continuous).then_some((time, id));
    }

    /// The reasons that have become clear before this event.
    pub fn settle(
        &mut self,
        event: &Event,
        (follower, names, book): (&Follower, &Names, &Replica),
    ) -> Vec<(Time, Sentence)> {
        let resting = |id: OrderId| book.order(id).filter(|live| !live.waiting);
        let mut found = Vec::new();
        let is_next = |time: Time| {
            event.time > time
                || matches!(
                    event.kind,
                    EventKind::Accepted(_) | EventKind::Amended { .. } | EventKind::PhaseChanged(_)
                )
        };
        if let Some((time, id)) = self.entering.take_if(|it| is_next(it.0)) {
            let text = resting(id)
                .and_then(|live| rest(live, book))
                .map(|why| format!("{} waits in the book. {why}", follower.order(names, book, id)));
            found.extend(text.map(|text| (time, Sentence { rule: "O4", text })));
        }
        if let Some((time, clearing, ids)) =
            self.auction.take_if(|_| !matches!(event.kind, EventKind::Traded(_)))
        {
            for order @ Order { id, side, quantity, .. } in
                ids.into_iter().filter_map(resting).map(|it| &it.order)
            {
                let ahead = self.served[*side as usize].iter().flatten().find(|it| it.id != *id);
                let (rule, why) = match ahead.map(|ahead| precedence(ahead, order)) {
                    _ if clearing.suffix.is_some() => ("Q11", "the shares were rationed".into()),
                    Some((_, why)) => {
                        ("A8", format!("the order before it went first, because {why}"))
                    }
                    None => ("A8", "it got all that was on offer".into()),
                };
                let (name, left, side) =
                    (follower.order(names, book, *id), grouped(quantity), side.name());
                let text = format!(
                    "{name} is left with {left}. It accepted {}, but there were more {side}ers than partners, and {why}.",
                    clearing.price
                );
                found.push((time, Sentence { rule, text }));
            }
        }
        found
    }

    /// The reasons that this event gives.
    pub fn see(
        &mut self,
        event: &Event,
        (follower, names, book): (&Follower, &Names, &Replica),
    ) -> Vec<Sentence> {
        if let EventKind::Traded(trade @ Trade { aggressor: None, .. }) = event.kind {
            for (side, [last, before]) in Side::BOTH.into_iter().zip(&mut self.served) {
                let id = trade.party(side).id;
                if last.as_ref().is_none_or(|it| it.id != id) {
                    *before = std::mem::replace(last, book.order(id).map(|it| it.order.clone()));
                }
            }
        }
        if !matches!(
            event.kind,
            EventKind::Traded(Trade { aggressor: Some(_), .. }) | EventKind::Uncrossed(_)
        ) {
            return Vec::new();
        }
        self.followed.retain(|id, _| book.order(*id).is_some());
        let (mut found, mut accepting) = (Vec::new(), Vec::new());
        for (id, given) in self.followed.iter_mut().filter(|it| *it.1 < MOST_REASONS) {
            let Some(live) = book.order(*id).filter(|live| !live.waiting) else { continue };
            let name = || follower.order(names, book, *id);
            let reason = match event.kind {
                EventKind::Traded(trade) => {
                    passed_over(live, &trade, book).map(|(rule, first, why)| {
                        (
                            rule,
                            format!(
                                "{} is passed over. {} goes first, because {why}.",
                                name(),
                                follower.order(names, book, first)
                            ),
                        )
                    })
                }
                EventKind::Uncrossed(Some(it)) if !it.volume.is_zero() => {
                    let why = exclusion(&live.order, it.price);
                    accepting.extend(why.is_none().then_some(*id));
                    why.map(|(rule, why)| {
                        (
                            if follower.in_stuttgart() { "Q11" } else { rule },
                            format!(
                                "{} gets nothing in the auction at {}: {why}.",
                                name(),
                                it.price
                            ),
                        )
                    })
                }
                _ => Some((
                    if follower.in_stuttgart() { "Q8" } else { "A4" },
                    format!(
                        "{} gets nothing in the auction: no buyer and seller accept the same price.",
                        name()
                    ),
                )),
            };
            *given += u8::from(reason.is_some());
            found.extend(reason.map(|(rule, text)| Sentence { rule, text }));
        }
        if let EventKind::Uncrossed(Some(clearing)) = event.kind {
            (self.auction, self.served) =
                (Some((event.time, clearing, accepting)), Default::default());
        }
        found
    }
}

/// Nothing if a partner is there, as when an interruption is about to start.
fn rest(live: &LiveOrder, book: &Replica) -> Option<String> {
    let (order, partner) = (&live.order, live.order.side.opposite());
    let partners = match book.queue(partner).next().map(|it| it.order.limit.price()) {
        None => format!("There is no {}er", partner.name()),
        Some(Some(best)) if !is_executable(order, best) => {
            format!("The best {}er's limit is {best}, which it does not accept", partner.name())
        }
        Some(_) => return None,
    };
    let ahead = book.queue(order.side).take_while(|it| it.order.id != order.id);
    let is_level = |it: &LiveOrder| it.order.limit == order.limit && !order.terms().hidden;
    Some(
        match ahead
            .map(|it| u128::from(if is_level(it) { it.visible.0 } else { it.order.quantity.0 }))
            .sum::<u128>()
        {
            0 => format!("{partners}, and it is first in line."),
            ahead => format!("{partners}, and it stands behind {}.", counted(ahead, "share")),
        },
    )
}

/// The order that traded in its place, and why.
fn passed_over(
    live: &LiveOrder,
    trade: &Trade,
    book: &Replica,
) -> Option<(&'static str, OrderId, &'static str)> {
    let first = &book.order(trade.party(live.order.side).id)?.order;
    let is_rival = trade.aggressor == Some(live.order.side.opposite()) && first.id != live.order.id;
    let (rule, why) = precedence(first, &live.order);
    (is_rival && is_executable(&live.order, trade.price)).then_some((rule, first.id, why))
}

/// Why `first` ranks ahead of `other`.
fn precedence(first: &Order, other: &Order) -> (&'static str, &'static str) {
    match (first.limit.price(), other.limit.price()) {
        (None, Some(_)) => ("O4", "it is a market order"),
        (own, others) if own != others => ("O4", "its limit is better"),
        _ if other.terms().hidden && !first.terms().hidden => {
            ("C11", "what shows goes before what is hidden")
        }
        (None, _) => ("O4", "it is the earlier market order"),
        _ => ("O4", "it has stood longer at the same limit"),
    }
}
