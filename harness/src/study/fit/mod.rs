//! Fits a simulated market to a real share. `docs/fitting.md` has the method.

mod bars;
mod candidate;
mod facts;
mod sample;
mod search;
#[cfg(test)]
mod tests;
mod text;
mod trial;

use super::pool;
use crate::base::format::counted;
use crate::base::{Error, Result, fraction, to_float};
use candidate::{Basis, Candidate, Key, Knob};
use facts::{Fact, Facts};
use parkett_engine::{Date, Distance, Price};
use parkett_scenarios::import::{Choice, History};
use parkett_scenarios::{InputError, Keyword, Profile};
use sample::Sample;
use search::{Aim, Search};
use serde::Serialize;
use std::path::PathBuf;

/// No share on Xetra comes near it, and a fit would take hours.
const MOST_TRADES: f64 = 500_000.0;
/// Fewer days or trades than these get a warning.
const FEW_DAYS: f64 = 4.5;
const FEW_TRADES: f64 = 100.0;
/// A level that the simulation misses by a greater factor gets a warning.
const MISS: f64 = 1.5;

const TOO_WIDE: &str = "The spread that you gave is wider than the trades allow: bouncing between such a bid and ask alone would move the price more than it moved. Check the spread.";

/// What to fit.
pub struct Request {
    /// Files or folders.
    pub data: Vec<PathBuf>,
    /// A mnemonic or an ISIN.
    pub name: String,
    /// Needed where it trades in several.
    pub currency: Option<String>,
    /// The usual distance between the best bid and ask.
    pub spread: Option<Distance>,
    /// The one to start from, in place of the nearest.
    pub profile: Option<Profile>,
}

/// It prints for people, and serializes as the command line's JSON.
#[derive(Serialize)]
pub struct Fit {
    instrument: String,
    source: &'static str,
    first_day: Date,
    last_day: Date,
    days: usize,
    trades: u64,
    profile: &'static str,
    statistics: Vec<Statistic>,
    /// What the simulated statistics rest on.
    runs: usize,
    days_per_run: u32,
    /// The simulated market's median, as a share of the price.
    pub(super) spread: Option<f64>,
    settings: Vec<Setting>,
    notes: Vec<String>,
    warnings: Vec<String>,
    /// As TOML.
    pub scenario: String,
    /// The warnings, and those of the files, as they are printed.
    #[serde(skip)]
    pub messages: Vec<String>,
}

#[derive(Serialize)]
struct Statistic {
    name: &'static str,
    description: &'static str,
    real: Option<f64>,
    simulated: Option<f64>,
    /// Four in five single runs lie between these.
    low: Option<f64>,
    high: Option<f64>,
}

#[derive(Serialize)]
struct Setting {
    key: &'static str,
    value: String,
    basis: Basis,
    /// How far the data counted against the profile.
    weight: f64,
    grounds: String,
}

impl Request {
    /// Reads the data, and searches.
    pub fn fit(&self) -> Result<Fit> {
        let pool = pool(None).map_err(|cause| Error::in_file(&self.data[0], cause))?;
        pool.install(|| self.fit_on_present_pool())
    }

    pub(super) fn fit_on_present_pool(&self) -> Result<Fit> {
        let choice = Choice { name: self.name.clone(), currency: self.currency.clone() };
        let history = History::read(&self.data, &choice)?;
        let refused = |cause: String| Error::in_file(&self.data[0], cause);
        let sample = Sample::new(&history).ok_or_else(|| {
            refused(format!(
                "`{}` has no trade in continuous trading, 09:00 to 17:30 in Frankfurt",
                self.name
            ))
        })?;
        let real = Facts::of(&sample.days);
        let pace = real[Fact::Trades].unwrap_or(0.0);
        if pace > MOST_TRADES {
            return Err(refused(format!(
                "{pace:.0} trades a day are more than a fit can simulate"
            )));
        }
        let spread = self.spread.map(|it| match it {
            Distance::Percent(share) => fraction(share),
            Distance::Amount(amount) => to_float(amount) / to_float(history.last_price),
        });
        if spread.is_some_and(|it| it <= 0.0 || it > 0.2) {
            return Err(refused(format!(
                "a spread is above zero and at most 20% of the price, which is {}",
                history.last_price
            )));
        }
        let mut candidate = Candidate {
            symbol: self.name.to_uppercase(),
            price: history.last_price,
            tick: history.tick.as_ref().map_or(Price::from_cents(1), |(tick, _)| *tick),
            profile: self.profile.unwrap_or(Profile::nearest(history.is_fund, pace)),
            factors: [1.0; 7],
        };
        let aims = search::aims(&sample, &real);
        let search = Search { sample: &sample, real: &real, aims: &aims, spread };
        let measured = search.improve(&mut candidate)?;

        let trades =
            sample.days.iter().flat_map(|day| &day.bars).map(|bar| bar.trades).sum::<f64>();
        let misses = [
            ("trades a day", real[Fact::Trades], measured.facts[Fact::Trades]),
            ("value of a trade", real[Fact::TradeValue], measured.facts[Fact::TradeValue]),
            ("volatility", real[Fact::Volatility], measured.facts[Fact::Volatility]),
            ("spread", spread, measured.spread),
        ];
        let misses = misses.into_iter().filter_map(|(what, real, simulated)| {
            let ratio = simulated? / real.filter(|it| *it > 0.0)?;
            (ratio.max(1.0 / ratio) > MISS)
                .then(|| format!("The simulated market has {ratio:.2} times the share's {what}."))
        });
        let warnings: Vec<String> = thinness(&sample, trades)
            .into_iter()
            .chain(sample.doubts.clone())
            .chain(misses)
            .chain(search.is_spread_too_wide(&candidate).then(|| TOO_WIDE.into()))
            .collect();
        let file = self.data[0].to_string_lossy();
        let located = warnings.iter().map(|it| InputError::in_file(&file, it));
        let messages =
            history.warnings.iter().cloned().chain(located).map(|it| it.render("warning"));
        let statistic = |(fact, name, description)| Statistic {
            name,
            description,
            real: real[fact],
            simulated: measured.facts[fact],
            low: measured.range[0][fact],
            high: measured.range[1][fact],
        };
        let setting = |key: &Key| setting(key, &aims, spread.is_some());
        let mut fit = Fit {
            instrument: candidate.symbol.clone(),
            source: history.kind,
            first_day: sample.first_day,
            last_day: sample.last_day,
            days: sample.days.len(),
            trades: trades as u64,
            profile: candidate.profile.word(),
            statistics: Fact::ALL.map(statistic).into(),
            runs: measured.runs,
            days_per_run: measured.days,
            spread: measured.spread,
            settings: candidate.keys().iter().map(setting).chain([informed(&candidate)]).collect(),
            notes: notes(&history),
            messages: messages.collect(),
            warnings: history
                .warnings
                .iter()
                .map(|it| it.cause().to_owned())
                .chain(warnings)
                .collect(),
            scenario: String::new(),
        };
        fit.scenario = fit.heading_comment() + &candidate.scenario(|key| setting(key).comment());
        Ok(fit)
    }
}

fn thinness(sample: &Sample, trades: f64) -> Option<String> {
    let days = if sample.length() < 0.97 {
        "less than a day".into()
    } else {
        counted(sample.length().round(), "day")
    };
    (sample.length() < FEW_DAYS || trades < FEW_TRADES).then(|| {
        format!(
            "The fit rests on {days} with {}, which is little: one day's volume and volatility often differ from the next by half. Give it {}.",
            counted(trades, "trade"),
            if sample.length() < FEW_DAYS { "five days or more, and some hundred trades" } else { "enough days for some hundred trades" }
        )
    })
}

fn notes(history: &History) -> Vec<String> {
    let tick =
        history.tick.iter().map(|(tick, grounds)| format!("The tick is {tick} ({grounds})."));
    let price = format!("The reference price {} is the data's last.", history.last_price);
    let duties =
        "Trades show no corridors and no liquidity class, so add those keys for a sponsor.";
    history.notes.iter().cloned().chain(tick).chain([price, duties.into()]).collect()
}

fn setting(key: &Key, aims: &[Aim], has_spread: bool) -> Setting {
    let (basis, weight, grounds) = match aims.iter().find(|aim| Some(aim.knob) == key.knob) {
        Some(Aim { weight: 0.0, .. }) => (Basis::Borrowed, 0.0, "the data does not show it".into()),
        Some(&Aim { weight, fact, .. }) => {
            let basis = if weight < 0.5 { Basis::Borrowed } else { Basis::Fitted };
            let what =
                Fact::ALL[fact as usize].2.split([',', '(']).next().unwrap_or_default().trim();
            let share =
                if weight < 1.0 { format!("{:.0}% ", 100.0 * weight) } else { String::new() };
            (basis, weight, format!("{share}from \"{what}\""))
        }
        None if key.knob != Some(Knob::Spread) => {
            (Basis::Borrowed, 0.0, "scaled to this share".into())
        }
        None if has_spread => (Basis::Fitted, 1.0, "from the spread that you gave".into()),
        None => {
            (Basis::Assumed, 0.0, "trades show no quotes; give the spread if you know it".into())
        }
    };
    Setting { key: key.name, value: key.value.trim_matches('"').into(), basis, weight, grounds }
}

fn informed(candidate: &Candidate) -> Setting {
    let (value, grounds) = (
        candidate.flow().informed.to_string(),
        "no public data shows it, and it decides a sponsor's profit; sweep it".into(),
    );
    Setting { key: "informed", value, basis: Basis::Assumed, weight: 0.0, grounds }
}
