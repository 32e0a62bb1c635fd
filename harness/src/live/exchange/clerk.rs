//! Follows the events: keeps the blotters, and tells each player what they may know.

use super::blotter::{Blotter, Record, Status};
use super::play::Player;
use super::why::{self, Reason};
use crate::base::Result;
use crate::explain::{Follower, Sentence};
use crate::live::mail::{Mail, To};
use crate::report::{Namer, event_json};
use crate::score::{Observer, Place, Valuation};
use hashbrown::HashMap;
use parkett_engine::{
    Date, Event, EventKind, OrderId, Participant, Phase, Price, Quantity, Replica, Side, Time,
    Trade,
};
use parkett_scenarios::Setup;
use serde_json::Value;
use std::collections::{BTreeMap, VecDeque};

const TRADES_SHOWN: usize = 12;

/// What is kept of one instrument.
pub(super) struct Post {
    pub follower: Follower,
    pub players: HashMap<Participant, usize>,
    /// Whose live orders these are. A quote's id says so itself.
    pub owners: HashMap<OrderId, usize>,
    /// The latest public trades, each with its number. An auction counts as one.
    pub trades: VecDeque<(u64, Time, Price, Quantity)>,
    incoming: Option<OrderId>,
    warm_up_days: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sender {
    Player(usize),
    Host,
}

pub(super) struct Clerk {
    pub players: Vec<Player>,
    /// For each player, by instrument.
    pub blotters: Vec<BTreeMap<usize, Blotter>>,
    pub posts: Vec<Post>,
    /// The last day whose public events are sent. A run to the end would otherwise flood the clients.
    pub last_public_day: Option<Date>,
    /// While the clock skips to the start, there is nobody to tell.
    pub is_mute: bool,
    /// Whose command is being carried out.
    pub sender: Option<Sender>,
    /// Of the times of all events, to tell that a session was read back rightly.
    pub checksum: u32,
    /// These three are taken after each step. The last two are of the first instrument.
    pub mail: Mail,
    pub events: Vec<Event>,
    pub true_value: Option<Price>,
    namer: Namer,
}

impl Clerk {
    pub fn new(setup: &Setup) -> Self {
        let post = |listing| {
            let (players, owners, trades, incoming) = Default::default();
            Post {
                follower: Follower::new(setup, listing),
                players,
                owners,
                trades,
                incoming,
                warm_up_days: setup.warm_up_days,
            }
        };
        let (players, blotters, mail, events, namer) = Default::default();
        Self {
            players,
            blotters,
            posts: (0..setup.listings.len()).map(post).collect(),
            last_public_day: None,
            is_mute: false,
            sender: None,
            checksum: 0,
            mail,
            events,
            true_value: None,
            namer,
        }
    }

    pub fn blotter(&mut self, player: usize, listing: usize) -> &mut Blotter {
        self.blotters[player].get_mut(&listing).expect("the player has an account there")
    }

    fn owner(&self, listing: usize, id: OrderId) -> Option<usize> {
        let Post { players, owners, .. } = &self.posts[listing];
        id.as_quote().map_or_else(|| owners.get(&id), |(owner, _)| players.get(&owner)).copied()
    }

    fn change(
        &mut self,
        player: usize,
        listing: usize,
        id: OrderId,
        change: impl FnOnce(&mut Record),
    ) {
        self.blotter(player, listing).change(id, change);
        if self.blotter(player, listing).get(id).is_none() {
            self.posts[listing].owners.remove(&id);
        }
    }

    fn publish(&mut self, to: To, time: Time, json: impl FnOnce() -> String) {
        if !self.is_mute && self.last_public_day.is_none_or(|day| time.date() <= day) {
            self.mail.push((to, json()));
        }
    }

    fn print(&mut self, listing: usize, time: Time, price: Price, quantity: Quantity) {
        let trades = &mut self.posts[listing].trades;
        trades.push_front((trades.front().map_or(1, |it| it.0 + 1), time, price, quantity));
        trades.truncate(TRADES_SHOWN);
    }

    fn trade(&mut self, place: Place<'_>, event: &Event, trade: &Trade, book: &Replica) {
        let (listing, post) = (place.listing, &self.posts[place.listing]);
        let players =
            Side::BOTH.map(|side| post.players.get(&trade.party(side).participant).copied());
        let seats = players.map(|player| player.and_then(|it| self.players[it].seat));
        for side in Side::BOTH {
            let Some(player) = players[side as usize] else { continue };
            let Sentence { rule, .. } =
                self.posts[listing].follower.narrate(place.names, book, &event.kind);
            let is_repeat = side == Side::Sell && players[0] == players[1];
            let blotter = self.blotter(player, listing);
            blotter.traded[side as usize] += u128::from(trade.quantity.0);
            blotter.surprises += 1;
            if !is_repeat {
                blotter.account.add(trade);
            }
            self.change(player, listing, trade.party(side).id, |record| {
                record.filled += trade.quantity;
                reduce(record, trade.quantity, Status::Filled);
                // One order's fills at one time and price are one piece of news.
                let earlier =
                    record.last_fill.filter(|it| (it.0, it.1) == (event.time, trade.price));
                let quantity = trade.quantity + earlier.map_or(Quantity::ZERO, |it| it.2);
                record.story.truncate(record.story.len() - usize::from(earlier.is_some()));
                record.tell(Reason {
                    time: Some(event.time),
                    rule,
                    text: why::fill(&Trade { quantity, ..*trade }, side, rule),
                });
                record.last_fill = Some((event.time, trade.price, quantity));
            });
            if let Some(seat) = seats[side as usize].filter(|_| !is_repeat) {
                self.mail.push((
                    To::Seat(seat),
                    masked(place, event, players.map(|it| it == Some(player))),
                ));
            }
        }
        // An auction is published as a whole, since its single fills would show the orders' sizes.
        if trade.aggressor.is_some() {
            self.print(listing, event.time, trade.price, trade.quantity);
            self.publish(To::Public(seats), event.time, || masked(place, event, [false; 2]));
        }
    }

    /// An event about one order.
    fn order(&mut self, place: Place<'_>, event: &Event, id: OrderId, book: &Replica) {
        let listing = place.listing;
        let entrant = match &event.kind {
            EventKind::Accepted(order) => {
                self.posts[listing].players.get(&order.participant).copied()
            }
            _ => None,
        };
        let Some(player) = entrant.or_else(|| self.owner(listing, id)) else { return };
        if let EventKind::Accepted(order) = &event.kind
            && self.blotter(player, listing).get(id).is_none()
        {
            self.blotter(player, listing).start(
                id,
                place.names.order_name(id).into(),
                Some(order.clone()),
            );
            self.posts[listing].owners.insert(id, player);
        }
        self.blotter(player, listing).surprises +=
            u64::from(self.sender != Some(Sender::Player(player)));
        self.posts[listing].follower.reader = Some(self.blotter(player, listing).participant);
        let Sentence { rule, text } =
            self.posts[listing].follower.narrate(place.names, book, &event.kind);
        self.change(player, listing, id, |record| {
            record.tell(Reason { time: Some(event.time), rule, text });
            follow(record, &event.kind);
        });
        if let Some(seat) = self.players[player].seat {
            self.mail.push((To::Seat(seat), self.namer.json(place, event)));
        }
    }

    fn auction(&mut self, listing: usize, event: &Event, book: &Replica) {
        let EventKind::Uncrossed(clearing) = event.kind else { return };
        let blotters = self.blotters.iter_mut().filter_map(|it| it.get_mut(&listing));
        for record in blotters.flat_map(|it| it.live.values_mut()) {
            if book.order(record.id).is_some_and(|live| !live.waiting) {
                record.auction = Some((event.time, clearing));
            }
        }
        if let Some(it) = clearing.filter(|it| !it.volume.is_zero()) {
            self.print(listing, event.time, it.price, it.volume);
        }
    }

    fn change_phase(&mut self, listing: usize, phase: Phase) {
        let post = &mut self.posts[listing];
        let ends_warm_up = phase == Phase::Closed && post.warm_up_days == 1;
        post.warm_up_days = post.warm_up_days.saturating_sub(u32::from(phase == Phase::Closed));
        for blotter in self.blotters.iter_mut().filter_map(|it| it.get_mut(&listing)) {
            blotter.deferred = [0; 2];
            if ends_warm_up {
                blotter.account.start_anew(post.follower.last_price);
            }
        }
    }

    /// The corridors are the exchange's secret, so the owner learns only that there was one.
    fn breach(&mut self, listing: usize, time: Time) {
        let Post { incoming, follower, .. } = &self.posts[listing];
        let Some(id) = incoming.filter(|_| follower.phase == Phase::Continuous) else { return };
        let text = "Its next trade would have moved the price too far at once, so that trade was not allowed.";
        if let Some(player) = self.owner(listing, id) {
            self.change(player, listing, id, |it| {
                it.tell(Reason { time: Some(time), rule: "V2", text: text.into() })
            });
        }
    }
}

fn reduce(record: &mut Record, by: Quantity, end: Status) {
    record.open -= by.min(record.open);
    if record.open.is_zero() {
        record.status = end;
    }
}

fn follow(record: &mut Record, event: &EventKind) {
    match *event {
        EventKind::Accepted(ref order) | EventKind::Amended { ref order, .. } => {
            (record.order, record.open, record.status) =
                (Some(order.clone()), order.quantity, Status::Open);
        }
        EventKind::Rejected { .. } if record.status == Status::Sent => {
            reduce(record, record.open, Status::Rejected)
        }
        EventKind::Cancelled { quantity, .. } | EventKind::Shrunk { quantity, .. } => {
            reduce(record, quantity, Status::Cancelled);
        }
        _ => {}
    }
}

/// A trade with null for the order and the name on each side that is not `shown`.
fn masked(place: Place<'_>, event: &Event, shown: [bool; 2]) -> String {
    let mut json: Value =
        serde_json::from_str(&event_json(place, event)).expect("an event is JSON");
    for (keys, _) in [["buy", "buyer"], ["sell", "seller"]].iter().zip(shown).filter(|it| !it.1) {
        keys.iter().for_each(|key| json[key] = Value::Null);
    }
    json.to_string()
}

impl Observer for Clerk {
    fn reads_book(&self) -> bool {
        true
    }

    fn valuation(&mut self, place: Place<'_>, valuation: Valuation) -> Result<()> {
        if place.listing == 0 {
            self.true_value = Some(valuation.true_value);
        }
        Ok(())
    }

    /// An event reaches a player only if an arm here says so.
    fn before(&mut self, place: Place<'_>, event: &Event, book: &Replica) {
        let (listing, json) = (place.listing, || event_json(place, event));
        let nanos =
            event.time.since(event.time.date().at(parkett_engine::TimeOfDay::MIDNIGHT)).as_nanos();
        self.checksum = self.checksum.wrapping_mul(31).wrapping_add(nanos as u32 | 1);
        match event.kind {
            EventKind::Traded(ref trade) => self.trade(place, event, trade, book),
            EventKind::PhaseChanged(phase) => {
                self.change_phase(listing, phase);
                self.publish(To::All, event.time, json);
            }
            EventKind::CallExtended(_) | EventKind::Declared { .. } => {
                self.publish(To::All, event.time, json);
            }
            EventKind::Indicated(_) | EventKind::QlpIndicated(_) | EventKind::Uncrossed(_) => {
                self.auction(listing, event, book);
                self.publish(To::Public([None; 2]), event.time, json);
            }
            EventKind::CorridorBreached { .. } => self.breach(listing, event.time),
            EventKind::Rejected { id, .. }
                if self.sender == Some(Sender::Host)
                    && id.is_none_or(|id| self.owner(listing, id).is_none()) =>
            {
                self.mail.push((To::Host, json()));
            }
            EventKind::Rejected { id: Some(id), .. }
            | EventKind::Deferred(Some(id))
            | EventKind::Flagged { id, .. }
            | EventKind::Requeued(id) => self.order(place, event, id, book),
            _ => {
                event.kind.orders()[0].into_iter().for_each(|id| self.order(place, event, id, book))
            }
        }
        let post = &mut self.posts[listing];
        if let EventKind::Accepted(_) | EventKind::Amended { .. } | EventKind::Activated(_) =
            event.kind
        {
            post.incoming = event.kind.orders()[0];
        }
        post.follower.see(place.names, event, book, false);
        if listing == 0 {
            self.events.push(event.clone());
        }
    }
}
