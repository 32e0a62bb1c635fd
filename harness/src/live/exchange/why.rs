//! Why an order traded or did not, from nothing but its owner's own events and the public ones.

use super::blotter::{Record, Status};
use crate::base::format::{counted, grouped};
use crate::strategy::Sight;
use parkett_engine::{
    Clearing, Indication, LiveOrder, Order, Phase, Price, Quantity, Side, Time, Trade,
};
use serde::Serialize;

#[derive(Clone, Serialize)]
pub(crate) struct Reason {
    /// None for how the order stands now.
    pub time: Option<Time>,
    pub rule: &'static str,
    pub text: String,
}

fn people(side: Side) -> &'static str {
    if side == Side::Buy { "buyer" } else { "seller" }
}

fn accepts(order: &Order, price: Price) -> bool {
    order.limit.price().is_none_or(|limit| !order.side.is_better(price, limit))
}

/// `rule` is the one that set the price.
pub(super) fn fill(trade: &Trade, side: Side, rule: &str) -> String {
    let how = match (rule, trade.aggressor) {
        ("C1", Some(aggressor)) if aggressor == side => {
            "Your order met one that was waiting, and the waiting order's limit sets the price."
        }
        ("C1", _) => {
            "Your order was first in line when a partner came, so your limit set the price."
        }
        ("C2", _) => {
            "One of the two was a waiting market order, which has no limit. The price is then the best for the newcomer of three: the last price, the best waiting limit on that side, and its own limit."
        }
        ("A12", _) => "After the closing auction, all trades are at the closing price.",
        ("Q11", _) => {
            "The liquidity provider held an auction, and everyone in it got this one price."
        }
        _ => "An auction gives everyone one price, the one at which most shares can trade.",
    };
    let verb = if side == Side::Buy { "bought" } else { "sold" };
    format!("You {verb} {} at {}. {how}", grouped(trade.quantity), trade.price)
}

/// The whole story, and then how the order stands.
pub(super) fn explain(record: &Record, live: Option<&LiveOrder>, sight: Sight<'_>) -> Vec<Reason> {
    let mut reasons = record.story.clone();
    if let (Some((time, clearing)), Some(order)) = (record.auction, &record.order)
        && record.status != Status::Filled
    {
        let (rule, text) = missed(order, clearing);
        let is_before = |it: &&Reason| {
            it.time < Some(time) || it.time == Some(time) && !it.text.contains("is deleted")
        };
        let place = reasons.iter().take_while(is_before).count();
        reasons.insert(place, Reason { time: Some(time), rule, text });
    }
    reasons.extend(live.map(|live| standing(live, sight)).map(|(rule, text)| Reason {
        time: None,
        rule,
        text,
    }));
    reasons
}

fn missed(order: &Order, clearing: Option<Clearing>) -> (&'static str, String) {
    let Some(Clearing { price, suffix, .. }) = clearing.filter(|it| !it.volume.is_zero()) else {
        return (
            "A4",
            "The auction had no trade, because no buyer and seller accepted the same price.".into(),
        );
    };
    let (rule, sharing) = match suffix {
        Some(_) => ("Q11", "the shares were rationed"),
        None => ("A8", "the shares ran out before your order was filled"),
    };
    let (rule, why) = match order.terms().strike {
        _ if !accepts(order, price) => (rule, "Your limit did not allow that price.".into()),
        Some(strike) if order.side.is_better(strike, price) => {
            ("A9", "That price missed your strike.".into())
        }
        _ => (
            rule,
            format!(
                "Your limit allowed it, but {}s were left over, and {sharing}.",
                people(order.side)
            ),
        ),
    };
    (rule, format!("The auction's price was {price}. {why}"))
}

/// The visible shares that go first at the order's own limit.
pub(super) fn ahead(live: &LiveOrder, sight: Sight<'_>) -> Option<Quantity> {
    let mut ahead = Quantity::ZERO;
    for (order, shown) in sight.queue(live.order.side, live.order.limit.price()?) {
        if order.id == live.order.id {
            return Some(ahead);
        }
        ahead += shown;
    }
    None
}

fn standing(live: &LiveOrder, sight: Sight<'_>) -> (&'static str, String) {
    let (order, terms) = (&live.order, live.order.terms());
    match sight.phase() {
        _ if live.waiting && (terms.stop.is_some() || terms.trail.is_some()) => {
            ("C12", format!("It waits outside the book until a trade reaches its stop. The last price is {}.", sight.last_price()))
        }
        _ if live.waiting => ("O7", "It waits outside the book for a phase that it may take part in.".into()),
        Phase::Continuous => ("O4", in_the_queue(live, sight)),
        Phase::QlpCall | Phase::Locked => (
            "Q2",
            "In Stuttgart, orders trade only in an auction. The liquidity provider starts one when an order can trade within its bid and ask.".into(),
        ),
        phase if phase.is_call() => {
            let outlook = match sight.indication() {
                Some(Indication::Crossed(Clearing { price, .. })) => {
                    let verb = if accepts(order, price) { "allows" } else { "does not allow" };
                    format!("If it ended now, the price would be {price}, which your limit {verb}.")
                }
                _ => "So far, no buyer and seller accept the same price.".into(),
            };
            ("A1", format!("Orders are being collected, and nothing trades until the call ends. {outlook}"))
        }
        Phase::TradeAtClose => ("A12", "Now only orders that have opted in trade, at the closing price.".into()),
        _ => ("D2", "It cannot trade in this phase of the day.".into()),
    }
}

fn in_the_queue(live: &LiveOrder, sight: Sight<'_>) -> String {
    let (side, partner) = (live.order.side, people(live.order.side.opposite()));
    let Some(limit) = live.order.limit.price() else {
        return format!(
            "No {partner} is left. A market order goes before all limits when one comes."
        );
    };
    let partners = match sight.depth(side.opposite()).next() {
        Some((best, _)) => format!("No {partner} accepts {limit}: the best one shows {best}."),
        None => format!("No {partner} shows in the book."),
    };
    let better = sight.depth(side).take_while(|(price, _)| side.is_better(*price, limit));
    let better: u128 = better.map(|(_, size)| u128::from(size.0)).sum();
    let queue = match (better, ahead(live, sight).unwrap_or_default().0) {
        (0, 0) => "Nothing visible stands ahead of you.".into(),
        (better, earlier) => format!(
            "Ahead of you stand {} at better limits, and {} at your own.",
            counted(better, "visible share"),
            grouped(earlier)
        ),
    };
    format!("{partners} {queue}")
}
