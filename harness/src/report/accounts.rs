//! A participant's money, for people.

use crate::base::format::{grouped, money, table};
use crate::score::{Accounts, Attribution, Total, TraderCard};
use parkett_scenarios::printable;
use std::fmt;

pub(super) fn write_accounts(f: &mut fmt::Formatter<'_>, it: &Accounts) -> fmt::Result {
    let [net, profit, fees, refunded] = [it.net_profit, it.profit, it.fees, it.refunded].map(money);
    let (carry, position) = (describe_carry(it), grouped(it.position));
    writeln!(
        f,
        "net profit {net}: profit {profit}, fees {fees}, refunded {refunded}{carry}; position {position}"
    )?;
    if let Some(net) = it.net_profit_at_true_value.filter(|_| it.position != 0) {
        let net = money(net);
        writeln!(
            f,
            "net profit {net} with the position at the true value, and not the last price"
        )?;
    }
    write_attribution(f, &it.attribution)
}

/// Nothing if it cost nothing.
pub(super) fn describe_carry(it: &Accounts) -> String {
    let costs = [("financing", it.carry.financing), ("borrowing", it.carry.borrowing)];
    let costs = costs.into_iter().filter(|(_, cost)| cost.units() != 0);
    costs.map(|(name, cost)| format!(", {name} {}", money(cost))).collect()
}

fn write_attribution(f: &mut fmt::Formatter<'_>, it: &Attribution) -> fmt::Result {
    if it.opening_position != 0 {
        let (shares, result) = (grouped(it.opening_position), money(it.opening_position_result));
        writeln!(f, "the warm-up left a position of {shares}, which earned {result}")?;
    }
    let markouts = it
        .markouts
        .iter()
        .filter_map(|it| Some(format!("{:.1} bp after {}s", it.basis_points?, it.seconds)));
    let Some(markouts) = markouts.reduce(|a, b| a + ", " + &b) else { return Ok(()) };
    let [spread, inventory, drawdown] =
        [it.spread_earned, it.inventory_result, it.drawdown].map(money);
    let largest = grouped(it.largest_position);
    writeln!(
        f,
        "spread earned {spread}, inventory result {inventory}; drawdown {drawdown}, largest position {largest}"
    )?;
    writeln!(f, "markouts {markouts}")?;
    let rows = it.fills.all().into_iter().filter(|(_, it)| it.trades > 0).map(|(kind, it)| {
        let counts = [it.trades.into(), it.bought, it.sold].map(grouped);
        let amounts = [it.spread_earned, it.profit].map(money);
        [kind.name().to_owned()].into_iter().chain(counts).chain(amounts).collect()
    });
    let header = ["fills", "trades", "bought", "sold", "spread earned", "profit at the last price"];
    writeln!(f, "{}", table(&header, "lrrrrr", rows))
}

pub(super) fn write_trader(f: &mut fmt::Formatter<'_>, card: &TraderCard) -> fmt::Result {
    writeln!(f, "\nTrader {} in {}", printable(&card.participant), printable(&card.instrument))?;
    write_accounts(f, &card.accounts)
}

/// For those who have several instruments.
pub(super) fn write_totals(f: &mut fmt::Formatter<'_>, totals: &[Total]) -> fmt::Result {
    let row = |it: &Total| {
        let costs = it.profit - it.net_profit;
        let amounts = [
            it.net_profit,
            it.profit,
            costs,
            it.drawdown,
            it.largest_exposure,
            it.largest_net_exposure,
        ];
        let names = [printable(&it.participant).into(), grouped(it.instruments)];
        names.into_iter().chain(amounts.map(money)).collect()
    };
    let rows: Vec<Vec<String>> = totals.iter().filter(|it| it.instruments > 1).map(row).collect();
    let header = [
        "in total",
        "instruments",
        "net profit",
        "profit",
        "costs",
        "drawdown",
        "largest exposure",
        "largest net exposure",
    ];
    if rows.is_empty() { Ok(()) } else { writeln!(f, "\n{}", table(&header, "lrrrrrrr", rows)) }
}
