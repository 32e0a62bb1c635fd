//! Deutsche Börse's delayed post-trade files: a JSON object for each trade, one to a line.

use super::coverage::Coverage;
use super::series::{Choice, Market, PricePoint, Series, frankfurt, local};
use crate::table::{Lines, without_exponent};
use crate::{Fault, InputError, compression};
use hashbrown::HashMap;
use jiff::tz::TimeZone;
use parkett_engine::{Price, Quantity};
use serde::Deserialize;
use serde_json::value::RawValue;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// With the names of 2025, and those of 2026. Numbers stay text, so that none passes through a float.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Line<'a> {
    #[serde(borrow, alias = "instrumentIdentificationCode")]
    isin: &'a RawValue,
    #[serde(borrow, alias = "price")]
    last_trade: Option<&'a RawValue>,
    #[serde(borrow, alias = "quantity")]
    last_qty: Option<&'a RawValue>,
    #[serde(borrow, alias = "tradingDateAndTime")]
    last_trade_time: &'a RawValue,
    #[serde(borrow, alias = "priceCurrency")]
    currency: Option<&'a RawValue>,
    #[serde(borrow, alias = "transactionIdentificationCode")]
    trans_id_code: Option<&'a RawValue>,
    #[serde(borrow)]
    mmt_market_mechanism: Option<&'a RawValue>,
    #[serde(borrow)]
    mmt_trading_mode: Option<&'a RawValue>,
    #[serde(borrow)]
    mmt_modification_ind: Option<&'a RawValue>,
    #[serde(borrow)]
    tick_action_indicator: Option<&'a RawValue>,
}

/// A string's or a number's text, which is empty if the field is missing.
fn cell<'a>(value: impl Into<Option<&'a RawValue>>) -> &'a str {
    value.into().map_or("", |value| value.get().trim_matches('"').trim())
}

struct Trades<'a> {
    market: Market<'a>,
    zone: TimeZone,
    /// Each with its id, if it has one.
    points: Vec<(String, PricePoint)>,
    /// What stands in place of a trade that was amended or cancelled. Files come in any order.
    corrections: HashMap<String, Option<PricePoint>>,
    auction_volume: u128,
    off_book: u64,
}

pub(crate) fn read(paths: &[PathBuf], choice: &Choice) -> Result<(Series, Coverage), InputError> {
    let (points, corrections) = Default::default();
    let (market, zone) = (Market::new(choice), frankfurt());
    let mut trades = Trades { market, zone, points, corrections, auction_volume: 0, off_book: 0 };
    paths.iter().try_for_each(|path| trades.read_file(path))?;
    let Trades { market, mut points, corrections, auction_volume, off_book, .. } = trades;
    let count = points.len();
    // A day's file repeats the trades of its minutes' files.
    let mut seen = hashbrown::HashSet::new();
    points.retain(|(id, it)| {
        id.is_empty() || seen.insert((id.clone(), it.time, it.price, it.volume))
    });
    let repeated = count - points.len();
    points.retain(|(id, _)| !corrections.contains_key(id));
    let mut amended: Vec<_> =
        corrections.iter().filter_map(|(id, it)| Some((id.clone(), (*it)?))).collect();
    amended.sort_by(|a, b| a.0.cmp(&b.0));
    let points = points.into_iter().chain(amended).map(|(_, point)| point).collect();
    let (series, mut coverage) = market.finish(
        points,
        &paths[0],
        "trade in the files, which know no mnemonics, has the ISIN",
    )?;
    let notes = [
        (
            auction_volume > 0,
            "Trades in auctions and at the close give a price, and their volume is left out."
                .into(),
        ),
        (
            !corrections.is_empty(),
            format!("Trades were cancelled or amended in the files ({}).", corrections.len()),
        ),
    ];
    let warnings = [
        (repeated > 0, format!("Trades that the files have twice are taken once ({repeated}).")),
        (off_book > 0, format!("Trades outside the order book are left out ({off_book}).")),
    ];
    for (all, texts) in [(&mut coverage.notes, notes), (&mut coverage.warnings, warnings)] {
        all.extend(texts.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text));
    }
    Ok((series, coverage))
}

impl Trades<'_> {
    fn read_file(&mut self, path: &Path) -> Result<(), InputError> {
        let name = path.to_string_lossy();
        let unreadable = |error| Fault::new(format!("cannot read it: {error}"));
        let mut lines = Lines::open(path)
            .map_err(|error| InputError::in_file(&name, format!("cannot read it: {error}")))?;
        let mut line = String::new();
        loop {
            line.clear();
            let added = match lines.read(&mut line) {
                Ok(false) => return Ok(()),
                Ok(true) if line.trim().is_empty() => Ok(()),
                Ok(true) => self.add(line.trim()),
                Err(error) => Err(unreadable(error.to_string())),
            };
            if let Err(fault) = added {
                let fault = compression::damage(path).map_or(fault, unreadable);
                return Err(fault.at(&name, lines.number, line.trim()));
            }
        }
    }

    fn add(&mut self, text: &str) -> Result<(), Fault> {
        let line: Line<'_> = serde_json::from_str(text).map_err(|error| {
            let cause = error.to_string().replace(" at line 1 ", " at ");
            Fault::new(format!(
                "expected one JSON object for a trade, on a line of its own: {cause}"
            ))
        })?;
        let time = cell(line.last_trade_time);
        let stamp = time.parse().or_else(|_| format!("{time}Z").parse());
        let stamp = stamp.map_err(|_| {
            Fault::not_a("a time", time, "expected UTC as in 2025-10-31T13:54:00.5Z")
        })?;
        let time = local(stamp, &self.zone)?;
        self.market.add_minute(time);
        if !self.market.is_chosen(&[cell(line.isin)], cell(line.currency))? {
            return Ok(());
        }
        let (id, change) = (cell(line.trans_id_code).to_owned(), cell(line.mmt_modification_ind));
        if change == "C" || cell(line.tick_action_indicator) == "D" {
            self.corrections.extend((!id.is_empty()).then_some((id, None)));
            return Ok(());
        }
        let number =
            |value: Option<&RawValue>| without_exponent(cell(value)).unwrap_or(cell(value).into());
        let (price, quantity) = (number(line.last_trade), number(line.last_qty));
        let price: Price = price.parse().map_err(|why| Fault::not_a("a price", &price, why))?;
        let (whole, fraction) = quantity.split_once('.').unwrap_or((&quantity, ""));
        let shares = whole.parse().ok().filter(|_| fraction.bytes().all(|digit| digit == b'0'));
        let mut shares = shares
            .ok_or_else(|| Fault::not_a("a quantity", &quantity, "expected a whole number"))?;
        let is_on_book = cell(line.mmt_market_mechanism) != "4";
        match cell(line.mmt_trading_mode) {
            "" | "2" if is_on_book => {}
            "O" | "K" | "I" | "U" | "1" | "3" if is_on_book => {
                self.auction_volume += u128::from(std::mem::take::<u64>(&mut shares))
            }
            _ => {
                self.off_book += 1;
                return Ok(());
            }
        }
        let point = PricePoint::new(time, price, 1, Some(Quantity(shares)))?;
        let point = PricePoint { length: Duration::from_secs(1), ..point };
        if change == "A" && !id.is_empty() {
            self.corrections
                .entry(id)
                .and_modify(|it| *it = it.and(Some(point)))
                .or_insert(Some(point));
        } else {
            self.points.push((id, point));
        }
        Ok(())
    }
}
