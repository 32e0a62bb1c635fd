//! A participant's money, for people.

use crate::base::format::{amount, counted, grouped, money, table, wrapped};
use crate::score::{Accounts, Attribution, Summary, Total, TraderCard};
use parkett_engine::Money;
use parkett_scenarios::{listed, printable};
use std::fmt;

/// The parts of the net profit: a name, the amount and what it means.
pub(super) fn causes(it: &Accounts) -> Vec<(&'static str, Money, &'static str)> {
    let cost = |amount: Money| Money::default() - amount;
    let always = [
        (
            "spread earned",
            it.attribution.spread_earned,
            "each fill's price against the middle of the book",
        ),
        (
            "inventory result",
            it.attribution.inventory_result,
            "the position's gain or loss as the price moved",
        ),
        ("fees", cost(it.fees), "paid to the exchange"),
    ];
    let others = [
        ("refund", it.refunded, "the fees that the exchange gives back"),
        ("financing", cost(it.carry.financing), "for long positions overnight"),
        ("borrowing", cost(it.carry.borrowing), "for short positions overnight"),
    ];
    always.into_iter().chain(others.into_iter().filter(|it| it.1.units() != 0)).collect()
}

pub(super) fn has_traded(it: &Accounts) -> bool {
    it.attribution.largest_position > 0 || it.fees.units() != 0
}

fn position(shares: i128) -> String {
    match shares {
        0 => "without a position".into(),
        _ => format!(
            "{} {}",
            counted(shares.unsigned_abs(), "share"),
            if shares > 0 { "long" } else { "short" }
        ),
    }
}

/// The position and the drawdown.
pub(super) fn risks(it: &Accounts, currency: &str) -> String {
    let Attribution {
        opening_position, opening_position_result, largest_position, drawdown, ..
    } = it.attribution;
    let mut text = format!(
        "It ended {}, and held at most {}.",
        position(it.position),
        grouped(largest_position)
    );
    if let Some(net) = it.net_profit_at_true_value.filter(|_| it.position != 0) {
        text += &format!(
            " With that position at the true value, and not the last price, the net profit is {}.",
            amount(net, currency)
        );
    }
    if opening_position != 0 {
        text += &format!(
            " The warm-up left it {}, which earned {}.",
            position(opening_position),
            amount(opening_position_result, currency)
        );
    }
    text + &format!(
        " The deepest fall of its profit from a peak (drawdown) was {}.",
        amount(drawdown, currency)
    )
}

pub(super) const MARKOUTS: &str = "A markout is what the fills had earned against the middle of the book some time later, in hundredths of a percent (bp). If it falls after the fill, the partners knew more.";

/// Each markout with its time, its total and its basis points, after the one at the fill itself.
pub(super) fn markouts(it: &Accounts) -> Vec<(String, Money, f64)> {
    let Attribution { fills, spread_earned, markouts, .. } = &it.attribution;
    let turnover: i128 = fills.all().iter().map(|(_, it)| it.turnover.units()).sum();
    let at_once = (turnover > 0).then(|| {
        ("at the fill".into(), *spread_earned, 1e4 * spread_earned.units() as f64 / turnover as f64)
    });
    let later = markouts
        .iter()
        .filter_map(|it| Some((format!("after {}s", it.seconds), it.total, it.basis_points?)));
    at_once.into_iter().chain(later).collect()
}

pub(super) fn write_accounts(
    f: &mut fmt::Formatter<'_>,
    it: &Accounts,
    currency: &str,
) -> fmt::Result {
    if !has_traded(it) {
        return writeln!(f, "  It made no trade.");
    }
    let rows = causes(it)
        .into_iter()
        .map(|(name, amount, meaning)| vec![name.into(), money(amount), meaning.into()]);
    let total = vec!["net profit".into(), amount(it.net_profit, currency)];
    writeln!(
        f,
        "\n{}\n\n{}",
        table(&[], "lrl", rows.chain([total])),
        wrapped("  ", &risks(it, currency))
    )?;
    let markouts =
        markouts(it).into_iter().map(|(when, _, points)| format!("{points:.1} bp {when}"));
    let Some(markouts) = listed(markouts) else { return Ok(()) };
    writeln!(f, "{}", wrapped("  ", &format!("Its markouts were {markouts}. {MARKOUTS}")))?;
    let rows =
        it.attribution.fills.all().into_iter().filter(|(_, it)| it.trades > 0).map(|(kind, it)| {
            let counts = [it.trades.into(), it.bought, it.sold].map(grouped);
            let amounts = [it.spread_earned, it.profit].map(money);
            let kind =
                ["its order waited (passive)", "its order took (aggressive)", "in an auction"]
                    [kind as usize];
            [kind.to_owned()].into_iter().chain(counts).chain(amounts).collect()
        });
    let header = ["fills", "trades", "bought", "sold", "spread earned", "profit at the last price"];
    writeln!(f, "\n{}", table(&header, "lrrrrr", rows))
}

pub(super) fn write_trader(
    f: &mut fmt::Formatter<'_>,
    card: &TraderCard,
    currency: &str,
) -> fmt::Result {
    writeln!(f, "\nTrader {} in {}", printable(&card.participant), printable(&card.instrument))?;
    write_accounts(f, &card.accounts, currency)
}

pub(super) const TOTALS: [&str; 8] = [
    "in total",
    "instruments",
    "net profit",
    "before costs",
    "costs",
    "drawdown",
    "largest exposure",
    "largest net exposure",
];

/// For those who have several instruments.
pub(super) fn totals(summary: &Summary) -> Vec<Vec<String>> {
    let row = |it: &Total| {
        let amounts = [
            it.profit,
            it.profit - it.net_profit,
            it.drawdown,
            it.largest_exposure,
            it.largest_net_exposure,
        ];
        let first = [
            printable(&it.participant).into(),
            grouped(it.instruments),
            amount(it.net_profit, summary.common_currency()),
        ];
        first.into_iter().chain(amounts.map(money)).collect()
    };
    summary.participants.iter().filter(|it| it.instruments > 1).map(row).collect()
}

pub(super) const EXPOSURE: &str = "Exposure is the value of all positions, long and short. In the net exposure, the two offset each other.";

pub(super) fn write_totals(f: &mut fmt::Formatter<'_>, summary: &Summary) -> fmt::Result {
    let rows = totals(summary);
    if rows.is_empty() {
        Ok(())
    } else {
        writeln!(f, "\n{}\n{}", table(&TOTALS, "lrrrrrrr", rows), wrapped("  ", EXPOSURE))
    }
}
