//! The journal: the resolved scenario, the commands and the events of a run. `docs/journal.md` has
//! the format.

mod blocks;
mod reader;
mod replay;
mod score;
mod writer;

pub(crate) use reader::is_journal;
pub(crate) use replay::replay;
pub(crate) use score::Stored;
pub(crate) use writer::Writer;

use crate::score::{Departure, Valuation};
use parkett_engine::{Command, Event, Time};
use parkett_scenarios::{NameChange, Setup};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// The first block, as JSON.
#[derive(Serialize, Deserialize)]
struct Header<'a> {
    /// The version of Parkett that wrote the journal.
    parkett: Cow<'a, str>,
    setup: Cow<'a, Setup>,
}

/// The later blocks hold these, each whole. The number is the instrument's place in the setup.
#[derive(Debug, Serialize, Deserialize)]
enum Record<'a> {
    Name(usize, Cow<'a, NameChange>),
    Command(usize, Time, Cow<'a, Command>),
    Event(usize, Cow<'a, Event>),
    /// Without it, a journal is cut short.
    End,
    Departure(usize, Cow<'a, Departure>),
    Note(usize, Cow<'a, str>),
    Valuation(usize, Valuation),
}
