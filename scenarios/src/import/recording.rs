//! An order-by-order record, and the survey that a scenario takes its defaults from.

use super::coverage::{Coverage, Day};
use super::grid::{Custom, Grid};
use super::message::{Origin, Row};
use crate::InputError;
use dyn_clone::DynClone;
use parkett_engine::{Date, Price, Side, Time, Window};
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

/// A record that is being read.
pub trait Rows: DynClone + Send {
    fn read(&mut self) -> Result<Option<Row>, InputError>;
}

dyn_clone::clone_trait_object!(Rows);

/// A format's reader.
pub(super) trait Reader: Rows + Sized + 'static {
    /// Once all is read: adds what only the format knows, and says what ticks its market has.
    fn conclude(&mut self, coverage: &mut Coverage) -> Custom;
}

type Opener =
    dyn Fn() -> Result<Box<dyn Rows>, InputError> + Send + Sync + std::panic::RefUnwindSafe;

/// A record that has been read once without a fault.
#[derive(Clone)]
pub struct Recording {
    open: Arc<Opener>,
    /// Whether it shows every order. One that does not loses sight of some.
    pub is_complete: bool,
}

impl fmt::Debug for Recording {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recording").finish_non_exhaustive()
    }
}

/// The rows in memory, with the place of the next.
#[derive(Clone)]
struct Kept(Arc<Vec<Row>>, usize);

impl Rows for Kept {
    fn read(&mut self) -> Result<Option<Row>, InputError> {
        self.1 += 1;
        Ok(self.0.get(self.1 - 1).cloned())
    }
}

impl Recording {
    pub fn open(&self) -> Result<Box<dyn Rows>, InputError> {
        (self.open)()
    }

    /// Reads the whole record, so that any fault shows before a run starts. If its rows fit into
    /// `room` bytes, they are kept and never parsed again.
    pub(super) fn survey<R: Reader>(
        file: String,
        is_complete: bool,
        room: &mut usize,
        open: impl Fn() -> Result<R, InputError> + Send + Sync + std::panic::RefUnwindSafe + 'static,
    ) -> Result<(Self, Coverage), InputError> {
        let (mut reader, mut survey) = (open()?, Survey::default());
        let mut kept = Some((Vec::new(), *room));
        while let Some(row) = reader.read()? {
            survey.add(&row);
            let levels = row.book.as_ref().map_or(0, |book| 8 + 2 * book.depth);
            // A list may take twice the room of its items.
            let bytes = 2 * size_of::<Row>() + 16 * levels;
            kept = kept.and_then(|(mut rows, room)| {
                let room = room.checked_sub(bytes)?;
                rows.push(row);
                Some((rows, room))
            });
        }
        let mut coverage = Coverage { file, is_record: true, ..Coverage::default() };
        let custom = reader.conclude(&mut coverage);
        survey.finish(custom, &mut coverage)?;
        let open: Arc<Opener> = match kept {
            Some((rows, left)) => {
                let rows = Arc::new(rows);
                *room = left;
                Arc::new(move || Ok(Box::new(Kept(rows.clone(), 0))))
            }
            None => Arc::new(move || Ok(Box::new(open()?))),
        };
        Ok((Self { open, is_complete }, coverage))
    }
}

#[derive(Default)]
struct Survey {
    /// Each with whether any message of it has a price.
    days: BTreeMap<Date, (Day, bool)>,
    grid: Grid,
    /// The first instant with a price: its best bid and ask, and its trade.
    opening: Option<(Time, [Option<Price>; 2], Option<Price>)>,
    first_trade: Option<Price>,
}

impl Survey {
    fn add(&mut self, Row { time, message, origin, book }: &Row) {
        let (order, trade) = (message.order(), message.traded_at());
        // A fill may be reported at another price than the order's limit.
        let limit = order.filter(|_| trade.is_none()).map(|order| (order.side, order.price));
        let levels = book.iter().flat_map(|book| Side::BOTH.into_iter().zip(&book.sides));
        let levels = levels.flat_map(|(side, levels)| levels.iter().map(move |it| (side, it.0)));
        let limits = limit.into_iter().chain(levels);
        if order.is_some() || trade.is_some() {
            let (first, best, last_trade) = self.opening.get_or_insert((*time, [None; 2], None));
            if first == time {
                *last_trade = trade.or(*last_trade);
                for (side, price) in limits.clone() {
                    let best = &mut best[side as usize];
                    *best = best.filter(|best| side.is_better(*best, price)).or(Some(price));
                }
            }
        }
        limits.for_each(|(_, price)| self.grid.add(price));
        self.first_trade = self.first_trade.or(trade);
        if *origin != Origin::Implied {
            let (day, has_prices) = self.days.entry(time.date()).or_default();
            let start = day.hours.map_or(time.time_of_day(), |hours| hours.start);
            day.hours = Some(Window { start, end: time.time_of_day() });
            day.last_price = trade.or(day.last_price);
            *has_prices |= order.is_some() || trade.is_some();
        }
    }

    fn finish(self, custom: Custom, coverage: &mut Coverage) -> Result<(), InputError> {
        let Some((time, [bid, ask], trade)) = self.opening else {
            let why = coverage.warnings.iter().map(|warning| format!(". {warning}"));
            let cause = format!("it has no orders to replay{}", why.collect::<String>());
            return Err(InputError::in_file(&coverage.file, cause));
        };
        coverage.ticks =
            coverage.ticks.take().or_else(|| self.grid.infer(custom, self.first_trade));
        let middle = bid.zip(ask).map(|(bid, ask)| {
            let middle = Price::from_units(bid.units().midpoint(ask.units()));
            coverage.ticks.as_ref().map_or(middle, |(ticks, _)| ticks.round_down(middle))
        });
        coverage.first_price = trade.or(middle).or(bid).or(ask).map(|price| (time, price));
        coverage.first_trade = self.first_trade;
        let days = self.days.into_iter().filter(|(_, (_, has_prices))| *has_prices);
        coverage.days = days.map(|(date, (day, _))| (date, day)).collect();
        Ok(())
    }
}
