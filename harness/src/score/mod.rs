//! Scores, as folds over the events. Comments such as `S6` are rule ids.

mod account;
mod attendance;
mod attribution;
mod duties;
mod exact;
mod fees;
mod liquidity;
mod market_maker;
mod measures;
mod order_to_trade;
mod period;
mod qlp;
mod quarter;
mod requirements;
mod scorecard;
mod scorer;
mod segment;
mod tenure;
mod validity;
mod xlm;

pub(crate) use account::Account;
pub(crate) use attendance::Gap;
pub(crate) use attribution::{Attribution, Mark};
pub use duties::Duties;
pub(crate) use liquidity::{Liquidity, LiquidityMonth};
pub(crate) use market_maker::MarketMakerMonth;
pub(crate) use order_to_trade::{OrderToTrade, Ratio};
pub(crate) use qlp::{QlpScorecard, QlpScorer};
pub(crate) use quarter::{Quarter, quarters};
pub(crate) use requirements::{Requirement, Shortfall};
pub(crate) use scorecard::{Day, Loss, MarketMakerCard, Month, Scorecard};
pub(crate) use scorer::Scorer;
pub(crate) use segment::maximum_spread;
pub(crate) use tenure::Ending;
