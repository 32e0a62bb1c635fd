//! A session: its seats, its rounds, and the entries that change them.

mod log;
mod open;
mod rounds;
mod turns;
mod view;

pub(crate) use open::{Plan, secret};

use super::debrief::{Debrief, Played};
use super::exchange::{Player, Round, Ticket};
use super::mail::{Mail, Refusal, To};
use crate::base::Result;
use crate::sim::Outcome;
use log::Log;
use parkett_engine::Time;
use parkett_scenarios::{MAX_SEATS, Scenario, printable};
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::path::PathBuf;
use std::time::Duration;
use turns::Turns;

const RESERVED_NAMES: [&str; 3] = ["exchange", "qlp", "host"];
const NEWS_KEPT: usize = 5;

/// All that changes a session, apart from its clock. `session.jsonl` stores these.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Entry {
    Join {
        name: String,
        token: String,
    },
    /// A line without a seat is the host's.
    Send {
        seat: Option<usize>,
        listing: usize,
        line: String,
    },
    Done {
        seat: usize,
        alarm: Option<Duration>,
    },
    Run,
    Pause,
    Speed(f64),
    Next,
    End,
    News(String),
    Remove(usize),
    Door(bool),
    /// Only the clock has moved.
    Tick,
}

pub(crate) struct Seat {
    pub name: String,
    /// None until a program in lock-step has come, and after a removal.
    pub token: Option<String>,
    pub is_removed: bool,
    /// Its place in the present round.
    player: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Stage {
    /// Before a game's first round.
    Lobby,
    Trading,
    /// Between two rounds.
    Break,
    Ended,
}

pub(crate) struct Session {
    scenario: Scenario,
    out: Option<PathBuf>,
    log: Option<Log>,
    pub host_key: String,
    pub seats: Vec<Seat>,
    pub stage: Stage,
    pub is_running: bool,
    pub speed: f64,
    is_door_open: bool,
    news: Vec<String>,
    /// The present one, or else the last.
    round: Option<Round>,
    pub(super) played: Vec<Played>,
    turns: Option<Turns>,
    mail: Mail,
    pub debrief: Option<Debrief>,
    /// That of the last round, for whoever prints it.
    pub outcome: Option<Outcome>,
}

type Answer = Result<Result<(), Refusal>>;

fn refuse(cause: impl Into<Refusal>) -> Answer {
    Ok(Err(cause.into()))
}

impl Session {
    pub fn now(&self) -> Time {
        self.round.as_ref().map_or(*self.scenario.setup.span().start(), Round::now)
    }

    pub fn is_game(&self) -> bool {
        self.scenario.game.is_some()
    }

    pub fn is_lock_step(&self) -> bool {
        self.turns.is_some()
    }

    /// Stops early at the end of a round, and when a program has its turn.
    pub fn advance_to(&mut self, time: Time) -> Result<()> {
        let (Some(round), Stage::Trading) = (&mut self.round, self.stage) else { return Ok(()) };
        match &mut self.turns {
            Some(turns) => turns.advance(round, time, &mut self.mail)?,
            None => while !round.is_over() && round.step(time)? {},
        }
        self.mail.append(&mut round.take_mail());
        if !round.is_over() {
            return Ok(());
        }
        self.save()?;
        self.close_round(false)
    }

    /// Carries out an entry at the present time, and notes it unless it is refused.
    pub fn enter(&mut self, entry: Entry) -> Answer {
        self.advance_to(self.now())?;
        let stamp = self.stamp();
        // Results are final, so what brings them about must be on the disk before they are.
        let is_final = matches!(entry, Entry::Next | Entry::End)
            && self.stage == Stage::Trading
            && (self.is_game() || matches!(entry, Entry::End));
        if let Some(log) = self.log.as_mut().filter(|_| is_final) {
            log.note(stamp, &entry);
            log.write(stamp)?;
        }
        let answer = self.apply(&entry)?;
        self.mail.extend(self.round.iter_mut().flat_map(Round::take_mail));
        if let (Ok(()), Some(log), false) = (&answer, &mut self.log, is_final) {
            log.note(stamp, &entry);
        }
        Ok(answer)
    }

    fn stamp(&self) -> log::Stamp {
        (self.now(), self.round.as_ref().filter(|it| !it.is_over()).map_or(0, Round::checksum))
    }

    /// No message may be sent before the next [`save`](Self::save).
    pub fn take_mail(&mut self) -> Mail {
        std::mem::take(&mut self.mail)
    }

    /// Writes all that has happened so far.
    pub fn save(&mut self) -> Result<()> {
        let stamp = self.stamp();
        let Some(log) = &mut self.log else { return Ok(()) };
        log.write(stamp)?;
        self.round.iter_mut().try_for_each(Round::flush)
    }

    fn apply(&mut self, entry: &Entry) -> Answer {
        match *entry {
            Entry::Tick => {}
            _ if self.stage == Stage::Ended => return refuse("the session has ended"),
            Entry::Join { ref name, ref token } => return Ok(self.join(name, token)),
            Entry::Send { seat, listing, ref line } => return self.send(seat, listing, line),
            Entry::Done { seat, alarm } => {
                let (Some(turns), Some(round)) = (&mut self.turns, &self.round) else {
                    return refuse("`done` ends a turn, and only a session in lock-step has turns");
                };
                return Ok(turns.end_turn(seat, alarm, round));
            }
            Entry::Run if self.stage == Stage::Trading => self.is_running = true,
            Entry::Pause => self.is_running = false,
            Entry::Speed(speed) => self.set_speed(speed)?,
            Entry::Next if !self.is_game() => return refuse("only a game has rounds"),
            Entry::Next if self.stage == Stage::Trading => self.close_round(true)?,
            Entry::Run | Entry::Next => self.start_round()?,
            Entry::End => self.end()?,
            Entry::News(ref text) => {
                self.news.insert(0, text.clone());
                self.news.truncate(NEWS_KEPT);
                self.mail.push((
                    To::All,
                    json!({"type": "news", "time": self.now(), "text": text}).to_string(),
                ));
            }
            Entry::Remove(seat) => return self.remove(seat),
            Entry::Door(is_open) => self.is_door_open = is_open,
        }
        Ok(Ok(()))
    }

    pub fn seat_named(&self, name: &str) -> Option<usize> {
        let name = name.to_lowercase();
        self.seats.iter().position(|it| it.name.to_lowercase() == name)
    }

    fn join(&mut self, name: &str, token: &str) -> Result<(), Refusal> {
        let taken = || format!("the name `{}` is taken; choose another", printable(name));
        match self.seat_named(name).map(|seat| &mut self.seats[seat]) {
            Some(Seat { token: free @ None, is_removed: false, .. }) => {
                *free = Some(token.into());
                return Ok(());
            }
            Some(_) => return Err(taken()),
            None => {}
        }
        if self.turns.is_some() {
            return Err(
                "a session in lock-step has seats only for the names that it was started with"
                    .into(),
            );
        }
        if !self.is_door_open {
            return Err("the host has closed the door".into());
        }
        if self.seats.iter().filter(|it| !it.is_removed).count() == MAX_SEATS {
            return Err(format!("all {MAX_SEATS} seats are taken"));
        }
        // A sponsor or trader without a strategy waits for whoever comes by its name.
        let small = name.to_lowercase();
        let mut posts = self
            .scenario
            .setup
            .posts()
            .filter(|it| it.participant.to_lowercase() == small)
            .peekable();
        let post = posts.peek().map(|it| it.participant.to_owned());
        let is_vacant = post.is_some() && posts.all(|it| it.desk.is_none()) && !self.is_game();
        let is_known = self.scenario.inputs.iter().any(|it| it.names.has_participant(name))
            || self.round.as_ref().is_some_and(|it| it.knows(name));
        if RESERVED_NAMES.contains(&&*small) || is_known && !is_vacant {
            return Err(taken());
        }
        let (name, seat) = (post.unwrap_or(name.into()), Some(self.seats.len()));
        let round = self.round.as_mut().filter(|_| self.scenario.game.is_none());
        let player = round.map(|it| it.admit(Player { name: name.clone(), seat }));
        self.seats.push(Seat { name, token: Some(token.into()), is_removed: false, player });
        Ok(())
    }

    fn send(&mut self, seat: Option<usize>, listing: usize, line: &str) -> Answer {
        let is_game = self.is_game();
        let (Some(round), Stage::Trading) = (&mut self.round, self.stage) else {
            return refuse("no round is being played; wait for the host");
        };
        let seat = match seat {
            Some(seat) => seat,
            None if is_game => {
                return refuse(
                    "a game's theory assumes that the exchange stays out; pause it instead",
                );
            }
            None => return round.intervene(listing, line),
        };
        let Seat { name, player: Some(player), .. } = &self.seats[seat] else {
            return refuse("you joined during this round, and play from the next one");
        };
        if is_game && !self.is_running {
            return refuse("the host has paused the game");
        }
        if self.turns.is_some() && round.listings_of(*player).all(|it| it != listing) {
            return refuse(
                "the scenario does not list you in this instrument, so your trades there would be in no account; add a `[[trader]]`",
            );
        }
        let turn = self.turns.as_ref().map_or(Ok(()), |it| it.check(seat));
        let answer = match turn.and_then(|()| Ticket::parse(name, line)) {
            Ok(ticket) => round.submit(*player, listing, ticket)?,
            Err(refusal) => Err(refusal),
        };
        self.turns.iter_mut().filter(|_| answer.is_ok()).for_each(Turns::count_command);
        Ok(answer)
    }

    fn remove(&mut self, seat: usize) -> Answer {
        if self.turns.is_some() {
            return refuse("the clock would wait for ever for a program that was removed");
        }
        let Seat { token, is_removed, player, .. } = &mut self.seats[seat];
        (*token, *is_removed) = (None, true);
        if let (Some(round), Some(player), Stage::Trading) = (&mut self.round, *player, self.stage)
        {
            round.withdraw(player)?;
        }
        Ok(Ok(()))
    }
}
