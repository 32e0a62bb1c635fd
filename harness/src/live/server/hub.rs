//! The market's thread: it runs the clocks, and takes the requests in the order in which they came.

use super::allowance::Allowance;
use super::room::Room;
use crate::base::Result;
use crate::live::mail::{Refusal, error};
use crate::live::session::secret;
use crate::live::{Plan, Request, Session};
use axum::extract::ws::Utf8Bytes;
use parkett_scenarios::{Folder, Text, bundled};
use serde_json::{Value, json};
use std::collections::{BTreeMap, VecDeque};
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};
use tokio::sync::{OwnedSemaphorePermit, mpsc, oneshot};

/// The room of the command line's session.
const MAIN: &str = "";
const MOST_ROOMS: usize = 100;
const TICK: Duration = Duration::from_millis(10);
/// So many requests share one write to the disk.
const BATCH: usize = 64;

pub(super) enum Note {
    Come { client: u64, room: String, outbox: mpsc::Sender<Utf8Bytes> },
    Ask { client: u64, request: Result<Request, Refusal>, _permit: OwnedSemaphorePermit },
    Leave { client: u64 },
    Debrief { room: String, reply: oneshot::Sender<Option<String>> },
}

pub(super) struct Hub {
    rooms: BTreeMap<String, Room>,
    clients: BTreeMap<u64, String>,
    /// When each client is next shown its views. One at a time, so that no order waits for all.
    showings: VecDeque<(Instant, u64)>,
    /// Only a home page opens further rooms.
    openings: Option<Allowance>,
}

/// The bundled scenarios that a visitor may open.
pub(super) fn on_offer() -> impl Iterator<Item = (&'static str, &'static str)> {
    bundled::all().filter(|(name, _)| name.starts_with("live-") || name.starts_with("game-"))
}

impl Hub {
    pub fn new(session: Session, has_home: bool) -> Self {
        let rooms = BTreeMap::from([(MAIN.into(), Room::new(session))]);
        let openings = has_home.then(|| Allowance::new(1.0, MOST_ROOMS as f64));
        Self { rooms, clients: BTreeMap::new(), showings: VecDeque::new(), openings }
    }

    pub fn run(
        mut self,
        inbox: &Receiver<Note>,
        on_end: &mut dyn FnMut(&Session) -> Result<()>,
    ) -> Result<()> {
        let (mut next_tick, mut has_ended) = (Instant::now(), false);
        loop {
            let due = self.showings.front().map_or(next_tick, |it| next_tick.min(it.0));
            let first = inbox.recv_timeout(due.saturating_duration_since(Instant::now())).ok();
            for note in first.into_iter().chain(inbox.try_iter().take(BATCH)) {
                self.take(note);
            }
            let now = Instant::now();
            if now >= next_tick {
                self.rooms.values_mut().for_each(|room| room.tick(now));
                next_tick = now + TICK;
            }
            self.rooms.values_mut().for_each(Room::deliver);
            let main = self.rooms.get_mut(MAIN).expect("the main room stays");
            main.failure.take().map_or(Ok(()), Err)?;
            if main.session.debrief.is_some() && !std::mem::replace(&mut has_ended, true) {
                on_end(&main.session)?;
                if main.session.is_lock_step() {
                    return Ok(());
                }
            }
            self.rooms.retain(|_, room| room.failure.is_none());
            self.show(now);
        }
    }

    fn room_of(&mut self, client: u64) -> Option<&mut Room> {
        self.rooms.get_mut(self.clients.get(&client)?)
    }

    fn show(&mut self, now: Instant) {
        let Some((_, client)) = self.showings.pop_front_if(|it| it.0 <= now) else { return };
        let Some(room) = self.room_of(client) else { return };
        room.show(client, now);
        // Ten times a second in a seminar, and four times in a full hall.
        let pause =
            Duration::from_micros((1250 * self.clients.len() as u64).clamp(100_000, 250_000));
        let spaced =
            self.showings.back().map_or(now, |it| it.0 + pause / (self.showings.len() as u32 + 2));
        self.showings.push_back((spaced.max(now + pause), client));
    }

    fn take(&mut self, note: Note) {
        match note {
            Note::Come { client, room: name, outbox } => match self.rooms.get_mut(&name) {
                Some(room) => {
                    room.come(client, outbox);
                    self.clients.insert(client, name);
                    self.showings.push_front((Instant::now(), client));
                }
                None => {
                    _ = outbox.try_send(
                        json!({"type": "dismissed", "message": "this market has closed"})
                            .to_string()
                            .into(),
                    )
                }
            },
            Note::Ask { client, request, .. } => {
                let opened = if let Ok(Request::Open(name)) = &request {
                    Some(self.open(name))
                } else {
                    None
                };
                match (self.room_of(client), opened) {
                    (Some(room), Some(answer)) => {
                        room.reply(client, answer.unwrap_or_else(|it| error(&it)))
                    }
                    (Some(room), None) => room.ask(client, request),
                    (None, _) => {}
                }
            }
            Note::Leave { client } => {
                self.room_of(client).into_iter().for_each(|room| room.leave(client));
                self.clients.remove(&client);
            }
            Note::Debrief { room, reply } => {
                let debrief = self.rooms.get(&room).and_then(|it| it.session.debrief.as_ref());
                _ = reply.send(debrief.map(|it| it.page.clone()));
            }
        }
    }

    fn open(&mut self, name: &str) -> Result<Value, Refusal> {
        let openings =
            self.openings.as_mut().ok_or("this server runs one scenario, and opens no other")?;
        let (name, text) = on_offer()
            .find(|it| it.0 == name)
            .ok_or("only the bundled live markets and games can be opened")?;
        if !openings.take(Instant::now()) {
            return Err("too many markets are being opened; try again in a moment".into());
        }
        if self.rooms.len() > MOST_ROOMS {
            let empty = self
                .rooms
                .iter()
                .filter(|(name, _)| *name != MAIN)
                .filter_map(|(name, it)| Some((it.empty_since()?, name.clone())));
            self.rooms.remove(&empty.min().ok_or("all rooms are in use")?.1);
        }
        let text =
            Text { name: name.into(), text: text.into(), folder: Folder::at(""), cache: None };
        let (session, _) = Session::open(&text, &Plan::unseeded()).map_err(|it| it.cause())?;
        let room = secret()[..10].to_owned();
        let answer = json!({"type": "opened", "room": room, "host_key": session.host_key});
        self.rooms.insert(room, Room::new(session));
        Ok(answer)
    }
}
