//! An event as one line of JSON, with the user's own names.

use crate::base::{Error, Result};
use crate::score::{Observer, Place};
use parkett_engine::{Clearing, Event, EventKind, Indication, Order, OrderId, Side, TwoWay};
use parkett_scenarios::script;
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::io::Write;

/// One event on its own.
pub(crate) fn event_json(place: Place<'_>, event: &Event) -> String {
    Namer::default().json(place, event)
}

/// Names events in their order. O9: so a cancellation shows the algorithm that was flagged for it.
#[derive(Default)]
pub(crate) struct Namer {
    flagged: Option<u32>,
}

impl Namer {
    pub fn json(&mut self, place: Place<'_>, event: &Event) -> String {
        serde_json::to_string(&self.name(place, event)).expect("an event is valid JSON")
    }

    fn name<'a>(&mut self, place: Place<'a>, event: &'a Event) -> Named<'a> {
        let flagged = self.flagged.take();
        if let EventKind::Flagged { algo, .. } = event.kind {
            self.flagged = Some(algo);
        }
        Named(place, event, flagged)
    }
}

/// Prints each event as it happens.
pub(crate) struct EventLines<W>(pub W, pub Namer);

impl<W: Write> Observer for EventLines<W> {
    fn event(&mut self, place: Place<'_>, event: &Event) -> Result<()> {
        serde_json::to_writer(&mut self.0, &self.1.name(place, event))
            .map_err(Into::into)
            .and_then(|()| self.0.write_all(b"\n"))
            .map_err(Error::output)
    }
}

struct Named<'a>(Place<'a>, &'a Event, Option<u32>);

impl Serialize for Named<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self(Place { symbol, names, .. }, Event { time, kind }, flagged) = *self;
        let name = |id: OrderId| names.order_name(id);
        let mut map = to.serialize_map(None)?;
        macro_rules! fields {
            ($($key:ident: $value:expr),*) => {{ $(map.serialize_entry(stringify!($key), &$value)?;)* }};
        }
        macro_rules! event {
            ($kind:literal $(, $key:ident: $value:expr)*) => {
                fields!(type: $kind, time: time, instrument: symbol $(, $key: $value)*)
            };
        }
        macro_rules! order {
            ($kind:literal, $order:expr) => {{
                let Order { id, participant, side, quantity, limit, algo, liquidity_provision, .. } = *$order;
                event!($kind, id: name(id), participant: names.participant_name(participant));
                fields!(side: side.name(), quantity: quantity, price: limit.price());
                fields!(order_type: script::order_type(limit), options: script::options($order));
                fields!(algo: algo, lp: liquidity_provision);
            }};
        }
        macro_rules! auction {
            ($kind:literal, $clearing:expr) => {{
                let it: Option<Clearing> = $clearing;
                event!($kind, price: it.map(|it| it.price), volume: it.map_or(0, |it| it.volume.0));
                fields!(surplus: it.map_or(0, |it| it.surplus.0));
                fields!(surplus_side: it.and_then(|it| it.surplus_side).map(Side::name));
                if let Some(suffix) = it.and_then(|it| it.suffix) {
                    fields!(suffix: suffix.name());
                }
            }};
        }
        macro_rules! two_way {
            ($kind:literal, $quote:expr) => {{
                let TwoWay { bid, ask } = $quote;
                event!($kind, bid: bid.map(|it| it.price), ask: ask.map(|it| it.price));
                fields!(bid_size: bid.and_then(|it| it.size), ask_size: ask.and_then(|it| it.size));
            }};
        }
        match *kind {
            EventKind::Accepted(ref order) => order!("accepted", order),
            EventKind::Amended { ref order, previous, keeps_priority } => {
                order!("amended", order);
                fields!(previous_quantity: previous, keeps_priority: keeps_priority);
            }
            EventKind::Rejected { id, reason } => {
                event!("rejected", id: id.map(name), reason: reason.to_string(), rule: reason.rule());
            }
            EventKind::Cancelled { id, quantity, reason, .. } => {
                event!("cancelled", id: name(id), quantity: quantity, reason: reason.name());
                if let Some(algo) = flagged {
                    fields!(algo: algo);
                }
            }
            EventKind::Traded(it) => {
                let [buyer, seller] =
                    [it.buy, it.sell].map(|it| names.participant_name(it.participant));
                event!("traded", price: it.price, quantity: it.quantity);
                fields!(buy: name(it.buy.id), sell: name(it.sell.id), buyer: buyer, seller: seller);
                fields!(aggressor: it.aggressor.map(Side::name), passive: it.passive.map(Side::name));
            }
            EventKind::PhaseChanged(phase) => event!("phase_changed", phase: phase.name()),
            EventKind::Indicated(Indication::Crossed(clearing)) => {
                auction!("indicated", Some(clearing));
                fields!(bid: (), ask: ());
            }
            EventKind::Indicated(Indication::Apart { bid, ask }) => {
                auction!("indicated", None);
                fields!(bid: bid, ask: ask);
            }
            EventKind::Uncrossed(clearing) => auction!("uncrossed", clearing),
            EventKind::CorridorBreached { price, corridor, centre } => {
                event!("corridor_breached", price: price, corridor: corridor.name(), centre: centre);
            }
            EventKind::CallExtended(reason) => event!("call_extended", reason: reason.name()),
            EventKind::Parked(id) => event!("parked", id: name(id)),
            EventKind::Activated(id) => event!("activated", id: name(id)),
            EventKind::Triggered(id) => event!("triggered", id: name(id)),
            EventKind::Refilled { id, visible } => {
                event!("refilled", id: name(id), visible: visible)
            }
            EventKind::Converted { id, limit } => event!("converted", id: name(id), price: limit),
            EventKind::Shrunk { id, quantity } => {
                event!("shrunk", id: name(id), quantity: quantity)
            }
            EventKind::Declared { state, on } => event!("declared", state: state.name(), on: on),
            EventKind::QlpIndicated(ref it) => {
                two_way!("qlp_indicated", it.quote);
                fields!(arranged: it.arranged);
            }
            EventKind::Framed(ref it) => {
                two_way!("framed", it.quote());
                fields!(arranged: it.arranged, by_time: it.by_time, consent: it.consent);
            }
            EventKind::ReferenceQuoted(quote) => two_way!("reference_quoted", quote),
            EventKind::Alerted { executable } => event!("alerted", executable: executable),
            EventKind::Deferred(id) => event!("deferred", id: id.map(name)),
            EventKind::Requeued(id) => event!("requeued", id: name(id)),
            EventKind::Flagged { id, algo } => event!("flagged", id: name(id), algo: algo),
            _ => unreachable!("every event has a line"),
        }
        map.end()
    }
}
