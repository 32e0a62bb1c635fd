//! A short run from its start to its end, without the hours in which nothing happens.

use super::{Auction, Sentence, clock};
use parkett_engine::{Date, Event, EventKind, Indication, Time};
use parkett_scenarios::printable;

/// A run with more to tell has no story.
const MOST_SENTENCES: usize = 120;

/// Sentences under their dates.
#[derive(Default)]
pub(super) struct Lines {
    pub text: String,
    pub count: usize,
    date: Option<Date>,
}

impl Lines {
    pub fn add(&mut self, time: Time, Sentence { rule, text }: &Sentence) {
        if self.date.replace(time.date()) != Some(time.date()) {
            self.text += &format!("{}{}\n", if self.count > 0 { "\n" } else { "" }, time.date());
        }
        self.text += &format!("{:12}  {rule:3}  {}\n", clock(time), printable(text));
        self.count += 1;
    }
}

#[derive(Default)]
pub(super) struct Story {
    lines: Lines,
    /// A phase is told only once something happens in it.
    phase: Option<(Time, Sentence)>,
}

/// Whether a story would be whole without this event.
pub(crate) fn is_aside(event: &EventKind) -> bool {
    matches!(
        event,
        EventKind::Uncrossed(None)
            | EventKind::Indicated(Indication::Apart { .. })
            | EventKind::Alerted { executable: false }
    )
}

impl Story {
    /// Returns whether the story is still short.
    pub fn add(&mut self, event: &Event, sentence: Sentence) -> bool {
        match event.kind {
            EventKind::PhaseChanged(_) => self.phase = Some((event.time, sentence)),
            _ if is_aside(&event.kind) => {}
            _ => {
                self.phase.take().iter().for_each(|(time, it)| self.lines.add(*time, it));
                self.lines.add(event.time, &sentence);
            }
        }
        self.lines.count <= MOST_SENTENCES
    }

    pub fn add_auction(&mut self, auction: &Auction) {
        self.lines.text +=
            &format!("\nWhy auction {} has this price:\n\n{}", auction.number, auction.working());
    }

    pub fn finish(self) -> String {
        if self.lines.count == 0 { "Nobody sent an order.\n".into() } else { self.lines.text }
    }
}
