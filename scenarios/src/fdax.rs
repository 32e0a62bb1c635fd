//! S12: the FDAX rule. Index prices go in, and the exchange's declarations come out.

use crate::script::Clock;
use crate::table::{Column, Table};
use crate::{Fault, Files, InputError, Setup, listed};
use parkett_engine::{Command, Date, MarketState, Price, Time, TimeOfDay};
use std::collections::{BTreeSet, VecDeque};
use std::time::Duration;

const COLUMNS: &[Column] =
    &[Column::text("time"), Column::text("date").optional(), Column::number("price")];
const WINDOW: Duration = Duration::from_secs(30 * 60);
const HOUR: Duration = Duration::from_secs(60 * 60);

type Declarations = Vec<(Time, Command)>;

fn at(day: Date, time: &str) -> Time {
    day.at(time.parse::<TimeOfDay>().expect("a time"))
}

/// 1.5 % or more.
fn is_large_move(from: Price, to: Price) -> bool {
    1000 * u128::from(from.units().abs_diff(to.units()))
        >= 15 * u128::from(from.units().unsigned_abs())
}

pub(crate) fn declarations(
    files: &Files,
    setup: &Setup,
) -> Result<(Declarations, Vec<InputError>), InputError> {
    let mut clock = Clock::new(setup).without_bounds();
    let mut table = Table::open_all(files, COLUMNS, &clock)?;
    let mut rule =
        Rule { setup, day: None, evening: None, declared: Vec::new(), days: BTreeSet::new() };
    while table.next_row()? {
        let mut read = || {
            let (time, cell) = (table.time(&mut clock)?, table.need(2)?);
            let price = Some(table.price(cell)?).filter(|price| price.units() > 0);
            Ok((
                time,
                price
                    .ok_or_else(|| Fault::not_a("an index price", cell, "it must be above zero"))?,
            ))
        };
        let (time, price) = read().map_err(|fault| table.error(fault))?;
        rule.add(time, price);
    }
    rule.end_day();
    let (span, name) = (setup.span(), files.name().to_string_lossy());
    rule.declared.retain(|(time, _)| span.contains(time));
    let warnings = table.take_warnings().into_iter();
    let gaps: Vec<_> = rule.gaps().map(|cause| InputError::in_file(&name, cause)).collect();
    Ok((rule.declared, warnings.chain(gaps).collect()))
}

struct Rule<'a> {
    setup: &'a Setup,
    day: Option<Day>,
    /// The last day that had a price by 17:45, and that price.
    evening: Option<(Date, Price)>,
    declared: Declarations,
    /// The trading days that have prices, each with whether the night before could be judged.
    days: BTreeSet<(Date, bool)>,
}

struct Day {
    date: Date,
    /// The last price by 08:45, until it has been compared.
    morning: Option<Price>,
    evening: Option<Price>,
    suspensions: u32,
    suspended_until: Option<Time>,
    /// The window's prices that no later one undercuts, and those that no later one tops.
    extremes: [VecDeque<(Time, Price)>; 2],
}

impl Rule<'_> {
    /// Where the rule could not be applied, or the table has no effect.
    fn gaps(&self) -> impl Iterator<Item = String> {
        let setup = self.setup;
        let days = || setup.rules.calendar().days_from(setup.start).take(setup.days as usize);
        let has = |day: Date, night: bool| self.days.contains(&(day, night));
        let lacking = days().filter(|day| !has(*day, true) && !has(*day, false));
        let nights = days().filter(|day| !has(*day, true) && has(*day, false));
        let is_sponsored = setup
            .sponsors
            .iter()
            .any(|it| it.designated && setup.listings[it.listing].kind.is_share());
        [
            listed(lacking).map(|days| format!("the index has no prices for {days}, so the FDAX rule suspends nothing then")),
            listed(nights).map(|days| format!("the index lacks a price by 17:45 of the day before or by 08:45 of {days}, so that night's move is not judged")),
            (!is_sponsored).then(|| "the index changes no score, since the FDAX rule is for sponsors of shares".into()),
        ]
        .into_iter()
        .flatten()
    }

    fn add(&mut self, time: Time, price: Price) {
        let date = time.date();
        if !self.setup.rules.calendar().is_trading_day(date) {
            return;
        }
        if self.day.as_ref().is_some_and(|day| day.date != date) {
            self.end_day();
        }
        let fresh = Day {
            date,
            morning: None,
            evening: None,
            suspensions: 0,
            suspended_until: None,
            extremes: Default::default(),
        };
        let mut day = self.day.take().unwrap_or(fresh);
        if time <= at(date, "08:45") {
            day.morning = Some(price)
        } else {
            self.compare_overnight(&mut day)
        }
        if time <= at(date, "17:45") {
            day.evening = Some(price);
        }
        // Prices from within a suspension start none, and later ones are compared with them.
        let (has_moved, hours) = (day.moves(time, price), self.setup.rules.hours_on(date));
        if has_moved
            && day.suspended_until.is_none_or(|end| time >= end)
            && (hours.start..hours.end).contains(&time.time_of_day())
        {
            self.suspend(&mut day, time, (time + HOUR).min(date.at(TimeOfDay::LAST)));
        }
        self.day = Some(day);
    }

    fn compare_overnight(&mut self, day: &mut Day) {
        let calendar = self.setup.rules.calendar();
        let evening = self.evening.filter(|(date, _)| calendar.after(*date) == day.date);
        self.days.insert((day.date, evening.and(day.morning).is_some()));
        if evening.zip(day.morning.take()).is_some_and(|((_, from), to)| is_large_move(from, to)) {
            self.suspend(day, at(day.date, "08:45"), at(day.date, "10:00"));
        }
    }

    fn suspend(&mut self, day: &mut Day, from: Time, until: Time) {
        day.suspensions += 1;
        day.suspended_until = day.suspended_until.max(Some(until));
        let declare = |state: MarketState, on: bool| Command::Declare { state, on };
        match day.suspensions {
            1 => self.declared.extend([
                (from, declare(MarketState::Fdax, true)),
                (until, declare(MarketState::Fdax, false)),
            ]),
            2 => self.declared.push((from, declare(MarketState::FdaxDay, true))),
            _ => {}
        }
        // With an early opening, the morning's comparison can fall within an earlier suspension.
        self.declared.sort_by_key(|(time, _)| *time);
    }

    fn end_day(&mut self) {
        let Some(mut day) = self.day.take() else { return };
        self.compare_overnight(&mut day);
        self.evening = day.evening.map(|price| (day.date, price));
    }
}

impl Day {
    /// Adds a price to the window, and says whether it is far from any of the last 30 minutes.
    fn moves(&mut self, time: Time, price: Price) -> bool {
        let mut moved = false;
        for (queue, is_high) in self.extremes.iter_mut().zip([false, true]) {
            while queue.pop_front_if(|(then, _)| time.since(*then) > WINDOW).is_some() {}
            moved |= queue.front().is_some_and(|(_, extreme)| is_large_move(*extreme, price));
            while queue.pop_back_if(|(_, earlier)| (*earlier < price) == is_high).is_some() {}
            queue.push_back((time, price));
        }
        moved
    }
}
