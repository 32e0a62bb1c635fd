//! `parkett report`

use super::console::{create, note};
use super::{Status, source};
use crate::base::{Error, Result};
use crate::report::Chronicle;
use parkett_scenarios::printable;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: source::Arguments,
    /// The file to write
    #[arg(long, value_name = "FILE", default_value = "report.html")]
    out: PathBuf,
    /// Replace that file
    #[arg(long)]
    force: bool,
}

pub(super) fn report(arguments: &Arguments) -> Result<Status> {
    let Arguments { source, out, force } = arguments;
    if out
        .canonicalize()
        .is_ok_and(|out| source.path.canonicalize().is_ok_and(|input| input == out))
    {
        return Err(Error::in_file(out, "this is the input; choose another file for the report"));
    }
    let (source, setup) = source.open()?;
    let mut chronicle = Chronicle::new(&setup);
    let summary = source.play(&mut [&mut chronicle])?;
    create(out, chronicle.into_page(&summary), *force)?;
    note(format_args!("Wrote {}.", printable(&out.to_string_lossy())));
    Ok(Status::Done)
}
