//! What goes into a venue. Journals store variants by position, so new ones go last.

use crate::{
    Frame, Limit, Order, OrderId, Participant, Price, QlpIndication, Quantity, Side, TwoWay,
};
use serde::{Deserialize, Serialize};

/// A request from a participant or from the exchange.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Command {
    /// Enters an order.
    Enter(Order),
    /// O5: changes an order.
    Amend(Amendment),
    /// Deletes an order.
    Cancel {
        /// Who asks, which must be the owner.
        participant: Participant,
        /// The order.
        id: OrderId,
    },
    /// O8: enters or replaces a quote.
    Quote(Quote),
    /// Deletes this participant's quote.
    Pull(Participant),
    /// The exchange declares a state of the market, or revokes it.
    Declare {
        /// The state.
        state: MarketState,
        /// Whether it starts or ends.
        on: bool,
    },
    /// D3: the exchange suspends the instrument.
    Suspend,
    /// D3: the exchange lifts the suspension.
    Resume,
    /// V5: the exchange ends an extended interruption.
    Release,
    /// Q2: the QLP's indication.
    Indicate(Box<QlpIndication>),
    /// Q3: the QLP's frame.
    Frame(Box<Frame>),
    /// Q3: the reference market's or the market maker's quote. One without sides says there is none.
    Reference(TwoWay),
    /// O9: an algorithm changes an order, which carries its id from then on.
    AmendByAlgo {
        /// The new values.
        amendment: Box<Amendment>,
        /// The algorithm.
        algo: u32,
    },
    /// O9: an algorithm deletes an order.
    CancelByAlgo {
        /// Who asks, which must be the owner.
        participant: Participant,
        /// The order.
        id: OrderId,
        /// The algorithm.
        algo: u32,
    },
    /// O9: an algorithm deletes a quote.
    PullByAlgo {
        /// Whose quote it is.
        participant: Participant,
        /// The algorithm.
        algo: u32,
    },
    #[doc(hidden)]
    Recorded(Box<Recorded>),
}

/// What another market's record shows, for a Xetra venue that replays it.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Recorded {
    /// An IOC order meets this one resting order, which need not be the first in its queue.
    Execution {
        incoming: Order,
        resting: OrderId,
    },
    Halt,
    Reopening,
    /// These orders go to the back of their queues in turn, since older ones have come into view.
    Requeue(Vec<OrderId>),
}

impl Command {
    /// What an event that answers the command is about: an order, both sides of a quote, or nothing.
    pub(crate) fn subjects(&self) -> impl Iterator<Item = Option<OrderId>> + use<> {
        let sides = |who: Participant| Side::BOTH.map(|side| Some(OrderId::of_quote(who, side)));
        let [first, second] = match *self {
            Self::Enter(Order { id, .. })
            | Self::Amend(Amendment { id, .. })
            | Self::Cancel { id, .. }
            | Self::CancelByAlgo { id, .. } => [Some(id), None],
            Self::AmendByAlgo { ref amendment, .. } => [Some(amendment.id), None],
            Self::Quote(Quote { participant, .. })
            | Self::Pull(participant)
            | Self::PullByAlgo { participant, .. } => sides(participant),
            Self::Indicate(ref indication) => sides(indication.participant),
            Self::Frame(ref frame) => sides(frame.participant),
            Self::Recorded(ref recorded) => match **recorded {
                Recorded::Execution { ref incoming, .. } => [Some(incoming.id), None],
                Recorded::Halt | Recorded::Reopening | Recorded::Requeue(_) => [None, None],
            },
            Self::Suspend
            | Self::Resume
            | Self::Release
            | Self::Declare { .. }
            | Self::Reference(_) => [None, None],
        };
        [first].into_iter().chain(second.map(Some))
    }
}

/// A state that changes sponsors' duties and leaves matching alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum MarketState {
    /// S5: a stressed market.
    Stress,
    /// S12: exceptional circumstances.
    Exceptional,
    /// S12: a fast market.
    Fast,
    /// S12: the FDAX rule suspends the measurement of share sponsors.
    Fdax,
    /// S12: its second suspension exempts the whole day.
    FdaxDay,
}

impl MarketState {
    /// The name in scripts and output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Stress => "stress",
            Self::Exceptional => "exceptional",
            Self::Fast => "fast",
            Self::Fdax => "fdax",
            Self::FdaxDay => "fdax-day",
        }
    }
}

/// O5: new values for a live order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Amendment {
    /// The order.
    pub id: OrderId,
    /// Who asks, which must be the owner.
    pub participant: Participant,
    /// The new open quantity.
    pub quantity: Quantity,
    /// The new limit.
    pub limit: Limit,
    /// An iceberg's new peak.
    pub peak: Option<Quantity>,
    /// The new stop of a stop or one-cancels-other order.
    pub stop: Option<Price>,
}

impl Amendment {
    /// An amendment that leaves peak and stop alone.
    pub fn new(id: OrderId, participant: Participant, quantity: Quantity, limit: Limit) -> Self {
        Self { id, participant, quantity, limit, peak: None, stop: None }
    }
}

/// O8: a buy and a sell limit, entered together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Quote {
    /// Who quotes.
    pub participant: Participant,
    /// Size and limit of the buy side.
    pub bid: (Quantity, Price),
    /// Size and limit of the sell side.
    pub ask: (Quantity, Price),
    /// O9: the algorithm that sent it.
    pub algo: Option<u32>,
}

impl Quote {
    /// A quote without an algorithm id.
    pub fn new(participant: Participant, bid: (Quantity, Price), ask: (Quantity, Price)) -> Self {
        Self { participant, bid, ask, algo: None }
    }

    /// O9: a quote's sides always carry the liquidity provision flag.
    pub(crate) fn side(&self, side: Side) -> Order {
        let (quantity, price) = if side == Side::Buy { self.bid } else { self.ask };
        let id = OrderId::of_quote(self.participant, side);
        let mut order = Order::new(id, self.participant, side, quantity, Limit::At(price));
        order.liquidity_provision = true;
        order.algo = self.algo;
        order
    }
}
