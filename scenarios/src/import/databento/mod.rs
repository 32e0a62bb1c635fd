//! Databento's market-by-order data.

mod actions;
mod csv_file;
mod dbn_file;
mod item;
mod selection;
mod source;
mod timeline;
mod venues;

pub(crate) use csv_file::Unit;
pub(crate) use selection::Wanted;

use super::coverage::Coverage;
use super::grid::Custom;
use super::message::{Message, Origin, Row};
use super::recording::{Reader, Recording, Rows};
use crate::{Fault, InputError, Keyword};
use actions::Actions;
use hashbrown::HashMap;
use item::{Item, Mbo};
use parkett_engine::{Price, Ticks};
use selection::{Selection, Verdict};
use source::{Part, Source};
use std::path::PathBuf;
use std::sync::Arc;
use timeline::Timeline;

#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub files: Vec<PathBuf>,
    pub wanted: Wanted,
    pub time_zone: Option<String>,
    pub unit: Option<Unit>,
}

/// Of several instruments, the one called `symbol` is taken unless the request chooses.
pub(crate) fn survey(
    request: &Request,
    symbol: &str,
    room: &mut usize,
) -> Result<(Recording, Coverage), InputError> {
    let mut parts = Vec::new();
    for path in &request.files {
        let part = Part::new(path, request.unit)?;
        parts.push((part.start()?, part));
    }
    parts.sort_by_key(|(start, _)| *start);
    let parts: Arc<[Part]> = parts.into_iter().map(|(_, part)| part).collect();
    let mut survey = |wanted: Wanted| {
        let (parts, zone) = (parts.clone(), request.time_zone.clone());
        let file = parts[0].path.to_string_lossy().into();
        Recording::survey(file, true, room, move || Databento::open(&parts, &wanted, zone.clone()))
    };
    match survey(request.wanted.clone()) {
        Err(error) if error.cause().contains("the file has the instruments") => {
            survey(Wanted { symbol: Some(symbol.into()), ..request.wanted.clone() })
                .map_err(|_| error)
        }
        surveyed => surveyed,
    }
}

#[derive(Clone)]
struct Databento {
    parts: Arc<[Part]>,
    opened: usize,
    source: Source,
    selection: Selection,
    actions: Actions,
    timeline: Timeline,
    /// By instrument, as definitions give them.
    ticks: HashMap<u64, Price>,
    feed_errors: u64,
    of_other_schemas: u64,
}

impl Databento {
    fn open(
        parts: &Arc<[Part]>,
        wanted: &Wanted,
        zone: Option<String>,
    ) -> Result<Self, InputError> {
        Ok(Self {
            source: Source::open(&parts[0])?,
            parts: parts.clone(),
            opened: 1,
            selection: Selection::new(wanted.clone()),
            actions: Actions::default(),
            timeline: Timeline::new(zone),
            ticks: HashMap::new(),
            feed_errors: 0,
            of_other_schemas: 0,
        })
    }

    fn take(&mut self, item: Item) -> Result<(), Fault> {
        let symbol = |record: &Mbo| self.source.symbols.get(record.instrument, record.day());
        match item {
            Item::Mbo(record) => {
                match self.selection.judge(&record, symbol(&record))? {
                    Verdict::Other => return Ok(()),
                    Verdict::Renamed => {
                        self.timeline.add(&record, Message::Reset, Origin::Implied)?
                    }
                    Verdict::Same => {}
                }
                let origin =
                    if record.has(item::SNAPSHOT) { Origin::Snapshot } else { Origin::Live };
                self.timeline.add(&record, self.actions.message(&record)?, origin)?;
            }
            Item::Status(record, Some(is_trading))
                if self.selection.concerns(&record, symbol(&record)) =>
            {
                self.timeline.add_status(&record, is_trading)?;
            }
            Item::Definition(id, Some(tick)) => drop(self.ticks.insert(id, tick)),
            Item::FeedError => self.feed_errors += 1,
            Item::OtherSchema => self.of_other_schemas += 1,
            Item::Status(..) | Item::Definition(..) | Item::Nothing => {}
        }
        Ok(())
    }
}

impl Rows for Databento {
    fn read(&mut self) -> Result<Option<Row>, InputError> {
        while self.timeline.ready.is_empty() {
            match (self.source.next()?, self.parts.get(self.opened)) {
                (Some(item), _) => self.take(item).map_err(|fault| self.source.error(fault))?,
                (None, Some(part)) => {
                    (self.source, self.opened) = (Source::open(part)?, self.opened + 1)
                }
                (None, None) => break,
            }
        }
        Ok(self.timeline.ready.pop_front())
    }
}

impl Reader for Databento {
    fn conclude(&mut self, coverage: &mut Coverage) -> Custom {
        let Coverage { notes, warnings, .. } = coverage;
        warnings.extend(self.selection.warnings());
        if let Some(unit) =
            self.parts.iter().find(|part| part.is_unit_guessed).and_then(|it| it.unit)
        {
            warnings.push(format!(
                "All its prices are whole numbers, and they are read as `price_unit = \"{}\"`. \
                 Set that key of the flow to confirm it or to change it.",
                unit.word()
            ));
        }
        if self.feed_errors > 0 {
            let count = self.feed_errors;
            warnings
                .push(format!("Messages may be missing, since the feed reports errors ({count})."));
        }
        if self.of_other_schemas > 0 {
            let count = self.of_other_schemas;
            warnings
                .push(format!("Records that are not of the MBO schema are left out ({count})."));
        }
        if self.actions.shows_levels {
            notes.push("The feed shows levels and no orders, so all of a level counts as ahead of your order.".into());
        }
        coverage.time_zone = self.timeline.zone_name.clone();
        notes.extend(coverage.time_zone.iter().map(|zone| format!("Times are those of {zone}.")));
        let tick = self.selection.present.as_ref().and_then(|(id, _)| self.ticks.get(id));
        let ticks = tick.and_then(|tick| Ticks::fixed(*tick).ok());
        coverage.ticks = ticks.map(|ticks| (ticks, "from the instrument's definition".into()));
        self.selection.publisher.map_or(Custom::Unknown, venues::custom)
    }
}
