//! A new session, or one that goes on from its folder.

use super::log::{self, Header, Lines, Log, Stamp};
use super::turns::Turns;
use super::{Entry, Seat, Session, Stage, rounds};
use crate::base::{Error, Result};
use crate::live::exchange::{Player, Round};
use crate::live::games::Open;
use parkett_engine::{Rules, Time};
use parkett_scenarios::script::Clock;
use parkett_scenarios::{DeskSettings, InputError, Scenario, Setup, Text, listed, printable};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// What the command line says about a session.
#[derive(Default)]
pub(crate) struct Plan {
    pub seed: Option<u64>,
    pub at: Option<String>,
    pub speed: Option<f64>,
    pub lock_step: Vec<String>,
    pub out: Option<PathBuf>,
}

/// 128 bits from the operating system, in hexadecimal.
pub(crate) fn secret() -> String {
    format!("{:016x}{:016x}", random(), random())
}

fn random() -> u64 {
    getrandom::u64().expect("the system has a source of randomness")
}

/// When continuous trading is sure to have started.
fn opening(setup: &Setup) -> Time {
    let day = setup.first_scored_day();
    let time = match setup.rules_of(0) {
        Rules::Xetra(rules) => match rules.opening.window() {
            call if call.start < call.end => day.at(call.end) + rules.random_end,
            call => day.at(call.end),
        },
        rules => day.at(rules.hours().start),
    };
    time.max(setup.listings[0].session(day).map_or(time, |it| day.at(it.start)))
}

impl Plan {
    /// A session for practice, which should be different each time.
    pub fn unseeded() -> Self {
        Self { seed: Some(random()), ..Self::default() }
    }

    fn header(&self, text: &Text, scenario: &Scenario) -> Result<Header> {
        let refuse = |cause: String| Error::from(InputError::in_file(&scenario.name, cause));
        let (setup, game) = (&scenario.setup, scenario.game.as_ref());
        if game.is_some() && (self.at.is_some() || !self.lock_step.is_empty()) {
            return Err(refuse(
                "a game has its own clock, so it takes no --at and no --lock-step".into(),
            ));
        }
        let at = match &self.at {
            Some(at) => Clock::new(setup)
                .read(at)
                .map_err(|it| refuse(format!("--at: {}", it.into_cause())))?,
            None if self.lock_step.is_empty() => opening(setup),
            None => *setup.span().start(),
        };
        let mut lock_step: Vec<String> = Vec::new();
        for name in &self.lock_step {
            let post =
                setup.posts().find(|it| it.participant.to_lowercase() == name.to_lowercase());
            let Some(post) = post.filter(|it| !lock_step.iter().any(|name| name == it.participant))
            else {
                let known = listed(setup.firms().iter().map(|it| it[0].participant))
                    .unwrap_or("none".into());
                let name = printable(name);
                return Err(refuse(format!(
                    "--lock-step {name}: name each sponsor or trader at most once; it has {known}"
                )));
            };
            lock_step.push(post.participant.into());
        }
        Ok(Header {
            parkett: env!("CARGO_PKG_VERSION").into(),
            scenario: format!("{:016x}", xxhash_rust::xxh3::xxh3_64(text.text.as_bytes())),
            seed: self.seed.unwrap_or_else(|| {
                if game.is_some_and(|it| !it.has_seed) { random() } else { setup.seed }
            }),
            host_key: secret(),
            at,
            speed: self.speed.filter(|it| *it > 0.0).or(game.map(|it| it.speed)).unwrap_or(1.0),
            lock_step,
        })
    }

    fn check_same(&self, stored: &Header, wanted: &Header, lines: &Lines) -> Result<()> {
        let differences = [
            ("another text of the scenario", stored.scenario != wanted.scenario),
            ("another --seed", self.seed.is_some_and(|it| it != stored.seed)),
            ("another --lock-step", stored.lock_step != wanted.lock_step),
        ];
        let Some((what, _)) = differences.iter().find(|it| it.1) else { return Ok(()) };
        Err(lines.error(&format!(
            "this session was started with {what}; go on with that one, or choose another folder"
        )))
    }
}

fn refuse_earlier_results(out: &Path) -> Result<()> {
    let has_session = out.join(log::FILE).metadata().is_ok_and(|it| it.len() > 0);
    let files = [
        "journal.bin",
        "summary.json",
        "report.html",
        "trades.csv",
        "round-1",
        "debrief.html",
        "grades.csv",
    ];
    match files
        .iter()
        .map(|file| out.join(file))
        .find(|it| !has_session && it.symlink_metadata().is_ok())
    {
        Some(earlier) => {
            Err(Error::in_file(&earlier, "this is an earlier result; choose another folder"))
        }
        None => Ok(()),
    }
}

impl Session {
    /// With whether it goes on from an earlier process.
    pub fn open(text: &Text, plan: &Plan) -> Result<(Self, bool)> {
        let scenario = text.parse(&[], "")?;
        let wanted = plan.header(text, &scenario)?;
        plan.out.as_deref().map_or(Ok(()), refuse_earlier_results)?;
        let mut files = plan.out.as_deref().map(Log::open).transpose()?;
        let mut stored: Option<Header> = None;
        if let Some((_, lines)) = &mut files {
            stored = lines.next()?;
            stored.iter().try_for_each(|it| plan.check_same(it, &wanted, lines))?;
        }
        let header = stored.as_ref().unwrap_or(&wanted);
        let mut session = Self::new(scenario, header, plan.out.clone())?;
        if let Some((mut log, mut lines)) = files {
            session.read_back(&mut lines, header)?;
            log.resume(lines, header, session.stamp())?;
            session.log = Some(log);
        }
        // A class needs time to come back to its phones.
        if plan.speed == Some(0.0) || stored.is_some() && session.is_game() {
            _ = session.enter(Entry::Pause)?;
        }
        session.mail.clear();
        session.save()?;
        Ok((session, stored.is_some()))
    }

    fn new(mut scenario: Scenario, header: &Header, out: Option<PathBuf>) -> Result<Self> {
        scenario.setup.seed = header.seed;
        let (seats, news, played, mail) = Default::default();
        let mut session = Self {
            is_running: scenario.game.is_none(),
            scenario,
            out,
            log: None,
            host_key: header.host_key.clone(),
            seats,
            stage: Stage::Lobby,
            speed: header.speed,
            is_door_open: true,
            news,
            round: None,
            played,
            turns: None,
            mail,
            debrief: None,
            outcome: None,
        };
        if !session.is_game() {
            session.open_market(header)?;
        }
        Ok(session)
    }

    /// A program in lock-step takes the place of its desks, with their delays and position limits.
    fn open_market(&mut self, Header { at, lock_step, .. }: &Header) -> Result<()> {
        let setup = &mut self.scenario.setup;
        let (mut position_limits, mut reactions) =
            (BTreeMap::new(), vec![Duration::ZERO; lock_step.len()]);
        for post in setup.posts() {
            if let Some((player, desk)) =
                lock_step.iter().position(|it| it == post.participant).zip(post.desk)
            {
                let DeskSettings { latency, position_limit, .. } = desk;
                reactions[player] = reactions[player].max(latency.feed_delay + latency.order_delay);
                position_limits.extend(position_limit.map(|it| ((player, post.listing), it)));
            }
        }
        setup
            .sponsors
            .iter_mut()
            .filter(|it| lock_step.contains(&it.participant))
            .for_each(|it| it.quoting = None);
        setup
            .traders
            .iter_mut()
            .filter(|it| lock_step.contains(&it.participant))
            .for_each(|it| it.desk = None);

        let folder = rounds::folder(self.out.as_deref(), setup)?;
        let mut round =
            Round::open(&self.scenario, Box::new(Open { position_limits }), *at, folder)?;
        for (seat, name) in lock_step.iter().enumerate() {
            let player = Some(round.admit(Player { name: name.clone(), seat: Some(seat) }));
            self.seats.push(Seat { name: name.clone(), token: None, is_removed: false, player });
        }
        round.skip_to(*at)?;
        self.turns = (!lock_step.is_empty()).then(|| Turns::new(reactions.into_iter(), *at));
        (self.round, self.stage) = (Some(round), Stage::Trading);
        Ok(())
    }

    fn read_back(&mut self, lines: &mut Lines, header: &Header) -> Result<()> {
        while let Some((stamp, entry)) = lines.next::<(Stamp, Entry)>()? {
            self.advance_to(stamp.0)?;
            let is_sound = match entry {
                Entry::Send { seat, listing, .. } => {
                    seat.is_none_or(|it| it < self.seats.len())
                        && listing < self.scenario.inputs.len()
                }
                Entry::Remove(seat) => seat < self.seats.len(),
                Entry::Speed(speed) => (0.0..=parkett_scenarios::MAX_SPEED).contains(&speed),
                _ => true,
            };
            if !is_sound || self.stamp() != stamp || self.enter(entry)?.is_err() {
                return Err(lines.error(&format!(
                    "the market does not come out as it did. Has a file of the scenario changed? Parkett {} wrote this session, and its journal is untouched",
                    printable(&header.parkett)
                )));
            }
            self.mail.clear();
        }
        Ok(())
    }
}
