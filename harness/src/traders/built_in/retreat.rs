//! When a sponsor falls back to its bare duties. Whoever moves the price fast may know more, and
//! would take each new quote as well.

use crate::strategy::Desk;
use parkett_engine::Time;
use std::time::Duration;

/// The move, in spreads, that sets it off. No single trade makes it.
const DANGER: f64 = 0.4;
/// Each retreat is paid off in so many times its length, and no new one starts while more than
/// `CREDIT` is owed. So even a restless market leaves the mean spread inside the A (S15).
const RECOVERY: u32 = 10;
const CREDIT: Duration = Duration::from_mins(200);

#[derive(Clone, Default)]
pub(super) struct Retreat {
    until: Option<Time>,
    paid_off: Option<Time>,
}

impl Retreat {
    /// `danger` is how far the price has just run, in spreads.
    #[inline]
    pub fn is_on(&mut self, desk: &mut Desk, length: Duration, danger: f64) -> bool {
        let now = desk.now();
        if self.until.is_some_and(|end| now < end) {
            return true;
        }
        let paid_off = self.paid_off.map_or(now, |it| it.max(now));
        let begins = !length.is_zero() && danger >= DANGER && paid_off.since(now) <= CREDIT;
        if begins {
            (self.until, self.paid_off) = (Some(now + length), Some(paid_off + RECOVERY * length));
            desk.wake_after(length);
        }
        begins
    }
}
