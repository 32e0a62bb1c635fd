//! A line as a run of words, and the values that a word can be.

use crate::Fault;
use crate::error::shortened;
use parkett_engine::{Limit, Price, Quantity};

/// Stands for a side that is left out.
pub(crate) const NO_SIDE: &str = "-";
/// Starts a third party's order on a frame.
pub(super) const WITH: &str = "with";

/// The words of a line, up to a `#` that starts a word.
#[derive(Clone)]
pub(crate) struct Words<'a>(&'a str);

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let text = self.0.trim_start();
        let (word, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
        let word = Some(word).filter(|word| !word.is_empty() && !word.starts_with('#'))?;
        self.0 = rest;
        Some(word)
    }
}

impl<'a> Words<'a> {
    pub fn new(line: &'a str) -> Self {
        Self(line)
    }

    /// Whether there is no text at all, which is quick to tell.
    pub fn is_blank(&self) -> bool {
        self.0.is_empty()
    }

    fn is_next(&self, word: &str) -> bool {
        self.clone().next().is_some_and(|next| next.eq_ignore_ascii_case(word))
    }

    pub fn need(&mut self, what: &str) -> Result<&'a str, Fault> {
        self.next().ok_or_else(|| Fault::new(format!("the line ends where {what} should be")))
    }

    /// Takes the next word if it is `word`.
    pub fn take_word(&mut self, word: &str) -> bool {
        self.is_next(word) && self.next().is_some()
    }

    pub fn next_unless(&mut self, word: &str) -> Option<&'a str> {
        if self.is_next(word) { None } else { self.next() }
    }

    pub fn need_sign(&mut self, sign: &str) -> Result<(), Fault> {
        match self.need(&format!("`{sign}`"))? {
            word if word == sign => Ok(()),
            word => {
                Err(Fault::about(word, format!("expected `{sign}` before `{}`", shortened(word))))
            }
        }
    }

    /// `QUANTITY @ PRICE`, with the price read by `read`.
    pub fn sized<T>(&mut self, read: fn(&str) -> Result<T, Fault>) -> Result<(Quantity, T), Fault> {
        let quantity = quantity(self.need("a quantity")?)?;
        self.need_sign("@")?;
        Ok((quantity, read(self.need("a price")?)?))
    }

    #[inline(always)]
    pub fn finish(mut self) -> Result<(), Fault> {
        match (!self.is_blank()).then(|| self.next()).flatten() {
            Some(word) => Err(Fault::about(word, format!("unexpected `{}`", shortened(word)))),
            None => Ok(()),
        }
    }
}

pub(crate) fn quantity(word: &str) -> Result<Quantity, Fault> {
    word.parse().map(Quantity).map_err(|_| {
        let is_digits = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
        let why = if is_digits { "it is too large" } else { "expected a whole number such as 100" };
        Fault::not_a("a quantity", word, why)
    })
}

pub(crate) fn price(word: &str) -> Result<Price, Fault> {
    word.parse().map_err(|why| Fault::not_a("a price", word, why))
}

/// `market` or `market-to-limit`.
pub(crate) fn unpriced_limit(word: &str) -> Option<Limit> {
    let limits = [("market", Limit::Market), ("market-to-limit", Limit::MarketToLimit)];
    limits.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, limit)| limit)
}

pub(crate) fn limit(word: &str) -> Result<Limit, Fault> {
    unpriced_limit(word).map_or_else(|| price(word).map(Limit::At), Ok)
}

/// Splits `key=value`. The value is empty without one.
pub(crate) fn key_value(word: &str) -> (&str, &str) {
    word.split_once('=').unwrap_or((word, ""))
}
