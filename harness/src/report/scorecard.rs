//! A sponsor's scorecard for people.

use super::format::{counted, grouped, length, money, optional, percent, table};
use crate::score::{Month, Requirement, Scorecard, Shortfall};
use parkett_scenarios::printable;
use std::fmt;
use std::time::Duration;

pub(super) fn write_scorecard(f: &mut fmt::Formatter<'_>, card: &Scorecard) -> fmt::Result {
    let (participant, instrument) = (printable(&card.participant), printable(&card.instrument));
    writeln!(f, "\nSponsor {participant} in {instrument}, edition {}", card.edition)?;
    writeln!(f, "profit {} before fees, position {}", money(card.profit), grouped(card.position))?;
    card.months.iter().try_for_each(|month| write_month(f, month))
}

fn write_month(f: &mut fmt::Formatter<'_>, month: &Month) -> fmt::Result {
    writeln!(
        f,
        "\n{}{}: {}, {}, rating {} (AQTB {}, ATWSBS {})",
        month.month,
        if month.indicative { " (indicative)" } else { "" },
        if month.compliant { "compliant" } else { "NOT compliant" },
        if month.refund { "fees refunded" } else { "no refund" },
        month.rating.as_deref().unwrap_or("none"),
        percent(month.aqtb),
        percent(month.atwsbs),
    )?;
    let rows = Requirement::ALL.map(|requirement| row(month, requirement));
    writeln!(f, "{}", table(&["", "achieved", "", "minimum", "refund", ""], "lrlrrl", rows))
}

fn row(month: &Month, requirement: Requirement) -> Vec<String> {
    let measures = &month.measures;
    let (name, rate, attendance) = match requirement {
        Requirement::Presence => ("presence", month.presence, None),
        Requirement::Auctions => ("auctions", month.auctions, Some(measures.auctions)),
        Requirement::OpeningAuctions => {
            ("opening auctions", month.opening_auctions, Some(measures.opening_auctions))
        }
        Requirement::Interruptions => {
            ("interruptions", month.interruptions, Some(measures.interruptions))
        }
        Requirement::PassiveShare => ("passive share", month.passive_share, None),
    };
    let threshold = |percent: Option<u8>| optional(percent.map(|percent| format!("{percent}%")));
    let missed = |what: &str, shortfalls: &[Shortfall]| {
        let found = shortfalls.iter().find(|it| it.requirement == requirement);
        found.map(|shortfall| format!("{what} missed by {}", by_how_much(shortfall)))
    };
    let verdict =
        missed("minimum", &month.shortfalls).or(missed("refund", &month.refund_shortfalls));
    vec![
        name.into(),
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
        (Some(seconds), _) => format!("{points} ({})", length(Duration::from_secs_f64(seconds))),
        (_, Some(auctions)) => format!("{points} ({})", counted(auctions, "auction")),
        (None, None) => points,
    }
}
