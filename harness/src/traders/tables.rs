//! Users' tables of orders and of reference quotes. Each is read one row ahead of the clock.

use super::trader::{Findings, Trader, Turn};
use crate::base::Result;
use parkett_engine::{Command, OrderId, Phase, Time, Venue};
use parkett_scenarios::script::Clock;
use parkett_scenarios::{Files, Names, Orders, ReferenceQuotes, Setup};

#[derive(Clone)]
pub(super) struct OrdersTable {
    table: Orders,
    /// By the last command.
    cancelled: Option<OrderId>,
}

impl OrdersTable {
    pub fn open(files: Option<&Files>, setup: &Setup, names: &mut Names) -> Result<Option<Self>> {
        let Some(files) = files else { return Ok(None) };
        let mut table = Orders::open(files, Clock::new(setup))?;
        table.advance(names)?;
        Ok(Some(Self { table, cancelled: None }))
    }
}

impl Trader for OrdersTable {
    fn next_time(&self) -> Option<Time> {
        self.table.next.as_ref().map(|(time, _)| *time)
    }

    fn act(&mut self, _: &mut Turn<'_, '_>) -> Result<Option<Command>> {
        self.cancelled = match self.table.next {
            Some((_, Command::Cancel { id, .. })) => Some(id),
            _ => None,
        };
        Ok(self.table.next.take().map(|(_, command)| command))
    }

    fn move_on(&mut self, venue: &Venue, names: &mut Names) -> Result<()> {
        // Q4: an order that waits for the lock's end is not in the book yet.
        if venue.phase() != Phase::Locked {
            names.sweep(self.cancelled, |id| venue.find(id).is_some());
        }
        Ok(self.table.advance(names)?)
    }

    fn next_time_after_close(&self) -> Option<Time> {
        self.next_time()
    }

    fn finish(&mut self, findings: &mut Findings) {
        findings.warnings.extend(self.table.take_warnings());
    }
}

#[derive(Clone)]
pub(super) struct ReferenceTable {
    table: ReferenceQuotes,
    next: Option<(Time, Command)>,
}

impl ReferenceTable {
    pub fn open(files: Option<&Files>, setup: &Setup) -> Result<Option<Self>> {
        let Some(files) = files else { return Ok(None) };
        let mut table = ReferenceQuotes::open(files, Clock::new(setup))?;
        Ok(Some(Self { next: table.read()?, table }))
    }
}

impl Trader for ReferenceTable {
    fn next_time(&self) -> Option<Time> {
        self.next.as_ref().map(|(time, _)| *time)
    }

    fn act(&mut self, _: &mut Turn<'_, '_>) -> Result<Option<Command>> {
        Ok(self.next.take().map(|(_, command)| command))
    }

    fn move_on(&mut self, _: &Venue, _: &mut Names) -> Result<()> {
        self.next = self.table.read()?;
        Ok(())
    }

    fn next_time_after_close(&self) -> Option<Time> {
        self.next_time()
    }

    fn finish(&mut self, findings: &mut Findings) {
        findings.warnings.extend(self.table.take_warnings());
    }
}
