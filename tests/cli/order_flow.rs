//! The orders of a simulated liquid share, against those of real ones.

use crate::support::{Desk, number};
use serde_json::Value;
use std::collections::{BTreeMap, HashMap};

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.collect();
    values.iter().sum::<f64>() / values.len() as f64
}

fn percentile(values: impl Iterator<Item = f64>, percent: usize) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() * percent / 100]
}

#[derive(Default)]
struct Tape {
    /// By id: whether it buys, its cents, its open shares and when it came.
    orders: HashMap<String, (bool, i64, f64, f64)>,
    levels: [BTreeMap<i64, f64>; 2],
    /// Time, middle and spread, after each instant with both sides.
    quotes: Vec<[f64; 3]>,
    /// Time, the taker's sign, shares and cents.
    trades: Vec<[f64; 4]>,
    lives: Vec<f64>,
}

impl Tape {
    fn change(&mut self, id: &Value, shares: f64) {
        let (buys, cents, open, _) = self.orders.get_mut(id.as_str().unwrap()).unwrap();
        *open += shares;
        let levels = &mut self.levels[usize::from(*buys)];
        *levels.entry(*cents).or_default() += shares;
        levels.retain(|_, shares| *shares > 0.0);
    }

    fn add(&mut self, event: &Value) {
        let clock = event["time"].as_str().unwrap()[11..].split(':');
        let time = clock.fold(0.0, |sum, part| 60.0 * sum + part.parse::<f64>().unwrap());
        let cents = || (100.0 * number(&event["price"])).round();
        match event["type"].as_str().unwrap() {
            "accepted" => {
                let order = (event["side"] == "buy", cents() as i64, 0.0, time);
                self.orders.insert(event["id"].as_str().unwrap().into(), order);
                self.change(&event["id"], number(&event["quantity"]));
            }
            "cancelled" => {
                let life = time - self.orders[event["id"].as_str().unwrap()].3;
                self.lives.extend(Some(life).filter(|it| *it > 0.0));
                self.change(&event["id"], -number(&event["quantity"]));
            }
            "traded" => {
                let shares = number(&event["quantity"]);
                ["buy", "sell"].into_iter().for_each(|side| self.change(&event[side], -shares));
                let sign =
                    event["aggressor"].as_str().map(|it| if it == "buy" { 1.0 } else { -1.0 });
                self.trades.extend(sign.map(|sign| [time, sign, shares, cents()]));
            }
            _ => {}
        }
        let best = self.levels[1].keys().next_back().zip(self.levels[0].keys().next());
        if let Some((bid, ask)) = best.filter(|(bid, ask)| bid < ask) {
            self.quotes.pop_if(|last| last[0] == time);
            self.quotes.push([time, (bid + ask) as f64 / 2.0, (ask - bid) as f64]);
        }
    }

    fn quote_at(&self, time: f64) -> [f64; 3] {
        self.quotes[self.quotes.partition_point(|it| it[0] <= time) - 1]
    }

    fn statistics(&self) -> [f64; 8] {
        let takers = self.trades.chunk_by(|a, b| a[1] == b[1] && b[0] - a[0] <= 0.001);
        let takers: Vec<[f64; 3]> =
            takers.map(|it| [it[0][0], it[0][1], it.iter().map(|it| it[2]).sum()]).collect();
        let leaning = mean(takers.iter().map(|it| it[1])).powi(2);
        let agreement = |lag: usize| {
            (mean(takers.iter().zip(&takers[lag..]).map(|(a, b)| a[1] * b[1])) - leaning)
                / (1.0 - leaning)
        };
        let (pauses, sizes) =
            (|| takers.windows(2).map(|it| it[1][0] - it[0][0]), || takers.iter().map(|it| it[2]));
        let spread = |minutes: std::ops::Range<u32>| {
            mean(minutes.map(|it| self.quote_at(60.0 * f64::from(it))[2]))
        };
        let markouts = self
            .trades
            .iter()
            .map(|[time, sign, _, cents]| sign * (cents - self.quote_at(time + 60.0)[1]));
        [
            agreement(1),
            mean((11..=50).map(agreement)),
            (mean(pauses().map(|it| it * it)) / mean(pauses()).powi(2) - 1.0).sqrt(),
            percentile(sizes(), 99) / percentile(sizes(), 50),
            mean(sizes().map(|it| f64::from(it % 100.0 == 0.0))),
            percentile(self.lives.iter().copied(), 50),
            spread(541..571) / spread(571..1050),
            mean(markouts) / (spread(541..1050) / 2.0),
        ]
    }
}

#[test]
fn a_liquid_shares_orders_are_like_real_ones() {
    // Of three shares on Nasdaq and one in Shanghai. `docs/evidence.md` names each statistic.
    let real = [
        (0.11, 0.52),
        (0.015, 0.054),
        (1.4, 2.1),
        (7.0, 15.0),
        (0.43, 1.0),
        (0.14, 15.0),
        (1.2, 2.1),
        (-0.24, 0.22),
    ];
    let desk = Desk::with(
        "[[instrument]]\nsymbol = 'X'\nreference_price = 60\nflow.profile = 'liquid-share'",
    );
    let days = [0, 1, 2].map(|seed| {
        let mut tape = Tape::default();
        let events = desk.parkett(&format!("run s.toml --events --seed {seed}")).ok().out;
        events.lines().for_each(|line| tape.add(&serde_json::from_str(line).unwrap()));
        tape.statistics()
    });
    let medians = (0..8).map(|place| percentile(days.iter().map(|day| day[place]), 50));
    let inside = medians.zip(real).filter(|(value, (low, high))| (low..=high).contains(&value));
    assert!(inside.count() >= 7, "{days:.3?}");
}
