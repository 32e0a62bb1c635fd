//! Keeps a quote near its target, with few messages.

use super::target::{Edges, Sides, Target};
use crate::strategy::{Desk, to_float};
use parkett_engine::{Price, Quantity, Side, Time};
use parkett_scenarios::Quoting;
use std::time::Duration;

/// A quote is left alone while it is this share of the spread from where it should be.
const TOLERANCE: f64 = 0.1;
/// How long it waits before it sends again what was refused.
const BACK_OFF: Duration = Duration::from_secs(10);
/// After a fill the others move too. A quote sent at once would run into their new ones.
const SETTLING: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub(super) struct Quoter {
    requote_interval: Duration,
    /// What it last sent, and whether that still stands untouched as far as it knows.
    sent: Option<(Sides, bool)>,
    last_sent: Option<Time>,
    last_fill: Option<Time>,
    backs_off: bool,
    timer: Option<Time>,
    edges: Edges,
}

impl Quoter {
    pub fn new(settings: &Quoting) -> Self {
        Self {
            requote_interval: settings.requote_interval,
            sent: None,
            last_sent: None,
            last_fill: None,
            backs_off: false,
            timer: None,
            edges: Edges::default(),
        }
    }

    pub fn note_fill(&mut self, desk: &Desk) {
        self.note_damage();
        // Only the first of a series counts, or a busy market would keep it out for good.
        self.last_fill.get_or_insert(desk.now());
    }

    pub fn note_damage(&mut self) {
        self.sent.iter_mut().for_each(|(_, is_intact)| *is_intact = false);
        self.backs_off = false;
    }

    pub fn note_rejection(&mut self, desk: &Desk) {
        self.note_damage();
        // What failed only because the phase had changed is sent again in the next one.
        self.backs_off = desk.can_quote();
    }

    pub fn maintain(&mut self, desk: &mut Desk, target: &Target) {
        let sides = target.sides(desk, &mut self.edges);
        if self.is_near_enough(desk, sides) || sides[0].1 >= sides[1].1 {
            return;
        }
        let wait = if self.backs_off { BACK_OFF } else { self.requote_interval };
        let has_others = Side::BOTH.into_iter().any(|side| desk.best(side).is_some());
        let settled = self
            .last_fill
            .filter(|_| target.is_passive && has_others)
            .map(|it| it + SETTLING.min(self.requote_interval));
        let allowed = self.last_sent.map(|last| last + wait).max(settled);
        if let Some(allowed) = allowed.filter(|allowed| desk.now() < *allowed) {
            if self.timer.replace(allowed) != Some(allowed) {
                desk.wake_after(allowed.since(desk.now()));
            }
            return;
        }
        desk.quote(sides[0], sides[1]);
        self.last_fill = None;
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
                && desk.strictest_duties().maximum_spread.covers(bid, ask))
    }
}
