//! What the page keeps of a run. Each part has a budget, so a longer run makes no larger page.

use super::series::Series;
use super::{render, verdict};
use crate::base::to_float;
use crate::explain::{Auction, Follower, Ladder, Sentence, clock};
use crate::score::Summary;
use crate::score::{Ledger, Observer, Place, Quoter};
use parkett_engine::explanation::Fate;
use parkett_engine::{
    Date, Distance, Event, EventKind, Extension, Phase, Price, Replica, Side, Time, Window,
};
use parkett_scenarios::{Names, Setup, printable};
use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

/// For all instruments together.
const MOST_VALUES: usize = 200_000;
const MOST_BANDS: usize = 10_000;
const AUCTION_BYTES: usize = 2_000_000;
const PLAYER_BYTES: usize = 1_000_000;
/// The time axis shows this many seconds on either side of a day's hours, and no night.
const MARGIN: f64 = 600.0;
/// Time, low, high, last price and the static corridor's centre. Then come the quoters' columns:
/// bid, ask, position and profit.
const MARKET_COLUMNS: usize = 5;

pub(crate) struct Chronicle {
    setup: Setup,
    /// From the earliest opening of any instrument to the latest close.
    hours: Window,
    days: Vec<Date>,
    tracks: Vec<Track>,
    /// What the player may still take. Once it has run out, the run is too long for one.
    player_bytes: Option<usize>,
    /// The player's words for the event that is being taken in.
    sentence: Option<Sentence>,
}

struct Track {
    follower: Follower,
    series: Series,
    point: Vec<f64>,
    /// Start, end, and whether it is an interruption or a suspension.
    bands: Vec<(f64, Option<f64>, bool)>,
    auctions: Vec<Box<RawValue>>,
    auction_bytes: usize,
    steps: Vec<Box<RawValue>>,
}

fn raw(value: &impl Serialize) -> Box<RawValue> {
    serde_json::value::to_raw_value(value).expect("the data is valid JSON")
}

fn rounded(value: f64, parts: f64) -> f64 {
    libm::round(value * parts) / parts
}

impl Chronicle {
    pub fn new(setup: &Setup) -> Self {
        let count = setup.listings.len();
        let track = |listing: usize| {
            let columns = MARKET_COLUMNS + 4 * setup.scored(listing).count();
            let (point, bands, auctions, steps) = Default::default();
            let (follower, series) = (
                Follower::new(setup, listing),
                Series::new(columns, MOST_VALUES / count / columns),
            );
            Track {
                follower,
                series,
                point,
                bands,
                auctions,
                auction_bytes: AUCTION_BYTES / count,
                steps,
            }
        };
        Self {
            setup: setup.clone(),
            hours: (0..count)
                .map(|listing| setup.rules_of(listing).hours())
                .reduce(|a, b| Window { start: a.start.min(b.start), end: a.end.max(b.end) })
                .unwrap_or(setup.rules.hours()),
            days: Vec::new(),
            tracks: (0..count).map(track).collect(),
            player_bytes: Some(PLAYER_BYTES),
            sentence: None,
        }
    }

    /// The seconds from midnight at which a day starts on the time axis, and its length there.
    fn day_span(&self) -> (f64, f64) {
        let hours = self.hours;
        let start = hours.start.since(parkett_engine::TimeOfDay::MIDNIGHT).as_secs_f64();
        (start - MARGIN, hours.end.since(hours.start).as_secs_f64() + 2.0 * MARGIN)
    }

    fn position_on_axis(&mut self, time: Time) -> f64 {
        if self.days.last().is_none_or(|last| *last < time.date()) {
            self.days.push(time.date());
        }
        let (start, length) = self.day_span();
        let seconds = time.time_of_day().since(parkett_engine::TimeOfDay::MIDNIGHT).as_secs_f64();
        rounded(
            (self.days.len() - 1) as f64 * length + (seconds - start).clamp(0.0, length - 1.0),
            1e3,
        )
    }

    pub fn into_page(self, summary: &Summary) -> String {
        #[derive(Serialize)]
        struct Instrument<'a> {
            #[serde(flatten)]
            facts: Value,
            series: &'a Series,
            bands: &'a [(f64, Option<f64>, bool)],
            auctions: &'a [Box<RawValue>],
            steps: &'a [Box<RawValue>],
        }
        let width = |corridor: Option<Distance>| match corridor? {
            Distance::Percent(share) => Some([crate::base::fraction(share), 0.0]),
            Distance::Amount(amount) => Some([0.0, to_float(amount)]),
        };
        let instruments = self.tracks.iter().zip(&self.setup.listings).enumerate().map(|(place, (track, listing))| {
            let corridors = [listing.instrument.dynamic_corridor, listing.instrument.static_corridor];
            let facts = json!({
                "symbol": printable(&listing.symbol),
                "corridors": corridors.map(|it| width(it).filter(|_| !track.follower.in_stuttgart())),
                "quoters": self.setup.scored(place).map(printable).collect::<Vec<_>>(),
                "calendars": verdict::calendars(summary, &listing.symbol),
                "cut": track.auction_bytes == 0,
            });
            let Track { series, bands, auctions, steps, .. } = track;
            Instrument { facts, series, bands, auctions, steps }
        });
        render(
            "run.html",
            verdict::of(summary),
            (&self.days, self.day_span(), instruments.collect::<Vec<_>>()),
        )
    }
}

impl Track {
    fn follow_phase(&mut self, now: f64, event: &EventKind, most_bands: usize) {
        let is_alarm = match *event {
            EventKind::PhaseChanged(phase) if phase.is_scheduled_call() => Some(false),
            EventKind::PhaseChanged(phase) => {
                (phase.is_call() || phase == Phase::Suspended).then_some(true)
            }
            EventKind::CallExtended(Extension::Volatility) => Some(true),
            _ => return,
        };
        if let Some((_, end @ None, _)) = self.bands.last_mut() {
            *end = Some(now);
        }
        self.bands
            .extend(is_alarm.filter(|_| self.bands.len() < most_bands).map(|it| (now, None, it)));
    }

    fn sample(&mut self, now: f64, ledger: &Ledger) {
        let Follower { last_price, static_price, qlp_quote, .. } = self.follower;
        let [last, centre] = [last_price, static_price].map(to_float);
        self.point.clear();
        self.point.extend([now, last, last, last, centre]);
        for Quoter { orders, account, .. } in ledger.quoters() {
            let best = |side: Side| {
                let price = match orders {
                    Some(orders) => orders.queue(side).find_map(|live| live.order.limit.price()),
                    None => qlp_quote.side(side).map(|it| it.price),
                };
                price.map_or(f64::NAN, to_float)
            };
            let profit = account.profit(last_price).units() as f64 / Price::UNITS as f64;
            self.point.extend([
                best(Side::Buy),
                best(Side::Sell),
                account.position as f64,
                rounded(profit, 1e2),
            ]);
        }
        self.series.push(&self.point);
    }

    fn keep(&mut self, mut auction: Auction) {
        if auction.candidates.is_empty() {
            return;
        }
        auction.shorten(15, 12);
        let curves = auction
            .candidates
            .iter()
            .map(|it| (it.demand, it.supply, u8::from(it.fate == Fate::Chosen)));
        let kept = raw(&json!({
            "heading": auction.heading(),
            "steps": auction.steps.iter().map(|step| printable(step)).collect::<Vec<_>>(),
            "curves": curves.collect::<Vec<_>>(),
            "candidates": auction.candidate_rows().collect::<Vec<_>>(),
            "claims": auction.claim_rows().collect::<Vec<_>>(),
            "left_out": auction.candidates_left_out + auction.claims_left_out,
        }));
        self.auction_bytes = self.auction_bytes.saturating_sub(kept.get().len());
        self.auctions.push(kept);
    }

    /// The book after an event, for the player. Returns its size.
    fn add_step(
        &mut self,
        names: &Names,
        book: &Replica,
        event: &Event,
        Sentence { rule, text }: Sentence,
    ) -> usize {
        let ladder = Ladder { follower: &self.follower, book, names, depth: 12 };
        let touched = event
            .kind
            .orders()
            .into_iter()
            .flatten()
            .map(|id| printable(&names.order_name(id)).into_owned());
        let step = raw(&json!({
            "time": format!("{} {}", event.time.date(), clock(event.time)),
            "rule": rule,
            "text": printable(&text),
            "status": ladder.status(),
            "sides": Side::BOTH.map(|side| ladder.rungs(side)),
            "touched": touched.collect::<Vec<_>>(),
        }));
        let size = step.get().len();
        self.steps.push(step);
        size
    }
}

impl Observer for Chronicle {
    fn reads_book(&self) -> bool {
        true
    }

    fn before(&mut self, Place { listing, names, .. }: Place<'_>, event: &Event, book: &Replica) {
        let track = &mut self.tracks[listing];
        self.sentence = self.player_bytes.map(|_| track.follower.narrate(names, book, &event.kind));
        if let Some(auction) = track.follower.see(names, event, book, track.auction_bytes > 0) {
            track.keep(auction);
        }
    }

    fn after(&mut self, place: Place<'_>, event: &Event, ledger: &Ledger) {
        let shows = ledger.quoters().any(|quoter| quoter.has_changed)
            || matches!(
                event.kind,
                EventKind::Traded(_)
                    | EventKind::PhaseChanged(_)
                    | EventKind::Uncrossed(_)
                    | EventKind::QlpIndicated(_)
            );
        if shows || matches!(event.kind, EventKind::CallExtended(_)) {
            let now = self.position_on_axis(event.time);
            let most_bands = MOST_BANDS / self.tracks.len();
            let track = &mut self.tracks[place.listing];
            track.follow_phase(now, &event.kind, most_bands);
            if shows {
                track.sample(now, ledger);
            }
        }
        if let Some((left, sentence)) = self.player_bytes.zip(self.sentence.take()) {
            let track = &mut self.tracks[place.listing];
            self.player_bytes =
                left.checked_sub(track.add_step(place.names, &ledger.book, event, sentence));
            if self.player_bytes.is_none() {
                self.tracks.iter_mut().for_each(|track| track.steps = Vec::new());
            }
        }
    }
}
