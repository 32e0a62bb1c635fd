//! The market data that an instrument's flow names. It is read before the rest of the scenario,
//! whose days and hours it decides.

use super::flow::{TRADER_KEYS, VALUE_KEYS};
use super::section::{Result, Section, Value};
use super::values::LATENCY_KEYS;
use crate::import::databento::{self, Wanted};
use crate::import::{
    Choice, Coverage, Format, Recording, Series, bars, lobster, post_trade, prices,
};
use crate::{Keyword, Profile, instrument_file};
use hashbrown::HashMap;
use parkett_engine::Date;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// The records of a sweep stay in memory as far as they fit into this.
const MOST_KEPT_BYTES: usize = 512 << 20;

#[derive(Clone, Debug)]
pub(super) struct Data {
    pub recording: Option<Recording>,
    pub series: Option<Arc<Series>>,
    pub coverage: Arc<Coverage>,
}

/// A day has about so many times the trades of its first hour.
const FIRST_HOURS_A_DAY: f64 = 6.0;

impl Data {
    /// Only the first hour counts, so that later rows do not change earlier events. That is too
    /// short to tell an illiquid share.
    pub fn profile(&self) -> Profile {
        let points = self.series.as_ref().map_or(&[][..], |it| &it.points);
        let first =
            points.iter().take_while(|it| it.time < points[0].time + Duration::from_hours(1));
        let trades = first.map(|it| it.trades as f64).sum::<f64>();
        match Profile::nearest(self.coverage.is_fund, FIRST_HOURS_A_DAY * trades) {
            Profile::IlliquidShare => Profile::SmallCap,
            profile => profile,
        }
    }

    /// Says which profile gives the spread, unless the scenario does.
    pub fn describe_traders(&self, instrument: &Section<'_>) -> Result<Option<String>> {
        let Some(series) = self.series.as_ref().filter(|it| it.has_activity) else {
            return Ok(None);
        };
        if instrument.require("flow")?.section()?.get("profile").is_some() {
            return Ok(None);
        }
        let trades = series.points.iter().map(|it| it.trades as f64).sum::<f64>()
            / self.coverage.days.len() as f64;
        let (chosen, nearest) = (self.profile(), Profile::nearest(self.coverage.is_fund, trades));
        let advice = match nearest == chosen {
            true => String::new(),
            false => format!(
                " With its trades a day ({trades:.0}) the data is more like {}.",
                nearest.word()
            ),
        };
        Ok(Some(format!(
            "The data has no quotes, so the spread is assumed to be that of the profile {}. A sponsor's profit depends on it.{advice}",
            chosen.word()
        )))
    }
}

/// All that decides what is read.
#[derive(Debug)]
enum Request {
    Lobster([Vec<PathBuf>; 2], String, Date),
    Databento(databento::Request, String),
    MinuteBars(Vec<PathBuf>, Choice),
    PostTrade(Vec<PathBuf>, Choice),
    Prices(Vec<PathBuf>, Choice, Date),
}

/// Data that has been read, for a scenario that is run many times. Its clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cache(Arc<Mutex<Kept>>);

#[derive(Debug, Default)]
struct Kept {
    by_request: HashMap<String, Data>,
    bytes: usize,
}

impl Cache {
    fn get(&self, request: &Request) -> Result<Data> {
        let (mut kept, key) = (self.0.lock().expect("no reader panics"), format!("{request:?}"));
        if !kept.by_request.contains_key(&key) {
            let mut room = MOST_KEPT_BYTES - kept.bytes;
            let data = request.read(&mut room)?;
            kept.bytes = MOST_KEPT_BYTES - room;
            kept.by_request.insert(key.clone(), data);
        }
        Ok(kept.by_request[&key].clone())
    }
}

impl Request {
    fn read(&self, room: &mut usize) -> Result<Data> {
        let of_orders = |(recording, coverage)| Data {
            recording: Some(recording),
            series: None,
            coverage: Arc::new(coverage),
        };
        let of_prices = |(series, coverage)| Data {
            recording: None,
            series: Some(Arc::new(series)),
            coverage: Arc::new(coverage),
        };
        match self {
            Self::Lobster(files, symbol, day) => {
                lobster::survey(files.clone(), symbol, *day, room).map(of_orders)
            }
            Self::Databento(request, symbol) => {
                databento::survey(request, symbol, room).map(of_orders)
            }
            Self::MinuteBars(files, choice) => bars::read(files, choice, false).map(of_prices),
            Self::PostTrade(files, choice) => post_trade::read(files, choice).map(of_prices),
            Self::Prices(files, choice, day) => prices::read(files, choice, *day).map(of_prices),
        }
    }
}

/// None for a market that is simulated alone, or has no flow.
pub(super) fn read(
    instrument: &Section<'_>,
    default_day: Date,
    cache: Option<&Cache>,
) -> Result<Option<Data>> {
    let Some(section) = instrument.read("flow", Value::section)? else { return Ok(None) };
    let format = section.read("format", Value::keyword)?.unwrap_or(Format::Simulated);
    let keys: &[&[&str]] = match format {
        Format::Simulated => &[VALUE_KEYS, TRADER_KEYS, LATENCY_KEYS],
        Format::Lobster => &[&["messages", "book"]],
        Format::Databento => {
            &[&["messages", "instrument_id", "symbol", "publisher_id", "time_zone", "price_unit"]]
        }
        Format::MinuteBars | Format::PostTrade | Format::Prices => {
            &[&["files"], TRADER_KEYS, LATENCY_KEYS]
        }
    };
    if let Some(value) =
        VALUE_KEYS.iter().find_map(|key| section.get(key)).filter(|_| format != Format::Simulated)
    {
        return Err(value.error("the data says how the price moves, so leave this key out"));
    }
    section.allow(&[&["format"], &keys.concat()[..]].concat())?;
    let (need, symbol) =
        (|key| files(section.require(key)?), || instrument.require("symbol")?.name());
    let request = match format {
        Format::Simulated => return Ok(None),
        Format::Lobster => {
            let books = section.read("book", files)?.unwrap_or_default();
            Request::Lobster([need("messages")?, books], symbol()?, default_day)
        }
        Format::Databento => Request::Databento(read_databento(&section)?, symbol()?),
        Format::MinuteBars => {
            Request::MinuteBars(need("files")?, read_choice(instrument, ["mnemonic", "isin"])?)
        }
        Format::PostTrade => Request::PostTrade(need("files")?, read_isin(instrument)?),
        Format::Prices => Request::Prices(
            need("files")?,
            read_choice(instrument, ["mnemonic", "isin"])?,
            default_day,
        ),
    };
    cache.map_or_else(|| request.read(&mut 0), |cache| cache.get(&request)).map(Some)
}

fn files(value: Value<'_>) -> Result<Vec<PathBuf>> {
    let paths = value.list(Value::files)?.concat();
    if paths.is_empty() { Err(value.error("it names no data file")) } else { Ok(paths) }
}

fn read_databento(section: &Section<'_>) -> Result<databento::Request> {
    let number = |value: Value<'_>| value.within(0..=u32::MAX).map(u64::from);
    let wanted = Wanted {
        ids: section.read("instrument_id", |value| value.list(number))?.unwrap_or_default(),
        symbol: section.read("symbol", Value::name)?,
        publisher: section.read("publisher_id", number)?,
    };
    Ok(databento::Request {
        files: files(section.require("messages")?)?,
        wanted,
        time_zone: section.read("time_zone", time_zone)?,
        unit: section.read("price_unit", Value::keyword)?,
    })
}

fn time_zone(value: Value<'_>) -> Result<String> {
    let name = value.name()?;
    let known = jiff::tz::TimeZone::get(&name);
    known
        .map(|_| name)
        .map_err(|_| value.error(r#"expected a time zone such as "America/New_York""#))
}

/// By the first of `keys` that is there, or else by the symbol.
fn read_choice(instrument: &Section<'_>, keys: [&'static str; 2]) -> Result<Choice> {
    let name = keys.into_iter().find_map(|key| instrument.get(key));
    let name = name.map_or_else(|| instrument.require("symbol"), Ok)?.name()?;
    Ok(Choice { name, currency: instrument.read("currency", Value::name)? })
}

/// Post-trade files know no mnemonics, but the instrument file does.
fn read_isin(instrument: &Section<'_>) -> Result<Choice> {
    let choice = read_choice(instrument, ["isin", "mnemonic"])?;
    let Some(path) = instrument.read("instrument_file", Value::file)? else { return Ok(choice) };
    let listed = instrument_file::find(&path, &choice.name, choice.currency.as_deref())?;
    Ok(Choice { name: listed.isin, currency: Some(listed.currency) })
}
