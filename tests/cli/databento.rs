//! Databento's files, with the quirks that its documentation lists.

use crate::recorded::{desk, record, trades};
use crate::support::{Desk, fields};
use serde_json::{Value, json};
use std::io::Write;

const DATABENTO: &str =
    "[[instrument]]\nsymbol = 'X'\nflow.format = 'databento'\nflow.messages = 'm.csv'\n";

/// A row is `TIME ACTION SIDE PRICE SIZE ORDER [FLAGS [PUBLISHER [INSTRUMENT [SYMBOL]]]]`, with a
/// time in UTC in July 2025, when New York is four hours behind and Chicago five.
fn table(rows: &str) -> String {
    let row = |row: &str| {
        let mut cells: Vec<&str> = row.split_whitespace().collect();
        cells.extend(&["128", "2", "7", ""][cells.len() - 6..]);
        let time = format!("2025-07-{}Z", cells[0]);
        format!("{time},{time},{}\n", cells[1..].join(",").replace('_', ""))
    };
    let header =
        "ts_recv,ts_event,action,side,price,size,order_id,flags,publisher_id,instrument_id,symbol";
    format!("{header}\n{}", rows.lines().map(row).collect::<String>())
}

fn with(keys: &str, rows: &str) -> Desk {
    desk(&format!("{DATABENTO}{keys}"), table(rows))
}

fn warnings(desk: &Desk) -> String {
    desk.parkett("run s.toml").ok().err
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
fn an_order_that_is_stated_again_keeps_its_place_and_what_we_took() {
    let script = "script = '''\n10:01:00 me sell 20 @ 20 ioc\n10:02:00 me buy 9 @ 20 id=ours\n10:06:00 you sell 99 @ 20 ioc'''";
    // As a snapshot, and as a clear whose orders come back a moment later.
    for again in [
        "17T14:03:00 R N _ 0 0 40\n17T14:03:00 A B 20.00 50 1 168",
        "17T14:03:00 R N _ 0 0\n17T14:03:01 A B 20.00 50 1",
    ] {
        let desk = with(
            script,
            &format!(
                "17T14:00:00 A B 20.00 50 1\n{again}\n17T14:04:00 F B 20.00 10 1\n17T14:04:00 C B 20.00 10 1\n17T14:09:00 A A 21.00 1 2"
            ),
        );
        let of = |id: &str| {
            trades(&desk).iter().filter(|it| it[2] == id).map(|it| it[0].clone()).collect::<Value>()
        };
        assert_eq!((of("1"), of("ours")), (json!([20, 10, 20]), json!([9])), "{again}");
    }
}

#[test]
fn a_snapshot_takes_effect_at_its_own_time() {
    let rows = "17T14:00:00 A B 20.00 50 1\n17T15:00:00 R N _ 0 0 40\n17T15:00:00 A B 25.00 5 2 168\n17T16:00:00 A A 26.00 5 3";
    let accepted = with("", rows).events("accepted");
    assert_eq!(fields(&accepted[1], ["id", "time"]), json!(["2", "2025-07-17T11:00:00.000000000"]));
}

#[test]
fn nothing_trades_while_the_book_is_crossed_or_in_the_daily_break() {
    let keys = |time: &str| {
        format!("script = '{time} ds sell 5 @ 19 ioc'\n[[sponsor]]\nstrategy = 'script'")
    };
    let crossed = "17T14:00:00 A B 20.00 5 1\n17T14:00:10 A A 19.00 5 2\n17T14:30:00 T N 19.50 5 0\n17T14:30:00 C B 20.00 5 1\n17T14:30:00 C A 19.00 5 2\n17T14:30:20 A B 19.00 1 3";
    let resting = "17T20:59:50 A B 20.00 5 1 128 1\n17T22:00:20 A B 19.00 1 3 128 1";
    for (time, rows) in [("10:20:00", crossed), ("16:30:00", resting)] {
        let summary = with(&keys(time), rows).summary();
        let seconds = summary["sponsors"][0]["months"][0]["effective_seconds"].as_f64().unwrap();
        assert_eq!((&summary["trades"], seconds.round()), (&json!(0), 30.0), "{rows}");
    }
}

#[test]
fn a_stale_order_is_dropped_once_the_market_trades_through_it() {
    let rows = "17T14:00:00 A A 19.00 5 1\n17T14:00:01 A B 20.00 50 2\n17T14:01:00 T A 20.00 30 0\n17T14:01:00 F B 20.00 30 2\n17T14:01:00 C B 20.00 30 2";
    let desk = with("", rows);
    assert_eq!(trades(&desk), [json!([30, "20.00", "2"])]);
    assert!(warnings(&desk).contains("1 stale order"));
}

#[test]
fn fills_of_orders_from_before_the_file_count() {
    let desk = with(
        "",
        "17T14:00:00 A A 21.00 5 1\n17T14:01:00 F B 20.00 70 9\n17T14:01:00 C B 20.00 70 9",
    );
    assert_eq!(record(&desk, ["executed_volume", "reproduced_volume"]), json!([70, 70]));
    assert!(warnings(&desk).contains("snapshot"));
}

#[test]
fn a_feed_of_the_best_level_replaces_one_side_at_a_time() {
    let script = "script = '''\n10:00:05 me sell 30 @ 1 ioc\n10:00:15 me sell 999 @ 1 ioc\n10:00:25 me sell 999 @ 1 ioc'''";
    let rows = "17T14:00:00 A B 20.00 50 0 64\n17T14:00:00 A A 21.00 9 0 64\n17T14:00:10 A B 20.10 7 0 64\n17T14:00:20 A B 20.00 50 0 64\n17T14:00:30 A A _ 0 0 64";
    let sold: Vec<_> = trades(&with(script, rows)).iter().map(|it| json!([it[0], it[1]])).collect();
    assert_eq!(sold, [json!([30, "20.00"]), json!([7, "20.10"]), json!([20, "20.00"])]);
}

#[test]
fn one_unit_holds_for_a_whole_file() {
    let first_price = |keys: &str, prices: [&str; 2]| {
        let rows = format!("17T14:00:00 A B {} 5 1\n17T14:00:01 A A {} 5 2", prices[0], prices[1]);
        with(keys, &rows).events("accepted")[0]["price"].take()
    };
    assert_eq!(first_price("", ["500000", "2000000000"]), "0.0005");
    assert_eq!(first_price("", ["20000000000.0", "21000000000.0"]), "20.00");
    assert_eq!(first_price("", ["2000000", "2000000.50"]), "2000000.00");
    assert_eq!(first_price("", ["20", "21"]), "20.00");
    assert_eq!(first_price("flow.price_unit = 'decimal'", ["500000", "600000"]), "500000.00");
}

#[test]
fn an_instrument_is_chosen_by_its_symbol_or_its_ids() {
    let rows = "17T14:00:00 A B 20.00 5 1 128 2 7 X\n17T14:00:00 A B 90.00 5 2 128 2 9 Y\n18T14:00:00 A B 21.00 5 3 128 2 9 X\n18T14:00:00 A B 91.00 5 4 128 2 4 Y";
    let prices = |desk: &Desk| {
        desk.events("accepted").iter().map(|it| it["price"].clone()).collect::<Value>()
    };
    assert_eq!(prices(&with("", rows)), json!(["20.00", "21.00"]));
    assert_eq!(prices(&with("flow.symbol = 'y'", rows)), json!(["90.00", "91.00"]));
    let unnamed = "17T14:00:00 A B 20.00 5 1 128 2 7\n18T14:00:00 A B 21.00 5 1 128 2 9";
    with("", unnamed).parkett("run s.toml").refused(&["m.csv:3", "7 and 9", "a list"]);
    assert_eq!(prices(&with("flow.instrument_id = [7, 9]", unnamed)), json!(["20.00", "21.00"]));
    assert!(warnings(&with("flow.instrument_id = 7", unnamed)).contains("On 2025-07-18"));
}

#[test]
fn each_publisher_has_its_own_book() {
    let rows = "17T14:00:00 A B 20.00 5 1 128 2\n17T14:00:01 A B 19.00 8 1 128 3\n17T14:00:02 R N _ 0 0 128 3\n17T14:00:09 A A 21.00 5 2 128 2";
    let desk = with("script = '10:00:05 me sell 50 @ 1 ioc'", rows);
    assert_eq!(trades(&desk), [json!([5, "20.00", "1"])]);
    assert!(warnings(&desk).contains("`publisher_id`"));
    assert_eq!(with("flow.publisher_id = 3", rows).events("accepted")[0]["quantity"], 8);
}

#[test]
fn daily_files_come_in_any_order_and_with_missing_or_bad_times() {
    let desk = Desk::with(&DATABENTO.replace("'m.csv'", "['b.csv', 'a.csv']"));
    desk.write("a.csv", table("17T14:00:00 A B 20.00 5 1"));
    let odd = "2025-07-18T14:00:01Z,18446744073709551615,A,B,19.00,5,3,128,2,7,\n\
               2025-07-18T13:00:00Z,2025-07-18T14:00:02Z,A,B,18.00,5,4,136,2,7,";
    desk.write("b.csv", table("18T14:00:00 A A 21.00 5 2") + odd);
    let time = |event: &Value| event["time"].as_str().unwrap()[8..19].to_owned();
    let times: Vec<String> = desk.events("accepted").iter().map(time).collect();
    assert_eq!(times, ["17T10:00:00", "18T10:00:00", "18T10:00:01", "18T10:00:02"]);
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

#[test]
fn a_live_stream_gives_the_tick_and_the_halts() {
    let other = |kind: u8, words: u8, second: u64, at: usize, bytes: &[u8]| {
        let time = ((1_752_760_800 + second) * 1_000_000_000).to_le_bytes();
        let mut record = [&[words, kind, 0, 0, 1, 0, 0, 0][..], &time, &time].concat();
        record.resize(4 * usize::from(words), 0);
        record[at..at + bytes.len()].copy_from_slice(bytes);
        record
    };
    let (definition, heartbeat) =
        (other(0x13, 90, 0, 24, &125_000_000_i64.to_le_bytes()), other(0x17, 20, 0, 16, b"x"));
    let [halt, resume] =
        [(2, b"N"), (8, b"Y")].map(|(second, state)| other(0x12, 10, second, 30, state));
    let whole = dbn(9);
    let (header, orders) = whole.split_at(128);
    let file = [header, &heartbeat, &definition, &orders[..56], &halt, &resume, &orders[8 * 56..]]
        .concat();
    let summary = desk(&format!("{DATABENTO}[[sponsor]]\nstrategy = 'script'"), file).summary();
    assert_eq!(summary["instruments"][0]["tick"], "0.125");
    // From second 1 to 2, and from 8 to 9.
    assert_eq!(
        summary["sponsors"][0]["months"][0]["effective_seconds"].as_f64().unwrap().round(),
        2.0
    );
}
