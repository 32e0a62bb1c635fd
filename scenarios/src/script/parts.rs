//! The parts that commands are made of, on a script line or in a row.

use super::options::{self, Target};
use super::words::{self, NO_SIDE, Words};
use crate::{Fault, Names};
use parkett_engine::{Limit, Offer, Order, OrderId, Participant, Price, Quantity, Side, TwoWay};

/// In their order on a script line, or by column in a row.
pub(crate) trait Parts<'a> {
    fn id(&mut self) -> Result<&str, Fault>;
    /// An id for a new order that stands outside its options.
    fn own_id(&self) -> Option<&str>;
    fn size_and_limit(&mut self) -> Result<(Quantity, Limit), Fault>;
    fn bid_and_ask(&mut self) -> Result<[(Quantity, Price); 2], Fault>;
    fn two_way(&mut self) -> Result<TwoWay, Fault>;
    fn options(&mut self) -> &mut Words<'a>;
}

impl<'a> Parts<'a> for Words<'a> {
    fn id(&mut self) -> Result<&str, Fault> {
        self.next().ok_or_else(|| {
            Fault::new("the line ends where an order id should be; `#` starts a comment, so give the order an id of its own, as in `id=a`")
        })
    }

    fn own_id(&self) -> Option<&str> {
        None
    }

    fn size_and_limit(&mut self) -> Result<(Quantity, Limit), Fault> {
        self.sized(words::limit)
    }

    fn bid_and_ask(&mut self) -> Result<[(Quantity, Price); 2], Fault> {
        let bid = self.sized(words::price)?;
        self.need_sign("/")?;
        Ok([bid, self.sized(words::price)?])
    }

    fn two_way(&mut self) -> Result<TwoWay, Fault> {
        two_way(self)
    }

    fn options(&mut self) -> &mut Self {
        self
    }
}

/// `[QUANTITY @] BID / [QUANTITY @] ASK`
fn two_way(words: &mut Words<'_>) -> Result<TwoWay, Fault> {
    let bid = offer(words)?;
    words.need_sign("/")?;
    Ok(TwoWay { bid, ask: offer(words)? })
}

fn offer(words: &mut Words<'_>) -> Result<Option<Offer>, Fault> {
    let first = words.need("a price")?;
    if first == NO_SIDE {
        return Ok(None);
    }
    let (size, price) =
        if words.take_word("@") { (Some(first), words.need("a price")?) } else { (None, first) };
    Ok(Some(Offer { size: size.map(words::quantity).transpose()?, price: words::price(price)? }))
}

#[inline(always)]
pub(super) fn order<'a>(
    participant: Participant,
    side: Side,
    parts: &mut impl Parts<'a>,
    names: &mut Names,
) -> Result<Order, Fault> {
    let (quantity, limit) = parts.size_and_limit()?;
    let mut id = parts.own_id().map(|id| names.order(id));
    // Most rows of a table are so.
    if let Some(id) = id.filter(|_| parts.options().is_blank()) {
        return Ok(Order::new(id, participant, side, quantity, limit));
    }
    let mut order = Order::new(OrderId(0), participant, side, quantity, limit);
    options::read(parts.options(), Target::Order { order: &mut order, id: &mut id, names })?;
    order.id = id.unwrap_or_else(|| names.unnamed_order());
    Ok(order)
}
