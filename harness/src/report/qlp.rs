//! A QLP's scorecard for people.

use crate::base::format::{amount, grouped, length, optional, percent, seconds, table};
use crate::score::QlpScorecard;
use parkett_scenarios::printable;
use std::fmt;

pub(super) fn write_qlp(
    f: &mut fmt::Formatter<'_>,
    card: &QlpScorecard,
    currency: &str,
) -> fmt::Result {
    writeln!(f, "\nThe liquidity provider (QLP) in {}", printable(&card.instrument))?;
    writeln!(
        f,
        "  Its profit before fees was {}, with a position of {} at the last price.",
        amount(card.profit, currency),
        grouped(card.position)
    )?;
    writeln!(f, "{}", table(&[], "lr", rows(card, currency)))?;
    for outage in card.outages.iter().take(5) {
        writeln!(
            f,
            "    {} from {}{}",
            length(outage.end.since(outage.start)),
            &outage.start.to_string()[..19],
            if outage.exceptional { ", with an exception" } else { "" }
        )?;
    }
    Ok(())
}

pub(super) fn rows(
    card: &QlpScorecard,
    currency: &str,
) -> impl Iterator<Item = Vec<String>> + use<> {
    let wait = |wait: Option<f64>| optional(wait.map(seconds));
    let fault = |count: u64| (count > 0).then(|| grouped(count));
    let rows = [
        ("auctions that it started (frames)", Some(grouped(card.frames))),
        ("time with a valid indication", Some(percent(card.presence))),
        (
            "time with a valid market maker's quote",
            card.market_maker_presence.map(|it| percent(Some(it))),
        ),
        ("time to answer an order that could trade, mean", Some(wait(card.mean_reaction_seconds))),
        ("the same, longest", Some(wait(card.longest_reaction_seconds))),
        ("shares that it traded itself", Some(grouped(card.volume))),
        ("as a share of the volume", Some(percent(card.liquidity_share))),
        (
            "customers' gain against the reference quote",
            Some(amount(card.price_improvement, currency)),
        ),
        ("alerts left unanswered", fault(card.unanswered_alerts)),
        ("frames that gave less than was owed", fault(card.short_determinations)),
        ("days without a price", fault(card.days_without_price.into())),
        (
            "exempt or suspended, and left out",
            (card.exempt_seconds > 0.0).then(|| seconds(card.exempt_seconds)),
        ),
        ("exempt days without a price", fault(card.exempt_days.into())),
        ("outages and exceptions over 15 minutes", Some(grouped(card.outages.len()))),
    ];
    rows.into_iter().filter_map(|(name, value)| Some(vec![name.to_owned(), value?]))
}
