//! What a game adds to a market: roles, limits, bots and a verdict.

use super::Blotter;
use super::clerk::Clerk;
use super::trace::{Curve, Trace};
use crate::score::Summary;
use crate::strategy::Sight;
use parkett_engine::{Command, Event, Money, Price, Side, Time};
use serde::Serialize;

#[derive(Clone, Debug)]
pub(crate) struct Player {
    pub name: String,
    /// A bot has none.
    pub seat: Option<usize>,
}

/// What one player is told of the game, and nobody else.
#[derive(Serialize)]
pub(crate) struct Card {
    pub role: &'static str,
    pub task: String,
    /// A name and a value each.
    pub facts: Vec<(&'static str, String)>,
    /// The kind of order and the quantity that the page starts with.
    pub order_type: &'static str,
    pub size: u64,
}

/// What a game can look at. Its bots keep to `sight` and their own blotters.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    pub now: Time,
    /// Since the start of trading.
    pub seconds: f64,
    /// Of the first instrument.
    pub sight: Sight<'a>,
    pub trace: &'a Trace,
    pub(super) clerk: &'a Clerk,
}

impl<'a> Table<'a> {
    pub fn players(self) -> &'a [Player] {
        &self.clerk.players
    }

    pub fn blotter(self, player: usize) -> &'a Blotter {
        &self.clerk.blotters[player][&0]
    }

    /// With their instruments.
    pub fn blotters(self, player: usize) -> impl Iterator<Item = (&'a usize, &'a Blotter)> {
        self.clerk.blotters[player].iter()
    }

    pub fn best(self) -> [Option<Price>; 2] {
        Side::BOTH.map(|side| self.sight.depth(side).next().map(|(price, _)| price))
    }
}

pub(crate) trait Play {
    fn card(&self, player: usize) -> Option<Card>;

    /// The most shares that the player may now have in live orders on a side.
    fn room(&self, player: usize, listing: usize, side: Side, blotter: &Blotter) -> Option<u128>;

    fn objection(
        &self,
        _player: usize,
        _command: &Command,
        _sight: Sight<'_>,
    ) -> Option<&'static str> {
        None
    }

    /// Whether orders are taken before trading starts.
    fn takes_early_orders(&self) -> bool {
        false
    }

    /// The profit so far, as far as the player can know it, and what the position is valued at.
    fn profit(&self, _player: usize, blotter: &Blotter, last: Price) -> (Money, &'static str) {
        (blotter.account.profit(last), "at the last price")
    }

    fn next_time(&self) -> Option<Time> {
        None
    }

    /// Does what is due, and returns the bots' lines. They are checked like anyone's.
    fn act(&mut self, _table: Table<'_>) -> Vec<(usize, String)> {
        Vec::new()
    }

    fn see(&mut self, _table: Table<'_>, _events: &[Event]) {}

    fn verdict(&self, table: Table<'_>, summary: &Summary) -> Verdict;
}

#[derive(Serialize)]
pub(crate) struct Verdict {
    pub headline: String,
    pub theory: String,
    pub figures: Vec<Figure>,
    pub charts: Vec<Chart>,
    /// What the figures rest on.
    pub grounds: Vec<String>,
    /// For each player who is ranked, in their order.
    #[serde(skip)]
    pub outcomes: Vec<Outcome>,
}

#[derive(Serialize)]
pub(crate) struct Figure {
    pub key: &'static str,
    pub name: &'static str,
    pub value: Option<f64>,
    pub text: String,
    pub theory: Option<String>,
}

pub(crate) struct Outcome {
    pub role: &'static str,
    /// What only the player knew, or what else explains the result.
    pub remark: String,
    pub profit: Money,
    /// What the theory expects of this seat, where that depends on the deal.
    pub par: Option<Money>,
}

impl Outcome {
    pub fn points(&self) -> Money {
        self.profit - self.par.unwrap_or_default()
    }
}

#[derive(Serialize)]
pub(crate) struct Chart {
    pub title: &'static str,
    /// The horizontal axis: its name, and where it ends.
    pub axis: (&'static str, f64),
    pub lines: Vec<Line>,
    /// A vertical line with its label.
    pub mark: Option<(f64, &'static str)>,
}

#[derive(Serialize)]
pub(crate) struct Line {
    pub name: &'static str,
    /// The classes of `debrief.css` that draw it.
    pub style: &'static str,
    pub points: Curve,
}
