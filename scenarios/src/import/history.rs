//! One instrument's trades from files of any kind, to fit a simulated market to.

use super::coverage::Coverage;
use super::series::{Choice, PricePoint};
use super::{bars, post_trade, trades};
use crate::table::Lines;
use crate::{Files, InputError};
use parkett_engine::{Date, Price, Time, Window};
use std::path::{Path, PathBuf};

const BARS: &str = "minute bars";

pub struct History {
    /// What the files are, as in "minute bars".
    pub kind: &'static str,
    /// Whether each point with trades is followed by one with the minute's last price.
    pub has_bars: bool,
    /// In time order. One without trades only gives a price.
    pub points: Vec<PricePoint>,
    /// The days that the files have, with their hours if they show them.
    pub days: Vec<(Date, Option<Window>)>,
    /// Stretches within a day for which the files have nothing.
    pub gaps: Vec<(Time, Time)>,
    pub last_price: Price,
    /// At that price, with where it comes from.
    pub tick: Option<(Price, String)>,
    pub is_fund: bool,
    pub notes: Vec<String>,
    pub warnings: Vec<InputError>,
}

/// Whether the file's first line is JSON. None if it has no line.
fn is_json(path: &Path) -> Option<bool> {
    let (Ok(mut lines), mut line) = (Lines::open(path), String::new()) else { return Some(false) };
    while line.trim().is_empty() {
        match lines.read(&mut line) {
            Ok(true) => {}
            Ok(false) => return None,
            Err(_) => return Some(false),
        }
    }
    Some(line.trim_start().starts_with('{'))
}

impl History {
    /// The first file that is not empty decides the kind of all.
    pub fn read(named: &[PathBuf], choice: &Choice) -> Result<Self, InputError> {
        let (Files { paths, .. }, mut warnings) = Files::gather(named)?;
        let first = paths.iter().find_map(|path| Some((path, is_json(path)?)));
        let (kind, read) = match first {
            Some((_, true)) => ("post-trade files", post_trade::read(&paths, choice)),
            Some((path, _)) if bars::has_bars(path) => (BARS, bars::read(&paths, choice, true)),
            _ => ("a table of trades", trades::read(&paths, choice)),
        };
        let (
            series,
            Coverage {
                file,
                days,
                gaps,
                ticks,
                is_fund,
                notes,
                table_warnings,
                warnings: doubts,
                ..
            },
        ) = read?;
        warnings.extend(table_warnings);
        warnings.extend(doubts.into_iter().map(|it| InputError::in_file(&file, it)));
        let last_price = series.points.last().expect("a series has a point").price;
        Ok(Self {
            kind,
            has_bars: kind == BARS,
            points: series.points,
            days: days.into_iter().map(|(date, day)| (date, day.hours)).collect(),
            gaps,
            last_price,
            tick: ticks.map(|(ticks, grounds)| (ticks.size_at(last_price), grounds)),
            is_fund,
            notes,
            warnings,
        })
    }
}
