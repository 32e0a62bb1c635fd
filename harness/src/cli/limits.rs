//! `parkett limits`

use super::Status;
use super::console::Console;
use super::values::{keyword, price};
use crate::base::Result;
use crate::base::format::table;
use crate::score::Duties;
use parkett_engine::{Distance, Money, Price, Quantity};
use parkett_scenarios::instrument_file::{self, Listed, NO_MAXIMUM_SPREAD};
use parkett_scenarios::{Edition, Keyword, printable};
use serde::Serialize;
use serde_json::Value;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The share's liquidity class
    #[arg(long, value_name = "1-4", required_unless_present = "instruments", requires = "price")]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=4))]
    class: Option<u8>,
    /// Its last price of the previous week
    #[arg(long, value_parser = price, requires = "class")]
    price: Option<Price>,
    /// The Designated Sponsor Guide to go by: 2025 or v11
    #[arg(long, default_value = "2025", value_parser = keyword::<Edition>)]
    edition: Edition,
    /// Take the limits from Deutsche Börse's instrument file; without a name, of every row
    #[arg(long, value_name = "FILE", conflicts_with_all = ["class", "price", "edition"])]
    instruments: Option<PathBuf>,
    /// The row with this ISIN
    #[arg(long, group = "name", requires = "instruments")]
    isin: Option<String>,
    /// The row with this mnemonic
    #[arg(long, group = "name", requires = "instruments")]
    mnemonic: Option<String>,
    /// For an ISIN that trades in several currencies
    #[arg(long, requires = "name")]
    currency: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Limits {
    minimum_size: Quantity,
    maximum_spread: Option<String>,
}

#[derive(Serialize)]
struct Row<'a> {
    isin: &'a str,
    mnemonic: &'a str,
    name: &'a str,
    currency: &'a str,
    kind: &'static str,
    liquidity_class: Option<u8>,
    #[serde(flatten)]
    limits: Limits,
    dynamic_corridor: Option<String>,
    static_corridor: Option<String>,
    maximum_quantity: Option<Quantity>,
    maximum_value: Option<Money>,
    ticks: Vec<TickRange>,
}

#[derive(Serialize)]
struct TickRange {
    from: Price,
    size: Price,
}

fn limits_of(minimum_size: Quantity, spread: Distance) -> Limits {
    Limits {
        minimum_size,
        maximum_spread: (spread != NO_MAXIMUM_SPREAD).then(|| spread.to_string()),
    }
}

fn row(listed: &Listed) -> Row<'_> {
    let mut ticks: Vec<TickRange> =
        listed.ticks.ranges().map(|(from, size)| TickRange { from, size }).collect();
    ticks.dedup_by_key(|range| range.size);
    Row {
        isin: &listed.isin,
        mnemonic: &listed.mnemonic,
        name: &listed.name,
        currency: &listed.currency,
        kind: listed.kind.word(),
        liquidity_class: listed.liquidity_class,
        limits: limits_of(listed.minimum_size, listed.maximum_spread),
        dynamic_corridor: listed.dynamic_corridor.map(|it| it.to_string()),
        static_corridor: listed.static_corridor.map(|it| it.to_string()),
        maximum_quantity: listed.maximum_quantity,
        maximum_value: listed.maximum_value,
        ticks,
    }
}

pub(super) fn limits(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    let name = arguments.isin.as_ref().or(arguments.mnemonic.as_ref());
    let value = match (&arguments.instruments, name, arguments.class.zip(arguments.price)) {
        (Some(path), Some(name), _) => serde_json::to_value(row(&instrument_file::find(
            path,
            name,
            arguments.currency.as_deref(),
        )?)),
        (Some(path), None, _) => {
            serde_json::to_value(instrument_file::all(path)?.iter().map(row).collect::<Vec<_>>())
        }
        (None, _, share) => {
            let (class, price) = share.expect("the arguments require them");
            let duties = Duties::of_share(arguments.edition, class, price);
            serde_json::to_value(limits_of(duties.minimum_size, duties.maximum_spread))
        }
    };
    let value = value.expect("limits are valid JSON");
    if arguments.json {
        console.json(&value)?
    } else {
        console.print(format_args!("{}\n", for_people(&value)))?
    }
    Ok(Status::Done)
}

fn for_people(value: &Value) -> String {
    if let Some(rows) = value.as_array() {
        let columns = [
            "isin",
            "mnemonic",
            "currency",
            "kind",
            "liquidity_class",
            "minimum_size",
            "maximum_spread",
        ];
        return table(
            &columns,
            "llllrrr",
            rows.iter().map(|row| columns.map(|column| cell(&row[column])).into()),
        );
    }
    let fields = value.as_object().into_iter().flatten();
    table(&[], "ll", fields.map(|(key, value)| vec![key.replace('_', " "), cell(value)]))
}

fn cell(value: &Value) -> String {
    let range = |range: &Value| format!("{} from {}", cell(&range["size"]), cell(&range["from"]));
    match value {
        Value::Null => "none".into(),
        Value::String(text) => printable(text).into(),
        Value::Array(ranges) => ranges.iter().map(range).collect::<Vec<_>>().join("\n"),
        other => other.to_string(),
    }
}
