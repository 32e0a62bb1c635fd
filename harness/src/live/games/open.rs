//! A scenario without a game: no roles, no bots, and a ranking by profit.

use super::room_within;
use crate::base::format::counted;
use crate::live::exchange::{Blotter, Card, Chart, Figure, Line, Outcome, Play, Table, Verdict};
use crate::score::Summary;
use parkett_engine::{Money, Price, Quantity, Side};
use std::collections::BTreeMap;

pub(crate) struct Open {
    /// By player and instrument. A program in lock-step inherits them from its desk.
    pub position_limits: BTreeMap<(usize, usize), Quantity>,
}

impl Play for Open {
    fn card(&self, _: usize) -> Option<Card> {
        None
    }

    fn room(&self, player: usize, listing: usize, side: Side, blotter: &Blotter) -> Option<u128> {
        let limit = self.position_limits.get(&(player, listing))?;
        Some(room_within(limit.0, side, blotter.account.position))
    }

    fn verdict(&self, table: Table<'_>, summary: &Summary) -> Verdict {
        let worth = |listing: usize, blotter: &Blotter| -> Price {
            let it = &summary.instruments[listing];
            it.true_value.or(it.last).unwrap_or(blotter.account.instrument.reference_price)
        };
        let is_simulated = summary.instruments.iter().any(|it| it.true_value.is_some());
        let valued = if is_simulated { "the true value" } else { "the last price" };
        let outcome = |player: usize| {
            let profits =
                table.blotters(player).map(|(listing, it)| it.account.profit(worth(*listing, it)));
            let traded: u128 = table.blotters(player).flat_map(|(_, it)| it.traded).sum();
            let profit = profits.fold(Money::default(), |sum, it| sum + it);
            Outcome {
                role: if summary
                    .sponsors
                    .iter()
                    .any(|it| it.participant == table.players()[player].name)
                {
                    "sponsor"
                } else {
                    "trader"
                },
                remark: format!(
                    "traded {}; before fees, with the position at {valued}",
                    counted(traded, "share")
                ),
                profit,
                par: None,
            }
        };
        let first = &summary.instruments[0];
        let [last, value] = [first.last, first.true_value].map(|it| it.map(crate::base::to_float));
        let mut figures = vec![
            Figure::count("trades", "trades", first.trades as usize),
            Figure::amount("last", "last price", last),
        ];
        let mut lines = vec![Line::new("trades", "dots", &table.trace.trades)];
        let mut grounds = vec!["Profits are before fees, and the market ran on to its last close after the session was ended.".into()];
        if value.is_some() {
            figures.push(Figure::amount("true_value", "true value at the end", value));
            lines.push(Line::new("true value", "truth", &table.trace.true_value));
            grounds.push("Positions count at the true value of the last close, so luck is a part of each profit.".into());
        } else {
            grounds.push(
                "Positions count at the last price, which a player's own trade may have set."
                    .into(),
            );
        }
        Verdict {
            headline: format!("{} had {}.", first.symbol, counted(first.trades, "trade")),
            theory: String::new(),
            figures,
            charts: vec![Chart {
                title: "Prices",
                axis: ("time", table.seconds),
                lines,
                mark: None,
            }],
            grounds,
            outcomes: (0..table.players().len()).map(outcome).collect(),
        }
    }
}
