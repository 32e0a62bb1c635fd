//! What comes out of a venue. Journals store variants by position, so new ones go last.

use crate::{
    Conditions, Frame, MarketState, Order, OrderId, Participant, Phase, Price, QlpIndication,
    Quantity, Reject, Side, Suffix, Time, TwoWay,
};
use serde::{Deserialize, Serialize};

/// Something that happened at a venue.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Event {
    /// When it happened.
    pub time: Time,
    /// What happened.
    pub kind: EventKind,
}

/// The kinds of event. Together they determine the book: see [`Replica`](crate::Replica).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum EventKind {
    /// An order or a quote side is live. Whatever no later event takes from it rests.
    Accepted(Order),
    /// A command was refused.
    Rejected {
        /// The order that it was about. The exchange's commands have none.
        id: Option<OrderId>,
        /// Why.
        reason: Reject,
    },
    /// O5: an order was changed.
    Amended {
        /// The order as it now stands.
        order: Order,
        /// Its open quantity before.
        previous: Quantity,
        /// Whether it kept its place.
        keeps_priority: bool,
    },
    /// An order's open quantity was deleted.
    Cancelled {
        /// The order.
        id: OrderId,
        /// Its owner.
        participant: Participant,
        /// Its execution condition.
        conditions: Conditions,
        /// What was still open.
        quantity: Quantity,
        /// Why.
        reason: CancelReason,
    },
    /// Two orders traded.
    Traded(Trade),
    /// A new phase began.
    PhaseChanged(Phase),
    /// A1: what the market sees of a call has changed.
    Indicated(Indication),
    /// A call ended, with a price or without. Its trades follow.
    Uncrossed(Option<Clearing>),
    /// V2, V4, V5: a price was not allowed.
    CorridorBreached {
        /// The price that did not come about.
        price: Price,
        /// The corridor that it lay outside.
        corridor: Corridor,
        /// The corridor's centre.
        centre: Price,
    },
    /// A call goes on past its end.
    CallExtended(Extension),
    /// O7, C12: an order waits outside the book.
    Parked(OrderId),
    /// A waiting order joined the book. A triggered stop does so with a new time.
    Activated(OrderId),
    /// C12, C13: a traded price reached an order's stop. It waits for its turn to enter.
    Triggered(OrderId),
    /// C10: an iceberg shows a new peak, at the back of its queue.
    Refilled {
        /// The iceberg.
        id: OrderId,
        /// What it now shows.
        visible: Quantity,
    },
    /// C9: a market-to-limit order became a limit order.
    Converted {
        /// The order.
        id: OrderId,
        /// Its limit.
        limit: Price,
    },
    /// C14: self-match prevention took a part of an order.
    Shrunk {
        /// The order.
        id: OrderId,
        /// What it lost.
        quantity: Quantity,
    },
    /// The exchange declared a state of the market, or revoked it.
    Declared {
        /// The state.
        state: MarketState,
        /// Whether it starts or ends.
        on: bool,
    },
    /// Q2: the QLP's indication. The close, a suspension and Q18's exception end it too.
    QlpIndicated(Box<QlpIndication>),
    /// Q3: a price determination has started.
    Framed(Box<Frame>),
    /// Q3: the reference quote. The close ends it too, unless it is a market maker's exception.
    ReferenceQuoted(TwoWay),
    /// Q2: the limit control's word to the QLP.
    Alerted {
        /// Whether an order could trade, or no longer can.
        executable: bool,
    },
    /// Q4: a command about this order waits for the end of the lock.
    Deferred(Option<OrderId>),
    /// O9: an algorithm has asked for the cancellation that comes next.
    Flagged {
        /// The order.
        id: OrderId,
        /// The algorithm.
        algo: u32,
    },
    /// In the replay of a record, the order goes behind older ones that have come into view.
    Requeued(OrderId),
}

impl EventKind {
    #[inline]
    pub(crate) fn cancelled(order: &Order, reason: CancelReason) -> Self {
        let &Order { id, participant, conditions, quantity, .. } = order;
        Self::Cancelled { id, participant, conditions, quantity, reason }
    }

    /// The orders that the event changes: two for a trade, and none for a rejection.
    #[inline]
    pub fn orders(&self) -> [Option<OrderId>; 2] {
        match *self {
            Self::Traded(trade) => [Some(trade.buy.id), Some(trade.sell.id)],
            Self::Accepted(Order { id, .. })
            | Self::Amended { order: Order { id, .. }, .. }
            | Self::Cancelled { id, .. }
            | Self::Parked(id)
            | Self::Activated(id)
            | Self::Triggered(id)
            | Self::Refilled { id, .. }
            | Self::Converted { id, .. }
            | Self::Shrunk { id, .. } => [Some(id), None],
            Self::Rejected { .. }
            | Self::PhaseChanged(_)
            | Self::Indicated(_)
            | Self::Uncrossed(_)
            | Self::CorridorBreached { .. }
            | Self::CallExtended(_)
            | Self::Declared { .. }
            | Self::QlpIndicated(_)
            | Self::Framed(_)
            | Self::ReferenceQuoted(_)
            | Self::Alerted { .. }
            | Self::Deferred(_)
            | Self::Flagged { .. }
            | Self::Requeued(_) => [None, None],
        }
    }
}

/// One fill of two orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trade {
    /// The price.
    pub price: Price,
    /// The number of shares.
    pub quantity: Quantity,
    /// The buy order.
    pub buy: Party,
    /// The sell order.
    pub sell: Party,
    /// The incoming order's side. An auction has none.
    pub aggressor: Option<Side>,
    /// S10: the side that gave liquidity. Only continuous trading has one.
    pub passive: Option<Side>,
}

impl Trade {
    /// The order on this side of the trade.
    #[inline]
    pub fn party(&self, side: Side) -> Party {
        match side {
            Side::Buy => self.buy,
            Side::Sell => self.sell,
        }
    }
}

/// One side of a trade.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Party {
    /// The order.
    pub id: OrderId,
    /// Its owner.
    pub participant: Participant,
    /// O9: whether it has the liquidity provision flag.
    pub liquidity_provision: bool,
}

impl From<&Order> for Party {
    #[inline]
    fn from(order: &Order) -> Self {
        let &Order { id, participant, liquidity_provision, .. } = order;
        Self { id, participant, liquidity_provision }
    }
}

/// The result of an auction's price determination.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clearing {
    /// The auction price.
    pub price: Price,
    /// What trades at it.
    pub volume: Quantity,
    /// What could trade at it and finds no partner.
    pub surplus: Quantity,
    /// The side that the surplus is on.
    pub surplus_side: Option<Side>,
    /// Q13: the suffix of a Stuttgart price, whose volume may be zero (Q5).
    pub suffix: Option<Suffix>,
}

/// A1: what the market sees during a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Indication {
    /// The result if the call ended now.
    Crossed(Clearing),
    /// Nothing would trade.
    Apart {
        /// The best visible buy limit.
        bid: Option<Price>,
        /// The best visible sell limit.
        ask: Option<Price>,
    },
}

/// Why an order was deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum CancelReason {
    /// Its owner cancelled it or pulled the quote.
    Requested,
    /// O8: a new quote took its place.
    Replaced,
    /// C4: the rest of an IOC. Q3: the rest of an order that came with a frame.
    ImmediateOrCancel,
    /// C4: a FOK that could not fill.
    FillOrKill,
    /// C8: a BOC, TOP or TOP+ at the start of a call.
    CallStarted,
    /// O5: its amendment failed its BOC, TOP or TOP+ condition.
    ConditionFailed,
    /// O6: its last day ended.
    Expired,
    /// C9: a market-to-limit order in an auction without a price.
    NoAuctionPrice,
    /// C14: self-match prevention.
    SelfMatch,
    /// D3: the instrument was suspended.
    Suspended,
}

impl CancelReason {
    /// The name in output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Requested => "requested",
            Self::Replaced => "replaced",
            Self::ImmediateOrCancel => "ioc",
            Self::FillOrKill => "fok",
            Self::CallStarted => "call_started",
            Self::ConditionFailed => "condition_failed",
            Self::Expired => "expired",
            Self::NoAuctionPrice => "no_auction_price",
            Self::SelfMatch => "self_match",
            Self::Suspended => "suspended",
        }
    }
}

/// A range of allowed prices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Corridor {
    /// V1: around the last price.
    Dynamic,
    /// V1: around the last auction price.
    Static,
    /// V5, V7: the wider one at the end of an interruption.
    Widened,
}

impl Corridor {
    /// The name in output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dynamic => "dynamic",
            Self::Static => "static",
            Self::Widened => "widened",
        }
    }
}

/// Why a call goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Extension {
    /// A10: market orders would not fill.
    MarketOrders,
    /// V4: a scheduled auction's price lies outside a corridor.
    Volatility,
    /// V7: the next wider corridor applies.
    Expansion,
    /// V5: the price lies outside the widest corridor.
    ExtendedInterruption,
}

impl Extension {
    /// The name in output.
    pub fn name(self) -> &'static str {
        match self {
            Self::MarketOrders => "market_order_interruption",
            Self::Volatility => "volatility_interruption",
            Self::Expansion => "corridor_expansion",
            Self::ExtendedInterruption => "extended_interruption",
        }
    }
}
