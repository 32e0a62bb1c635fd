//! The summary for people.

use super::format::{counted, grouped, money, optional, table};
use super::qlp::write_qlp;
use super::scorecard::write_scorecard;
use crate::summary::{Activity, Summary};
use parkett_scenarios::printable;
use std::fmt;

pub(crate) fn write_summary(f: &mut fmt::Formatter<'_>, summary: &Summary) -> fmt::Result {
    let Summary { market, seed, first_day, last_day, days, digest, .. } = summary;
    if let Some(title) = &summary.title {
        writeln!(f, "{}", printable(title))?;
    }
    match days {
        1 => writeln!(f, "{market}, {first_day}, seed {seed}")?,
        _ => writeln!(
            f,
            "{market}, {days} trading days from {first_day} to {last_day}, seed {seed}"
        )?,
    }
    let (commands, events) =
        (counted(summary.commands, "command"), counted(summary.events, "event"));
    writeln!(f, "{commands}, {events}, {}, digest {digest}\n", counted(summary.trades, "trade"))?;

    let header = [
        "instrument",
        "trades",
        "volume",
        "turnover",
        "open",
        "low",
        "high",
        "last",
        "interruptions",
        "rejected",
    ];
    writeln!(f, "{}", table(&header, "lrrrrrrrrr", summary.instruments.iter().map(row)))?;
    summary.qlps.iter().try_for_each(|scorecard| write_qlp(f, scorecard))?;
    summary.sponsors.iter().try_for_each(|scorecard| write_scorecard(f, scorecard))
}

fn row(activity: &Activity) -> Vec<String> {
    vec![
        printable(&activity.symbol).into(),
        grouped(activity.trades),
        grouped(activity.volume),
        money(activity.turnover),
        optional(activity.open),
        optional(activity.low),
        optional(activity.high),
        optional(activity.last),
        grouped(activity.interruptions),
        grouped(activity.rejections),
    ]
}
