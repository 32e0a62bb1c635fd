//! The settings of simulated traders. Journals store them as JSON, so a new field needs a serde
//! default.

use crate::{DeskSettings, Keyword};
use parkett_engine::{Distance, Percent, Price, Quantity};
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// How long a participant's messages are under way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Latency {
    pub feed_delay: Duration,
    pub order_delay: Duration,
    /// The most that chance adds to each message. None overtakes another.
    pub jitter: Duration,
}

/// A simulated market.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flow {
    /// Of the true value over one trading day, without jumps and gaps.
    pub volatility: Percent,
    pub moves_per_hour: f64,
    pub jumps_per_day: f64,
    pub jump_size: Percent,
    pub overnight_gap: Percent,
    /// Of the value's steps and gaps with the wider market's.
    #[serde(default = "nothing")]
    pub correlation: Percent,
    /// How much activity comes in bursts, busy hours and wild days.
    #[serde(default)]
    pub clustering: f64,
    /// By how many times the variance at the opening exceeds the afternoon's.
    #[serde(default)]
    pub busy_morning: f64,

    /// How many participants the noise, momentum and informed orders are spread over.
    pub traders: u32,
    pub orders_per_hour: f64,
    pub market_orders: Percent,
    /// The chance that another market order follows on the same side.
    #[serde(default = "nothing")]
    pub follow_ups: Percent,
    /// The furthest from the estimate that a market order trades, unless the spreads decide it.
    #[serde(default)]
    pub protection: Option<Percent>,
    pub order_size: Quantity,
    /// The deviation of the logarithm of an order's size.
    #[serde(default)]
    pub size_variation: f64,
    /// The mean distance of a limit from the estimate.
    pub limit_distance: Percent,
    pub order_lifetime: Duration,
    /// The share of limit orders that go again within seconds.
    #[serde(default = "nothing")]
    pub quick_cancellations: Percent,
    /// The closing call's extra orders, as a share of the day's.
    pub closing_interest: Percent,

    /// The share of the news that informed traders hear first.
    pub informed: Percent,
    pub momentum_per_hour: f64,
    pub market_makers: u32,
    pub market_maker_spread: Percent,
    pub latency: Latency,
    /// In Stuttgart: the width of a reference quote around the estimate, if it gives one.
    pub reference_spread: Option<Percent>,
}

fn nothing() -> Percent {
    Percent::from_basis_points(0)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    LiquidShare,
    SmallCap,
    IlliquidShare,
    Etf,
}

impl Keyword for Profile {
    const WHAT: &str = "profile";
    const WORDS: &[(&str, Self)] = &[
        ("liquid-share", Self::LiquidShare),
        ("small-cap", Self::SmallCap),
        ("illiquid-share", Self::IlliquidShare),
        ("etf", Self::Etf),
    ];
}

impl Profile {
    /// The bounds lie midway between the groups that the profiles were tuned to.
    pub fn nearest(is_fund: bool, trades_per_day: f64) -> Self {
        match trades_per_day {
            _ if is_fund => Self::Etf,
            1000.0.. => Self::LiquidShare,
            50.0.. => Self::SmallCap,
            _ => Self::IlliquidShare,
        }
    }

    /// `docs/simulation.md` sets these beside real shares, and says which are only assumed.
    pub fn flow(self, price: Price) -> Flow {
        let pick = |values: [f64; 4]| values[self as usize];
        let percent =
            |values: [f64; 4]| format!("{}%", pick(values)).parse().expect("a percentage");
        let euros = pick([24_000.0, 5_600.0, 7_000.0, 48_000.0]);
        let millisecond = Duration::from_millis(1);
        Flow {
            volatility: percent([1.12, 1.35, 1.45, 0.6]),
            moves_per_hour: pick([600.0, 120.0, 20.0, 240.0]),
            jumps_per_day: pick([0.2, 0.3, 0.2, 0.1]),
            jump_size: percent([0.6, 1.5, 1.9, 0.25]),
            overnight_gap: percent([0.48, 0.6, 0.7, 0.28]),
            correlation: percent([50.0, 30.0, 15.0, 98.0]),
            clustering: pick([0.4, 0.49, 0.58, 0.67]),
            busy_morning: pick([5.5, 2.5, 1.0, 1.4]),
            traders: 20,
            orders_per_hour: pick([1_400.0, 68.0, 4.8, 21.0]),
            market_orders: percent([6.0, 3.9, 8.0, 26.0]),
            follow_ups: percent([42.0, 53.0, 36.0, 22.0]),
            protection: None,
            order_size: Quantity(
                ((euros * Price::UNITS as f64 / price.units() as f64) as u64)
                    .clamp(1, Quantity::MAX.0),
            ),
            size_variation: pick([1.0, 1.0, 1.0, 1.5]),
            limit_distance: percent([0.05, 0.2, 0.5, 0.11]),
            order_lifetime: Duration::from_mins(pick([8.0, 50.0, 160.0, 5.0]) as u64),
            quick_cancellations: percent([55.0, 40.0, 40.0, 60.0]),
            closing_interest: percent([15.0, 10.0, 10.0, 5.0]),
            informed: percent([30.0, 30.0, 30.0, 10.0]),
            momentum_per_hour: pick([15.0, 0.7, 0.05, 0.3]),
            market_makers: pick([2.0, 1.0, 0.0, 2.0]) as u32,
            market_maker_spread: percent([0.04, 0.4, 1.5, 0.055]),
            latency: Latency {
                feed_delay: 2 * millisecond,
                order_delay: 2 * millisecond,
                jitter: 100 * millisecond,
            },
            reference_spread: Some(percent([0.1, 0.6, 2.0, 0.15])),
        }
    }
}

/// A sponsor whose quotes come from a strategy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Quoting {
    pub strategy: BuiltIn,
    /// These two follow the duties unless they are given.
    pub spread: Option<Distance>,
    pub size: Option<Quantity>,
    /// In place of `size`: so many times the minimum.
    #[serde(default)]
    pub minimum_sizes: Option<f64>,
    /// How long it quotes no more than its duties once the price runs.
    #[serde(default)]
    pub retreat: Duration,
    pub skew: f64,
    pub requote_interval: Duration,
    /// Avellaneda and Stoikov's: in the strategy's own units, which `docs/strategies.md` gives.
    pub risk_aversion: f64,
    pub horizon: Duration,
    /// For the selective strategy.
    pub absence: Percent,
    pub pause: Duration,
    /// Whether a user's own strategy works at the desk, in place of this one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_replaced: bool,
    #[serde(flatten)]
    pub desk: DeskSettings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum BuiltIn {
    Minimum,
    InventorySkew,
    AvellanedaStoikov,
    Selective,
}

impl Keyword for Option<BuiltIn> {
    const WHAT: &str = "strategy";
    const WORDS: &[(&str, Self)] = &[
        ("script", None),
        ("minimum", Some(BuiltIn::Minimum)),
        ("inventory-skew", Some(BuiltIn::InventorySkew)),
        ("avellaneda-stoikov", Some(BuiltIn::AvellanedaStoikov)),
        ("selective", Some(BuiltIn::Selective)),
    ];
}

/// The settings of the built-in QLP.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Qlp {
    pub spread: Distance,
    pub reaction: Duration,
    pub inventory_limit: Option<Quantity>,
}
