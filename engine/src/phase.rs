//! The parts of a trading day.

use serde::{Deserialize, Serialize};

/// What the venue is doing. A call keeps its phase while it is extended (V4).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Phase {
    /// Nothing is taken (D2).
    Closed,
    /// Orders are taken, and nothing trades (D2).
    PreTrading,
    /// The call of the opening auction.
    OpeningCall,
    /// Each incoming order is matched at once.
    Continuous,
    /// The call of an intraday auction.
    IntradayCall,
    /// The call that interrupts continuous trading (V2).
    VolatilityCall,
    /// The call of the closing auction.
    ClosingCall,
    /// Orders are taken for the next day (O6).
    PostTrading,
    /// An auction's surplus is on offer (A11).
    Balancing,
    /// Orders that opt in trade at the closing price (A12).
    TradeAtClose,
    /// The exchange has suspended the instrument (D3).
    Suspended,
    /// The call that follows a suspension (D3).
    ReopeningCall,
    /// Stuttgart collects orders, and a frame can start an auction at any time (Q1).
    QlpCall,
    /// Between a frame and its result (Q4).
    Locked,
}

impl Phase {
    /// Every phase.
    pub const ALL: &[Self] = &[
        Self::Closed,
        Self::PreTrading,
        Self::OpeningCall,
        Self::Continuous,
        Self::IntradayCall,
        Self::VolatilityCall,
        Self::ClosingCall,
        Self::PostTrading,
        Self::Balancing,
        Self::TradeAtClose,
        Self::Suspended,
        Self::ReopeningCall,
        Self::QlpCall,
        Self::Locked,
    ];

    /// The name in scripts and output, such as `opening_call`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Closed => "closed",
            Self::PreTrading => "pre_trading",
            Self::OpeningCall => "opening_call",
            Self::Continuous => "continuous",
            Self::IntradayCall => "intraday_call",
            Self::VolatilityCall => "volatility_call",
            Self::ClosingCall => "closing_call",
            Self::PostTrading => "post_trading",
            Self::Balancing => "balancing",
            Self::TradeAtClose => "trade_at_close",
            Self::Suspended => "suspended",
            Self::ReopeningCall => "reopening_call",
            Self::QlpCall => "qlp_call",
            Self::Locked => "locked",
        }
    }

    /// Whether orders are being collected for an auction on Xetra.
    #[inline]
    pub fn is_call(self) -> bool {
        self.is_scheduled_call() || matches!(self, Self::VolatilityCall | Self::ReopeningCall)
    }

    /// Whether this is the opening, an intraday or the closing call.
    pub fn is_scheduled_call(self) -> bool {
        matches!(self, Self::OpeningCall | Self::IntradayCall | Self::ClosingCall)
    }
}
