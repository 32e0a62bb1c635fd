//! What is measured over a day or a month, and the rates that follow (S7-S10, S13-S15).

use super::Duties;
use super::exact::{Fraction, Sum};
use super::validity::{Cause, Pair};
use parkett_engine::{Distance, Money, Percent, Trade};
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
        *self = self.with(other);
    }

    pub fn with(self, other: Self) -> Self {
        Self { attended: self.attended + other.attended, held: self.held + other.held }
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
    /// Seconds times the valid quote's relative spread, and times its size.
    quoted: (f64, f64),
    /// Of the sponsor trades.
    pub trades: u64,
    pub volume: u128,
    pub turnover: Money,
    /// S13: the volume in minimum sizes.
    minimum_sizes: Sum,
    /// S15: nanoseconds times spread over maximum. A percentage's scale is applied at the end.
    absolute_spreads: Sum,
    percent_spreads: Sum,
    /// S10: each day's passive share, and the number of days that have one.
    passive_shares: Sum,
    passive_days: u128,
    /// Of a day that runs.
    own_passive_turnover: u128,
    passive_turnover: u128,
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
                let relative_spread = pair.ask.units() as f64 / pair.bid.units() as f64 - 1.0;
                self.quoted.0 += time.as_secs_f64() * relative_spread;
                self.quoted.1 += time.as_secs_f64() * pair.sizes.0 as f64 / 2.0;
                let (gap, base) = pair.spread(maximum);
                let (sum, units) = match maximum {
                    Distance::Amount(amount) => (&mut self.absolute_spreads, amount.units()),
                    Distance::Percent(percent) => (&mut self.percent_spreads, percent.units()),
                };
                sum.add(time.as_nanos() * gap, base * u128::from(units.unsigned_abs()));
            }
        }
    }

    pub(super) fn add_trade(&mut self, trade: &Trade, duties: Duties) {
        self.trades += 1;
        self.volume += u128::from(trade.quantity.0);
        self.turnover += trade.price * trade.quantity;
        if !duties.minimum_size.is_zero() {
            self.minimum_sizes.add(trade.quantity.0.into(), duties.minimum_size.0.into());
        }
    }

    pub(super) fn add_passive_turnover(&mut self, value: Money, is_own: bool) {
        self.passive_turnover += value.units().unsigned_abs();
        self.own_passive_turnover += value.units().unsigned_abs() * u128::from(is_own);
    }

    /// S12: nothing that the day has measured counts.
    pub(super) fn exempt(&mut self) {
        *self = Self::default();
    }

    /// A day's measures at its end. S10: a day without passive turnover has no passive share.
    /// Without the others' trades, only a share of zero is known.
    pub(super) fn closed(mut self, has_own_trades_only: bool) -> Self {
        if self.passive_turnover > 0 && !(has_own_trades_only && self.own_passive_turnover > 0) {
            self.passive_shares.add(self.own_passive_turnover, self.passive_turnover);
            self.passive_days = 1;
        }
        self
    }

    pub(super) fn forget_passive_share(&mut self) {
        (self.passive_shares, self.passive_days) = Default::default();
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
        self.quoted = (self.quoted.0 + day.quoted.0, self.quoted.1 + day.quoted.1);
        self.trades += day.trades;
        self.volume += day.volume;
        self.turnover += day.turnover;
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

    /// The mean spread and size of the valid quote.
    pub fn mean_quote(&self) -> Option<(f64, f64)> {
        let seconds = self.valid_time.as_secs_f64();
        (seconds > 0.0).then(|| (self.quoted.0 / seconds, self.quoted.1 / seconds))
    }

    /// AQTB and ATWSBS, in floats.
    pub fn estimated_figures(&self) -> (Option<f64>, Option<f64>) {
        let time = self.valid_time.as_nanos() as f64
            + self.minimum_sizes.estimate() * BONUS.as_nanos() as f64;
        let spreads = self.absolute_spreads.estimate()
            + self.percent_spreads.estimate() * Percent::UNITS as f64;
        let over = |above: f64, below: f64| (below > 0.0).then(|| above / below);
        (over(time, self.effective_time.as_nanos() as f64), over(spreads, time))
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
    grades(|percent| aqtb.at_least(percent), |percent| atwsbs.at_most(percent))
}

/// The same from floats, which may be off in their last digits.
pub(super) fn indicative_rating(aqtb: f64, atwsbs: f64) -> String {
    let (share, noise) = (|percent: u8| f64::from(percent) / 100.0, 1e-13);
    grades(|percent| aqtb + noise >= share(percent), |percent| atwsbs - noise <= share(percent))
}

fn grades(is_time_at_least: impl Fn(u8) -> bool, is_spread_at_most: impl Fn(u8) -> bool) -> String {
    let time = if is_time_at_least(90) { 'A' } else { 'B' };
    let grades = [(75, 'A'), (80, 'B'), (85, 'C')];
    let spread = grades.into_iter().find(|(most, _)| is_spread_at_most(*most));
    String::from_iter([time, spread.map_or('D', |(_, grade)| grade)])
}
