//! The limits of a seat and of a game, which every player's command passes. Those of the exchange are
//! left to the venue.

use super::ticket::{Subject, Ticket};
use super::{Blotter, Round};
use crate::base::format::{counted, grouped};
use crate::live::mail::Refusal;
use parkett_engine::{Command, OrderId, Phase, Quantity, Side};

const MOST_LIVE_ORDERS: usize = 1000;

/// A side, with the shares that a command takes from it and those that it puts in their place.
pub(super) type Change = (Side, Quantity, Quantity);

fn changes(blotter: &Blotter, Ticket { command, subject }: &Ticket) -> Vec<Change> {
    let amended = |quantity| {
        let record = match subject {
            Subject::Named(name) => blotter.live_named(name),
            Subject::QuoteSide(side) => blotter.get(OrderId::of_quote(blotter.participant, *side)),
            Subject::Unnamed => None,
        };
        match (record.and_then(|it| Some((it.order.as_ref()?.side, it.open))), subject) {
            (Some((side, open)), _) => vec![(side, open, quantity)],
            (None, Subject::QuoteSide(side)) => vec![(*side, Quantity::ZERO, quantity)],
            _ => Vec::new(),
        }
    };
    match command {
        Command::Enter(order) => vec![(order.side, Quantity::ZERO, order.quantity)],
        Command::Amend(it) => amended(it.quantity),
        Command::AmendByAlgo { amendment, .. } => amended(amendment.quantity),
        Command::Quote(it) => [(Side::Buy, it.bid.0), (Side::Sell, it.ask.0)]
            .map(|(side, size)| (side, blotter.quoted(side), size))
            .into(),
        _ => Vec::new(),
    }
}

/// Q4: a new order has a record of its own, which counts as open. Any other command must be counted here.
pub(super) fn defer(blotter: &mut Blotter, ticket: &Ticket, changes: &[Change]) {
    let is_new = match (&ticket.command, &ticket.subject) {
        (Command::Enter(_), Subject::Named(name)) => blotter.live_named(name).is_none(),
        (command, _) => matches!(command, Command::Enter(_)),
    };
    for (side, _, after) in changes.iter().filter(|_| !is_new) {
        blotter.deferred[*side as usize] += u128::from(after.0);
    }
}

impl Round {
    pub(super) fn check(
        &self,
        player: usize,
        listing: usize,
        ticket: &Ticket,
    ) -> Result<Vec<Change>, Refusal> {
        let sight = self.simulation.sight(listing);
        if self.is_game && self.now() < self.start && !self.play.takes_early_orders() {
            return Err("trading has not started yet".into());
        }
        if let Some(objection) = self.play.objection(player, &ticket.command, sight) {
            return Err(objection.into());
        }
        let Some(blotter) = self.clerk.blotters[player].get(&listing) else {
            return Ok(Vec::new());
        };
        if matches!(ticket.command, Command::Enter(_)) && blotter.live.len() >= MOST_LIVE_ORDERS {
            return Err(format!("a seat has at most {} live orders", grouped(MOST_LIVE_ORDERS)));
        }
        let changes = changes(blotter, ticket);
        for &(side, before, after) in &changes {
            // The auction may fill an order before its replacement comes to take its place.
            let freed = if sight.phase() == Phase::Locked { Quantity::ZERO } else { before };
            let others =
                blotter.open[side as usize] + blotter.deferred[side as usize] - u128::from(freed.0);
            let room = self.play.room(player, listing, side, blotter).filter(|_| after > freed);
            if let Some(room) = room.filter(|room| others + u128::from(after.0) > *room) {
                return Err(no_room(side, room, others));
            }
        }
        Ok(changes)
    }
}

fn no_room(side: Side, room: u128, in_orders: u128) -> Refusal {
    let (verb, shares) = (side.name(), counted(room, "more share"));
    match (room, in_orders) {
        (0, _) => format!("you may not {verb} any shares now"),
        (_, 0) => format!("you may {verb} at most {shares}"),
        _ => format!(
            "you may {verb} at most {shares}, and your open orders already have {}",
            grouped(in_orders)
        ),
    }
}
