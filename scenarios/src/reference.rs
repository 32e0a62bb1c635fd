//! A table of reference quotes for Stuttgart, read one row at a time.

use crate::script::Clock;
use crate::script::words::NO_SIDE;
use crate::table::{Column, Table};
use crate::{Fault, Files, InputError};
use parkett_engine::{Command, Offer, Time, TwoWay};

const COLUMNS: &[Column] = &[
    Column::text("time"),
    Column::text("date").optional(),
    Column::number("bid"),
    Column::number("ask"),
    Column::number("bid_size").optional(),
    Column::number("ask_size").optional(),
];
const BID: usize = 2;
const ASK: usize = 3;
const BID_SIZE: usize = 4;
const ASK_SIZE: usize = 5;

#[derive(Clone)]
pub struct ReferenceQuotes {
    table: Table,
    clock: Clock,
}

impl ReferenceQuotes {
    pub fn open(files: &Files, clock: Clock) -> Result<Self, InputError> {
        Ok(Self { table: Table::open_all(files, COLUMNS, &clock)?, clock })
    }

    /// The next quote, unless the file has ended.
    pub fn read(&mut self) -> Result<Option<(Time, Command)>, InputError> {
        if !self.table.next_row()? {
            return Ok(None);
        }
        self.read_row().map(Some).map_err(|fault| self.table.error(fault))
    }

    pub fn take_warnings(&mut self) -> Vec<InputError> {
        self.table.take_warnings()
    }

    fn read_row(&mut self) -> Result<(Time, Command), Fault> {
        let table = &self.table;
        let time = table.time(&mut self.clock)?;
        let bid = offer(table, table.cell(BID_SIZE), table.cell(BID))?;
        let ask = offer(table, table.cell(ASK_SIZE), table.cell(ASK))?;
        Ok((time, Command::Reference(TwoWay { bid, ask })))
    }
}

/// A side without a price is left out, and one without a size has no limit.
pub(crate) fn offer(table: &Table, size: &str, price: &str) -> Result<Option<Offer>, Fault> {
    let given = |cell: &&str| !["", NO_SIDE].contains(cell);
    let Some(price) = Some(price.trim()).filter(given) else { return Ok(None) };
    let size = Some(size.trim()).filter(given).map(|size| table.quantity(size)).transpose()?;
    Ok(Some(Offer { price: table.price(price)?, size }))
}
