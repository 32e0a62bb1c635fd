//! Whatever follows a run as it goes: the journal, exports, the progress bar.

use crate::error::Result;
use parkett_engine::{Command, Event, Time};
use parkett_scenarios::{NameChange, Names};

/// The instrument that something is about.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    /// Its place in the scenario.
    pub listing: usize,
    pub symbol: &'a str,
    pub names: &'a Names,
}

pub(crate) trait Observer {
    fn name(&mut self, _listing: usize, _change: &NameChange) -> Result<()> {
        Ok(())
    }

    fn command(&mut self, _listing: usize, _time: Time, _command: &Command) -> Result<()> {
        Ok(())
    }

    fn event(&mut self, place: Place<'_>, event: &Event) -> Result<()>;
}

pub(crate) type Observers<'a, 'b> = &'a mut [&'b mut dyn Observer];
