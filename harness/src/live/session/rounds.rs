//! The start and the end of a game's rounds, and of the session.

use super::{Session, Stage};
use crate::base::Result;
use crate::live::debrief::{Debrief, Played, Rerun};
use crate::live::exchange::{Player, Round, Sent};
use crate::live::games::Deal;
use crate::live::mail::To;
use crate::report::{Dialect, Folder};
use parkett_engine::{Time, TimeOfDay};
use parkett_scenarios::{Game, Setup};
use serde_json::json;
use std::path::Path;
use std::time::Duration;

/// To read the cards in, at the speed that the round starts with.
const COUNTDOWN: Duration = Duration::from_secs(15);

/// A round that was written to its end before the session was stopped stays as it is.
pub(super) fn folder(path: Option<&Path>, setup: &Setup) -> Result<Option<Folder>> {
    let path = path.filter(|path| !Folder::is_complete(path));
    path.map(|path| Folder::create(path, setup, true, true, Dialect::Plain)).transpose()
}

fn seat(deal: &Deal, folder: Option<Folder>) -> Result<Round> {
    let mut round = Round::open(&deal.scenario, deal.play(), deal.start, folder)?;
    for player in &deal.players {
        round.admit(player.clone());
    }
    Ok(round)
}

/// The same players with the same cards send the same orders at the same times.
fn run_again(deal: &Deal, sent: &[Sent]) -> Result<Round> {
    let mut round = seat(deal, None)?;
    round.has_bots = false;
    for (time, player, ticket) in sent {
        while !round.is_over() && round.step(*time)? {}
        if !round.is_over() {
            // What the other rule refuses is left out.
            _ = round.submit(*player, 0, ticket.clone())?;
        }
        round.take_mail();
    }
    Ok(round)
}

impl Session {
    pub(super) fn start_round(&mut self) -> Result<()> {
        let (game, number) =
            (self.scenario.game.as_ref().expect("only a game has rounds"), self.played.len());
        let mut people = Vec::new();
        for (place, seat) in self.seats.iter_mut().enumerate() {
            seat.player = (!seat.is_removed).then_some(people.len());
            people
                .extend(seat.player.map(|_| Player { name: seat.name.clone(), seat: Some(place) }));
        }
        let deal = Deal::new(&self.scenario, game, (number, game.rounds[number].rule), &people);
        let path = self.out.as_ref().map(|out| out.join(format!("round-{}", number + 1)));
        let mut round = seat(&deal, folder(path.as_deref(), &deal.scenario.setup)?)?;
        let midnight: Time = deal.start.date().at(TimeOfDay::MIDNIGHT);
        round.skip_to(
            midnight + deal.start.since(midnight).saturating_sub(COUNTDOWN.mul_f64(self.speed)),
        )?;
        (self.round, self.stage, self.is_running) = (Some(round), Stage::Trading, true);
        Ok(())
    }

    /// A slower clock does not stretch the countdown.
    pub(super) fn set_speed(&mut self, speed: f64) -> Result<()> {
        let saved = 1.0 - speed / std::mem::replace(&mut self.speed, speed);
        match self.round.as_mut().filter(|it| saved > 0.0 && it.now() < it.start) {
            Some(round) => {
                round.skip_to(round.now() + round.start.since(round.now()).mul_f64(saved))
            }
            None => Ok(()),
        }
    }

    fn reruns(&self, game: &Game, round: &Round) -> Result<Vec<Rerun>> {
        let number = self.played.len();
        let people = Vec::from_iter(round.players().iter().filter(|it| it.seat.is_some()).cloned());
        let rerun = |rule: usize| {
            let deal = Deal::new(&self.scenario, game, (number, rule), &people);
            let (_, verdict) = run_again(&deal, &round.sent)?.finish()?;
            Ok(Rerun { rule: game.rules[rule].name.clone(), figures: verdict.figures })
        };
        (0..game.rules.len()).filter(|rule| *rule != game.rounds[number].rule).map(rerun).collect()
    }

    pub(super) fn close_round(&mut self, is_cut_short: bool) -> Result<()> {
        let mut round = self.round.take().expect("a round is being played");
        let cut = is_cut_short.then(|| round.now().since(round.start));
        let (outcome, verdict) = round.finish()?;
        self.mail.append(&mut round.take_mail());
        let mut played = Played::new(&round, verdict, &outcome.summary);
        if let Some(game) = &self.scenario.game {
            let it = &game.rounds[self.played.len()];
            played.describe(&it.title, &game.rules[it.rule].name, cut, self.reruns(game, &round)?);
        }
        self.played.push(played);
        (self.round, self.outcome) = (Some(round), Some(outcome));
        (self.stage, self.is_running) = (Stage::Break, false);
        for seat in 0..self.seats.len() {
            self.mail.extend(self.result(seat).map(|it| (To::Present(seat), it.to_string())));
        }
        let rounds = self.scenario.game.as_ref().map_or(1, |it| it.rounds.len());
        if self.played.len() == rounds { self.end() } else { Ok(()) }
    }

    pub(super) fn end(&mut self) -> Result<()> {
        if self.stage == Stage::Trading {
            self.close_round(true)?;
        }
        if self.stage != Stage::Ended {
            let debrief = Debrief::new(&self.title(), &self.played);
            self.out.iter().try_for_each(|out| debrief.write(out))?;
            (self.debrief, self.stage) = (Some(debrief), Stage::Ended);
            self.mail.push((To::All, json!({"type": "ended"}).to_string()));
        }
        Ok(())
    }
}
