//! Runs a journal's commands again, and compares every event with the stored one.

use super::Record;
use super::reader::Reader;
use crate::base::new_venue;
use crate::base::{Error, Result, Room};
use crate::score::Summary;
use crate::score::Tally;
use crate::score::{Observers, Place};
use parkett_engine::{Event, Venue};
use parkett_scenarios::Names;
use std::collections::VecDeque;
use std::path::Path;

/// The first event on which the journal and today's engine disagree.
pub(crate) struct Difference {
    /// From 1, as the lines of `--events` count.
    pub number: u64,
    /// A side may have no event there.
    pub stored: Option<Event>,
    pub replayed: Option<Event>,
    listing: usize,
    symbol: String,
    names: Names,
}

impl Difference {
    pub fn place(&self) -> Place<'_> {
        Place { listing: self.listing, symbol: &self.symbol, names: &self.names }
    }
}

struct Rerun {
    venue: Venue,
    /// What the venue has produced and the journal has yet to confirm.
    unconfirmed: VecDeque<Event>,
    room: Option<Room>,
}

pub(crate) fn replay(
    path: &Path,
    observers: Observers<'_, '_>,
) -> Result<Result<Summary, Difference>> {
    let (mut reader, setup) = Reader::open(path)?;
    let mut names = setup.all_names();
    let mut tally = Tally::new(&setup, &mut names, observers);
    let mut reruns = Vec::new();
    for listing in 0..setup.listings.len() {
        let venue =
            new_venue(&setup, listing).map_err(|it| Error::in_file(path, it.to_string()))?;
        reruns.push(Rerun { venue, unconfirmed: VecDeque::new(), room: Room::new(&setup) });
    }

    let (mut confirmed, mut fresh) = (0, Vec::new());
    let (listing, stored, replayed) = loop {
        match reader.next()? {
            Record::Name(listing, change) => names[listing].apply(change.into_owned()),
            Record::Command(listing, time, command) => {
                let Rerun { venue, unconfirmed, room } = &mut reruns[listing];
                if let Some(extra) = unconfirmed.pop_front() {
                    break (listing, None, Some(extra));
                }
                tally.count_command();
                venue.apply(time, &command, &mut fresh);
                if let Some(room) = room {
                    room.check(venue, &fresh, 1).map_err(|cause| Error::in_file(path, cause))?;
                }
                unconfirmed.extend(fresh.drain(..));
            }
            Record::Event(listing, stored) => {
                let Rerun { venue, unconfirmed, .. } = &mut reruns[listing];
                if unconfirmed.is_empty() {
                    venue.advance(stored.time, &mut fresh);
                    unconfirmed.extend(fresh.drain(..));
                }
                let replayed = unconfirmed.pop_front();
                if replayed.as_ref() != Some(&stored) {
                    break (listing, Some(stored.into_owned()), replayed);
                }
                confirmed += 1;
                tally.add(Place::new(&setup, listing, &names[listing]), &stored, observers)?;
            }
            Record::Departure(listing, it) => tally.add_departure(listing, &it, observers)?,
            Record::Note(listing, note) => tally.add_note(listing, &note, observers)?,
            Record::Valuation(listing, it) => {
                tally.add_valuation(Place::new(&setup, listing, &names[listing]), it, observers)?;
            }
            Record::End => {
                let end = *setup.span().end();
                let extra = reruns.iter_mut().enumerate().find_map(|(listing, rerun)| {
                    rerun.venue.advance(end, &mut fresh);
                    Some((listing, rerun.unconfirmed.pop_front().or(fresh.first().cloned())?))
                });
                match extra {
                    Some((listing, extra)) => break (listing, None, Some(extra)),
                    None => return Ok(Ok(tally.finish(&names))),
                }
            }
        }
    };
    let (symbol, names) = (setup.listings[listing].symbol.clone(), names.swap_remove(listing));
    Ok(Err(Difference { number: confirmed + 1, stored, replayed, listing, symbol, names }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::journal::Writer;
    use crate::score::Observer;
    use parkett_engine::{EventKind, Phase, Price};
    use parkett_scenarios::Scenario;

    /// Against a journal that an engine with other rules would have written.
    fn difference(forge: fn(Event) -> Vec<Event>) -> Difference {
        let text = "[[instrument]]\nsymbol = 'X'\nreference_price = 20\nscript = '''\n\
            10:00:00 a buy 5 @ 20 id=a\n10:00:01 b sell 5 @ 19 id=b\n10:00:02 a cancel a'''";
        let Scenario { setup, inputs, .. } = Scenario::parse("test", text, Path::new("")).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal.bin");
        let (mut writer, mut venue) =
            (Writer::create(&path, &setup).unwrap(), new_venue(&setup, 0).unwrap());
        let commands = inputs[0].script.lines.iter().map(|line| (line.time, line.command.as_ref()));
        let mut events = Vec::new();
        for (time, command) in commands.chain([(*setup.span().end(), None)]) {
            venue.advance(time, &mut events);
            for event in events.drain(..).flat_map(forge) {
                writer.event(Place::new(&setup, 0, &inputs[0].names), &event).unwrap();
            }
            if let Some(command) = command {
                writer.command(0, time, command).unwrap();
                venue.apply(time, command, &mut events);
            }
        }
        writer.finish().unwrap();
        replay(&path, &mut []).unwrap().expect_err("the journal was forged")
    }

    #[test]
    fn a_changed_event_is_named() {
        let found = difference(|mut event| {
            if let EventKind::Traded(trade) = &mut event.kind {
                trade.price = Price::from_cents(1900);
            }
            vec![event]
        });
        // Pre-trading, the call, its end, continuous trading and two orders come first.
        assert_eq!(found.number, 7);
        let prices = [found.stored, found.replayed].map(|event| match event.unwrap().kind {
            EventKind::Traded(trade) => trade.price,
            other => panic!("{other:?}"),
        });
        assert_eq!(prices, [1900, 2000].map(Price::from_cents));
    }

    #[test]
    fn a_missing_event_is_named() {
        let is_trade =
            |it: Event| if let EventKind::Traded(_) = it.kind { vec![] } else { vec![it] };
        let found = difference(is_trade);
        assert_eq!((found.number, found.stored), (7, None));

        let closed = |it: Event| match it.kind {
            EventKind::PhaseChanged(Phase::Closed) => vec![],
            _ => vec![it],
        };
        assert_eq!(
            difference(closed).replayed.unwrap().kind,
            EventKind::PhaseChanged(Phase::Closed)
        );
    }

    #[test]
    fn an_extra_event_is_named() {
        let found = difference(|it| vec![it.clone(), it]);
        assert_eq!((found.number, found.replayed), (2, None));
    }
}
