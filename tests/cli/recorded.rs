//! The replay of LOBSTER's records and its queue, on small files of our own.

use crate::support::{Desk, fields};
use serde_json::{Value, json};
use std::io::Write;

pub const LOBSTER: &str =
    "[[instrument]]\nsymbol = 'X'\nflow.format = 'lobster'\nflow.messages = 'm.csv'\n";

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

pub fn desk(scenario: &str, messages: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::with(scenario);
    desk.write("m.csv", messages);
    desk
}

pub fn trades(desk: &Desk) -> Vec<Value> {
    desk.events("traded").iter().map(|it| fields(it, ["quantity", "price", "buy"])).collect()
}

pub fn record<const N: usize>(desk: &Desk, names: [&str; N]) -> Value {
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
fn an_order_from_before_the_file_trades_when_the_record_executes_it() {
    let desk =
        desk(LOBSTER, "36000,1,11,100,200000,1\n36001,4,7,30,200000,1\n36002,3,7,20,200000,1\n");
    assert_eq!(trades(&desk), [json!([30, "20.00", "7"])]);
    // Nothing of it shows before the record speaks of it.
    assert_eq!(desk.events("accepted")[0]["id"], "11");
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
fn a_journal_replays_without_the_record() {
    let desk = desk(&format!("{LOBSTER}[[sponsor]]"), MESSAGES);
    let summary = desk.parkett("run s.toml --json --out out").json();
    std::fs::remove_file(desk.path("m.csv")).unwrap();
    assert_eq!(desk.parkett("replay out/journal.bin --json").json(), summary);
}

fn ours(desk: &Desk) -> Vec<Value> {
    let trades = desk.events("traded").into_iter().filter(|it| it["buy"] == "ours");
    trades.map(|it| json!([it["time"].as_str().unwrap()[11..19], it["quantity"]])).collect()
}

#[test]
fn an_execution_out_of_turn_moves_no_order_of_ours_forward() {
    let scenario = format!("{LOBSTER}script = '10:00:05 me buy 40 @ 20 id=ours'");
    let start = "36000,1,1,10,200000,1\n36001,1,2,10,200000,1\n36006,1,3,30,200000,1\n";
    // 2 and 3 trade out of turn while 1 rests ahead of us. Only the last meets us first.
    let rest =
        "36010,4,2,10,200000,1\n36011,4,3,5,200000,1\n36012,4,1,10,200000,1\n36013,4,3,7,200000,1";
    let desk = desk(&scenario, format!("{start}{rest}"));
    assert_eq!(ours(&desk), [json!(["10:00:13", 7])]);
    assert_eq!(record(&desk, ["executed_volume", "reproduced_volume"]), json!([32, 32]));
}

#[test]
fn inferred_orders_and_levels_from_the_book_file_stand_ahead_of_ours() {
    let scenario = format!("{LOBSTER}script = '10:00:05 me buy 40 @ 19.99 id=ours'");
    let messages = "36000,1,11,100,200000,1\n36010,3,11,100,200000,1\n36011,4,5,30,199900,1\n";
    let desk = desk(&format!("{scenario}\nflow.book = 'b.csv'"), messages);
    // 80 at 19.99 come into view when 20.00 goes.
    desk.write("b.csv", "200500,10,200000,100\n200500,10,199900,80\n200500,10,199900,50\n");
    assert_eq!((ours(&desk), trades(&desk).len()), (vec![], 1));
    desk.write("s.toml", scenario);
    assert_eq!(trades(&desk), [json!([30, "19.99", "5"])]);
}

#[test]
fn a_users_id_may_be_one_of_the_records() {
    let table = "time,participant,action,id,quantity,price\n10:00:05,me,buy,12,1,19";
    let desk = desk(
        &format!("{LOBSTER}orders = 'o.csv'\nscript = '10:00:00.1 me buy 1 @ 19 id=13'"),
        MESSAGES,
    );
    desk.write("o.csv", table);
    assert_eq!(desk.events("rejected"), [(); 0].map(|()| Value::Null));
    // The record's three orders, its execution, and our two.
    assert_eq!(desk.events("accepted").len(), 6);
}

#[test]
fn a_level_that_comes_into_view_is_ahead_of_us_whoever_sells() {
    let script =
        "script = '''\n10:00:05 me buy 100 @ 19.98 id=ours\n10:00:20 zoe sell 520 @ 19.98'''";
    let desk = desk(
        &format!("{LOBSTER}flow.book = 'b.csv'\n{script}"),
        "36000,1,1,100,199900,1\n36010,3,1,100,199900,1\n36015,1,2,70,199800,1\n36030,1,3,1,200100,-1\n",
    );
    let book = "200100,100,199900,100\n200100,100,199800,500\n200100,100,199800,570\n200100,101,199800,570";
    desk.write("b.csv", book);
    // The 500 were there before us, and order 2 came after.
    let trades = trades(&desk);
    assert_eq!((trades.len(), &trades[0][0]), (2, &json!(500)));
    assert_eq!(trades[1], json!([20, "19.98", "ours"]));
}

#[test]
fn an_order_that_was_dropped_as_stale_does_not_give_back_what_we_took() {
    let script =
        "script = '''\n10:00:05 me buy 100 @ 20.01 ioc\n10:00:40 me buy 100 @ 20.01 ioc'''";
    // The bid at 20.02 shows that the ask at 20.01 has gone, and yet it trades later.
    let messages = "36000,1,1,100,200100,-1\n36010,1,2,10,200200,1\n36020,3,2,10,200200,1\n\
                    36030,4,1,50,200100,-1\n36050,1,3,1,190000,1\n";
    let trades = desk(&format!("{LOBSTER}{script}"), messages).events("traded");
    let seen: Vec<_> = trades.iter().map(|it| fields(it, ["quantity", "buyer"])).collect();
    assert_eq!(seen, [json!([100, "me"])]);
}
