//! A hash of all events of a run.

use parkett_engine::Event;
use xxhash_rust::xxh3::Xxh3;

pub(crate) struct Digest {
    hasher: Xxh3,
    /// Hashing many events at once is faster than one at a time.
    pending: Vec<u8>,
}

impl Digest {
    pub fn new() -> Self {
        Self { hasher: Xxh3::new(), pending: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, listing: usize, event: &Event) {
        let record = (listing as u32, event);
        bincode::serialize_into(&mut self.pending, &record).expect("an event fits into memory");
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
