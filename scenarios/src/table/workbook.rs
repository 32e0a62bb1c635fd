//! An xlsx workbook. Each sheet becomes comma-separated text, with a line for each of its rows.

use crate::{compression, foreign, memory};
use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use parkett_engine::Date;
use std::fmt::{Display, Write};
use std::io::{self, Cursor, Read};
use std::path::Path;
use zip::ZipArchive;

/// Of the file, and of the text of one sheet.
const MOST_BYTES: usize = 256 << 20;
const MOST_UNPACKED_BYTES: u64 = 1 << 30;
const MOST_ROWS: u32 = 1 << 20;
const LIMIT: &str =
    "the limit for a workbook is 256 MiB, and 1 GiB once unpacked; save the sheet as CSV";
/// Excel's number for 1970-01-01, if it counts from 1900 and if from 1904.
const DAYS_TO_1970: [i64; 2] = [25_569, 24_107];
const MICROSECONDS_A_DAY: i64 = 86_400_000_000;

pub(super) struct Workbook(Xlsx<Cursor<Vec<u8>>>);

fn damaged(error: impl Display) -> String {
    format!("the workbook is damaged or cut short: {error}")
}

impl Workbook {
    pub fn open(path: &Path) -> Result<Self, String> {
        let mut file = Vec::new();
        let read = compression::open(path)
            .and_then(|bytes| bytes.take(MOST_BYTES as u64 + 1).read_to_end(&mut file));
        if read.map_err(|error| error.to_string())? > MOST_BYTES {
            return Err(format!("it is a zip archive or a workbook: unpack an archive; {LIMIT}"));
        }
        check(&file)?;
        Xlsx::new(Cursor::new(file)).map(Self).map_err(damaged)
    }

    /// Those that a user sees.
    pub fn sheets(&self) -> Vec<String> {
        let sheets = self.0.sheets_metadata().iter();
        let shown = sheets
            .filter(|it| it.typ == SheetType::WorkSheet && it.visible == SheetVisible::Visible);
        shown.map(|sheet| sheet.name.clone()).collect()
    }

    pub fn is_blank(&mut self, sheet: &str) -> bool {
        self.0.worksheet_cells_reader(sheet).is_ok_and(|mut cells| {
            let mut cells = std::iter::from_fn(|| cells.next_cell().ok().flatten());
            cells.all(|cell| *cell.get_value() == DataRef::Empty)
        })
    }

    /// Text is quoted, and numbers are not.
    pub fn text(&mut self, sheet: &str) -> Result<Vec<u8>, String> {
        let days_to_1970 = DAYS_TO_1970[usize::from(self.0.has_1904_epoch())];
        let mut cells = self.0.worksheet_cells_reader(sheet).map_err(damaged)?;
        let (mut text, mut last) = (String::new(), None);
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            if *cell.get_value() == DataRef::Empty {
                continue;
            }
            if last >= Some((row, column)) || row >= MOST_ROWS {
                return Err(damaged("its cells are out of order"));
            }
            let (last_row, last_column) = last.replace((row, column)).unwrap_or((0, 0));
            let commas = if row == last_row { column - last_column } else { column };
            text.extend((last_row..row).map(|_| '\n').chain((0..commas).map(|_| ',')));
            write_cell(&mut text, cell.get_value(), days_to_1970).expect("a string takes all");
            if text.len() > MOST_BYTES {
                return Err(LIMIT.into());
            }
        }
        Ok(text.into())
    }
}

/// The library neither bounds a part's size nor reads as far as its checksum.
fn check(file: &[u8]) -> Result<(), String> {
    let cut = |_| "it is a zip archive or a workbook, and is damaged or cut short".to_owned();
    let mut archive = ZipArchive::new(Cursor::new(file)).map_err(cut)?;
    let has = |name: &str| archive.file_names_raw().any(|it| it == name.as_bytes());
    if !has("[Content_Types].xml") || has("xl/workbook.bin") {
        return Err(foreign::zip_refusal(has));
    }
    let (mut left, mut needed) = (MOST_UNPACKED_BYTES, 0);
    for place in 0..archive.len() {
        let mut part = archive.by_index(place).map_err(damaged)?;
        let size = io::copy(&mut part.by_ref().take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or(LIMIT)?;
        // A style takes far more memory than its few bytes. Other parts are at worst one long text.
        let is_styles = part.name().is_ok_and(|name| name.to_lowercase().contains("styles"));
        needed += size * if is_styles { 128 } else { 5 };
    }
    memory::room_for(needed, || "this workbook (as CSV it needs none)".into())
}

fn write_cell(to: &mut String, value: &DataRef<'_>, days_to_1970: i64) -> std::fmt::Result {
    let quoted =
        |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\r', '\n'], " "));
    match value {
        DataRef::Empty => Ok(()),
        DataRef::Int(number) => write!(to, "{number}"),
        DataRef::Float(number) => to.write_str(&decimal(*number)),
        DataRef::Bool(flag) => write!(to, "{flag}"),
        DataRef::DateTime(time) => to.write_str(&date_and_time(time, days_to_1970)),
        DataRef::Error(error) => write!(to, "{error}"),
        DataRef::SharedString(text) => to.write_str(&quoted(text)),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            to.write_str(&quoted(text))
        }
    }
}

/// Excel keeps 15 digits. A longer number has lost some, which its exponent shows.
fn decimal(number: f64) -> String {
    if number.abs() >= 1e15 {
        return format!("{number:E}").replace('E', "E+");
    }
    let text = number.to_string();
    // With three decimals it could pass for a number of thousands.
    if matches!(text.as_bytes(), [.., b'.', _, _, _]) { text + "0" } else { text }
}

/// A time of day alone is a fraction of a day.
fn date_and_time(time: &ExcelDateTime, days_to_1970: i64) -> String {
    let value = time.as_f64();
    if !(0.0..1e6).contains(&value) {
        return value.to_string();
    }
    let exact = (value * MICROSECONDS_A_DAY as f64).round() as i64;
    // Fifteen digits of a date and time are right to 5 microseconds.
    let to_millisecond = (exact + 500) / 1000 * 1000;
    let all = if exact.abs_diff(to_millisecond) <= 8 { to_millisecond } else { exact };
    let (days, micros) = (all / MICROSECONDS_A_DAY, all % MICROSECONDS_A_DAY);
    let seconds = micros / 1_000_000;
    let (hour, minute, second) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
    let clock = format!("{hour:02}:{minute:02}:{second:02}.{:06}", micros % 1_000_000);
    let first = Date::new(1970, 1, 1).expect("the day exists");
    if days == 0 {
        clock
    } else {
        format!("{}T{clock}", first.plus_days((days - days_to_1970) as i32))
    }
}
