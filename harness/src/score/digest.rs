//! A hash of all events of a run.

use crate::base::encoding;
use parkett_engine::{Event, EventKind, Limit};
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
        encode(&mut self.pending, listing as u32, event);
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

/// The two commonest events have a fixed length, and are spelt out here field by field.
#[inline(always)]
fn encode(to: &mut Vec<u8>, listing: u32, event: &Event) {
    const ACCEPTED: u32 = 0;
    const CANCELLED: u32 = 3;
    const AT: u32 = 0;
    const NONE: u8 = 0;
    match event.kind {
        EventKind::Accepted(ref it)
            if let Limit::At(price) = it.limit
                && it.algo.is_none()
                && !it.has_terms() =>
        {
            let order = (it.id, it.participant, it.side as u32, it.quantity, AT, price);
            let flags = (it.conditions.bits(), it.liquidity_provision, NONE, NONE);
            encoding::write_exactly::<56>(to, &(listing, event.time, ACCEPTED, order, flags));
        }
        EventKind::Cancelled { id, participant, conditions, quantity, reason } => {
            let fields = (id, participant, conditions.bits(), quantity, reason as u32);
            encoding::write_exactly::<41>(to, &(listing, event.time, CANCELLED, fields));
        }
        _ => encoding::write_wide(to, &(listing, event)),
    }
}

#[cfg(test)]
mod tests {
    use proptest::strategy::{Strategy, ValueTree};
    use proptest::test_runner::TestRunner;

    #[test]
    fn every_event_is_encoded_as_serde_encodes_it() {
        let (mut runner, mut count) = (TestRunner::deterministic(), 0);
        for listing in 0..100_u32 {
            let case = parkett_testkit::cases().new_tree(&mut runner).unwrap().current();
            for event in case.events() {
                let mut bytes = Vec::new();
                super::encode(&mut bytes, listing, &event);
                assert_eq!(bytes, bincode::serialize(&(listing, &event)).unwrap(), "{event:?}");
                count += 1;
            }
        }
        assert!(count > 1000);
    }
}
