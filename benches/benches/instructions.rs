//! Counts instructions with Valgrind's callgrind, so that the figures do not depend on how fast or
//! how busy the processor is. Each count is of a process of its own.

use parkett_benches::Book;
use parkett_benches::plain_book::PlainBook;
use parkett_benches::stream::{self, Message};
use parkett_benches::venue::{Driver, limit_order};
use parkett_engine::{Command, Conditions, Event, OrderId, Participant, Time, Venue};
use std::hint::black_box;
use std::path::Path;
use std::process::{self, ExitCode};
use std::{env, fs};

/// With this set, the benchmark is the `parkett` command, or feeds the engine and counts one kind of command.
const CHILD: &str = "PARKETT_BENCH_CHILD";
const WARM_UP: usize = 50_000;

/// Callgrind counts only within this function.
#[inline(never)]
fn counted_apply(venue: &mut Venue, time: Time, command: &Command, events: &mut Vec<Event>) {
    venue.apply(time, command, events);
}

fn command(message: Message) -> Command {
    let (id, side, price, quantity, ioc) = match message {
        Message::Cancel(id) => {
            return Command::Cancel { participant: Participant(0), id: OrderId(id) };
        }
        Message::Order { id, side, price, quantity, ioc } => (id, side, price, quantity, ioc),
    };
    let mut order = limit_order(id, side, quantity.into(), price.into());
    order.conditions.set(Conditions::IOC, ioc);
    Command::Enter(order)
}

/// Feeds the usual stream to the engine, and returns how many commands of this kind were counted.
fn feed(wanted: &str) -> usize {
    let (mut driver, mut plain, mut count) = (Driver::new(), PlainBook::new(), 0);
    for (place, message) in stream::usual(4 * WARM_UP).into_iter().enumerate() {
        let mut fills = Vec::new();
        plain.send(message, &mut fills);
        let kind = match message {
            Message::Cancel(_) => "cancelling",
            Message::Order { ioc: false, .. } if fills.is_empty() => "resting",
            Message::Order { .. } => "taking",
        };
        if place >= WARM_UP && kind == wanted {
            let Driver { venue, now, events } = &mut driver;
            counted_apply(venue, *now, black_box(&command(message)), events);
            events.clear();
            count += 1;
        } else {
            driver.apply(&command(message));
            driver.events.clear();
        }
    }
    count
}

/// The instructions of a child, and what it printed.
fn count(folder: &Path, options: &[&str], child: &str, line: &str) -> (f64, String) {
    let profile = folder.join("callgrind.out");
    let output = process::Command::new("valgrind")
        .args(["--tool=callgrind", &format!("--callgrind-out-file={}", profile.display())])
        .args(options)
        .arg(env::current_exe().expect("it runs"))
        .args(line.split_whitespace())
        .env(CHILD, child)
        .current_dir(folder)
        .output()
        .expect("this benchmark needs valgrind");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let profile = fs::read_to_string(profile).expect("callgrind writes a profile");
    let total = profile.lines().find_map(|line| line.strip_prefix("totals: ")?.parse().ok());
    (total.expect("a profile has a total"), String::from_utf8_lossy(&output.stdout).into())
}

/// The instructions of a run, and its commands.
fn run(folder: &Path, scenario: &str) -> (f64, f64) {
    fs::write(folder.join("run.toml"), scenario).expect("the folder can be written");
    let (total, json) = count(folder, &[], "parkett", "run run.toml --json");
    let summary: serde_json::Value = serde_json::from_str(&json).expect("it prints JSON");
    (total, summary["commands"].as_f64().expect("it counts the commands"))
}

fn market(days: u32, instruments: u32, traders: u32, sponsors: u32) -> String {
    let listing = |number: u32| {
        let sponsor =
            |who: u32| format!("[[sponsor]]\nparticipant = 'ds{who}'\ninstrument = 'S{number}'\n");
        format!(
            "[[instrument]]\nsymbol = 'S{number}'\nreference_price = 20\n\
             flow = {{ profile = 'small-cap', traders = {traders} }}\n{}",
            String::from_iter((0..sponsors).map(sponsor))
        )
    };
    format!("days = {days}\n{}", String::from_iter((0..instruments).map(listing)))
}

fn main() -> std::io::Result<ExitCode> {
    match env::var(CHILD).as_deref() {
        Ok("parkett") => return Ok(parkett::cli::main()),
        Ok(kind) => {
            print!("{}", feed(kind));
            return Ok(ExitCode::SUCCESS);
        }
        Err(_) => {}
    }
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    for kind in ["resting", "cancelling", "taking"] {
        let (total, commands) = count(folder, &["--toggle-collect=*counted_apply*"], kind, "");
        println!("{kind}: {:.0} a command", total / commands.parse::<f64>().expect("a number"));
    }
    let (total, commands) =
        run(folder, include_str!("../../scenarios/backtests/sponsor-month.toml"));
    println!("sponsor-month: {:.0} million, {:.0} a command", total / 1e6, total / commands);
    let (one, _) = run(folder, &market(10, 1, 50, 1));
    for (name, scenario) in [
        ("days", market(100, 1, 50, 1)),
        ("instruments", market(10, 10, 50, 1)),
        ("simulated traders", market(10, 1, 500, 1)),
        ("sponsors in one instrument", market(10, 1, 50, 10)),
    ] {
        println!("ten times the {name}: {:.1} times as many", run(folder, &scenario).0 / one);
    }
    Ok(ExitCode::SUCCESS)
}
