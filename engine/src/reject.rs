//! Why a venue refuses a command. Journals store variants by position, so new ones go last.

use crate::{Price, Quantity};
use serde::{Deserialize, Serialize};
use thiserror::Error;

/// The reason for a rejection. Its text is for people, and [`rule`](Self::rule) names the rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message is its documentation")]
pub enum Reject {
    #[error("the command's time lies before the venue's clock")]
    InThePast,
    #[error("the exchange is closed")]
    Closed,
    #[error("the instrument is suspended")]
    Suspended,
    #[error("the instrument is not suspended")]
    NotSuspended,
    #[error("no extended interruption is running")]
    NothingToRelease,
    #[error("a live order already has this id")]
    DuplicateId,
    #[error("this id is reserved for the side of a quote")]
    ReservedId,
    #[error("the venue already holds nine million orders")]
    BookFull,
    #[error("no live order has this id")]
    UnknownOrder,
    #[error("only its owner can change an order")]
    NotOwner,
    #[error("a quantity must be a positive multiple of the lot, which is {lot}")]
    OffLot { lot: Quantity },
    #[error("a quantity is at most a trillion")]
    QuantityTooLarge,
    #[error("a price must be above zero and at most a billion")]
    PriceOutOfRange,
    #[error("{price} is off the tick grid; {}", neighbours(*.price, *.below, *.above))]
    OffTick { price: Price, below: Price, above: Price },
    #[error("only an iceberg has a peak to amend, and only a fixed stop has a stop")]
    NothingToAmend,
    #[error("the date has passed, or lies beyond 360 calendar days")]
    ValidityOutOfRange,
    #[error("icebergs and Strike-Match orders are day orders only")]
    DayOrderOnly,
    #[error("it is too late in the day for a quote, an iceberg or a Strike-Match order")]
    TooLateInTheDay,
    #[error("an order for auctions only takes no execution condition")]
    ConditionOnAuctionOrder,
    #[error("a quote needs a bid limit below its ask limit")]
    CrossedQuote,
    #[error("an order is either IOC or FOK")]
    BothImmediateConditions,
    #[error("IOC and FOK are for continuous trading only")]
    ImmediateOutsideContinuous,
    #[error("it could trade against a visible order")]
    WouldTrade,
    #[error("its limit is not better than every visible order on its side")]
    NotTopOfBook,
    #[error("the orders ahead of it are worth the TOP+ threshold or more")]
    TooMuchAhead,
    #[error("BOC, TOP and TOP+ need a limit and no other condition")]
    InvalidPassiveOrder,
    #[error("BOC, TOP and TOP+ are for continuous trading only")]
    PassiveOutsideContinuous,
    #[error("it would start a volatility interruption")]
    WouldInterrupt,
    #[error("market-to-limit needs a limit order, and no market order, on the other side")]
    NoOppositeLimit,
    #[error("a market-to-limit order takes no restriction")]
    InvalidMarketToLimit,
    #[error("an iceberg needs a limit, and takes no condition, restriction or other type")]
    InvalidIceberg,
    #[error("an iceberg has at most 10,000 peaks")]
    TooManyPeaks,
    #[error("a hidden order needs a limit, and takes no condition, restriction or other type")]
    InvalidHidden,
    #[error("a stop is a market or limit order with no condition, restriction or other type")]
    InvalidStop,
    #[error("a trailing stop is a market order with a distance, and no condition or restriction")]
    InvalidTrailingStop,
    #[error("one-cancels-other needs a limit, and takes no condition or restriction")]
    InvalidOneCancelsOther,
    #[error("Strike-Match is for the closing auction only, with no other condition")]
    InvalidStrikeMatch,
    #[error("accept-surplus is a market or limit order with IOC or FOK, during balancing")]
    InvalidAcceptSurplus,
    #[error("during order book balancing only accept-surplus orders are taken")]
    Balancing,
    #[error("only Stuttgart has a QLP and a reference quote")]
    NoQlp,
    #[error("the day's only auction is not due, or has been held")]
    NoAuctionNow,
    #[error("the bid lies above the ask")]
    BidAboveAsk,
    #[error("a frame needs an indication")]
    NoIndication,
    #[error("the frame lies outside the indication")]
    OutsideIndication,
    #[error("it lies outside the reference quote")]
    OutsideReference,
    #[error("a frame's orders are market or limit orders without options")]
    InvalidThirdParty,
    #[error("Stuttgart takes market, limit and stop orders, and of the conditions only FOK")]
    NotInStuttgart,
    #[error("an arranged trade's frame comes 5 to 60 seconds after its announcement")]
    NotAnnounced,
    #[error("the bond's price would move so far that it needs consent and an earlier indication")]
    ImplausibleMove,
    #[error("the market maker has declared an exception")]
    MarketMakerException,
    #[error("the quantity is above the instrument's maximum")]
    AboveMaximumQuantity,
    #[error("the order's value is above the instrument's maximum")]
    AboveMaximumValue,
    #[error("the stop has already fired, and a triggered order has no stop to amend")]
    StopTriggered,
    #[error("ETF Best-X needs a bid and an ask from the market maker")]
    NoMarketMakerQuote,
    #[error("the market maker's quote is wider than its category of ETF Best-X allows")]
    MarketMakerTooWide,
}

/// Beyond an end of the grid, `below` and `above` are both that end.
fn neighbours(price: Price, below: Price, above: Price) -> String {
    if price < below {
        format!("the lowest tick is {above}")
    } else if price > above {
        format!("the highest tick is {below}")
    } else {
        format!("the neighbouring ticks are {below} and {above}")
    }
}

impl Reject {
    /// The id of the rule that the command broke.
    pub fn rule(self) -> &'static str {
        match self {
            Self::DuplicateId | Self::BookFull => "O1",
            Self::OffLot { .. }
            | Self::QuantityTooLarge
            | Self::AboveMaximumQuantity
            | Self::AboveMaximumValue
            | Self::PriceOutOfRange
            | Self::OffTick { .. } => "O2",
            Self::UnknownOrder | Self::NotOwner | Self::NothingToAmend | Self::StopTriggered => {
                "O5"
            }
            Self::ValidityOutOfRange | Self::DayOrderOnly | Self::TooLateInTheDay => "O6",
            Self::ConditionOnAuctionOrder => "O7",
            Self::CrossedQuote | Self::ReservedId => "O8",
            Self::BothImmediateConditions | Self::ImmediateOutsideContinuous => "C4",
            Self::WouldTrade => "C5",
            Self::NotTopOfBook => "C6",
            Self::TooMuchAhead => "C7",
            Self::InvalidPassiveOrder | Self::PassiveOutsideContinuous | Self::WouldInterrupt => {
                "C8"
            }
            Self::NoOppositeLimit | Self::InvalidMarketToLimit => "C9",
            Self::InvalidIceberg | Self::TooManyPeaks => "C10",
            Self::InvalidHidden => "C11",
            Self::InvalidStop => "C12",
            Self::InvalidTrailingStop | Self::InvalidOneCancelsOther => "C13",
            Self::InvalidStrikeMatch => "A9",
            Self::InvalidAcceptSurplus | Self::Balancing => "A11",
            Self::NothingToRelease => "V5",
            Self::NoQlp | Self::NoAuctionNow => "Q1",
            Self::BidAboveAsk
            | Self::NoIndication
            | Self::OutsideIndication
            | Self::OutsideReference
            | Self::InvalidThirdParty => "Q3",
            Self::NotInStuttgart => "Q14",
            Self::NotAnnounced => "Q15",
            Self::ImplausibleMove => "Q16",
            Self::MarketMakerException | Self::NoMarketMakerQuote | Self::MarketMakerTooWide => {
                "Q18"
            }
            Self::InThePast => "D1",
            Self::Closed => "D2",
            Self::Suspended | Self::NotSuspended => "D3",
        }
    }
}

/// One guard in a flat run of guards.
#[inline]
pub(crate) fn ensure(holds: bool, otherwise: Reject) -> Result<(), Reject> {
    if holds { Ok(()) } else { Err(otherwise) }
}
