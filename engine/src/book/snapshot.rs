//! A book is saved as its orders. Queues, index and curves follow from them.

use super::{Book, Entry};
use crate::{Candidates, Ticks};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Serialize, Deserialize)]
struct Snapshot {
    ticks: Ticks,
    /// Oldest first, each with whether it waits.
    entries: Vec<(Entry, bool)>,
    curves: Option<Candidates>,
}

impl Serialize for Book {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let slots = self.select(|_| true).into_iter();
        Snapshot {
            ticks: self.ticks.clone(),
            entries: slots.map(|slot| (self[slot].clone(), self.is_waiting(slot))).collect(),
            curves: self.curves.as_ref().map(|curves| curves.candidates()),
        }
        .serialize(to)
    }
}

impl<'de> Deserialize<'de> for Book {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let Snapshot { ticks, entries, curves } = Snapshot::deserialize(from)?;
        let mut book = Self::new(ticks);
        for (entry, waiting) in entries {
            let slot = book.insert_waiting(entry);
            if !waiting {
                book.link(slot);
            }
        }
        if let Some(candidates) = curves {
            book.keep_curves(candidates);
        }
        Ok(book)
    }
}
