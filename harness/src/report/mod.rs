//! What a run shows and writes.

mod event;
mod folder;
mod format;
mod gaps;
mod qlp;
mod scorecard;
mod summary;
mod sweep;
mod tables;

pub(crate) use event::{EventLines, event_json};
pub(crate) use folder::Folder;
pub(crate) use format::{counted, table};
pub(crate) use gaps::GapLines;
pub(crate) use summary::write_summary;
pub(crate) use tables::{flat, write_flat};

use serde::Serialize;
use std::io::{self, Write};

/// JSON for people too, with a final newline.
pub(crate) fn write_json(mut to: impl Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut to, value)?;
    writeln!(to)
}
