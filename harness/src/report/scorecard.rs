//! A sponsor's scorecard for people.

use super::accounts::write_accounts;
use crate::base::format::{counted, grouped, money, optional, percent, seconds, table};
use crate::score::{
    Day, Ending, IssuerDay, Loss, MarketMakerCard, MarketMakerMonth, Month, Requirement, Scorecard,
    Shortfall,
};
use ordered_float::OrderedFloat;
use parkett_scenarios::printable;
use std::fmt;

pub(super) fn write_scorecard(f: &mut fmt::Formatter<'_>, card: &Scorecard) -> fmt::Result {
    writeln!(
        f,
        "\nSponsor {} in {}, edition {}",
        who(card),
        printable(&card.instrument),
        card.edition
    )?;
    write_accounts(f, &card.accounts)?;
    if card.months.is_empty() {
        writeln!(f, "There is no verdict, since it held the mandate on no day that has data.")?;
    }
    for month in &card.months {
        write_month(f, month)?;
        describe_issuer(card, month).into_iter().try_for_each(|line| writeln!(f, "  {line}"))?;
    }
    card.mandate_endings.iter().try_for_each(|ending| writeln!(f, "\n{}", describe_ending(ending)))
}

pub(super) fn write_market_maker(
    f: &mut fmt::Formatter<'_>,
    card: &MarketMakerCard,
) -> fmt::Result {
    writeln!(
        f,
        "\nMarket maker {} in {}",
        printable(&card.participant),
        printable(&card.instrument)
    )?;
    write_accounts(f, &card.accounts)?;
    card.months
        .iter()
        .try_for_each(|it| writeln!(f, "  {}: {}", it.month, describe_market_making(it.score)))
}

pub(super) fn who(card: &Scorecard) -> String {
    let principal = card.principal.as_ref().map(|name| format!(" for {}", printable(name)));
    format!("{}{}", printable(&card.participant), principal.unwrap_or_default())
}

pub(super) fn describe_ending(ending: &Ending) -> String {
    let Ending { last_day, reason, available_from } = ending;
    format!(
        "The mandate ended on {last_day} {}. It can be held again from {available_from}.",
        reason.describe()
    )
}

fn describe_market_making(score: MarketMakerMonth) -> String {
    let stressed =
        score.stressed_presence.map(|rate| format!(", {} under stress", percent(Some(rate))));
    let verdict = if score.compliant { "met" } else { "NOT met" };
    format!(
        "present {}{}, minimum 50% {verdict}",
        percent(score.presence),
        stressed.unwrap_or_default()
    )
}

fn label(month: &Month) -> String {
    format!("{}{}", month.month, if month.indicative { " (indicative)" } else { "" })
}

pub(super) fn describe_month(month: &Month) -> String {
    let verdict = match month.failed_months_in_a_row {
        0 => "compliant".into(),
        count => format!("NOT compliant ({} in a row)", counted(count, "month")),
    };
    let refund = match (month.refund, month.refund_undecided) {
        (true, _) => "fees refunded",
        (_, true) => "refund undecided",
        _ => "no refund",
    };
    let grounds = match (month.measures.effective_time.is_zero(), month.days_without_data) {
        (true, _) => "; no trading time was measured, so this says nothing of the quoting".into(),
        (_, 0) => String::new(),
        (_, lacking) => {
            let days = counted(month.days_scored, "day");
            format!("; this rests on {days}, and leaves out {lacking} without data")
        }
    };
    format!(
        "{}: {verdict}, {refund}, rating {} (AQTB {}, ATWSBS {}){grounds}",
        label(month),
        month.rating.as_deref().unwrap_or("none"),
        percent(month.performance.aqtb),
        percent(month.performance.atwsbs),
    )
}

pub(super) fn describe_issuer(card: &Scorecard, month: &Month) -> Option<String> {
    let verdict = if month.issuer_requirements_met? { "met" } else { "NOT met" };
    let is_in_month = |day: &&IssuerDay| day.date.to_string().starts_with(&month.month.to_string());
    let day = card.issuer_days.iter().rfind(is_in_month)?;
    let rates = &day.month_so_far;
    let [presence, auctions, interruptions] =
        [rates.presence, rates.auctions, rates.interruptions].map(percent);
    Some(format!(
        "the issuer's requirements ({} within {}) were {verdict}: presence {presence}, auctions {auctions}, interruptions {interruptions}",
        grouped(day.minimum_size),
        day.maximum_spread,
    ))
}

pub(super) fn describe_losses(losses: &[Loss]) -> Vec<String> {
    let describe = |loss: &Loss| {
        let time = (loss.seconds > 0.0).then(|| seconds(loss.seconds));
        let auctions = (loss.auctions > 0).then(|| counted(loss.auctions, "auction"));
        let parts: Vec<String> = time.into_iter().chain(auctions).collect();
        format!("{} {}", loss.cause.describe(), parts.join(" and "))
    };
    losses.iter().map(describe).collect()
}

fn write_month(f: &mut fmt::Formatter<'_>, month: &Month) -> fmt::Result {
    writeln!(f, "\n{}", describe_month(month))?;
    let rows = Requirement::ALL.map(|requirement| row(month, requirement));
    writeln!(f, "{}", table(&["", "achieved", "", "minimum", "refund", ""], "lrlrrl", rows))?;
    if !month.losses.is_empty() {
        writeln!(f, "  lost: {}", describe_losses(&month.losses).join("; "))?;
    }
    writeln!(f, "  as a market maker: {}", describe_market_making(month.market_maker))
}

pub(super) fn row(month: &Month, requirement: Requirement) -> Vec<String> {
    let (measures, rates) = (&month.measures, &month.performance);
    let (rate, attendance) = match requirement {
        Requirement::Presence => (rates.presence, None),
        Requirement::Auctions => (rates.auctions, Some(measures.auctions)),
        Requirement::OpeningAuctions => (rates.opening_auctions, Some(measures.opening_auctions)),
        Requirement::Interruptions => (rates.interruptions, Some(measures.interruptions)),
        Requirement::PassiveShare => (rates.passive_share, None),
    };
    let threshold = |percent: Option<u8>| optional(percent.map(|percent| format!("{percent}%")));
    let missed = |what: &str, shortfalls: &[Shortfall]| {
        let found = shortfalls.iter().find(|it| it.requirement == requirement);
        found.map(|shortfall| format!("{what} missed by {}", by_how_much(shortfall)))
    };
    let verdict =
        missed("minimum", &month.shortfalls).or(missed("refund", &month.refund_shortfalls));
    vec![
        requirement.describe().into(),
        percent(rate),
        attendance.map_or(String::new(), |it| format!("{} of {}", it.attended, it.held)),
        threshold(requirement.minimum(month.mandate)),
        threshold(requirement.for_refund(month.mandate)),
        verdict.unwrap_or_default(),
    ]
}

fn by_how_much(shortfall: &Shortfall) -> String {
    let points = percent(Some(shortfall.missed_by)).replace('%', " points");
    match (shortfall.missing_seconds, shortfall.missing_auctions) {
        (Some(missing), _) => format!("{points} ({})", seconds(missing)),
        (_, Some(auctions)) => format!("{points} ({})", counted(auctions, "auction")),
        (None, None) => points,
    }
}

/// One line for each month, where whole scorecards would be too many to read.
pub(super) fn write_overview(f: &mut fmt::Formatter<'_>, cards: &[Scorecard]) -> fmt::Result {
    let row = |card: &Scorecard, month: &Month| {
        let rates = &month.performance;
        let missed = month
            .shortfalls
            .iter()
            .map(|it| format!("{} missed by {}", it.requirement.describe(), by_how_much(it)));
        let worst = month
            .losses
            .iter()
            .max_by_key(|it| OrderedFloat(it.seconds))
            .filter(|_| !month.compliant);
        let issuers = (month.issuer_requirements_met == Some(false))
            .then(|| "the issuer's requirements missed".into());
        let lacking = (month.days_without_data > 0)
            .then(|| format!("{} without data", counted(month.days_without_data, "day")));
        let notes: Vec<String> = missed
            .chain(issuers)
            .chain(lacking)
            .chain(worst.map(|loss| format!("mostly {}", loss.cause.describe())))
            .collect();
        let mut cells = vec![who(card), printable(&card.instrument).into(), label(month)];
        cells.extend([rates.presence, rates.auctions, rates.aqtb, rates.atwsbs].map(percent));
        cells.extend([
            optional(month.rating.as_ref()),
            (if month.refund { "yes" } else { "no" }).into(),
        ]);
        cells.extend([money(month.net_profit()), notes.join(", ")]);
        cells
    };
    let header = [
        "sponsor",
        "instrument",
        "month",
        "presence",
        "auctions",
        "AQTB",
        "ATWSBS",
        "rating",
        "refund",
        "net profit",
        "",
    ];
    let rows = cards.iter().flat_map(|card| card.months.iter().map(move |month| row(card, month)));
    writeln!(f, "\n{}", table(&header, "lllrrrrllrl", rows))?;
    for card in cards {
        for ending in &card.mandate_endings {
            writeln!(
                f,
                "  {} in {}: {}",
                who(card),
                printable(&card.instrument),
                describe_ending(ending)
            )?;
        }
    }
    Ok(())
}

/// S19: each day, and the month up to it.
pub(super) fn write_days(f: &mut fmt::Formatter<'_>, card: &Scorecard) -> fmt::Result {
    let row = |day: &Day| {
        let (today, so_far) = (&day.performance, &day.month_so_far);
        vec![
            day.date.to_string(),
            format!("{} within {}", day.minimum_size, day.maximum_spread),
            percent(today.presence),
            format!("{} of {}", today.auctions_attended, today.auctions_held),
            format!("{} of {}", today.interruptions_attended, today.interruptions_held),
            percent(today.passive_share),
            percent(today.mean_spread),
            grouped(today.volume),
            money(day.profit),
            percent(so_far.presence),
            (if day.compliant_so_far { "yes" } else { "NO" }).into(),
            optional(day.indicative_rating.as_ref()),
        ]
    };
    let header = [
        "day",
        "duty",
        "presence",
        "auctions",
        "interruptions",
        "passive",
        "spread",
        "volume",
        "profit",
        "month so far",
        "compliant",
        "indicative rating",
    ];
    writeln!(f, "\n{}", table(&header, "llrrrrrrrrll", card.days.iter().map(row)))
}
