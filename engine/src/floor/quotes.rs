//! O8: quotes.

use super::amendment::keeps_priority;
use super::{Floor, Procedure};
use crate::reject::ensure;
use crate::{CancelReason, Order, OrderId, Participant, Phase, Quote, Reject, Side};

impl<M> Floor<M>
where
    Self: Procedure,
{
    #[inline(never)]
    pub fn quote(&mut self, quote: &Quote) -> Result<(), Reject> {
        self.check_open(false)?;
        let too_late = matches!(self.phase(), Phase::TradeAtClose | Phase::PostTrading);
        ensure(!too_late, Reject::TooLateInTheDay)?;
        ensure(!self.book.is_full(), Reject::BookFull)?;
        let (bid, ask) = (quote.side(Side::Buy), quote.side(Side::Sell));
        for order in [&bid, &ask] {
            self.instrument.check_form(order, self.reference_price)?;
        }
        ensure(quote.bid.1 < quote.ask.1, Reject::CrossedQuote)?;
        // Both old sides go before a new one enters, so the new quote never trades with the old.
        let (enters_bid, enters_ask) = (self.replace_side(&bid), self.replace_side(&ask));
        if enters_bid {
            self.accept(bid, self.day());
        }
        if enters_ask {
            self.accept(ask, self.day());
        }
        Ok(())
    }

    /// Returns whether the new side must enter, as it must unless it took over the old one's place.
    fn replace_side(&mut self, order: &Order) -> bool {
        match self.book.find(order.id) {
            Some(old) if keeps_priority(&self.book[old].order, order) => {
                self.amend_in_place(old, order.clone());
                return false;
            }
            Some(old) => self.cancel(old, CancelReason::Replaced),
            None => {}
        }
        true
    }

    #[inline(never)]
    pub fn pull(&mut self, participant: Participant, algo: Option<u32>) -> Result<(), Reject> {
        self.check_open(false)?;
        let sides = Side::BOTH.map(|side| self.book.find(OrderId::of_quote(participant, side)));
        ensure(sides != [None, None], Reject::UnknownOrder)?;
        for slot in sides.into_iter().flatten() {
            self.cancel_on_request(slot, algo);
        }
        Ok(())
    }

    /// A side that is amended on its own must stay a limit, clear of the other side.
    pub fn check_quote_side(&self, order: &Order) -> Result<(), Reject> {
        let Some((participant, side)) = order.id.as_quote() else { return Ok(()) };
        let limit = order.limit.price().ok_or(Reject::CrossedQuote)?;
        let other = self.book.find(OrderId::of_quote(participant, side.opposite()));
        ensure(
            other.is_none_or(|other| !self.book[other].order.accepts(limit)),
            Reject::CrossedQuote,
        )
    }
}
