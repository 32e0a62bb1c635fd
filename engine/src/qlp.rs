//! What a QLP and a reference market tell the Stuttgart venue.

use crate::{Order, Participant, Price, Quantity, Side};
use serde::{Deserialize, Serialize};

/// One side of an indication, a frame or a reference quote.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Offer {
    /// The price.
    pub price: Price,
    /// How much it is good for. Without a size there is no limit (Q7).
    pub size: Option<Quantity>,
}

/// A bid, an ask, both or neither.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TwoWay {
    /// The buying side.
    pub bid: Option<Offer>,
    /// The selling side.
    pub ask: Option<Offer>,
}

impl TwoWay {
    /// The bid for `Buy`, the ask for `Sell`.
    pub fn side(&self, side: Side) -> Option<Offer> {
        if side == Side::Buy { self.bid } else { self.ask }
    }

    /// Q18: a market maker declares an exception by quoting zero on both sides.
    #[doc(hidden)]
    pub fn is_exception(&self) -> bool {
        [self.bid, self.ask].iter().all(|offer| offer.is_some_and(|it| it.price.units() == 0))
    }

    pub(crate) fn offers(&self) -> impl Iterator<Item = Offer> + use<> {
        [self.bid, self.ask].into_iter().flatten()
    }
}

/// Q2: the QLP's indication (QLP-A). One without sides withdraws the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct QlpIndication {
    /// The QLP.
    pub participant: Participant,
    /// Its prices.
    pub quote: TwoWay,
    /// Q15: whether it announces an arranged trade.
    pub arranged: bool,
}

impl QlpIndication {
    /// An indication that announces nothing.
    pub fn new(participant: Participant, quote: TwoWay) -> Self {
        Self { participant, quote, arranged: false }
    }
}

/// Q3: the QLP's frame (QLP-S), which starts a price determination.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Frame {
    /// The QLP.
    pub participant: Participant,
    /// The lowest price, at which the QLP buys what is left over.
    pub bid: Offer,
    /// The highest price, at which it sells.
    pub ask: Offer,
    /// Third parties' orders, for this determination alone.
    pub orders: Vec<Order>,
    /// Q12: whether the allocation is by time of entry.
    pub by_time: bool,
    /// Q15: whether this is the arranged trade that was announced.
    pub arranged: bool,
    /// Q16: whether the surveillance office allows a bond's large move.
    pub consent: bool,
}

impl Frame {
    /// A frame without options.
    pub fn new(participant: Participant, bid: Offer, ask: Offer) -> Self {
        let (by_time, arranged, consent) = (false, false, false);
        Self { participant, bid, ask, orders: Vec::new(), by_time, arranged, consent }
    }

    /// Its bid and ask.
    pub fn quote(&self) -> TwoWay {
        TwoWay { bid: Some(self.bid), ask: Some(self.ask) }
    }
}

/// Q13: what a Stuttgart price says about the orders that were executable at it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Suffix {
    /// `bZ`: all were filled.
    Paid,
    /// `bG`, `bB`: orders limited at the price remain on this side.
    PaidWithRest(Side),
    /// `rG`, `rB`: even market orders and better limits remain.
    Rationed(Side),
    /// `G`, `B`: no turnover, and only this side stands at the price.
    OneSided(Side),
    /// `-T`: no turnover, and an estimate only.
    Estimate,
}

impl Suffix {
    /// Every suffix.
    pub const ALL: &[Self] = &[
        Self::Paid,
        Self::PaidWithRest(Side::Buy),
        Self::PaidWithRest(Side::Sell),
        Self::Rationed(Side::Buy),
        Self::Rationed(Side::Sell),
        Self::OneSided(Side::Buy),
        Self::OneSided(Side::Sell),
        Self::Estimate,
    ];

    /// As the exchange prints it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Paid => "bZ",
            Self::PaidWithRest(Side::Buy) => "bG",
            Self::PaidWithRest(Side::Sell) => "bB",
            Self::Rationed(Side::Buy) => "rG",
            Self::Rationed(Side::Sell) => "rB",
            Self::OneSided(Side::Buy) => "G",
            Self::OneSided(Side::Sell) => "B",
            Self::Estimate => "-T",
        }
    }
}
