//! The command lines of `commands.txt`, and the inputs that they read.

use crate::support::{Sandbox, lines, path, read};
use serde_json::json;

#[test]
fn every_command_line_has_its_exit_status() {
    for paragraph in read(&path("commands.txt")).split("\n\n") {
        let sandbox = Sandbox::of("inputs");
        for line in lines(paragraph) {
            let (status, arguments) = line.split_once(' ').unwrap();
            sandbox.expect(status.parse().unwrap(), arguments);
        }
    }
}

#[test]
fn a_record_trades_its_visible_executions() {
    let sandbox = Sandbox::of("inputs");
    for scenario in ["lobster.toml", "databento.toml"] {
        let summary = sandbox.json(&format!("run {scenario} --json"));
        // Each record has one, of 40 at 20.01.
        for instrument in summary["instruments"].as_array().unwrap() {
            let found = json!([instrument["trades"], instrument["volume"], instrument["last"]]);
            assert_eq!(found, json!([1, 40, "20.01"]), "{scenario}");
        }
    }
}

#[test]
fn a_desks_fills_make_its_position() {
    let summary = Sandbox::of("inputs").json("score desk-log.csv --class 2 --price 20 --json");
    // It buys 100, sells 100 and buys 50.
    assert_eq!(summary["sponsors"][0]["position"], 50);
}

#[test]
fn limits_come_from_the_row_of_an_instrument_file() {
    let line = "limits --instruments instruments.csv --isin DE000TEST001 --json";
    let row = Sandbox::of("inputs").json(line);
    assert_eq!(json!([row["minimum_size"], row["maximum_spread"]]), json!([400, "3%"]));
}

#[test]
fn verify_takes_the_flag_auctions() {
    // `--help` ends the command once the flag is read. The search itself is too long for a test.
    assert!(!Sandbox::of("inputs").run("verify --auctions --help").is_empty());
}
