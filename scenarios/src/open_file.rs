//! A file that is being read, in a form that can be cloned with the simulation that reads it.

use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// A decoder cannot be copied. So a clone opens the file again, once it is read.
pub(crate) struct OpenFile<R> {
    path: PathBuf,
    stamp: Stamp,
    reader: Option<R>,
}

/// The length, and the time of the last change.
type Stamp = (u64, Option<SystemTime>);

fn stamp(path: &Path) -> io::Result<Stamp> {
    path.metadata().map(|it| (it.len(), it.modified().ok()))
}

impl<R> Clone for OpenFile<R> {
    fn clone(&self) -> Self {
        Self { path: self.path.clone(), stamp: self.stamp, reader: None }
    }
}

impl<R> OpenFile<R> {
    pub fn new(path: &Path, reader: R) -> io::Result<Self> {
        Ok(Self { path: path.to_owned(), stamp: stamp(path)?, reader: Some(reader) })
    }

    /// In a clone, `resume` first opens the file and skips what the original had read.
    pub fn reader(&mut self, resume: impl FnOnce(&Path) -> io::Result<R>) -> io::Result<&mut R> {
        match &mut self.reader {
            Some(reader) => Ok(reader),
            None if stamp(&self.path)? != self.stamp => {
                Err(io::Error::other("the file has changed since the run began"))
            }
            none => Ok(none.insert(resume(&self.path)?)),
        }
    }
}
