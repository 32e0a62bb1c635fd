//! A table's prices and quantities. What one cell leaves open, the file's other cells settle.

use super::Table;
use super::number::{self, Evidence, Mark};
use crate::Fault;
use crate::error::shortened;
use crate::script::words;
use crate::text::parse_with_point;
use parkett_engine::{Price, Quantity};
use std::borrow::Cow;
use std::cell::OnceCell;

/// So many rows of a comma-separated file are searched for a decimal mark before a quicker way.
const SAMPLE_ROWS: u64 = 1000;

/// The decimal marks that numbers show.
#[derive(Clone, Copy, PartialEq)]
enum Shown {
    None,
    One(Mark),
    Both,
}

impl Shown {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, it) | (it, Self::None) => it,
            _ if self == other => self,
            _ => Self::Both,
        }
    }
}

/// What has been found out about a table's numbers.
#[derive(Clone, Default)]
pub(super) struct Spelling {
    in_this_file: OnceCell<Shown>,
    /// Comma-separated files count apart from the others, which another program wrote.
    in_all_files: [OnceCell<Shown>; 2],
    currency: OnceCell<&'static str>,
}

impl Spelling {
    pub fn for_next_file(&self) -> Self {
        Self { in_this_file: OnceCell::new(), ..self.clone() }
    }
}

impl Table {
    #[inline]
    pub fn price(&self, text: &str) -> Result<Price, Fault> {
        // Only three digits after the mark, and no more before it, leave a doubt.
        let is_plain = match text.as_bytes() {
            [b'0', ..] | [_, _, _, _, _, _, _, _, ..] => true,
            [.., b'.', _, _, _] => self.has_points(),
            [.., b',', _, _, _] => false,
            _ => true,
        };
        let usual = || match self.delimiter {
            b',' => text.parse().ok(),
            _ => parse_with_point(text),
        };
        is_plain.then(usual).flatten().map_or_else(|| self.any_price(text), Ok)
    }

    /// Whether the file is already known to have decimal points.
    fn has_points(&self) -> bool {
        match self.spelling.in_this_file.get() {
            Some(Shown::One(Mark::Point)) => true,
            Some(Shown::None) => self.has_point_by_default() && self.turn.parts.len() <= 1,
            _ => false,
        }
    }

    /// Programs that separate cells with commas write decimal points.
    fn has_point_by_default(&self) -> bool {
        self.delimiter == b',' && !self.lines.is_sheet()
    }

    #[inline(never)]
    fn any_price(&self, text: &str) -> Result<Price, Fault> {
        let (amount, currency) = number::without_currency(text);
        if let Some(currency) = currency
            && let first = *self.spelling.currency.get_or_init(|| currency)
            && !number::is_same_currency(first, currency)
        {
            let cause = format!("this price is in {currency}, and an earlier one in {first}");
            return Err(Fault::about(text, cause));
        }
        let plain = match number::without_exponent(amount) {
            Some(plain) => plain.into(),
            None => self.plain(amount, self.has_point_by_default())?,
        };
        let denoised = || number::without_noise(&plain)?.parse().ok();
        plain.parse().or_else(|why| denoised().ok_or_else(|| Fault::not_a("a price", text, why)))
    }

    /// A whole number, which may be written as a float.
    #[inline]
    pub fn quantity(&self, text: &str) -> Result<Quantity, Fault> {
        text.parse().map(Quantity).or_else(|_| self.any_quantity(text))
    }

    #[inline(never)]
    fn any_quantity(&self, text: &str) -> Result<Quantity, Fault> {
        let lossy = || {
            let why = "it may have lost its last digits; write it in full";
            Err(Fault::not_a("a quantity", text, why))
        };
        let plain = match number::without_exponent(text) {
            Some(_) if !number::has_all_digits(text) => return lossy(),
            Some(plain) => plain.into(),
            None => self.plain(text, false)?,
        };
        let plain = number::without_noise(&plain).map_or(plain, Cow::Owned);
        match plain.split_once('.') {
            Some((whole, zeros)) if zeros.bytes().all(|byte| byte == b'0') => {
                let quantity = words::quantity(whole).or_else(|_| words::quantity(text))?;
                if quantity.0 < number::END_OF_EXACT_FLOATS { Ok(quantity) } else { lossy() }
            }
            Some(_) => words::quantity(text),
            None => words::quantity(&plain),
        }
    }

    fn plain<'a>(&self, text: &'a str, point_by_default: bool) -> Result<Cow<'a, str>, Fault> {
        let mark = match number::evidence(text) {
            Evidence::Nothing => Mark::Point,
            Evidence::Shows(mark) => mark,
            Evidence::Ambiguous => match self.shown() {
                Shown::One(mark) => mark,
                Shown::None if point_by_default && text.contains('.') => Mark::Point,
                _ => {
                    let cause = format!(
                        "`{}` is ambiguous: nothing in the file settles whether it has decimals or \
                         thousands; write it without a thousands separator, or with four decimals",
                        shortened(text)
                    );
                    return Err(Fault::about(text, cause));
                }
            },
        };
        Ok(number::plain(text, mark))
    }

    /// By this file's numbers, or else by those of the table's other files.
    fn shown(&self) -> Shown {
        let scan = |path| {
            let table = Self::open_as(path, &self.columns, self.layout).ok();
            let is_alike = |it: &Self| it.has_point_by_default() == self.has_point_by_default();
            table.filter(is_alike).map_or(Shown::None, Self::scan)
        };
        let own = *self.spelling.in_this_file.get_or_init(|| scan(&self.path));
        if own != Shown::None || self.turn.parts.len() <= 1 {
            return own;
        }
        let all = || self.turn.parts.iter().map(|it| scan(&it.path)).fold(Shown::None, Shown::and);
        *self.spelling.in_all_files[usize::from(self.has_point_by_default())].get_or_init(all)
    }

    fn scan(mut self) -> Shown {
        let (mut shown, has_commas) = (Shown::None, self.has_point_by_default());
        while shown != Shown::Both && self.next_row().unwrap_or(false) {
            shown = shown.and(self.shown_in_row());
            // Among commas, only a quoted cell can have a decimal comma.
            if has_commas
                && self.rows == SAMPLE_ROWS
                && shown != Shown::One(Mark::Comma)
                && !self.lines.clone().has_quotation_mark()
            {
                return shown;
            }
        }
        shown
    }

    fn shown_in_row(&self) -> Shown {
        let numeric = self.columns.iter().zip(&self.places).filter(|(column, _)| column.numeric);
        // A workbook's number cells say nothing about how its text cells are spelt.
        let places = numeric.filter_map(|(_, place)| *place);
        let places = places.filter(|place| !(self.lines.is_sheet() && self.row.is_bare(*place)));
        let numbers = places.flat_map(|place| self.row.cell(place).split('/'));
        numbers.fold(Shown::None, |shown, it| {
            match number::evidence(number::without_currency(it.trim()).0) {
                Evidence::Shows(mark) => shown.and(Shown::One(mark)),
                _ => shown,
            }
        })
    }
}
