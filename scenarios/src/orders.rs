//! `orders.csv`: the script's commands as a table, read one row at a time.

use crate::error::shortened;
use crate::reference::offer;
use crate::script::Clock;
use crate::script::command;
use crate::script::parts::Parts;
use crate::script::words::{self, Words};
use crate::table::{Column, Table, is_exact_as_float, without_exponent};
use crate::{Fault, Files, InputError, Names};
use parkett_engine::{Command, Limit, Price, Quantity, Time, TwoWay};

const COLUMNS: &[Column] = &[
    Column::text("time"),
    Column::text("participant"),
    Column::text("action"),
    Column::text("id"),
    Column::number("quantity"),
    Column::number("price"),
    Column::text("options").optional(),
    Column::text("date").optional(),
];
const PARTICIPANT: usize = 1;
const ACTION: usize = 2;
const ID: usize = 3;
const QUANTITY: usize = 4;
const PRICE: usize = 5;
const OPTIONS: usize = 6;

#[derive(Clone)]
pub struct Orders {
    table: Table,
    clock: Clock,
    /// The command of the row read last, unless the file has ended.
    pub next: Option<(Time, Command)>,
    warned_of_partial_cancel: bool,
    /// Whether an id has come as `123`, and whether one has come as `123.0`.
    id_forms: [bool; 2],
}

impl Orders {
    pub fn open(files: &Files, clock: Clock) -> Result<Self, InputError> {
        Ok(Self {
            table: Table::open_all(files, COLUMNS, &clock)?,
            clock,
            next: None,
            warned_of_partial_cancel: false,
            id_forms: [false; 2],
        })
    }

    /// Reads on to the next command. It stays here, which spares it several copies.
    pub fn advance(&mut self, names: &mut Names) -> Result<(), InputError> {
        self.next = None;
        while self.next.is_none() && self.table.next_row()? {
            self.read_row(names).map_err(|fault| self.table.error(fault))?;
        }
        if matches!(self.next, Some((_, Command::Cancel { .. } | Command::CancelByAlgo { .. })))
            && !self.warned_of_partial_cancel
        {
            self.warn_of_partial_cancel();
        }
        Ok(())
    }

    pub fn take_warnings(&mut self) -> Vec<InputError> {
        self.table.take_warnings()
    }

    fn warn_of_partial_cancel(&mut self) {
        if !matches!(self.table.cell(QUANTITY), "" | "0") {
            self.warned_of_partial_cancel = true;
            let cause =
                "`cancel` deletes the whole order, whatever its quantity; `amend` lowers one";
            self.table.warn(Fault::about(self.table.cell(ACTION), cause));
        }
    }

    /// An author who writes both `123` and `123.0` may mean two orders.
    fn note_form_of_id(&mut self) {
        let id = self.table.cell(ID);
        let (number, form) = id.strip_suffix(".0").map_or((id, 0), |number| (number, 1));
        if is_exact_as_float(number) {
            self.id_forms[form] = true;
            if self.id_forms == [true; 2] {
                let cause = format!(
                    "some ids end in `.0` and some do not; `{number}.0` and `{number}` are one id"
                );
                self.table.warn(Fault::about(id, cause));
            }
        }
    }

    fn read_row(&mut self, names: &mut Names) -> Result<(), Fault> {
        let mut row = Cells::of(&self.table);
        let id = row.cells[ID];
        let time = self.table.time(&mut self.clock)?;
        let action = row.need(ACTION)?;
        if !action.eq_ignore_ascii_case("wait") {
            check_id(id)?;
            self.next =
                Some((time, command::build(row.need(PARTICIPANT)?, action, &mut row, names)?));
            row.options.finish()?;
        }
        if id.starts_with(|first: char| first.is_ascii_digit())
            && !self.id_forms[usize::from(id.ends_with(".0"))]
        {
            self.note_form_of_id();
        }
        Ok(())
    }
}

/// A spreadsheet saves a long number as `1,23457E+11`, and many orders then have one id. So does a
/// float, beyond 2^53.
#[inline]
fn check_id(id: &str) -> Result<(), Fault> {
    let is_cut = match id.as_bytes() {
        [.., b'E' | b'e', b'+', _, _] => without_exponent(id).is_some(),
        [b'1'..=b'9', digits @ .., b'.', b'0'] => {
            digits.iter().all(u8::is_ascii_digit) && !is_exact_as_float(&id[..id.len() - 2])
        }
        _ => false,
    };
    if is_cut {
        let cause = "a spreadsheet or a data frame has dropped this id's last digits; keep the \
            column as text";
        return Err(Fault::about(id, cause));
    }
    Ok(())
}

struct Cells<'a> {
    table: &'a Table,
    /// By column, from the participant to the price.
    cells: [&'a str; OPTIONS],
    options: Words<'a>,
}

impl<'a> Cells<'a> {
    #[inline(always)]
    fn of(table: &'a Table) -> Self {
        let [participant, action, id, quantity, price, options] = table.cells(PARTICIPANT);
        let cells = ["", participant, action, id, quantity, price];
        Self { table, cells, options: Words::new(options) }
    }

    #[inline(always)]
    fn need(&self, column: usize) -> Result<&'a str, Fault> {
        Some(self.cells[column])
            .filter(|cell| !cell.is_empty())
            .ok_or_else(|| self.table.emptiness(column))
    }

    /// The sizes and prices of two sides. One size serves both.
    fn sides(&self) -> Result<[(&'a str, &'a str); 2], Fault> {
        let (sizes, prices) = (self.table.cell(QUANTITY), self.need(PRICE)?);
        let sizes = sizes.split_once('/').unwrap_or((sizes, sizes));
        let prices = prices.split_once('/').ok_or_else(|| {
            let cause =
                format!("expected two prices, as in 19.80/20.20, not `{}`", shortened(prices));
            Fault::about(prices, cause)
        })?;
        Ok([(sizes.0, prices.0), (sizes.1, prices.1)]
            .map(|(size, price)| (size.trim(), price.trim())))
    }
}

impl<'a> Parts<'a> for Cells<'a> {
    #[inline]
    fn id(&mut self) -> Result<&str, Fault> {
        self.need(ID)
    }

    #[inline]
    fn own_id(&self) -> Option<&str> {
        Some(self.cells[ID]).filter(|id| !id.is_empty())
    }

    #[inline]
    fn size_and_limit(&mut self) -> Result<(Quantity, Limit), Fault> {
        let (quantity, price) = (self.table.quantity(self.need(QUANTITY)?)?, self.need(PRICE)?);
        let limit = words::unpriced_limit(price);
        Ok((quantity, limit.map_or_else(|| self.table.price(price).map(Limit::At), Ok)?))
    }

    fn bid_and_ask(&mut self) -> Result<[(Quantity, Price); 2], Fault> {
        self.need(QUANTITY)?;
        let [bid, ask] = self
            .sides()?
            .map(|(size, price)| Ok((self.table.quantity(size)?, self.table.price(price)?)));
        Ok([bid?, ask?])
    }

    fn two_way(&mut self) -> Result<TwoWay, Fault> {
        let [bid, ask] = self.sides()?.map(|(size, price)| offer(self.table, size, price));
        Ok(TwoWay { bid: bid?, ask: ask? })
    }

    fn options(&mut self) -> &mut Words<'a> {
        &mut self.options
    }
}
