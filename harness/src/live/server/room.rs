//! A session with its wall clock and its clients: who they are, and what each may ask and get.

use super::allowance::{Allowance, TOO_FAST};
use crate::base::{Error, Result};
use crate::live::mail::{Refusal, To, error};
use crate::live::protocol::{Request, Switch, Watch};
use crate::live::session::{Entry, Session, Stage, secret};
use axum::extract::ws::Utf8Bytes;
use parkett_scenarios::printable;
use serde_json::{Value, json};
use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};
use tokio::sync::mpsc::Sender;
use xxhash_rust::xxh3::xxh3_64;

const MOST_CONNECTIONS_A_SEAT: usize = 4;
/// A machine that slept or stalled does not skip the market ahead by more.
const LONGEST_STRIDE: Duration = Duration::from_millis(250);
/// Of a seat's own events, while it is not connected.
const MOST_KEPT: usize = 1000;
/// In lock-step, the clock waits while so many messages are on their way to a program.
const BACKLOG: usize = 2000;
/// How long the clients share one picture of a market.
const FRESH: Duration = Duration::from_millis(40);

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Visitor,
    Seat(usize),
    Host,
}

struct Client {
    outbox: Sender<Utf8Bytes>,
    role: Role,
    /// A visitor who has not asked gets nothing.
    watch: Option<Watch>,
    listing: usize,
    /// A hash of the last view of each kind. Only a change is sent, so that timing gives nothing away.
    shown: [u64; 4],
}

impl Client {
    fn unread(&self) -> usize {
        self.outbox.max_capacity() - self.outbox.capacity()
    }
}

/// In the order in which things happened.
enum Letter {
    Mail(To, String),
    Reply(u64, String),
    Dismissal(u64, &'static str),
}

pub(super) struct Room {
    pub session: Session,
    /// What the session could not go on after.
    pub failure: Option<Error>,
    clients: BTreeMap<u64, Client>,
    /// By seat.
    connections: BTreeMap<usize, Vec<u64>>,
    allowances: BTreeMap<usize, Allowance>,
    kept: BTreeMap<usize, VecDeque<Utf8Bytes>>,
    letters: Vec<Letter>,
    markets: BTreeMap<usize, (Instant, Option<Utf8Bytes>)>,
    stage: Stage,
    ticked: Instant,
    visited: Instant,
}

type Answer = Result<Result<Vec<Value>, Refusal>>;

impl Room {
    pub fn new(session: Session) -> Self {
        let (clients, connections, allowances, kept, letters, markets) = Default::default();
        let now = Instant::now();
        Self {
            stage: session.stage,
            session,
            failure: None,
            clients,
            connections,
            allowances,
            kept,
            letters,
            markets,
            ticked: now,
            visited: now,
        }
    }

    pub fn empty_since(&self) -> Option<Instant> {
        self.clients.is_empty().then_some(self.visited)
    }

    pub fn come(&mut self, client: u64, outbox: Sender<Utf8Bytes>) {
        self.clients.insert(
            client,
            Client { outbox, role: Role::Visitor, watch: None, listing: 0, shown: [0; 4] },
        );
    }

    pub fn leave(&mut self, client: u64) {
        self.deliver();
        self.hang_up(client);
    }

    fn hang_up(&mut self, client: u64) {
        if let Some(Client { role: Role::Seat(seat), .. }) = self.clients.remove(&client) {
            self.connections.entry(seat).or_default().retain(|it| *it != client);
        }
        self.visited = Instant::now();
    }

    /// Brings the market's clock up to the wall's.
    pub fn tick(&mut self, now: Instant) {
        let passed = now.saturating_duration_since(std::mem::replace(&mut self.ticked, now));
        if self.session.is_lock_step() {
            while self.may_step() {
                self.advance(Duration::from_secs(60));
            }
        } else if self.session.is_running && self.failure.is_none() {
            self.advance(passed.min(LONGEST_STRIDE).mul_f64(self.session.speed));
        }
    }

    fn advance(&mut self, stride: Duration) {
        self.failure = self.session.advance_to(self.session.now() + stride).err();
        self.collect();
    }

    /// Lock-step waits for a program that is away or behind, so that it misses nothing.
    fn may_step(&self) -> bool {
        let Self { session, connections, clients, .. } = self;
        let is_ready = |seat| {
            connections.get(&seat).is_some_and(|all| {
                !all.is_empty() && all.iter().all(|it| clients[it].unread() < BACKLOG)
            })
        };
        let is_free =
            session.stage == Stage::Trading && session.is_running && !session.waits_for_a_program();
        is_free
            && self.failure.is_none()
            && self.letters.len() < BACKLOG
            && (0..session.seats.len()).all(is_ready)
    }

    fn collect(&mut self) {
        // A new round has a new market, whose views are news even if they read the same.
        if std::mem::replace(&mut self.stage, self.session.stage) != self.session.stage {
            self.markets.clear();
            self.clients.values_mut().for_each(|it| it.shown = [0; 4]);
        }
        self.letters
            .extend(self.session.take_mail().into_iter().map(|(to, text)| Letter::Mail(to, text)));
    }

    pub fn reply(&mut self, client: u64, message: Value) {
        self.letters.push(Letter::Reply(client, message.to_string()));
    }

    pub fn ask(&mut self, client: u64, request: Result<Request, Refusal>) {
        self.tick(Instant::now());
        let Some(role) =
            self.clients.get(&client).map(|it| it.role).filter(|_| self.failure.is_none())
        else {
            return;
        };
        let answer =
            request.map_or_else(|it| Ok(Err(it)), |request| self.answer(client, role, request));
        self.collect();
        match answer {
            Ok(Ok(replies)) => replies.into_iter().for_each(|it| self.reply(client, it)),
            Ok(Err(refusal)) => self.reply(client, error(&refusal)),
            Err(failure) => self.failure = Some(failure),
        }
        if self.session.is_lock_step() {
            self.tick(Instant::now());
        }
    }

    fn answer(&mut self, client: u64, role: Role, request: Request) -> Answer {
        let refuse = |cause: &str| Ok(Err(cause.into()));
        let entry = match (request, role) {
            (Request::Watch(watch, symbol), _) => {
                let listing = symbol.map_or(Ok(0), |it| self.session.listing(Some(&it)));
                let it = self.clients.get_mut(&client).expect("the client is here");
                return Ok(listing
                    .map(|listing| {
                        (it.watch, it.listing, it.shown) = (Some(watch), listing, [0; 4])
                    })
                    .map(|()| Vec::new()));
            }
            (Request::Join(name), Role::Visitor) => {
                // A program that was started again has no token, and nobody else could play its part.
                let is_free = |seat: &usize| {
                    self.session.is_lock_step()
                        && self.connections.get(seat).is_none_or(Vec::is_empty)
                };
                if let Some(token) = self
                    .session
                    .seat_named(&name)
                    .filter(is_free)
                    .and_then(|seat| self.session.seats[seat].token.clone())
                {
                    return Ok(self.seat(client, &token));
                }
                let token = secret();
                let joined = self.session.enter(Entry::Join { name, token: token.clone() })?;
                return Ok(joined.and_then(|()| self.seat(client, &token)));
            }
            (Request::Seat(token), Role::Visitor) => return Ok(self.seat(client, &token)),
            (Request::Host(key), Role::Visitor) if key == self.session.host_key => {
                return Ok(Ok(self.welcome(
                    client,
                    Role::Host,
                    json!({"type": "joined", "name": "host", "seat": null}),
                )));
            }
            (Request::Host(_), Role::Visitor) => return refuse("this is not the host's key"),
            (Request::Join(_) | Request::Seat(_) | Request::Host(_), _) => {
                return refuse("this connection has joined already");
            }
            (Request::Send(..) | Request::Why(..) | Request::Done(_), Role::Visitor) => {
                return refuse("join first");
            }
            (Request::Send(..) | Request::Why(..), Role::Seat(seat)) if !self.allows(seat) => {
                return refuse(TOO_FAST);
            }
            (Request::Send(line, symbol), _) => {
                let seat = if let Role::Seat(seat) = role { Some(seat) } else { None };
                self.session.listing(symbol.as_deref()).map(|listing| Entry::Send {
                    seat,
                    listing,
                    line,
                })
            }
            (Request::Why(id, symbol), Role::Seat(seat)) => {
                let listing = self.session.listing(symbol.as_deref());
                return Ok(listing
                    .and_then(|it| self.session.why(seat, it, &id))
                    .map(|it| vec![it]));
            }
            (Request::Done(alarm), Role::Seat(seat)) => Ok(Entry::Done { seat, alarm }),
            (request, Role::Host) => self.hosts_entry(request),
            _ => return refuse("only the host may do this"),
        };
        let entry = match entry {
            Ok(entry) => entry,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let removed = if let Entry::Remove(seat) = entry { Some(seat) } else { None };
        let answer = self.session.enter(entry)?;
        for client in removed
            .filter(|_| answer.is_ok())
            .and_then(|seat| self.connections.remove(&seat))
            .unwrap_or_default()
        {
            self.dismiss(client, "the host has removed you");
        }
        Ok(answer.map(|()| Vec::new()))
    }

    fn hosts_entry(&self, request: Request) -> Result<Entry, Refusal> {
        Ok(match request {
            Request::Clock(Switch::Run) => Entry::Run,
            Request::Clock(Switch::Pause) => Entry::Pause,
            Request::Clock(Switch::Next) => Entry::Next,
            Request::Clock(Switch::End) => Entry::End,
            Request::Speed(speed) => Entry::Speed(speed),
            Request::News(text) => Entry::News(text),
            Request::Door(is_open) => Entry::Door(is_open),
            Request::Remove(name) => Entry::Remove(
                self.session
                    .seat_named(&name)
                    .ok_or_else(|| format!("nobody is called `{}`", printable(&name)))?,
            ),
            _ => return Err("the host has no seat; join by a name to trade".into()),
        })
    }

    fn allows(&mut self, seat: usize) -> bool {
        self.session.is_lock_step()
            || self
                .allowances
                .entry(seat)
                .or_insert_with(Allowance::of_messages)
                .take(Instant::now())
    }

    /// It can ask nothing more, though its last message is still to be sent.
    fn dismiss(&mut self, client: u64, why: &'static str) {
        self.clients.entry(client).and_modify(|it| it.role = Role::Visitor);
        self.letters.push(Letter::Dismissal(client, why));
    }

    fn seat(&mut self, client: u64, token: &str) -> Result<Vec<Value>, Refusal> {
        let seat = self.session.seats.iter().position(|it| it.token.as_deref() == Some(token));
        let seat = seat.ok_or("there is no such seat; join again")?;
        let joined =
            json!({"type": "joined", "name": self.session.seats[seat].name, "seat": token});
        let mut replies = self.welcome(client, Role::Seat(seat), joined);
        let missed = self
            .kept
            .remove(&seat)
            .into_iter()
            .flatten()
            .filter_map(|it| serde_json::from_str(&it).ok());
        replies
            .splice(1..1, missed.chain(self.session.turn(seat)).chain(self.session.result(seat)));
        let connections = self.connections.entry(seat).or_default();
        connections.push(client);
        if connections.len() > MOST_CONNECTIONS_A_SEAT {
            let oldest = connections.remove(0);
            self.dismiss(oldest, "this seat is open in too many other places");
        }
        Ok(replies)
    }

    fn welcome(&mut self, client: u64, role: Role, joined: Value) -> Vec<Value> {
        // What happened before is not for the newcomer, whose first message is `joined`.
        self.collect();
        self.deliver();
        if let Some(it) = self.clients.get_mut(&client) {
            (it.role, it.watch) = (role, it.watch.or(Some(Watch { views: false, events: true })));
        }
        [joined]
            .into_iter()
            .chain((self.session.stage == Stage::Ended).then(|| json!({"type": "ended"})))
            .collect()
    }

    /// Nothing goes out before it is on the disk.
    pub fn deliver(&mut self) {
        self.failure = self.failure.take().or_else(|| self.session.save().err());
        if let Some(failure) = &self.failure {
            let text = error(&format!("the market has stopped: {}", failure.cause())).to_string();
            self.letters = vec![Letter::Mail(To::All, text)];
        }
        for letter in std::mem::take(&mut self.letters) {
            match letter {
                Letter::Reply(client, text) => self.post(client, text.into()),
                Letter::Dismissal(client, why) => {
                    self.post(
                        client,
                        json!({"type": "dismissed", "message": why}).to_string().into(),
                    );
                    self.hang_up(client);
                }
                Letter::Mail(to, text) => {
                    let text = Utf8Bytes::from(text);
                    let audience = self.audience(to);
                    if let (To::Seat(seat), []) = (to, &audience[..]) {
                        let kept = self.kept.entry(seat).or_default();
                        kept.push_back(text.clone());
                        kept.drain(..kept.len().saturating_sub(MOST_KEPT));
                    }
                    audience.into_iter().for_each(|client| self.post(client, text.clone()));
                }
            }
        }
    }

    fn audience(&self, to: To) -> Vec<u64> {
        let is_meant = |it: &Client| match (to, it.role) {
            (To::Host, role) => role == Role::Host,
            (To::Public(parties), Role::Seat(seat)) if parties.contains(&Some(seat)) => false,
            (To::Public(_), _) => it.watch.is_some_and(|it| it.events),
            _ => it.watch.is_some(),
        };
        match to {
            To::Seat(seat) | To::Present(seat) => {
                self.connections.get(&seat).cloned().unwrap_or_default()
            }
            _ => self
                .clients
                .iter()
                .filter(|(_, it)| is_meant(it))
                .map(|(client, _)| *client)
                .collect(),
        }
    }

    fn post(&mut self, client: u64, text: Utf8Bytes) {
        if self.clients.get(&client).is_some_and(|it| it.outbox.try_send(text).is_err()) {
            self.hang_up(client);
        }
    }

    /// Sends the views that have changed, unless the client is behind with earlier messages.
    pub fn show(&mut self, client: u64, now: Instant) {
        let is_ready = |it: &&Client| it.watch.is_some_and(|it| it.views) && it.unread() < 50;
        let Some(&Client { role, listing, .. }) = self.clients.get(&client).filter(is_ready) else {
            return;
        };
        let (session, text) = (&self.session, |view: Value| Utf8Bytes::from(view.to_string()));
        let market = match self.markets.get(&listing) {
            Some((made, market)) if now.duration_since(*made) < FRESH => market.clone(),
            _ => self
                .markets
                .entry(listing)
                .insert_entry((now, session.market(listing).map(text)))
                .get()
                .1
                .clone(),
        };
        let is_online = |seat| self.connections.get(&seat).is_some_and(|it| !it.is_empty());
        let account =
            if let Role::Seat(seat) = role { session.account(seat, listing) } else { None };
        let roster = (role == Role::Host).then(|| session.roster(is_online));
        for (kind, view) in
            [Some(text(session.state())), market, account.map(text), roster.map(text)]
                .into_iter()
                .enumerate()
        {
            let Some((view, it)) = view.zip(self.clients.get_mut(&client)) else { continue };
            let hash = xxh3_64(view.as_bytes());
            if std::mem::replace(&mut it.shown[kind], hash) != hash {
                self.post(client, view);
            }
        }
    }
}
