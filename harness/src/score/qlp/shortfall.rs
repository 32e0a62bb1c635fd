//! Q17, Q19: whether a frame gave customers less than the indication was good for.

use crate::score::segment::nominal_duty;
use hashbrown::HashSet;
use parkett_engine::{Conditions, Frame, Order, OrderId, Price, Quantity, Replica, Side, TwoWay};
use parkett_scenarios::Segment;

const UNLIMITED: Quantity = Quantity(u64::MAX);

/// A determination from its frame to its result.
#[derive(Clone)]
pub(super) struct Determination {
    frame: Frame,
    /// The FOK orders that it has cancelled.
    pub killed: Vec<Order>,
}

impl Determination {
    pub fn new(frame: &Frame) -> Self {
        Self { frame: frame.clone(), killed: Vec::new() }
    }

    /// `book` is the book before the trades of `volume`.
    pub fn falls_short(
        &self,
        volume: Quantity,
        indication: &TwoWay,
        segment: Option<Segment>,
        book: &Replica,
    ) -> bool {
        let duty = segment.and_then(nominal_duty);
        Side::BOTH.into_iter().any(|side| {
            let own = side.opposite();
            let Some(offer) = indication.side(own) else { return false };
            let given = self.frame.quote().side(own).and_then(|it| it.size).unwrap_or(UNLIMITED);
            let orders = |side: Side| self.customers(side, offer.price, book);
            // The QLP takes what other customers leave over (Q7).
            let breaks_promise = |size: Quantity| {
                let others = || orders(own).filter(|it| !is_fok(it)).map(|it| it.quantity.0).sum();
                given < size
                    && volume < owed(orders(side), Quantity(size.0.saturating_add(others())))
            };
            let breaks_duty = |(one_order, in_all): (Quantity, Quantity)| {
                let covered = orders(side).filter(|order| order.quantity <= one_order);
                given < in_all && volume < owed(covered, in_all)
            };
            // Without a size there is no limit, but for that of BOND-X.
            let promise = offer.size.or(duty.is_none().then_some(UNLIMITED));
            promise.is_some_and(breaks_promise) || duty.is_some_and(breaks_duty)
        })
    }

    /// The orders on `side` that accept `price`, without those that the QLP has brought.
    fn customers<'a>(
        &'a self,
        side: Side,
        price: Price,
        book: &'a Replica,
    ) -> impl Iterator<Item = &'a Order> {
        let accepts =
            move |it: &&Order| it.limit.price().is_none_or(|limit| !side.is_better(price, limit));
        let brought: HashSet<OrderId> = self.frame.orders.iter().map(|order| order.id).collect();
        let killed = self.killed.iter().filter(move |it| it.side == side).filter(accepts);
        (book.queue(side).map(|live| &live.order).take_while(accepts).chain(killed))
            .filter(move |it| it.participant != self.frame.participant && !brought.contains(&it.id))
    }
}

fn is_fok(order: &Order) -> bool {
    order.conditions == Conditions::FOK
}

/// What `available` fills of `orders`. Q10: the plain ones go first, and a FOK needs it all.
fn owed<'a>(orders: impl Iterator<Item = &'a Order>, available: Quantity) -> Quantity {
    let (foks, plain): (Vec<_>, Vec<_>) = orders.partition(|order| is_fok(order));
    let mut left = available - available.min(plain.iter().map(|order| order.quantity).sum());
    for order in foks {
        if order.quantity <= left {
            left -= order.quantity;
        }
    }
    available - left
}
