//! `[instrument.flow]`: the settings of a simulated market.

use super::section::{Result, Section, Value};
use super::values::{read_latency, share, size};
use crate::{Flow, Profile};
use parkett_engine::{Instrument, Percent};

pub(super) const VALUE_KEYS: &[&str] =
    &["volatility", "moves_per_hour", "jumps_per_day", "jump_size", "overnight_gap", "correlation"];
pub(super) const TRADER_KEYS: &[&str] = &[
    "profile",
    "traders",
    "orders_per_hour",
    "market_orders",
    "follow_ups",
    "protection",
    "quick_cancellations",
    "clustering",
    "busy_morning",
    "order_size",
    "size_variation",
    "limit_distance",
    "order_lifetime",
    "closing_interest",
    "informed",
    "momentum_per_hour",
    "market_makers",
    "market_maker_spread",
    "reference_spread",
];

pub(super) fn read(
    section: &Section<'_>,
    instrument: &Instrument,
    usual: Profile,
    gives_reference: bool,
) -> Result<Flow> {
    let profile = section.read("profile", Value::keyword)?.unwrap_or(usual);
    let mut flow = profile.flow(instrument.reference_price);
    let rate = |value: Value<'_>| value.within(0.0..=1e6);
    section.set("volatility", &mut flow.volatility, share)?;
    section.set("moves_per_hour", &mut flow.moves_per_hour, |value| value.within(1.0..=1e6))?;
    section.set("jumps_per_day", &mut flow.jumps_per_day, |value| value.within(0.0..=1000.0))?;
    section.set("jump_size", &mut flow.jump_size, share)?;
    section.set("overnight_gap", &mut flow.overnight_gap, share)?;
    let up_to = |least: i32, most: i32| {
        Percent::from_basis_points(least)..=Percent::from_basis_points(most)
    };
    section.set("correlation", &mut flow.correlation, |it| it.within(up_to(-10_000, 10_000)))?;
    section.set("clustering", &mut flow.clustering, |value| value.within(0.0..=1.5))?;
    section.set("busy_morning", &mut flow.busy_morning, |value| value.within(0.0..=100.0))?;
    section.set("follow_ups", &mut flow.follow_ups, |value| value.within(up_to(0, 9_500)))?;
    section.set("protection", &mut flow.protection, |value| share(value).map(Some))?;
    section.set("quick_cancellations", &mut flow.quick_cancellations, share)?;
    section.set("traders", &mut flow.traders, |value| value.within(1..=100_000))?;
    section.set("orders_per_hour", &mut flow.orders_per_hour, rate)?;
    section.set("market_orders", &mut flow.market_orders, share)?;
    section.set("order_size", &mut flow.order_size, size)?;
    section.set("size_variation", &mut flow.size_variation, |value| value.within(0.0..=2.0))?;
    section.set("limit_distance", &mut flow.limit_distance, share)?;
    section.set("order_lifetime", &mut flow.order_lifetime, Value::duration)?;
    section.set("closing_interest", &mut flow.closing_interest, share)?;
    section.set("informed", &mut flow.informed, share)?;
    section.set("momentum_per_hour", &mut flow.momentum_per_hour, rate)?;
    section.set("market_makers", &mut flow.market_makers, |value| value.within(0..=100))?;
    section.set("market_maker_spread", &mut flow.market_maker_spread, share)?;
    section.set("reference_spread", &mut flow.reference_spread, |value| value.or_none(share))?;
    read_latency(section, &mut flow.latency)?;
    flow.reference_spread = flow.reference_spread.filter(|_| gives_reference);
    Ok(flow)
}
