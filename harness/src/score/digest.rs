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

/// Appends fields that have `N` bytes together.
#[inline(always)]
fn put<const N: usize, const FIELDS: usize>(to: &mut Vec<u8>, fields: [&[u8]; FIELDS]) {
    to.extend_from_slice(&[0; N]);
    let mut room = &mut to.last_chunk_mut::<N>().expect("it has just been added")[..];
    for field in fields {
        let (own, rest) = room.split_at_mut(field.len());
        own.copy_from_slice(field);
        room = rest;
    }
}

/// As [`encoding::write_wide`] does. The two commonest events are spelt out, which is much faster.
#[inline(always)]
fn encode(to: &mut Vec<u8>, listing: u32, event: &Event) {
    const ACCEPTED: [u8; 4] = [0; 4];
    const CANCELLED: [u8; 4] = [3, 0, 0, 0];
    const AT: [u8; 4] = [0; 4];
    const NONE: u8 = 0;
    let (place, time) = (listing.to_le_bytes(), event.time.number().to_le_bytes());
    match event.kind {
        EventKind::Accepted(ref it)
            if let Limit::At(price) = it.limit
                && it.algo.is_none()
                && !it.has_terms() =>
        {
            let (id, owner) = (it.id.0.to_le_bytes(), it.participant.0.to_le_bytes());
            let (side, size) = ((it.side as u32).to_le_bytes(), it.quantity.0.to_le_bytes());
            let price = price.units().to_le_bytes();
            let flags = [it.conditions.bits(), it.liquidity_provision.into(), NONE, NONE];
            put::<56, _>(
                to,
                [&place, &time, &ACCEPTED, &id, &owner, &side, &size, &AT, &price, &flags],
            );
        }
        EventKind::Cancelled { id, participant, conditions, quantity, reason } => {
            let (id, owner) = (id.0.to_le_bytes(), participant.0.to_le_bytes());
            let (size, reason) = (quantity.0.to_le_bytes(), (reason as u32).to_le_bytes());
            put::<41, _>(
                to,
                [&place, &time, &CANCELLED, &id, &owner, &[conditions.bits()], &size, &reason],
            );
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
