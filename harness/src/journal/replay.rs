//! Runs a journal's commands again, and compares every event with the stored one.

use super::Record;
use super::reader::Reader;
use crate::error::{Error, Result};
use crate::observer::{Observers, Place};
use crate::report::event_json;
use crate::sim::new_venue;
use crate::summary::Summary;
use crate::tally::Tally;
use parkett_engine::{Event, Venue};
use std::collections::VecDeque;
use std::path::Path;

/// The first event on which the journal and today's engine disagree.
pub(crate) struct Difference {
    /// From 1, as the lines of `--events` count.
    pub number: u64,
    /// Each as JSON, unless that side has no event there.
    pub stored: Option<String>,
    pub replayed: Option<String>,
}

struct Rerun {
    venue: Venue,
    /// What the venue has produced and the journal has yet to confirm.
    unconfirmed: VecDeque<Event>,
}

pub(crate) fn replay(
    path: &Path,
    observers: Observers<'_, '_>,
) -> Result<Result<Summary, Difference>> {
    let (mut reader, setup) = Reader::open(path)?;
    let mut names = setup.all_names();
    let mut tally = Tally::new(&setup, &mut names);
    let mut reruns = Vec::new();
    for listing in 0..setup.listings.len() {
        let venue =
            new_venue(&setup, listing).map_err(|it| Error::in_file(path, it.to_string()))?;
        reruns.push(Rerun { venue, unconfirmed: VecDeque::new() });
    }

    let (mut confirmed, mut fresh) = (0, Vec::new());
    let (listing, stored, replayed) = loop {
        match reader.next()? {
            Record::Name(listing, change) => names[listing].apply(change.into_owned()),
            Record::Command(listing, time, command) => {
                let Rerun { venue, unconfirmed } = &mut reruns[listing];
                if let Some(extra) = unconfirmed.pop_front() {
                    break (listing, None, Some(extra));
                }
                tally.count_command();
                venue.apply(time, &command, &mut fresh);
                unconfirmed.extend(fresh.drain(..));
            }
            Record::Event(listing, stored) => {
                let Rerun { venue, unconfirmed } = &mut reruns[listing];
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
    let place = Place::new(&setup, listing, &names[listing]);
    let [stored, replayed] = [stored, replayed].map(|event| Some(event_json(place, &event?)));
    Ok(Err(Difference { number: confirmed + 1, stored, replayed }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::journal::Writer;
    use crate::observer::Observer;
    use parkett_engine::{Command, EventKind, Phase, Price, Time};
    use parkett_scenarios::{NameChange, Scenario};

    /// Writes what an engine with other rules would have written.
    struct Forger(Writer, fn(Event) -> Vec<Event>);

    impl Observer for Forger {
        fn name(&mut self, listing: usize, change: &NameChange) -> Result<()> {
            self.0.name(listing, change)
        }

        fn command(&mut self, listing: usize, time: Time, command: &Command) -> Result<()> {
            self.0.command(listing, time, command)
        }

        fn event(&mut self, place: Place<'_>, event: &Event) -> Result<()> {
            (self.1)(event.clone()).iter().try_for_each(|event| self.0.event(place, event))
        }
    }

    fn difference(forge: fn(Event) -> Vec<Event>) -> Difference {
        let text = "[[instrument]]\nsymbol = 'X'\nreference_price = 20\nscript = '''\n\
            10:00:00 a buy 5 @ 20 id=a\n10:00:01 b sell 5 @ 19 id=b\n10:00:02 a cancel a'''";
        let scenario = Scenario::parse("test", text, Path::new("")).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal.bin");
        let mut forger = Forger(Writer::create(&path, &scenario.setup).unwrap(), forge);
        crate::sim::run(&scenario, &mut [&mut forger]).unwrap();
        forger.0.finish().unwrap();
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
        assert!(found.stored.unwrap().contains(r#""price":"19.00""#));
        assert!(found.replayed.unwrap().contains(r#""price":"20.00""#));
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
        assert!(difference(closed).replayed.unwrap().contains("closed"));
    }

    #[test]
    fn an_extra_event_is_named() {
        let found = difference(|it| vec![it.clone(), it]);
        assert_eq!((found.number, found.replayed), (2, None));
    }
}
