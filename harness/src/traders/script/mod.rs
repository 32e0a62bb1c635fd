//! A scenario's script, with its expectations.

mod expectations;

pub(crate) use expectations::Checker;

use super::trader::{Findings, News, Trader, Turn};
use crate::base::Result;
use parkett_engine::{Command, OrderId, Time, Venue};
use parkett_scenarios::script::{Claim, Script};
use parkett_scenarios::{Fault, InputError, Names};
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Scripted {
    file: String,
    script: Arc<Script>,
    /// How many lines are done.
    done: usize,
    checker: Checker,
    /// The ids of `expect gone` that no event has had yet. A misspelt one would pass for ever.
    unseen: BTreeSet<OrderId>,
    checked: usize,
    failures: Vec<InputError>,
}

impl Scripted {
    pub fn new(file: &str, script: &Arc<Script>) -> Option<Self> {
        let claims = script.lines.iter().flat_map(|line| &line.expectations).map(|it| &it.claim);
        let unseen =
            claims.filter_map(|claim| if let Claim::Gone(id) = claim { Some(*id) } else { None });
        (!script.lines.is_empty()).then(|| Self {
            file: file.into(),
            script: script.clone(),
            done: 0,
            checker: Checker::default(),
            unseen: unseen.collect(),
            checked: 0,
            failures: Vec::new(),
        })
    }
}

impl Trader for Scripted {
    fn next_time(&self) -> Option<Time> {
        self.script.lines.get(self.done).map(|line| line.time)
    }

    fn act(&mut self, _: &mut Turn<'_, '_>) -> Result<Option<Command>> {
        Ok(self.script.lines[self.done].command.clone())
    }

    fn move_on(&mut self, venue: &Venue, names: &mut Names) -> Result<()> {
        let (line, checker) = (&self.script.lines[self.done], std::mem::take(&mut self.checker));
        let is_known = |id: OrderId| !self.unseen.contains(&id);
        for (expectation, cause) in checker.failures(&line.expectations, venue, names, &is_known) {
            self.failures.push(Fault::new(cause).at(
                &self.file,
                expectation.number,
                &expectation.text,
            ));
        }
        self.checked += line.expectations.len();
        self.done += 1;
        Ok(())
    }

    fn see(&mut self, news: &News<'_>) {
        let line = self.script.lines.get(self.done);
        let is_checked = line.is_some_and(|line| !line.expectations.is_empty());
        for event in news.events {
            if let Some(id) = Checker::introduced_by(&event.kind) {
                self.unseen.remove(&id);
            }
            if is_checked {
                self.checker.see(&event.kind);
            }
        }
    }

    fn next_time_after_close(&self) -> Option<Time> {
        self.next_time()
    }

    fn finish(&mut self, findings: &mut Findings) {
        findings.expectations += self.checked;
        findings.failures.append(&mut self.failures);
    }
}
