//! The traits of each type. These are checked by compiling.

use parkett::engine::{
    Amendment, Boundary, Calendar, CancelReason, Candidates, Clearing, Command, Conditions,
    Corridor, Date, Distance, Event, EventKind, Extension, Frame, Indication, Instrument, Limit,
    LiveOrder, MarketState, Money, Offer, Order, OrderId, ParseError, Participant, Party, Percent,
    Phase, Price, QlpIndication, Quantity, Quote, Reject, Replica, Restriction, Rules, Security,
    SelfMatch, SelfMatchAction, SetupError, Side, StuttgartRules, Suffix, Terms, Ticks, Time,
    TimeOfDay, Trade, TwoWay, Validity, Venue, Window, XetraRules,
};
use parkett::strategy::{Desk, Duties, Fill, Score};
use parkett::{Error, Run, Scenario, SponsorResult, Summary};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

macro_rules! implement {
    ([$($bounds:tt)+]: $($kind:ty),+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$kind>();)+
        };
    };
}

/// Through `serde_json`, since a program can use these without naming `serde`.
macro_rules! serialize {
    ($($kind:ty),+) => {
        $(const _: fn(&$kind) -> serde_json::Result<$kind> =
            |value| serde_json::from_value(serde_json::to_value(value)?);)+
    };
}

/// What nearly every type has.
pub trait Plain:
    Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
{
}
impl<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Plain for T {}

implement!([Plain]: Scenario, Summary, Desk, Venue, Replica);
implement!([Plain + Copy]: SponsorResult<'static>);
implement!([Plain + Eq]:
    Amendment, Calendar, Command, Event, EventKind, Frame, Instrument, LiveOrder, Order, Quote,
    Rules, StuttgartRules, Terms, Ticks, XetraRules);
implement!([Plain + Eq + Copy]:
    Boundary, CancelReason, Candidates, Clearing, Conditions, Corridor, Distance, Duties, Extension,
    Fill, Indication, Limit, MarketState, Offer, ParseError, Party, QlpIndication, Reject,
    Restriction, Score, Security, SelfMatch, SelfMatchAction, SetupError, Suffix, Trade, TwoWay,
    Validity, Window);
implement!([Plain + Eq + Copy + Hash]: Phase);
implement!([Plain + Ord + Copy + Hash]:
    Date, Money, OrderId, Participant, Percent, Price, Quantity, Side, Time, TimeOfDay);

implement!([Default]:
    Calendar, Conditions, Money, Quantity, Replica, Score, Security, StuttgartRules, Terms, Ticks,
    TwoWay, Validity);
implement!([Display]: Quantity, Summary);
implement!([Display + FromStr<Err = ParseError>]:
    Date, Distance, Money, Percent, Price, Time, TimeOfDay);
implement!([std::error::Error + Send + Sync + Unpin + 'static]:
    Error, ParseError, Reject, SetupError);
implement!([Unpin]: Run<'static>);

serialize! {
    Amendment, Boundary, Calendar, CancelReason, Candidates, Clearing, Command, Conditions,
    Corridor, Date, Distance, Event, EventKind, Extension, Frame, Indication, Instrument, Limit,
    MarketState, Money, Offer, Order, OrderId, Participant, Party, Percent, Phase, Price,
    QlpIndication, Quantity, Quote, Reject, Restriction, Rules, Security, SelfMatch,
    SelfMatchAction, Side, StuttgartRules, Suffix, Terms, Ticks, Time, TimeOfDay, Trade, TwoWay,
    Validity, Venue, Window, XetraRules
}

#[cfg(feature = "testing")]
mod testing {
    use super::Plain;
    use parkett::testing::{Case, Invariants, Violation};

    implement!([Plain]: Case, Invariants);
    implement!([Plain + Eq + std::error::Error]: Violation);
}
