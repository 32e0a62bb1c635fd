//! Where the files that a scenario names are looked for.

use std::path::{Component, Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub struct Folder {
    /// That of the scenario file.
    pub home: PathBuf,
    /// On another machine: a folder with a copy of each file, under its [`mirrored`] path.
    pub mirror: Option<PathBuf>,
}

impl Folder {
    pub fn at(home: impl Into<PathBuf>) -> Self {
        Self { home: home.into(), mirror: None }
    }

    pub(super) fn find(&self, name: &str) -> PathBuf {
        let path = self.home.join(name);
        self.mirror.as_ref().map(|mirror| mirror.join(mirrored(&path))).unwrap_or(path)
    }
}

/// A relative path that stays inside any folder.
pub fn mirrored(path: &Path) -> PathBuf {
    let name = |part| match part {
        Component::Normal(name) => Some(name),
        Component::ParentDir => Some("(up)".as_ref()),
        _ => None,
    };
    path.components().filter_map(name).collect()
}
