//! `run`: its output, and its folder.

use crate::support::{DEMO, Desk, scripted};
use serde_json::json;
use std::io::Read;
use std::process::{Command, Stdio};

const TRADES: &str = "08:55:00 ann buy 300 @ 20.20 id=a1 algo=17 lp
08:56:00 bob sell 400 @ 20.20 id=b1
10:00:00 cem buy 150 @ market ioc id=c1
10:00:01 cem buy 10 @ 20.005 id=c2";

#[test]
fn events_have_their_documented_fields() {
    let desk = Desk::with(&format!("[rules]\nrandom_end = \"0s\"\n{}", scripted(TRADES)));
    let (nine, ten) = ("2026-03-02T09:00:00.000000000", "2026-03-02T10:00:00.000000000");
    assert_eq!(
        desk.events("traded"),
        [
            json!({"type": "traded", "time": nine, "instrument": "DEMO", "price": "20.20", "quantity": 300,
                "buy": "a1", "sell": "b1", "buyer": "ann", "seller": "bob", "aggressor": null, "passive": null}),
            json!({"type": "traded", "time": ten, "instrument": "DEMO", "price": "20.20", "quantity": 100,
                "buy": "c1", "sell": "b1", "buyer": "cem", "seller": "bob", "aggressor": "buy", "passive": "sell"}),
        ]
    );
    let auctions = desk.events("uncrossed");
    let fields = |at: usize| {
        json!(["price", "volume", "surplus", "surplus_side"].map(|it| &auctions[at][it]))
    };
    assert_eq!(fields(0), json!(["20.20", 300, 100, "sell"]));
    assert_eq!(fields(1), json!([null, 0, 0, null]));
    assert_eq!(
        desk.events("cancelled"),
        [
            json!({"type": "cancelled", "time": ten, "instrument": "DEMO", "id": "c1", "quantity": 50, "reason": "ioc"})
        ]
    );
    let rejected = &desk.events("rejected")[0];
    assert_eq!((&rejected["id"], &rejected["rule"]), (&json!("c2"), &json!("O2")));
    assert!(rejected["reason"].as_str().unwrap().ends_with("20.00 and 20.01"));
    let accepted = &desk.events("accepted")[0];
    assert_eq!((&accepted["algo"], &accepted["lp"]), (&json!(17), &json!(true)));
    let phases: Vec<_> =
        desk.events("phase_changed").iter().map(|it| it["phase"].clone()).collect();
    let day = "pre_trading opening_call continuous intraday_call continuous closing_call post_trading closed";
    assert_eq!(phases, day.split(' ').collect::<Vec<_>>());
}

#[test]
fn the_folder_holds_the_summary_and_the_trades() {
    let desk = Desk::with(&scripted(TRADES));
    let summary = desk.parkett("run s.toml --json --out out").json();
    assert_eq!(json!(["commands", "trades", "volume"].map(|it| &summary[it])), json!([4, 2, 400]));
    assert_eq!(summary["instruments"][0]["turnover"], "8080.00");
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&desk.read("out/summary.json")).unwrap(),
        summary
    );
    let trades = desk.text("out/trades.csv");
    assert_eq!(
        trades.lines().last(),
        Some("2026-03-02T10:00:00.000000000,DEMO,20.20,100,c1,b1,cem,bob,buy")
    );
}

#[test]
fn nothing_is_written_without_out() {
    let desk = Desk::with(DEMO);
    desk.parkett("run s.toml").ok();
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 1);
}

#[test]
fn earlier_results_survive_a_second_run_and_a_failed_one() {
    let desk = Desk::with(&format!("{DEMO}orders = \"o.csv\""));
    let good = "time,participant,action,id,quantity,price\n10:00:00,a,buy,1,5,20\n";
    let bad = format!("{good}10:00:01,a,buy,2,five,20\n");
    desk.write("o.csv", &bad);
    desk.parkett("run s.toml --out out").refused(&["o.csv:3"]);
    desk.write("o.csv", good);
    desk.parkett("run s.toml --out out").ok();
    let journal = desk.read("out/journal.bin");

    desk.parkett("run s.toml --out out --seed 9").refused(&["journal.bin", "--force"]);
    desk.write("o.csv", &bad);
    desk.parkett("run s.toml --out out --force").refused(&["o.csv:3"]);
    assert_eq!(desk.read("out/journal.bin"), journal);

    desk.write("o.csv", good);
    desk.parkett("run s.toml --out out --force --seed 9").ok();
    assert_eq!(desk.parkett("replay out/journal.bin --json").json()["seed"], 9);
}

#[test]
fn instruments_are_merged_by_time_and_keep_their_own_ids() {
    let one = |symbol: &str, time: &str| {
        scripted(&format!("{time} a buy 5 @ 20 id=x\n{time} b sell 5 @ 20")).replace("DEMO", symbol)
    };
    let desk = Desk::with(&format!(
        "days = 2\n{}{}",
        one("A", "2026-03-03T10:00:00"),
        one("B", "11:00:00")
    ));
    let symbols: Vec<_> = desk.events("traded").iter().map(|it| it["instrument"].clone()).collect();
    assert_eq!(symbols, ["B", "A"]);
    let times: Vec<String> =
        desk.events("phase_changed").iter().map(|it| it["time"].to_string()).collect();
    assert!(times.len() == 2 * 2 * 8 && times.is_sorted());
}

#[test]
fn numbers_are_read_exactly_however_they_are_written() {
    for (price, tick) in
        [("0.3", "0.1"), ("\"0.30\"", "\"0.1\""), ("3e-1", "1E-1"), ("+0.300_0", "0.000_01e4")]
    {
        let script = scripted(
            "10:00:00 a buy 1 @ market\n10:00:00 b sell 1 @ market\n10:00:00 a buy 1 @ 0.7",
        );
        let desk = Desk::with(&format!("{}tick = {tick}", script.replace("20.00", price)));
        assert_eq!(desk.events("traded")[0]["price"], "0.30");
        assert!(desk.events("rejected").is_empty());
    }
}

#[test]
fn names_stay_text_in_the_terminal_and_in_spreadsheets() {
    let script = scripted("10:00:00 =cmd() buy 1 @ 20 id=@a\n10:00:00 +b sell 1 @ 20 id=-1");
    let text = format!("title = \"\\u001b[2J\"\n{}", script.replace("DEMO", "=A1\\u0007"));
    let desk = Desk::with(&text);
    let printed = desk.parkett("run s.toml --out out").ok().out;
    assert!(!printed.contains(['\x1b', '\x07']), "{printed:?}");
    assert!(
        desk.text("out/trades.csv").ends_with(",'=A1\\u{7},20.00,1,'@a,'-1,'=cmd(),'+b,sell\n")
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_parkett"));
    command
        .args(["run", "sponsor-month", "--events"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn a_bundled_scenario_can_be_saved_and_run() {
    let desk = Desk::new();
    desk.write("s.toml", desk.parkett("show c1-resting-limit").ok().out);
    assert_eq!(desk.summary(), desk.parkett("run c1-resting-limit --json").json());
}
