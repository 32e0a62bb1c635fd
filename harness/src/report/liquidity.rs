//! An instrument's measured liquidity, and the order-to-trade ratios, for people.

use crate::base::format::{grouped, money, optional, percent, table, wrapped};
use crate::score::{LiquidityMonth, Ratio, Summary};
use parkett_scenarios::printable;
use std::fmt;

/// Each instrument's last month.
pub(super) fn write_liquidity(f: &mut fmt::Formatter<'_>, summary: &Summary) -> fmt::Result {
    let months = Vec::from_iter(
        summary.liquidity.chunk_by(|a, b| a.instrument == b.instrument).filter_map(<[_]>::last),
    );
    let Some(last) = months.last() else { return Ok(()) };
    let in_force = |month: &LiquidityMonth| {
        let cards = summary.sponsors.iter().filter(|it| it.instrument == month.instrument);
        cards.filter_map(|it| it.months.last()?.liquidity_class).next()
    };
    let row = |month: &&LiquidityMonth| {
        let xlm = |points: Option<f64>| {
            points.map_or("book too thin".into(), |points| format!("{points:.0} bp"))
        };
        let mut cells = vec![
            printable(&month.instrument).into(),
            xlm(month.xlm_10000),
            xlm(month.xlm_10000_with_sponsors),
            money(month.daily_turnover),
        ];
        cells.extend([
            optional(month.category),
            optional(month.liquidity_class),
            optional(in_force(month)),
        ]);
        cells
    };
    let header = [
        "instrument",
        "XLM without sponsors",
        "with them",
        "daily turnover",
        "category",
        "measured class",
        "class in force",
    ];
    writeln!(
        f,
        "\nLiquidity in {}\n{}",
        last.month,
        table(&header, "lrrrrrr", months.iter().map(row))
    )?;
    let mut text = "The Xetra Liquidity Measure (XLM) is what it costs to buy for 10,000 and sell again at once, in hundredths of a percent (bp). A share in category B needs a sponsor.".to_owned();
    if months.iter().any(|it| in_force(it).is_some_and(|class| Some(class) != it.liquidity_class)) {
        text += " The measured class is what a review of this run would give. The duties followed the class in force, which is the scenario's unless it sets review_class.";
    }
    if months.iter().any(|it| it.xlm_10000.is_none()) {
        text += " A book is too thin if it cannot take that order for a tenth of the time or more, and the share is then in class 3.";
        if let ([only], Some(share)) = (&months[..], last.samples_without_value) {
            let (symbol, share) = (printable(&only.instrument), percent(Some(share)));
            text += &format!(" Without the sponsors, {symbol} could not for {share} of the time.");
        }
    }
    if summary.days > 6 {
        text += " The daily turnover leaves out the month's three highest and three lowest days.";
    }
    writeln!(f, "{}", wrapped("  ", &text))
}

pub(super) fn write_order_to_trade(
    f: &mut fmt::Formatter<'_>,
    ratios: &[Ratio],
    always: bool,
) -> fmt::Result {
    let too_high: Vec<&Ratio> = ratios.iter().filter(|ratio| !ratio.adequate).collect();
    if too_high.is_empty() && always && !ratios.is_empty() {
        writeln!(f, "  Nobody sent more orders than the exchange's order-to-trade ratio allows.")?;
    }
    for it in too_high.iter().take(10) {
        let (who, symbol) = (printable(&it.participant), printable(&it.instrument));
        let ratio = it.ratio.map_or("unbounded".into(), |ratio| format!("{ratio:.4}"));
        writeln!(
            f,
            "  The order-to-trade ratio of {who} in {symbol} is too high in {}: {ratio}, where 1 is allowed.",
            it.month
        )?;
    }
    if too_high.len() > 10 {
        writeln!(f, "  ... and {} more", grouped(too_high.len() - 10))
    } else {
        Ok(())
    }
}
