//! What must hold of Stuttgart's events.

use super::{MOST_VOLUME, PHASES, Verdict, allows, require};
use parkett_engine::{
    CancelReason, Clearing, Conditions, Distance, Event, EventKind, Frame, Instrument, Limit,
    Order, OrderId, Percent, Phase, Price, Quantity, Replica, Side, StuttgartRules, Time, TwoWay,
    Window,
};
use std::collections::{BTreeMap, VecDeque};

const FRAME: &str = "no price lies outside the frame";
const LOTS: &str = "every part is a whole lot";
const PRO_RATA: &str = "shares are pro rata, to within a lot";
const WHOLE_FOK: &str = "no FOK is filled in part, or outlives a determination";
const NEEDLESS_KILL: &str = "no FOK is cancelled that the surplus would have filled";
const BEST_X: &str = "a Best-X frame lies inside a plausible quote of the market maker";
const LOCKED: &str = "the book stands still while it is locked";
const IN_ORDER: &str = "locked commands are applied in order";

#[derive(Clone, Debug)]
pub(super) struct Stuttgart {
    lot: Quantity,
    /// Q18: the maximum spread and when it applies, and the market maker's quote.
    best_x: Option<(Percent, Window)>,
    reference: TwoWay,
    frame: Option<Frame>,
    /// The FOKs that the running determination has cancelled.
    killed: Vec<Order>,
    is_locked: bool,
    /// The orders that deferred commands are about. Quotes and frames have no one order.
    deferred: VecDeque<OrderId>,
    /// The least that each order must yet get from the running auction, and the most.
    owed: BTreeMap<OrderId, (Quantity, Quantity)>,
}

impl Stuttgart {
    pub fn new(instrument: &Instrument, rules: &StuttgartRules) -> Self {
        Self {
            lot: instrument.lot,
            best_x: instrument.best_x_spread.map(|spread| (spread, rules.main_hours)),
            reference: TwoWay::default(),
            frame: None,
            killed: Vec::new(),
            is_locked: false,
            deferred: VecDeque::new(),
            owed: BTreeMap::new(),
        }
    }

    pub fn check(&mut self, event: &Event, book: &Replica) -> Verdict {
        match event.kind {
            EventKind::Framed(ref frame) => {
                require(self.deferred.is_empty(), IN_ORDER, event)?;
                require(self.keeps_to_best_x(frame, event.time), BEST_X, &(event, self.reference))?;
                self.frame = Some((**frame).clone());
            }
            EventKind::ReferenceQuoted(quote) => self.reference = quote,
            EventKind::PhaseChanged(phase) => {
                self.is_locked = phase == Phase::Locked;
                if phase == Phase::Closed {
                    self.reference = TwoWay::default();
                }
            }
            EventKind::Cancelled { id, reason: CancelReason::FillOrKill, .. } => {
                self.killed.extend(book.order(id).map(|live| live.order.clone()))
            }
            EventKind::Deferred(id) => {
                self.deferred.extend(id.filter(|id| id.as_quote().is_none()))
            }
            EventKind::Uncrossed(clearing) => {
                self.check_auction(clearing, book)?;
                clearing.map_or(Ok(()), |clearing| self.check_killed(clearing, book))?
            }
            EventKind::Traded(trade) => {
                require(trade.aggressor.is_none(), PHASES, event)?;
                require(trade.quantity.0.is_multiple_of(self.lot.0), LOTS, event)?;
                for id in [trade.buy.id, trade.sell.id] {
                    let (least, most) = self.owed.entry(id).or_default();
                    require(trade.quantity <= *most, PRO_RATA, event)?;
                    (*least, *most) = (*least - trade.quantity.min(*least), *most - trade.quantity);
                }
            }
            EventKind::Accepted(ref order) | EventKind::Amended { ref order, .. } => {
                self.answer(order.id, event)?
            }
            EventKind::Rejected { id: Some(id), .. }
            | EventKind::Cancelled { id, reason: CancelReason::Requested, .. } => {
                self.answer(id, event)?
            }
            _ => {}
        }
        Ok(())
    }

    fn keeps_to_best_x(&self, frame: &Frame, time: Time) -> bool {
        let Some((spread, main)) = self.best_x else { return true };
        let Some((bid, ask)) = self.reference.bid.zip(self.reference.ask) else { return false };
        let has_duty = (main.start..main.end).contains(&time.time_of_day());
        (bid.price <= frame.bid.price && frame.ask.price <= ask.price)
            && (!has_duty || Distance::Percent(spread).covers(bid.price, ask.price))
    }

    /// Q10 is exact for up to 12 FOKs.
    fn check_killed(&mut self, clearing: Clearing, book: &Replica) -> Verdict {
        let killed = std::mem::take(&mut self.killed);
        let kept = book.orders().filter(|live| live.order.conditions == Conditions::FOK);
        let fits = |order: &&Order| {
            clearing.surplus_side == Some(order.side.opposite())
                && allows(order, clearing.price)
                && order.quantity <= clearing.surplus
        };
        let needless = killed.iter().find(fits).filter(|_| killed.len() + kept.count() <= 12);
        require(needless.is_none(), NEEDLESS_KILL, &(clearing, needless))
    }

    /// A command about `id` has been carried out or refused.
    fn answer(&mut self, id: OrderId, event: &Event) -> Verdict {
        if id.as_quote().is_some() {
            return Ok(());
        }
        require(!self.is_locked, LOCKED, event)?;
        require(self.deferred.pop_front().is_none_or(|next| next == id), IN_ORDER, event)
    }

    pub fn check_at_rest(&mut self) -> Verdict {
        let owed = std::mem::take(&mut self.owed);
        require(owed.values().all(|(least, _)| least.is_zero()), PRO_RATA, &owed)
    }

    /// Before the clock moves on.
    pub fn check_instant(&self) -> Verdict {
        require(self.is_locked || self.deferred.is_empty(), IN_ORDER, &self.deferred)
    }

    fn check_auction(&mut self, clearing: Option<Clearing>, book: &Replica) -> Verdict {
        let framed = self.frame.take().zip(clearing);
        let inside = |(frame, it): &(Frame, Clearing)| {
            (frame.bid.price..=frame.ask.price).contains(&it.price)
        };
        require(framed.as_ref().is_some_and(inside), FRAME, &framed)?;
        let (frame, Clearing { price, volume, .. }) = framed.expect("it was checked");

        let is_qlps = |id: OrderId| id.as_quote().is_some_and(|(who, _)| who == frame.participant);
        let orders = |side: Side| book.queue(side).map(|live| &live.order);
        let wanted = |side: Side, price: Price| -> Quantity {
            orders(side)
                .filter(|it| !is_qlps(it.id) && allows(it, price))
                .map(|it| it.quantity)
                .sum()
        };
        let limits =
            Side::BOTH.into_iter().flat_map(orders).filter_map(|order| order.limit.price());
        let mut candidates = limits.map(|limit| limit.clamp(frame.bid.price, frame.ask.price));
        let better =
            candidates.find(|&it| wanted(Side::Buy, it).min(wanted(Side::Sell, it)) > volume);
        require(better.is_none(), MOST_VOLUME, &(clearing, better))?;

        for side in Side::BOTH {
            let executable: Vec<_> = orders(side).filter(|order| allows(order, price)).collect();
            let total: Quantity = executable.iter().map(|order| order.quantity).sum();
            let mut foks = orders(side).filter(|order| order.conditions == Conditions::FOK);
            require(
                foks.all(|order| allows(order, price) && total <= volume),
                WHOLE_FOK,
                &clearing,
            )?;
            let is_second = |limit: Limit| limit == Limit::At(price);
            let second: Quantity =
                executable.iter().filter(|it| is_second(it.limit)).map(|it| it.quantity).sum();
            let (first, lot) = (total - second, u128::from(self.lot.0));
            for order in executable {
                let (class, available) = if is_second(order.limit) {
                    (second, volume - first.min(volume))
                } else {
                    (first, volume)
                };
                let exact = u128::from(order.quantity.0) * u128::from(available.min(class).0);
                let per_lot = u128::from(class.0) * lot;
                let [least, most] = [exact / per_lot, exact.div_ceil(per_lot)]
                    .map(|it| Quantity((it * lot) as u64));
                self.owed.insert(
                    order.id,
                    if frame.by_time { (Quantity::ZERO, order.quantity) } else { (least, most) },
                );
            }
        }
        Ok(())
    }
}
