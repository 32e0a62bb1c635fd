//! Which of a file's instruments and publishers is replayed. Each has a book of its own.

use super::item::{Mbo, SNAPSHOT};
use super::venues;
use crate::Fault;
use crate::error::listed;
use parkett_engine::Date;
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default)]
pub(crate) struct Wanted {
    pub ids: Vec<u64>,
    pub symbol: Option<String>,
    pub publisher: Option<u64>,
}

#[derive(Clone, Default)]
pub(super) struct Selection {
    wanted: Wanted,
    /// The id that the instrument has now, with its symbol if that is known.
    pub present: Option<(u64, Option<String>)>,
    /// The ids that it has given up today.
    former: (i64, Vec<u64>),
    pub publisher: Option<u64>,
    other_publishers: BTreeSet<u64>,
    symbols: BTreeSet<String>,
    /// In UTC: those with its messages, and those with others'.
    days: [BTreeSet<i64>; 2],
}

#[derive(PartialEq, Eq)]
pub(super) enum Verdict {
    Other,
    Same,
    /// It goes on under another id.
    Renamed,
}

impl Selection {
    pub fn new(wanted: Wanted) -> Self {
        Self { publisher: wanted.publisher, wanted, ..Self::default() }
    }

    fn is_named(&self, id: u64, symbol: Option<&str>) -> bool {
        let Wanted { ids, symbol: wanted, .. } = &self.wanted;
        (ids.is_empty() || ids.contains(&id))
            && wanted
                .as_ref()
                .is_none_or(|it| symbol.is_some_and(|own| own.eq_ignore_ascii_case(it)))
    }

    /// For a record that is no order, and so chooses nothing.
    pub fn concerns(&self, record: &Mbo, symbol: Option<&str>) -> bool {
        self.is_named(record.instrument, symbol)
            && self.present.as_ref().is_none_or(|(id, _)| *id == record.instrument)
            && self.publisher.is_none_or(|it| it == record.publisher)
    }

    pub fn judge(&mut self, record: &Mbo, symbol: Option<&str>) -> Result<Verdict, Fault> {
        let (id, day) = (record.instrument, record.day());
        let is_named = self.is_named(id, symbol);
        let is_own =
            is_named && *self.publisher.get_or_insert(record.publisher) == record.publisher;
        let days = &mut self.days[usize::from(!is_own)];
        if !record.has(SNAPSHOT) && days.last() != Some(&day) {
            days.insert(day);
        }
        if !is_own {
            self.other_publishers.extend(is_named.then_some(record.publisher));
            return Ok(Verdict::Other);
        }
        let Some((old_id, old_symbol)) = &self.present else {
            self.take(id, symbol);
            return Ok(Verdict::Same);
        };
        let is_same_symbol = symbol.zip(old_symbol.as_deref()).map(|(new, old)| new == old);
        if *old_id == id && is_same_symbol != Some(false) {
            return Ok(Verdict::Same);
        }
        let name = |id: u64, symbol: Option<&str>| {
            symbol.map_or(id.to_string(), |it| format!("{id} ({it})"))
        };
        let both = format!("{} and {}", name(*old_id, old_symbol.as_deref()), name(id, symbol));
        if self.wanted.ids.is_empty()
            && self.wanted.symbol.is_none()
            && is_same_symbol != Some(true)
        {
            return Err(Fault::new(format!(
                "the file has the instruments {both}; choose one with the flow's `symbol` or \
                 `instrument_id`, which takes a list if the id changes from day to day"
            )));
        }
        if self.former.0 != day {
            self.former = (day, Vec::new());
        }
        if self.former.1.contains(&id) {
            let cause = format!(
                "the instruments {both} trade side by side; choose one with `instrument_id`"
            );
            return Err(Fault::new(cause));
        }
        self.former.1.push(*old_id);
        self.take(id, symbol);
        Ok(Verdict::Renamed)
    }

    fn take(&mut self, id: u64, symbol: Option<&str>) {
        self.present = Some((id, symbol.map(Into::into)));
        self.symbols.extend(symbol.map(Into::into));
    }

    pub fn warnings(&self) -> Vec<String> {
        let epoch = Date::new(1970, 1, 1).expect("the day exists");
        let left_out =
            self.days[1].difference(&self.days[0]).map(|day| epoch.plus_days(*day as i32));
        let others = self.other_publishers.iter().map(|id| venues::name(*id));
        let others = listed(others).filter(|_| self.wanted.publisher.is_none());
        [
            listed(left_out).map(|days| {
                format!(
                    "On {days} (UTC) the files have messages, but none of the chosen instrument, so \
                     nothing is replayed then. If its id changes, give `instrument_id` a list, or \
                     choose by `symbol`."
                )
            }),
            others.zip(self.publisher).map(|(others, own)| {
                format!(
                    "Each publisher has its own book. That of {} is replayed, and the messages of \
                     {others} are left out; `publisher_id` chooses.",
                    venues::name(own)
                )
            }),
            listed(&self.symbols).filter(|_| self.symbols.len() > 1).map(|symbols| {
                format!("The chosen ids stand for several symbols: {symbols}.")
            }),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}
