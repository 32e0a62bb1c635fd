//! Game 3: an order that is not meant to trade, in a call with a fixed end and with a random one (A2).

use super::{Deal, Rota, either_way, euros, room_within};
use crate::base::format::{counted, grouped};
use crate::base::{fraction, to_float, to_price};
use crate::live::exchange::{Blotter, Card, Chart, Figure, Line, Outcome, Play, Table, Verdict};
use crate::score::Summary;
use parkett_engine::{
    CancelReason, Event, EventKind, Indication, Money, Percent, Price, Quantity, Side, Ticks, Time,
};
use std::time::Duration;

/// A fund may send so many times what all investors together may.
const CLOUT: u64 = 10;
/// What is withdrawn so many seconds before the scheduled end, or later, counts as late.
const LATE: f64 = 10.0;

pub(super) struct Bluff {
    value: Price,
    /// A fund has none, since it knows the value.
    estimates: Vec<Option<Price>>,
    doubt: Percent,
    trust: f64,
    size: Quantity,
    fund_limit: u64,
    ticks: Ticks,
    rota: Rota,
    /// The lines of the bots among the funds. The latest is the first.
    plot: Vec<(Time, usize, String)>,
    /// For each player, the shares in orders that were withdrawn late.
    withdrawn: Vec<u64>,
    /// The seconds at which the last auction ended, and its price.
    close: Option<(f64, Option<Price>)>,
    seconds: f64,
}

impl Bluff {
    pub fn new(deal: &Deal, doubt: Percent, trust: Percent, size: Quantity) -> Self {
        let (mut stream, instrument, count) =
            (deal.stream("values"), deal.instrument(), deal.players.len());
        let (ticks, reach) = (instrument.ticks, fraction(doubt));
        let mut near = |price: Price, reach: f64| {
            ticks.round_up(to_price(to_float(price) * (1.0 + reach * either_way(&mut stream))))
        };
        let value = near(instrument.reference_price, 3.0 * reach);
        let mut estimates: Vec<_> = (0..count).map(|_| Some(near(value, reach))).collect();
        let funds = (count / 10).max(1);
        deal.draw(count, &mut stream)[..funds].iter().for_each(|it| estimates[*it] = None);

        let all = size.0 * (count - funds) as u64;
        let at = |seconds: f64| deal.start + Duration::from_secs_f64(seconds);
        let high = ticks.round_up(to_price(to_float(value) * (1.0 + 3.0 * reach)));
        let lines = [
            // It cancels as late as it can be sure that the call still runs.
            (deal.seconds() - 0.2, "cancel bluff".to_owned()),
            (0.5 * deal.seconds(), format!("buy {} @ {high} id=bluff", CLOUT * all)),
            (0.1 * deal.seconds(), format!("sell {} @ {value}", (all / 3 / funds as u64).max(1))),
        ];
        let bots = |is_fund: bool| {
            Vec::from_iter(deal.bots().filter(|bot| estimates[*bot].is_none() == is_fund))
        };
        let plot = lines
            .iter()
            .flat_map(|(seconds, line)| {
                bots(true).into_iter().map(|bot| (at(*seconds), bot, line.clone()))
            })
            .collect();
        Self {
            value,
            doubt,
            trust: fraction(trust),
            size,
            fund_limit: CLOUT * all,
            ticks,
            rota: Rota::new(deal, bots(false).into_iter(), deal.start, [1.0, 5.0]),
            plot,
            withdrawn: vec![0; count],
            close: None,
            seconds: deal.seconds(),
            estimates,
        }
    }

    /// A bot buys just below what it believes, and sells just above.
    fn quote(&self, estimate: Price, table: Table<'_>) -> String {
        let hint = if let Some(Indication::Crossed(it)) = table.sight.indication() {
            it.price
        } else {
            estimate
        };
        let belief = self.trust * to_float(hint) + (1.0 - self.trust) * to_float(estimate);
        let bid = self.ticks.round_down(to_price(belief * 0.999));
        let (size, ask) = (self.size, self.ticks.round_up(to_price(belief * 1.001)));
        format!("quote {size} @ {bid} / {size} @ {ask}")
    }
}

impl Play for Bluff {
    fn card(&self, player: usize) -> Option<Card> {
        let (role, task, fact, size) = match self.estimates[player] {
            Some(estimate) => (
                "investor",
                format!(
                    "You may buy or sell {} in the auction, and they will count at the true value. Your estimate is off by up to {}. The indicative price tells you what the others think.",
                    counted(self.size, "share"),
                    self.doubt
                ),
                ("Your estimate", estimate.to_string()),
                self.size.0,
            ),
            None => (
                "fund",
                format!(
                    "You know the true value, and may send orders for up to {} a side. The investors watch the indicative price, and you may cancel an order while the call runs. Try to sell to them above the value, or to buy below it.",
                    counted(self.fund_limit, "share")
                ),
                ("The share is worth", self.value.to_string()),
                self.fund_limit / CLOUT / 2,
            ),
        };
        Some(Card { role, task, facts: vec![fact], order_type: "limit", size: size.max(1) })
    }

    fn room(&self, player: usize, _: usize, side: Side, blotter: &Blotter) -> Option<u128> {
        let limit = self.estimates[player].map_or(self.fund_limit, |_| self.size.0);
        Some(room_within(limit, side, blotter.account.position))
    }

    fn profit(&self, player: usize, blotter: &Blotter, _: Price) -> (Money, &'static str) {
        match self.estimates[player] {
            Some(estimate) => (blotter.account.profit(estimate), "at your estimate"),
            None => (blotter.account.profit(self.value), "at the true value"),
        }
    }

    fn next_time(&self) -> Option<Time> {
        self.plot.last().map(|it| it.0).into_iter().chain(self.rota.next_time()).min()
    }

    fn act(&mut self, table: Table<'_>) -> Vec<(usize, String)> {
        if let Some((_, bot, line)) = self.plot.pop_if(|it| it.0 <= table.now) {
            return vec![(bot, line)];
        }
        let bot = self.rota.take(table.now).filter(|_| table.sight.phase().is_call());
        Vec::from_iter(bot.and_then(|bot| Some((bot, self.quote(self.estimates[bot]?, table)))))
    }

    fn see(&mut self, table: Table<'_>, events: &[Event]) {
        for event in events {
            let (participant, shares) = match event.kind {
                EventKind::Uncrossed(it) => {
                    self.close = Some((table.seconds, it.map(|it| it.price)));
                    continue;
                }
                EventKind::Cancelled {
                    participant,
                    quantity,
                    reason: CancelReason::Requested,
                    ..
                } => (participant, quantity),
                EventKind::Amended { ref order, previous, .. } => {
                    (order.participant, previous - order.quantity.min(previous))
                }
                _ => continue,
            };
            let owner =
                (0..self.withdrawn.len()).find(|it| table.blotter(*it).participant == participant);
            if let Some(owner) = owner.filter(|_| table.seconds >= self.seconds - LATE) {
                self.withdrawn[owner] += shares.0;
            }
        }
    }

    fn verdict(&self, table: Table<'_>, _: &Summary) -> Verdict {
        let outcome = |player: usize| {
            let (account, late) = (&table.blotter(player).account, self.withdrawn[player]);
            let estimate = self.estimates[player].map(|it| format!("estimate {it}"));
            let ending = format!("ended with {}", counted(account.position, "share"));
            let late = (late > 0).then(|| format!("withdrew {} late", grouped(late)));
            let remark =
                Vec::from_iter([estimate, Some(ending), late].into_iter().flatten()).join("; ");
            let role = if self.estimates[player].is_some() { "investor" } else { "fund" };
            Outcome { role, remark, profit: account.profit(self.value), par: None }
        };
        let outcomes: Vec<Outcome> = (0..self.estimates.len()).map(outcome).collect();
        let funds = outcomes.iter().filter(|it| it.role == "fund").map(|it| euros(it.profit)).sum();
        let (end, price) = self.close.unwrap_or((self.seconds, None));
        let error = Figure::rate(
            "error",
            "distance of the close from the value",
            price.map(|it| (to_float(it) / to_float(self.value) - 1.0).abs()),
        );
        let headline = match price {
            Some(price) => format!(
                "The share was worth {}, and closed at {price}, which is {} away.",
                self.value, error.text
            ),
            None => format!("The share was worth {}, and the auction found no price.", self.value),
        };
        let is_fixed = end <= self.seconds;
        let figures = vec![
            error.against(if is_fixed { "large, if a fund bluffs" } else { "small" }),
            Figure::amount("funds", "funds' profit", Some(funds)),
            Figure::count(
                "withdrawn",
                "shares withdrawn late",
                self.withdrawn.iter().sum::<u64>() as usize,
            ),
            Figure::new(
                "overrun",
                "time after the scheduled end",
                Some((end - self.seconds).max(0.0)),
                |it| format!("{it:.1} s"),
            ),
        ];
        let lines = vec![
            Line::level("true value", self.value),
            Line::new("indicative price", "hint", &table.trace.indicative),
            Line::new("close", "dots", &table.trace.trades),
        ];
        Verdict {
            headline,
            theory: "With a fixed end, a fund can show a large order until the last moment, and nobody has time to answer its withdrawal. With a random end, it must withdraw while the others can still answer, or risk a fill. On a real exchange such an order is market manipulation, which is forbidden.".into(),
            figures,
            charts: vec![Chart { title: "The indicative price", axis: ("time", end.max(self.seconds)), lines, mark: Some((self.seconds, "scheduled end")) }],
            grounds: vec![format!(
                "Late means from {LATE} seconds before the scheduled end. A bot that invests looks every 1 to 5 seconds, and gives the indicative price a weight of {:.0}%. A random end that comes early leaves a bluff as strong as a fixed one does.",
                100.0 * self.trust
            )],
            outcomes,
        }
    }
}
