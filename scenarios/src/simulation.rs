//! The settings of simulated traders. Journals store them as JSON, so a new field needs a serde
//! default.

use crate::Keyword;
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
    /// Of the fair value over one trading day, without jumps and gaps.
    pub volatility: Percent,
    pub moves_per_hour: f64,
    pub jumps_per_day: f64,
    pub jump_size: Percent,
    pub overnight_gap: Percent,

    /// How many participants the noise, momentum and informed orders are spread over.
    pub traders: u32,
    pub orders_per_hour: f64,
    pub market_orders: Percent,
    pub order_size: Quantity,
    /// The mean distance of a limit from the fair value.
    pub limit_distance: Percent,
    pub order_lifetime: Duration,
    /// The closing call's extra orders, as a share of the day's.
    pub closing_interest: Percent,

    /// The chance that an informed trader acts on a move of the fair value.
    pub informed: Percent,
    pub momentum_per_hour: f64,
    pub market_makers: u32,
    pub market_maker_spread: Percent,
    pub latency: Latency,
    /// In Stuttgart: the width of a reference quote around the fair value, if it gives one.
    pub reference_spread: Option<Percent>,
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
    /// `docs/simulation.md` sets these beside real shares, and says which are only assumed.
    pub fn flow(self, price: Price) -> Flow {
        let pick = |values: [f64; 4]| values[self as usize];
        let percent = |points: [i32; 4]| Percent::from_basis_points(points[self as usize]);
        let euros = pick([24_000.0, 8_000.0, 6_000.0, 57_000.0]);
        let millisecond = Duration::from_millis(1);
        Flow {
            volatility: percent([115, 100, 70, 45]),
            moves_per_hour: pick([600.0, 120.0, 20.0, 240.0]),
            jumps_per_day: pick([0.2, 0.3, 0.2, 0.1]),
            jump_size: percent([100, 200, 200, 50]),
            overnight_gap: percent([60, 90, 100, 50]),
            traders: 20,
            orders_per_hour: pick([1_200.0, 63.0, 3.5, 22.0]),
            market_orders: percent([800, 800, 1000, 1000]),
            order_size: Quantity(
                ((euros * Price::UNITS as f64 / price.units() as f64) as u64)
                    .clamp(1, Quantity::MAX.0),
            ),
            limit_distance: percent([10, 40, 50, 12]),
            order_lifetime: Duration::from_secs(pick([180.0, 900.0, 7200.0, 600.0]) as u64),
            closing_interest: percent([2000, 1000, 1000, 500]),
            informed: Percent::from_basis_points(3000),
            momentum_per_hour: pick([30.0, 1.5, 0.1, 0.5]),
            market_makers: pick([2.0, 1.0, 0.0, 2.0]) as u32,
            market_maker_spread: percent([8, 60, 150, 10]),
            latency: Latency {
                feed_delay: 2 * millisecond,
                order_delay: 2 * millisecond,
                jitter: 20 * millisecond,
            },
            reference_spread: Some(percent([10, 60, 200, 15])),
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
    pub skew: f64,
    pub requote_interval: Duration,
    /// Avellaneda and Stoikov's: in the strategy's own units, which `docs/strategies.md` gives.
    pub risk_aversion: f64,
    pub horizon: Duration,
    /// For the selective strategy.
    pub absence: Percent,
    pub pause: Duration,
    pub latency: Latency,
    pub signal: Option<Signal>,
    pub position_limit: Option<Quantity>,
}

/// A late and noisy view of the fair value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Signal {
    pub delay: Duration,
    pub noise: Percent,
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
