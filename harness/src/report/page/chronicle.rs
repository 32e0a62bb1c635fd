//! What the page keeps of a run. Each part has a budget, so a longer run makes no larger page.

use super::dealings::Dealings;
use super::depth::Depth;
use super::series::Series;
use super::track::Track;
use super::{render, verdict};
use crate::base::{Result, to_float};
use crate::explain::{Ladder, Sentence, clock, is_aside};
use crate::score::{Ledger, Observer, Place, Summary, Valuation};
use parkett_engine::{
    Command, Date, Distance, Event, EventKind, Phase, Quantity, Replica, Side, Time, TimeOfDay,
    Window,
};
use parkett_scenarios::{Setup, printable};
use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use std::time::Duration;

const PLAYER_BYTES: usize = 1_000_000;
/// A simulated market that expects more orders is several times too long for a player.
const MOST_PLAYED_ORDERS: f64 = 5000.0;
/// The time axis shows this many seconds on either side of a day's hours, and no night.
const MARGIN: f64 = 600.0;

pub(crate) struct Chronicle {
    setup: Setup,
    /// The seconds from midnight at which a day starts on the time axis, and its length there.
    day_span: (f64, f64),
    days: Vec<Date>,
    tracks: Vec<Track>,
    /// What the player may still take. Once it has run out, the run is too long for one.
    player_bytes: Option<usize>,
    /// The player's words for the event that is being taken in.
    sentence: Option<Sentence>,
}

impl Chronicle {
    pub fn new(setup: &Setup) -> Self {
        let count = setup.listings.len();
        let hours = (0..count).map(|listing| setup.rules_of(listing).hours());
        let hours = hours
            .reduce(|a, b| Window { start: a.start.min(b.start), end: a.end.max(b.end) })
            .unwrap_or(setup.rules.hours());
        let length = hours.end.since(hours.start).as_secs_f64() + 2.0 * MARGIN;
        let flows = setup.listings.iter().filter_map(|it| it.flow.as_ref());
        let orders_per_hour: f64 = flows.map(|flow| flow.orders_per_hour).sum();
        let orders = orders_per_hour * f64::from(setup.days) * (length - 2.0 * MARGIN) / 3600.0;
        Self {
            setup: setup.clone(),
            day_span: (hours.start.since(TimeOfDay::MIDNIGHT).as_secs_f64() - MARGIN, length),
            days: Vec::new(),
            tracks: (0..count)
                .map(|listing| Track::new(setup, listing, length * f64::from(setup.days)))
                .collect(),
            player_bytes: (orders <= MOST_PLAYED_ORDERS).then_some(PLAYER_BYTES),
            sentence: None,
        }
    }

    fn position_on_axis(&mut self, time: Time) -> f64 {
        if self.days.last().is_none_or(|last| *last < time.date()) {
            self.days.push(time.date());
        }
        let ((start, length), seconds) =
            (self.day_span, time.time_of_day().since(TimeOfDay::MIDNIGHT).as_secs_f64());
        libm::round(
            1e3 * ((self.days.len() - 1) as f64 * length
                + (seconds - start).clamp(0.0, length - 1.0)),
        ) / 1e3
    }

    /// The run has ended.
    pub fn close(&mut self) {
        self.tracks.iter_mut().flat_map(|it| &mut it.dealings).for_each(Dealings::finish);
    }

    pub fn into_page(mut self, summary: &Summary) -> String {
        self.close();
        self.page(summary)
    }

    /// Once it is closed.
    pub fn page(&self, summary: &Summary) -> String {
        #[derive(Serialize)]
        struct Instrument<'a> {
            #[serde(flatten)]
            facts: Value,
            series: &'a Series,
            bands: &'a [(f64, Option<f64>, bool)],
            depth: &'a Depth,
            dealings: &'a [Dealings],
            steps: &'a [Box<RawValue>],
        }
        let width = |corridor: Option<Distance>| match corridor? {
            Distance::Percent(share) => Some([crate::base::fraction(share), 0.0]),
            Distance::Amount(amount) => Some([0.0, to_float(amount)]),
        };
        let instruments = self.tracks.iter().zip(&self.setup.listings).enumerate().map(
            |(place, (track, listing))| {
                let (corridors, in_stuttgart) = (
                    [listing.instrument.dynamic_corridor, listing.instrument.static_corridor],
                    track.follower.in_stuttgart(),
                );
                let facts = json!({
                    "symbol": printable(&listing.symbol),
                    "currency": printable(self.setup.currency(place)),
                    "tick": summary.instruments[place].tick.map(to_float),
                    "corridors": corridors.map(|it| width(it).filter(|_| !in_stuttgart)),
                    "quoters": Vec::from_iter(self.setup.scored(place).map(printable)),
                    "calendars": verdict::calendars(summary, &listing.symbol),
                    "auctions": track.auctions.json(in_stuttgart),
                });
                let Track { series, bands, depth, dealings, steps, .. } = track;
                Instrument { facts, series, bands, depth, dealings, steps }
            },
        );
        render(
            "run.html",
            verdict::of(summary),
            (&self.days, self.day_span, Vec::from_iter(instruments)),
        )
    }

    /// The axis runs no faster than the clock, so nothing is due before its next step or the next day.
    fn look_at_depth(&mut self, listing: usize, time: Time, book: &Replica) {
        let now = self.position_on_axis(time);
        let track = &mut self.tracks[listing];
        track
            .depth
            .pass_time(now, Some(book).filter(|_| track.follower.phase == Phase::Continuous));
        // Less the axis's rounding.
        let wait = Duration::from_secs_f64((track.depth.next_step() - now - 0.002).max(0.0));
        track.next_look = (time + wait).min(time.date().at(TimeOfDay::LAST));
    }

    /// The book after an event, for the player.
    fn add_step(&mut self, Place { listing, names, .. }: Place<'_>, book: &Replica, event: &Event) {
        let Some((left, Sentence { rule, text })) = self.player_bytes.zip(self.sentence.take())
        else {
            return;
        };
        let track = &mut self.tracks[listing];
        let ladder = Ladder { follower: &track.follower, book, names, depth: 12 };
        let touched = |side| {
            Vec::from_iter(
                book.queue(side)
                    .take(12)
                    .map(|it| event.kind.orders().contains(&Some(it.order.id))),
            )
        };
        let step = serde_json::value::to_raw_value(&json!({
            "time": format!("{} {}", event.time.date(), clock(event.time)),
            "rule": rule,
            "text": printable(&text),
            "status": ladder.status(),
            "sides": Side::BOTH.map(|side| ladder.rungs(side)),
            "touched": Side::BOTH.map(touched),
        }));
        let step = step.expect("the data is valid JSON");
        self.player_bytes = left.checked_sub(step.get().len());
        track.steps.push(step);
        if self.player_bytes.is_none() {
            self.tracks.iter_mut().for_each(|track| track.steps = Vec::new());
        }
    }
}

impl Observer for Chronicle {
    fn reads_book(&self) -> bool {
        true
    }

    fn command(&mut self, listing: usize, _: Time, command: &Command) -> Result<()> {
        self.tracks[listing].follower.hear(command);
        Ok(())
    }

    fn valuation(&mut self, place: Place<'_>, valuation: Valuation) -> Result<()> {
        self.tracks[place.listing].true_value = Some(valuation.true_value);
        Ok(())
    }

    fn before(&mut self, Place { listing, names, .. }: Place<'_>, event: &Event, book: &Replica) {
        if event.time >= self.tracks[listing].next_look {
            self.look_at_depth(listing, event.time, book);
        }
        let track = &mut self.tracks[listing];
        let is_idle =
            matches!(event.kind, EventKind::PhaseChanged(_)) && book.orders().next().is_none();
        let is_told = self.player_bytes.is_some() && !is_idle && !is_aside(&event.kind);
        self.sentence = is_told.then(|| track.follower.narrate(names, book, &event.kind));
        let explains = matches!(event.kind, EventKind::Uncrossed(it) if track.auctions.admits(it.map_or(Quantity::ZERO, |it| it.volume)));
        if let Some(auction) = track.follower.see(names, event, book, explains) {
            track.auctions.keep(auction);
        }
    }

    fn after(&mut self, place: Place<'_>, event: &Event, ledger: &Ledger) {
        let shows = ledger.has_requoted()
            || matches!(
                event.kind,
                EventKind::Traded(_)
                    | EventKind::PhaseChanged(_)
                    | EventKind::Uncrossed(_)
                    | EventKind::QlpIndicated(_)
                    | EventKind::CallExtended(_)
            );
        if shows {
            let now = self.position_on_axis(event.time);
            self.tracks[place.listing].follow_phase(now, &event.kind);
            self.tracks[place.listing].sample(now, &event.kind, ledger);
        }
        if self.sentence.is_some() {
            self.add_step(place, &ledger.book, event);
        }
    }
}
