//! An event as a sentence, with the rule behind it.

use super::Follower;
use super::people::{capital, telling_id};
use super::words::{clearing, outline, phase, two_way, wish};
use crate::base::format::{counted, grouped};
use parkett_engine::{
    CancelReason, Corridor, EventKind, Extension, Indication, MarketState, Order, OrderId, Phase,
    Price, Replica, Side, Trade,
};
use parkett_scenarios::{Names, script};

pub(crate) struct Sentence {
    pub rule: &'static str,
    pub text: String,
}

fn phase_change(to: Phase) -> (&'static str, String) {
    let (rule, text) = match to {
        Phase::Continuous => {
            ("C1", "Continuous trading starts: each new order trades at once if it can.")
        }
        Phase::VolatilityCall => {
            ("V2", "A volatility interruption starts: orders are collected for an auction.")
        }
        Phase::Balancing => ("A11", "The auction's surplus is now on offer."),
        Phase::TradeAtClose => ("A12", "Orders that opt in may now trade at the closing price."),
        Phase::Suspended => ("D3", "The exchange suspends trading."),
        Phase::QlpCall => ("Q1", "Orders are collected until the QLP starts an auction."),
        Phase::Locked => ("Q4", "The book is locked while the price is found."),
        Phase::PreTrading => ("D2", "The exchange takes orders, but nothing trades yet."),
        Phase::PostTrading => ("D2", "Trading has ended for the day."),
        Phase::Closed => ("D2", "The exchange is closed."),
        _ => {
            let rule = if to == Phase::ReopeningCall { "D3" } else { "A1" };
            return (
                rule,
                format!("{} starts: orders are collected for an auction.", capital(phase(to))),
            );
        }
    };
    (rule, text.into())
}

fn state(state: MarketState) -> &'static str {
    match state {
        MarketState::Stress => "a stressed market",
        MarketState::Exceptional => "exceptional circumstances",
        MarketState::Fast => "a fast market",
        _ => "a pause in the sponsors' duties, after a sharp move of the DAX future",
    }
}

impl Follower {
    /// The event that comes next, and the book that it meets.
    pub fn narrate(&self, names: &Names, book: &Replica, event: &EventKind) -> Sentence {
        let name = |id: OrderId| self.order(names, book, id);
        let subject = |id: Option<OrderId>| id.map_or("The command".into(), name);
        let terms =
            |id: OrderId| book.order(id).map(|live| live.order.terms().clone()).unwrap_or_default();
        let (rule, text) = match *event {
            EventKind::Accepted(ref order) => self.entry(names, order),
            EventKind::Amended { ref order, keeps_priority, previous } => {
                let is_larger = order.quantity > previous;
                let place = match keeps_priority {
                    true => "It keeps its place in the queue",
                    false if is_larger => "It loses its place in the queue, because it has grown",
                    false => "It loses its place in the queue",
                };
                let rule = if order.id.as_quote().is_some() { "O8" } else { "O5" };
                (rule, format!("{} is now to {}. {place}.", name(order.id), wish(order)))
            }
            EventKind::Rejected { id: Some(id), reason } if book.order(id).is_some() => (
                reason.rule(),
                format!("{} stays as it is. A command about it is rejected: {reason}.", name(id)),
            ),
            EventKind::Rejected { id, reason } => {
                (reason.rule(), format!("{} is rejected: {reason}.", subject(id)))
            }
            EventKind::Cancelled { id, quantity, reason, .. } => {
                let (rule, why) = self.cancellation(reason);
                (
                    rule,
                    format!("{} is deleted with {} unfilled: {why}.", name(id), grouped(quantity)),
                )
            }
            EventKind::Traded(trade) => {
                let (rule, why) = self.pricing(&trade, book);
                let [buyer, seller] =
                    [trade.buy, trade.sell].map(|it| self.person(names, it.participant));
                let (quantity, price) = (grouped(trade.quantity), trade.price);
                (
                    rule,
                    format!(
                        "{} {quantity} from {} at {price}, {why}.",
                        buyer.does("buy"),
                        seller.object()
                    ),
                )
            }
            EventKind::PhaseChanged(phase) => phase_change(phase),
            EventKind::Indicated(Indication::Crossed(it)) => {
                ("A1", format!("If the call ended now, {}.", clearing(it, "would trade")))
            }
            EventKind::Indicated(_) => ("A1", "If the call ended now, nothing would trade.".into()),
            EventKind::Uncrossed(it) => {
                let result = it.map_or(
                    "no buyer and seller accept the same price, so nothing trades".into(),
                    |it| clearing(it, "trade"),
                );
                (
                    if self.in_stuttgart() { "Q8" } else { "A4" },
                    format!("Auction {} ends: {result}.", self.auctions + 1),
                )
            }
            EventKind::CorridorBreached { price, corridor, centre } => {
                self.breach(price, corridor, centre)
            }
            EventKind::CallExtended(reason) => {
                let (rule, why) = match reason {
                    Extension::MarketOrders => ("A10", "market orders would be left over"),
                    Extension::Volatility => ("V4", "its price is outside a corridor"),
                    Extension::Expansion => ("V7", "a wider corridor now applies"),
                    _ => ("V5", "its price is outside the widest corridor"),
                };
                (rule, format!("The call is extended: {why}."))
            }
            EventKind::Parked(id) => match terms(id) {
                it if it.stop.is_some() || it.trail.is_some() => (
                    "C12",
                    format!("{} waits outside the book until a trade reaches its stop.", name(id)),
                ),
                it if it.strike.is_some() => (
                    "A9",
                    format!(
                        "{} waits outside the book, since it is for the closing auction alone.",
                        name(id)
                    ),
                ),
                it if it.restriction.is_some() => {
                    ("O7", format!("{} waits outside the book for its phase.", name(id)))
                }
                _ => ("O7", format!("{} waits outside the book.", name(id))),
            },
            EventKind::Activated(id) => match terms(id) {
                it if it.strike.is_some() => {
                    ("A9", format!("{} joins the closing call.", name(id)))
                }
                it if it.restriction.is_some() => {
                    ("O7", format!("{} joins the book for its phase.", name(id)))
                }
                _ => ("C12", format!("{} joins the book.", name(id))),
            },
            EventKind::Triggered(id) => (
                if self.in_stuttgart() { "Q14" } else { "C12" },
                format!("{} is triggered, because the price has reached its stop.", name(id)),
            ),
            EventKind::Refilled { id, visible } => (
                "C10",
                format!(
                    "{} shows a new peak of {}, at the back of its queue.",
                    name(id),
                    grouped(visible)
                ),
            ),
            EventKind::Converted { id, limit } => {
                ("C9", format!("{} takes the limit {limit}.", name(id)))
            }
            EventKind::Shrunk { id, quantity } => (
                "C14",
                format!(
                    "{} loses {}, so as not to trade with its owner.",
                    name(id),
                    counted(quantity, "share")
                ),
            ),
            EventKind::Declared { state: it, on } => (
                "S12",
                format!(
                    "The exchange {} {}.",
                    if on { "declares" } else { "calls off" },
                    state(it)
                ),
            ),
            EventKind::QlpIndicated(ref it) => {
                ("Q2", format!("The QLP indicates {}.", two_way(it.quote)))
            }
            EventKind::Framed(ref it) => {
                ("Q3", format!("The QLP starts an auction. Its frame is {}.", two_way(it.quote())))
            }
            EventKind::ReferenceQuoted(quote) => {
                ("Q3", format!("The reference market has {}.", two_way(quote)))
            }
            EventKind::Alerted { executable: true } => {
                ("Q2", "The QLP is told that an order could trade.".into())
            }
            EventKind::Alerted { .. } => {
                ("Q2", "The QLP is told that no order can trade now.".into())
            }
            EventKind::Deferred(id) => {
                ("Q4", format!("{} waits for the end of the lock.", subject(id)))
            }
            EventKind::Flagged { id, algo } => {
                ("O9", format!("{} is to be deleted, at the wish of algorithm {algo}.", name(id)))
            }
            EventKind::Requeued(id) => {
                ("O4", format!("{} goes behind older orders that the record now shows.", name(id)))
            }
            _ => unreachable!("every event has a sentence"),
        };
        Sentence { rule, text }
    }

    fn entry(&self, names: &Names, order: &Order) -> (&'static str, String) {
        let who = self.person(names, order.participant);
        if order.id.as_quote().is_some() {
            let rule = if self.is_qlps(order) { "Q7" } else { "O8" };
            return (rule, format!("{} to {}.", who.does("offer"), outline(order)));
        }
        let id = telling_id(names, order.participant, order.id).map(|id| format!("order {id}"));
        let details = Vec::from_iter(id.into_iter().chain(script::options(order)));
        let details =
            if details.is_empty() { String::new() } else { format!(" ({})", details.join(", ")) };
        ("O1", format!("{} to {}{details}.", who.does("want"), outline(order)))
    }

    fn breach(&self, price: Price, corridor: Corridor, centre: Price) -> (&'static str, String) {
        let (rule, around) = match corridor {
            Corridor::Dynamic => ("V1", "last price before this order or call"),
            Corridor::Static if self.has_auction_price => ("V1", "last auction price"),
            Corridor::Static => ("V1", "last price before today"),
            _ => ("V5", "last price"),
        };
        let bounds = self.width(corridor).map(|width| {
            let reach = width.amount_at(centre).units();
            let [low, high] =
                [centre.units().saturating_sub(reach).max(0), centre.units().saturating_add(reach)]
                    .map(Price::from_units);
            format!(" allows {low} to {high}, which is {width} around the {around}, {centre}")
        });
        let bounds = bounds.unwrap_or_else(|| format!(" lies around {centre}"));
        (
            rule,
            format!("A trade at {price} is not allowed. The {} corridor{bounds}.", corridor.name()),
        )
    }

    fn cancellation(&self, reason: CancelReason) -> (&'static str, &'static str) {
        match reason {
            CancelReason::Replaced => ("O8", "a new quote replaces it"),
            CancelReason::ImmediateOrCancel if self.in_stuttgart() => {
                ("Q3", "it was for one auction alone")
            }
            CancelReason::ImmediateOrCancel => {
                ("C4", "it may not wait, and nothing more could trade at once")
            }
            CancelReason::FillOrKill if self.in_stuttgart() => {
                ("Q10", "it could not fill completely beside the orders that were chosen")
            }
            CancelReason::FillOrKill => ("C4", "it could not fill completely"),
            CancelReason::CallStarted => {
                ("C8", "a call has started, and such an order is for continuous trading only")
            }
            CancelReason::ConditionFailed => ("O5", "its amendment fails its condition"),
            CancelReason::Expired => ("O6", "its last day has ended"),
            CancelReason::NoAuctionPrice => ("C9", "the auction gave it no limit"),
            CancelReason::SelfMatch => ("C14", "it would trade with its owner"),
            CancelReason::Suspended => ("D3", "the instrument is suspended"),
            _ => ("O5", "its owner asked for that"),
        }
    }

    fn pricing(&self, trade: &Trade, book: &Replica) -> (&'static str, String) {
        let resting = |side: Side| book.order(trade.party(side.opposite()).id);
        let (rule, why) = match (self.phase, trade.aggressor.and_then(resting)) {
            _ if self.in_stuttgart() => ("Q11", "the auction price"),
            (Phase::Balancing, _) => ("A11", "the auction price"),
            (Phase::TradeAtClose, _) => ("A12", "the closing price"),
            (_, None) => ("A8", "the auction price"),
            (_, Some(live)) if live.order.limit.price().is_some() => {
                ("C1", "the limit of the order that was waiting")
            }
            (_, Some(live)) => {
                let (most, side) = (
                    if live.order.side == Side::Buy { "highest" } else { "lowest" },
                    live.order.side.name(),
                );
                let last = self.last_price;
                return (
                    "C2",
                    format!(
                        "since a waiting market {side} gets the {most} of the last price ({last}), the best {side} limit and the newcomer's limit"
                    ),
                );
            }
        };
        (rule, why.into())
    }
}
