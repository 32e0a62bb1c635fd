//! What the Python package is built on. Results cross as JSON or as columns, so no rule lives there.

#![allow(missing_docs, reason = "it is no part of the stable interface")]

mod book;
mod episode;
mod live;
mod mandate;
mod recorder;
mod run;
mod sweep;
mod table;

pub use crate::study::fit::{Fit, Request as FitRequest};
pub use crate::study::mandate::{Goal, Offer, Terms};
pub use book::Book;
pub use episode::{Episode, Standing};
pub use live::converse;
pub use mandate::{Mandate, Runs};
pub use parkett_scenarios::script::set_option;
pub use parkett_scenarios::{Cache, Folder, Keyword, Profile, Text, mirrored};
pub use run::{Given, Job, Outcome};
pub use sweep::Sweep;
pub use table::{Column, Table};

/// The nearest price, on the tick or not.
pub fn to_price(price: f64) -> parkett_engine::Price {
    crate::base::to_price(price)
}

pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("a result is valid JSON")
}
