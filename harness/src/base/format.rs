//! Numbers and tables for people.

use comfy_table::{CellAlignment, Table, presets};
use parkett_engine::{Money, Price};
use std::fmt::Display;
use std::time::Duration;

const LINE: usize = 100;

/// `1234567.5` as `1,234,567.5`.
pub(crate) fn grouped(number: impl Display) -> String {
    let mut text = number.to_string();
    let first = usize::from(text.starts_with('-'));
    let mut place = text.find('.').unwrap_or(text.len());
    while place > first + 3 {
        place -= 3;
        text.insert(place, ',');
    }
    text
}

/// `1 trade`, `2 trades`.
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = grouped(count);
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// To the cent, half away from zero.
pub(crate) fn money(amount: Money) -> String {
    let cent = i128::from(Price::UNITS / 100);
    let cents = (amount.units() + amount.units().signum() * cent / 2) / cent;
    grouped(Money::from_units(cents * cent))
}

/// `EUR 1,234.50`
pub(crate) fn amount(amount: Money, currency: &str) -> String {
    format!("{} {}", parkett_scenarios::printable(currency), money(amount)).trim_start().into()
}

/// A paragraph in lines that fit a terminal.
pub(crate) fn wrapped(indent: &str, text: &str) -> String {
    let (mut lines, below) = (vec![indent.to_owned()], " ".repeat(indent.len()));
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() == indent.len() => *line += word,
            Some(line) if line.chars().count() + word.chars().count() < LINE => {
                *line += &format!(" {word}")
            }
            _ => lines.push(below.clone() + word),
        }
    }
    lines.join("\n")
}

/// With two decimals, or as many as it takes not to pass for a whole percentage that it is not.
pub(crate) fn percent(rate: Option<f64>) -> String {
    let Some(rate) = rate else { return "-".into() };
    let is_whole = (rate * 100.0).round() / 100.0 == rate;
    let shown = |decimals: usize| format!("{:.decimals$}", rate * 100.0);
    let honest = (2..15).map(shown).find(|it| is_whole || !it.trim_end_matches('0').ends_with('.'));
    format!("{}%", honest.unwrap_or_else(|| shown(15)))
}

/// `3h 05m 10s`, with decimals under a minute.
pub(crate) fn length(time: Duration) -> String {
    let seconds = time.as_secs();
    match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
        _ if time.is_zero() => "0s".into(),
        (0, 0, 0) => format!("{time:.0?}"),
        (0, 0, _) => format!("{time:.1?}"),
        (0, minutes, seconds) => format!("{minutes}m {seconds:02}s"),
        (hours, minutes, seconds) => format!("{hours}h {minutes:02}m {seconds:02}s"),
    }
}

pub(crate) fn seconds(seconds: f64) -> String {
    length(Duration::from_secs_f64(seconds))
}

pub(crate) fn optional(value: Option<impl Display>) -> String {
    value.map_or("-".into(), |value| value.to_string())
}

/// Plain columns. `alignments` has an `l` or an `r` for each.
pub(crate) fn table(
    header: &[&str],
    alignments: &str,
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING).add_rows(rows);
    if !header.is_empty() {
        table.set_header(header);
    }
    for (column, alignment) in table.column_iter_mut().zip(alignments.chars()) {
        column.set_padding((2, 0));
        if alignment == 'r' {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_near_miss_is_not_shown_as_the_threshold() {
        assert_eq!(percent(Some(0.9)), "90.00%");
        assert_eq!(percent(Some(0.8999999)), "89.99999%");
        assert_eq!(percent(Some(0.750001)), "75.0001%");
        assert_eq!(percent(Some(2.0 / 3.0)), "66.67%");
    }

    #[test]
    fn money_is_grouped_and_rounded_to_the_cent() {
        assert_eq!(money("-1234567.895".parse().unwrap()), "-1,234,567.90");
        assert_eq!(money("-123.004".parse().unwrap()), "-123.00");
    }
}
