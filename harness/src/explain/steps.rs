//! The way from all candidates to the price.

use super::Follower;
use super::follower::orders;
use crate::base::format::grouped;
use parkett_engine::explanation::{Candidate, Explanation, Fate, Ground};
use parkett_engine::{Candidates, Replica, Rules, Side};
use parkett_scenarios::{Names, listed};

/// More candidates than this are counted, and not listed.
const MOST_LISTED: usize = 6;

pub(super) fn label(candidate: &Candidate) -> String {
    match candidate.range {
        [Some(low), Some(high)] if low == high => low.to_string(),
        [Some(low), Some(high)] => format!("{low} to {high}"),
        [Some(low), None] => format!("{low} and above"),
        [None, Some(high)] => format!("{high} and below"),
        [None, None] => "every price".into(),
    }
}

fn furthest(side: Side) -> &'static str {
    if side == Side::Buy { "highest" } else { "lowest" }
}

/// The rule that removed a candidate, and why.
pub(super) fn verdict(fate: Fate, ground: Ground, in_stuttgart: bool) -> String {
    let last =
        if matches!(ground, Ground::SurplusSide(_) | Ground::OpenEnd(_)) { "A5" } else { "A6" };
    let (volume, last) = if in_stuttgart { ("Q8", "Q9") } else { ("A4", last) };
    match fate {
        Fate::Chosen => "<- the price".into(),
        Fate::LessVolume if ground == Ground::NoVolume => format!("{volume}: no volume"),
        Fate::LessVolume => format!("{volume}: less volume"),
        Fate::MoreSurplus => format!("{volume}: more surplus"),
        Fate::Outbid(side) => format!("{last}: not the {}", furthest(side)),
        Fate::Farther => format!("{last}: not the nearest"),
        Fate::EquallyNear => format!("{last}: loses the tie"),
    }
}

/// A9: what the first few Strike-Match orders do to the table.
pub(super) fn strikes(follower: &Follower, names: &Names, book: &Replica) -> Vec<String> {
    let with_strike = orders(book).filter_map(|order| Some((order, order.terms().strike?)));
    let sentences = with_strike.take(MOST_LISTED).map(|(order, strike)| {
        let (curve, beyond) = if order.side == Side::Buy { ("demand", "above") } else { ("supply", "below") };
        let (name, shares) = (follower.order(names, book, order.id), grouped(order.quantity));
        format!("A9: {name} has a strike of {strike}, so its {shares} count in the {curve} only at {strike} or {beyond}.")
    });
    sentences.collect()
}

pub(super) fn steps(follower: &Follower, explanation: &Explanation) -> Vec<String> {
    let Explanation { ground, ref candidates, .. } = *explanation;
    let (reference, in_stuttgart) = (follower.last_price, follower.in_stuttgart());
    let rule =
        |xetra: &'static str, stuttgart: &'static str| if in_stuttgart { stuttgart } else { xetra };
    let Some(clearing) = explanation.clearing else {
        return vec!["A4: No buyer and seller accept the same price, so there is none.".into()];
    };
    let price = clearing.price;
    let mut steps = vec![match (&follower.rules, &follower.frame) {
        _ if ground == Ground::MarketOrdersOnly => {
            return vec![format!(
                "A7: The book has no limit, so it trades at the last price, {price}."
            )];
        }
        (Rules::Xetra(rules), _) if rules.auction_price == Candidates::Limits => {
            "A3: The candidates are the limits in the book. At each, the smaller of demand and supply can trade.".into()
        }
        (_, None) => "A3: Every tick is a candidate. At each, the smaller of demand and supply can trade.".into(),
        (_, Some(frame)) => format!(
            "Q6, Q7: The candidates are the ticks from {} to {}. At those two, the QLP takes what is left over, up to its size.",
            frame.bid.price, frame.ask.price
        ),
    }];
    if ground == Ground::NoVolume {
        steps.push(format!(
            "Q5: Nothing can trade. The last price, {reference}, moved into the frame is {price}."
        ));
        return steps;
    }
    let after =
        |fate: Fate| -> Vec<&Candidate> { candidates.iter().filter(|it| it.fate > fate).collect() };
    let list = |left: &[&Candidate]| match left.len() {
        ..=MOST_LISTED => listed(left.iter().map(|it| label(it))).unwrap_or_default(),
        count => format!("{count} rows"),
    };
    let (by_volume, by_surplus) = (after(Fate::LessVolume), after(Fate::MoreSurplus));
    let (volume, surplus) = (grouped(clearing.volume), grouped(clearing.surplus));
    steps.push(format!(
        "{}: The most that can trade is {volume}, at {}.",
        rule("A4", "Q8"),
        list(&by_volume)
    ));
    if by_surplus.len() < by_volume.len() {
        steps.push(format!(
            "{}: The least surplus among those is {surplus}, at {}.",
            rule("A4", "Q8"),
            list(&by_surplus)
        ));
    }
    let nearest = if by_surplus.iter().any(|it| it.fate == Fate::EquallyNear) {
        let is_special = in_stuttgart && ground != Ground::NoSurplus;
        let winner = if is_special { "the one with the buy surplus" } else { "the higher" };
        format!("Two are equally near to the last price, {reference}, and {winner} wins: {price}.")
    } else {
        format!("The nearest to the last price, {reference}, is {price}.")
    };
    steps.extend(match ground {
        Ground::NoVolume | Ground::MarketOrdersOnly => None,
        _ if by_surplus.len() == 1 => None,
        Ground::SurplusSide(side) => Some(format!(
            "{}: Each of those leaves {}ers over, so the {} wins: {price}.",
            rule("A5", "Q9"), side.name(), furthest(side)
        )),
        Ground::OpenEnd(side) => Some(format!(
            "A5: Each of those leaves {}ers over, but no limit makes one the {}. {nearest}",
            side.name(), furthest(side)
        )),
        Ground::BothSurpluses([buy, sell]) => Some(format!(
            "{}: The highest that leaves buyers over is {buy}, and the lowest that leaves sellers over is {sell}. {nearest}",
            rule("A6", "Q9")
        )),
        Ground::NoSurplus => Some(format!("{}: None of those has a surplus. {nearest}", rule("A6", "Q9"))),
    });
    steps
}
