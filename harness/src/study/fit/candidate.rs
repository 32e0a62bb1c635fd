//! A profile with some of its settings scaled, and the scenario that says so.

use crate::base::fraction;
use parkett_engine::Price;
use parkett_scenarios::{Flow, Keyword, Profile, printable};
use serde::Serialize;

/// What a fit can turn. Each is a factor on one or more of a profile's settings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Knob {
    /// The whole market runs so many times as fast.
    Pace,
    Size,
    Volatility,
    Clustering,
    Morning,
    Night,
    Spread,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Basis {
    Fitted,
    Borrowed,
    Assumed,
}

#[derive(Clone)]
pub(super) struct Candidate {
    pub symbol: String,
    pub price: Price,
    pub tick: Price,
    pub profile: Profile,
    pub factors: [f64; 7],
}

/// A key of `[instrument.flow]`, with its value as TOML and the knob that it mainly follows.
pub(super) struct Key {
    pub name: &'static str,
    pub value: String,
    pub knob: Option<Knob>,
}

/// With three significant digits, or whole.
pub(super) fn short(value: f64) -> String {
    // Without this a tiny negative value would read "-0".
    let value = if value.abs() < 5e-6 { 0.0 } else { value };
    let decimals = (2.0 - libm::floor(libm::log10(value.abs()))).clamp(0.0, 5.0);
    format!("{value:.*}", if value == 0.0 { 0 } else { decimals as usize })
}

impl Candidate {
    pub fn flow(&self) -> Flow {
        self.profile.flow(self.price)
    }

    pub fn keys(&self) -> Vec<Key> {
        use Knob::*;
        let (flow, [pace, size, volatility, clustering, morning, night, spread]) =
            (self.flow(), self.factors);
        // A spread pays for the move between two trades (Wyart and others, 2008).
        let spread = spread * volatility / libm::sqrt(pace);
        let percent =
            |it, factor: f64| format!("\"{}%\"", short((100.0 * fraction(it) * factor).min(50.0)));
        let rate = |it: f64, least: f64| short(it.clamp(least, 1e6));
        let lifetime = (flow.order_lifetime.as_secs_f64() / pace).clamp(1.0, 30_000.0);
        let shares = (flow.order_size.0 as f64 * size).clamp(1.0, 1e11);
        let keys = [
            ("orders_per_hour", rate(flow.orders_per_hour * pace, 0.0), Some(Pace)),
            ("order_size", format!("{shares:.0}"), Some(Size)),
            ("volatility", percent(flow.volatility, volatility), Some(Volatility)),
            ("clustering", short((flow.clustering * clustering).min(1.2)), Some(Clustering)),
            ("busy_morning", short((flow.busy_morning * morning).min(100.0)), Some(Morning)),
            ("overnight_gap", percent(flow.overnight_gap, volatility * night), Some(Night)),
            ("jump_size", percent(flow.jump_size, volatility), None),
            ("moves_per_hour", rate(flow.moves_per_hour * pace, 10.0), None),
            ("momentum_per_hour", rate(flow.momentum_per_hour * pace, 0.0), None),
            ("order_lifetime", format!("\"{lifetime:.0}s\""), None),
            ("limit_distance", percent(flow.limit_distance, spread), Some(Spread)),
            ("market_maker_spread", percent(flow.market_maker_spread, spread), Some(Spread)),
        ];
        keys.into_iter().map(|(name, value, knob)| Key { name, value, knob }).collect()
    }

    /// `comment` gives the remark for a key.
    pub fn scenario(&self, comment: impl Fn(&Key) -> String) -> String {
        let symbol = serde_json::to_string(&printable(&self.symbol)).expect("text is valid JSON");
        let line =
            |key: &Key| format!("{:<32}{}", format!("{} = {}", key.name, key.value), comment(key));
        let keys: String =
            self.keys().iter().map(|key| line(key).trim_end().to_owned() + "\n").collect();
        format!(
            "days = 22\n\n[[instrument]]\nsymbol = {symbol}\nreference_price = {}\ntick = {}\n\n\
             [instrument.flow]\nprofile = \"{}\"\n{keys}",
            self.price,
            self.tick,
            self.profile.word()
        )
    }
}
