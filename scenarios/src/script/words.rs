//! A line as a run of words, and the values that a word can be.

use crate::Fault;
use crate::error::shortened;
use parkett_engine::{Limit, Price, Quantity};
use std::iter::Peekable;
use std::str::SplitWhitespace;

/// The words of a line, up to a `#` that starts a word.
pub(crate) struct Words<'a>(Peekable<SplitWhitespace<'a>>);

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        self.0.next_if(|word| !word.starts_with('#'))
    }
}

impl<'a> Words<'a> {
    pub fn new(line: &'a str) -> Self {
        Self(line.split_whitespace().peekable())
    }

    pub fn need(&mut self, what: &str) -> Result<&'a str, Fault> {
        self.next().ok_or_else(|| Fault::new(format!("the line ends where {what} should be")))
    }

    /// Takes the next word if it is `word`.
    pub fn take_word(&mut self, word: &str) -> bool {
        self.0.next_if(|next| next.eq_ignore_ascii_case(word)).is_some()
    }

    pub fn next_unless(&mut self, word: &str) -> Option<&'a str> {
        if self.0.peek()?.eq_ignore_ascii_case(word) { None } else { self.next() }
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

    pub fn finish(mut self) -> Result<(), Fault> {
        match self.next() {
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
