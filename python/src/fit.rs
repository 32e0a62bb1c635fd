//! A fit of a simulated market to a real share.

use crate::refused;
use parkett::bridge::{FitRequest, Keyword, Profile};
use parkett::engine::Distance;
use pyo3::prelude::*;
use std::path::PathBuf;

pub fn parse_spread(text: Option<String>) -> PyResult<Option<Distance>> {
    let parse =
        |text: String| text.parse().map_err(|why| refused(format!("`{text}` is no spread: {why}")));
    text.map(parse).transpose()
}

/// Returns the JSON, the text for people and the warnings.
#[pyfunction]
pub fn fit(
    python: Python<'_>,
    data: Vec<PathBuf>,
    name: String,
    currency: Option<String>,
    spread: Option<String>,
    profile: Option<&str>,
) -> PyResult<(String, String, Vec<String>)> {
    let profile =
        profile.map(Profile::from_word).transpose().map_err(|it| refused(it.into_cause()))?;
    let request = FitRequest { data, name, currency, profile, spread: parse_spread(spread)? };
    let fit = python.detach(|| request.fit()).map_err(refused)?;
    Ok((parkett::bridge::json(&fit), fit.to_string(), fit.messages))
}
