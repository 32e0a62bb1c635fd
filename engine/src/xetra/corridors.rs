//! V1, V5, V7: which prices are allowed.

use super::Xetra;
use crate::{Corridor, Distance, EventKind, Price};

/// A price outside a corridor.
#[derive(Clone, Copy, Debug)]
pub(super) struct Breach {
    price: Price,
    corridor: Corridor,
    centre: Price,
}

/// A corridor that is not set does not apply.
#[inline]
fn outside(
    corridor: Corridor,
    width: Option<Distance>,
    centre: Price,
    price: Price,
) -> Option<Breach> {
    (!width?.covers(centre, price)).then_some(Breach { price, corridor, centre })
}

impl Xetra {
    /// V1: the dynamic corridor lies around the last price, the static one around the last auction's.
    #[inline]
    pub(super) fn breach(&self, price: Price) -> Option<Breach> {
        let (dynamic, fixed) = (self.instrument.dynamic_corridor, self.instrument.static_corridor);
        outside(Corridor::Dynamic, dynamic, self.reference_price, price)
            .or_else(|| outside(Corridor::Static, fixed, self.model.static_price, price))
    }

    /// V7: the corridor of this expansion step. V5: without steps, twice the dynamic corridor.
    pub(super) fn breach_of_widened(&self, step: usize, price: Price) -> Option<Breach> {
        let expansion = self.instrument.corridor_expansion.get(step).copied();
        let width = expansion.or(self.instrument.dynamic_corridor.map(Distance::doubled));
        outside(Corridor::Widened, width, self.reference_price, price)
    }

    pub(super) fn report(&mut self, Breach { price, corridor, centre }: Breach) {
        self.emit(EventKind::CorridorBreached { price, corridor, centre });
    }
}
