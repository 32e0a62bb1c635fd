//! `[[instrument]]`, without its script and orders.

use super::qlp;
use super::section::{Result, Section, Value};
use crate::{Flow, Kind, Listing, Market, Setup};
use parkett_engine::{Distance, Instrument, Percent, Price, Quantity, Security, SetupError, Ticks};
use std::time::Duration;

const KEYS: &[&str] = &[
    "symbol",
    "reference_price",
    "tick",
    "tick_band",
    "lot",
    "kind",
    "liquidity_class",
    "minimum_size",
    "maximum_spread",
    "orders",
    "script",
    "flow",
];

const XETRA_KEYS: &[&str] =
    &["dynamic_corridor", "static_corridor", "corridor_class", "corridor_expansion"];
const STUTTGART_KEYS: &[&str] = &["qlp", "segment", "reference", "permitted_deviation"];

const FLOW_KEYS: &[&str] = &[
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

pub(super) fn read(section: &Section<'_>, setup: &Setup) -> Result<Listing> {
    section.allow(&[KEYS, XETRA_KEYS, STUTTGART_KEYS].concat())?;
    let in_stuttgart = setup.market == Market::Stuttgart;
    if in_stuttgart {
        section.disregard(XETRA_KEYS, "Stuttgart");
    } else {
        section.disregard(STUTTGART_KEYS, "Xetra");
    }
    let symbol = section.require("symbol")?.name()?;
    if setup.listings.iter().any(|listing| listing.symbol == symbol) {
        return Err(section.error("symbol", "another instrument already has this symbol"));
    }
    let kind = section.read("kind", Value::keyword)?.unwrap_or(Kind::Share);
    if kind.security() != Security::Plain && !in_stuttgart {
        return Err(section.error("kind", r#"bonds and derivatives need `market = "stuttgart"`"#));
    }
    let mut instrument = read_instrument(section)?;
    instrument.security = kind.security();
    let gives_reference = in_stuttgart && section.get("reference").is_none();
    Ok(Listing {
        symbol,
        kind,
        qlp: qlp::read(section.get("qlp"))?.filter(|_| in_stuttgart),
        segment: qlp::read_segment(section, kind)?.filter(|_| in_stuttgart),
        liquidity_class: section.read("liquidity_class", |value| value.within(1..=4))?.unwrap_or(3),
        minimum_size: section.read("minimum_size", size)?,
        maximum_spread: section.read("maximum_spread", distance)?,
        flow: section
            .read("flow", |value| read_flow(&value.section()?, &instrument, gives_reference))?,
        instrument,
    })
}

pub(super) fn size(value: Value<'_>) -> Result<Quantity> {
    value.within(1..=Quantity::MAX.0).map(Quantity)
}

pub(super) fn distance(value: Value<'_>) -> Result<Distance> {
    Some(value.parse::<Distance>()?)
        .filter(|distance| distance.is_in_range())
        .ok_or_else(|| value.error("it must be above zero, and at most 1000% or a billion"))
}

fn read_instrument(section: &Section<'_>) -> Result<Instrument> {
    let refused = |error: SetupError| section.error(error.setting(), error);
    let mut instrument = Instrument::new(section.require("reference_price")?.parse()?);
    let band = section.read("tick_band", |value| value.within(1..=6))?;
    instrument.ticks = match (section.read("tick", Value::parse)?, band) {
        (Some(size), None) => Ticks::fixed(size).map_err(refused)?,
        (None, Some(band)) => Ticks::band(band).map_err(refused)?,
        (None, None) => Ticks::default(),
        (Some(_), Some(_)) => {
            return Err(section.error("tick_band", "give `tick` or `tick_band`, not both"));
        }
    };
    section.set("lot", &mut instrument.lot, size)?;
    if let Some(class) = section.read("corridor_class", |value| value.within(1..=7))? {
        instrument.set_corridor_class(class).map_err(refused)?;
    }
    section.set("dynamic_corridor", &mut instrument.dynamic_corridor, |it| it.or_none(distance))?;
    section.set("static_corridor", &mut instrument.static_corridor, |it| it.or_none(distance))?;
    section
        .set("corridor_expansion", &mut instrument.corridor_expansion, |it| it.list(distance))?;
    section.set("permitted_deviation", &mut instrument.permitted_deviation, |it| {
        it.or_none(distance)
    })?;
    instrument.validate().map_err(refused)?;
    Ok(instrument)
}

fn read_flow(
    section: &Section<'_>,
    instrument: &Instrument,
    gives_reference: bool,
) -> Result<Flow> {
    section.allow(FLOW_KEYS)?;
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
