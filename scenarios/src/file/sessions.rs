//! When an instrument that follows market data is open, and what its user should know of that.

use crate::import::Coverage;
use crate::{InputError, Setup, listed};
use parkett_engine::{Calendar, Command, Date, Price, Recorded, Rules, Time, TimeOfDay, Window};
use std::collections::BTreeSet;
use std::time::Duration;

/// Data may begin this long after the opening, and end this long before the close, and be whole.
const SLACK: Duration = Duration::from_mins(15);

/// A series that has no price for longer at either end of a day may lack a part of it.
const LONG_QUIET: Duration = Duration::from_hours(1);

/// What the scenario says itself.
#[derive(Clone, Copy)]
pub(super) struct Given {
    pub opening: bool,
    pub closing: bool,
    pub reference_price: bool,
    pub tick: bool,
}

/// A record trades on its own days. A weekday among them that no data has is its holiday, unless the
/// scenario lists the holidays.
pub(super) fn calendar(holidays: Option<Vec<Date>>, data: &[&Coverage]) -> Calendar {
    let records = data.iter().filter(|it| it.is_record);
    let days: BTreeSet<Date> = records.flat_map(|it| it.days.keys().copied()).collect();
    let own = holidays.clone().unwrap_or_default();
    let calendar = holidays.map(Calendar::with_holidays).unwrap_or_else(|| {
        let all = std::iter::successors(days.first().copied(), |day| Some(day.plus_days(1)));
        let is_lacking = |day: &Date| {
            day.days_since_monday() < 5 && !data.iter().any(|it| it.days.contains_key(day))
        };
        Calendar::default()
            .also_closed_on(all.take_while(|day| Some(day) < days.last()).filter(is_lacking))
    });
    calendar.also_open_on(days.into_iter().filter(|day| !own.contains(day)))
}

/// From the first message to just after the last.
fn open_for(hours: Window) -> Window {
    let end =
        Date::new(2000, 1, 1).expect("the day exists").at(hours.end) + Duration::from_nanos(1);
    Window { end: hours.end.max(end.time_of_day()), ..hours }
}

/// Those that hold every day of every record.
pub(super) fn recorded_hours(data: &[&Coverage]) -> Option<Window> {
    let days = data.iter().filter(|it| it.is_record).flat_map(|it| it.days.values());
    let widest =
        |a: Window, b: Window| Window { start: a.start.min(b.start), end: a.end.max(b.end) };
    days.filter_map(|day| day.hours).reduce(widest).map(open_for)
}

/// By more than a tenth, which a night seldom explains.
fn is_far(price: Price, recorded: Price) -> bool {
    10 * recorded.units().abs_diff(price.units()) > recorded.units().unsigned_abs()
}

fn clock(time: TimeOfDay) -> String {
    time.to_string()[..8].into()
}

fn moment(time: Time) -> String {
    format!("{} on {}", clock(time.time_of_day()), time.date())
}

pub(super) struct Followed {
    /// The exchange's, where sessions alone cannot stop the trading.
    pub commands: Vec<(Time, Command)>,
    pub price_known_from: Option<Time>,
    pub warnings: Vec<InputError>,
}

pub(super) struct Sessions<'a> {
    setup: &'a mut Setup,
    listing: usize,
    data: &'a Coverage,
    given: Given,
    days: Vec<Date>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

impl<'a> Sessions<'a> {
    /// Gives the listing its sessions and its notes.
    pub fn follow(
        setup: &'a mut Setup,
        listing: usize,
        data: &'a Coverage,
        given: Given,
    ) -> Followed {
        let days =
            setup.rules.calendar().days_from(setup.start).take(setup.days as usize).collect();
        let (notes, warnings) = (data.notes.clone(), data.warnings.clone());
        let mut this = Self { setup, listing, data, given, days, notes, warnings };
        this.note_days();
        this.note_prices();
        this.note_tick();
        let known_from = this.note_reference_price();
        let commands = match this.setup.rules.clone() {
            Rules::Xetra(mut rules) => {
                let sessions = this.sessions(
                    rules.opening.window().end,
                    rules.closing.window().start,
                    known_from,
                );
                let halts = this.halts(rules.opening.window().end, rules.closing.window().start);
                rules.sessions = Some(sessions);
                this.setup.listings[listing].rules = Some(rules.into());
                halts
            }
            _ => this.suspensions(known_from),
        };
        let Self { setup, notes, warnings, .. } = this;
        let symbol = &setup.listings[listing].symbol;
        let located =
            warnings.iter().map(|it| InputError::in_file(&data.file, format!("{symbol}: {it}")));
        let located = data.table_warnings.iter().cloned().chain(located).collect();
        setup.listings[listing].notes.splice(..0, notes.into_iter().chain(warnings));
        Followed { commands, price_known_from: known_from, warnings: located }
    }

    fn note_days(&mut self) {
        let (calendar, data) = (self.setup.rules.calendar(), &self.data.days);
        let run = self.days[0]..=self.days[self.days.len() - 1];
        let lacking: Vec<_> = self.days.iter().filter(|day| !data.contains_key(day)).collect();
        let all = std::iter::successors(Some(self.days[0]), |day| Some(day.plus_days(1)));
        let is_made_holiday = |day: &Date| {
            self.data.is_record
                && Calendar::default().is_trading_day(*day)
                && !calendar.is_trading_day(*day)
        };
        let holidays = all.take_while(|day| run.contains(day)).filter(is_made_holiday);
        let unused = data.keys().filter(|day| !run.contains(day));
        let closed = data.keys().filter(|day| run.contains(day) && !calendar.is_trading_day(**day));
        let warnings = [
            listed(&lacking).map(|days| {
                let (count, all) = (lacking.len(), self.days.len());
                format!("There is no data for {count} of the run's {all} days: {days}. Nothing trades or is scored on a day without data.")
            }),
            listed(holidays).map(|days| format!("The record has no data for {days}. Such a day is taken as a holiday, and is not scored.")),
            listed(unused).map(|days| format!("The data of {days} lies outside the run, which `start` and `days` set.")),
            listed(closed).map(|days| format!("The data of {days} is not traded, since the exchange is closed then. Its last price holds at the next opening.")),
        ];
        self.warnings.extend(warnings.into_iter().flatten());
    }

    /// Where the data cannot tell a quiet time from a missing one, its user must.
    fn note_prices(&mut self) {
        let (mut thin, mut outside) = (Vec::new(), Vec::new());
        for (&day, data) in self.days.iter().filter_map(|day| self.data.days.get_key_value(day)) {
            let Some(priced) = data.priced else { continue };
            let hours = self.setup.rules_of(self.listing).hours_on(day);
            let [first, last, opens, closes] =
                [priced.start, priced.end, hours.start, hours.end].map(|time| day.at(time));
            let text = format!("{day} ({} to {})", clock(priced.start), clock(priced.end));
            if first + SLACK < opens || closes + SLACK < last {
                outside.push(text.clone());
            }
            if data.hours.is_none() && (opens + LONG_QUIET < first || last + LONG_QUIET < closes) {
                thin.push(text);
            }
        }
        let warnings = [
            listed(thin).map(|days| format!("The prices cover only a part of {days}. The rest of the day is traded and scored at the last price, since the market may have been quiet. If rows are missing, add them.")),
            listed(outside).map(|days| format!("The prices of {days} reach beyond the trading hours. Those rows move the true value, and their trades are not sent.")),
        ];
        self.warnings.extend(warnings.into_iter().flatten());
    }

    fn note_tick(&mut self) {
        let instrument = &self.setup.listings[self.listing].instrument;
        if let Some((ticks, grounds)) = self.data.ticks.as_ref().filter(|_| !self.given.tick) {
            let price = self.data.first_trade.unwrap_or(instrument.reference_price);
            self.notes.push(format!("The tick is {} ({grounds}).", ticks.size_at(price)));
        }
    }

    /// Returns the time before which nobody may know it.
    fn note_reference_price(&mut self) -> Option<Time> {
        let (price, known_from) = self.data.price_for(self.days[0])?;
        if self.given.reference_price {
            let given = self.setup.listings[self.listing].instrument.reference_price;
            let recorded = self.data.first_trade.filter(|_| known_from.is_some()).unwrap_or(price);
            self.warnings.extend(is_far(given, recorded).then(|| {
                format!(
                    "The reference price {given} is far from the data's {recorded}. Duties and \
                     corridors follow from it, and the market starts there. Correct \
                     `reference_price`, or leave it out."
                )
            }));
            return None;
        }
        let Some(time) = known_from else {
            self.notes
                .push(format!("The reference price {price} is the data's last before the run."));
            return None;
        };
        if let Some(trade) = self.data.first_trade.filter(|trade| is_far(price, *trade)) {
            self.warnings.push(format!(
                "The first orders give a reference price of {price}, far from the first trade at {trade}. \
                 Duties follow from it, so set `reference_price` to the previous close."
            ));
        }
        // A record opens with its first message, unless someone would act on the price before then.
        let instrument = &self.setup.listings[self.listing].instrument;
        let is_read = instrument.static_corridor.or(instrument.dynamic_corridor).is_some()
            || self
                .setup
                .sponsors
                .iter()
                .any(|it| it.listing == self.listing && it.quoting.is_some());
        let waits = !self.data.is_record || is_read;
        let advice = if waits && !self.data.is_record {
            " The market opens no earlier, unless `reference_price` gives the previous close."
        } else {
            ""
        };
        self.notes.push(format!(
            "The reference price {price} is the data's first, at {}.{advice}",
            moment(time)
        ));
        waits.then_some(time)
    }

    /// `opens` and `closes` are the bounds of continuous trading by the rules.
    fn sessions(
        &mut self,
        opens: TimeOfDay,
        closes: TimeOfDay,
        known_from: Option<Time>,
    ) -> Vec<(Date, Window)> {
        let (mut sessions, mut short, mut stale) = (Vec::new(), Vec::new(), Vec::new());
        for (&day, data) in self.days.iter().filter_map(|day| self.data.days.get_key_value(day)) {
            let mut session = Window::WHOLE_DAY;
            if let Some(hours) = data.hours {
                let is_late = day.at(opens) + SLACK < day.at(hours.start);
                let is_early = day.at(hours.end) + SLACK
                    < day.at(closes.min(self.setup.rules.hours_on(day).end));
                let (cuts_start, cuts_end) = match self.data.is_record {
                    true => (!self.given.opening, !self.given.closing),
                    false => (is_late, is_early),
                };
                session.start = if cuts_start { hours.start } else { session.start };
                session.end = if cuts_end { open_for(hours).end } else { session.end };
                let text = format!("{day} ({} to {})", clock(hours.start), clock(hours.end));
                if is_late && !cuts_start || is_early && !cuts_end {
                    stale.push(text);
                } else if is_late || is_early {
                    short.push(text);
                }
            }
            match known_from {
                Some(time) if day.at(session.end) < time => continue,
                Some(time) if day == time.date() => {
                    session.start = session.start.max(time.time_of_day())
                }
                _ => {}
            }
            sessions.push((day, session));
        }
        if self.data.is_record && !(self.given.opening && self.given.closing) {
            let (start, end) = (clock(opens), clock(closes));
            self.notes.push(format!(
                "Its hours follow each day's first and last message, within {start} to {end}."
            ));
        } else if self.data.days.values().all(|day| day.hours.is_none()) {
            self.notes.push("The data does not show when it ends, so a price holds until the next one or the close.".into());
        }
        let warnings = [
            listed(short).map(|days| format!("The data covers only a part of {days}. The rest is not traded or scored.")),
            listed(stale).map(|days| format!("The hours in `[rules]` are scored, but the record covers only a part of them on {days}.")),
        ];
        self.warnings.extend(warnings.into_iter().flatten());
        sessions
    }

    /// Trading stops where files are missing within a day.
    fn halts(&mut self, opens: TimeOfDay, closes: TimeOfDay) -> Vec<(Time, Command)> {
        let matters = |(start, end): &&(Time, Time)| {
            let day = start.date();
            self.days.binary_search(&day).is_ok()
                && (*start).max(day.at(opens)) + SLACK < (*end).min(day.at(closes))
        };
        let gaps: Vec<_> = self.data.gaps.iter().filter(matters).collect();
        let texts = gaps
            .iter()
            .map(|(start, end)| format!("{} to {}", clock(start.time_of_day()), moment(*end)));
        self.warnings.extend(listed(texts).map(|gaps| {
            format!("The files have no rows from {gaps}. That time is not traded or scored.")
        }));
        let command = |recorded: Recorded| Command::Recorded(Box::new(recorded));
        gaps.iter()
            .flat_map(|(start, end)| {
                [(*start, command(Recorded::Halt)), (*end, command(Recorded::Reopening))]
            })
            .collect()
    }

    /// Stuttgart has no sessions, so there the exchange suspends what has no price (D3).
    fn suspensions(&self, known_from: Option<Time>) -> Vec<(Time, Command)> {
        let (mut commands, mut is_suspended) = (Vec::new(), false);
        let mut set = |time: Time, suspends: bool| {
            if std::mem::replace(&mut is_suspended, suspends) != suspends {
                commands.push((time, if suspends { Command::Suspend } else { Command::Resume }));
            }
        };
        for day in &self.days {
            let midnight = day.at(TimeOfDay::MIDNIGHT);
            set(
                midnight,
                !self.data.days.contains_key(day) || known_from.is_some_and(|time| midnight < time),
            );
            known_from
                .filter(|time| time.date() == *day)
                .into_iter()
                .for_each(|time| set(time, false));
        }
        commands
    }
}
