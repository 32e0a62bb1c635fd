//! O1: an order, and all that it may ask for.

use crate::{Date, Distance, Price, Quantity};
use serde::{Deserialize, Serialize};

/// Buying or selling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Side {
    /// The bid side.
    Buy,
    /// The ask side.
    Sell,
}

impl Side {
    /// Both sides, buys first.
    pub const BOTH: [Self; 2] = [Self::Buy, Self::Sell];

    /// The side that this one trades with.
    #[inline]
    pub fn opposite(self) -> Self {
        match self {
            Self::Buy => Self::Sell,
            Self::Sell => Self::Buy,
        }
    }

    /// `buy` or `sell`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Buy => "buy",
            Self::Sell => "sell",
        }
    }

    /// Whether a limit of `price` ranks strictly ahead of `other` on this side.
    #[inline]
    pub fn is_better(self, price: Price, other: Price) -> bool {
        // Which side comes next is a coin toss, and a branch on it would be mispredicted.
        std::hint::select_unpredictable(self == Self::Buy, price > other, price < other)
    }

    pub(crate) fn better_of(self, price: Price, other: Price) -> Price {
        if self.is_better(price, other) { price } else { other }
    }
}

/// A member of the exchange. Names are kept outside the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Participant(pub u32);

/// An order's id, unique among a venue's live orders. Ids from 2^63 belong to quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct OrderId(pub u64);

impl OrderId {
    const FIRST_QUOTE: u64 = 1 << 63;

    /// O8: the id of one side of a participant's quote.
    #[inline]
    pub fn of_quote(participant: Participant, side: Side) -> Self {
        Self(Self::FIRST_QUOTE + 2 * u64::from(participant.0) + side as u64)
    }

    /// Whose quote side this is, if it is one.
    #[inline]
    pub fn as_quote(self) -> Option<(Participant, Side)> {
        let number = self.0.checked_sub(Self::FIRST_QUOTE)?;
        Some((Participant((number / 2) as u32), Side::BOTH[(number % 2) as usize]))
    }
}

/// The worst price that an order takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Limit {
    /// This price.
    At(Price),
    /// Any price.
    Market,
    /// C9: the first price that it meets.
    MarketToLimit,
}

impl Limit {
    /// The price, if there is one.
    pub fn price(self) -> Option<Price> {
        match self {
            Self::At(price) => Some(price),
            Self::Market | Self::MarketToLimit => None,
        }
    }
}

bitflags::bitflags! {
    /// Execution conditions. A venue rejects an order that has more than one.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
    pub struct Conditions: u8 {
        /// C4: immediate-or-cancel.
        const IOC = 1;
        /// C4: fill-or-kill.
        const FOK = 2;
        /// C5: book-or-cancel.
        const BOC = 4;
        /// C6: top-of-the-book.
        const TOP = 8;
        /// C7: near the top of the book, by value.
        const TOP_PLUS = 16;
    }
}

impl Conditions {
    /// Whether the order may not rest: IOC or FOK.
    #[inline]
    pub fn is_immediate(self) -> bool {
        self.intersects(Self::IOC.union(Self::FOK))
    }

    /// Whether the order must rest: BOC, TOP or TOP+.
    #[inline]
    pub fn is_passive(self) -> bool {
        self.intersects(Self::BOC.union(Self::TOP).union(Self::TOP_PLUS))
    }
}

/// O6: how long an order lives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Validity {
    /// To the end of the trading day.
    #[default]
    Day,
    /// To the end of this day.
    GoodTillDate(Date),
    /// For 360 calendar days.
    GoodTillCancelled,
}

/// O7: the phases that an order takes part in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Restriction {
    /// The opening auction.
    Opening,
    /// The closing auction.
    Closing,
    /// Every scheduled auction.
    Auctions,
    /// Every scheduled auction, and never Trade-at-Close.
    MainAuctions,
    /// All from the opening to the closing auction.
    Main,
}

/// C14: which of a participant's orders must not trade with each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SelfMatch {
    /// Orders that share this id are kept apart.
    pub cross_id: u32,
    /// What happens when this order is the incoming one.
    pub action: SelfMatchAction,
}

/// C14: how a self-match is prevented.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SelfMatchAction {
    /// The rest of the incoming order is cancelled.
    CancelIncoming,
    /// The resting order is cancelled.
    CancelResting,
    /// Both lose the smaller quantity.
    Shrink,
}

/// The attributes that few orders have.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Terms {
    /// O6: how long the order lives.
    pub validity: Validity,
    /// O7: the phases that it takes part in.
    pub restriction: Option<Restriction>,
    /// A9: its Strike-Match limit.
    pub strike: Option<Price>,
    /// C10: how much an iceberg shows at a time.
    pub peak: Option<Quantity>,
    /// C11: whether it shows nothing.
    pub hidden: bool,
    /// C12: the traded price that it waits for.
    pub stop: Option<Price>,
    /// C13: how far a trailing stop stays behind the market.
    pub trail: Option<Distance>,
    /// C13: the stop of a one-cancels-other order, which turns it into a market order.
    pub other_stop: Option<Price>,
    /// C14: its self-match prevention.
    pub self_match: Option<SelfMatch>,
    /// A11: whether it is for order book balancing.
    pub accept_surplus: bool,
    /// A12: whether it opts in to Trade-at-Close.
    pub trade_at_close: bool,
}

impl Terms {
    const PLAIN: Self = Self {
        validity: Validity::Day,
        restriction: None,
        strike: None,
        peak: None,
        hidden: false,
        stop: None,
        trail: None,
        other_stop: None,
        self_match: None,
        accept_surplus: false,
        trade_at_close: false,
    };

    /// Whether the order waits outside the book until it is triggered.
    pub(crate) fn is_stop(&self) -> bool {
        self.stop.is_some() || self.trail.is_some()
    }

    /// Whether a traded price can trigger the order.
    pub(crate) fn has_stop(&self) -> bool {
        self.is_stop() || self.other_stop.is_some()
    }
}

/// An order to buy or sell.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Order {
    /// Its id.
    pub id: OrderId,
    /// Its owner.
    pub participant: Participant,
    /// Buying or selling.
    pub side: Side,
    /// The open quantity.
    pub quantity: Quantity,
    /// The worst price that it takes.
    pub limit: Limit,
    /// Its execution condition.
    pub conditions: Conditions,
    /// O9: the liquidity provision flag.
    pub liquidity_provision: bool,
    /// O9: the algorithm that sent it.
    pub algo: Option<u32>,
    /// Out of line, so that a plain order is small and allocates nothing.
    terms: Option<Box<Terms>>,
}

impl Order {
    /// A plain day order.
    pub fn new(
        id: OrderId,
        participant: Participant,
        side: Side,
        quantity: Quantity,
        limit: Limit,
    ) -> Self {
        Self {
            id,
            participant,
            side,
            quantity,
            limit,
            conditions: Conditions::empty(),
            liquidity_provision: false,
            algo: None,
            terms: None,
        }
    }

    /// The order's rarer attributes.
    #[inline]
    pub fn terms(&self) -> &Terms {
        self.terms.as_deref().unwrap_or(&Terms::PLAIN)
    }

    /// Changes the rarer attributes: `order.set_terms(|terms| terms.hidden = true)`.
    pub fn set_terms(&mut self, change: impl FnOnce(&mut Terms)) {
        let mut terms = self.terms().clone();
        change(&mut terms);
        self.terms = (terms != Terms::PLAIN).then(|| Box::new(terms));
    }

    /// Whether any of the rarer attributes is set.
    #[doc(hidden)]
    #[inline]
    pub fn has_terms(&self) -> bool {
        self.terms.is_some()
    }

    /// Its limit, if it has one and neither conditions nor terms.
    #[inline(always)]
    pub(crate) fn plain_limit(&self) -> Option<Price> {
        if self.has_terms() || !self.conditions.is_empty() {
            return None;
        }
        self.limit.price()
    }

    /// A copy of a plain limit. Built anew, it lets the compiler drop the code for all other kinds.
    #[inline(always)]
    pub(crate) fn plain_copy(&self, limit: Price) -> Self {
        Self { limit: Limit::At(limit), conditions: Conditions::empty(), terms: None, ..*self }
    }

    /// The order, which leaves itself behind without its terms.
    #[inline]
    pub(crate) fn take(&mut self) -> Self {
        Self { terms: self.terms.take(), ..*self }
    }

    /// Whether the limit allows a trade at `price`.
    #[inline]
    pub(crate) fn accepts(&self, price: Price) -> bool {
        self.limit.price().is_none_or(|limit| !self.side.is_better(price, limit))
    }

    /// A9: a buy trades only at or above its strike, a sell at or below.
    pub(crate) fn misses_strike(&self, price: Price) -> bool {
        self.terms().strike.is_some_and(|strike| self.side.is_better(strike, price))
    }

    /// What the order shows on entry, and after a refill.
    #[inline]
    pub(crate) fn full_peak(&self) -> Quantity {
        match self.terms() {
            Terms { hidden: true, .. } => Quantity::ZERO,
            Terms { peak: Some(peak), .. } => self.quantity.min(*peak),
            _ => self.quantity,
        }
    }

    /// C12, C13: turns a triggered stop into the order that enters the book.
    pub(crate) fn trigger(&mut self) {
        if self.terms().other_stop.is_some() {
            self.limit = Limit::Market;
        }
        self.set_terms(|terms| (terms.stop, terms.trail, terms.other_stop) = (None, None, None));
    }
}

/// An order that a venue holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LiveOrder {
    /// The order as it now stands.
    pub order: Order,
    /// How much of it shows while it is in the book.
    pub visible: Quantity,
    /// Whether it waits outside the book, for its stop or its phase.
    pub waiting: bool,
}

/// O4 as a sort key within one side. Waiting orders come last.
pub(crate) type Priority = u128;

impl LiveOrder {
    #[inline]
    pub(crate) fn priority(&self, time: u64) -> Priority {
        let best = if self.order.side == Side::Buy { i64::MAX } else { i64::MIN };
        let distance = self.order.limit.price().map_or(0, |price| price.units().abs_diff(best));
        let [waiting, hidden] = [self.waiting, self.order.terms().hidden].map(u128::from);
        waiting << 127 | u128::from(distance) << 63 | hidden << 62 | u128::from(time)
    }
}
