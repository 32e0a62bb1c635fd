//! Rows by column, as data frames take them.

use hashbrown::HashMap;
use parkett_engine::Time;
use std::borrow::Cow;

pub enum Column {
    /// Nanoseconds from 1970, in the exchange's local time.
    Time(Vec<i64>),
    Integer(Vec<i64>),
    /// NaN is no value.
    Float(Vec<f64>),
    /// A code for each row, and the code of each text.
    Text(Vec<i64>, HashMap<String, i64>),
}

pub type Table = Vec<(&'static str, Column)>;

pub(super) enum Cell<'a> {
    Time(Time),
    Integer(u64),
    Float(f64),
    Text(Cow<'a, str>),
}

pub(super) fn text<'a>(text: impl Into<Cow<'a, str>>) -> Cell<'a> {
    Cell::Text(text.into())
}

/// `kinds` has a letter for each column.
pub(super) fn table<'a, const N: usize>(
    names: &[&'static str],
    kinds: &str,
    rows: impl Iterator<Item = [Cell<'a>; N]>,
) -> Table {
    let column = |kind: char| match kind {
        't' => Column::Time(Vec::new()),
        'i' => Column::Integer(Vec::new()),
        'f' => Column::Float(Vec::new()),
        _ => Column::Text(Vec::new(), HashMap::new()),
    };
    let mut table: Table = names.iter().copied().zip(kinds.chars().map(column)).collect();
    for row in rows {
        table.iter_mut().zip(row).for_each(|((_, column), cell)| column.push(cell));
    }
    table
}

impl Column {
    fn push(&mut self, cell: Cell<'_>) {
        match (self, cell) {
            (Self::Time(values), Cell::Time(time)) => values.push(time.number()),
            (Self::Integer(values), Cell::Integer(value)) => values.push(value.cast_signed()),
            (Self::Float(values), Cell::Float(value)) => values.push(value),
            (Self::Text(codes, texts), Cell::Text(text)) => {
                let next = texts.len() as i64;
                codes.push(*texts.entry_ref(&*text).or_insert(next));
            }
            _ => unreachable!("a row fits its table"),
        }
    }
}
