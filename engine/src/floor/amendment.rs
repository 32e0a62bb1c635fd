//! O5: an owner changes or cancels an order.

use super::{Floor, Procedure};
use crate::book::Slot;
use crate::reject::ensure;
use crate::{Amendment, CancelReason, EventKind, Order, OrderId, Participant, Reject};

impl<M> Floor<M>
where
    Self: Procedure,
{
    #[inline(never)]
    pub fn cancel_own(
        &mut self,
        who: Participant,
        id: OrderId,
        algo: Option<u32>,
    ) -> Result<(), Reject> {
        let slot = self.find_own(who, id)?;
        self.cancel_on_request(slot, algo);
        Ok(())
    }

    /// O9
    #[inline(always)]
    pub fn cancel_on_request(&mut self, slot: Slot, algo: Option<u32>) {
        if let Some(algo) = algo {
            self.emit(EventKind::Flagged { id: self.book[slot].order.id, algo });
        }
        self.cancel(slot, CancelReason::Requested);
    }

    #[inline(always)]
    fn find_own(&self, who: Participant, id: OrderId) -> Result<Slot, Reject> {
        self.check_open(false)?;
        let slot = self.book.find(id).ok_or(Reject::UnknownOrder)?;
        ensure(self.book[slot].order.participant == who, Reject::NotOwner)?;
        Ok(slot)
    }

    /// A malformed amendment leaves the order as it was.
    #[inline(never)]
    pub fn amend(&mut self, amendment: &Amendment, algo: Option<u32>) -> Result<(), Reject> {
        let (found, has_fired) =
            (self.find_own(amendment.participant, amendment.id), self.has_fired(amendment.id));
        if has_fired && amendment.stop.is_some() {
            ensure(!matches!(found, Ok(_) | Err(Reject::UnknownOrder)), Reject::StopTriggered)?;
        }
        let slot = found?;
        let mut order = amended(&self.book[slot].order, amendment)?;
        // O9
        order.algo = algo.or(order.algo);
        self.instrument.check_form(&order, self.reference_price)?;
        self.check_quote_side(&order)?;
        self.check_order(&order)?;
        if keeps_priority(&self.book[slot].order, &order) {
            self.amend_in_place(slot, order);
            return Ok(());
        }
        // A trailing stop stays in the stop book, so that it remembers how far it has come.
        let old = if order.terms().is_stop() { self.book.remove(slot) } else { self.remove(slot) };
        match self.check_condition(&order) {
            Ok(()) => {
                let previous = old.order.quantity;
                self.emit(EventKind::Amended {
                    order: order.clone(),
                    previous,
                    keeps_priority: false,
                });
                if has_fired {
                    self.admit_fired(order, old.time.last_day());
                } else {
                    self.admit_anew(order, old.time.last_day());
                }
            }
            Err(reason) => {
                self.emit(EventKind::Rejected { id: Some(order.id), reason });
                self.discard(&old.order, CancelReason::ConditionFailed);
            }
        }
        Ok(())
    }

    pub fn amend_in_place(&mut self, slot: Slot, order: Order) {
        self.stops.watch(&order, self.reference_price);
        let previous = self.book[slot].order.quantity;
        self.emit(EventKind::Amended { order: order.clone(), previous, keeps_priority: true });
        self.book.replace_in_place(slot, order);
    }
}

/// A new limit, more quantity or a higher peak loses priority, and so does any change to a stop.
pub(crate) fn keeps_priority(old: &Order, new: &Order) -> bool {
    new.limit == old.limit
        && new.quantity <= old.quantity
        && new.terms().peak <= old.terms().peak
        && !old.terms().is_stop()
}

fn amended(old: &Order, amendment: &Amendment) -> Result<Order, Reject> {
    let &Amendment { quantity, limit, peak, stop, .. } = amendment;
    let terms = old.terms();
    ensure(peak.is_none() || terms.peak.is_some(), Reject::NothingToAmend)?;
    ensure(stop.is_none() || terms.stop.or(terms.other_stop).is_some(), Reject::NothingToAmend)?;
    let mut order = old.clone();
    (order.quantity, order.limit) = (quantity, limit);
    order.set_terms(|terms| {
        terms.peak = peak.or(terms.peak);
        terms.stop = terms.stop.map(|old| stop.unwrap_or(old));
        terms.other_stop = terms.other_stop.map(|old| stop.unwrap_or(old));
    });
    Ok(order)
}
