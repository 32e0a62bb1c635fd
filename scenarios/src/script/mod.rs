//! The script: timed commands, and what is expected of them.

mod clock;
pub(crate) mod command;
mod expect;
mod options;
pub(crate) mod parts;
mod qlp;
pub(crate) mod words;
mod write;

pub use clock::Clock;
pub(crate) use expect::phase;
pub use expect::{Auction, Claim, Surplus};
pub use options::{is_option, set_option};
pub use write::{line, line_or_wait, options, order_type};

use crate::{Fault, InputError, Names};
use parkett_engine::{Command, Time};
use words::Words;

/// A line without its time and its sender, who is `who`.
pub fn command_of(who: &str, text: &str, names: &mut Names) -> Result<Command, Fault> {
    let mut words = Words::new(text);
    let command = command::build(who, words.need("an action such as `buy`")?, &mut words, names)?;
    words.finish().map(|()| command)
}

#[derive(Clone, Debug, Default)]
pub struct Script {
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub time: Time,
    /// `wait` has none.
    pub command: Option<Command>,
    pub expectations: Vec<Expectation>,
}

#[derive(Clone, Debug)]
pub struct Expectation {
    pub claim: Claim,
    /// Its line in the scenario file, and the text there.
    pub number: usize,
    pub text: String,
}

impl Script {
    pub(crate) fn parse<'a>(
        file: &str,
        lines: impl Iterator<Item = (usize, &'a str)>,
        mut clock: Clock,
        names: &mut Names,
    ) -> Result<Self, InputError> {
        let mut script = Self::default();
        for (number, text) in lines {
            let parsed = script.parse_line(number, text, &mut clock, names);
            parsed.map_err(|fault| fault.at(file, number, text))?;
        }
        Ok(script)
    }

    pub fn parse_line(
        &mut self,
        number: usize,
        text: &str,
        clock: &mut Clock,
        names: &mut Names,
    ) -> Result<(), Fault> {
        let mut words = Words::new(text);
        let Some(first) = words.next() else { return Ok(()) };
        if first.eq_ignore_ascii_case("expect") {
            let orphan = || Fault::about(first, "an `expect` needs a timed line before it");
            let line = self.lines.last_mut().ok_or_else(orphan)?;
            let claim = Claim::parse(&mut words, names)?;
            line.expectations.push(Expectation { claim, number, text: text.to_owned() });
        } else {
            let time = clock.read(first)?;
            let command = command::parse(&mut words, names)?;
            self.lines.push(Line { time, command, expectations: Vec::new() });
        }
        words.finish()
    }
}
