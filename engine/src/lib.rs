//! The trading rules of Xetra and of Stuttgart, as a pure state machine.
//!
//! A [`Venue`] trades one instrument. A timed [`Command`] goes in and [`Event`]s come out. There is
//! no I/O, wall clock, thread or float here, so the same commands always give the same events.
//! Comments such as `C6` are rule ids from the manual's rule reference.
//!
//! ```
//! use parkett_engine::*;
//!
//! let instrument = Instrument::new("20.00".parse()?);
//! let day: Date = "2026-03-02".parse()?;
//! let mut venue = Venue::new(instrument, XetraRules::of_2013(), day, 7)?;
//!
//! let mut events = Vec::new();
//! let ten = day.at("10:00".parse()?);
//! for (id, side, limit) in [(1, Side::Sell, "20.10"), (2, Side::Buy, "20.30")] {
//!     let limit = Limit::At(limit.parse()?);
//!     let order = Order::new(OrderId(id), Participant(0), side, Quantity(100), limit);
//!     venue.apply(ten, &Command::Enter(order), &mut events);
//! }
//!
//! // C1: the resting order sets the price.
//! let Some(EventKind::Traded(trade)) = events.last().map(|event| &event.kind) else { panic!() };
//! assert_eq!(trade.price.to_string(), "20.10");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs, clippy::float_arithmetic)]

mod book;
mod calendar;
mod command;
mod decimal;
mod error;
mod event;
#[doc(hidden)]
pub mod explanation;
mod floor;
mod instrument;
mod order;
mod phase;
mod price;
mod qlp;
mod quantity;
mod reject;
mod replica;
mod rules;
mod stuttgart;
mod ticks;
mod time;
mod venue;
mod xetra;

pub use calendar::Calendar;
#[doc(hidden)]
pub use command::Recorded;
pub use command::{Amendment, Command, MarketState, Quote};
pub use error::{ParseError, SetupError};
pub use event::{
    CancelReason, Clearing, Corridor, Event, EventKind, Extension, Indication, Party, Trade,
};
pub use instrument::{Instrument, Security};
pub use order::{
    Conditions, Limit, LiveOrder, Order, OrderId, Participant, Restriction, SelfMatch,
    SelfMatchAction, Side, Terms, Validity,
};
pub use phase::Phase;
pub use price::{Distance, Money, Percent, Price};
pub use qlp::{Frame, Offer, QlpIndication, Suffix, TwoWay};
pub use quantity::Quantity;
pub use reject::Reject;
pub use replica::Replica;
pub use rules::{Rules, Window};
pub use stuttgart::StuttgartRules;
pub use ticks::Ticks;
pub use time::{Date, Time, TimeOfDay};
pub use venue::Venue;
pub use xetra::{Boundary, Candidates, XetraRules};
