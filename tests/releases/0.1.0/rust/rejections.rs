//! Why a venue refuses a command.

use crate::support::{assert_round_trip, price};
use parkett::engine::{Quantity, Reject};

#[test]
fn each_reason_names_its_rule() {
    let (below, above) = (price("20.00"), price("20.01"));
    for (reason, rule) in [
        (Reject::DuplicateId, "O1"),
        (Reject::BookFull, "O1"),
        (Reject::OffLot { lot: Quantity(10) }, "O2"),
        (Reject::QuantityTooLarge, "O2"),
        (Reject::AboveMaximumQuantity, "O2"),
        (Reject::AboveMaximumValue, "O2"),
        (Reject::PriceOutOfRange, "O2"),
        (Reject::OffTick { price: price("20.005"), below, above }, "O2"),
        (Reject::UnknownOrder, "O5"),
        (Reject::NotOwner, "O5"),
        (Reject::NothingToAmend, "O5"),
        (Reject::ValidityOutOfRange, "O6"),
        (Reject::DayOrderOnly, "O6"),
        (Reject::TooLateInTheDay, "O6"),
        (Reject::ConditionOnAuctionOrder, "O7"),
        (Reject::CrossedQuote, "O8"),
        (Reject::ReservedId, "O8"),
        (Reject::BothImmediateConditions, "C4"),
        (Reject::ImmediateOutsideContinuous, "C4"),
        (Reject::WouldTrade, "C5"),
        (Reject::NotTopOfBook, "C6"),
        (Reject::TooMuchAhead, "C7"),
        (Reject::InvalidPassiveOrder, "C8"),
        (Reject::PassiveOutsideContinuous, "C8"),
        (Reject::WouldInterrupt, "C8"),
        (Reject::NoOppositeLimit, "C9"),
        (Reject::InvalidMarketToLimit, "C9"),
        (Reject::InvalidIceberg, "C10"),
        (Reject::TooManyPeaks, "C10"),
        (Reject::InvalidHidden, "C11"),
        (Reject::InvalidStop, "C12"),
        (Reject::InvalidTrailingStop, "C13"),
        (Reject::InvalidOneCancelsOther, "C13"),
        (Reject::InvalidStrikeMatch, "A9"),
        (Reject::InvalidAcceptSurplus, "A11"),
        (Reject::Balancing, "A11"),
        (Reject::NothingToRelease, "V5"),
        (Reject::NoQlp, "Q1"),
        (Reject::NoAuctionNow, "Q1"),
        (Reject::BidAboveAsk, "Q3"),
        (Reject::NoIndication, "Q3"),
        (Reject::OutsideIndication, "Q3"),
        (Reject::OutsideReference, "Q3"),
        (Reject::InvalidThirdParty, "Q3"),
        (Reject::NotInStuttgart, "Q14"),
        (Reject::NotAnnounced, "Q15"),
        (Reject::ImplausibleMove, "Q16"),
        (Reject::MarketMakerException, "Q18"),
        (Reject::InThePast, "D1"),
        (Reject::Closed, "D2"),
        (Reject::Suspended, "D3"),
        (Reject::NotSuspended, "D3"),
    ] {
        assert_eq!(reason.rule(), rule, "{reason:?}");
        assert!(!reason.to_string().is_empty());
        assert_round_trip!(Reject, reason);
    }
}
