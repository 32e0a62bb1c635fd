//! Other people's market data, one file for each format.

mod databento;
mod dbn_file;
mod lobster;
pub(crate) mod prices;

pub use prices::{PricePoint, Series};

use crate::{InputError, Keyword};
use dyn_clone::DynClone;
use parkett_engine::{Date, Price, Quantity, Side, Time, TimeOfDay};
use std::collections::BTreeSet;
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Simulated,
    Lobster,
    Databento,
    MinuteBars,
    Prices,
}

impl Keyword for Format {
    const WHAT: &str = "format";
    const WORDS: &[(&str, Self)] = &[
        ("simulated", Self::Simulated),
        ("lobster", Self::Lobster),
        ("databento", Self::Databento),
        ("minute-bars", Self::MinuteBars),
        ("prices", Self::Prices),
    ];
}

/// One line of an order-by-order record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Message {
    Add(Recorded),
    /// The order loses this quantity.
    Reduce(Recorded),
    Delete(Recorded),
    /// The order now has this price and quantity.
    Modify(Recorded),
    /// This quantity of the resting order trades.
    Execute(Recorded),
    HiddenExecution(Quantity),
    Clear,
    /// A halt, a cross or anything else that leaves the visible book alone.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recorded {
    pub id: u64,
    pub side: Side,
    pub price: Price,
    pub quantity: Quantity,
}

impl Message {
    pub fn order(self) -> Option<Recorded> {
        match self {
            Self::Add(it)
            | Self::Reduce(it)
            | Self::Delete(it)
            | Self::Modify(it)
            | Self::Execute(it) => Some(it),
            Self::HiddenExecution(_) | Self::Clear | Self::Other => None,
        }
    }
}

/// The best levels after a message, as a book file has them.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    /// How many levels a side can show. One that shows fewer has no more.
    pub depth: usize,
    pub sides: [Vec<(Price, Quantity)>; 2],
}

#[derive(Clone, Debug)]
pub struct Row {
    pub time: Time,
    pub message: Message,
    /// An order that the record implies and does not show has no row of its own.
    pub is_inferred: bool,
    pub book: Option<Snapshot>,
}

/// An order-by-order record, not yet opened.
#[derive(Clone, Debug)]
pub enum Recording {
    Lobster { messages: PathBuf, book: Option<PathBuf>, date: Date },
    Databento { messages: PathBuf, instrument_id: Option<u32>, time_zone: Option<String> },
}

/// A record that is being read.
pub trait Rows: DynClone + Send {
    fn read(&mut self) -> Result<Option<Row>, InputError>;
}

dyn_clone::clone_trait_object!(Rows);

/// What a scenario takes from a record, unless it says otherwise.
#[derive(Clone, Debug)]
pub(crate) struct Survey {
    pub days: BTreeSet<Date>,
    pub hours: (TimeOfDay, TimeOfDay),
    /// Of the first execution, or else the first order.
    pub price: Price,
    /// A cent, or as much less as the prices need.
    pub tick: Price,
}

impl Recording {
    pub fn open(&self) -> Result<Box<dyn Rows>, InputError> {
        Ok(match self {
            Self::Lobster { messages, book, date } => {
                Box::new(lobster::Lobster::open(messages, book.as_deref(), *date)?)
            }
            Self::Databento { messages, instrument_id, time_zone } => Box::new(
                databento::Databento::open(messages, *instrument_id, time_zone.as_deref())?,
            ),
        })
    }

    /// Whether it shows every order, and so may be crossed before an auction.
    pub fn is_complete(&self) -> bool {
        matches!(self, Self::Databento { .. })
    }

    /// Reads the whole record, so that any fault shows before the run starts.
    pub(crate) fn survey(&self) -> Result<Survey, InputError> {
        let (mut rows, mut days) = (self.open()?, BTreeSet::new());
        let (mut hours, mut tick) =
            ((TimeOfDay::LAST, TimeOfDay::MIDNIGHT), Price::from_cents(1).units());
        let (mut first_order, mut first_execution) = (None, None);
        while let Some(Row { time, message, .. }) = rows.read()? {
            days.insert(time.date());
            hours = (hours.0.min(time.time_of_day()), hours.1.max(time.time_of_day()));
            let Some(Recorded { price, .. }) = message.order() else { continue };
            while price.units() % tick != 0 {
                tick /= 10;
            }
            first_order = first_order.or(Some(price));
            first_execution =
                first_execution.or(matches!(message, Message::Execute(_)).then_some(price));
        }
        let (Self::Lobster { messages, .. } | Self::Databento { messages, .. }) = self;
        let empty =
            || InputError::in_file(&messages.to_string_lossy(), "it has no orders to replay");
        Ok(Survey {
            days,
            hours,
            price: first_execution.or(first_order).ok_or_else(empty)?,
            tick: Price::from_units(tick),
        })
    }
}

/// What a venue would refuse cannot be replayed.
fn check(order: Recorded) -> Result<Recorded, crate::Fault> {
    if order.price.units() <= 0 || order.price > Price::MAX || order.quantity > Quantity::MAX {
        return Err(crate::Fault::new(
            "a price is above zero and at most a billion, and a size at most a trillion",
        ));
    }
    Ok(order)
}
