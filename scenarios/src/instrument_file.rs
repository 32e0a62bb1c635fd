//! Deutsche Börse's file of all instruments tradable on Xetra.

use crate::table::{Column, Table};
use crate::{Fault, InputError, Kind};
use parkett_engine::{Distance, Money, Percent, Price, Quantity, Ticks};
use std::path::Path;

const NAMED: [Column; 18] = [
    Column::text("isin"),
    Column::text("mnemonic"),
    Column::text("instrument").optional(),
    Column::text("instrument type"),
    Column::text("market segment").optional(),
    Column::text("currency").optional(),
    Column::text("settlement currency").optional(),
    Column::text("regulatory liquid instrument").optional(),
    Column::text("liquidity class").optional(),
    Column::number("price range percentage"),
    Column::number("price range value"),
    Column::number("minimum quote size"),
    Column::number("maximum order quantity").optional(),
    Column::number("maximum order value").optional(),
    Column::number("floatpctvolainterruptionlimit").optional(),
    Column::number("floatabsvolainterruptionlimit").optional(),
    Column::number("fixedpctvolainterruptionlimit").optional(),
    Column::number("fixedabsvolainterruptionlimit").optional(),
];
const ISIN: usize = 0;
const MNEMONIC: usize = 1;
const NAME: usize = 2;
const TYPE: usize = 3;
const SEGMENT: usize = 4;
const CURRENCIES: [usize; 2] = [5, 6];
const LIQUID: usize = 7;
const CLASS: usize = 8;
/// Each of these is a percentage, and the next column an amount.
const SPREAD: usize = 9;
const DYNAMIC_CORRIDOR: usize = 14;
const STATIC_CORRIDOR: usize = 16;
const SIZE: usize = 11;
const MAXIMUM_QUANTITY: usize = 12;
const MAXIMUM_VALUE: usize = 13;
/// Pairs of a tick size and the price up to which it holds follow the named columns.
const TICK_PAIRS: usize = 20;

const PRIME_STANDARD: &str = "45";
const QUOTATION_BOARD: &str = "3";
/// The maximum spread of an instrument that has none.
pub const NO_MAXIMUM_SPREAD: Distance = Distance::Percent(Percent::from_basis_points(99_999));

/// One row.
#[derive(Clone, Debug)]
pub struct Listed {
    pub isin: String,
    pub mnemonic: String,
    pub name: String,
    pub currency: String,
    pub kind: Kind,
    pub liquid: bool,
    pub liquidity_class: Option<u8>,
    pub minimum_size: Quantity,
    pub maximum_spread: Distance,
    pub ticks: Ticks,
    pub dynamic_corridor: Option<Distance>,
    pub static_corridor: Option<Distance>,
    pub maximum_quantity: Option<Quantity>,
    pub maximum_value: Option<Money>,
}

fn open(path: &Path) -> Result<Table, InputError> {
    let pair = |n: usize| {
        let limit = if n == 1 { "max".into() } else { n.to_string() };
        let columns =
            [format!("tick size {n}"), format!("upper price limit {limit}")].map(Column::numbered);
        columns.map(|column| if n == 1 { column } else { column.optional() })
    };
    let columns: Vec<Column> = NAMED.into_iter().chain((1..=TICK_PAIRS).flat_map(pair)).collect();
    Table::open(path, &columns)
}

/// Every row.
pub fn all(path: &Path) -> Result<Vec<Listed>, InputError> {
    let (mut table, mut rows) = (open(path)?, Vec::new());
    while table.next_row()? {
        rows.push(read(&table).map_err(|fault| table.error(fault))?);
    }
    Ok(rows)
}

/// The one row with this ISIN or mnemonic. Damage in other rows does not matter.
pub fn find(path: &Path, wanted: &str, currency: Option<&str>) -> Result<Listed, InputError> {
    let (mut table, mut found) = (open(path)?, Vec::<Listed>::new());
    loop {
        let row = table.next_row();
        let names = [ISIN, MNEMONIC].map(|column| table.cell(column));
        let is_wanted = names.iter().any(|name| name.eq_ignore_ascii_case(wanted))
            && currency.is_none_or(|it| it.eq_ignore_ascii_case(currency_of(&table)));
        match row {
            Ok(false) => break,
            Ok(true) if is_wanted => found.push(read(&table).map_err(|fault| table.error(fault))?),
            Err(error) if is_wanted || table.is_lost() => return Err(error),
            _ => {}
        }
    }
    let cause = match &found[..] {
        [_] => return Ok(found.remove(0)),
        [] => format!(
            "no row has the ISIN or mnemonic `{wanted}`{}",
            currency.map_or(String::new(), |it| format!(" in {it}"))
        ),
        _ => {
            let rows: Vec<String> =
                found.iter().map(|it| format!("{} in {}", it.mnemonic, it.currency)).collect();
            format!(
                "`{wanted}` is ambiguous: it is {}; give the mnemonic or the currency",
                rows.join(", and ")
            )
        }
    };
    Err(InputError::in_file(&path.to_string_lossy(), cause))
}

fn currency_of(table: &Table) -> &str {
    CURRENCIES
        .map(|column| table.cell(column))
        .into_iter()
        .find(|it| !it.is_empty())
        .unwrap_or_default()
}

fn read(table: &Table) -> Result<Listed, Fault> {
    table.check_whole()?;
    let given = |column: usize| Some(table.cell(column)).filter(|cell| !cell.is_empty());
    let class = |cell: &str| {
        let class = cell.parse().ok().filter(|class| (1..=4).contains(class));
        class.ok_or_else(|| Fault::not_a("a liquidity class", cell, "expected 1 to 4"))
    };
    let no_spread =
        || Fault::new("it has neither `Price Range Percentage` nor `Price Range Value`");
    Ok(Listed {
        isin: table.need(ISIN)?.into(),
        mnemonic: table.cell(MNEMONIC).into(),
        name: table.cell(NAME).into(),
        currency: currency_of(table).into(),
        kind: kind(table)?,
        liquid: table.cell(LIQUID).eq_ignore_ascii_case("y"),
        liquidity_class: given(CLASS).map(class).transpose()?,
        minimum_size: table.quantity(table.need(SIZE)?)?,
        maximum_spread: distance(table, SPREAD)?.ok_or_else(no_spread)?,
        ticks: ticks(table)?,
        dynamic_corridor: distance(table, DYNAMIC_CORRIDOR)?,
        static_corridor: distance(table, STATIC_CORRIDOR)?,
        maximum_quantity: given(MAXIMUM_QUANTITY).map(|it| table.quantity(it)).transpose()?,
        maximum_value: given(MAXIMUM_VALUE)
            .map(|it| table.price(it).map(|it| it * Quantity(1)))
            .transpose()?,
    })
}

/// The segment's codes are our inference from the shares in them.
fn kind(table: &Table) -> Result<Kind, Fault> {
    let is_domestic = table.cell(ISIN).to_ascii_uppercase().starts_with("DE");
    let segment = table.cell(SEGMENT).trim_start_matches('0');
    Ok(match table.need(TYPE)?.to_ascii_uppercase().as_str() {
        "ETF" => Kind::Etf,
        "ETC" | "ETN" => Kind::Etp,
        "CS" | "OTHER" if segment == QUOTATION_BOARD && is_domestic => Kind::QuotationBoardShare,
        "CS" | "OTHER" if segment == QUOTATION_BOARD => Kind::ForeignQuotationBoardShare,
        "CS" | "OTHER" if is_domestic || segment == PRIME_STANDARD => Kind::Share,
        "CS" | "OTHER" => Kind::ForeignShare,
        _ => {
            return Err(Fault::not_a(
                "a known type",
                table.cell(TYPE),
                "expected CS, ETF, ETC, ETN or OTHER",
            ));
        }
    })
}

/// From a column of percent and the column of amounts after it. Zero means that the other is used.
fn distance(table: &Table, percent: usize) -> Result<Option<Distance>, Fault> {
    let number = |column: usize| match table.cell(column) {
        "" => Ok(None),
        cell => table.price(cell).map(|number| Some(number).filter(|it| it.units() != 0)),
    };
    let distance = match (number(percent)?, number(percent + 1)?) {
        (Some(number), None) => {
            Distance::Percent(format!("{number}%").parse().expect("it is a number"))
        }
        (None, Some(amount)) => Distance::Amount(amount),
        (None, None) => return Ok(None),
        (Some(_), Some(_)) => {
            let [percent, amount] = [percent, percent + 1].map(|column| table.column_name(column));
            return Err(Fault::new(format!(
                "the row is ambiguous: it has both `{percent}` and `{amount}`"
            )));
        }
    };
    let out_of_range =
        || Fault::new(format!("`{}` is out of range: {distance}", table.column_name(percent)));
    distance.is_in_range().then_some(Some(distance)).ok_or_else(out_of_range)
}

fn ticks(table: &Table) -> Result<Ticks, Fault> {
    let (mut ranges, mut start) = (Vec::new(), Some(Price::from_units(0)));
    for size in (0..TICK_PAIRS).map(|pair| NAMED.len() + 2 * pair) {
        if table.cell(size).is_empty() && size > NAMED.len() {
            start = None;
            continue;
        }
        let gap =
            || Fault::new(format!("the tick table has a gap before `{}`", table.column_name(size)));
        ranges.push((start.ok_or_else(gap)?, table.price(table.need(size)?)?));
        start = Some(table.price(table.need(size + 1)?)?);
    }
    Ticks::table(ranges).map_err(|error| Fault::new(format!("the tick table is damaged: {error}")))
}
