//! S7, S8: a sponsor's presence and auctions through a day, with an account of every loss.

use super::Duties;
use super::measures::Measures;
use super::validity::{Cause, Pair};
use parkett_engine::{Phase, Time};
use std::time::Duration;

/// S8: how long into a call a sponsor may take to quote.
const REACTION_TIME: Duration = Duration::from_secs(60);

/// A stretch of continuous trading without a valid quote, or a call that was missed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    pub phase: Phase,
    pub start: Time,
    pub end: Time,
    pub cause: Cause,
}

#[derive(Clone)]
pub(super) struct Attendant {
    /// S8: whether a quote must stand through the call, and not only at its end.
    must_hold: bool,
    /// The last stretch without a valid quote, in any phase, with its last cause.
    last_gap: Option<(Time, Time, Cause)>,
    /// S12: the end of the last stretch that was not measured.
    pub suspended_until: Option<Time>,
    pub day: Measures,
    pub gaps: Vec<Gap>,
}

impl Attendant {
    pub fn new(must_hold: bool) -> Self {
        Self {
            must_hold,
            last_gap: None,
            suspended_until: None,
            day: Measures::default(),
            gaps: Vec::new(),
        }
    }

    /// `duties` are given where the time counts as effective trading time.
    pub fn pass(
        &mut self,
        start: Time,
        end: Time,
        quote: Result<Pair, Cause>,
        duties: Option<Duties>,
    ) {
        if let Some(duties) = duties {
            self.day.add_time(end.since(start), quote, duties.maximum_spread);
        }
        let Err(cause) = quote else { return };
        let continued = self.last_gap.filter(|(_, last_end, _)| *last_end == start);
        self.last_gap = Some((continued.map_or(start, |(first, ..)| first), end, cause));
        let gap = Gap { phase: Phase::Continuous, start, end, cause };
        match self.gaps.last_mut() {
            _ if duties.is_none() => {}
            Some(last) if (last.phase, last.end, last.cause) == (gap.phase, start, cause) => {
                last.end = end
            }
            _ => self.gaps.push(gap),
        }
    }

    /// `quote` is as it stands at the price determination, before its fills.
    pub fn end_call(&mut self, phase: Phase, start: Time, end: Time, quote: Result<Pair, Cause>) {
        let deadline = start + REACTION_TIME;
        let broken = self.last_gap.filter(|(_, gap_end, _)| self.must_hold && *gap_end > deadline);
        let broken = broken
            .map(|(gap_start, _, cause)| if gap_start <= deadline { Cause::Late } else { cause });
        let missed = quote.err().or(broken);
        // S12: no miss counts that suspended time has a part in.
        if missed.is_some()
            && self.must_hold
            && self.suspended_until.is_some_and(|it| it > deadline)
        {
            return;
        }
        match phase {
            Phase::VolatilityCall => self.day.interruptions.add(missed.is_none()),
            _ => self.day.auctions.add(missed.is_none()),
        }
        if phase == Phase::OpeningCall {
            self.day.opening_auctions.add(missed.is_none());
        }
        if let Some(cause) = missed {
            self.day.losses.entry(cause).or_default().auctions += 1;
            self.gaps.push(Gap { phase, start, end, cause });
        }
    }
}
