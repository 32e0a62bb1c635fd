//! The account of every loss: each stretch without a valid quote, and each missed auction.

use super::tables::text;
use crate::base::format::length;
use crate::base::{Error, Result};
use crate::score::Gap;
use crate::score::{Observer, Place};
use parkett_scenarios::printable;
use std::io::Write;

pub(crate) const GAPS: &[&str] =
    &["participant", "instrument", "phase", "start", "end", "seconds", "cause"];

pub(super) fn row(place: Place<'_>, sponsor: &str, gap: &Gap) -> [String; 7] {
    let time = gap.end.since(gap.start);
    [
        text(sponsor),
        text(place.symbol),
        gap.phase.name().into(),
        gap.start.to_string(),
        gap.end.to_string(),
        format!("{}.{:09}", time.as_secs(), time.subsec_nanos()),
        gap.cause.name(),
    ]
}

/// Prints each day's gaps when it has ended.
pub(crate) struct GapLines<W>(pub W);

impl<W: Write> Observer for GapLines<W> {
    fn gap(&mut self, place: Place<'_>, sponsor: &str, gap: &Gap) -> Result<()> {
        let (who, symbol, time) =
            (printable(sponsor), printable(place.symbol), length(gap.end.since(gap.start)));
        let (phase, cause) = (gap.phase.name(), gap.cause.describe());
        writeln!(self.0, "{} {time:>10}  {who} in {symbol}, {phase}: {cause}", gap.start)
            .map_err(Error::output)
    }
}
