//! Scores a desk's own log, by the same folds as a run.

mod day;
mod survey;

pub(crate) use survey::survey;

use crate::base::Result;
use crate::base::format::counted;
use crate::score::{Observers, Place, Summary, Tally};
use day::Day;
use parkett_engine::Phase;
use parkett_scenarios::desk_log::{DeskLog, Entry};
use parkett_scenarios::{Files, Names, Setup};

/// Scores the log for the first sponsor of `setup`, which [`survey`] has prepared.
pub(crate) fn score(files: &Files, setup: &Setup, observers: Observers<'_, '_>) -> Result<Summary> {
    let mut names = [Names::default()];
    let mut tally = Tally::new(setup, &mut names, observers);
    let [mut names] = names;
    let mut day = Day::new(&setup.sponsors[0].participant, setup.first_day(), &mut names);
    let mut log = DeskLog::open(files, setup)?;
    loop {
        let row = log.read()?;
        while row.as_ref().map_or(day.date <= setup.last_day(), |(time, _)| day.date < time.date())
        {
            day.close(setup.rules.calendar().after(day.date));
        }
        let price = match row {
            Some((_, Entry::Phase(_, Some(price)) | Entry::Close(price))) => Some(price),
            _ => None,
        };
        let has_ended = row.is_none();
        if let Some((time, entry)) = row.filter(|_| setup.listings[0].session(day.date).is_some()) {
            day.add(time, entry, &mut names);
        }
        for event in day.events.drain(..) {
            tally.add(Place::new(setup, 0, &names), &event, observers)?;
        }
        price.into_iter().for_each(|price| tally.ledgers[0].scorers[0].set_last_price(price));
        if has_ended {
            break;
        }
    }
    if day.guessed > 0 {
        let note = format!(
            "The price or size of {} does not fit the quote, so it is taken for another flagged \
             order's. A column `order` settles this.",
            counted(day.guessed, "fill")
        );
        tally.add_note(0, &note, observers)?;
    }
    Ok(tally.finish_log())
}

fn is_trading(phase: Phase) -> bool {
    phase == Phase::Continuous || phase.is_call()
}
