//! `parkett list`, `parkett show` and `parkett copy`

use super::Status;
use super::console::{Console, create, note};
use crate::base::Result;
use parkett_scenarios::{InputError, Scenario, bundled, nearest, printable};
use std::path::{Path, PathBuf};

pub(super) fn list(console: &mut Console) -> Result<Status> {
    let width = bundled::all().map(|(name, _)| name.len()).max().unwrap_or(0);
    for (name, text) in bundled::all() {
        let title = Scenario::parse(name, text, Path::new(""))?.setup.title.unwrap_or_default();
        console.print(format_args!("{name:width$}  {title}\n"))?;
    }
    Ok(Status::Done)
}

pub(super) fn show(name: &str, console: &mut Console) -> Result<Status> {
    console.print(text(name)?).map(|()| Status::Done)
}

pub(super) fn copy(name: &str, file: Option<PathBuf>, replace: bool) -> Result<Status> {
    let file = file.unwrap_or_else(|| format!("{name}.toml").into());
    create(&file, text(name)?.into(), replace)?;
    note(format_args!("Wrote {}.", printable(&file.to_string_lossy())));
    Ok(Status::Done)
}

fn text(name: &str) -> Result<&'static str, InputError> {
    bundled::text(name).ok_or_else(|| {
        let hint = match nearest(name, bundled::all().map(|(name, _)| name)) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => "`parkett list` has them all".into(),
        };
        InputError::in_file(name, format!("no bundled scenario has this name; {hint}"))
    })
}
