//! `parkett list`, `parkett show` and `parkett copy`

use super::Status;
use super::console::{Console, create, note};
use crate::base::Result;
use crate::teach::introduction;
use parkett_scenarios::{InputError, bundled, nearest, printable};
use std::path::PathBuf;

pub(super) fn list(console: &mut Console) -> Result<Status> {
    let width = bundled::all().map(|(name, _)| name.len()).max().unwrap_or(0);
    let mut all =
        Vec::from_iter(bundled::all().map(|(name, text)| (name, introduction(text).title)));
    // Lessons and games have numbers in their titles, and rules in their names.
    let number = |text: &str| {
        text.split(|it: char| !it.is_ascii_digit()).find_map(|it| it.parse::<u32>().ok())
    };
    all.sort_by_cached_key(|(name, title)| {
        match ["lesson-", "game-", "live-", "sponsor-", "stuttgart-", "one-"]
            .iter()
            .position(|it| name.starts_with(it))
        {
            Some(group) => (group, None, number(title).filter(|_| group < 2), *name),
            None => (usize::MAX, name.chars().next(), number(name), *name),
        }
    });
    for (name, title) in all {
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
