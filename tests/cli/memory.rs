//! Input that is too large is refused by a limit. It never aborts the process.

use crate::support::{DEMO, Desk, Output, scripted};
use std::process::Command;

fn within_200_mib(desk: &Desk, line: &str) -> Output {
    let line = format!("ulimit -v 204800; exec \"$0\" {line}");
    let mut command = Command::new("sh");
    command.args(["-c", &line, env!("CARGO_BIN_EXE_parkett")]).current_dir(desk.path(""));
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    Output { status: output.status.code().unwrap_or(-1), out, err }
}

fn instruments(count: usize, keys: &str) -> String {
    (0..count).map(|n| format!("{}{keys}\n", DEMO.replace("DEMO", &format!("S{n}")))).collect()
}

#[test]
fn a_memory_limit_refuses_what_would_exceed_it() {
    let icebergs = "10:00:00 a sell 9000 @ 20 peak=1\n".repeat(500);
    for (scenario, cause) in [
        (scripted(&format!("{icebergs}10:01:00 b buy 4500000 @ 20")), "one command can make"),
        (instruments(50, "flow = { traders = 100000 }"), "instruments with their traders"),
        (
            format!("{DEMO}flow = {{ orders_per_hour = 1000000, closing_interest = '100%' }}"),
            "so many orders",
        ),
        (scripted(&"10:00:00 wait\n".repeat(500_000)), "so long a scenario file"),
    ] {
        let output = within_200_mib(&Desk::with(&scenario), "run s.toml");
        output.refused(&["the memory limit of 200 MiB", cause]);
    }
    within_200_mib(&Desk::new(), "sweep sponsor-month --seeds 1000000")
        .refused(&["the memory limit", "1,000,000 runs"]);
}

#[test]
fn a_memory_limit_changes_nothing_that_fits() {
    // Together these icebergs would not fit, but each is gone before the next comes.
    let script = "10:00:00 a sell 9000 @ 20 peak=1 id=i\n10:00:00 a cancel i\n".repeat(500);
    let desk = Desk::with(&format!(
        "{}flow = {{}}\n[[sponsor]]",
        scripted(&script).replace("@ 20", "@ 30")
    ));
    for line in ["run s.toml --json", "sweep s.toml --seeds 2 --threads 64 --json"] {
        assert_eq!(within_200_mib(&desk, line).json(), desk.parkett(line).json());
    }
}

#[test]
fn traders_and_sponsors_have_a_limit_together() {
    Desk::with(&instruments(101, "flow = { traders = 100000 }"))
        .parkett("run s.toml")
        .refused(&["s.toml:404", "10,000,000 simulated traders"]);
    let sponsors: String =
        (0..1001).map(|n| format!("[[sponsor]]\nparticipant = 's{n}'\n")).collect();
    Desk::with(&format!("{DEMO}{sponsors}"))
        .parkett("run s.toml")
        .refused(&["s1000", "1,000 sponsors"]);
}
