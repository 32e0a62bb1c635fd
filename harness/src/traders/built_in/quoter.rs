//! Keeps a quote near its target, with few messages and within the position limit.

use crate::strategy::{Desk, to_float};
use parkett_engine::{Distance, Price, Quantity, Side, Time};
use parkett_scenarios::Quoting;
use std::time::Duration;

/// A quote is left alone while it is this share of the spread from where it should be.
const TOLERANCE: f64 = 0.1;
/// A side that came any nearer to the anchor would be picked off at each small move.
const MOST_LEAN: f64 = 0.6;
/// How long it waits before it sends again what was refused.
const BACK_OFF: Duration = Duration::from_secs(10);

#[derive(Clone, Copy)]
pub(super) struct Target {
    pub anchor: Price,
    pub width: f64,
    /// At 1 the ask would stand at the anchor, and at -1 the bid.
    pub lean: f64,
    /// What rounding must not widen the spread beyond.
    pub widest: Distance,
    pub size: Quantity,
}

/// A size and a limit for each side.
type Sides = [(Quantity, Price); 2];

#[derive(Clone)]
pub(super) struct Quoter {
    requote_interval: Duration,
    /// What it last sent, and whether that still stands untouched as far as it knows.
    sent: Option<(Sides, bool)>,
    last_sent: Option<Time>,
    backs_off: bool,
    timer: Option<Time>,
}

impl Target {
    /// Both are rounded inwards, to keep the spread.
    fn prices(&self, desk: &Desk) -> [Price; 2] {
        let low = to_float(self.anchor)
            - (1.0 + self.lean.clamp(-MOST_LEAN, MOST_LEAN)) / 2.0 * self.width;
        let (bid, ticks) = (desk.round_up(low), &desk.instrument().ticks);
        let widest =
            Price::from_units(bid.units().saturating_add(self.widest.amount_at(bid).units()));
        let ask = desk.round_down(low + self.width).min(ticks.round_down(widest));
        if bid < ask {
            return [bid, ask];
        }
        // A spread under two ticks becomes the one tick that holds the anchor.
        let bid = ticks.round_down(self.anchor);
        [bid, ticks.round_up(Price::from_units(bid.units() + 1))]
    }
}

impl Quoter {
    pub fn new(settings: &Quoting) -> Self {
        Self {
            requote_interval: settings.requote_interval,
            sent: None,
            last_sent: None,
            backs_off: false,
            timer: None,
        }
    }

    pub fn note_fill(&mut self) {
        self.sent.iter_mut().for_each(|(_, is_intact)| *is_intact = false);
        self.backs_off = false;
    }

    pub fn note_rejection(&mut self, desk: &Desk) {
        self.note_fill();
        // What failed only because the phase had changed is sent again in the next one.
        self.backs_off = desk.can_quote();
    }

    pub fn maintain(&mut self, desk: &mut Desk, target: &Target) {
        let prices = target.prices(desk);
        let sides: Sides = Side::BOTH.map(|side| {
            (
                desk.room(side).map_or(target.size, |room| room.min(target.size)),
                prices[side as usize],
            )
        });
        if self.is_near_enough(desk, sides) || prices[0] >= prices[1] {
            return;
        }
        let wait = if self.backs_off { BACK_OFF } else { self.requote_interval };
        if let Some(allowed) =
            self.last_sent.map(|last| last + wait).filter(|allowed| desk.now() < *allowed)
        {
            if self.timer.replace(allowed) != Some(allowed) {
                desk.wake_after(allowed.since(desk.now()));
            }
            return;
        }
        desk.quote(sides[0], sides[1]);
        (self.sent, self.last_sent, self.backs_off) =
            (Some((sides, true)), Some(desk.now()), false);
    }

    pub fn withdraw(&mut self, desk: &mut Desk) {
        if self.sent.take().is_some() {
            desk.pull();
        }
    }

    fn is_near_enough(&self, desk: &Desk, wanted: Sides) -> bool {
        let Some((sent @ [(_, bid), (_, ask)], true)) = self.sent else { return false };
        let slack = TOLERANCE * (to_float(wanted[1].1) - to_float(wanted[0].1));
        let is_near = |(old, new): (&(Quantity, Price), (Quantity, Price))| {
            old.0 == new.0 && (to_float(old.1) - to_float(new.1)).abs() <= slack
        };
        sent == wanted
            || (sent.iter().zip(wanted).all(is_near)
                && desk.duties().maximum_spread.covers(bid, ask))
    }
}
