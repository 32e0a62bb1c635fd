//! How busy each minute is: a daily curve, times a random clock. Orders and news both follow it.

use crate::base::{Stream, fraction};
use parkett_engine::{Date, Rules, Time, TimeOfDay, Window};
use parkett_scenarios::Flow;
use std::time::Duration;

/// Activity in each seventeenth of the day, which on Xetra is about half an hour. It is the count of
/// trades in all shares on one real day, smoothed, and has a mean of 1.
const CURVE: [f64; 17] =
    [1.4, 1.0, 1.0, 0.8, 0.8, 0.8, 0.7, 0.8, 0.8, 1.0, 0.9, 1.0, 1.15, 1.3, 1.05, 1.2, 1.3];
/// How many minutes a burst, a busy hour and a wild day last.
const MEMORIES: [f64; 3] = [4.0, 60.0, 700.0];
/// How much each of them weighs. The squares add up to about 3.
const WEIGHTS: [f64; 3] = [0.9, 1.25, 0.8];
/// More clustering than this changes how often orders come, and not how far each moves the price.
const MOST_NERVOUS: f64 = 0.4;
/// The minutes in which the morning's excess falls to a third.
const MORNING: f64 = 30.0;

#[derive(Clone, Copy)]
pub(super) struct Minute {
    /// How often orders come, which is 1 on average.
    pub activity: f64,
    /// The factor on moves and spreads. Weighted by the activity, its square is 1 on average.
    pub unrest: f64,
}

#[derive(Clone)]
pub(super) struct Tempo {
    stream: Stream,
    clustering: f64,
    busy_morning: f64,
    /// The clustering of the unrest. In a busy hour each order moves the price further.
    nervousness: f64,
    /// One standard normal for each of the memories.
    moods: [f64; 3],
    /// A day of these hours without the random clock.
    plain: (Option<Window>, Vec<Minute>),
    today: Vec<Minute>,
    pub start: Time,
    pub end: Time,
}

impl Tempo {
    /// An instrument's own.
    pub fn of(flow: &Flow, first_day: Date, stream: Stream) -> Self {
        // A fund's price moves with the wider market, however busy its own book is.
        let own_news = 1.0 - fraction(flow.correlation) * fraction(flow.correlation);
        let nervousness = own_news * flow.clustering.min(MOST_NERVOUS) / 4.0;
        Self { nervousness, ..Self::new(flow.clustering, flow.busy_morning, first_day, stream) }
    }

    pub fn new(clustering: f64, busy_morning: f64, first_day: Date, mut stream: Stream) -> Self {
        let (moods, start) = (MEMORIES.map(|_| stream.normal()), first_day.at(TimeOfDay::MIDNIGHT));
        let (plain, today) = Default::default();
        Self {
            stream,
            clustering,
            busy_morning,
            nervousness: 0.0,
            moods,
            plain,
            today,
            start,
            end: start,
        }
    }

    /// Draws the day's minutes.
    pub fn open(&mut self, day: Date, rules: &Rules) {
        let hours = rules.hours_on(day);
        (self.start, self.end) = (day.at(hours.start), day.at(hours.end));
        if self.plain.0.replace(hours) != Some(hours) {
            self.plain.1 = plain_day(hours, rules, self.busy_morning);
        }
        self.today.clone_from(&self.plain.1);
        let kept = MEMORIES.map(|memory| libm::exp(-1.0 / memory));
        let steps = kept.map(|kept| (kept, f64::sqrt(1.0 - kept * kept)));
        let (clustering, variance) =
            (self.clustering, WEIGHTS.iter().map(|it| it * it).sum::<f64>());
        for minute in &mut self.today {
            for (mood, (kept, new)) in self.moods.iter_mut().zip(steps) {
                *mood = kept * *mood + new * self.stream.normal();
            }
            let mood: f64 =
                self.moods.iter().zip(WEIGHTS).map(|(mood, weight)| mood * weight).sum();
            minute.activity *= libm::exp(clustering * (mood - clustering * variance / 2.0));
            let nerves = self.nervousness;
            if nerves != 0.0 {
                minute.unrest *= libm::exp(nerves * (mood - (clustering + nerves) * variance));
            }
        }
    }

    /// Outside the hours it is the nearest minute within them.
    #[inline]
    pub fn at(&self, time: Time) -> Minute {
        let minute = self.today.get(self.place(time)).or_else(|| self.today.last());
        minute.copied().unwrap_or(Minute { activity: 1.0, unrest: 1.0 })
    }

    /// Whether the day of `time` has been opened.
    #[inline]
    pub fn is_of_day(&self, time: Time) -> bool {
        !self.today.is_empty() && time.date() == self.start.date()
    }

    #[inline]
    fn place(&self, time: Time) -> usize {
        ((time.number() - self.start.number()).max(0).unsigned_abs() / 60_000_000_000) as usize
    }

    /// When as much has happened since `time` as in so many `seconds` of an average day, unless the
    /// day ends first.
    pub fn after(&self, time: Time, mut seconds: f64) -> Option<Time> {
        let mut now = time.since(self.start).as_secs_f64();
        for (place, minute) in self.today.iter().enumerate().skip(self.place(time)) {
            let end = 60.0 * (place + 1) as f64;
            if seconds < (end - now) * minute.activity {
                let then = self.start + Duration::from_secs_f64(now + seconds / minute.activity);
                return Some(then.max(time)).filter(|then| *then < self.end);
            }
            (seconds, now) = (seconds - (end - now) * minute.activity, end);
        }
        None
    }
}

fn plain_day(hours: Window, rules: &Rules, busy_morning: f64) -> Vec<Minute> {
    let minutes = |time: TimeOfDay| time.since(hours.start).as_secs_f64() / 60.0;
    let opens = if let Rules::Xetra(it) = rules { minutes(it.opening.window().end) } else { 0.0 };
    let count = libm::ceil(minutes(hours.end)) as usize;
    let minute = |place: usize| {
        let since_opening = (place as f64 - opens).abs();
        (
            CURVE[place * CURVE.len() / count],
            1.0 + busy_morning * libm::exp(-since_opening / MORNING),
        )
    };
    let day: Vec<(f64, f64)> = (0..count).map(minute).collect();
    let mean =
        day.iter().map(|(activity, variance)| activity * variance).sum::<f64>() / count as f64;
    let minute = |(activity, variance)| Minute { activity, unrest: f64::sqrt(variance / mean) };
    day.into_iter().map(minute).collect()
}

/// Random times that follow a tempo.
#[derive(Clone)]
pub(super) struct Arrivals {
    stream: Stream,
    per_hour: f64,
    pub next: Option<Time>,
}

impl Arrivals {
    pub fn new(per_hour: f64, stream: Stream) -> Self {
        Self { stream, per_hour: per_hour.abs(), next: None }
    }

    pub fn draw_after(&mut self, now: Time, tempo: &Tempo) {
        self.next = tempo.after(now, self.stream.exponential(3600.0 / self.per_hour));
    }
}
