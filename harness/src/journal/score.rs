//! Scores a journal from its stored events alone, so that it outlives any correction of a rule.

use super::Record;
use super::reader::Reader;
use crate::base::Result;
use crate::score::Summary;
use crate::score::Tally;
use crate::score::{Observers, Place};
use parkett_scenarios::Setup;
use std::path::Path;

/// A journal whose first block has been read.
pub(crate) struct Stored {
    reader: Reader,
    /// What its events are scored by. The sponsors' editions may be changed.
    pub setup: Setup,
}

impl Stored {
    pub fn open(path: &Path) -> Result<Self> {
        Reader::open(path).map(|(reader, setup)| Self { reader, setup })
    }

    pub fn score(mut self, observers: Observers<'_, '_>) -> Result<Summary> {
        let mut names = self.setup.all_names();
        let mut tally = Tally::new(&self.setup, &mut names, observers);
        loop {
            match self.reader.next()? {
                Record::Name(listing, change) => names[listing].apply(change.into_owned()),
                Record::Command(listing, time, command) => {
                    tally.count_command();
                    observers.iter_mut().try_for_each(|it| it.command(listing, time, &command))?;
                }
                Record::Event(listing, event) => tally.add(
                    Place::new(&self.setup, listing, &names[listing]),
                    &event,
                    observers,
                )?,
                Record::Departure(listing, it) => tally.add_departure(listing, &it, observers)?,
                Record::Note(listing, note) => tally.add_note(listing, &note, observers)?,
                Record::Valuation(listing, it) => {
                    let place = Place::new(&self.setup, listing, &names[listing]);
                    tally.add_valuation(place, it, observers)?;
                }
                Record::End => return Ok(tally.finish(&names)),
            }
        }
    }
}
