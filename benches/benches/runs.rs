//! Whole runs of the command line, each in a process of its own. Memory is read as Linux reports it.

use flate2::Compression;
use flate2::write::GzEncoder;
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

/// A small share of the kind that has a sponsor.
const BARS_OF: &str = "DEZ";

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
    for (row, message) in stream::usual(2_000_000).into_iter().enumerate() {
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

/// The interpreter itself, since a launcher in front of it would add to its time.
fn python(folder: &Path, program: &str) -> Option<Command> {
    let ask = ["-c", "import sys; print(sys.executable)"];
    let found = Command::new("python3").args(ask).output().ok()?;
    let mut python = Command::new(String::from_utf8_lossy(&found.stdout).trim());
    python.current_dir(folder).args(["-c", program]);
    Some(python)
}

fn orders_files(folder: &Path) -> std::io::Result<()> {
    if python(folder, "").is_none() {
        println!("2 million orders from CSV: there is no python3 to compare with");
        return Ok(());
    }
    let scenario = "[[instrument]]\nsymbol = 'DEMO'\nreference_price = 1000\norders = 'orders.csv'";
    fs::write(folder.join("orders.toml"), scenario)?;
    let plain = table("", "");
    let german = plain.replace(',', ";").replace('.', ",");
    let long = table("2026-03-02T", "order-");
    let quoted = plain.lines().map(|row| format!("\"{}\"\n", row.replace(',', "\",\""))).collect();
    for (name, text, delimiter) in [
        ("plain", plain, ','),
        ("with every cell quoted", quoted, ','),
        ("German", german, ';'),
        ("with dates and long ids", long, ','),
    ] {
        fs::write(folder.join("orders.csv"), text)?;
        let reader = format!("csv.reader(open('orders.csv', newline=''), delimiter='{delimiter}')");
        let python = python(folder, &format!("import csv\nfor row in {reader}: pass"));
        let python = python.expect("it was found above");
        let [(ours, _), (theirs, _)] = race([parkett(folder, "run orders.toml"), python], 7);
        let ratio = theirs.div_duration_f64(ours);
        println!(
            "2 million orders from CSV, {name}: {ours:.0?}, {ratio:.2} times as fast as csv.reader"
        );
    }
    Ok(())
}

/// Ten days of 620,000 bars, laid out as in Deutsche Börse's public dataset.
fn write_minute_bars(folder: &Path) -> std::io::Result<()> {
    for day in [3, 4, 5, 6, 7, 10, 11, 12, 13, 14].map(|day| format!("2017-07-{day:02}")) {
        fs::create_dir_all(folder.join(&day))?;
        for hour in 7..15 {
            let mut text = String::from(
                "ISIN,Mnemonic,SecurityDesc,SecurityType,Currency,SecurityID,Date,Time,\
                 StartPrice,MaxPrice,MinPrice,EndPrice,TradedVolume,NumberOfTrades\n",
            );
            for (minute, share) in (0..60).flat_map(|minute| (0..129).map(move |it| (minute, it))) {
                let name = if share == 0 { BARS_OF.into() } else { format!("S{share}") };
                let [a, b, c, d] = [1, 3, 0, 2].map(|it| (share * 31 + minute * 7) % 90 + it);
                let (whole, volume) = (20 + share, 1 + (share + hour) * 7919 % (500 + minute));
                writeln!(
                    text,
                    "\"DE000{share:07}\",\"{name}\",\"{name} AG NA  EO -,10\",\"Common stock\",\"EUR\",\
                     {share},{day},{hour:02}:{minute:02},{whole}.{a:02},{whole}.{b:02},{whole}.{c:02},\
                     {whole}.{d:02},{volume},1"
                )
                .expect("a string takes all");
            }
            let file = fs::File::create(folder.join(format!("{day}/{day}_{hour:02}.csv.gz")))?;
            let mut packed = GzEncoder::new(file, Compression::default());
            std::io::Write::write_all(&mut packed, text.as_bytes())?;
            packed.finish()?;
        }
    }
    Ok(())
}

/// Parkett's time has a whole run of the share in it, while Python only reads.
fn minute_bars(folder: &Path) -> std::io::Result<()> {
    let shared =
        env::var_os("PARKETT_SHARED").map(|it| Path::new(&it).join("data/minute-bars-2017-07"));
    let kind = if shared.is_some() { "real" } else { "generated" };
    let bars = match shared {
        Some(bars) => bars.canonicalize()?,
        None => write_minute_bars(&folder.join("bars")).map(|()| folder.join("bars"))?,
    };
    let flow = format!("flow = {{ format = 'minute-bars', files = {bars:?} }}");
    fs::write(folder.join("bars.toml"), format!("[[instrument]]\nsymbol = '{BARS_OF}'\n{flow}"))?;
    let program = format!(
        "import csv, gzip, pathlib\nfor path in pathlib.Path({bars:?}).rglob('*.gz'):\n    \
         for row in csv.reader(gzip.open(path, 'rt', newline='', encoding='latin-1')): pass"
    );
    let Some(python) = python(folder, &program) else {
        println!("minute bars: there is no python3 to compare with");
        return Ok(());
    };
    let [(ours, _), (theirs, _)] = race([parkett(folder, "run bars.toml"), python], 7);
    let ratio = theirs.div_duration_f64(ours);
    println!("ten days of {kind} minute bars: {ours:.0?}, {ratio:.2} times as fast as csv.reader");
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
    minute_bars(folder.path())?;
    Ok(ExitCode::SUCCESS)
}
