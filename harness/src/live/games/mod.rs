//! The four games, and the open market that is none.

mod bluff;
mod dealers;
mod mandate;
mod open;
mod private_values;
#[cfg(test)]
mod tests;

pub(super) use open::Open;

use super::exchange::{Curve, Figure, Line, Play, Player};
use crate::base::format::money;
use crate::base::{Stream, to_float};
use parkett_engine::{Instrument, Money, Price, Side, Time};
use parkett_scenarios::{Game, Scenario, Setup, Stakes};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

/// One round of a game with its players. The same deal always gives the same cards.
pub(super) struct Deal {
    pub scenario: Scenario,
    pub players: Vec<Player>,
    /// When trading starts, and its scheduled end.
    pub start: Time,
    pub end: Time,
    stakes: Stakes,
}

impl Deal {
    /// Bots fill the seats that `people` leave.
    pub fn new(
        scenario: &Scenario,
        game: &Game,
        (round, rule): (usize, usize),
        people: &[Player],
    ) -> Self {
        let (mut scenario, stakes) = (scenario.clone(), game.rounds[round].stakes);
        let bots = (1..=game.players.saturating_sub(people.len())).map(|it| format!("bot#{it}"));
        let mut players = people.to_vec();
        players.extend(bots.map(|name| Player { name, seat: None }));
        let setup = &mut scenario.setup;
        setup.seed =
            xxhash_rust::xxh3::xxh3_64_with_seed(&(round as u64).to_le_bytes(), setup.seed);
        setup.rules = game.rules[rule].rules.clone();
        setup.listings[0].instrument.dynamic_corridor = game.rules[rule].dynamic_corridor;
        let title = setup.title.as_deref().unwrap_or("A game");
        setup.title = Some(format!("{title}, round {}: {}", round + 1, game.rounds[round].title));
        match stakes {
            Stakes::Mandate { .. } => setup.sponsors.extend(players.iter().map(mandate::sponsor)),
            Stakes::Dealers { .. } => {
                players.push(Player { name: dealers::CUSTOMERS.into(), seat: None })
            }
            _ => {}
        }
        let (day, hours) = (setup.first_day(), setup.rules.hours());
        Self { start: day.at(hours.start), end: day.at(hours.end), scenario, players, stakes }
    }

    pub fn play(&self) -> Box<dyn Play> {
        match self.stakes {
            Stakes::PrivateValues { units, range } => {
                Box::new(private_values::PrivateValues::new(self, units, range))
            }
            Stakes::Dealers { swing, insiders, customers, size } => {
                Box::new(dealers::Dealers::new(self, swing, insiders, customers, size))
            }
            Stakes::Bluff { doubt, trust, size } => {
                Box::new(bluff::Bluff::new(self, doubt, trust, size))
            }
            Stakes::Mandate { fee, position_limit } => {
                Box::new(mandate::Mandate::new(self, fee, position_limit))
            }
        }
    }

    fn setup(&self) -> &Setup {
        &self.scenario.setup
    }

    fn instrument(&self) -> Instrument {
        self.setup().listings[0].instrument.clone()
    }

    fn stream(&self, name: &str) -> Stream {
        Stream::new(self.setup().seed, "game", name)
    }

    fn seconds(&self) -> f64 {
        self.end.since(self.start).as_secs_f64()
    }

    fn bots(&self) -> impl Iterator<Item = usize> {
        (0..self.players.len()).filter(|it| self.players[*it].seat.is_none())
    }

    /// The first `count` players in a random order, with the people before the bots.
    fn draw(&self, count: usize, stream: &mut Stream) -> Vec<usize> {
        let mut places: Vec<usize> = (0..count).collect();
        shuffle(&mut places, stream);
        places.sort_by_key(|it| self.players[*it].seat.is_none());
        places
    }
}

fn shuffle<T>(items: &mut [T], stream: &mut Stream) {
    for last in (1..items.len()).rev() {
        items.swap(last, (stream.uniform() * (last + 1) as f64) as usize);
    }
}

/// From -1 to 1.
fn either_way(stream: &mut Stream) -> f64 {
    2.0 * stream.uniform() - 1.0
}

/// When each bot next looks at the market.
struct Rota {
    due: BinaryHeap<Reverse<(Time, usize)>>,
    /// The least and the most time between two looks.
    pace: [Duration; 2],
    stream: Stream,
}

impl Rota {
    fn new(deal: &Deal, bots: impl Iterator<Item = usize>, from: Time, seconds: [f64; 2]) -> Self {
        let (pace, stream) = (seconds.map(Duration::from_secs_f64), deal.stream("rota"));
        let mut rota = Self { due: BinaryHeap::new(), pace, stream };
        bots.for_each(|bot| rota.book(bot, from));
        rota
    }

    fn book(&mut self, bot: usize, now: Time) {
        let [least, most] = self.pace;
        self.due.push(Reverse((now + least + self.stream.up_to(most - least), bot)));
    }

    fn next_time(&self) -> Option<Time> {
        self.due.peek().map(|Reverse((time, _))| *time)
    }

    fn take(&mut self, now: Time) -> Option<usize> {
        self.next_time().filter(|time| *time <= now)?;
        let Reverse((_, bot)) = self.due.pop()?;
        self.book(bot, now);
        Some(bot)
    }
}

/// What a limit on the position leaves on a side.
fn room_within(limit: u64, side: Side, position: i128) -> u128 {
    let held = if side == Side::Buy { position } else { -position };
    (i128::from(limit) - held).max(0) as u128
}

fn euros(amount: Money) -> f64 {
    amount.units() as f64 / Price::UNITS as f64
}

fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), it| (sum + it, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

impl Figure {
    fn new(
        key: &'static str,
        name: &'static str,
        value: Option<f64>,
        show: fn(f64) -> String,
    ) -> Self {
        Self { key, name, value, text: value.map_or("none".into(), show), theory: None }
    }

    fn count(key: &'static str, name: &'static str, count: usize) -> Self {
        Self::new(key, name, Some(count as f64), crate::base::format::grouped)
    }

    fn amount(key: &'static str, name: &'static str, value: Option<f64>) -> Self {
        Self::new(key, name, value, |it| {
            money(Money::from_units((it * Price::UNITS as f64) as i128))
        })
    }

    fn rate(key: &'static str, name: &'static str, value: Option<f64>) -> Self {
        Self::new(key, name, value, |it| format!("{:.1}%", 100.0 * it))
    }

    fn against(self, theory: impl ToString) -> Self {
        Self { theory: Some(theory.to_string()), ..self }
    }
}

impl Line {
    fn new(name: &'static str, style: &'static str, points: &Curve) -> Self {
        Self { name, style, points: points.clone() }
    }

    fn level(name: &'static str, price: Price) -> Self {
        Self { name, style: "truth", points: [(0.0, to_float(price))].into_iter().collect() }
    }
}
