//! Write your own sponsor: implement [`Strategy`], and give it to [`Run`](crate::Run). To
//! quote and hedge in several instruments at once, implement [`Portfolio`].
//!
//! A strategy sees only what has reached its [`Desk`] through the feed: never hidden quantity, a
//! closed book, the true value or the end of a call. What it sends arrives after the order delay.

mod desk;
mod limits;
mod portfolio;
mod sight;
mod view;

pub use crate::base::to_float;
pub use crate::score::{Duties, FillKind};
pub use desk::Desk;
pub(crate) use limits::{Stake, Stakes};
pub use portfolio::{Desks, Portfolio};
pub(crate) use sight::Sight;
pub use view::Score;
pub(crate) use view::View;

use parkett_engine::{OrderId, Phase, Price, Quantity, Side};

/// What one desk does. Whatever arrives at one instant is on the desk before the first call, and
/// [`on_update`](Self::on_update) comes last.
#[allow(unused_variables, reason = "the names are documentation")]
pub trait Strategy {
    /// The market, the news, the signal, the duties or one of its own orders has changed.
    fn on_update(&mut self, desk: &mut Desk);

    /// One of its orders has traded.
    fn on_fill(&mut self, desk: &mut Desk, fill: Fill) {}

    /// Anyone has traded. An auction has no aggressor.
    fn on_trade(
        &mut self,
        desk: &mut Desk,
        price: Price,
        quantity: Quantity,
        aggressor: Option<Side>,
    ) {
    }

    /// One of its commands was refused, by the venue or by one of its limits.
    fn on_rejection(&mut self, desk: &mut Desk, id: OrderId, reason: &str) {}

    /// A new phase has begun.
    fn on_phase(&mut self, desk: &mut Desk, phase: Phase) {}

    /// A time given to [`Desk::wake_after`] has passed.
    fn on_timer(&mut self, desk: &mut Desk) {}
}

/// A strategy's part in a trade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fill {
    /// Its order.
    pub id: OrderId,
    /// Whether it bought or sold.
    pub side: Side,
    /// The trade's price.
    pub price: Price,
    /// The number of shares.
    pub quantity: Quantity,
    /// Whether it was passive, aggressive or in an auction.
    pub kind: FillKind,
}
