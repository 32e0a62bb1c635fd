//! The words that follow an order, an amendment, a cancellation or a quote.
//!
//! Options that cannot be combined on the exchange are passed on, and the venue rejects the order.

use super::words::{WITH, Words, key_value, price, quantity};
use crate::times::read_date;
use crate::{Fault, Keyword, Names};
use parkett_engine::{
    Amendment, Conditions, Order, OrderId, Quote, Restriction, SelfMatch, SelfMatchAction, Terms,
    Validity,
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Key {
    Id,
    Condition(Conditions),
    LiquidityProvision,
    Algo,
    Strike,
    Peak,
    Hidden,
    Stop,
    Trail,
    OneCancelsOther,
    Only,
    GoodTillCancelled,
    GoodTillDate,
    Cross,
    AcceptSurplus,
    TradeAtClose,
}

impl Keyword for Key {
    const WHAT: &str = "option";
    const WORDS: &[(&str, Self)] = &[
        ("id", Self::Id),
        ("ioc", Self::Condition(Conditions::IOC)),
        ("fok", Self::Condition(Conditions::FOK)),
        ("boc", Self::Condition(Conditions::BOC)),
        ("top", Self::Condition(Conditions::TOP)),
        ("top+", Self::Condition(Conditions::TOP_PLUS)),
        ("lp", Self::LiquidityProvision),
        ("algo", Self::Algo),
        ("strike", Self::Strike),
        ("peak", Self::Peak),
        ("hidden", Self::Hidden),
        ("stop", Self::Stop),
        ("trail", Self::Trail),
        ("oco", Self::OneCancelsOther),
        ("only", Self::Only),
        ("gtc", Self::GoodTillCancelled),
        ("gtd", Self::GoodTillDate),
        ("cross", Self::Cross),
        ("accept-surplus", Self::AcceptSurplus),
        ("tac", Self::TradeAtClose),
    ];
}

impl Key {
    fn is_flag(self) -> bool {
        matches!(
            self,
            Self::Condition(_)
                | Self::LiquidityProvision
                | Self::Hidden
                | Self::GoodTillCancelled
                | Self::AcceptSurplus
                | Self::TradeAtClose
        )
    }
}

impl Keyword for Restriction {
    const WHAT: &str = "restriction";
    const WORDS: &[(&str, Self)] = &[
        ("opening", Self::Opening),
        ("closing", Self::Closing),
        ("auctions", Self::Auctions),
        ("main-auctions", Self::MainAuctions),
        ("main", Self::Main),
    ];
}

impl Keyword for SelfMatchAction {
    const WHAT: &str = "self-match action";
    const WORDS: &[(&str, Self)] = &[
        ("cancel-incoming", Self::CancelIncoming),
        ("cancel-resting", Self::CancelResting),
        ("shrink", Self::Shrink),
    ];
}

/// What the options are for.
pub(super) enum Target<'a> {
    Order { order: &'a mut Order, id: &'a mut Option<OrderId>, names: &'a mut Names },
    Amendment { amendment: &'a mut Amendment, algo: &'a mut Option<u32> },
    Cancellation { algo: &'a mut Option<u32> },
    Quote(&'a mut Quote),
}

/// Whether `word` is an option, or is written like one with a value.
pub fn is_option(word: &str) -> bool {
    word.contains('=') || Key::from_word(word).is_ok()
}

pub(super) fn read(words: &mut Words<'_>, mut target: Target<'_>) -> Result<(), Fault> {
    let mut seen = Vec::new();
    while let Some(word) = words.next_unless(WITH) {
        let (name, value) = key_value(word);
        let key = Key::from_word(name)?;
        let cause = match (key.is_flag(), value) {
            _ if seen.contains(&key) => format!("`{name}` is given twice"),
            (true, _) if word != name => format!("`{name}` takes no value"),
            (false, "") => format!("`{name}` needs a value, as in `{name}=...`"),
            _ => {
                seen.push(key);
                target.set(key, value, word)?;
                continue;
            }
        };
        return Err(Fault::about(word, cause));
    }
    Ok(())
}

/// Gives an order one option by its name, as a program does. A flag has no value.
pub fn set_option(order: &mut Order, name: &str, value: Option<&str>) -> Result<(), String> {
    let key = Key::from_word(name).map_err(Fault::into_cause)?;
    match (key, value) {
        (Key::Id, _) => Err("the desk chooses an order's id".into()),
        (_, Some(_)) if key.is_flag() => Err(format!("`{name}` is true or false")),
        (_, None) if !key.is_flag() => Err(format!("`{name}` needs a value")),
        _ => set_on_order(order, key, value.unwrap_or(""), name).map_err(Fault::into_cause),
    }
}

fn set_on_order(order: &mut Order, key: Key, value: &str, word: &str) -> Result<(), Fault> {
    match key {
        Key::Condition(condition) => order.conditions |= condition,
        Key::LiquidityProvision => order.liquidity_provision = true,
        Key::Algo => order.algo = Some(number(value)?),
        _ => {
            let mut terms = order.terms().clone();
            set_term(&mut terms, key, value, word)?;
            order.set_terms(|old| *old = terms);
        }
    }
    Ok(())
}

impl Target<'_> {
    fn set(&mut self, key: Key, value: &str, word: &str) -> Result<(), Fault> {
        let refuse = |cause: &str| Err(Fault::about(word, cause));
        match (self, key) {
            (Self::Order { id: Some(_), .. }, Key::Id) => {
                return refuse("the order has an id already");
            }
            (Self::Order { id, names, .. }, Key::Id) => **id = Some(names.order(value)),
            (Self::Order { order, .. }, _) => set_on_order(order, key, value, word)?,
            (Self::Amendment { algo, .. } | Self::Cancellation { algo }, Key::Algo) => {
                **algo = Some(number(value)?)
            }
            (Self::Amendment { amendment, .. }, Key::Peak) => {
                amendment.peak = Some(quantity(value)?)
            }
            (Self::Amendment { amendment, .. }, Key::Stop) => amendment.stop = Some(price(value)?),
            (Self::Amendment { .. }, _) => {
                return refuse("an amendment takes only `peak`, `stop` and `algo`");
            }
            (Self::Cancellation { .. }, _) => return refuse("a cancellation takes only `algo`"),
            (Self::Quote(quote), Key::Algo) => quote.algo = Some(number(value)?),
            // O9: a quote has the flag anyway.
            (Self::Quote(_), Key::LiquidityProvision) => {}
            (Self::Quote(_), _) => return refuse("a quote takes only `algo` and `lp`"),
        }
        Ok(())
    }
}

fn set_term(terms: &mut Terms, key: Key, value: &str, word: &str) -> Result<(), Fault> {
    match key {
        Key::GoodTillCancelled | Key::GoodTillDate if terms.validity != Validity::Day => {
            return Err(Fault::about(word, "give `gtc` or `gtd`, not both"));
        }
        Key::GoodTillCancelled => terms.validity = Validity::GoodTillCancelled,
        Key::GoodTillDate => terms.validity = Validity::GoodTillDate(read_date(value)?),
        Key::Strike => terms.strike = Some(price(value)?),
        Key::Peak => terms.peak = Some(quantity(value)?),
        Key::Hidden => terms.hidden = true,
        Key::Stop => terms.stop = Some(price(value)?),
        Key::Trail => {
            terms.trail =
                Some(value.parse().map_err(|why| Fault::not_a("a distance", value, why))?);
        }
        Key::OneCancelsOther => terms.other_stop = Some(price(value)?),
        Key::Only => terms.restriction = Some(Restriction::from_word(value)?),
        Key::Cross => {
            let (id, action) = value.split_once(':').unwrap_or((value, "cancel-incoming"));
            let action = SelfMatchAction::from_word(action)?;
            terms.self_match = Some(SelfMatch { cross_id: number(id)?, action });
        }
        Key::AcceptSurplus => terms.accept_surplus = true,
        Key::TradeAtClose => terms.trade_at_close = true,
        Key::Id | Key::Condition(_) | Key::LiquidityProvision | Key::Algo => {
            unreachable!("these belong to the order itself")
        }
    }
    Ok(())
}

fn number(value: &str) -> Result<u32, Fault> {
    value.parse().map_err(|_| Fault::not_a("a numeric id", value, "expected 0 to 4294967295"))
}
