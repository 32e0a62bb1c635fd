//! The kinds of value that several sections have.

use super::section::{Result, Section, Value};
use crate::Latency;
use parkett_engine::{Distance, Percent, Quantity};
use std::time::Duration;

pub(super) const LATENCY_KEYS: &[&str] = &["feed_delay", "order_delay", "jitter"];

pub(super) fn size(value: Value<'_>) -> Result<Quantity> {
    value.within(1..=Quantity::MAX.0).map(Quantity)
}

pub(super) fn distance(value: Value<'_>) -> Result<Distance> {
    Some(value.parse::<Distance>()?)
        .filter(|distance| distance.is_in_range())
        .ok_or_else(|| value.error("it must be above zero, and at most 1000% or a billion"))
}

pub(super) fn share(value: Value<'_>) -> Result<Percent> {
    value.within(Percent::from_basis_points(0)..=Percent::from_basis_points(10_000))
}

pub(super) fn delay(value: Value<'_>) -> Result<Duration> {
    Some(value.duration()?)
        .filter(|delay| delay.as_secs() < 86_400)
        .ok_or_else(|| value.error("it must be under a day"))
}

pub(super) fn read_latency(section: &Section<'_>, latency: &mut Latency) -> Result<()> {
    section.set("feed_delay", &mut latency.feed_delay, delay)?;
    section.set("order_delay", &mut latency.order_delay, delay)?;
    section.set("jitter", &mut latency.jitter, delay)
}
