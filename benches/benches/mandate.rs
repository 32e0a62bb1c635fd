//! What a mandate's price costs, in plain runs of its month on the same cores.

use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};
use std::{env, thread};

/// With this set, the benchmark is the `parkett` command.
const CHILD: &str = "PARKETT_BENCH_CHILD";
const SMALL_CAPS: [&str; 3] = ["HBM", "QSC", "DEZ"];
const INSTRUMENTS: &str = "data/instruments/t7-xetr-allTradableInstruments_2019-04-18.csv";
const PLAIN_RUNS_PER_CORE: u32 = 50;

fn parkett(folder: &Path, words: &[&str]) {
    let mut command = Command::new(env::current_exe().expect("it runs"));
    let output =
        command.env(CHILD, "1").current_dir(folder).args(words).output().expect("it starts");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// The time for each, with all cores at work.
fn plain_run(folder: &Path) -> Duration {
    let (cores, start) =
        (thread::available_parallelism().map_or(1, |it| it.get() as u32), Instant::now());
    thread::scope(|scope| {
        for core in 0..cores {
            let seeds = (0..PLAIN_RUNS_PER_CORE).map(move |it| (it * cores + core).to_string());
            scope.spawn(move || {
                seeds.for_each(|seed| parkett(folder, &["run", "scenario.toml", "--seed", &seed]))
            });
        }
    });
    start.elapsed() / (cores * PLAIN_RUNS_PER_CORE)
}

fn measure(name: &str, source: &[&str]) -> std::io::Result<()> {
    let (folder, start) = (tempfile::tempdir()?, Instant::now());
    parkett(folder.path(), &[&["mandate", "--out", "."], source].concat());
    let time = start.elapsed();
    let ratio = time.div_duration_f64(plain_run(folder.path()));
    println!("the mandate in {name}: {time:.0?}, as long as {ratio:.0} plain runs");
    Ok(())
}

fn main() -> std::io::Result<ExitCode> {
    if env::var_os(CHILD).is_some() {
        return Ok(parkett::cli::main());
    }
    measure("sponsor-month", &["sponsor-month"])?;
    let Ok(shared) = env::var("PARKETT_SHARED") else {
        println!("real shares: PARKETT_SHARED is not set");
        return Ok(ExitCode::SUCCESS);
    };
    let whole =
        |name| Path::new(&shared).join(name).canonicalize().map(|it| it.display().to_string());
    let (instruments, bars) = (whole(INSTRUMENTS)?, whole("data/minute-bars-2017-07")?);
    for share in SMALL_CAPS {
        measure(share, &["--instruments", &instruments, "--data", &bars, "--mnemonic", share])?;
    }
    Ok(ExitCode::SUCCESS)
}
