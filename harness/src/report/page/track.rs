//! What the page keeps of one instrument.

use super::auctions::Auctions;
use super::dealings::{Dealings, Standing};
use super::depth::Depth;
use super::series::Series;
use crate::base::to_float;
use crate::explain::Follower;
use crate::score::{Ledger, Quoter};
use parkett_engine::{EventKind, Extension, Money, Phase, Price, Side, Time, TimeOfDay};
use parkett_scenarios::Setup;
use serde_json::value::RawValue;

/// For all instruments together.
const MOST_VALUES: usize = 240_000;
const MOST_BANDS: usize = 10_000;
const MOST_AUCTIONS: usize = 300;
const MOST_DEPTH_COLUMNS: usize = 4_000;
const MOST_FILLS: usize = 10_000;
/// Time, low, high, last price, the static corridor's centre, the true value and the volume so far.
/// Then come each quoter's bid, ask, position, profit and spread earned.
const MARKET_COLUMNS: usize = 7;
const QUOTER_COLUMNS: usize = 5;

pub(super) struct Track {
    pub follower: Follower,
    pub series: Series,
    point: Vec<f64>,
    pub true_value: Option<Price>,
    volume: f64,
    /// Start, end, and whether it is an interruption or a suspension.
    pub bands: Vec<(f64, Option<f64>, bool)>,
    most_bands: usize,
    pub depth: Depth,
    /// No event before this time adds to the depth.
    pub next_look: Time,
    /// For each quoter.
    pub dealings: Vec<Dealings>,
    pub auctions: Auctions,
    pub steps: Vec<Box<RawValue>>,
}

fn cents(amount: Money) -> f64 {
    libm::round(100.0 * amount.units() as f64 / Price::UNITS as f64) / 100.0
}

impl Track {
    pub fn new(setup: &Setup, listing: usize, axis_seconds: f64) -> Self {
        let (count, quoters) = (setup.listings.len(), setup.scored(listing).count());
        let columns = MARKET_COLUMNS + QUOTER_COLUMNS * quoters;
        Self {
            follower: Follower::new(setup, listing),
            series: Series::new(columns, MOST_VALUES / count / columns),
            point: Vec::new(),
            true_value: None,
            volume: 0.0,
            bands: Vec::new(),
            most_bands: MOST_BANDS / count,
            depth: Depth::new(axis_seconds, MOST_DEPTH_COLUMNS / count),
            next_look: setup.start.at(TimeOfDay::MIDNIGHT),
            dealings: (0..quoters).map(|_| Dealings::new(MOST_FILLS / count / quoters)).collect(),
            auctions: Auctions::new((MOST_AUCTIONS / count).min(100)),
            steps: Vec::new(),
        }
    }

    pub fn follow_phase(&mut self, now: f64, event: &EventKind) {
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
        self.bands.extend(
            is_alarm.filter(|_| self.bands.len() < self.most_bands).map(|it| (now, None, it)),
        );
    }

    pub fn sample(&mut self, now: f64, event: &EventKind, ledger: &Ledger) {
        let Follower { last_price, static_price, qlp_quote, .. } = self.follower;
        let [last, centre] = [last_price, static_price].map(to_float);
        let trade = if let EventKind::Traded(trade) = event { Some(trade) } else { None };
        self.volume += trade.map_or(0.0, |it| it.quantity.0 as f64);
        let true_value =
            self.true_value.map_or(f64::NAN, |it| libm::round(1e4 * to_float(it)) / 1e4);
        self.point.clear();
        self.point.extend([now, last, last, last, centre, true_value, self.volume]);
        for (Quoter { orders, account, spread_earned, .. }, dealings) in
            ledger.quoters().zip(&mut self.dealings)
        {
            let [bid, ask] = Side::BOTH.map(|side| {
                let price = match orders {
                    Some(orders) => orders.queue(side).find_map(|live| live.order.limit.price()),
                    None => qlp_quote.side(side).map(|it| it.price),
                };
                price.map_or(f64::NAN, to_float)
            });
            let (position, profit) = (account.position as f64, cents(account.profit(last_price)));
            self.point.extend([bid, ask, position, profit, spread_earned.map_or(f64::NAN, cents)]);
            if !ledger.is_warming_up() {
                dealings.follow(Standing(now, profit, position, last));
            }
            for (side, sign) in [(Side::Buy, 1.0), (Side::Sell, -1.0)] {
                if let Some(trade) =
                    trade.filter(|it| it.party(side).participant == account.participant)
                {
                    dealings.add_fill(now, last, sign * trade.quantity.0 as f64);
                }
            }
        }
        self.series.push(&self.point);
    }
}
