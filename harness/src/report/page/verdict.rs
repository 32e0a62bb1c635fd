//! The summary, worded for the page.

use crate::base::format::{amount, grouped, money, percent};
use crate::report::{accounts, lesson, qlp, scorecard, terms, verdict};
use crate::score::{Accounts, Day, Month, Requirement, Scorecard, Summary};
use parkett_engine::{Money, Price};
use parkett_scenarios::printable;
use serde_json::{Value, json};

/// With more than these, a table leads to the cards, which start folded.
const MOST_OPEN_CARDS: usize = 2;

/// A figure with its name, and whether it is good news.
fn tile(name: &str, value: impl Into<String>, is_good: Option<bool>) -> Value {
    json!({"name": name, "value": value.into(), "good": is_good})
}

fn profit(name: &str, profit: Money, currency: &str) -> Value {
    tile(name, amount(profit, currency), (profit.units() != 0).then_some(profit.units() > 0))
}

fn sponsor(summary: &Summary, card: &Scorecard) -> Value {
    let (months, currency) = (card.months.len(), summary.currency_of(&card.instrument));
    let tally = |holds: fn(&&Month) -> bool, all: &str, none: &str| match card
        .months
        .iter()
        .filter(holds)
        .count()
    {
        _ if months == 0 => "no verdict".into(),
        0 => none.into(),
        count if count == months => all.into(),
        count => format!("{count} of {months} months"),
    };
    let mut ratings =
        Vec::from_iter(card.months.iter().map(|it| it.rating.as_deref().unwrap_or("none")));
    ratings.dedup();
    let no_refund =
        if card.months.iter().all(|it| it.refund_undecided) { "undecided" } else { "no refund" };
    json!({
        "who": format!("Sponsor {}", scorecard::who(card)),
        "instrument": printable(&card.instrument),
        "tiles": [
            tile("Mandate", tally(|it| it.compliant, "kept", "not kept"), (months > 0).then(|| card.months.iter().all(|it| it.compliant))),
            tile("Rating", ratings[ratings.len().saturating_sub(3)..].join(", "), None),
            tile("Fees", tally(|it| it.refund, "refunded", no_refund), None),
            profit("Net profit", card.accounts.net_profit, currency),
        ],
        "terms": Vec::from_iter([terms::duties(card), terms::strategy(summary, card)].into_iter().flatten()),
        "money": account(&card.accounts, currency),
        "months": Vec::from_iter(card.months.iter().map(|it| month(card, it))),
        "interruptions": terms::interruptions(summary, card),
        "endings": Vec::from_iter(card.mandate_endings.iter().map(scorecard::describe_ending)),
    })
}

/// Bars from one zero line: each with its left end and its width, in percent.
fn bars(spans: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let ends = || spans.iter().flatten().copied();
    let (low, high) = (ends().fold(0.0, f64::min), ends().fold(0.0, f64::max));
    let part = |length: f64| {
        if high > low { libm::round(1e3 * length / (high - low)) / 10.0 } else { 0.0 }
    };
    spans.iter().map(|[from, to]| [part(from.min(*to) - low), part((to - from).abs())]).collect()
}

fn account(it: &Accounts, currency: &str) -> Option<Value> {
    let float = |amount: Money| amount.units() as f64 / Price::UNITS as f64;
    let mut causes = accounts::causes(it);
    let mut spans = Vec::from_iter(
        causes.iter().scan(0.0, |sum, it| Some([std::mem::replace(sum, *sum + float(it.1)), *sum])),
    );
    causes.push(("net profit", it.net_profit, ""));
    spans.push([0.0, float(it.net_profit)]);
    let causes = causes.into_iter().zip(bars(&spans)).map(|((name, sum, meaning), bar)| {
        let shown = if meaning.is_empty() { amount(sum, currency) } else { money(sum) };
        json!({"name": name, "meaning": meaning, "value": shown, "bar": bar, "good": sum.units() >= 0})
    });
    let markouts = accounts::markouts(it);
    let spans = Vec::from_iter(markouts.iter().map(|it| [0.0, it.2]));
    let markouts = markouts.iter().zip(bars(&spans)).map(|((name, total, points), bar)| {
        let meaning = amount(*total, currency) + " in all";
        json!({"name": name, "meaning": meaning, "value": format!("{points:.1} bp"), "bar": bar, "good": *points >= 0.0})
    });
    accounts::has_traded(it).then(|| json!({"causes": Vec::from_iter(causes), "markouts": Vec::from_iter(markouts), "risks": accounts::risks(it, currency)}))
}

fn month(card: &Scorecard, month: &Month) -> Value {
    let rate = |requirement: Requirement| {
        let achieved =
            requirement.rate(&month.measures).map(|rate| libm::round(1e3 * rate.to_f64()) / 10.0);
        let threshold =
            requirement.minimum(month.mandate).or(requirement.for_refund(month.mandate));
        json!({"cells": scorecard::row(month, requirement), "achieved": achieved, "threshold": threshold})
    };
    json!({
        "heading": scorecard::describe_month(month),
        "rates": Requirement::ALL.map(rate),
        "rating": scorecard::describe_rating(month),
        "issuer": scorecard::describe_issuer(card, month),
        "lost": scorecard::describe_losses(&month.losses),
    })
}

fn cards(summary: &Summary) -> Vec<Value> {
    let without_duties = |kind: &str, (name, symbol, it): (&str, &str, &Accounts)| {
        let currency = summary.currency_of(symbol);
        let tiles = [
            tile("Position", grouped(it.position), None),
            profit("Net profit", it.net_profit, currency),
        ];
        json!({"who": format!("{kind} {}", printable(name)), "instrument": printable(symbol), "tiles": tiles, "money": account(it, currency)})
    };
    let mut cards = Vec::from_iter(summary.sponsors.iter().map(|it| sponsor(summary, it)));
    cards.extend(
        summary.market_makers.iter().map(|it| {
            without_duties("Market maker", (&it.participant, &it.instrument, &it.accounts))
        }),
    );
    cards.extend(
        summary
            .traders
            .iter()
            .map(|it| without_duties("Trader", (&it.participant, &it.instrument, &it.accounts))),
    );
    cards.extend(summary.qlps.iter().map(|it| {
        let currency = summary.currency_of(&it.instrument);
        let tiles = [
            tile("Valid indication", percent(it.presence), None),
            tile("Outages", grouped(it.outages.len()), Some(it.outages.is_empty())),
            tile("Position", grouped(it.position), None),
            profit("Profit", it.profit, currency),
        ];
        json!({"who": "The QLP", "instrument": printable(&it.instrument), "tiles": tiles, "rows": Vec::from_iter(qlp::rows(it, currency))})
    }));
    cards
}

pub(super) fn of(summary: &Summary) -> Value {
    let quarters =
        summary.quarters.iter().filter(|quarter| quarter.shares > 1 || !quarter.indicative);
    let lesson = summary.setup.lesson.as_ref().map(|it| {
        let [story, question, answer] = [&it.story, &it.question, &it.answer].map(|it| it.as_deref().map(printable));
        json!({"story": story, "question": question, "answer": answer, "trades": lesson::trades(summary)})
    });
    let cards = cards(summary);
    json!({
        "title": printable(summary.title.as_deref().unwrap_or("Parkett")),
        "subtitle": terms::run(summary),
        "lesson": lesson,
        "verdicts": verdict::verdicts(summary),
        "caveats": verdict::caveats(summary),
        "totals": {"header": accounts::TOTALS, "rows": accounts::totals(summary), "key": accounts::EXPOSURE},
        "quarters": Vec::from_iter(quarters.map(crate::report::summary::quarter)),
        "is_folded": cards.len() > MOST_OPEN_CARDS,
        "cards": cards,
        "keys": {"markouts": accounts::MARKOUTS, "measures": scorecard::MEASURES},
        "grounds": terms::grounds(summary),
        "fingerprint": terms::fingerprint(summary),
    })
}

/// Each sponsor's days in an instrument: date, presence as a number and as text, what was lost, and the profit.
pub(super) fn calendars(summary: &Summary, symbol: &str) -> Vec<Value> {
    let day = |day: &Day| {
        let presence = day.performance.presence.map(|it| libm::floor(1e3 * it) / 1e3);
        let text = presence.map_or("-".into(), |it| format!("{:.1}%", 100.0 * it));
        json!([
            day.date,
            presence,
            text,
            scorecard::describe_losses(&day.losses),
            money(day.profit)
        ])
    };
    let calendar = |card: &Scorecard| {
        let minimum =
            card.months.first().and_then(|month| Requirement::Presence.minimum(month.mandate));
        json!({"name": scorecard::who(card), "minimum": minimum, "days": Vec::from_iter(card.days.iter().map(day))})
    };
    summary.sponsors.iter().filter(|card| card.instrument == symbol).map(calendar).collect()
}
