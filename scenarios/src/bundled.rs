//! The scenarios that come inside the binary.

use include_dir::{Dir, include_dir};

static FOLDERS: [Dir<'_>; 4] = [
    include_dir!("$CARGO_MANIFEST_DIR/backtests"),
    include_dir!("$CARGO_MANIFEST_DIR/lessons"),
    include_dir!("$CARGO_MANIFEST_DIR/live"),
    include_dir!("$CARGO_MANIFEST_DIR/rules"),
];

/// Each scenario's name and text.
pub fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    let files = FOLDERS.iter().flat_map(Dir::files);
    files.filter_map(|file| {
        Some((file.path().to_str()?.strip_suffix(".toml")?, file.contents_utf8()?))
    })
}

pub fn text(name: &str) -> Option<&'static str> {
    all().find(|(known, _)| *known == name).map(|(_, text)| text)
}
