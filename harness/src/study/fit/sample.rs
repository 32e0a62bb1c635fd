//! The real days that a fit rests on, and what the data leaves open about them.

use super::bars::{Day, MINUTES, minute_of, minutes_open};
use crate::base::format::counted;
use crate::base::to_float;
use parkett_engine::{Calendar, Date};
use parkett_scenarios::import::History;
use parkett_scenarios::listed;
use std::collections::BTreeMap;

/// With more trades a day, a day without any is missing and not quiet.
const NEVER_QUIET: f64 = 30.0;
/// A silence of so many usual pauses at either end of a day is missing data.
const LONG_SILENCE: f64 = 30.0;
/// A step by a greater factor is more often a wrong price or a split than a trade.
const LEAP: f64 = 1.4;
/// Among fewer rows, an honest trade often has most of the volume.
const FEW_ROWS: usize = 10;

pub(super) struct Sample {
    pub days: Vec<Day>,
    pub first_day: Date,
    pub last_day: Date,
    /// What was inferred or left out.
    pub doubts: Vec<String>,
}

impl Sample {
    /// None if no trade lies in the hours of continuous trading.
    pub fn new(history: &History) -> Option<Self> {
        let mut days: BTreeMap<Date, Day> =
            history.days.iter().map(|(date, _)| (*date, Day::default())).collect();
        let (mut outside, mut ends_bar) = (0, false);
        for point in &history.points {
            // A bar's last price is a point without trades, right after its first.
            let is_close = std::mem::replace(&mut ends_bar, point.trades > 0) && history.has_bars;
            match minute_of(point.time) {
                Some(minute) if point.trades > 0 || is_close => {
                    let day = days.entry(point.time.date()).or_default();
                    let range = point.range.filter(|_| !is_close);
                    day.add(minute, point.price, range, (point.trades, point.volume.0));
                }
                Some(_) => {}
                None => outside += point.trades,
            }
        }
        let trades: f64 = days.values().flat_map(|day| &day.bars).map(|bar| bar.trades).sum();
        if trades == 0.0 {
            return None;
        }
        let is_busy = trades / days.len() as f64 > NEVER_QUIET;
        let mut doubts = Vec::from_iter(leaps(history).into_iter().chain(block(history)));
        // The closing auction is often in the data, and is meant to be left out.
        if outside as f64 > 0.05 * trades {
            doubts.push(format!(
                "The fit leaves out {} outside 09:00 to 17:30. Times without an offset are read as Frankfurt's.",
                counted(outside, "trade")
            ));
        }
        for (date, hours) in &history.days {
            let day = days.get_mut(date).expect("it was added");
            let open =
                |start: i64, end: i64| (end.min(MINUTES as i64) - start.max(0)).max(0) as usize;
            let gaps = history.gaps.iter().filter(|(start, _)| start.date() == *date);
            let missing = gaps.map(|gap| {
                open(minutes_open(gap.0.time_of_day()), minutes_open(gap.1.time_of_day()))
            });
            day.covered = match hours {
                Some(it) => {
                    open(minutes_open(it.start), minutes_open(it.end)).saturating_sub(missing.sum())
                }
                None if is_busy => busy_stretch(day),
                None => MINUTES,
            };
        }
        days.retain(|_, day| day.covered > 0);
        let (first_day, last_day) = (*days.first_key_value()?.0, *days.last_key_value()?.0);
        let calendar = Calendar::default();
        let absent = calendar.days_from(first_day).take_while(|day| *day < last_day);
        let absent: Vec<Date> = absent.filter(|day| !days.contains_key(day)).collect();
        // Files of the whole market would show a quiet day, and a long silence is no quiet either.
        let are_quiet = !is_busy
            && history.days.iter().all(|(_, hours)| hours.is_none())
            && absent.len() <= days.len();
        doubts.extend(listed(&absent).map(|dates| match are_quiet {
            true => format!("The data has no trade on {dates}. Such a day counts as quiet, since the share trades so seldom."),
            false => format!("The data has nothing for {dates}. Such a day is left out."),
        }));
        let quiet = Day { covered: MINUTES, ..Day::default() };
        days.extend(absent.iter().filter(|_| are_quiet).map(|date| (*date, quiet.clone())));
        let short = days.iter().filter(|(_, day)| !day.is_whole());
        doubts.extend(
            listed(
                short.map(|(date, day)| format!("{date} ({} of {MINUTES} minutes)", day.covered)),
            )
            .map(|dates| {
                format!("The data covers only a part of {dates}. That part is scaled up to a day.")
            }),
        );
        let mut before: Option<Date> = None;
        for (date, day) in &mut days {
            day.follows = before.replace(*date).is_some_and(|it| calendar.after(it) >= *date);
        }
        Some(Self { days: days.into_values().collect(), first_day, last_day, doubts })
    }

    /// In days.
    pub fn length(&self) -> f64 {
        self.days.iter().map(|day| day.covered).sum::<usize>() as f64 / MINUTES as f64
    }
}

/// The minutes that a busy day covers, where only its own trades can tell.
fn busy_stretch(day: &Day) -> usize {
    let Some((first, last)) = day.bars.first().zip(day.bars.last()) else { return 0 };
    let pause = (last.minute + 1 - first.minute) as f64 / day.bars.len() as f64;
    let silences = [first.minute, MINUTES - 1 - last.minute];
    MINUTES - silences.into_iter().filter(|it| *it as f64 > LONG_SILENCE * pause).sum::<usize>()
}

fn leaps(history: &History) -> Option<String> {
    let steps = history.points.iter().zip(&history.points[1..]);
    let leaps = steps
        .filter(|(a, b)| to_float(a.price.max(b.price)) > LEAP * to_float(a.price.min(b.price)));
    let leaps =
        listed(leaps.map(|(a, b)| format!("from {} to {} at {}", a.price, b.price, b.time)))?;
    Some(format!(
        "The price leaps {leaps}. If that is a wrong price or a split, mend the data, since it ruins the fitted volatility."
    ))
}

/// A row with most of the volume sets the size of every simulated order.
fn block(history: &History) -> Option<String> {
    let rows = || history.points.iter().filter(|it| it.trades > 0 && minute_of(it.time).is_some());
    let largest = rows().max_by_key(|it| it.volume)?;
    let share = largest.volume.0 as f64 / rows().map(|it| it.volume.0 as f64).sum::<f64>();
    (share > 0.5 && rows().count() >= FEW_ROWS).then(|| {
        format!(
            "The {} at {} are {:.0}% of all the volume. If that is a wrong quantity or a block trade, mend the data, since it ruins the fitted order size.",
            counted(largest.volume.0, "share"),
            largest.time,
            libm::floor(100.0 * share)
        )
    })
}
