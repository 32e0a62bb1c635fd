//! Published examples and real data, which cannot be distributed with the project.

use crate::support::{Desk, fields, number};
use serde_json::{Value, json};
use std::path::PathBuf;

pub fn shared(path: &str) -> PathBuf {
    let folder = std::env::var_os("PARKETT_SHARED").expect("PARKETT_SHARED is set");
    PathBuf::from(folder).join(path)
}

#[test]
#[ignore = "needs the folder in PARKETT_SHARED"]
fn the_published_examples_pass() {
    for (folder, least) in [("cases/basic", 28), ("cases/further", 16)] {
        let files: Vec<_> =
            shared(folder).read_dir().unwrap().map(|it| it.unwrap().path()).collect();
        assert!(files.len() >= least);
        Desk::new().parkett_with([vec!["check".into()], files].concat()).ok();
    }
}

#[test]
#[ignore = "needs the folder in PARKETT_SHARED"]
fn the_shanghai_day_gives_the_exchanges_trades() {
    let desk = Desk::new();
    desk.parkett_with([
        "run".into(),
        shared("data/shanghai/day.toml"),
        "--out".into(),
        "out".into(),
    ])
    .ok();
    let columns = |text: String, places: [usize; 4]| -> Vec<[String; 4]> {
        let cells = |line: &str| places.map(|place| line.split(',').nth(place).unwrap().to_owned());
        text.lines().skip(1).map(cells).collect()
    };
    let official = std::fs::read_to_string(shared("data/shanghai/official-trades.csv")).unwrap();
    let official = columns(official, [1, 2, 3, 4]);
    assert_eq!(official.len(), 18_685);
    assert!(columns(desk.text("out/trades.csv"), [4, 5, 3, 2]) == official);
}

#[test]
#[ignore = "needs the folder in PARKETT_SHARED"]
fn a_sponsor_is_scored_on_the_shanghai_day() {
    let day = std::fs::read_to_string(shared("data/shanghai/day.toml")).unwrap();
    let desk = Desk::with(&format!("{day}\n[[sponsor]]\nspread = 0.50"));
    std::fs::copy(shared("data/shanghai/orders.csv"), desk.path("orders.csv")).unwrap();
    let sponsor = &desk.summary()["sponsors"][0];
    assert!(number(&sponsor["profit"]) != 0.0 && number(&sponsor["months"][0]["presence"]) > 0.5);
}

/// The summary of a run on market data: alone, and with a sponsor that trades.
fn replay(instrument: &str, format: &str, files: &[(&str, &str)]) -> Value {
    let key = |(key, file): &(&str, &str)| format!("{key} = {:?}\n", shared("data").join(file));
    let files: String = files.iter().map(key).collect();
    let text =
        format!("[[instrument]]\n{instrument}\n[instrument.flow]\nformat = {format:?}\n{files}");
    let sponsor = &Desk::with(&format!("{text}[[sponsor]]")).summary()["sponsors"][0];
    assert!(number(&sponsor["fees"]) > 0.0 && number(&sponsor["months"][0]["presence"]) > 0.9);
    Desk::with(&text).summary()["instruments"][0].take()
}

#[test]
#[ignore = "needs the folder in PARKETT_SHARED"]
fn the_goog_day_reproduces_its_book_file() {
    let messages = ("messages", "lobster/GOOG_2012-06-21_34200000_57600000_message_1.csv");
    let book = ("book", "lobster/GOOG_2012-06-21_34200000_57600000_orderbook_1.csv");
    let record = &replay("symbol = 'GOOG'", "lobster", &[messages, book])["record"];
    let count = |name: &str| number(&record[name]);
    // The files have 49,482 rows.
    assert_eq!(count("rows_matched"), 49_482.0);
    assert_eq!(count("rows_computed") + count("rows_set_from_book"), 49_482.0);
    assert!(count("reproduced_volume") >= 0.99 * count("executed_volume"));
}

#[test]
#[ignore = "needs the folder in PARKETT_SHARED"]
fn the_aapl_hour_hits_the_recorded_orders() {
    let messages = ("messages", "lobster/AAPL_2012-06-21_34200000_37800000_message_50.csv");
    let record = &replay("symbol = 'AAPL'", "lobster", &[messages])["record"];
    assert_eq!(fields(record, ["executions_on_recorded_order", "executions"]), json!([4067, 4067]));
}

#[test]
#[ignore = "needs the folder in PARKETT_SHARED"]
fn databento_files_replay() {
    let run = |file| replay("symbol = 'X'", "databento", &[("messages", file)])["record"].take();
    let day = run("databento/ARL_2025-07-17_mbo.csv");
    assert_eq!(fields(&day, ["executions_on_recorded_order", "executions"]), json!([11, 11]));
    let futures = run("databento/esh4-glbx-mdp3-20231225.mbo.dbn.zst");
    assert!(number(&futures["reproduced_volume"]) >= 0.99 * number(&futures["executed_volume"]));
}

#[test]
#[ignore = "needs the folder in PARKETT_SHARED"]
fn minute_bars_drive_a_real_small_cap() {
    let file = shared("data/instruments/t7-xetr-allTradableInstruments_2019-04-18.csv");
    let instrument = format!("symbol = 'PNE3'\ninstrument_file = {file:?}");
    let day = replay(&instrument, "minute-bars", &[("files", "minute-bars")]);
    assert!(number(&day["low"]) > 2.9 && number(&day["high"]) < 3.1, "{day}");
}

#[test]
#[ignore = "needs the folder in PARKETT_SHARED"]
fn a_real_day_is_fitted_with_a_warning() {
    let bars = shared("data/minute-bars");
    let fit =
        Desk::new().parkett_with(["fit", bars.to_str().unwrap(), "--mnemonic", "SUR", "--json"]);
    assert!(fit.err.contains("rests on 1 day"), "{}", fit.err);
    // The sum of its column NumberOfTrades.
    let [real, simulated] =
        crate::fit::statistic(&fit.json(), "trades_per_day").map(|it| number(&it));
    assert!(real == 84.0 && (simulated / real - 1.0).abs() < 0.2, "{real} {simulated}");
}
