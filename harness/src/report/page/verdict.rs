//! The summary, worded for the page.

use crate::base::format::{counted, grouped, money, optional, percent};
use crate::report::{accounts, qlp, scorecard, summary};
use crate::score::Summary;
use crate::score::{
    Accounts, Activity, Day, Month, QlpScorecard, Requirement, Scorecard, Total, TraderCard,
};
use parkett_engine::Money;
use parkett_scenarios::printable;
use serde_json::{Value, json};

/// A figure with its name, and whether it is good news.
fn tile(name: &str, value: impl Into<String>, is_good: Option<bool>) -> Value {
    json!({"name": name, "value": value.into(), "good": is_good})
}

fn amount(name: &str, amount: Money) -> Value {
    tile(name, money(amount), Some(amount.units() >= 0))
}

fn sponsor(card: &Scorecard) -> Value {
    let months = card.months.len();
    let tally = |name: &str, holds: fn(&&Month) -> bool, all: &str, none: &str| {
        let count = card.months.iter().filter(holds).count();
        let text = match count {
            _ if months == 0 => "no verdict".into(),
            0 => none.into(),
            _ if count == months => all.into(),
            _ => format!("{count} of {months} months"),
        };
        tile(name, text, (months > 0).then_some(count == months))
    };
    let mut ratings: Vec<&str> =
        card.months.iter().map(|it| it.rating.as_deref().unwrap_or("none")).collect();
    ratings.dedup();
    let is_open = card.months.iter().all(|it| it.refund_undecided);
    json!({
        "heading": format!("Sponsor {} in {}", scorecard::who(card), printable(&card.instrument)),
        "tiles": [
            tally("Compliance", |it| it.compliant, "compliant", "not compliant"),
            tile("Rating", ratings[ratings.len().saturating_sub(3)..].join(", "), None),
            tally("Refund", |it| it.refund, "refunded", if is_open { "undecided" } else { "no refund" }),
            amount("Net profit", card.accounts.net_profit),
        ],
        "account": account(&card.accounts),
        "months": card.months.iter().map(|it| month(card, it)).collect::<Vec<_>>(),
        "endings": card.mandate_endings.iter().map(scorecard::describe_ending).collect::<Vec<_>>(),
    })
}

fn account(accounts: &Accounts) -> String {
    let it = &accounts.attribution;
    let [spread, inventory, fees, refunded, drawdown] =
        [it.spread_earned, it.inventory_result, accounts.fees, accounts.refunded, it.drawdown]
            .map(money);
    let (carry, largest) = (accounts::describe_carry(accounts), grouped(it.largest_position));
    format!(
        "Spread earned {spread}, inventory result {inventory}, fees {fees}, refunded {refunded}{carry}. Drawdown {drawdown}, largest position {largest}."
    )
}

fn trader(card: &TraderCard) -> Value {
    json!({
        "heading": format!("Trader {} in {}", printable(&card.participant), printable(&card.instrument)),
        "tiles": [amount("Net profit", card.accounts.net_profit), tile("Position", grouped(card.accounts.position), None)],
        "account": account(&card.accounts),
    })
}

fn total(it: &Total) -> Value {
    json!({
        "heading": format!("{} in all its {} instruments", printable(&it.participant), it.instruments),
        "tiles": [
            amount("Net profit", it.net_profit),
            tile("Drawdown", money(it.drawdown), None),
            tile("Largest exposure", money(it.largest_exposure), None),
            tile("Largest net exposure", money(it.largest_net_exposure), None),
        ],
    })
}

fn month(card: &Scorecard, month: &Month) -> Value {
    let rate = |requirement: Requirement| {
        let achieved =
            requirement.rate(&month.measures).map(|rate| libm::round(1e3 * rate.to_f64()) / 10.0);
        let threshold =
            requirement.minimum(month.mandate).or(requirement.for_refund(month.mandate));
        json!({"cells": scorecard::row(month, requirement), "achieved": achieved, "threshold": threshold})
    };
    json!({"heading": scorecard::describe_month(month), "rates": Requirement::ALL.map(rate), "issuer": scorecard::describe_issuer(card, month), "lost": scorecard::describe_losses(&month.losses)})
}

fn qlp(card: &QlpScorecard) -> Value {
    json!({
        "heading": format!("QLP in {}", printable(&card.instrument)),
        "tiles": [
            tile("Valid indication", percent(card.presence), None),
            tile("Outages", grouped(card.outages.len()), Some(card.outages.is_empty())),
            tile("Position", grouped(card.position), None),
            amount("Profit", card.profit),
        ],
        "rows": qlp::rows(card).collect::<Vec<_>>(),
    })
}

fn grounds(activity: &Activity) -> Value {
    let notes: Vec<_> = activity.notes.iter().map(|note| printable(note)).collect();
    json!({"symbol": printable(&activity.symbol), "notes": notes})
}

pub(super) fn of(summary: &Summary) -> Value {
    let Summary { market, seed, first_day, last_day, days, digest, .. } = summary;
    let mut cards =
        Vec::from_iter(summary.participants.iter().filter(|it| it.instruments > 1).map(total));
    cards.extend(summary.sponsors.iter().map(sponsor));
    cards.extend(summary.traders.iter().map(trader).chain(summary.qlps.iter().map(qlp)));
    if let ([], [only]) = (&cards[..], &summary.instruments[..]) {
        let figures = [
            ("Trades", grouped(only.trades)),
            ("Volume", grouped(only.volume)),
            ("Last price", optional(only.last)),
            ("Interruptions", grouped(only.interruptions)),
        ];
        cards.push(json!({"heading": printable(&only.symbol), "tiles": figures.map(|(name, value)| tile(name, value, None))}));
    }
    let period =
        if *days == 1 { first_day.to_string() } else { format!("{first_day} to {last_day}") };
    let warm_up = (summary.warm_up_days > 0).then(|| summary::warm_up(summary));
    let quarters =
        summary.quarters.iter().filter(|quarter| quarter.shares > 1 || !quarter.indicative);
    json!({
        "title": printable(summary.title.as_deref().unwrap_or("Parkett")),
        "subtitle": format!("{market}, {period}, seed {seed}, {}, digest {digest}", counted(summary.trades, "trade")),
        "quarters": warm_up.into_iter().chain(quarters.map(summary::quarter)).collect::<Vec<_>>(),
        "cards": cards,
        "grounds": summary.instruments.iter().filter(|it| !it.notes.is_empty()).map(grounds).collect::<Vec<_>>(),
        "is_scored": !summary.sponsors.is_empty(),
    })
}

/// Each sponsor's days in an instrument: date, presence as a number and as text, and what was lost.
pub(super) fn calendars(summary: &Summary, symbol: &str) -> Vec<Value> {
    let day = |day: &Day| {
        let presence = day.performance.presence;
        json!([
            day.date,
            presence.map(|it| libm::floor(1e3 * it) / 1e3),
            percent(presence),
            scorecard::describe_losses(&day.losses)
        ])
    };
    let calendar = |card: &Scorecard| {
        let minimum =
            card.months.first().and_then(|month| Requirement::Presence.minimum(month.mandate));
        json!({"name": scorecard::who(card), "minimum": minimum, "days": card.days.iter().map(day).collect::<Vec<_>>()})
    };
    summary.sponsors.iter().filter(|card| card.instrument == symbol).map(calendar).collect()
}
