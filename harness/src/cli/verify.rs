//! `parkett verify`

use super::Status;
use super::console::{Console, progress_bar};
use crate::base::format::counted;
use crate::base::venue_seed;
use crate::base::{Error, Result};
use parkett_scenarios::{Draft, NameChange, Names, QLP, Segment, script};
use parkett_testkit::Case;
use parkett_testkit::verify::{self, Coverage, Failure};
use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

const SYMBOL: &str = "DEMO";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// How many cases to generate; a case has about 60 commands
    #[arg(long, value_name = "N", default_value_t = 2000, value_parser = clap::value_parser!(u32).range(1..))]
    cases: u32,
    /// The seed of the generator
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Also try every auction book of up to four orders on five prices
    #[arg(long)]
    auctions: bool,
    /// How many cases are tried at once; the result does not depend on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// The folder for a failing case's scenario file
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
}

pub(super) fn verify(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    console.outlives_reader = true;
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(arguments.threads.unwrap_or(0).into()).build();
    let pool = pool.map_err(|error| {
        Error::in_file(Path::new("--threads"), format!("cannot start the threads: {error}"))
    })?;
    let generated = {
        let bar = progress_bar(arguments.cases.into(), "cases");
        pool.install(|| {
            verify::generated(arguments.cases, arguments.seed, Case::events, || bar.inc(1))
        })
    };
    match generated {
        Ok(coverage) => console.print(describe(&coverage))?,
        Err(failure) => return report(&failure, &arguments.out, console),
    }
    if arguments.auctions {
        let books = verify::small_books();
        let bar = progress_bar(books.len() as u64, "books");
        let tried = pool.install(|| verify::auctions(&books, || bar.inc(1)));
        drop(bar);
        let coverage = match tried {
            Ok(coverage) => coverage,
            Err(failure) => return report(&failure, &arguments.out, console),
        };
        let (books, auctions) = (counted(books.len(), "book"), counted(coverage.cases, "auction"));
        console.print(format_args!("\nEngine and model agree on all {books}, in {auctions}.\n"))?;
    }
    Ok(Status::Done)
}

fn describe(coverage: &Coverage) -> String {
    let mut text = format!(
        "Engine and model agree on {}, {} and {}, and every invariant holds.\n\n\
         How often each rule was reached:\n",
        counted(coverage.cases, "case"),
        counted(coverage.commands, "command"),
        counted(coverage.events, "event"),
    );
    let rules = verify::rule_ids();
    let count = |rule: &str| coverage.rules.get(rule).copied().unwrap_or(0);
    for group in rules.chunk_by(|a, b| a[..1] == b[..1]).flat_map(|group| group.chunks(6)) {
        text.extend(group.iter().map(|rule| format!("  {rule:<3} {:>8}", count(rule))));
        text.push('\n');
    }
    let missed: Vec<&str> = rules.iter().map(String::as_str).filter(|it| count(it) == 0).collect();
    match missed[..] {
        [] => text + "Every rule was reached.\n",
        _ => text + &format!("Not reached: {}. Try more cases.\n", missed.join(", ")),
    }
}

fn report(failure: &Failure, folder: &Path, console: &mut Console) -> Result<Status> {
    console.print(format_args!("FAILED: {}\n", failure.reason))?;
    let path = save(&scenario(failure), folder)?;
    let commands = counted(failure.case.commands.len(), "command");
    console.print(format_args!("The case, shrunk to {commands}, is in {}\n", path.display()))?;
    Ok(Status::Failed)
}

/// The others are called `p0`, `p1` and so on.
fn names() -> Names {
    let mut names = Names::default();
    names.apply(NameChange::Participant(verify::QLP, QLP.into()));
    names
}

fn scenario(Failure { case, reason }: &Failure) -> String {
    let calendar = case.rules.calendar();
    let days = std::iter::successors(Some(calendar.on_or_after(case.start)), |day| {
        Some(calendar.after(*day))
    });
    let names = names();
    let script: Vec<String> =
        case.commands.iter().map(|(time, it)| script::line(*time, it, &names)).collect();
    let draft = Draft {
        title: "A case on which `parkett verify` failed",
        seed: venue_seed(case.seed, SYMBOL),
        start: case.start,
        days: days.take_while(|day| *day < case.end().date()).count() as u32 + 1,
        rules: &case.rules,
        symbol: SYMBOL,
        instrument: &case.instrument,
        // The size is a matter for the scorecard alone.
        segment: (case.instrument.best_x_spread)
            .map(|spread| Segment::BestX { spread, euros: 25_000 }),
        script: &script,
    };
    format!("# {}\n{draft}", reason.replace('\n', "\n# "))
}

/// Never over an earlier failure.
fn save(text: &str, folder: &Path) -> Result<PathBuf> {
    std::fs::create_dir_all(folder).map_err(|error| Error::writing(folder, error))?;
    let mut number = 0;
    loop {
        number += 1;
        let path = folder.join(format!("verify-failure-{number}.toml"));
        match File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes())) {
            Ok(()) => return Ok(path),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            Err(error) => return Err(Error::writing(&path, error)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::event_json;
    use crate::score::{Observer, Place};
    use parkett_engine::Event;
    use parkett_scenarios::Scenario;

    struct Lines(Vec<String>);

    impl Observer for Lines {
        fn event(&mut self, place: Place<'_>, event: &Event) -> Result<()> {
            self.0.push(event_json(place, event));
            Ok(())
        }
    }

    /// This also covers the writing and reading of every kind of script line.
    #[test]
    fn a_saved_case_gives_the_events_of_the_case() {
        let through_a_file = |case: &Case| {
            let failure = Failure { case: Box::new(case.clone()), reason: "two\nlines".into() };
            let scenario = Scenario::parse("saved", &scenario(&failure), Path::new("")).unwrap();
            let mut lines = Lines(Vec::new());
            crate::sim::run(&scenario, &mut [&mut lines]).unwrap();

            let events = case.events();
            let place = Place { listing: 0, symbol: SYMBOL, names: &names() };
            let expected: Vec<String> = events.iter().map(|it| event_json(place, it)).collect();
            assert_eq!(lines.0[..expected.len()], expected);
            events
        };
        verify::generated(100, 5, through_a_file, || {}).map_err(|it| it.reason).unwrap();
    }

    #[test]
    fn a_second_failure_leaves_the_first_file_alone() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["first", "second"].map(|text| save(text, folder.path()).unwrap());
        assert_eq!(paths.map(|path| std::fs::read_to_string(path).unwrap()), ["first", "second"]);
    }
}
