//! The one place that decides what a participant may see of a venue.

use parkett_engine::{Indication, Phase, Price, Quantity, Side, Venue};

/// Never hidden quantity, others' names or the end of a call.
#[derive(Clone, Copy)]
pub(crate) struct Sight<'a>(&'a Venue);

impl<'a> Sight<'a> {
    pub fn of(venue: &'a Venue) -> Self {
        Self(venue)
    }

    pub fn phase(self) -> Phase {
        self.0.phase()
    }

    pub fn last_price(self) -> Price {
        self.0.reference_price()
    }

    /// A1
    pub fn indication(self) -> Option<Indication> {
        self.0.indication()
    }

    /// The visible quantity at each limit, best first.
    #[inline]
    pub fn depth(self, side: Side) -> impl Iterator<Item = (Price, Quantity)> + use<'a> {
        self.0.depth(side)
    }
}
