//! Seeded properties of the replay, on generated records with the quirks of real ones.

use crate::support::Desk;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;
use std::collections::BTreeMap;
use std::fmt::Write;

/// One thing happens in each second from 10:00.
const SECONDS: u32 = 120;
const SEEDS: u64 = 45;
/// Of the book file.
const LEVELS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Databento,
    Lobster,
    LobsterWithBook,
}

#[derive(Clone, Copy, Debug)]
struct Resting {
    id: u32,
    is_buy: bool,
    cents: i32,
    left: u32,
    /// The second from which it has its place. Orders from before the file have 0.
    since: u32,
    is_shown: bool,
}

impl Resting {
    fn rank(&self) -> (i32, u32) {
        (if self.is_buy { -self.cents } else { self.cents }, self.since)
    }
}

/// A market that knows the truth, and writes what a record of it would show.
#[derive(Clone)]
struct Market {
    format: Format,
    chance: ChaCha8Rng,
    second: u32,
    book: Vec<Resting>,
    /// After each second.
    history: Vec<Vec<Resting>>,
    files: [String; 2],
    script: String,
    is_cleared: bool,
    is_halted: bool,
}

impl Market {
    fn new(seed: u64) -> Self {
        let format =
            [Format::Databento, Format::Lobster, Format::LobsterWithBook][seed as usize % 3];
        let (book, history, files, script) = Default::default();
        let chance = ChaCha8Rng::seed_from_u64(seed);
        let mut market = Self {
            format,
            chance,
            second: 0,
            book,
            history,
            files,
            script,
            is_cleared: false,
            is_halted: false,
        };
        if format == Format::Databento {
            market.files[0] =
                "ts_recv,ts_event,action,side,price,size,order_id,flags,publisher_id\n".into();
        }
        for id in 1..5 {
            let order = market.draw(id);
            market.book.push(order);
        }
        market.add();
        market.history.push(market.book.clone());
        market
    }

    fn draw(&mut self, id: u32) -> Resting {
        let (is_buy, depth) = (self.chance.random_bool(0.5), self.chance.random_range(0..3));
        let (cents, left) =
            (if is_buy { 2000 - depth } else { 2001 + depth }, self.chance.random_range(1..5) * 10);
        Resting { id, is_buy, cents, left, since: self.second, is_shown: false }
    }

    fn levels(&self, is_buy: bool) -> Vec<(i32, u32)> {
        let mut levels = BTreeMap::new();
        for order in self.book.iter().filter(|it| it.is_buy == is_buy && it.left > 0) {
            levels.entry(order.rank().0).or_insert((order.cents, 0)).1 += order.left;
        }
        levels.into_values().take(LEVELS).collect()
    }

    /// `kind` is LOBSTER's, and `actions` are Databento's.
    fn write(&mut self, kind: u8, actions: &str, order: Resting, size: u32, flags: u8) {
        let Resting { id, is_buy, cents, .. } = order;
        if self.format == Format::Databento {
            let time = format!("2025-07-17T14:{:02}:{:02}Z", self.second / 60, self.second % 60);
            for action in actions.chars() {
                let (side, price) = (if is_buy { 'B' } else { 'A' }, f64::from(cents) / 100.0);
                writeln!(
                    self.files[0],
                    "{time},{time},{action},{side},{price:.2},{size},{id},{flags},2"
                )
                .unwrap();
            }
            return;
        }
        let [asks, bids] = [false, true].map(|side| self.levels(side));
        let seen = if is_buy { &bids } else { &asks };
        let is_out_of_sight =
            seen.len() == LEVELS && (cents - 2000).abs() > (seen[LEVELS - 1].0 - 2000).abs();
        if self.format == Format::LobsterWithBook && is_out_of_sight && kind < 4 && self.second > 0
        {
            return;
        }
        let (price, side) =
            (if kind == 7 { cents } else { cents * 100 }, if is_buy { 1 } else { -1 });
        writeln!(self.files[0], "{},{kind},{id},{size},{price},{side}", 36000 + self.second)
            .unwrap();
        let cell = |side: &[(i32, u32)], level: usize| {
            side.get(level)
                .map_or("9999999999,0".into(), |(cents, size)| format!("{cents}00,{size}"))
        };
        let row: Vec<String> =
            (0..LEVELS).flat_map(|it| [cell(&asks, it), cell(&bids, it)]).collect();
        writeln!(self.files[1], "{}", row.join(",")).unwrap();
    }

    fn add(&mut self) {
        let order = Resting { is_shown: true, ..self.draw(100 + self.second) };
        self.book.push(order);
        self.write(1, "A", order, order.left, 0);
    }

    /// Any order at the best price. But nobody could know of one that is passed over unseen.
    fn execute(&mut self) {
        let is_buy = self.chance.random_bool(0.5);
        let mut queue: Vec<&mut Resting> =
            self.book.iter_mut().filter(|it| it.is_buy == is_buy).collect();
        queue.sort_by_key(|it| it.rank());
        let Some(first) = queue.first().map(|it| **it) else { return };
        queue.retain(|it| it.cents == first.cents);
        let is_known = self.format == Format::LobsterWithBook || queue.iter().all(|it| it.is_shown);
        let place = self.chance.random_range(0..if is_known { queue.len() } else { 1 });
        let size = self.chance.random_range(1..=queue[place].left / 10) * 10;
        queue[place].left -= size;
        let order = *queue[place];
        self.write(4, "FC", order, size, 0);
    }

    fn restate(&mut self, flags: u8) {
        for order in self.book.clone().into_iter().filter(|it| it.is_shown) {
            self.write(1, "A", order, order.left, flags);
        }
    }

    fn step(&mut self) {
        self.second += 1;
        let any = self.draw(0);
        match (self.chance.random_range(0..20), self.format) {
            _ if std::mem::take(&mut self.is_cleared) => self.restate(0),
            (choice, Format::Lobster | Format::LobsterWithBook)
                if self.is_halted || choice == 0 =>
            {
                self.is_halted = !self.is_halted;
                self.write(
                    7,
                    "",
                    Resting { cents: if self.is_halted { -1 } else { 1 }, ..any },
                    0,
                    0,
                );
            }
            (0, Format::Databento) => {
                self.write(0, "R", any, 0, 40);
                self.restate(40);
            }
            (1, Format::Databento) => {
                self.write(0, "R", any, 0, 0);
                self.is_cleared = true;
            }
            (2..=3, _) if !self.book.is_empty() => {
                let order = self.book.swap_remove(self.chance.random_range(0..self.book.len()));
                self.write(3, "C", order, order.left, 0);
            }
            (4..=9, _) => self.add(),
            (10..=12, _) => self.trade_as_user(any),
            _ => self.execute(),
        }
        self.book.retain(|order| order.left > 0);
        self.history.push(self.book.clone());
    }

    /// What a taker gets from a book file's level has no id to be followed by.
    fn trade_as_user(&mut self, Resting { is_buy, cents, left, .. }: Resting) {
        let takes = self.format != Format::LobsterWithBook && self.chance.random_bool(0.3);
        let (who, option) = if takes { ("taker", "ioc") } else { ("me", "") };
        let (side, second) = (if is_buy != takes { "buy" } else { "sell" }, self.second);
        let (time, price) =
            (format!("10:{:02}:{:02}", second / 60, second % 60), f64::from(cents) / 100.0);
        writeln!(self.script, "{time} {who} {side} {left} @ {price:.2} {option} id=u{second}")
            .unwrap();
    }

    fn events(mut self, sponsor: &str) -> (Vec<Value>, Vec<Vec<Resting>>) {
        while self.second < SECONDS {
            self.step();
        }
        self.second += 1;
        let last = self.draw(0);
        self.write(5, "N", last, 1, 0);
        let keys = match self.format {
            Format::Databento => "format = 'databento'",
            Format::Lobster => "format = 'lobster'",
            Format::LobsterWithBook => "format = 'lobster', book = 'b.csv'",
        };
        let flow = format!("flow = {{ {keys}, messages = 'm.csv' }}");
        let desk = Desk::with(&format!(
            "[[instrument]]\nsymbol = 'X'\n{flow}\nscript = '''\n{}'''\n{sponsor}",
            self.script
        ));
        ["m.csv", "b.csv"].iter().zip(&self.files).for_each(|(name, text)| desk.write(name, text));
        let lines = desk.parkett("run s.toml --events").ok().out;
        (lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect(), self.history)
    }
}

fn second(event: &Value) -> usize {
    let part = |at: usize| event["time"].as_str().unwrap()[at..at + 2].parse::<usize>().unwrap();
    60 * part(14) + part(17)
}

#[test]
fn changing_a_record_after_a_time_changes_no_event_before_it() {
    let mut futures_differ = 0;
    for seed in 0..SEEDS {
        let (mut market, cut) = (Market::new(seed), 1 + seed as usize * 37 % 100);
        (0..cut).for_each(|_| market.step());
        let other = Market { chance: ChaCha8Rng::seed_from_u64(!seed), ..market.clone() };
        let [one, other] = [market, other].map(|market| market.events("[[sponsor]]").0);
        futures_differ += u64::from(one != other);
        let [one, other] =
            [&one, &other].map(|all| &all[..all.partition_point(|it| second(it) <= cut)]);
        assert!(one == other, "seed {seed}");
    }
    assert_eq!(futures_differ, SEEDS);
}

#[test]
fn an_order_never_fills_while_recorded_quantity_rests_ahead_of_it() {
    let mut fills = 0;
    for seed in 0..2 * SEEDS {
        let (market, mut taken) = (Market::new(seed), BTreeMap::<String, u64>::new());
        let has_book = market.format == Format::LobsterWithBook;
        let (events, history) = market.events("");
        for trade in events.iter().filter(|it| it["type"] == "traded") {
            let is_buy = trade["passive"] == "buy";
            let [id, owner, aggressor] =
                if is_buy { ["buy", "buyer", "seller"] } else { ["sell", "seller", "buyer"] };
            let (id, book) = (trade[id].as_str().unwrap(), &history[second(trade)]);
            if trade[aggressor] == "taker" && trade[owner] == "record" {
                let sum = taken.entry(id.into()).or_default();
                *sum += trade["quantity"].as_u64().unwrap();
                let size = book.iter().find(|it| it.id.to_string() == id).unwrap().left;
                assert!(*sum <= size.into(), "seed {seed}: {id} was given back");
            } else if trade[aggressor] == "record" && trade[owner] == "me" {
                fills += 1;
                let cents = trade["price"].as_str().unwrap().replace('.', "").parse().unwrap();
                let ours =
                    Resting { is_buy, cents, since: id[1..].parse().unwrap(), ..history[0][0] };
                let rests = |it: &&Resting| {
                    u64::from(it.left) > taken.get(&it.id.to_string()).map_or(0, |it| *it)
                };
                let is_ahead = |it: &&Resting| {
                    it.is_buy == is_buy && it.rank() < ours.rank() && (it.is_shown || has_book)
                };
                let ahead = book.iter().filter(is_ahead).find(rests);
                assert!(ahead.is_none(), "seed {seed}: {trade} passed {ahead:?}");
            }
        }
    }
    assert!(fills > 200, "{fills}");
}
