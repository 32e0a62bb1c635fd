//! What a session shows to everyone, to one seat, and to its host.

use super::{Session, Stage};
use crate::live::mail::Refusal;
use parkett_engine::Rules;
use parkett_scenarios::{listed, printable};
use serde_json::{Value, json};

impl Session {
    pub fn title(&self) -> String {
        let title = self.scenario.setup.title.as_ref();
        title.unwrap_or(&self.scenario.setup.listings[0].symbol).clone()
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.scenario.warnings.iter().map(|it| it.render("warning"))
    }

    fn symbols(&self) -> impl Iterator<Item = &str> {
        self.scenario.setup.listings.iter().map(|it| &*it.symbol)
    }

    /// With several instruments, an order must say which one it is for.
    pub fn listing(&self, symbol: Option<&str>) -> Result<usize, Refusal> {
        let known = || listed(self.symbols().map(printable)).unwrap_or_default();
        match symbol {
            None if self.scenario.inputs.len() == 1 => Ok(0),
            None => Err(format!("add an `instrument`; there are {}", known())),
            Some(symbol) => (self.symbols().position(|it| it == symbol)).ok_or_else(|| {
                format!("no instrument is called `{}`; there are {}", printable(symbol), known())
            }),
        }
    }

    /// Its times are the timetable's. A call's random end is not among them.
    pub fn state(&self) -> Value {
        let round = self.scenario.game.as_ref().map(|game| {
            let number = self.played.len() + usize::from(self.stage == Stage::Trading);
            let shown = &game.rounds[number.max(1) - 1];
            let (rules, day) = (&game.rules[shown.rule].rules, self.scenario.setup.first_day());
            let random_end = if let Rules::Xetra(it) = rules {
                it.closing.window().end.since(it.closing.window().start).min(it.random_end)
            } else {
                Default::default()
            };
            json!({
                "number": number,
                "of": game.rounds.len(),
                "title": shown.title,
                "start": day.at(rules.hours().start),
                "scheduled_end": day.at(rules.hours().end),
                "ends_at_random": !random_end.is_zero(),
            })
        });
        json!({
            "type": "state",
            "title": self.title(),
            "stage": self.stage,
            "time": &self.now().to_string()[..19],
            "running": self.is_running,
            "speed": self.speed,
            "round": round,
            "instruments": Vec::from_iter(self.symbols()),
            "seats": self.seats.iter().filter(|it| it.token.is_some()).count(),
            "door": if self.is_door_open { "open" } else { "closed" },
            "news": self.news,
            "headline": self.played.last().filter(|_| self.stage != Stage::Trading).map(|it| it.headline()),
        })
    }

    pub fn market(&self, listing: usize) -> Option<Value> {
        self.round.as_ref().map(|it| it.market(listing))
    }

    pub fn account(&self, seat: usize, listing: usize) -> Option<Value> {
        Some(self.round.as_ref()?.account(self.seats[seat].player?, listing))
    }

    pub fn why(&self, seat: usize, listing: usize, id: &str) -> Result<Value, Refusal> {
        let (round, player) = self
            .round
            .as_ref()
            .zip(self.seats[seat].player)
            .ok_or("you have sent no order in this round")?;
        round.why(player, listing, id)
    }

    /// Of the round that has just ended.
    pub fn result(&self, seat: usize) -> Option<Value> {
        self.played.last().filter(|_| self.stage != Stage::Trading)?.result(seat)
    }

    /// If the clock waits for this seat.
    pub fn turn(&self, seat: usize) -> Option<Value> {
        self.turns
            .as_ref()
            .filter(|_| self.stage == Stage::Trading)?
            .message(seat, self.round.as_ref()?)
    }

    pub fn waits_for_a_program(&self) -> bool {
        self.turns.as_ref().is_some_and(|it| it.is_waiting())
    }

    /// The host's screen may be on the wall, so this has no role, value or position.
    pub fn roster(&self, is_online: impl Fn(usize) -> bool) -> Value {
        let seats = self.seats.iter().enumerate().filter(|(_, it)| !it.is_removed).map(|(seat, it)| {
            let activity = self.round.as_ref().zip(it.player).map(|(round, player)| round.activity(player));
            let (orders, traded) = activity.unwrap_or_default();
            json!({"name": it.name, "online": is_online(seat), "orders": orders, "traded": traded as u64})
        });
        json!({
            "type": "roster",
            "seats": Vec::from_iter(seats),
            "saved": self.out.is_some(),
            "grades": self.debrief.as_ref().map(|it| &it.grades),
        })
    }
}
