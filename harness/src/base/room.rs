//! Under a memory limit, makes sure that a venue's next step fits, however many events it brings.

use super::format::counted;
use hashbrown::HashMap;
use parkett_engine::{Event, EventKind, Order, OrderId, Venue};
use parkett_scenarios::{Setup, memory};

/// An event in a list that grows by doubling, and what its readers keep of it.
const BYTES_PER_EVENT: u64 = 3 * size_of::<Event>() as u64;
/// So many events, over all instruments, pass between two looks at the memory.
const EVENTS_PER_LOOK: u64 = 1 << 14;

#[derive(Clone)]
pub(crate) struct Room {
    interval: u64,
    since_look: u64,
    /// The events that icebergs and stops can bring, beyond the one of every order.
    latent: HashMap<OrderId, u64>,
    latent_sum: u64,
    kept_by_last_sweep: usize,
}

/// A peak trades and is refilled. A stop is triggered, activated and cancelled.
fn latent_events(order: &Order) -> u64 {
    let terms = order.terms();
    let peaks = terms.peak.and_then(|peak| order.quantity.0.checked_div(peak.0)).unwrap_or(0);
    let is_stop = terms.stop.is_some() || terms.trail.is_some() || terms.other_stop.is_some();
    2 * peaks + if is_stop { 3 } else { 0 }
}

impl Room {
    /// For one instrument. None if the process has no memory limit.
    pub fn new(setup: &Setup) -> Option<Self> {
        memory::limit().map(|_| Self {
            interval: (EVENTS_PER_LOOK / setup.listings.len().max(4) as u64).max(128),
            since_look: 0,
            latent: HashMap::new(),
            latent_sum: 0,
            kept_by_last_sweep: 0,
        })
    }

    /// After each step, whose `events` go to so many `readers`.
    pub fn check(&mut self, venue: &Venue, events: &[Event], readers: usize) -> Result<(), String> {
        self.since_look += 1 + (events.len() * readers.max(1)) as u64;
        for event in events {
            if let EventKind::Accepted(order) | EventKind::Amended { order, .. } = &event.kind
                && let latent @ 1.. = latent_events(order)
            {
                self.since_look += latent;
                self.latent_sum += latent;
                self.latent_sum -= self.latent.insert(order.id, latent).unwrap_or(0);
            }
        }
        if self.since_look < self.interval {
            return Ok(());
        }
        self.since_look = 0;
        if self.latent.len() > 2 * self.kept_by_last_sweep {
            self.sweep(venue);
        }
        self.look(venue).or_else(|_| {
            self.sweep(venue);
            self.look(venue)
        })
    }

    fn sweep(&mut self, venue: &Venue) {
        self.latent.retain(|id, latent| {
            *latent = venue.order(*id).map_or(0, |live| latent_events(&live.order));
            *latent > 0
        });
        (self.latent_sum, self.kept_by_last_sweep) =
            (self.latent.values().sum(), self.latent.len());
    }

    fn look(&self, venue: &Venue) -> Result<(), String> {
        let orders = venue.order_count() as u64;
        let events = orders + self.latent_sum;
        // The other runs of a sweep are much like this one.
        let runs = rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads());
        memory::room_for(0, || "a run with so many orders, participants and days".into())?;
        memory::room_for(events * BYTES_PER_EVENT * runs as u64, || {
            format!(
                "this instrument's {}, from which one command can make {}",
                counted(orders, "live order"),
                counted(events, "event")
            )
        })
    }
}
