//! Game 1: Smith's (1962) market with induced values.

use super::{Deal, Rota, either_way, euros, mean, shuffle};
use crate::base::format::{counted, money};
use crate::base::{Stream, to_float, to_price};
use crate::live::exchange::{Blotter, Card, Chart, Figure, Line, Outcome, Play, Table, Verdict};
use crate::score::Summary;
use crate::strategy::Sight;
use parkett_engine::{Command, Event, EventKind, Money, Phase, Price, Quantity, Side, Ticks, Time};

pub(super) struct PrivateValues {
    /// Each player's side and values, in the order in which the units trade: the best first.
    hands: Vec<(Side, Vec<Price>)>,
    /// Everyone knows that no value lies outside.
    bounds: [Price; 2],
    ticks: Ticks,
    rota: Rota,
    stream: Stream,
    prices: Vec<f64>,
    seconds: f64,
}

/// Where demand meets supply.
#[derive(Debug, PartialEq)]
pub(super) struct Equilibrium {
    pub units: usize,
    pub prices: [Price; 2],
    pub gains: Money,
}

impl Equilibrium {
    /// Values come highest first, and costs lowest first. Neither is empty.
    pub fn of(values: &[Price], costs: &[Price]) -> Self {
        let pairs = values.iter().zip(costs).take_while(|(value, cost)| value >= cost);
        let gains = pairs.clone().map(|(value, cost)| gain(Side::Buy, *value, *cost));
        let units = pairs.count();
        let last = |all: &[Price]| units.checked_sub(1).map(|it| all[it]);
        let low = last(costs).into_iter().chain(values.get(units).copied()).max();
        let high = last(values).into_iter().chain(costs.get(units).copied()).min();
        Self {
            units,
            prices: [low, high].map(|it| it.expect("each side has a unit")),
            gains: gains.fold(Money::default(), |sum, it| sum + it),
        }
    }
}

/// Of one unit that is worth `value` and trades at `price`.
fn gain(side: Side, value: Price, price: Price) -> Money {
    let gain = value.units() - price.units();
    Money::from_units((if side == Side::Buy { gain } else { -gain }).into())
}

fn best_first(side: Side, values: &mut [Price]) {
    values.sort_by_key(|it| if side == Side::Buy { -it.units() } else { it.units() });
}

impl PrivateValues {
    pub fn new(deal: &Deal, units: u64, range: Price) -> Self {
        let (mut stream, instrument) = (deal.stream("values"), deal.instrument());
        let (reference, range, ticks) =
            (to_float(instrument.reference_price), to_float(range), instrument.ticks);
        let centre = reference + 0.5 * range * either_way(&mut stream);
        let order = deal.draw(deal.players.len(), &mut stream);
        let mut hands = vec![(Side::Buy, Vec::new()); order.len()];
        for side in Side::BOTH {
            let mut players: Vec<usize> =
                order.iter().copied().skip(side as usize).step_by(2).collect();
            // One value from each equal slice of the range, so that the curves always cross near the
            // centre. Each hand gets a high, a middling and a low one.
            let (slices, mut slice) = ((players.len() as u64 * units) as f64, 0.0);
            for _ in 0..units {
                shuffle(&mut players, &mut stream);
                for &player in &players {
                    let value = centre + range * (2.0 * (slice + stream.uniform()) / slices - 1.0);
                    hands[player].0 = side;
                    hands[player].1.push(ticks.round_up(to_price(value)));
                    slice += 1.0;
                }
            }
        }
        hands.iter_mut().for_each(|(side, values)| best_first(*side, values));
        Self {
            hands,
            bounds: [
                ticks.round_down(to_price(reference - 1.5 * range)),
                ticks.round_up(to_price(reference + 1.5 * range)),
            ],
            ticks,
            rota: Rota::new(
                deal,
                deal.bots(),
                deal.start,
                [0.01, 0.05].map(|it| it * deal.seconds()),
            ),
            stream,
            prices: Vec::new(),
            seconds: deal.seconds(),
        }
    }

    fn schedule(&self, side: Side) -> Vec<Price> {
        let hands = self.hands.iter().filter(|it| it.0 == side);
        let mut values: Vec<Price> = hands.flat_map(|it| it.1.iter().copied()).collect();
        best_first(side, &mut values);
        values
    }

    /// The units that the player has traded, and those that are left.
    fn split(&self, player: usize, blotter: &Blotter) -> (&[Price], &[Price]) {
        let (side, values) = &self.hands[player];
        values.split_at((blotter.traded[*side as usize] as usize).min(values.len()))
    }

    /// In a call a bot bids its values. Otherwise it tries any price that makes no loss (Gode and
    /// Sunder, 1993).
    fn lines(&mut self, bot: usize, table: Table<'_>) -> Vec<String> {
        let (side, blotter) = (self.hands[bot].0, table.blotter(bot));
        let (left, verb) = (self.split(bot, blotter).1.to_vec(), side.name());
        let cancellations = blotter.live.values().map(|it| format!("cancel {}", it.name));
        match (table.sight.phase(), left.first()) {
            (phase, _) if phase.is_call() && blotter.live.len() < left.len() => cancellations
                .chain(left.iter().map(|value| format!("{verb} 1 @ {value}")))
                .collect(),
            (Phase::Continuous, Some(value)) => {
                let [value, bound] = [*value, self.bounds[side as usize]].map(to_float);
                let price = to_price(value + self.stream.uniform() * (bound - value));
                let price = if side == Side::Buy {
                    self.ticks.round_down(price)
                } else {
                    self.ticks.round_up(price)
                };
                cancellations.chain([format!("{verb} 1 @ {price}")]).collect()
            }
            _ => Vec::new(),
        }
    }

    fn outcome(&self, player: usize, table: Table<'_>, price: Price) -> Outcome {
        let ((side, values), blotter) = (&self.hands[player], table.blotter(player));
        let gains = values.iter().map(|value| gain(*side, *value, price).max(Money::default()));
        let traded = self.split(player, blotter).0.len();
        let (role, what) =
            if *side == Side::Buy { ("buyer", "values") } else { ("seller", "costs") };
        Outcome {
            role,
            remark: format!("{what} {}; traded {traded}", list(values)),
            profit: self.profit(player, blotter, price).0,
            par: Some(gains.fold(Money::default(), |sum, it| sum + it)),
        }
    }
}

fn list(values: &[Price]) -> String {
    Vec::from_iter(values.iter().map(Price::to_string)).join(", ")
}

impl Play for PrivateValues {
    fn card(&self, player: usize) -> Option<Card> {
        let (side, values) = &self.hands[player];
        let shares = counted(values.len(), "share");
        let (role, task, what) = match side {
            Side::Buy => (
                "buyer",
                format!(
                    "You may buy {shares}. Each earns you its value less its price. A share that you do not buy earns nothing."
                ),
                "Your values, first to last",
            ),
            Side::Sell => (
                "seller",
                format!(
                    "You may sell {shares}. Each earns you its price less its cost. A share that you do not sell earns nothing."
                ),
                "Your costs, first to last",
            ),
        };
        Some(Card { role, task, facts: vec![(what, list(values))], order_type: "limit", size: 1 })
    }

    fn room(&self, player: usize, _: usize, side: Side, blotter: &Blotter) -> Option<u128> {
        Some(if side == self.hands[player].0 {
            self.split(player, blotter).1.len() as u128
        } else {
            0
        })
    }

    fn objection(&self, player: usize, command: &Command, _: Sight<'_>) -> Option<&'static str> {
        match (command, self.hands[player].0) {
            (Command::Enter(order), Side::Buy) if order.side == Side::Sell => {
                Some("you are a buyer, and have nothing to sell")
            }
            (Command::Enter(order), Side::Sell) if order.side == Side::Buy => {
                Some("you are a seller, and may not buy")
            }
            _ => None,
        }
    }

    fn profit(&self, player: usize, blotter: &Blotter, _: Price) -> (Money, &'static str) {
        let values = self.split(player, blotter).0.iter();
        let gains = values.map(|value| gain(self.hands[player].0, *value, Price::from_units(0)));
        (gains.fold(blotter.cash(), |sum, it| sum + it), "by your own values")
    }

    fn next_time(&self) -> Option<Time> {
        self.rota.next_time()
    }

    fn act(&mut self, table: Table<'_>) -> Vec<(usize, String)> {
        let Some(bot) = self.rota.take(table.now) else { return Vec::new() };
        self.lines(bot, table).into_iter().map(|line| (bot, line)).collect()
    }

    fn see(&mut self, _: Table<'_>, events: &[Event]) {
        for event in events {
            if let EventKind::Traded(trade) = event.kind {
                let Quantity(units) = trade.quantity;
                self.prices.extend((0..units).map(|_| to_float(trade.price)));
            }
        }
    }

    fn verdict(&self, table: Table<'_>, _: &Summary) -> Verdict {
        let [values, costs] = Side::BOTH.map(|side| self.schedule(side));
        let Equilibrium { units, prices: [low, high], gains } = Equilibrium::of(&values, &costs);
        // Any price in the range is an equilibrium, so trading at one must not count for or against anyone.
        let paid = mean(self.prices.iter().copied()).map(|it| self.ticks.round_down(to_price(it)));
        let par_price = paid.unwrap_or(low).clamp(low, high);
        let outcomes: Vec<Outcome> =
            (0..self.hands.len()).map(|it| self.outcome(it, table, par_price)).collect();
        let earned = outcomes.iter().fold(Money::default(), |sum, it| sum + it.profit);
        let efficiency = (gains.units() > 0).then(|| euros(earned) / euros(gains));
        let band = if low == high { low.to_string() } else { format!("{low} to {high}") };
        let distance =
            self.prices.iter().map(|it| (to_float(low) - it).max(it - to_float(high)).max(0.0));
        let figures = vec![
            Figure::rate("efficiency", "efficiency", efficiency).against("100%"),
            Figure::amount("price", "mean price", mean(self.prices.iter().copied())).against(&band),
            Figure::amount("distance", "mean distance from the equilibrium", mean(distance))
                .against("0.00"),
            Figure::count("units", "shares traded", self.prices.len()).against(units),
        ];
        let steps = |all: &[Price]| {
            let points = all.iter().enumerate().map(|(unit, it)| (unit as f64, to_float(*it)));
            let mut curve: crate::live::exchange::Curve = points.collect();
            curve.add(all.len() as f64, None);
            curve
        };
        let curves = vec![
            Line::new("demand", "bid", &steps(&values)),
            Line::new("supply", "ask", &steps(&costs)),
            Line::new(
                "trades, in their order",
                "dots",
                &self
                    .prices
                    .iter()
                    .enumerate()
                    .map(|(unit, it)| (unit as f64 + 0.5, *it))
                    .collect(),
            ),
        ];
        let course = vec![
            Line::level("equilibrium price", par_price),
            Line::new("indicative price", "hint", &table.trace.indicative),
            Line::new("trades", "dots", &table.trace.trades),
        ];
        Verdict {
            headline: format!("The market earned {} of the {} that it could have. Demand met supply at {band}.", money(earned), money(gains)),
            theory: "Competition should lead the price to where demand meets supply, although nobody knows those curves (Smith, 1962). Efficiency is the sum of all profits, as a share of the most that the values allow.".into(),
            figures,
            charts: vec![
                Chart { title: "The curves that nobody saw", axis: ("shares", values.len().max(costs.len()) as f64), lines: curves, mark: None },
                Chart { title: "Prices", axis: ("time", self.seconds.max(table.seconds)), lines: course, mark: None },
            ],
            grounds: vec![format!("Par is what a player would earn at {par_price}, the equilibrium price that is nearest to the trades. Points are the profit less par, so that good values are no advantage.")],
            outcomes,
        }
    }
}
