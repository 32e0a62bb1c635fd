//! Q2, Q14: the limit control tells the QLP when an order could trade.

use super::Stuttgart;
use crate::floor::Procedure;
use crate::{EventKind, Phase, Price, Security, Side};

impl Stuttgart {
    /// Tells the QLP each time that it finds something, and once when that has gone.
    pub(super) fn control_limits(&mut self) {
        if self.phase() != Phase::QlpCall {
            return;
        }
        let executable = self.book.is_crossed()
            || Side::BOTH
                .into_iter()
                .any(|side| self.meets_indication(side) || self.stop_is_reached(side));
        if std::mem::replace(&mut self.model.alerted, executable) || executable {
            self.emit(EventKind::Alerted { executable });
        }
    }

    fn meets_indication(&self, side: Side) -> bool {
        let offer = self.model.indication.and_then(|(quote, _)| quote.side(side.opposite()));
        let front = self.book.front(side).map(|slot| &self.book[slot].order);
        front.zip(offer).is_some_and(|(order, offer)| order.accepts(offer.price))
    }

    fn stop_is_reached(&self, side: Side) -> bool {
        self.market_makers_trigger(side).is_some_and(|price| self.stops.is_reached(side, price))
    }

    /// Q14: a derivative's sell stops go by the market maker's bid too, and its buy stops by the ask.
    pub(super) fn market_makers_trigger(&self, side: Side) -> Option<Price> {
        let reference = self.model.reference;
        let applies = self.instrument.security == Security::Derivative && !reference.is_exception();
        reference.side(side.opposite()).filter(|_| applies).map(|offer| offer.price)
    }
}
