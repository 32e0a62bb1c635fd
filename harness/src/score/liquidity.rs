//! S21-S23: an instrument's liquidity month by month, and the class that follows from it.

use super::period::YearMonth;
use super::xlm::{Xlm, round_trips};
use parkett_engine::{
    Date, Event, EventKind, Money, Order, Participant, Phase, Price, Quantity, Replica, Time,
    TimeOfDay,
};
use parkett_scenarios::{Edition, Kind, Listing, Setup};
use serde::Serialize;
use std::sync::Arc;
use std::time::Duration;

/// In euros: for the class (S23), and for the category (S22).
const ORDER_VALUES: [u64; 2] = [10_000, 25_000];
const CATEGORY_A: u8 = 4;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct LiquidityMonth {
    pub instrument: String,
    pub month: YearMonth,
    /// In basis points. None where the share is illiquid.
    pub xlm_10000: Option<f64>,
    pub xlm_25000: Option<f64>,
    pub xlm_10000_with_sponsors: Option<f64>,
    pub xlm_25000_with_sponsors: Option<f64>,
    /// For EUR 10,000, without the sponsors.
    pub samples_without_value: Option<f64>,
    pub daily_turnover: Money,
    /// What a review at the month's end gives, from as many of the months before as the run has.
    pub category: Option<&'static str>,
    pub liquidity_class: Option<u8>,
    pub needs_sponsor: bool,
    /// For each order value, with the sponsors: the share of the time in which the book was deep
    /// enough, and the mean cost in that time.
    #[serde(skip)]
    pub round_trips: [(f64, Option<f64>); 2],
}

#[derive(Clone, Debug, Default)]
struct Measured {
    /// For each order value, without the sponsors' quotes and with them.
    xlm: [[Xlm; 2]; 2],
    /// Each day's.
    turnovers: Vec<Money>,
}

#[derive(Clone)]
pub(crate) struct Liquidity {
    setup: Arc<Setup>,
    listing: Listing,
    /// S18: those who hold a mandate today.
    pub sponsors: Vec<Participant>,
    edition: Edition,
    /// The first full minute that has no sample yet.
    next_minute: Time,
    date: Date,
    is_continuous: bool,
    turnover: Money,
    /// The month that runs is last.
    history: Vec<Measured>,
    /// The class by the last review.
    pub class: u8,
    months: Vec<LiquidityMonth>,
}

/// How many full minutes of its day come before `time`.
fn minutes_before(time: Time) -> u64 {
    let since = time.time_of_day().since(TimeOfDay::MIDNIGHT);
    (since.as_secs() + u64::from(since.subsec_nanos() > 0)).div_ceil(60)
}

impl Liquidity {
    pub fn new(
        setup: &Arc<Setup>,
        listing: &Listing,
        sponsors: Vec<Participant>,
        edition: Edition,
    ) -> Self {
        Self {
            setup: setup.clone(),
            listing: listing.clone(),
            sponsors,
            edition,
            next_minute: setup.start.at(TimeOfDay::MIDNIGHT),
            date: setup.first_scored_day(),
            is_continuous: false,
            turnover: Money::default(),
            history: vec![Measured::default()],
            class: listing.liquidity_class,
            months: Vec::new(),
        }
    }

    /// `book` is the book before the event.
    #[inline]
    pub fn add(&mut self, event: &Event, book: &Replica) {
        if event.time > self.next_minute {
            let minutes = minutes_before(event.time);
            if self.is_continuous {
                self.sample(minutes.saturating_sub(minutes_before(self.next_minute)).into(), book);
            }
            let midnight = event.time.date().at(TimeOfDay::MIDNIGHT);
            self.next_minute = midnight + Duration::from_mins(minutes);
        }
        match event.kind {
            EventKind::Traded(trade) => self.turnover += trade.price * trade.quantity,
            EventKind::PhaseChanged(Phase::Closed) => self.end_day(),
            EventKind::PhaseChanged(phase) => self.is_continuous = phase == Phase::Continuous,
            _ => {}
        }
    }

    fn running(&mut self) -> &mut Measured {
        self.history.last_mut().expect("a month runs")
    }

    #[inline(never)]
    fn sample(&mut self, minutes: u128, book: &Replica) {
        if minutes == 0 {
            return;
        }
        let is_others =
            |it: &Order| !(it.liquidity_provision && self.sponsors.contains(&it.participant));
        let without = round_trips(book, ORDER_VALUES, is_others);
        let with = round_trips(book, ORDER_VALUES, |_| true);
        for (place, [xlm, xlm_with_sponsors]) in self.running().xlm.iter_mut().enumerate() {
            xlm.add(without[place], minutes);
            xlm_with_sponsors.add(with[place], minutes);
        }
    }

    #[cold]
    fn end_day(&mut self) {
        let turnover = std::mem::take(&mut self.turnover);
        let has_data = self.listing.session(self.date).is_some();
        self.running().turnovers.extend(has_data.then_some(turnover));
        self.running().xlm.as_flattened_mut().iter_mut().for_each(Xlm::end_day);
        let (month, tomorrow) =
            (YearMonth::of(self.date), self.setup.rules.calendar().after(self.date));
        (self.date, self.is_continuous) = (tomorrow, false);
        if YearMonth::of(tomorrow) != month && !self.running().turnovers.is_empty() {
            self.review(month);
        }
    }

    fn last(&self, months: usize) -> &[Measured] {
        &self.history[self.history.len().saturating_sub(months)..]
    }

    /// Without the sponsors' quotes.
    fn xlm(&self, order_value: usize, months: usize) -> Xlm {
        self.last(months).iter().map(|it| it.xlm[order_value][0]).fold(Xlm::default(), Xlm::merge)
    }

    /// S22: the sum and the number of the days that are left without each month's three highest and
    /// three lowest. A month of six days or fewer keeps them all.
    fn turnover(&self, months: usize) -> (Money, u64) {
        let (mut sum, mut count) = (Money::default(), 0);
        for month in self.last(months) {
            let mut days = month.turnovers.clone();
            days.sort();
            let left_out = if days.len() > 6 { 3 } else { 0 };
            for turnover in &days[left_out..days.len() - left_out] {
                (sum, count) = (sum + *turnover, count + 1);
            }
        }
        (sum, count)
    }

    fn has_daily_turnover(&self, euros: i64, months: usize) -> bool {
        let (sum, days) = self.turnover(months);
        sum >= Price::from_cents(100 * euros) * Quantity(days)
    }

    fn review(&mut self, month: YearMonth) {
        // S22: the category changes in February, May, August and November.
        let is_category_a = match month.month % 3 {
            1 => self.xlm(1, 4).is_at_most(100) && self.has_daily_turnover(2_500_000, 4),
            _ => self.class == CATEGORY_A,
        };
        // S23
        let class =
            [(1, 100), (2, 500)].into_iter().find(|(_, most)| self.xlm(0, 3).is_at_most(*most));
        self.class = if is_category_a { CATEGORY_A } else { class.map_or(3, |(class, _)| class) };
        let months = if self.edition == Edition::V11 { 1 } else { 3 };
        let trades_alone = self.listing.kind == Kind::ForeignQuotationBoardShare
            && (self.xlm(1, months).is_at_most(120) || self.has_daily_turnover(50_000, months));

        let (is_share, (turnover, days)) = (self.listing.kind.is_share(), self.turnover(1));
        let [[small, small_with], [large, large_with]] = self.running().xlm;
        self.months.push(LiquidityMonth {
            instrument: self.listing.symbol.clone(),
            month,
            xlm_10000: small.basis_points(),
            xlm_25000: large.basis_points(),
            xlm_10000_with_sponsors: small_with.basis_points(),
            xlm_25000_with_sponsors: large_with.basis_points(),
            samples_without_value: small.share_without_value(),
            daily_turnover: Money::from_units(turnover.units() / i128::from(days)),
            category: is_share.then_some(if is_category_a { "A" } else { "B" }),
            liquidity_class: is_share.then_some(self.class),
            needs_sponsor: !(is_share && (is_category_a || trades_alone)),
            round_trips: [small_with, large_with].map(|it| {
                (1.0 - it.share_without_value().unwrap_or(1.0), it.of_samples_with_value())
            }),
        });
        self.history.drain(..self.history.len().saturating_sub(3));
        self.history.push(Measured::default());
    }

    pub fn finish(mut self) -> Vec<LiquidityMonth> {
        if !self.running().turnovers.is_empty() {
            self.review(YearMonth::of(self.date));
        }
        self.months
    }
}
