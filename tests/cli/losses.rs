//! A run that is killed or meets a full disk, and a reader that goes away.

use crate::support::{DEMO, Desk};
use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Duration;

const PARKETT: &str = env!("CARGO_BIN_EXE_parkett");

fn endless() -> Desk {
    Desk::with(&format!("days = 10000\n{DEMO}[instrument.flow]"))
}

fn assert_is_cut_short(desk: &Desk, journal: &str) {
    let replay = desk.parkett(&format!("replay {journal} --events"));
    assert!(replay.out.lines().count() > 500);
    replay.refused(&["cut short"]);
}

#[test]
fn a_killed_run_leaves_its_journal_and_the_earlier_results() {
    let desk = endless();
    desk.parkett("run lesson-auction --out out").ok();
    let earlier = ["out/journal.bin", "out/report.html"].map(|file| desk.read(file));
    let mut run = Command::new(PARKETT)
        .args(["run", "s.toml", "--out", "out", "--force"])
        .current_dir(desk.path(""))
        .spawn()
        .unwrap();
    while desk.path("out/journal.bin.partial").metadata().map_or(0, |it| it.len()) < 200_000
        && run.try_wait().unwrap().is_none()
    {
        std::thread::sleep(Duration::from_millis(5));
    }
    run.kill().unwrap();
    run.wait().unwrap();
    assert_is_cut_short(&desk, "out/journal.bin.partial");
    assert!(["out/journal.bin", "out/report.html"].map(|file| desk.read(file)) == earlier);
}

/// A limit on the size of files stands in for the disk.
#[test]
fn a_full_disk_is_an_error_and_leaves_the_journal() {
    let desk = endless();
    let script = r#"trap '' XFSZ; ulimit -f 500; exec "$0" run s.toml --out out"#;
    let output = Command::new("sh")
        .args(["-c", script, PARKETT])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"));
    assert_is_cut_short(&desk, "out/journal.bin");
}

#[test]
fn output_has_no_colour_and_ends_quietly_when_its_reader_goes() {
    for line in [
        "exercise --count 2000 --solutions",
        "explain stuttgart-day --all",
        "run sponsor-month --events",
    ] {
        let mut command = Command::new(PARKETT);
        let mut child = command
            .args(line.split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut start = [0; 2000];
        child.stdout.take().unwrap().read_exact(&mut start).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty() && !start.contains(&0x1b),
            "{line}"
        );
    }
}
