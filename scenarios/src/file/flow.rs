//! `[instrument.flow]`: a simulated market, a recorded one, or a simulated one on recorded prices.

use super::section::{Result, Section, Value};
use super::values::{LATENCY_KEYS, read_latency, share, size};
use crate::import::prices::{read_minute_bars, read_prices};
use crate::import::{Format, Recording, Series, Survey};
use crate::{Flow, Profile};
use parkett_engine::{Date, Instrument, Price};
use std::path::PathBuf;
use std::sync::Arc;

const FAIR_VALUE_KEYS: &[&str] =
    &["volatility", "moves_per_hour", "jumps_per_day", "jump_size", "overnight_gap"];
const TRADER_KEYS: &[&str] = &[
    "profile",
    "traders",
    "orders_per_hour",
    "market_orders",
    "order_size",
    "limit_distance",
    "order_lifetime",
    "closing_interest",
    "informed",
    "momentum_per_hour",
    "market_makers",
    "market_maker_spread",
    "reference_spread",
];

/// The market data that an instrument's flow names. It is read before the rest of the scenario,
/// whose days and hours it decides.
#[derive(Clone, Debug, Default)]
pub(super) struct Data {
    pub recording: Option<(Recording, Survey)>,
    pub series: Option<Arc<Series>>,
}

impl Data {
    pub fn read(instrument: &Section<'_>, default_day: Date) -> Result<Self> {
        let Some(section) = instrument.read("flow", Value::section)? else {
            return Ok(Self::default());
        };
        let format = section.read("format", Value::keyword)?.unwrap_or(Format::Simulated);
        let keys: &[&[&str]] = match format {
            Format::Simulated => &[FAIR_VALUE_KEYS, TRADER_KEYS, LATENCY_KEYS],
            Format::Lobster => &[&["messages", "book"]],
            Format::Databento => &[&["messages", "instrument_id", "time_zone"]],
            Format::MinuteBars | Format::Prices => &[&["files"], TRADER_KEYS, LATENCY_KEYS],
        };
        section.allow(&[&["format"], &keys.concat()[..]].concat())?;
        let recording = match format {
            Format::Simulated => return Ok(Self::default()),
            Format::MinuteBars | Format::Prices => {
                let series = read_series(instrument, &section, format, default_day)?;
                return Ok(Self { recording: None, series: Some(Arc::new(series)) });
            }
            Format::Lobster => {
                let messages = section.require("messages")?.file()?;
                let name = messages.file_name().unwrap_or_default().to_string_lossy().into_owned();
                let date = name
                    .split(['_', '.'])
                    .find_map(|part| part.parse().ok())
                    .unwrap_or(default_day);
                Recording::Lobster { messages, book: section.read("book", Value::file)?, date }
            }
            Format::Databento => Recording::Databento {
                messages: section.require("messages")?.file()?,
                instrument_id: section.read("instrument_id", |value| value.within(0..=u32::MAX))?,
                time_zone: section.read("time_zone", time_zone)?,
            },
        };
        let survey = recording.survey()?;
        Ok(Self { recording: Some((recording, survey)), series: None })
    }

    pub fn first_price(&self) -> Option<Price> {
        let recorded = self.recording.as_ref().map(|(_, survey)| survey.price);
        recorded.or(self.series.as_ref().map(|series| series.points[0].price))
    }

    pub fn days(&self) -> impl Iterator<Item = Date> {
        let recorded = self.recording.iter().flat_map(|(_, survey)| survey.days.iter().copied());
        recorded.chain(
            self.series.iter().flat_map(|series| &series.points).map(|point| point.time.date()),
        )
    }
}

fn time_zone(value: Value<'_>) -> Result<String> {
    let name = value.name()?;
    let known = jiff::tz::TimeZone::get(&name);
    known
        .map(|_| name)
        .map_err(|_| value.error(r#"expected a time zone such as "America/New_York""#))
}

fn read_series(
    instrument: &Section<'_>,
    section: &Section<'_>,
    format: Format,
    default_day: Date,
) -> Result<Series> {
    let value = section.require("files")?;
    let paths: Vec<PathBuf> = value.list(Value::files)?.concat();
    match (format, &paths[..]) {
        (_, []) => Err(value.error("it names no CSV file")),
        (Format::Prices, [path]) => read_prices(path, default_day).map(|(series, warnings)| {
            section.pass_on(warnings);
            series
        }),
        (Format::Prices, _) => Err(value.error("prices come in one file")),
        _ => {
            let name = ["mnemonic", "isin"].into_iter().find_map(|key| instrument.get(key));
            read_minute_bars(
                &paths,
                &name.map_or_else(|| instrument.require("symbol"), Ok)?.name()?,
            )
        }
    }
}

pub(super) fn read(
    section: &Section<'_>,
    instrument: &Instrument,
    gives_reference: bool,
) -> Result<Flow> {
    let profile = section.read("profile", Value::keyword)?.unwrap_or(Profile::SmallCap);
    let mut flow = profile.flow(instrument.reference_price);
    let rate = |value: Value<'_>| value.within(0.0..=1e6);
    section.set("volatility", &mut flow.volatility, share)?;
    section.set("moves_per_hour", &mut flow.moves_per_hour, |value| value.within(1.0..=1e6))?;
    section.set("jumps_per_day", &mut flow.jumps_per_day, |value| value.within(0.0..=1000.0))?;
    section.set("jump_size", &mut flow.jump_size, share)?;
    section.set("overnight_gap", &mut flow.overnight_gap, share)?;
    section.set("traders", &mut flow.traders, |value| value.within(1..=100_000))?;
    section.set("orders_per_hour", &mut flow.orders_per_hour, rate)?;
    section.set("market_orders", &mut flow.market_orders, share)?;
    section.set("order_size", &mut flow.order_size, size)?;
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
