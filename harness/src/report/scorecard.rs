//! A sponsor's scorecard for people.

use super::accounts::write_accounts;
use super::terms;
use crate::base::format::{
    amount, counted, grouped, money, optional, percent, seconds, table, wrapped,
};
use crate::score::{
    Day, Ending, IssuerDay, Loss, MarketMakerCard, MarketMakerMonth, Month, Requirement, Scorecard,
    Shortfall, Summary,
};
use ordered_float::OrderedFloat;
use parkett_scenarios::printable;
use std::fmt;

pub(super) fn write_scorecard(
    f: &mut fmt::Formatter<'_>,
    summary: &Summary,
    card: &Scorecard,
) -> fmt::Result {
    writeln!(f, "\nSponsor {} in {}", who(card), printable(&card.instrument))?;
    let terms = [terms::duties(card), terms::strategy(summary, card)];
    terms.iter().flatten().try_for_each(|it| writeln!(f, "{}", wrapped("  ", it)))?;
    write_accounts(f, &card.accounts, summary.currency_of(&card.instrument))?;
    if card.months.is_empty() {
        writeln!(f, "There is no verdict, since it held the mandate on no day that has data.")?;
    }
    for month in &card.months {
        write_month(f, month)?;
        describe_issuer(card, month).into_iter().try_for_each(|line| {
            writeln!(f, "{}", wrapped("  ", &format!("Beside that, {line}.")))
        })?;
    }
    terms::interruptions(summary, card)
        .iter()
        .try_for_each(|it| writeln!(f, "{}", wrapped("  ", it)))?;
    card.mandate_endings.iter().try_for_each(|ending| writeln!(f, "\n{}", describe_ending(ending)))
}

pub(super) fn write_market_maker(
    f: &mut fmt::Formatter<'_>,
    card: &MarketMakerCard,
    currency: &str,
) -> fmt::Result {
    writeln!(
        f,
        "\nMarket maker {} in {}",
        printable(&card.participant),
        printable(&card.instrument)
    )?;
    write_accounts(f, &card.accounts, currency)?;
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
    let stressed = score
        .stressed_presence
        .map(|rate| format!(", and for {} under stress", percent(Some(rate))));
    let verdict = if score.compliant { "meets" } else { "does NOT meet" };
    let (presence, stressed) = (percent(score.presence), stressed.unwrap_or_default());
    format!(
        "it was present for {presence} of the time{stressed}, which {verdict} the minimum of 50%."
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
    let rating = month.rating.as_ref().map_or("no rating".into(), |it| format!("rating {it}"));
    format!("{}: {verdict}, {refund}, {rating}{grounds}", label(month))
}

/// S14 to S16: what each letter of the rating rests on.
pub(super) fn describe_rating(month: &Month) -> Vec<String> {
    let [time, spread] =
        [month.performance.aqtb, month.performance.atwsbs].map(|it| it.map(|it| percent(Some(it))));
    let unrated = match &month.rating {
        Some(_) => None,
        None if !month.compliant => Some("A sponsor that misses a minimum gets no rating (S16)."),
        None if !month.sponsored_throughout => {
            Some("A rating needs the mandate for the whole month (S16).")
        }
        None => Some("The exchange does not rate the sponsors of this kind of instrument (S16)."),
    };
    let lines = [
        time.map(|it| format!("Quoting time with bonus (AQTB): {it}. Trades earn bonus time, and from 90% it rates A (S14).")),
        spread.map(|it| format!("Time-weighted spread with bonus (ATWSBS): {it} of the maximum. Up to 75, 80 and 85% it rates A, B and C, and else D (S15).")),
        unrated.map(Into::into),
    ];
    lines.into_iter().flatten().collect()
}

/// For a sentence.
pub(super) fn shortfall(it: &Shortfall) -> String {
    let what = match it.requirement {
        Requirement::Presence => "of the time".into(),
        other => format!("of the {}", other.describe()),
    };
    format!(
        "it quoted validly for {} {what}, where {:.0}% is needed",
        percent(Some(it.achieved)),
        100.0 * it.required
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
    writeln!(f, "\n{}", wrapped("  ", &describe_month(month)))?;
    let rows = Requirement::ALL.map(|requirement| row(month, requirement));
    writeln!(
        f,
        "{}",
        table(&["", "achieved", "", "minimum", "for the refund", ""], "lrlrrl", rows)
    )?;
    let mut lines = vec![MEASURES.to_owned()];
    lines.extend(
        (!month.losses.is_empty())
            .then(|| format!("Lost, by cause: {}.", describe_losses(&month.losses).join("; "))),
    );
    lines.extend(describe_rating(month));
    lines.push(format!(
        "As a Regulated Market Maker, {}",
        describe_market_making(month.market_maker)
    ));
    lines.iter().try_for_each(|it| writeln!(f, "{}", wrapped("  ", it)))
}

pub(super) const MEASURES: &str = "Presence is the share of continuous trading with a valid quote (S7). The passive share is its part of all trades' waiting side, by value (S10).";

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
pub(super) fn write_overview(f: &mut fmt::Formatter<'_>, summary: &Summary) -> fmt::Result {
    let cards = &summary.sponsors;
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
        cells.extend([
            amount(month.net_profit(), summary.currency_of(&card.instrument)),
            notes.join(", "),
        ]);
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
    let key = "Presence is the share of the time with a valid quote. AQTB is the quoting time with bonus, which rates A from 90%. ATWSBS is the time-weighted spread with bonus, as a share of the maximum, and rates A up to 75%. --daily prints each scorecard, with its duties and its strategy.";
    writeln!(f, "{}", wrapped("  ", key))?;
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
