//! What a run shows and writes.

mod accounts;
mod dialect;
mod event;
mod folder;
mod gaps;
mod lesson;
mod liquidity;
mod page;
mod qlp;
mod scorecard;
mod summary;
mod tables;
mod terms;
mod verdict;

pub(crate) use dialect::Dialect;
pub(crate) use event::{EventLines, Namer, event_json};
pub(crate) use folder::Folder;
pub(crate) use gaps::GapLines;
pub(crate) use page::{Chronicle, render};
pub(crate) use summary::{write_sponsors, write_summary};
pub(crate) use tables::{flat, text as text_cell, write_flat};
pub(crate) use verdict::verdicts;
#[cfg(feature = "bridge")]
pub(crate) use {gaps::GAPS, tables::SUMMARY_TABLES, tables::TRADES, tables::VALUES};

use crate::base::{Error, Result};
use serde::Serialize;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// JSON for people too, with a final newline.
pub(crate) fn write_json(mut to: impl Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut to, value)?;
    writeln!(to)
}

/// A file that cannot be written whole leaves an earlier one as it was.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    // A device or a link is written through, since renaming would replace it.
    if path.symlink_metadata().is_ok_and(|it| !it.is_file()) {
        return fs::write(path, bytes).map_err(|error| Error::writing(path, error));
    }
    let staged = path.with_added_extension("partial");
    fs::write(&staged, bytes).and_then(|()| fs::rename(&staged, path)).map_err(|error| {
        let _ = fs::remove_file(&staged);
        Error::writing(path, error)
    })
}
