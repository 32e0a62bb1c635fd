//! An event as a sentence, with the rule behind it.

use super::Follower;
use crate::base::format::grouped;
use parkett_engine::{
    CancelReason, Clearing, Corridor, EventKind, Extension, Indication, Limit, Offer, Order,
    OrderId, Phase, Replica, Side, Time, Trade, TwoWay,
};
use parkett_scenarios::{Names, script};

pub(crate) struct Sentence {
    pub rule: &'static str,
    pub text: String,
}

/// The time of day, with as many of the first three decimals as it needs.
pub(crate) fn clock(time: Time) -> String {
    let text = time.time_of_day().to_string();
    text[..12].trim_end_matches('0').trim_end_matches('.').to_owned()
}

pub(super) fn limit(limit: Limit) -> String {
    limit.price().map_or(script::order_type(limit).into(), |price| price.to_string())
}

pub(super) fn result(clearing: Option<Clearing>) -> String {
    let Some(Clearing { price, volume, surplus, surplus_side, suffix }) = clearing else {
        return "no price".into();
    };
    let suffix = suffix.map_or(String::new(), |it| format!(" {}", it.name()));
    let surplus = surplus_side.map_or("no surplus".into(), |side| {
        format!("{} surplus {}", side.name(), grouped(surplus))
    });
    format!("{} @ {price}{suffix}, {surplus}", grouped(volume))
}

pub(super) fn indication(indication: Indication) -> String {
    match indication {
        Indication::Crossed(clearing) => result(Some(clearing)),
        Indication::Apart { bid, ask } => {
            let [bid, ask] = [bid, ask].map(|it| it.map(|price| Offer { price, size: None }));
            format!("no price, and the best limits {}", two_way(TwoWay { bid, ask }))
        }
    }
}

pub(super) fn two_way(TwoWay { bid, ask }: TwoWay) -> String {
    let [bid, ask] = [bid, ask].map(|offer| match offer {
        Some(Offer { price, size: Some(size) }) => format!("{} @ {price}", grouped(size)),
        Some(Offer { price, size: None }) => price.to_string(),
        None => "-".into(),
    });
    format!("{bid} / {ask}")
}

/// Side, quantity and limit.
pub(super) fn outline(order: &Order) -> String {
    format!("{} {} @ {}", order.side.name(), grouped(order.quantity), limit(order.limit))
}

pub(crate) fn wish(order: &Order) -> String {
    [vec![outline(order)], script::options(order)].concat().join(" ")
}

fn phase_rule(phase: Phase) -> &'static str {
    match phase {
        Phase::Continuous => "C1",
        Phase::VolatilityCall => "V2",
        Phase::Balancing => "A11",
        Phase::TradeAtClose => "A12",
        Phase::Suspended | Phase::ReopeningCall => "D3",
        Phase::QlpCall => "Q1",
        Phase::Locked => "Q4",
        _ if phase.is_call() => "A1",
        _ => "D2",
    }
}

impl Follower {
    /// The event that comes next, and the book that it meets.
    pub fn narrate(&self, names: &Names, book: &Replica, event: &EventKind) -> Sentence {
        let name = |id: OrderId| names.order_name(id);
        let subject = |id: Option<OrderId>| id.map_or("the command".into(), name);
        let terms =
            |id: OrderId| book.order(id).map(|live| live.order.terms().clone()).unwrap_or_default();
        let (rule, text) = match *event {
            EventKind::Accepted(ref order) => {
                let rule = if self.is_qlps(order) {
                    "Q7"
                } else if order.id.as_quote().is_some() {
                    "O8"
                } else {
                    "O1"
                };
                let owner = names.participant_name(order.participant);
                (rule, format!("{owner} enters {}: {}.", name(order.id), wish(order)))
            }
            EventKind::Amended { ref order, keeps_priority, .. } => {
                let place = if keeps_priority { "keeps" } else { "loses" };
                let rule = if order.id.as_quote().is_some() { "O8" } else { "O5" };
                (rule, format!("{} is now {}, and {place} its place.", name(order.id), wish(order)))
            }
            EventKind::Rejected { id, reason } => {
                (reason.rule(), format!("{} is rejected: {reason}.", subject(id)))
            }
            EventKind::Cancelled { id, quantity, reason, .. } => {
                let (rule, why) = self.cancellation(reason);
                (rule, format!("{} of {} is deleted: {why}.", grouped(quantity), name(id)))
            }
            EventKind::Traded(trade) => {
                let (rule, why) = self.pricing(&trade, book);
                let (buy, sell, quantity) =
                    (name(trade.buy.id), name(trade.sell.id), grouped(trade.quantity));
                (rule, format!("{buy} buys {quantity} from {sell} at {}, {why}.", trade.price))
            }
            EventKind::PhaseChanged(phase) => {
                (phase_rule(phase), format!("The phase is now {}.", phase.name()))
            }
            EventKind::Indicated(it) => ("A1", format!("The call shows {}.", indication(it))),
            EventKind::Uncrossed(it) => (
                if self.in_stuttgart() { "Q8" } else { "A4" },
                format!("Auction {} ends with {}.", self.auctions + 1, result(it)),
            ),
            EventKind::CorridorBreached { price, corridor, centre } => {
                let rule = if corridor == Corridor::Widened { "V5" } else { "V1" };
                (
                    rule,
                    format!(
                        "{price} lies outside the {} corridor around {centre}.",
                        corridor.name()
                    ),
                )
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
                it if it.stop.is_some() || it.trail.is_some() => {
                    ("C12", format!("{} waits for its stop.", name(id)))
                }
                it if it.strike.is_some() => {
                    ("A9", format!("{} waits for a closing price that meets its strike.", name(id)))
                }
                it if it.restriction.is_some() => {
                    ("O7", format!("{} waits for its phase.", name(id)))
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
                format!("The price has reached the stop of {}.", name(id)),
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
                    grouped(quantity)
                ),
            ),
            EventKind::Declared { state, on } => (
                "S12",
                format!(
                    "The exchange turns the state {} {}.",
                    state.name(),
                    if on { "on" } else { "off" }
                ),
            ),
            EventKind::QlpIndicated(ref it) => {
                ("Q2", format!("The QLP indicates {}.", two_way(it.quote)))
            }
            EventKind::Framed(ref it) => {
                ("Q3", format!("The QLP sets the frame {}.", two_way(it.quote())))
            }
            EventKind::ReferenceQuoted(quote) => {
                ("Q3", format!("The reference quote is {}.", two_way(quote)))
            }
            EventKind::Alerted { executable: true } => {
                ("Q2", "The QLP is told that an order could trade.".into())
            }
            EventKind::Alerted { .. } => ("Q2", "No order could trade now.".into()),
            EventKind::Deferred(id) => {
                ("Q4", format!("{} waits for the end of the lock.", subject(id)))
            }
            EventKind::Flagged { id, algo } => {
                ("O9", format!("Algorithm {algo} asks for the deletion of {}.", name(id)))
            }
            EventKind::Requeued(id) => {
                ("O4", format!("The record shows older orders, so {} goes behind them.", name(id)))
            }
            _ => unreachable!("every event has a sentence"),
        };
        Sentence { rule, text }
    }

    fn cancellation(&self, reason: CancelReason) -> (&'static str, &'static str) {
        match reason {
            CancelReason::Replaced => ("O8", "a new quote replaces it"),
            CancelReason::ImmediateOrCancel if self.in_stuttgart() => {
                ("Q3", "it was for one frame alone")
            }
            CancelReason::ImmediateOrCancel => ("C4", "it could not trade at once"),
            CancelReason::FillOrKill if self.in_stuttgart() => {
                ("Q10", "it could not fill completely beside the orders that were chosen")
            }
            CancelReason::FillOrKill => ("C4", "it could not fill completely"),
            CancelReason::CallStarted => ("C8", "a call has started"),
            CancelReason::ConditionFailed => ("O5", "its amendment fails its condition"),
            CancelReason::Expired => ("O6", "its last day has ended"),
            CancelReason::NoAuctionPrice => ("C9", "the auction gave it no limit"),
            CancelReason::SelfMatch => ("C14", "it would trade with its owner"),
            CancelReason::Suspended => ("D3", "the instrument is suspended"),
            _ => ("O5", "its owner asked for it"),
        }
    }

    fn pricing(&self, trade: &Trade, book: &Replica) -> (&'static str, &'static str) {
        let resting = |side: Side| book.order(trade.party(side.opposite()).id);
        match (self.phase, trade.aggressor.and_then(resting)) {
            _ if self.in_stuttgart() => ("Q11", "the auction price"),
            (Phase::Balancing, _) => ("A11", "the auction price"),
            (Phase::TradeAtClose, _) => ("A12", "the closing price"),
            (_, None) => ("A8", "the auction price"),
            (_, Some(live)) if live.order.limit.price().is_some() => {
                ("C1", "the resting order's limit")
            }
            (_, Some(live)) if live.order.side == Side::Buy => (
                "C2",
                "the highest of the reference price, the best buy limit and the incoming limit",
            ),
            _ => (
                "C2",
                "the lowest of the reference price, the best sell limit and the incoming limit",
            ),
        }
    }
}
