//! Twelve statistics of minute bars, by which a simulated market is held against a real one.

use super::bars::{Bar, Day, MINUTES};
use std::ops::Index;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fact {
    Trades,
    TradeValue,
    Volatility,
    Kurtosis,
    Clustering,
    Reversal,
    Burstiness,
    VolumeSpread,
    VolumeAndMoves,
    FirstHour,
    Overnight,
    Range,
}

impl Fact {
    /// Each with its name in JSON, and for people.
    pub const ALL: [(Self, &str, &str); 12] = [
        (Self::Trades, "trades_per_day", "trades a day"),
        (Self::TradeValue, "value_per_trade", "value of a trade"),
        (Self::Volatility, "volatility", "volatility over a day, in %"),
        (Self::Kurtosis, "kurtosis", "heavy tails (kurtosis of 5-minute returns)"),
        (Self::Clustering, "volatility_clustering", "large moves follow large moves (correlation)"),
        (Self::Reversal, "return_autocorrelation", "a move goes on in the next bar (correlation)"),
        (Self::Burstiness, "fano_factor", "trades come in bursts (Fano factor, 5 minutes)"),
        (
            Self::VolumeSpread,
            "daily_volume_variation",
            "days differ in volume (deviation over mean)",
        ),
        (Self::VolumeAndMoves, "volume_and_moves", "volume comes with moves (correlation)"),
        (Self::FirstHour, "first_hour_share", "the first hour's share of the variance"),
        (Self::Overnight, "overnight_share", "the night's share of the variance"),
        (Self::Range, "bar_range", "range of a minute with several trades, in bp"),
    ];
}

/// None where the days cannot say.
#[derive(Clone, Copy)]
pub(super) struct Facts([Option<f64>; 12]);

impl Index<Fact> for Facts {
    type Output = Option<f64>;

    fn index(&self, fact: Fact) -> &Option<f64> {
        &self.0[fact as usize]
    }
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), it| (sum + it, count + 1.0));
    sum / count
}

fn variance(values: &[f64]) -> f64 {
    let middle = mean(values.iter().copied());
    mean(values.iter().map(|it| (it - middle) * (it - middle)))
}

fn correlation(pairs: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    let (xs, ys): (Vec<f64>, Vec<f64>) = pairs.into_iter().unzip();
    let [x, y] = [&xs, &ys].map(|it| mean(it.iter().copied()));
    let covariance = mean(xs.iter().zip(&ys).map(|(a, b)| (a - x) * (b - y)));
    covariance / libm::sqrt(variance(&xs) * variance(&ys))
}

fn squares(values: &[f64]) -> f64 {
    values.iter().map(|it| it * it).sum()
}

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    Some(values.get(values.len() / 2)?.midpoint(values[(values.len() - 1) / 2]))
}

/// Each bar's return, from the close of the one before, or for the first from its own opening.
fn returns(day: &Day) -> Vec<f64> {
    let starts =
        day.bars.first().map(|bar| bar.open).into_iter().chain(day.bars.iter().map(|it| it.close));
    day.bars.iter().zip(starts).map(|(bar, start)| libm::log(bar.close / start)).collect()
}

/// Sums over `width` minutes.
fn binned(day: &Day, values: impl IntoIterator<Item = f64>, width: usize) -> Vec<f64> {
    let mut sums = vec![0.0; MINUTES / width];
    day.bars.iter().zip(values).for_each(|(bar, value)| sums[bar.minute / width] += value);
    sums
}

/// How many half hours have a trade. The volatility rests on their returns.
pub(super) fn half_hours(days: &[Day]) -> usize {
    let same = |a: &Bar, b: &Bar| a.minute / 30 == b.minute / 30;
    days.iter().map(|day| day.bars.chunk_by(same).count()).sum()
}

/// The moves from one day's last trade to the next day's first, over any quiet days between.
pub(super) fn nights(days: &[Day]) -> Vec<f64> {
    let (mut nights, mut close) = (Vec::new(), None);
    for day in days {
        close = close.filter(|_| day.follows && day.is_whole());
        nights.extend(
            close.zip(day.bars.first()).map(|(close, bar): (f64, _)| libm::log(bar.open / close)),
        );
        close = day.bars.last().map(|bar| bar.close).or(close).filter(|_| day.is_whole());
    }
    nights
}

impl Facts {
    pub fn of(days: &[Day]) -> Self {
        let length = days.iter().map(|day| day.covered as f64).sum::<f64>() / MINUTES as f64;
        let bars = || days.iter().flat_map(|day| &day.bars);
        let trades: f64 = bars().map(|bar| bar.trades).sum();
        let moves = |day: &Day, width: usize| binned(day, returns(day), width);
        let day_variance = days.iter().map(|day| squares(&moves(day, 30))).sum::<f64>() / length;

        let whole: Vec<&Day> = days.iter().filter(|day| day.is_whole()).collect();
        let short_moves: Vec<Vec<f64>> = whole.iter().map(|day| moves(day, 5)).collect();
        let power =
            |power: i32| mean(short_moves.iter().flatten().map(|it| libm::pow(*it, power.into())));
        let lagged = |lag: usize| {
            let pairs = short_moves.iter().flat_map(|day| day.iter().zip(&day[lag..]));
            correlation(pairs.map(|(a, b)| (a.abs(), b.abs())))
        };
        let successive = days.iter().flat_map(|day| {
            let returns = returns(day);
            (2..returns.len()).map(move |place| (returns[place - 1], returns[place]))
        });
        let sums = |of: fn(&Bar) -> f64, width: usize| -> Vec<f64> {
            whole.iter().flat_map(|day| binned(day, day.bars.iter().map(of), width)).collect()
        };
        let (counts, volumes) = (sums(|bar| bar.trades, 5), sums(|bar| bar.volume, MINUTES));
        let sizes_of_moves = whole.iter().flat_map(|day| moves(day, 30)).map(f64::abs);
        let first_hours: f64 = short_moves.iter().map(|day| squares(&day[..12])).sum();
        let pairs = days.windows(2).filter(|it| it[1].follows && it.iter().all(Day::is_whole));
        let night_variance = squares(&nights(days)) / pairs.count() as f64;
        let several = bars().filter(|bar| bar.trades > 1.0);
        let facts = [
            trades / length,
            bars().map(|bar| bar.volume * bar.close).sum::<f64>() / trades,
            100.0 * libm::sqrt(day_variance),
            power(4) / (power(2) * power(2)),
            mean((1..=12).map(lagged)),
            correlation(successive),
            variance(&counts) / mean(counts.iter().copied()),
            if volumes.len() > 1 {
                libm::sqrt(variance(&volumes)) / mean(volumes)
            } else {
                f64::NAN
            },
            correlation(sums(|bar| bar.volume, 30).into_iter().zip(sizes_of_moves)),
            first_hours / short_moves.iter().map(|day| squares(day)).sum::<f64>(),
            night_variance / (night_variance + day_variance),
            1e4 * mean(several.map(|bar| libm::log(bar.high / bar.low))),
        ];
        Self(facts.map(|it| it.is_finite().then_some(it)))
    }

    /// The 10th and the 90th percentile.
    pub fn range(runs: &[Self]) -> [Self; 2] {
        [0.1, 0.9].map(|share| {
            Self(Fact::ALL.map(|(fact, ..)| {
                let mut values: Vec<f64> = runs.iter().filter_map(|run| run[fact]).collect();
                values.sort_by(f64::total_cmp);
                values.get((share * values.len() as f64) as usize).copied()
            }))
        })
    }

    pub fn median(runs: &[Self]) -> Self {
        Self(Fact::ALL.map(|(fact, ..)| median(runs.iter().filter_map(|run| run[fact]))))
    }
}
