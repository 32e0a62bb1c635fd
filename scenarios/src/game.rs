//! A game for a class: its rounds, the trading rule of each, and what is at stake.

use parkett_engine::{Distance, Money, Percent, Price, Quantity, Rules};

/// In one live market, bots included.
pub const MAX_SEATS: usize = 300;
pub const MAX_SPEED: f64 = 1e6;

#[derive(Clone, Debug)]
pub struct Game {
    /// Bots fill the seats up to this number.
    pub players: usize,
    pub speed: f64,
    /// Without a seed of its own, each session draws one, so that no student can look the values up.
    pub has_seed: bool,
    pub rules: Vec<TradingRule>,
    pub rounds: Vec<GameRound>,
}

#[derive(Clone, Debug)]
pub struct TradingRule {
    pub name: String,
    pub rules: Rules,
    pub dynamic_corridor: Option<Distance>,
}

#[derive(Clone, Debug)]
pub struct GameRound {
    pub title: String,
    /// Its place in [`Game::rules`].
    pub rule: usize,
    pub stakes: Stakes,
}

#[derive(Clone, Copy, Debug)]
pub enum Stakes {
    /// Each player's `units` have values within `range` of a secret centre.
    PrivateValues {
        units: u64,
        range: Price,
    },
    /// The share is worth `swing` more or less than the reference price. About so many `customers`
    /// come, each for `size` shares, and the share `insiders` of them knows the value.
    Dealers {
        swing: Price,
        insiders: Percent,
        customers: u32,
        size: Quantity,
    },
    /// An investor's estimate is off by up to `doubt`. A bot gives the indicative price the weight
    /// `trust`.
    Bluff {
        doubt: Percent,
        trust: Percent,
        size: Quantity,
    },
    Mandate {
        fee: Money,
        position_limit: Quantity,
    },
}
