//! `parkett shell`

use super::Status;
use super::console::{Console, create, note};
use super::values::price;
use crate::base::{Error, Result};
use crate::teach::Session;
use parkett_engine::Price;
use parkett_scenarios::{Fault, Market, Scenario, nearest, printable};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};

const HELP: &str = "\
Type orders. A line without a time comes a second after the last, and one without a name is yours.
  buy 100 @ 20.10                   options may follow, such as id=a, ioc, boc, peak=50, stop=20.50
  10:30 bob sell 50 @ market        the opening auction is at 09:00, and then trading is continuous
  amend o1 80 @ 20.05               cancel o1
  ds quote 500 @ 19.90 / 500 @ 20.10
  qlp indicate 19.90 / 20.10        qlp frame 19.90 / 20.10    (in Stuttgart)
  expect trade 50 @ 20.10           kept if it holds
Or one of these:
  book        all orders in the book, and in a call the indicative price
  screen      the part of it that traders may see
  next        wait for the next phase
  trades      the trades so far
  position    everyone's position and profit
  explain     why the last auction had its price
  explain o1  what became of an order, or of all orders of one owner
  undo        take back the last line
  history     the lines so far
  save FILE   write them as a scenario; add --force to replace a file
  help, quit
";
const COMMANDS: [&str; 12] = [
    "book", "screen", "next", "trades", "position", "profit", "explain", "undo", "history", "save",
    "help", "quit",
];
const DEPTH: usize = 20;
const LONGEST_LINE: u64 = 1 << 16;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Start from this scenario's rules, first instrument and script
    scenario: Option<PathBuf>,
    /// Without a scenario: the rules
    #[arg(long, default_value = "xetra", value_parser = ["xetra", "xetra-t7", "stuttgart"], conflicts_with = "scenario")]
    market: String,
    /// Without a scenario: the reference price
    #[arg(long, default_value = "20.00", value_parser = price, conflicts_with = "scenario")]
    price: Price,
}

struct Shell {
    session: Session,
    /// The file and the lines of the last `save`.
    saved: (Option<PathBuf>, Vec<String>),
    /// Whether leaving needs a word about lines that are not saved.
    warns: bool,
}

pub(super) fn shell(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    let Arguments { scenario, market, price } = arguments;
    let plain =
        format!("market = '{market}'\n[[instrument]]\nsymbol = 'DEMO'\nreference_price = {price}");
    let scenario = scenario
        .as_deref()
        .map_or_else(|| Scenario::parse("shell", &plain, Path::new("")), Scenario::load)?;
    let session = Session::after(&scenario)?;
    if arguments.scenario.is_some() {
        note("The shell takes the rules, the first instrument and its script, and nothing else.");
    }
    if scenario.setup.market == Market::Stuttgart {
        note(
            "Here you are the QLP too. Nothing trades until you type lines such as `qlp indicate 19.90 / 20.10` and `qlp frame 19.90 / 20.10`.",
        );
    }
    let mut shell = Shell { saved: (None, session.lines.clone()), session, warns: false };
    if io::stdin().is_terminal() { shell.converse(console) } else { shell.read_input(console) }
}

impl Shell {
    fn converse(&mut self, console: &mut Console) -> Result<Status> {
        let failed =
            |error| Error::in_file(Path::new("terminal"), format!("cannot read it: {error}"));
        let mut editor = DefaultEditor::new().map_err(failed)?;
        console.print("Try `buy 100 @ 20.10`, `bob sell 60 @ 20.00` and `next`, or `help`.\n")?;
        for number in 1.. {
            let line = match editor.readline(&self.session.prompt()) {
                Ok(line) => line,
                Err(ReadlineError::Interrupted) => continue,
                Err(ReadlineError::Eof) => "quit".into(),
                Err(error) => return Err(failed(error)),
            };
            editor.add_history_entry(&line).map_err(failed)?;
            let warns = std::mem::replace(&mut self.warns, true);
            match self.answer(line.trim()) {
                Ok(Some(text)) => console.print(text)?,
                Ok(None) if warns && self.saved.1 != self.session.lines => {
                    self.warns = false;
                    note("Not saved. Type `save FILE`, or `quit` again.");
                }
                Ok(None) => break,
                Err(fault) => note(fault.at("shell", number, &line)),
            }
        }
        Ok(Status::Done)
    }

    /// A bad line is reported, and the others are still carried out.
    fn read_input(&mut self, console: &mut Console) -> Result<Status> {
        console.outlives_reader = true;
        let (mut status, mut input) = (Status::Done, io::stdin().lock());
        let failed = |cause: String| Error::in_file(Path::new("standard input"), cause);
        for number in 1.. {
            let mut line = String::new();
            let read = input.by_ref().take(LONGEST_LINE).read_line(&mut line);
            match read.map_err(|error| failed(format!("cannot read line {number}: {error}")))?
                as u64
            {
                0 => break,
                LONGEST_LINE => return Err(failed(format!("line {number} is longer than 64 KiB"))),
                _ => {}
            }
            let line = line.trim_start_matches('\u{feff}').trim();
            match self.answer(line) {
                Ok(Some(text)) => console.print(text)?,
                Ok(None) => break,
                Err(fault) => {
                    note(fault.at("standard input", number, line));
                    status = Status::BadInput;
                }
            }
        }
        Ok(status)
    }

    /// None ends the shell.
    fn answer(&mut self, line: &str) -> Result<Option<String>, Fault> {
        let session = &mut self.session;
        Ok(Some(match &*line.to_ascii_lowercase() {
            "" => String::new(),
            "quit" | "exit" => return Ok(None),
            "help" | "?" => HELP.into(),
            "book" => session.ladder(DEPTH).to_string(),
            "screen" => session.screen(DEPTH),
            "next" => session.next_phase()?,
            "explain" => session
                .last_auction()
                .map_or("No auction with orders has ended yet.\n".into(), ToString::to_string),
            "trades" => session.trades(),
            "position" | "positions" | "profit" => session.positions(),
            words if words.starts_with("explain ") => session.explain(line[8..].trim())?,
            "undo" => session.undo().map_or("There is nothing to undo.\n".into(), |it| {
                format!("Undone: {}\n", printable(&it))
            }),
            "history" => {
                session.lines.iter().map(|line| format!("{}\n", printable(line))).collect()
            }
            "save" => return Err(Fault::new("`save` needs a file name")),
            words if words.starts_with("save ") => self.save(&line[5..])?,
            word if !word.contains([' ', '\t', '#', ':']) && !["wait", "pull"].contains(&word) => {
                let hint = nearest(word, COMMANDS)
                    .map_or("type `help`".into(), |it| format!("did you mean `{it}`?"));
                return Err(Fault::new(format!("this is no command; {hint}")));
            }
            _ => session.type_in(line)?,
        }))
    }

    fn save(&mut self, rest: &str) -> Result<String, Fault> {
        let (name, force) =
            rest.strip_suffix(" --force").map_or((rest, false), |name| (name, true));
        let path = PathBuf::from(name.trim().trim_matches('"'));
        let replace = force || self.saved.0.as_ref() == Some(&path);
        create(&path, self.session.scenario(), replace).map_err(|it| Fault::new(it.cause()))?;
        self.saved = (Some(path), self.session.lines.clone());
        Ok(format!("Wrote {}.\n", printable(name.trim())))
    }
}
