//! The values that several commands take.

use parkett_engine::{Instrument, Price};
use parkett_scenarios::{Fault, Keyword};

pub(super) fn price(text: &str) -> Result<Price, String> {
    let price = text.parse::<Price>().map_err(|why| why.to_string())?;
    let valid = Instrument::new(price).validate();
    valid.map(|()| price).map_err(|_| "a price is above zero and at most a billion".into())
}

pub(super) fn keyword<T: Keyword>(text: &str) -> Result<T, String> {
    T::from_word(text).map_err(Fault::into_cause)
}
