//! Lists and folders of daily files.

use crate::support::{DEMO, Desk};
use crate::tables::{HEADER, accepted, gzip};

fn desk(orders: &str, files: &[(&str, &str)]) -> Desk {
    let desk = Desk::with(&format!("start = 2026-03-30\ndays = 3\n{DEMO}orders = {orders}"));
    for (name, rows) in files {
        put(&desk, name, format!("{HEADER}{rows}"));
    }
    desk
}

fn put(desk: &Desk, name: &str, content: impl AsRef<[u8]>) {
    std::fs::create_dir_all(desk.path(name).parent().unwrap()).unwrap();
    desk.write(name, content);
}

/// The day and the hour of each order.
fn hours(desk: &Desk) -> Vec<String> {
    let times = accepted(desk.parkett("run s.toml --events"), "time");
    times.iter().map(|time| time.as_str().unwrap()[5..13].into()).collect()
}

#[test]
fn a_folder_is_read_in_time_order_and_dated_by_its_names() {
    let desk = desk(
        "'in'",
        &[
            ("in/01.04.csv", "11:00,a,buy,,5,19"),
            ("in/2026-03-30/orders.TXT", "12:00,a,buy,,5,19"),
            ("in/idle.csv", ""),
            ("in/.hidden.csv", "oops"),
            ("in/metadata.json", "oops"),
            ("in/symbology.csv", "oops"),
            ("in/old/late.parquet", "oops"),
            ("in/README.txt", "oops"),
        ],
    );
    let german = "price;quantity;id;action;participant;time\n19,5;5;;Kauf;a;10:00";
    put(&desk, "in/31.03.2026.csv.gz", gzip(german.as_bytes()));
    #[cfg(unix)]
    for (target, link) in [("..", "in/old/up"), ("01.04.csv", "in/00-latest.csv")] {
        std::os::unix::fs::symlink(target, desk.path(link)).unwrap();
    }
    assert_eq!(hours(&desk), ["03-30T12", "03-31T10", "04-01T11"]);
    let warnings = desk.parkett("run s.toml").err;
    assert!(warnings.contains("skipped: README.txt and old/late.parquet."), "{warnings}");
}

#[test]
fn a_list_is_read_in_the_order_of_its_rows() {
    let files =
        [("a.csv", "2026-04-01 10:00,a,buy,,5,19"), ("b.csv", "31.03.26 11:00,a,buy,,5,19")];
    assert_eq!(hours(&desk("['a.csv', 'b.csv', './a.csv']", &files)), ["03-31T11", "04-01T10"]);
}

#[test]
fn a_lone_file_takes_the_date_in_its_name_only_within_the_run() {
    let row = "10:00,a,buy,,5,19";
    assert_eq!(hours(&desk("'20260331.csv'", &[("20260331.csv", row)])), ["03-31T10"]);
    let exported = desk("'20251201.csv'", &[("20251201.csv", row)]);
    assert_eq!(hours(&exported), ["03-30T10"]);
    assert!(exported.parkett("run s.toml").err.contains("name says 2025-12-01"));
    desk("'in'", &[("in/20251201.csv", row)]).parkett("run s.toml").refused(&["outside the run"]);
}

#[test]
fn files_that_leave_a_doubt_are_refused() {
    let refused = |files: &[(&str, &str)], parts: &[&str]| {
        desk("'in'", files).parkett("run s.toml").refused(parts);
    };
    let rows = "10:00,a,buy,,5,19\n11:00,a,buy,,5,19";
    refused(&[("in/a.csv", rows), ("in/b.csv", rows)], &["a.csv:2", "add a `date` column"]);
    refused(
        &[("in/2026-03-31 copy.csv", rows), ("in/2026-03-31.csv", rows)],
        &["2026-03-31.csv:2", "starts before", "copy.csv ends"],
    );
    refused(&[("in/a.zip", "")], &["s.toml:6", "no data file", "a.zip"]);
}

#[test]
fn another_days_file_settles_a_decimal_mark() {
    let files = [
        ("in/2026-03-30.csv", "10:00,a,buy,,5,1.250"),
        ("in/2026-03-31.csv", "10:00,a,buy,,5,\"1.250,5\""),
    ];
    let prices = accepted(desk("'in'", &files).parkett("run s.toml --events"), "price");
    assert_eq!(prices, ["1250.00", "1250.50"]);
}

#[test]
fn an_index_and_reference_quotes_come_in_daily_files() {
    let desk = Desk::with(&format!("days = 2\nindex = 'dax'\n{DEMO}"));
    put(&desk, "dax/2026-03-02.csv", "time,price\n17:00,20000");
    // 2 % above the evening's price, which suspends the duties from 08:45.
    put(&desk, "dax/2026-03-03.csv", "time,price\n07:30Z,20400");
    assert_eq!(desk.events("declared")[0]["time"], "2026-03-03T08:45:00.000000000");

    desk.write("s.toml", format!("days = 2\nmarket = 'stuttgart'\n{DEMO}reference = 'quotes'"));
    put(&desk, "quotes/2026/03/03/q.csv", "time,bid,ask\n10:00,19,21");
    put(&desk, "quotes/2026/03/02/q.csv", "time,ask,bid\n11:00,22,18");
    let quotes = desk.events("reference_quoted");
    assert_eq!([&quotes[0]["bid"], &quotes[1]["bid"]], ["18.00", "19.00"]);
    assert_eq!(quotes[1]["time"], "2026-03-03T10:00:00.000000000");
}

#[test]
fn a_log_comes_in_several_files_or_a_folder() {
    let desk = Desk::new();
    for (name, pulled) in [("logs/31.03.2026.csv", "17:00"), ("logs/01.04.2026.csv", "13:00")] {
        let log = format!(
            "time,event,bid,Bid Size,ask,AskSize,detail\n09:00,phase,,,,,continuous\n\
             09:00,quote,21.3,400,21.7,400,\n{pulled},pull,,,,,\n17:00,phase,,,,,closed"
        );
        put(&desk, name, log);
    }
    for files in ["logs", "logs/01.04.2026.csv logs/31.03.2026.csv"] {
        let summary = desk.parkett(&format!("score {files} --class 2 --price 21.5 --json")).json();
        let days = summary["sponsors"][0]["days"].as_array().unwrap();
        assert_eq!([&days[0]["date"], &days[1]["date"]], ["2026-03-31", "2026-04-01"]);
        assert_eq!([&days[0]["presence"], &days[1]["presence"]], [1.0, 0.5]);
    }
}
