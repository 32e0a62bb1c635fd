//! Takes liquidity on purpose, when the position leaves no room for a valid quote.

use super::target::least_size;
use crate::base::to_float;
use crate::strategy::Desk;
use parkett_engine::{Conditions, Limit, Phase, Price, Quantity, Side, Time};
use std::time::Duration;

/// The book gets this long to refill between two tries.
const PAUSE: Duration = Duration::from_secs(20);

#[derive(Clone, Default)]
pub(super) struct Relief {
    next_try: Option<Time>,
}

impl Relief {
    /// It pays at most half the maximum spread. Returns whether it has pulled the quote to do so,
    /// which it must, since that would stand in the way and use up the room.
    pub fn seek(&mut self, desk: &mut Desk, anchor: Price) -> bool {
        let position = desk.position();
        let side = if position > 0 { Side::Sell } else { Side::Buy };
        let room = desk.quote_room(side.opposite());
        let Some(lacking) = room.and_then(|it| least_size(desk).checked_sub(it.0)) else {
            return false;
        };
        // If even no position would leave too little, there is nothing to gain.
        let helps = lacking > 0 && u128::from(lacking) <= position.unsigned_abs();
        if !helps
            || desk.phase() != Phase::Continuous
            || self.next_try.is_some_and(|it| desk.now() < it)
        {
            return false;
        }
        let reach = to_float(desk.strictest_duties().maximum_spread.amount_at(anchor)) / 2.0;
        let limit = match side {
            Side::Buy => desk.round_down(to_float(anchor) + reach),
            Side::Sell => desk.round_up(to_float(anchor) - reach),
        };
        if desk.best(side.opposite()).is_none_or(|best| side.is_better(best, limit)) {
            return false;
        }
        desk.pull();
        desk.enter(side, Quantity(lacking), Limit::At(limit), Conditions::IOC);
        desk.wake_after(PAUSE);
        self.next_try = Some(desk.now() + PAUSE);
        true
    }
}
