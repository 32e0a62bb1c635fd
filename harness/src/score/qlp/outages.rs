//! Q19: the outages and exceptions that a QLP must report.

use parkett_engine::Time;
use serde::Serialize;
use std::time::Duration;

const REPORTABLE: Duration = Duration::from_secs(15 * 60);

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Outage {
    pub start: Time,
    pub end: Time,
    /// Whether an exception was declared during it.
    pub exceptional: bool,
}

#[derive(Clone, Default)]
pub(super) struct Outages {
    /// The stretch without a valid indication, and the exception, that run now.
    running: [Option<Outage>; 2],
    ended: Vec<Outage>,
}

impl Outages {
    /// The time that follows the last.
    pub fn add(&mut self, [start, end]: [Time; 2], is_absent: bool, exceptional: bool) {
        for (running, goes_on) in self.running.iter_mut().zip([is_absent, exceptional]) {
            if goes_on {
                let outage = running.get_or_insert(Outage { start, end, exceptional });
                (outage.end, outage.exceptional) = (end, outage.exceptional || exceptional);
            } else {
                self.ended.extend(running.take().filter(Outage::is_reportable));
            }
        }
    }

    /// An outage and an exception that overlap are one report.
    pub fn finish(mut self) -> Vec<Outage> {
        self.ended.extend(self.running.into_iter().flatten().filter(Outage::is_reportable));
        self.ended.sort_by_key(|outage| outage.start);
        self.ended.dedup_by(|later, earlier| {
            let overlaps = later.start < earlier.end;
            if overlaps {
                earlier.end = earlier.end.max(later.end);
                earlier.exceptional |= later.exceptional;
            }
            overlaps
        });
        self.ended
    }
}

impl Outage {
    fn is_reportable(&self) -> bool {
        self.end.since(self.start) > REPORTABLE
    }
}
