//! Other people's market data. A format gives [`Rows`] of orders, or a [`Series`] of prices.

pub(crate) mod bars;
mod coverage;
pub(crate) mod databento;
mod grid;
mod history;
pub(crate) mod lobster;
mod message;
pub(crate) mod post_trade;
pub(crate) mod prices;
mod recording;
mod series;
mod trades;

pub(crate) use coverage::Coverage;
pub use history::History;
pub use message::{Message, Origin, Recorded, Row, Snapshot};
pub use recording::{Recording, Rows};
pub use series::{Choice, PricePoint, Series};

use crate::Keyword;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Simulated,
    Lobster,
    Databento,
    MinuteBars,
    PostTrade,
    Prices,
}

impl Keyword for Format {
    const WHAT: &str = "format";
    const WORDS: &[(&str, Self)] = &[
        ("simulated", Self::Simulated),
        ("lobster", Self::Lobster),
        ("databento", Self::Databento),
        ("minute-bars", Self::MinuteBars),
        ("post-trade", Self::PostTrade),
        ("prices", Self::Prices),
    ];
}
