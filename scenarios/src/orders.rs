//! `orders.csv`: the script's commands as a table, read one row at a time.

use crate::error::shortened;
use crate::script::Clock;
use crate::script::command::{self, Parts};
use crate::script::words::{self, Words};
use crate::table::{Column, Table};
use crate::{Fault, InputError, Names};
use parkett_engine::{Command, Limit, Price, Quantity, Time};
use std::path::Path;

const fn column(name: &'static str, required: bool, numeric: bool) -> Column {
    Column { name, required, numeric }
}

const COLUMNS: &[Column] = &[
    column("time", true, false),
    column("participant", true, false),
    column("action", true, false),
    column("id", true, false),
    column("quantity", true, true),
    column("price", true, true),
    column("options", false, false),
    column("date", false, false),
];
const TIME: usize = 0;
const PARTICIPANT: usize = 1;
const ACTION: usize = 2;
const ID: usize = 3;
const QUANTITY: usize = 4;
const PRICE: usize = 5;
const OPTIONS: usize = 6;
const DATE: usize = 7;

pub struct Orders {
    table: Table,
    clock: Clock,
    warnings: Vec<InputError>,
    warned_of_partial_cancel: bool,
}

impl Orders {
    pub fn open(path: &Path, clock: Clock) -> Result<Self, InputError> {
        let table = Table::open(path, COLUMNS)?;
        let unused: Vec<&str> = table.unused_columns().collect();
        let warning = format!("these columns are not read: {}", unused.join(", "));
        let warnings =
            Vec::from_iter((!unused.is_empty()).then(|| table.error(Fault::new(warning))));
        Ok(Self { table, clock, warnings, warned_of_partial_cancel: false })
    }

    /// The next command, unless the file has ended.
    pub fn next(&mut self, names: &mut Names) -> Result<Option<(Time, Command)>, InputError> {
        while self.table.next_row()? {
            let (time, command) = self.read_row(names).map_err(|fault| self.table.error(fault))?;
            let Some(command) = command else { continue };
            if matches!(command, Command::Cancel { .. }) && !self.warned_of_partial_cancel {
                self.warn_of_partial_cancel();
            }
            return Ok(Some((time, command)));
        }
        Ok(None)
    }

    /// What was read in a way that its author may not have meant.
    pub fn take_warnings(&mut self) -> Vec<InputError> {
        std::mem::take(&mut self.warnings)
    }

    fn warn_of_partial_cancel(&mut self) {
        if !matches!(self.table.cell(QUANTITY), "" | "0") {
            self.warned_of_partial_cancel = true;
            let cause =
                "`cancel` deletes the whole order, whatever its quantity; `amend` lowers one";
            self.warnings.push(self.table.error(Fault::about(self.table.cell(ACTION), cause)));
        }
    }

    fn read_row(&mut self, names: &mut Names) -> Result<(Time, Option<Command>), Fault> {
        let mut row = Cells { table: &self.table, options: Words::new(self.table.cell(OPTIONS)) };
        let time = match self.table.cell(DATE) {
            "" => self.clock.read(row.need(TIME)?)?,
            date => self.clock.read_on(Some(date), row.need(TIME)?)?,
        };
        let action = row.need(ACTION)?;
        if action.eq_ignore_ascii_case("wait") {
            return Ok((time, None));
        }
        let command = command::build(row.need(PARTICIPANT)?, action, &mut row, names)?;
        row.options.finish()?;
        Ok((time, Some(command)))
    }
}

struct Cells<'a> {
    table: &'a Table,
    options: Words<'a>,
}

impl<'a> Cells<'a> {
    fn need(&self, column: usize) -> Result<&'a str, Fault> {
        match self.table.cell(column) {
            "" => Err(Fault::new(format!("the `{}` cell is empty", COLUMNS[column].name))),
            cell => Ok(cell),
        }
    }
}

impl Parts for Cells<'_> {
    fn id(&mut self) -> Result<&str, Fault> {
        self.need(ID)
    }

    fn own_id(&self) -> Option<&str> {
        self.need(ID).ok()
    }

    fn size_and_limit(&mut self) -> Result<(Quantity, Limit), Fault> {
        let (quantity, price) = (self.table.quantity(self.need(QUANTITY)?)?, self.need(PRICE)?);
        let limit = words::unpriced_limit(price);
        Ok((quantity, limit.map_or_else(|| self.table.price(price).map(Limit::At), Ok)?))
    }

    fn bid_and_ask(&mut self) -> Result<[(Quantity, Price); 2], Fault> {
        let (sizes, prices) = (self.need(QUANTITY)?, self.need(PRICE)?);
        let sizes = sizes.split_once('/').unwrap_or((sizes, sizes));
        let prices = prices.split_once('/').ok_or_else(|| {
            let cause =
                format!("a quote needs two prices, as in 19.80/20.20, not `{}`", shortened(prices));
            Fault::about(prices, cause)
        })?;
        let side = |size: &str, price: &str| {
            Ok::<_, Fault>((self.table.quantity(size.trim())?, self.table.price(price.trim())?))
        };
        Ok([side(sizes.0, prices.0)?, side(sizes.1, prices.1)?])
    }

    fn next_option(&mut self) -> Option<&str> {
        self.options.next()
    }
}
