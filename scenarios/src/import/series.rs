//! Prices over time that drive the simulated market.

use super::coverage::Coverage;
use super::grid::{Custom, Grid};
use super::message::is_in_range;
use crate::error::listed;
use crate::{Fault, InputError};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use parkett_engine::{Date, Price, Quantity, Time, TimeOfDay, Window};
use std::collections::BTreeSet;
use std::path::Path;
use std::time::Duration;

const MOST_TRADES: u64 = 100_000;
/// Files with so many instruments have rows in every minute of trading.
const WHOLE_MARKET: usize = 10;
const LONGEST_SILENCE: Duration = Duration::from_mins(15);
const MINUTE: Duration = Duration::from_mins(1);

/// The true value from a time on.
#[derive(Clone, Copy, Debug)]
pub struct PricePoint {
    pub time: Time,
    pub price: Price,
    /// How many trades follow, and their shares together, which is zero if that is not known.
    pub trades: u64,
    pub volume: Quantity,
    /// How long they take.
    pub length: Duration,
    /// Their lowest and highest price, if the data was read with them.
    pub range: Option<[Price; 2]>,
}

/// In time order.
#[derive(Clone, Debug, Default)]
pub struct Series {
    pub points: Vec<PricePoint>,
    /// Whether the points say how much was traded.
    pub has_activity: bool,
}

impl PricePoint {
    /// A volume of zero has no trades, and each trade has at least a share.
    pub(super) fn new(
        time: Time,
        price: Price,
        trades: u64,
        volume: Option<Quantity>,
    ) -> Result<Self, Fault> {
        if !is_in_range(price) {
            return Err(Fault::new(format!(
                "a price is above zero and at most a billion, and this is {price}"
            )));
        }
        if trades > MOST_TRADES {
            return Err(Fault::new(format!(
                "a row has at most 100,000 trades, and this has {trades}"
            )));
        }
        let trades = volume.map_or(trades, |volume| trades.max(1).min(volume.0));
        Ok(Self {
            time,
            price,
            trades,
            volume: volume.unwrap_or_default(),
            length: Duration::from_secs(59),
            range: None,
        })
    }
}

pub(super) fn local(time: Timestamp, zone: &TimeZone) -> Result<Time, Fault> {
    let local = zone.to_datetime(time);
    let date = Date::new(local.year(), local.month(), local.day());
    let date = date.ok_or_else(|| {
        Fault::not_a("a time", &time.to_string(), "it must lie from 1970 to 2199")
    })?;
    let since_midnight = local.time().duration_since(jiff::civil::Time::midnight());
    Ok(date.at(TimeOfDay::MIDNIGHT) + since_midnight.unsigned_abs())
}

pub(super) fn frankfurt() -> TimeZone {
    TimeZone::get("Europe/Berlin").expect("the zone is bundled")
}

/// Which instrument to take from files of a whole market.
#[derive(Clone, Debug)]
pub struct Choice {
    pub name: String,
    pub currency: Option<String>,
}

/// What such files show apart from the chosen rows.
pub(super) struct Market<'a> {
    choice: &'a Choice,
    /// The start of each minute with a row.
    minutes: BTreeSet<Time>,
    /// As many as it takes to tell a whole market from an extract.
    instruments: Vec<String>,
    /// Those of the instrument.
    currencies: BTreeSet<String>,
}

impl<'a> Market<'a> {
    pub fn new(choice: &'a Choice) -> Self {
        Self {
            choice,
            minutes: BTreeSet::new(),
            instruments: Vec::new(),
            currencies: BTreeSet::new(),
        }
    }

    pub fn add_minute(&mut self, time: Time) {
        let minutes = time.time_of_day().since(TimeOfDay::MIDNIGHT).as_secs() / 60;
        self.minutes.insert(time.date().at(TimeOfDay::MIDNIGHT) + Duration::from_mins(minutes));
    }

    /// Whether a row with these names, the ISIN first, is to be taken.
    #[inline]
    pub fn is_chosen(&mut self, names: &[&str], currency: &str) -> Result<bool, Fault> {
        if self.instruments.len() < WHOLE_MARKET && self.instruments.iter().all(|it| it != names[0])
        {
            self.instruments.push(names[0].into());
        }
        if !names.iter().any(|name| name.eq_ignore_ascii_case(&self.choice.name)) {
            return Ok(false);
        }
        self.currencies.extend((!currency.is_empty()).then(|| currency.to_uppercase()));
        match &self.choice.currency {
            Some(wanted) => Ok(currency.is_empty() || wanted.eq_ignore_ascii_case(currency)),
            None if self.currencies.len() > 1 => Err(Fault::about(
                currency,
                format!(
                    "it trades in {}; choose one with `currency`",
                    listed(&self.currencies).unwrap_or_default()
                ),
            )),
            None => Ok(true),
        }
    }

    /// `lack` is the error if there are no points in any currency.
    pub fn cover(
        &self,
        points: Vec<PricePoint>,
        file: &Path,
        lack: &str,
    ) -> Result<(Series, Coverage), InputError> {
        let Choice { name, currency } = self.choice;
        let lack = match listed(&self.currencies).zip(currency.as_ref()) {
            Some((found, wanted)) => {
                format!("`{name}` trades in {found} here, and not in {wanted}")
            }
            None => lack.into(),
        };
        let (series, mut coverage) = cover(points, file, &lack)?;
        coverage.currency = self.currencies.iter().next().cloned();
        if currency.is_some() && self.currencies.is_empty() {
            coverage
                .warnings
                .push("The files name no currency, so `currency` chooses nothing in them.".into());
        }
        Ok((series, coverage))
    }

    /// `what` says what a row is found by.
    pub fn finish(
        self,
        points: Vec<PricePoint>,
        file: &Path,
        what: &str,
    ) -> Result<(Series, Coverage), InputError> {
        let lack = match self.minutes.is_empty() {
            true => format!("no {what} `{}`, since there are no rows at all", self.choice.name),
            false => format!("no {what} `{}`", self.choice.name),
        };
        let (mut series, mut coverage) = self.cover(points, file, &lack)?;
        series.has_activity = true;
        let mut grid = Grid::default();
        series.points.iter().for_each(|point| grid.add(point.price));
        coverage.ticks = grid.infer(Custom::Cents, None);
        let mut last: Option<Time> = None;
        for &minute in &self.minutes {
            let day = coverage.days.entry(minute.date()).or_default();
            if self.instruments.len() >= WHOLE_MARKET {
                let start = day.hours.map_or(minute.time_of_day(), |hours| hours.start);
                let end = (minute + MINUTE).min(minute.date().at(TimeOfDay::LAST));
                day.hours = Some(Window { start, end: end.time_of_day() });
                let silence = last.replace(end).filter(|last| last.date() == minute.date());
                coverage.gaps.extend(
                    silence.filter(|it| minute.since(*it) > LONGEST_SILENCE).zip(Some(minute)),
                );
            }
        }
        Ok((series, coverage))
    }
}

/// `lack` is the error if there are no points.
fn cover(
    mut points: Vec<PricePoint>,
    file: &Path,
    lack: &str,
) -> Result<(Series, Coverage), InputError> {
    points.sort_by_key(|point| point.time);
    let mut coverage = Coverage { file: file.to_string_lossy().into(), ..Coverage::default() };
    let first = points.first().ok_or_else(|| InputError::in_file(&coverage.file, lack))?;
    coverage.first_price = Some((first.time, first.price));
    for point in &points {
        let (day, end) =
            (coverage.days.entry(point.time.date()).or_default(), point.time.time_of_day());
        day.last_price = Some(point.price);
        day.priced = Some(Window { start: day.priced.map_or(end, |it| it.start), end });
    }
    Ok((Series { has_activity: points.iter().any(|point| point.trades > 0), points }, coverage))
}
