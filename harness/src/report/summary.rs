//! The summary for people.

use super::accounts::{write_totals, write_trader};
use super::qlp::write_qlp;
use super::scorecard::{write_days, write_market_maker, write_overview, write_scorecard};
use crate::base::format::{counted, grouped, money, optional, percent, table};
use crate::score::{Activity, Summary};
use crate::score::{LiquidityMonth, Quarter, Ratio};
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
    write_heading(f, summary)?;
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
    writeln!(f, "{}", table(&header, "lrrrrrrrrr", summary.instruments.iter().map(activity)))?;
    summary.instruments.iter().try_for_each(|activity| write_departure(f, activity))?;
    summary.instruments.iter().try_for_each(|activity| write_notes(f, activity))?;
    write_liquidity(f, &summary.liquidity)?;
    write_order_to_trade(f, &summary.order_to_trade, !summary.sponsors.is_empty())?;
    summary.qlps.iter().try_for_each(|card| write_qlp(f, card))?;
    summary.market_makers.iter().try_for_each(|card| write_market_maker(f, card))?;
    if !daily
        && summary.sponsors.iter().map(|card| card.months.len()).sum::<usize>() > MOST_SCORECARDS
    {
        write_overview(f, &summary.sponsors)?;
    } else {
        for card in &summary.sponsors {
            write_scorecard(f, card)?;
            if daily {
                write_days(f, card)?;
            }
        }
    }
    summary.traders.iter().try_for_each(|card| write_trader(f, card))?;
    write_totals(f, &summary.participants)?;
    // One month of one share has no more to say as a quarter.
    let months = summary.sponsors.iter().map(|card| card.months.len()).max().unwrap_or(0);
    let quarters = summary.quarters.iter().filter(|quarter| quarter.shares > 1 || months > 1);
    quarters.enumerate().try_for_each(|(place, it)| {
        writeln!(f, "{}{}", if place == 0 { "\n" } else { "" }, quarter(it))?;
        let shares = it.by_share.iter().map(|share| {
            format!(
                "{} {}",
                printable(&share.instrument),
                share.rating.as_deref().unwrap_or("none")
            )
        });
        if it.shares > 1 {
            writeln!(f, "  by share: {}", shares.collect::<Vec<_>>().join(", "))
        } else {
            Ok(())
        }
    })
}

fn write_heading(f: &mut fmt::Formatter<'_>, summary: &Summary) -> fmt::Result {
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
    if summary.warm_up_days > 0 {
        writeln!(f, "{}", warm_up(summary))?;
    }
    let (commands, events) =
        (counted(summary.commands, "command"), counted(summary.events, "event"));
    writeln!(f, "{commands}, {events}, {}, digest {digest}\n", counted(summary.trades, "trade"))
}

pub(super) fn warm_up(summary: &Summary) -> String {
    let days = counted(summary.warm_up_days, "day");
    format!(
        "The run begins with a warm-up of {days}, which counts in the market's totals and in no score or account."
    )
}

fn activity(activity: &Activity) -> Vec<String> {
    let mut cells = vec![
        printable(&activity.symbol).into(),
        grouped(activity.trades),
        grouped(activity.volume),
    ];
    cells.push(money(activity.turnover));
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

fn write_notes(f: &mut fmt::Formatter<'_>, activity: &Activity) -> fmt::Result {
    if !activity.notes.is_empty() {
        writeln!(f, "\nWhat the result in {} rests on", printable(&activity.symbol))?;
    }
    activity.notes.iter().try_for_each(|note| writeln!(f, "  - {}", printable(note)))
}

/// Each instrument's last month.
fn write_liquidity(f: &mut fmt::Formatter<'_>, months: &[LiquidityMonth]) -> fmt::Result {
    let row = |month: &LiquidityMonth| {
        let xlm = |points: Option<f64>| {
            points.map_or("illiquid".into(), |points| format!("{points:.0} bp"))
        };
        let mut cells = vec![printable(&month.instrument).into(), month.month.to_string()];
        cells.extend([
            xlm(month.xlm_10000),
            xlm(month.xlm_10000_with_sponsors),
            money(month.daily_turnover),
        ]);
        cells.extend([optional(month.category), optional(month.liquidity_class)]);
        cells
    };
    let last = months.chunk_by(|a, b| a.instrument == b.instrument).filter_map(<[_]>::last);
    let header = [
        "liquidity",
        "month",
        "XLM 10,000",
        "with sponsors",
        "daily turnover",
        "category",
        "class",
    ];
    if months.is_empty() {
        Ok(())
    } else {
        writeln!(f, "\n{}", table(&header, "llrrrrr", last.map(row)))
    }
}

fn write_order_to_trade(f: &mut fmt::Formatter<'_>, ratios: &[Ratio], always: bool) -> fmt::Result {
    let too_high: Vec<&Ratio> = ratios.iter().filter(|ratio| !ratio.adequate).collect();
    if too_high.is_empty() && always && !ratios.is_empty() {
        writeln!(f, "\nEvery order-to-trade ratio is adequate.")?;
    }
    for it in too_high.iter().take(10) {
        let (who, symbol) = (printable(&it.participant), printable(&it.instrument));
        let ratio = it.ratio.map_or("unbounded".into(), |ratio| format!("{ratio:.4}"));
        writeln!(
            f,
            "The order-to-trade ratio of {who} in {symbol} is too high in {}: {ratio}",
            it.month
        )?;
    }
    if too_high.len() > 10 {
        writeln!(f, "... and {} more", grouped(too_high.len() - 10))
    } else {
        Ok(())
    }
}

pub(super) fn quarter(quarter: &Quarter) -> String {
    let Quarter { shares, failed, .. } = quarter;
    let failures =
        (!failed.is_empty()).then(|| format!(", missed in {}", printable(&failed.join(", "))));
    format!(
        "{}{}, {}: rating {} (AQTB {}, ATWSBS {}); minimums met in {} of {}{}",
        quarter.quarter,
        if quarter.indicative { " (indicative)" } else { "" },
        printable(&quarter.name),
        quarter.rating.as_deref().unwrap_or("none"),
        percent(quarter.aqtb),
        percent(quarter.atwsbs),
        shares - failed.len(),
        counted(shares, "share"),
        failures.unwrap_or_default(),
    )
}
