//! What is measured over a day or a month, and the rates that follow (S7-S10, S13-S15).

use super::Duties;
use super::exact::{Fraction, Sum};
use super::validity::{Cause, Pair};
use parkett_engine::{Distance, Money, Percent, Quantity};
use serde::Serialize;
use std::collections::BTreeMap;
use std::time::Duration;

/// S13: what trading one minimum size earns.
const BONUS: Duration = Duration::from_secs(30 * 60);

/// How many auctions of a kind a sponsor took part in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Attendance {
    pub attended: u64,
    pub held: u64,
}

impl Attendance {
    pub fn add(&mut self, attended: bool) {
        self.merge(Self { attended: attended.into(), held: 1 });
    }

    fn merge(&mut self, other: Self) {
        self.attended += other.attended;
        self.held += other.held;
    }

    pub fn rate(self) -> Option<Fraction> {
        Fraction::of(self.attended.into(), self.held.into())
    }
}

/// What one cause cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Loss {
    pub time: Duration,
    pub auctions: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Measures {
    /// S7
    pub effective_time: Duration,
    pub valid_time: Duration,
    /// S8
    pub auctions: Attendance,
    pub opening_auctions: Attendance,
    pub interruptions: Attendance,
    pub losses: BTreeMap<Cause, Loss>,
    /// S13: the shares of sponsor trades, and the same in minimum sizes.
    pub volume: u128,
    minimum_sizes: Sum,
    /// S15: nanoseconds times spread over maximum. A percentage's scale is applied at the end.
    absolute_spreads: Sum,
    percent_spreads: Sum,
    /// S10: each day's passive share, and the number of days that have one.
    passive_shares: Sum,
    passive_days: u128,
}

impl Measures {
    pub(super) fn add_time(
        &mut self,
        time: Duration,
        quote: Result<Pair, Cause>,
        maximum: Distance,
    ) {
        self.effective_time += time;
        match quote {
            Err(cause) => self.losses.entry(cause).or_default().time += time,
            Ok(pair) => {
                self.valid_time += time;
                let (gap, base) = pair.spread(maximum);
                let (sum, units) = match maximum {
                    Distance::Amount(amount) => (&mut self.absolute_spreads, amount.units()),
                    Distance::Percent(percent) => (&mut self.percent_spreads, percent.units()),
                };
                sum.add(time.as_nanos() * gap, base * u128::from(units.unsigned_abs()));
            }
        }
    }

    pub(super) fn add_trade(&mut self, shares: Quantity, duties: Duties) {
        self.volume += u128::from(shares.0);
        if !duties.minimum_size.is_zero() {
            self.minimum_sizes.add(shares.0.into(), duties.minimum_size.0.into());
        }
    }

    /// S10: a day without passive turnover is left out.
    pub(super) fn add_passive_day(&mut self, own: Money, all: Money) {
        if all != Money::default() {
            self.passive_shares.add(own.units().unsigned_abs(), all.units().unsigned_abs());
            self.passive_days += 1;
        }
    }

    /// S9: a month's rate is its sum over its sum.
    pub(super) fn merge(&mut self, day: &Self) {
        self.effective_time += day.effective_time;
        self.valid_time += day.valid_time;
        self.auctions.merge(day.auctions);
        self.opening_auctions.merge(day.opening_auctions);
        self.interruptions.merge(day.interruptions);
        for (cause, loss) in &day.losses {
            let sum = self.losses.entry(*cause).or_default();
            (sum.time, sum.auctions) = (sum.time + loss.time, sum.auctions + loss.auctions);
        }
        self.volume += day.volume;
        self.minimum_sizes.merge(&day.minimum_sizes);
        self.absolute_spreads.merge(&day.absolute_spreads);
        self.percent_spreads.merge(&day.percent_spreads);
        self.passive_shares.merge(&day.passive_shares);
        self.passive_days += day.passive_days;
    }

    /// S7
    pub fn presence(&self) -> Option<Fraction> {
        Fraction::of(self.valid_time.as_nanos(), self.effective_time.as_nanos())
    }

    /// S10: the mean of the daily shares.
    pub fn passive_share(&self) -> Option<Fraction> {
        self.passive_shares.total().over(&Fraction::whole(self.passive_days))
    }

    /// S13
    fn time_with_bonus(&self) -> Fraction {
        Fraction::whole(self.valid_time.as_nanos())
            + self.minimum_sizes.total().times(BONUS.as_nanos())
    }

    /// S14: not capped.
    pub fn aqtb(&self) -> Option<Fraction> {
        self.time_with_bonus().over(&Fraction::whole(self.effective_time.as_nanos()))
    }

    /// S15: bonus time counts with a spread of zero.
    pub fn atwsbs(&self) -> Option<Fraction> {
        let percent = self.percent_spreads.total().times(Percent::UNITS.unsigned_abs().into());
        (self.absolute_spreads.total() + percent).over(&self.time_with_bonus())
    }
}

/// S14, S15
pub(super) fn rating(aqtb: &Fraction, atwsbs: &Fraction) -> String {
    let time = if aqtb.at_least(90) { 'A' } else { 'B' };
    let grades = [(75, 'A'), (80, 'B'), (85, 'C')];
    let spread = grades.into_iter().find(|(most, _)| atwsbs.at_most(*most));
    String::from_iter([time, spread.map_or('D', |(_, grade)| grade)])
}
