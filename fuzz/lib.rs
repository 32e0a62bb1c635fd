//! The targets call the command line as a user would. Any exit status will do, but no panic or hang.

use std::sync::LazyLock;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> =
    LazyLock::new(|| tempfile::tempdir().expect("there is a folder"));

pub fn write(name: &str, content: impl AsRef<[u8]>) {
    std::fs::write(FOLDER.path().join(name), content).expect("it can be written");
}

/// A word with a point is a file that [`write`] has made.
pub fn parkett(line: &str) {
    let word =
        |word: &str| if word.contains('.') { FOLDER.path().join(word).into() } else { word.into() };
    parkett::cli::run(["parkett".into()].into_iter().chain(line.split(' ').map(word)));
}
