//! Whatever follows a run as it goes: the journal, exports, the progress bar.

use crate::error::Result;
use crate::score::Gap;
use crate::traders::Departure;
use parkett_engine::{Command, Event, Time};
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

    fn departure(&mut self, _listing: usize, _departure: &Departure) -> Result<()> {
        Ok(())
    }

    /// A sponsor's loss, once its day has ended.
    fn gap(&mut self, _place: Place<'_>, _sponsor: &str, _gap: &Gap) -> Result<()> {
        Ok(())
    }
}

pub(crate) type Observers<'a, 'b> = &'a mut [&'b mut dyn Observer];
