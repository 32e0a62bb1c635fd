//! How the cells of a CSV file are spelt.

use parkett_engine::{Date, Time};

/// The columns that hold users' names, which stay as they are even if they look like numbers.
const NAMES: &[&str] =
    &["participant", "principal", "instrument", "issuer", "buy", "sell", "buyer", "seller"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Plain,
    /// What Excel opens by a double click under German regional settings.
    GermanExcel,
}

impl Dialect {
    pub fn new(is_german_excel: bool) -> Self {
        if is_german_excel { Self::GermanExcel } else { Self::Plain }
    }

    pub(super) fn delimiter(self) -> u8 {
        if self == Self::Plain { b',' } else { b';' }
    }

    /// Without a byte-order mark, Excel takes the file for Windows-1252.
    pub(super) fn start(self) -> &'static str {
        if self == Self::Plain { "" } else { "\u{feff}" }
    }

    /// Respells a cell of the plain dialect.
    pub(super) fn cell(self, column: &str, cell: String) -> String {
        if self == Self::Plain || NAMES.contains(&column) {
            cell
        } else if let Ok(time) = cell.parse::<Time>() {
            // Excel reads no more than milliseconds.
            let clock = time.time_of_day().to_string()[..12].replace('.', ",");
            format!("{} {}", german(time.date()), clock.trim_end_matches(",000"))
        } else if let Ok(date) = cell.parse() {
            german(date)
        } else if cell.trim_end_matches('%').parse::<f64>().is_ok() {
            cell.replace('.', ",")
        } else {
            cell
        }
    }
}

fn german(date: Date) -> String {
    let (year, month, day) = date.year_month_day();
    format!("{day:02}.{month:02}.{year}")
}
