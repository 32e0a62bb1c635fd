//! What an `expect` line can claim.

use super::words::{self, Words, key_value};
use crate::text::unknown;
use crate::{Fault, Keyword, Names};
use parkett_engine::{Limit, OrderId, Phase, Price, Quantity, Side};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    Trade {
        quantity: Quantity,
        price: Price,
        buy: Option<OrderId>,
        sell: Option<OrderId>,
    },
    NoTrade,
    /// An auction's volume, price and surplus, or that it had no price.
    Auction(Option<(Quantity, Price, Option<Surplus>)>),
    /// The same for the running call.
    Indicative(Option<(Quantity, Price, Option<Surplus>)>),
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
}

/// A side and a quantity, or none and zero.
pub type Surplus = (Option<Side>, Quantity);

const CLAIMS: &[&str] =
    &["trade", "no-trade", "auction", "indicative", "rejected", "resting", "gone", "phase"];

impl Keyword for Side {
    const WHAT: &str = "side";
    const WORDS: &[(&str, Self)] = &[("buy", Self::Buy), ("sell", Self::Sell)];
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

fn auction(words: &mut Words<'_>) -> Result<Option<(Quantity, Price, Option<Surplus>)>, Fault> {
    if words.take_word("none") {
        return Ok(None);
    }
    let (volume, price) = words.sized(words::price)?;
    let [given] = details(words, ["surplus"])?;
    Ok(Some((volume, price, given.map(surplus).transpose()?)))
}

fn surplus(word: &str) -> Result<Surplus, Fault> {
    match word.split_once(':') {
        Some((side, quantity)) => Ok((Some(Side::from_word(side)?), words::quantity(quantity)?)),
        None if word.eq_ignore_ascii_case("none") => Ok((None, Quantity::ZERO)),
        None => Err(Fault::not_a("a surplus", word, "expected buy:100, sell:100 or none")),
    }
}

fn phase(word: &str) -> Result<Phase, Fault> {
    let found = Phase::ALL.iter().find(|phase| phase.name().eq_ignore_ascii_case(word));
    found.copied().ok_or_else(|| {
        let known: Vec<&str> = Phase::ALL.iter().map(|phase| phase.name()).collect();
        unknown("phase", word, &known)
    })
}
