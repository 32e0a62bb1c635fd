//! The exchange's commands that are known in advance: for the FDAX rule (S12), or for gaps in data.

use super::trader::{Trader, Turn};
use crate::base::Result;
use parkett_engine::{Command, Time};
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Declarations {
    all: Arc<[(Time, Command)]>,
    sent: usize,
}

impl Declarations {
    pub fn new(all: &Arc<[(Time, Command)]>) -> Option<Self> {
        (!all.is_empty()).then(|| Self { all: all.clone(), sent: 0 })
    }
}

impl Trader for Declarations {
    fn next_time(&self) -> Option<Time> {
        self.all.get(self.sent).map(|(time, _)| *time)
    }

    fn act(&mut self, _: &mut Turn<'_, '_>) -> Result<Option<Command>> {
        self.sent += 1;
        Ok(Some(self.all[self.sent - 1].1.clone()))
    }

    fn next_time_after_close(&self) -> Option<Time> {
        self.next_time()
    }
}
