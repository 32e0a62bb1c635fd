//! The market in one instrument, under either venue's rules.

use crate::floor::Procedure;
use crate::stuttgart::Stuttgart;
use crate::xetra::Xetra;
use crate::{
    Command, Date, Event, Indication, Instrument, LiveOrder, Order, OrderId, Phase, Price,
    Quantity, Rules, SetupError, Side, Time,
};
use serde::{Deserialize, Serialize};

/// The market in one instrument.
///
/// A venue can be cloned, and saved with serde and restored by the same version of Parkett.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Venue(Model);

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Model {
    Xetra(Box<Xetra>),
    Stuttgart(Box<Stuttgart>),
}

macro_rules! either {
    ($model:expr, $floor:ident => $result:expr) => {
        match $model {
            Model::Xetra($floor) => $result,
            Model::Stuttgart($floor) => $result,
        }
    };
}

impl Venue {
    /// A closed venue that opens on the first trading day from `start`. `seed` decides the random
    /// ends of its calls.
    pub fn new(
        instrument: Instrument,
        rules: impl Into<Rules>,
        start: Date,
        seed: u64,
    ) -> Result<Self, SetupError> {
        let rules = rules.into();
        instrument.validate()?;
        rules.validate()?;
        Ok(Self(match rules {
            Rules::Xetra(rules) => {
                Model::Xetra(Box::new(Xetra::open(instrument, rules, start, seed)))
            }
            Rules::Stuttgart(rules) => {
                Model::Stuttgart(Box::new(Stuttgart::open(instrument, rules, start)))
            }
        }))
    }

    /// Moves the clock to `time`, then carries out `command`. Events are appended to `events`.
    #[inline(always)]
    pub fn apply(&mut self, time: Time, command: &Command, events: &mut Vec<Event>) {
        match &mut self.0 {
            Model::Xetra(floor) => floor.apply_quickly(time, command, events),
            Model::Stuttgart(floor) => floor.apply(time, command, events),
        }
    }

    /// Moves the clock to `time`, with all that is scheduled up to and at that instant.
    pub fn advance(&mut self, time: Time, events: &mut Vec<Event>) {
        either!(&mut self.0, floor => floor.advance(time, events));
    }

    /// When the venue next needs the clock. This gives away a call's random end (A2), so keep it
    /// from traders.
    #[inline]
    pub fn next_wake_up(&self) -> Time {
        either!(&self.0, floor => floor.wake_up)
    }

    /// The present phase.
    #[inline]
    pub fn phase(&self) -> Phase {
        either!(&self.0, floor => floor.phase())
    }

    /// Whether a volatility interruption runs, on its own (V2) or within a scheduled call (V4).
    pub fn is_interrupted(&self) -> bool {
        matches!(&self.0, Model::Xetra(floor) if floor.is_interrupted())
    }

    /// C3: the last price.
    #[inline]
    pub fn reference_price(&self) -> Price {
        either!(&self.0, floor => floor.reference_price)
    }

    /// A1: what the market sees, during a call on Xetra.
    #[inline]
    pub fn indication(&self) -> Option<Indication> {
        match &self.0 {
            Model::Xetra(floor) => floor.indication(),
            Model::Stuttgart(_) => None,
        }
    }

    /// The visible quantity at each limit, best first.
    #[inline]
    pub fn depth(&self, side: Side) -> impl Iterator<Item = (Price, Quantity)> {
        self.book().depth(side)
    }

    /// A1: whether a call runs that shows its limits.
    #[doc(hidden)]
    #[inline]
    pub fn is_call_open(&self) -> bool {
        matches!(&self.0, Model::Xetra(floor) if floor.is_call_open())
    }

    /// Each visible limit, best first, with its visible quantity and that of whole icebergs.
    #[doc(hidden)]
    #[inline]
    pub fn levels(&self, side: Side) -> impl Iterator<Item = (Price, Quantity, Quantity)> {
        let levels = self.book().visible_levels(side);
        levels.filter_map(|level| Some((level.price()?, level.visible(), level.open)))
    }

    /// O4: the orders at one limit by priority, each with what it shows.
    #[doc(hidden)]
    pub fn queue_at(&self, side: Side, limit: Price) -> impl Iterator<Item = (&Order, Quantity)> {
        let book = self.book();
        let levels = book.levels(side).filter_map(|level| Some((level.price()?, level)));
        levels
            .skip_while(move |(price, _)| side.is_better(*price, limit))
            .take_while(move |(price, _)| *price == limit)
            .flat_map(|(_, level)| book.queue(level))
            .map(|slot| (&book[slot].order, book[slot].visible))
    }

    /// The live order with this id.
    pub fn order(&self, id: OrderId) -> Option<LiveOrder> {
        self.book().find(id).map(|slot| self.book().live_order(slot))
    }

    /// The same order, without a copy.
    #[doc(hidden)]
    #[inline]
    pub fn find(&self, id: OrderId) -> Option<&Order> {
        self.book().find(id).map(|slot| &self.book()[slot].order)
    }

    /// All live orders: buys, then sells, each by priority (O4) with the waiting ones last.
    pub fn orders(&self) -> Vec<LiveOrder> {
        let slots = self.book().select(|_| true).into_iter();
        let mut orders: Vec<LiveOrder> = slots.map(|slot| self.book().live_order(slot)).collect();
        // The sort is stable, and the orders come oldest first.
        orders.sort_by_key(|live| (live.order.side, live.priority(0)));
        orders
    }

    /// How many orders are live.
    #[doc(hidden)]
    pub fn order_count(&self) -> usize {
        self.book().order_count()
    }

    #[inline]
    fn book(&self) -> &crate::book::Book {
        either!(&self.0, floor => &floor.book)
    }
}
