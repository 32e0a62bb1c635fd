//! The summary for people.

use super::accounts::{write_totals, write_trader};
use super::liquidity::{write_liquidity, write_order_to_trade};
use super::qlp::write_qlp;
use super::scorecard::{write_days, write_market_maker, write_overview, write_scorecard};
use super::verdict::{caveats, verdicts};
use super::{lesson, terms};
use crate::base::format::{amount, counted, grouped, optional, percent, table, wrapped};
use crate::score::{Activity, Quarter, Summary};
use parkett_scenarios::printable;
use std::fmt;

/// More sponsor months than this are shown as one line each.
const MOST_SCORECARDS: usize = 6;

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_summary(f, self, false)
    }
}

pub(crate) fn write_summary(
    f: &mut fmt::Formatter<'_>,
    summary: &Summary,
    daily: bool,
) -> fmt::Result {
    summary.title.iter().try_for_each(|title| writeln!(f, "{}", printable(title)))?;
    let lesson = summary.setup.lesson.as_ref();
    lesson.iter().try_for_each(|it| lesson::write_story(f, it, summary))?;
    if lesson.is_none() || !summary.participants.is_empty() {
        writeln!(
            f,
            "{}",
            if summary.title.is_some() || lesson.is_some() { "" } else { "The result" }
        )?;
        verdicts(summary)
            .iter()
            .chain(&caveats(summary))
            .try_for_each(|it| writeln!(f, "{}", wrapped("", it)))?;
    }
    match lesson.filter(|_| !daily) {
        Some(lesson) => lesson::write_question(f, lesson),
        None => write_details(f, summary, daily),
    }
}

fn write_details(f: &mut fmt::Formatter<'_>, summary: &Summary, daily: bool) -> fmt::Result {
    write_totals(f, summary)?;
    write_quarters(f, summary)?;
    if !daily
        && summary.sponsors.iter().map(|card| card.months.len()).sum::<usize>() > MOST_SCORECARDS
    {
        write_overview(f, summary)?;
    } else {
        for card in &summary.sponsors {
            write_scorecard(f, summary, card)?;
            if daily {
                write_days(f, card)?;
            }
        }
    }
    summary
        .market_makers
        .iter()
        .try_for_each(|card| write_market_maker(f, card, summary.currency_of(&card.instrument)))?;
    summary
        .traders
        .iter()
        .try_for_each(|card| write_trader(f, card, summary.currency_of(&card.instrument)))?;
    summary
        .qlps
        .iter()
        .try_for_each(|card| write_qlp(f, card, summary.currency_of(&card.instrument)))?;

    let header = [
        "instrument",
        "trades",
        "shares",
        "turnover",
        "first",
        "low",
        "high",
        "last",
        "interruptions",
        "rejected",
    ];
    let rows = summary.instruments.iter().map(activity);
    writeln!(f, "\nThe market: {}\n{}", terms::run(summary), table(&header, "lrrrrrrrrr", rows))?;
    write_order_to_trade(f, &summary.order_to_trade, !summary.sponsors.is_empty())?;
    summary.instruments.iter().try_for_each(|activity| write_departure(f, activity))?;
    write_liquidity(f, summary)?;
    let grounds = terms::grounds(summary);
    if !grounds.is_empty() {
        writeln!(f, "\nWhat the result rests on")?;
    }
    grounds.iter().try_for_each(|it| writeln!(f, "{}", wrapped("  - ", it)))?;
    writeln!(f, "\n{}", wrapped("", &terms::fingerprint(summary)))
}

/// The scorecards in one instrument, after its story.
pub(crate) fn write_sponsors(
    f: &mut fmt::Formatter<'_>,
    summary: &Summary,
    symbol: &str,
) -> fmt::Result {
    let cards = || summary.sponsors.iter().filter(|it| it.instrument == symbol);
    let is_short = summary.setup.listings.iter().all(|it| it.is_scripted)
        && cards().map(|it| it.months.len()).sum::<usize>() <= MOST_SCORECARDS;
    cards().filter(|_| is_short).try_for_each(|card| write_scorecard(f, summary, card))
}

fn write_quarters(f: &mut fmt::Formatter<'_>, summary: &Summary) -> fmt::Result {
    // One month of one share has no more to say as a quarter.
    let months = summary.sponsors.iter().map(|card| card.months.len()).max().unwrap_or(0);
    for it in summary.quarters.iter().filter(|quarter| quarter.shares > 1 || months > 1) {
        writeln!(f, "\n{}", wrapped("", &quarter(it)))?;
        let shares = it.by_share.iter().map(|share| {
            format!(
                "{} {}",
                printable(&share.instrument),
                share.rating.as_deref().unwrap_or("none")
            )
        });
        if it.shares > 1 {
            writeln!(
                f,
                "{}",
                wrapped("  ", &format!("By share: {}.", Vec::from_iter(shares).join(", ")))
            )?;
        }
    }
    Ok(())
}

fn activity(activity: &Activity) -> Vec<String> {
    let mut cells = vec![
        printable(&activity.symbol).into(),
        grouped(activity.trades),
        grouped(activity.volume),
    ];
    cells.push(amount(activity.turnover, &activity.currency));
    cells.extend([activity.open, activity.low, activity.high, activity.last].map(optional));
    cells.extend([activity.interruptions, activity.rejections].map(grouped));
    cells
}

fn write_departure(f: &mut fmt::Formatter<'_>, activity: &Activity) -> fmt::Result {
    let Some(it) = &activity.record else { return Ok(()) };
    let of = |part: u128, whole: u128| {
        format!(
            "{} of {} ({})",
            grouped(part),
            grouped(whole),
            percent((whole > 0).then(|| part as f64 / whole as f64))
        )
    };
    let rows = u128::from(it.rows_computed + it.rows_set_from_book);
    let mut lines = vec![
        (
            "visible volume traded at the recorded price",
            of(it.reproduced_volume, it.executed_volume),
        ),
        (
            "executions that hit the recorded order",
            of(it.executions_on_recorded_order.into(), it.executions.into()),
        ),
        ("recorded volume that went to other traders", grouped(it.volume_to_others)),
        ("volume that they took from recorded orders", grouped(it.volume_taken_by_others)),
        (
            "hidden executions and auctions, not traded",
            format!("{}, of {}", grouped(it.hidden_executions), counted(it.hidden_volume, "share")),
        ),
        (
            "orders inferred, and dropped",
            format!("{}, {}", grouped(it.inferred_orders), grouped(it.dropped_orders)),
        ),
    ];
    if rows > 0 {
        lines.push(("book rows computed from the messages", of(it.rows_computed.into(), rows)));
        lines.push(("book rows set from the book file", of(it.rows_set_from_book.into(), rows)));
        lines.push(("book rows that the run matches", of(it.rows_matched.into(), rows)));
    }
    writeln!(
        f,
        "\n{} against its record of {}",
        printable(&activity.symbol),
        counted(it.messages, "message")
    )?;
    writeln!(
        f,
        "{}",
        table(&[], "ll", lines.into_iter().map(|(name, value)| vec![name.into(), value]))
    )
}

pub(super) fn quarter(quarter: &Quarter) -> String {
    let Quarter { shares, failed, .. } = quarter;
    let failures = (!failed.is_empty())
        .then(|| format!(", and missed them in {}", printable(&failed.join(", "))));
    format!(
        "{}{}: {} has {}. It met the minimums in {} of {}{}. Its quoting time with bonus (AQTB) was {}, and its spread with bonus (ATWSBS) {} of the maximum.",
        quarter.quarter,
        if quarter.indicative { " (indicative)" } else { "" },
        printable(&quarter.name),
        quarter.rating.as_ref().map_or("no rating".into(), |it| format!("the rating {it}")),
        shares - failed.len(),
        counted(shares, "rated share"),
        failures.unwrap_or_default(),
        percent(quarter.aqtb),
        percent(quarter.atwsbs),
    )
}
