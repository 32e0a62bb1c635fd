//! Whatever follows a run as it goes: the journal, exports, the progress bar.

use super::{Departure, Gap, Ledger, Valuation};
use crate::base::Result;
use parkett_engine::{Command, Event, Replica, Time};
use parkett_scenarios::{NameChange, Names, Setup};

/// The instrument that something is about.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    /// Its place in the scenario.
    pub listing: usize,
    pub symbol: &'a str,
    pub names: &'a Names,
}

impl<'a> Place<'a> {
    pub fn new(setup: &'a Setup, listing: usize, names: &'a Names) -> Self {
        Self { listing, symbol: &setup.listings[listing].symbol, names }
    }
}

pub(crate) trait Observer {
    fn name(&mut self, _listing: usize, _change: &NameChange) -> Result<()> {
        Ok(())
    }

    fn command(&mut self, _listing: usize, _time: Time, _command: &Command) -> Result<()> {
        Ok(())
    }

    fn event(&mut self, _place: Place<'_>, _event: &Event) -> Result<()> {
        Ok(())
    }

    /// Whether it needs the next two calls. A book is rebuilt only for those who read it.
    fn reads_book(&self) -> bool {
        false
    }

    /// An event, with the book that it met.
    fn before(&mut self, _place: Place<'_>, _event: &Event, _book: &Replica) {}

    /// The same event, with the book and the accounts that it left.
    fn after(&mut self, _place: Place<'_>, _event: &Event, _ledger: &Ledger) {}

    fn departure(&mut self, _listing: usize, _departure: &Departure) -> Result<()> {
        Ok(())
    }

    fn valuation(&mut self, _place: Place<'_>, _valuation: Valuation) -> Result<()> {
        Ok(())
    }

    fn note(&mut self, _listing: usize, _note: &str) -> Result<()> {
        Ok(())
    }

    /// A sponsor's loss, once its day has ended.
    fn gap(&mut self, _place: Place<'_>, _sponsor: &str, _gap: &Gap) -> Result<()> {
        Ok(())
    }
}

pub(crate) type Observers<'a, 'b> = &'a mut [&'b mut dyn Observer];
