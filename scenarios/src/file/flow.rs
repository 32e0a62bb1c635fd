//! `[instrument.flow]`

use super::listing::size;
use super::section::{Result, Section, Value};
use crate::Flow;
use parkett_engine::{Instrument, Percent, Price, Quantity};
use std::time::Duration;

const KEYS: &[&str] = &[
    "volatility",
    "jumps_per_day",
    "jump_size",
    "orders_per_hour",
    "market_orders",
    "order_size",
    "limit_distance",
    "order_lifetime",
    "reference_spread",
];

pub(super) fn read(
    section: &Section<'_>,
    instrument: &Instrument,
    gives_reference: bool,
) -> Result<Flow> {
    section.allow(KEYS)?;
    let percent = Percent::from_basis_points;
    let share = |value: Value<'_>| value.within(percent(0)..=percent(10_000));
    let shares_for_2500 = Price::from_cents(250_000).units() / instrument.reference_price.units();
    let mut flow = Flow {
        volatility: percent(150),
        jumps_per_day: 0.3,
        jump_size: percent(300),
        orders_per_hour: 120.0,
        market_orders: percent(800),
        order_size: instrument.lot.max(Quantity(shares_for_2500.unsigned_abs())),
        limit_distance: percent(100),
        order_lifetime: Duration::from_secs(600),
        reference_spread: Some(percent(60)),
    };
    section.set("volatility", &mut flow.volatility, share)?;
    section.set("jumps_per_day", &mut flow.jumps_per_day, |value| value.within(0.0..=1000.0))?;
    section.set("jump_size", &mut flow.jump_size, share)?;
    section.set("orders_per_hour", &mut flow.orders_per_hour, |value| value.within(0.0..=1e6))?;
    section.set("market_orders", &mut flow.market_orders, share)?;
    section.set("order_size", &mut flow.order_size, size)?;
    section.set("limit_distance", &mut flow.limit_distance, share)?;
    section.set("order_lifetime", &mut flow.order_lifetime, Value::duration)?;
    section.set("reference_spread", &mut flow.reference_spread, |value| value.or_none(share))?;
    flow.reference_spread = flow.reference_spread.filter(|_| gives_reference);
    Ok(flow)
}
