//! What an `expect` line can claim.

use super::words::{self, Words, key_value};
use crate::text::unknown;
use crate::{Fault, Keyword, Names};
use parkett_engine::{Limit, OrderId, Phase, Price, Quantity, Side, Suffix};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    Trade {
        quantity: Quantity,
        price: Price,
        buy: Option<OrderId>,
        sell: Option<OrderId>,
    },
    NoTrade,
    /// An auction's result, or that it had no price.
    Auction(Option<Auction>),
    /// The same for the running call.
    Indicative(Option<Auction>),
    Rejected {
        id: OrderId,
        rule: Option<String>,
    },
    Resting {
        id: OrderId,
        quantity: Quantity,
        limit: Limit,
        visible: Option<Quantity>,
    },
    Gone(OrderId),
    Phase(Phase),
    /// Q2: whether the limit control alerted the QLP.
    Alert(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Auction {
    pub volume: Quantity,
    pub price: Price,
    pub surplus: Option<Surplus>,
    pub suffix: Option<Suffix>,
}

/// A side and a quantity, or none and zero.
pub type Surplus = (Option<Side>, Quantity);

const CLAIMS: &[&str] = &[
    "trade",
    "no-trade",
    "auction",
    "indicative",
    "rejected",
    "resting",
    "gone",
    "phase",
    "alert",
    "no-alert",
];

impl Keyword for Side {
    const WHAT: &str = "side";
    const WORDS: &[(&str, Self)] = &[("buy", Self::Buy), ("sell", Self::Sell)];
    const SYNONYMS: &[(&str, Self)] =
        &[("b", Self::Buy), ("s", Self::Sell), ("kauf", Self::Buy), ("verkauf", Self::Sell)];
}

impl Claim {
    pub(super) fn parse(words: &mut Words<'_>, names: &mut Names) -> Result<Self, Fault> {
        let claim = words.need("what is expected, such as `trade`,")?;
        Ok(match claim.to_ascii_lowercase().as_str() {
            "trade" => {
                let (quantity, price) = words.sized(words::price)?;
                let [buy, sell] = details(words, ["buy", "sell"])?.map(|id| Some(names.order(id?)));
                Self::Trade { quantity, price, buy, sell }
            }
            "alert" => Self::Alert(true),
            "no-alert" => Self::Alert(false),
            "no-trade" => Self::NoTrade,
            "auction" => Self::Auction(auction(words)?),
            "indicative" => Self::Indicative(auction(words)?),
            "rejected" => {
                let id = names.order(words.need("an order id")?);
                let [rule] = details(words, ["rule"])?;
                Self::Rejected { id, rule: rule.map(str::to_ascii_uppercase) }
            }
            "resting" => {
                let id = names.order(words.need("an order id")?);
                let (quantity, limit) = words.sized(words::limit)?;
                let [visible] = details(words, ["visible"])?;
                Self::Resting {
                    id,
                    quantity,
                    limit,
                    visible: visible.map(words::quantity).transpose()?,
                }
            }
            "gone" => Self::Gone(names.order(words.need("an order id")?)),
            "phase" => Self::Phase(phase(words.need("a phase")?)?),
            _ => return Err(unknown("expectation", claim, CLAIMS)),
        })
    }
}

/// The values of the `key=value` words that end the line.
fn details<'a, const N: usize>(
    words: &mut Words<'a>,
    keys: [&str; N],
) -> Result<[Option<&'a str>; N], Fault> {
    let mut values = [None; N];
    for word in words {
        let (key, value) = key_value(word);
        let place = keys.iter().position(|known| known.eq_ignore_ascii_case(key));
        let place = place.ok_or_else(|| unknown("detail", key, &keys))?;
        if value.is_empty() || values[place].replace(value).is_some() {
            return Err(Fault::about(word, format!("`{key}` needs exactly one value")));
        }
    }
    Ok(values)
}

fn auction(words: &mut Words<'_>) -> Result<Option<Auction>, Fault> {
    if words.take_word("none") {
        return Ok(None);
    }
    let (volume, price) = words.sized(words::price)?;
    let [given, named] = details(words, ["surplus", "suffix"])?;
    let (surplus, suffix) = (given.map(surplus).transpose()?, named.map(suffix).transpose()?);
    Ok(Some(Auction { volume, price, surplus, suffix }))
}

pub(crate) fn phase(word: &str) -> Result<Phase, Fault> {
    named("phase", word, Phase::ALL, Phase::name)
}

fn suffix(word: &str) -> Result<Suffix, Fault> {
    named("suffix", word, Suffix::ALL, Suffix::name)
}

fn surplus(word: &str) -> Result<Surplus, Fault> {
    match word.split_once(':') {
        Some((side, quantity)) => Ok((Some(Side::from_word(side)?), words::quantity(quantity)?)),
        None if word.eq_ignore_ascii_case("none") => Ok((None, Quantity::ZERO)),
        None => Err(Fault::not_a("a surplus", word, "expected buy:100, sell:100 or none")),
    }
}

fn named<T: Copy>(
    what: &str,
    word: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<T, Fault> {
    let found = all.iter().copied().find(|value| name(*value).eq_ignore_ascii_case(word));
    found.ok_or_else(|| unknown(what, word, &all.iter().copied().map(name).collect::<Vec<_>>()))
}
