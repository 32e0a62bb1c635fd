//! Whole runs of the command line, each in a process of its own. Memory is read as Linux reports it.

use parkett_benches::stream::{self, Message};
use parkett_benches::venue::Driver;
use parkett_benches::{Book, median};
use std::fmt::Write;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

/// With this set, the benchmark is the `parkett` command.
const CHILD: &str = "PARKETT_BENCH_CHILD";

/// 7,000 orders an hour, for the 8 hours and 45 minutes from the opening call to the close.
const BUSY_DAY: &str = r#"
[[instrument]]
symbol = "DEMO"
reference_price = 60
tick_band = 6
flow = { profile = "liquid-share", traders = 1000, orders_per_hour = 7000, closing_interest = "1%" }
"#;

fn kilobytes(field: &str) -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix(field));
    line.and_then(|it| it.split_whitespace().next()?.parse().ok()).unwrap_or(f64::NAN)
}

/// The time, and the number that it ends its standard error with.
fn timed(command: &mut Command) -> (Duration, f64) {
    let start = Instant::now();
    let output = command.stdout(Stdio::null()).output().expect("it starts");
    let (time, notes) = (start.elapsed(), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{notes}");
    (time, notes.lines().last().and_then(|it| it.parse().ok()).unwrap_or(f64::NAN))
}

fn parkett(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env::current_exe().expect("it runs"));
    command.env(CHILD, "1").current_dir(folder).args(line.split(' '));
    command
}

/// The medians of interleaved rounds.
fn race<const N: usize>(mut commands: [Command; N], rounds: usize) -> [(Duration, f64); N] {
    let rounds: Vec<_> = (0..rounds).map(|_| commands.each_mut().map(timed)).collect();
    std::array::from_fn(|place| {
        (median(rounds.iter().map(|it| it[place].0).collect()), rounds[0][place].1)
    })
}

fn resting_orders() {
    let order = |id: u64| {
        let price = stream::START_PRICE - 1 - (id * 7919 % 5_000) as u32;
        Message::Order { id, side: parkett_engine::Side::Buy, price, quantity: 100, ioc: false }
    };
    let (before, mut book) = (kilobytes("VmRSS:"), Driver::new());
    (0..1_000_000).for_each(|id| book.send(order(id), &mut Vec::new()));
    println!(
        "a million resting orders: {:.0} bytes each",
        (kilobytes("VmRSS:") - before) * 1024.0 / 1e6
    );
}

fn backtests(folder: &Path) -> std::io::Result<()> {
    fs::write(folder.join("day.toml"), BUSY_DAY)?;
    fs::write(folder.join("sponsored.toml"), format!("{BUSY_DAY}[[sponsor]]"))?;
    let runs = ["run day.toml", "run sponsored.toml", "run sponsor-month"];
    let [day, sponsored, month] = race(runs.map(|line| parkett(folder, line)), 11).map(|it| it.0);
    println!(
        "a day of 1,000 traders and 60,000 orders: {day:.0?}, and with a sponsor {sponsored:.0?}"
    );
    println!("sponsor-month: {month:.0?}");
    Ok(())
}

fn ten_times_the_days(folder: &Path) -> std::io::Result<()> {
    timed(&mut parkett(folder, "copy sponsor-month month.toml"));
    let month = fs::read_to_string(folder.join("month.toml"))?;
    fs::write(folder.join("year.toml"), month.replace("days = 22 ", "days = 220 "))?;
    let runs = ["run month.toml --out month --force", "run year.toml --out year --force"];
    let [short, long] = race(runs.map(|line| parkett(folder, line)), 5);
    let (time, memory) = (long.0.div_duration_f64(short.0), long.1 / short.1);
    println!(
        "220 days against 22, with --out: {time:.1} times the time ({:.0?}), {memory:.2} times the memory ({:.0} MB)",
        long.0,
        long.1 / 1024.0
    );
    Ok(())
}

/// The usual stream as a table. `day` stands before each time, and `prefix` before each id.
fn table(day: &str, prefix: &str) -> String {
    let mut table = String::from("time,participant,action,id,quantity,price,options\n");
    for (row, message) in stream::wandering(2_000_000, 4_000, 150).into_iter().enumerate() {
        let (minute, second, millisecond) = (row / 60_000, row / 1000 % 60, row % 1000);
        let time = format!("{day}10:{minute:02}:{second:02}.{millisecond:03}");
        let (Message::Cancel(id) | Message::Order { id, .. }) = message;
        let (who, id) = (id % 50, id + 1);
        let written = match message {
            Message::Cancel(_) => writeln!(table, "{time},p{who},cancel,{prefix}{id},,,"),
            Message::Order { side, price, quantity, ioc, .. } => {
                let (side, ioc) = (side.name(), if ioc { "ioc" } else { "" });
                let price = format!("{}.{:02}", price / 100, price % 100);
                writeln!(table, "{time},p{who},{side},{prefix}{id},{quantity},{price},{ioc}")
            }
        };
        written.expect("a string takes all");
    }
    table
}

fn orders_files(folder: &Path) -> std::io::Result<()> {
    // The interpreter itself, since a launcher in front of it would add to its time.
    let ask = ["-c", "import sys; print(sys.executable)"];
    let Ok(found) = Command::new("python3").args(ask).output() else {
        println!("2 million orders from CSV: there is no python3 to compare with");
        return Ok(());
    };
    let scenario = "[[instrument]]\nsymbol = 'DEMO'\nreference_price = 1000\norders = 'orders.csv'";
    fs::write(folder.join("orders.toml"), scenario)?;
    let plain = table("", "");
    let german = plain.replace(',', ";").replace('.', ",");
    let long = table("2026-03-02T", "order-");
    for (name, text, delimiter) in
        [("plain", plain, ','), ("German", german, ';'), ("with dates and long ids", long, ',')]
    {
        fs::write(folder.join("orders.csv"), text)?;
        let reader = format!("csv.reader(open('orders.csv', newline=''), delimiter='{delimiter}')");
        let mut python = Command::new(String::from_utf8_lossy(&found.stdout).trim());
        python.current_dir(folder).args(["-c", &format!("import csv\nfor row in {reader}: pass")]);
        let [(ours, _), (theirs, _)] = race([parkett(folder, "run orders.toml"), python], 7);
        let ratio = theirs.div_duration_f64(ours);
        println!(
            "2 million orders from CSV, {name}: {ours:.0?}, {ratio:.2} times as fast as csv.reader"
        );
    }
    Ok(())
}

fn main() -> std::io::Result<ExitCode> {
    if env::var_os(CHILD).is_some() {
        let status = parkett::cli::main();
        eprintln!("{}", kilobytes("VmHWM:"));
        return Ok(status);
    }
    let folder = tempfile::tempdir()?;
    resting_orders();
    backtests(folder.path())?;
    ten_times_the_days(folder.path())?;
    orders_files(folder.path())?;
    Ok(ExitCode::SUCCESS)
}
