//! `score`: from a journal, and from a desk's own log.

use crate::sponsors::PLAIN;
use crate::support::{Desk, fields};
use serde_json::json;

const SCRIPT: &str =
    "08:00:00 QUOTE\n08:55:00 a buy 10 @ 20.30\n10:00:00 a sell 100 @ 20\n10:10:00 QUOTE
11:00:00 b sell 300 @ 20.10\n11:00:00 a buy 300 @ 20.10";

const LOG: &str = "time,event,bid,bid_size,ask,ask_size,side,price,quantity,detail
2026-03-02T08:00:00,quote,20.00,400,20.30,400,,,,
2026-03-02T08:50:00,phase,,,,,,,,opening_call
2026-03-02T09:00:00,fill,,,,,sell,20.30,10,
2026-03-02T09:00:00,phase,,,,,,,,continuous
2026-03-02T10:00:00,fill,,,,,buy,20.00,100,passive
2026-03-02T10:10:00,quote,20.00,400,20.30,400,,,,
2026-03-02T11:00:00,trade,,,,,,20.10,300,
2026-03-02T11:46:40,phase,,,,,,,,closing_call
2026-03-02T11:50:00,phase,,,,,,,,closed
";

fn score(log: &str) -> crate::support::Output {
    let desk = Desk::new();
    desk.write("log.csv", log);
    desk.parkett("score log.csv --class 2 --price 20 --json")
}

#[test]
fn a_journal_gives_the_runs_scorecard_or_the_other_editions() {
    let desk = PLAIN.desk(SCRIPT);
    let live = desk.parkett("run s.toml --out out").ok().out;
    assert_eq!(desk.parkett("score out/journal.bin --out again").ok().out, live);
    assert_eq!(desk.text("again/gaps.csv"), desk.text("out/gaps.csv"));
    // Under v11 it would have needed 800 shares.
    let card = &desk.parkett("score out/journal.bin --edition v11 --json").json()["sponsors"][0];
    assert_eq!(json!([card["edition"], card["months"][0]["presence"]]), json!(["v11", 0.0]));
    assert!(desk.parkett("score out/journal.bin --daily").ok().out.contains("375 within 3%"));
}

#[test]
fn a_log_gives_the_scorecard_of_the_run_that_it_describes() {
    let month = score(LOG).json()["sponsors"][0]["months"][0].clone();
    // The second fill leaves 300 shares for ten minutes.
    assert_eq!(fields(&month, ["presence", "auctions", "position"]), json!([0.94, 1.0, 90]));
    assert_eq!(month["passive_share"], 2000.0 / 8030.0);
    assert_eq!(month, PLAIN.month(SCRIPT));
}

#[test]
fn a_log_without_the_markets_trades_has_no_passive_share() {
    let output = score(&LOG.replace("2026-03-02T11:00:00,trade,,,,,,20.10,300,\n", ""));
    assert!(output.err.contains("passive share is unknown"), "{}", output.err);
    assert_eq!(output.json()["sponsors"][0]["months"][0]["passive_share"], json!(null));
}

#[test]
fn a_logs_missing_days_are_named_and_not_measured() {
    let output =
        score(&format!("{LOG}{}", LOG.split_once('\n').unwrap().1.replace("03-02", "03-04")));
    assert!(output.err.contains("1 of its 3 trading days have no rows"), "{}", output.err);
    assert_eq!(output.json()["sponsors"][0]["months"][0]["effective_seconds"], 20_000.0);
}

#[test]
fn bad_logs_are_shown() {
    for (old, new, parts) in [
        ("trade", "trad", ["log.csv:8", "did you mean `trade`?"]),
        ("20.10,300", "20.10,0", ["log.csv:8", "from 1 to a trillion"]),
        ("T10:10:00", "T09:10:00", ["log.csv:7", "out of time order"]),
        ("03-02T11:50", "03-03T11:50", ["log.csv:10", "ends in the phase closing_call"]),
        ("03-02", "03-01", ["log.csv:2", "no trading day"]),
        (",closed", ",continuous", ["log.csv", "ends in the phase continuous"]),
    ] {
        score(&LOG.replace(old, new)).refused(&parts);
    }
    let desk = Desk::new();
    desk.write("log.csv", LOG);
    desk.parkett("score log.csv").refused(&["--class and --price"]);
}
