//! A hash of all events of a run.

use crate::base::encoding;
use parkett_engine::Event;
use xxhash_rust::xxh3::Xxh3;

#[derive(Clone)]
pub(super) struct Digest {
    /// Boxed, since it wants more alignment than a Python object has.
    hasher: Box<Xxh3>,
    /// Hashing many events at once is faster than one at a time.
    pending: Vec<u8>,
}

impl Digest {
    pub fn new() -> Self {
        Self { hasher: Box::default(), pending: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, listing: usize, event: &Event) {
        encoding::write_wide(&mut self.pending, &(listing as u32, event));
        if self.pending.len() >= 1 << 14 {
            self.hasher.update(&self.pending);
            self.pending.clear();
        }
    }

    pub fn finish(mut self) -> String {
        self.hasher.update(&self.pending);
        format!("{:032x}", self.hasher.digest128())
    }
}
