//! From a value, a width and a lean to the two sides of a quote that is passive and within the limits.

use crate::base::{in_lots, to_float, to_price};
use crate::strategy::Desk;
use parkett_engine::{Distance, Phase, Price, Quantity, Side};

/// A side that came any nearer to the anchor would be picked off at each small move.
const MOST_LEAN: f64 = 0.6;

#[derive(Clone, Copy)]
pub(super) struct Target {
    pub anchor: Price,
    pub width: f64,
    /// At 1 the ask would stand at the anchor, and at -1 the bid.
    pub lean: f64,
    /// What rounding must not widen the spread beyond.
    pub widest: Distance,
    pub size: Quantity,
    /// Whether it keeps clear of the others' orders.
    pub is_passive: bool,
}

/// A size and a limit for each side.
pub(super) type Sides = [(Quantity, Price); 2];

/// The others' best limit on each side, and the tick before it. They seldom change between two looks.
#[derive(Clone, Default)]
pub(super) struct Edges([Option<(Price, f64)>; 2]);

impl Edges {
    #[inline(always)]
    fn before(&mut self, desk: &Desk, side: Side, best: Price) -> f64 {
        let (known, direction) =
            (&mut self.0[side as usize], if side == Side::Buy { 1 } else { -1 });
        known.take_if(|known| known.0 != best);
        known.get_or_insert_with(|| (best, to_float(tick_beyond(desk, best, direction)))).1
    }
}

/// The least size that is valid (S6).
#[inline]
pub(super) fn least_size(desk: &Desk) -> u64 {
    in_lots(desk.strictest_duties().minimum_size.0, desk.instrument().lot).0
}

impl Target {
    /// No more than they ask.
    pub fn of_duties(desk: &Desk, anchor: Price) -> Self {
        let (widest, size) = (desk.strictest_duties().maximum_spread, Quantity(least_size(desk)));
        Self {
            anchor,
            width: to_float(widest.amount_at(anchor)),
            lean: 0.0,
            widest,
            size,
            is_passive: true,
        }
    }

    pub fn sides(&self, desk: &Desk, edges: &mut Edges) -> Sides {
        let (is_cramped, sizes) = match [desk.quote_room(Side::Buy), desk.quote_room(Side::Sell)] {
            [None, None] => ([false; 2], [self.size; 2]),
            rooms => {
                let least = least_size(desk);
                let is_cramped = rooms.map(|room| room.is_some_and(|it| it.0 < 2 * least));
                (is_cramped, self.sizes(desk, rooms, least))
            }
        };
        let prices = self.prices(desk, edges, is_cramped);
        [(sizes[0], prices[0]), (sizes[1], prices[1])]
    }

    /// A full fill should leave room for a valid quote, and the sizes must stay balanced (S6).
    fn sizes(&self, desk: &Desk, rooms: [Option<Quantity>; 2], least: u64) -> [Quantity; 2] {
        let most = |room: Quantity| room.0.saturating_sub(least).max(least).min(room.0);
        let sizes = rooms.map(|room| room.map_or(self.size.0, |it| most(it).min(self.size.0)));
        let smaller = sizes[0].min(sizes[1]);
        let balanced = if smaller >= least { 2 * smaller } else { u64::MAX };
        let lot = desk.instrument().lot.0;
        sizes.map(|size| Quantity(size.min(balanced) / lot * lot))
    }

    /// Guéant, Lehalle and Fernandez-Tapia (2013) drop the side that would break a bound on the
    /// inventory. A sponsor may not, so that side retreats as far as the duties allow.
    fn prices(&self, desk: &Desk, edges: &mut Edges, is_cramped: [bool; 2]) -> [Price; 2] {
        let maximum = desk.strictest_duties().maximum_spread;
        let (value, most) = (to_float(self.anchor), to_float(maximum.amount_at(self.anchor)));
        let near = (1.0 - MOST_LEAN) / 2.0 * self.width;
        let (below, width, widest) = match is_cramped {
            [true, false] => (most - near, most, maximum),
            [false, true] => (near, most, maximum),
            _ => {
                let lean = self.lean.clamp(-MOST_LEAN, MOST_LEAN);
                ((1.0 + lean) / 2.0 * self.width, self.width, self.widest)
            }
        };
        let (low, wider) = self.passive(desk, edges, value - below, width, most);
        let (width, widest) = (wider, if wider > width { maximum } else { widest });
        // Both are rounded inwards, to keep the spread.
        let (bid, ticks) = (desk.round_up(low), &desk.instrument().ticks);
        let widest = Price::from_units(bid.units().saturating_add(widest.amount_at(bid).units()));
        let ask = ticks.round_down(to_price(low + width).min(widest));
        // A percentage is of the bid, so the widest spread can end a tick or two too low.
        let lifted = self
            .others(desk, Side::Buy)
            .filter(|best| ask <= *best)
            .map(|it| tick_beyond(desk, it, 1));
        let (bid, ask) = lifted.map_or((bid, ask), |lifted| {
            (ticks.round_up(Price::from_units(bid.units() + lifted.units() - ask.units())), lifted)
        });
        if bid < ask && self.others(desk, Side::Sell).is_none_or(|best| bid < best) {
            return [bid, ask];
        }
        // What is left is the one tick that holds the anchor, or else the nearest passive one.
        let bid = ticks.round_down(self.anchor);
        let bid = match Side::BOTH.map(|side| self.others(desk, side)) {
            [_, Some(ask)] if ask <= bid => tick_beyond(desk, ask, -1),
            [Some(best), _] => bid.max(best),
            _ => bid,
        };
        [bid, tick_beyond(desk, bid, 1)]
    }

    /// A side that would meet the others' orders gives way. The other one follows only as far as the
    /// spread `most` makes it, since it would be picked off. Returns the lower end and the width.
    fn passive(
        &self,
        desk: &Desk,
        edges: &mut Edges,
        low: f64,
        width: f64,
        most: f64,
    ) -> (f64, f64) {
        let mut beyond =
            |side: Side| self.others(desk, side).map(|it| edges.before(desk, side, it));
        let most = most.max(width);
        match (beyond(Side::Sell), beyond(Side::Buy)) {
            (Some(highest), _) if highest < low => (highest, (low + width - highest).min(most)),
            (_, Some(lowest)) if lowest > low + width => {
                let width = (lowest - low).min(most);
                (lowest - width, width)
            }
            _ => (low, width),
        }
    }

    /// Their best limit, where an order would trade with it at once.
    #[inline]
    fn others(&self, desk: &Desk, side: Side) -> Option<Price> {
        desk.best(side).filter(|_| self.is_passive && desk.phase() == Phase::Continuous)
    }
}

/// The next tick up, or with -1 down.
fn tick_beyond(desk: &Desk, price: Price, direction: i64) -> Price {
    let (ticks, beyond) = (&desk.instrument().ticks, Price::from_units(price.units() + direction));
    if direction > 0 { ticks.round_up(beyond) } else { ticks.round_down(beyond) }
}
