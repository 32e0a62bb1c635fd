//! `parkett list` and `parkett show`

use super::Status;
use super::console::Console;
use crate::error::Result;
use parkett_scenarios::{InputError, Scenario, bundled, nearest};
use std::path::Path;

pub(super) fn list(console: &mut Console) -> Result<Status> {
    let width = bundled::all().map(|(name, _)| name.len()).max().unwrap_or(0);
    for (name, text) in bundled::all() {
        let title = Scenario::parse(name, text, Path::new(""))?.setup.title.unwrap_or_default();
        console.print(format_args!("{name:width$}  {title}\n"))?;
    }
    Ok(Status::Done)
}

pub(super) fn show(name: &str, console: &mut Console) -> Result<Status> {
    let text = bundled::text(name).ok_or_else(|| {
        let hint = match nearest(name, bundled::all().map(|(name, _)| name)) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => "`parkett list` has them all".into(),
        };
        InputError::in_file(name, format!("no bundled scenario has this name; {hint}"))
    })?;
    console.print(text).map(|()| Status::Done)
}
