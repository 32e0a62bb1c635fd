//! Recorded markets, on small files of our own.

use crate::support::{Desk, fields, number};
use serde_json::{Value, json};
use std::io::Write;

const LOBSTER: &str =
    "[[instrument]]\nsymbol = 'X'\nflow.format = 'lobster'\nflow.messages = 'm.csv'\n";
const DATABENTO: &str =
    "[[instrument]]\nsymbol = 'X'\nflow.format = 'databento'\nflow.messages = 'm.csv'\n";

/// Two bids and an ask. The first bid trades, a hidden order trades, and the second bid goes.
const MESSAGES: &str = "\
36000.1,1,11,100,200000,1
36000.2,1,12,300,200000,1
36000.3,1,13,200,200500,-1
36010,4,11,100,200000,1
36011,5,0,70,200250,-1
36012,2,12,50,200000,1
36013,3,12,250,200000,1
";

fn desk(scenario: &str, messages: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::with(scenario);
    desk.write("m.csv", messages);
    desk
}

fn trades(desk: &Desk) -> Vec<Value> {
    desk.events("traded").iter().map(|it| fields(it, ["quantity", "price", "buy"])).collect()
}

fn record<const N: usize>(desk: &Desk, names: [&str; N]) -> Value {
    fields(&desk.summary()["instruments"][0]["record"], names)
}

#[test]
fn a_visible_execution_trades_and_a_hidden_one_is_counted() {
    let desk = desk(LOBSTER, MESSAGES);
    assert_eq!(trades(&desk), [json!([100, "20.00", "11"])]);
    let names = ["messages", "executions_on_recorded_order", "hidden_executions", "hidden_volume"];
    assert_eq!(record(&desk, names), json!([7, 1, 1, 70]));
}

#[test]
fn our_orders_stand_in_the_recorded_queue() {
    let with = |line: &str| desk(&format!("{LOBSTER}script = '{line}'"), MESSAGES);
    let behind = with("10:00:05 me buy 40 @ 20.00 id=ours");
    assert_eq!(trades(&behind), [json!([100, "20.00", "11"])]);
    let ahead = with("10:00:05 me buy 40 @ 20.01 id=ours");
    assert_eq!(trades(&ahead), [json!([40, "20.01", "ours"]), json!([60, "20.00", "11"])]);
    assert_eq!(record(&ahead, ["reproduced_volume", "volume_to_others"]), json!([60, 40]));
}

#[test]
fn liquidity_that_we_take_is_gone() {
    let script =
        "script = '''\n10:00:05 me buy 150 @ 20.05 id=a\n10:00:12.5 me buy 150 @ 20.05 ioc id=b'''";
    let desk = desk(&format!("{LOBSTER}{script}"), MESSAGES);
    let ours: Vec<Value> = trades(&desk).into_iter().filter(|it| it[1] == "20.05").collect();
    assert_eq!(ours, [json!([150, "20.05", "a"]), json!([50, "20.05", "b"])]);
    assert_eq!(record(&desk, ["volume_taken_by_others"]), json!([200]));
}

#[test]
fn a_header_or_gzip_changes_nothing() {
    let digest = |messages: &[u8]| desk(LOBSTER, messages).summary()["digest"].take();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(MESSAGES.as_bytes()).unwrap();
    let with_header = format!("Time,Type,OrderID,Size,Price,Direction\r\n{MESSAGES}");
    let german = MESSAGES.replace(',', ";").replace('.', ",");
    for saved in [gzip.finish().unwrap(), with_header.into(), german.into()] {
        assert_eq!(digest(&saved), digest(MESSAGES.as_bytes()));
    }
}

#[test]
fn an_order_from_before_the_file_is_inferred_ahead_of_later_ids() {
    let desk =
        desk(LOBSTER, "36000,1,11,100,200000,1\n36001,4,7,30,200000,1\n36002,3,7,20,200000,1\n");
    assert_eq!(trades(&desk), [json!([30, "20.00", "7"])]);
    assert_eq!(desk.events("accepted")[0]["quantity"], 50);
}

#[test]
fn rows_set_from_the_book_file_are_counted_apart() {
    let messages = "36000,1,11,100,200000,1\n36001,1,12,50,200000,1\n36002,4,5,80,200500,-1\n";
    let desk = desk(&format!("{LOBSTER}flow.book = 'b.csv'"), messages);
    // The first row seeds the book, and in the last a level scrolls into view.
    desk.write("b.csv", "200500,80,200000,100\n200500,80,200000,150\n200700,10,200000,150\n");
    let names = ["rows_computed", "rows_set_from_book", "rows_matched", "reproduced_volume"];
    assert_eq!(record(&desk, names), json!([1, 2, 3, 80]));
    desk.write("b.csv", "200500,80,200000,100\n");
    desk.parkett("run s.toml").refused(&["m.csv:2", "one row for each message"]);
}

#[test]
fn a_bad_row_is_named() {
    for (row, cause) in [("36020,9,1,1,200000,1", "type"), ("35000,1,20,1,200000,1", "time order")]
    {
        desk(LOBSTER, format!("{MESSAGES}{row}"))
            .parkett("run s.toml")
            .refused(&["m.csv:8", cause]);
    }
}

#[test]
fn a_databento_fill_is_taken_once_and_in_local_time() {
    let rows = "ts_event,action,side,price,size,order_id
        2025-07-17T14:00:00Z,A,B,20.00,100,1
        2025-07-17T14:00:01Z,T,A,20.00,30,0
        2025-07-17T14:00:01Z,F,B,20.00,30,1
        2025-07-17T14:00:01Z,C,B,20.00,30,1
        2025-07-17T14:00:02Z,T,N,20.00,5,0
        2025-07-17T14:00:02Z,F,N,20.00,5,1
        2025-07-17T14:00:02Z,C,B,20.00,5,1
        2025-07-17T14:00:03Z,C,B,20.00,65,1";
    let desk = desk(DATABENTO, rows);
    assert_eq!(trades(&desk), [json!([30, "20.00", "1"])]);
    assert!(desk.events("traded")[0]["time"].as_str().unwrap().starts_with("2025-07-17T10:00:01"));
    assert_eq!(desk.events("cancelled")[0]["quantity"], 65);
}

#[test]
fn a_journal_replays_without_the_record() {
    let desk = desk(&format!("{LOBSTER}[[sponsor]]"), MESSAGES);
    let summary = desk.parkett("run s.toml --json --out out").json();
    std::fs::remove_file(desk.path("m.csv")).unwrap();
    assert_eq!(desk.parkett("replay out/journal.bin --json").json(), summary);
}

#[test]
fn minute_bars_give_the_price_and_the_activity() {
    let desk = Desk::with(
        "[[instrument]]\nsymbol = 'X'\nflow.format = 'minute-bars'\nflow.files = 'b.csv'\nflow.informed = '0%'",
    );
    let bars = "ISIN,Mnemonic,Date,Time,StartPrice,EndPrice,TradedVolume,NumberOfTrades
        DE1,X,2018-07-02,08:00,50,50,4000,40
        DE2,Y,2018-07-02,09:00,7,7,4000,40";
    desk.write("b.csv", bars);
    let trades = desk.events("traded");
    let continuous: Vec<&Value> = trades.iter().filter(|it| !it["aggressor"].is_null()).collect();
    assert!(continuous.len() >= 20);
    for trade in continuous {
        // Summer time.
        assert!(trade["time"].as_str().unwrap().starts_with("2018-07-02T10:00"), "{trade}");
        assert!((number(&trade["price"]) - 50.0).abs() < 1.0);
    }
}

/// Version 1, with bids of 100 at 20.00 from 14:00 UTC on 17 July 2025, a second apart.
fn dbn(orders: u64) -> Vec<u8> {
    let mut file = b"DBN\x01".to_vec();
    file.extend(120_u32.to_le_bytes());
    file.resize(128, 0);
    for id in 1..=orders {
        let time = ((1_752_760_800 + id) * 1_000_000_000).to_le_bytes();
        let [id, price] = [id, 20_000_000_000].map(u64::to_le_bytes);
        let (header, rest) = (b"\x0e\xa0\0\0\x01\0\0\0", b"\x64\0\0\0\0\0AB");
        file.extend([header, &time, &id, &price, rest, &time, &[0; 8]].into_iter().flatten());
    }
    file
}

#[test]
fn a_dbn_file_that_is_cut_short_is_refused() {
    let whole = dbn(3);
    assert_eq!(desk(DATABENTO, &whole).events("accepted").len(), 3);
    for lost in [1, 30, 55] {
        let desk = desk(DATABENTO, &whole[..whole.len() - lost]);
        desk.parkett("run s.toml").refused(&["m.csv", "record 3", "cut short"]);
    }
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    packed.write_all(&whole).unwrap();
    let packed = packed.finish().unwrap();
    // The trailer and the whole last record.
    desk(DATABENTO, &packed[..packed.len() - 8 - 56]).parkett("run s.toml").refused(&["m.csv"]);
}

#[test]
fn a_damaged_dbn_file_is_refused() {
    let mut file = dbn(3);
    // The second record claims to be an instrument's definition, which is six times as long.
    file[128 + 56 + 1] = 0x13;
    desk(DATABENTO, &file).parkett("run s.toml").refused(&["record 2", "MBO"]);
    file[7] = 0xff;
    desk(DATABENTO, &file).parkett("run s.toml").refused(&["header"]);
}
