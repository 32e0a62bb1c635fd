//! Files as they come: compressed, in other formats, and with other programs' times and numbers.

use crate::support::{DEMO, Desk, Output, fields, scripted};
use serde_json::{Value, json};
use std::io::Write;

pub const HEADER: &str = "time,participant,action,id,quantity,price\n";

/// Each was made by its own tool, in two parts: Ann buys 100 at 19.80, and Bob sells her 60.
const COMPRESSED: [&[u8]; 4] = [
    include_bytes!("compressed/orders.csv.gz"),
    include_bytes!("compressed/orders.csv.zst"),
    include_bytes!("compressed/orders.csv.bz2"),
    include_bytes!("compressed/orders.csv.xz"),
];

pub fn run(orders: impl AsRef<[u8]>) -> Output {
    let desk = Desk::with(&format!("days = 30\n{DEMO}tick = 0.00001\norders = 'o.csv'"));
    desk.write("o.csv", orders);
    desk.parkett("run s.toml --events")
}

pub fn accepted(output: Output, field: &str) -> Vec<Value> {
    output.events("accepted").iter().map(|it| it[field].clone()).collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_compression_is_read_through_all_its_parts() {
    let skippable = b"\x5a\x2a\x4d\x18\x03\0\0\0abc";
    let with_skips = [skippable, COMPRESSED[1], skippable].concat();
    for file in COMPRESSED.into_iter().chain([&with_skips[..], &gzip(COMPRESSED[3])]) {
        let trades = run(file).events("traded");
        assert_eq!(fields(&trades[0], ["quantity", "price"]), json!([60, "19.80"]));
    }
}

#[test]
fn a_cut_or_changed_compressed_file_is_refused() {
    for file in COMPRESSED {
        for length in [12, 40, file.len() - 9, file.len() - 1] {
            run(&file[..length]).refused(&["o.csv", "cut short"]);
        }
        for place in [45, file.len() - 2] {
            let mut changed = file.to_vec();
            changed[place] ^= 1;
            run(changed).refused(&["o.csv", "damaged"]);
        }
    }
    run([COMPRESSED[1], b"\x50\x2a\x4d\x18\x09\0\0\0abc"].concat()).refused(&["cut short"]);
}

#[test]
fn damage_is_named_even_if_it_first_shows_as_a_bad_row() {
    let rows = "10:00,ann,buy,,1,19\n".repeat(20_000);
    let mut file = gzip(format!("{HEADER}{rows}").as_bytes());
    let place = file.windows(3).position(|it| it == b"buy").unwrap();
    file[place] = b'x';
    run(file).refused(&["the gzip file is damaged"]);
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let tar = [&[b'x'; 257][..], b"ustar\0"].concat();
    for (start, what, way_out) in [
        (&b"PAR1\x15\x04"[..], "Parquet", "Python"),
        (b"7z\xbc\xaf\x27\x1c", "7z", "unpack"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "xls", "save it as xlsx"),
        (&gzip(&tar), "tar", "unpack"),
        (b"{\"time\": \"10:00\"}", "JSON", "CSV"),
    ] {
        run(start).refused(&["o.csv", what, way_out]);
    }
}

#[test]
fn times_are_turned_into_frankfurts() {
    // 2026-03-02 is day 20,514 since 1970, so 09:00 UTC is second 1,772,442,000.
    for (written, local) in [
        ("2026-03-02T09:00:00Z", "03-02T10:00:00.000"),
        ("2026-03-02 10:00:00.5+01:00", "03-02T10:00:00.500"),
        ("2026-03-02T04:00-0500", "03-02T10:00:00.000"),
        ("2026-03-01T23:30:00-10", "03-02T10:30:00.000"),
        ("2026-03-30 09:00:00 UTC", "03-30T11:00:00.000"),
        ("2026-03-02T10:00:00+01:00[Europe/Berlin]", "03-02T10:00:00.000"),
        ("09:00:00Z", "03-02T10:00:00.000"),
        ("20260302-09:00:00.123", "03-02T10:00:00.123"),
        ("20260302 09:30:00", "03-02T09:30:00.000"),
        ("1772442000", "03-02T10:00:00.000"),
        ("1772442000.25", "03-02T10:00:00.250"),
        ("1772442000123", "03-02T10:00:00.123"),
        ("1772442000123.0", "03-02T10:00:00.123"),
        ("1772442000123000", "03-02T10:00:00.123"),
        ("1772442000123000000", "03-02T10:00:00.123"),
        ("1.772442e+18", "03-02T10:00:00.000"),
        ("03.03.26 10:00", "03-03T10:00:00.000"),
        ("2026/03/03 10:00", "03-03T10:00:00.000"),
        ("3-Mar-26 2:05 PM", "03-03T14:05:00.000"),
        ("0 days 10:00:00", "03-02T10:00:00.000"),
    ] {
        let times = accepted(run(format!("{HEADER}{written},a,buy,1,5,19")), "time");
        assert_eq!(times, [format!("2026-{local}000000")], "{written}");
    }
    let dated = "date,time,participant,action,id,quantity,price\n\
        2026-03-03 00:00:00,10:00,a,buy,1,5,19\n20260304,09:00Z,a,buy,2,5,19\n";
    assert_eq!(
        accepted(run(dated), "time"),
        ["2026-03-03T10:00:00.000000000", "2026-03-04T10:00:00.000000000"]
    );
    run(format!("{dated}2026-03-05,2026-03-06 10:00,a,buy,3,5,19"))
        .refused(&["o.csv:4", "date is"]);
}

#[test]
fn a_time_that_leaves_a_doubt_is_refused() {
    for (written, cause) in [
        ("03/02/2026 10:00", "the day or the month may come first"),
        ("26-03-02 10:00", "ambiguous"),
        ("1.77244E+12", "dropped its last digits"),
        ("46083.375", "format the column as date and time"),
        ("2026-03-02", "no time of day"),
        ("10:00 EST", "+01:00"),
        ("13:00 PM", "1 to 12"),
        ("9999999999999999999", "no such day"),
    ] {
        run(format!("{HEADER}{written},a,buy,1,5,19")).refused(&["o.csv:2", cause]);
    }
}

#[test]
fn the_table_in_the_manual_is_read_as_it_says() {
    let page = include_str!("../../docs/tables.md");
    let output = run(page.split("```csv\n").nth(1).unwrap().split("```").next().unwrap());
    let orders = output.events("accepted");
    assert_eq!(
        fields(&orders[0], ["time", "side", "quantity", "price"]),
        json!(["2026-03-02T10:05:00.000000000", "buy", 1500, "19.80"])
    );
    assert_eq!(fields(&orders[1], ["side", "quantity"]), json!(["sell", 100]));
}

#[test]
fn sides_have_their_usual_other_names() {
    let rows = "10:00,a,B,,5,19\n10:00,a,Kauf,,5,19\n10:00,a,s,,5,21\n10:00,a,VERKAUF,,5,21";
    assert_eq!(accepted(run(format!("{HEADER}{rows}")), "side"), ["buy", "buy", "sell", "sell"]);
}

fn order(quantity: &str, price: &str) -> Output {
    run(format!("{}10:00;a;buy;1;{quantity};{price}", HEADER.replace(',', ";")))
}

#[test]
fn a_price_may_have_a_currency_or_the_noise_of_a_float() {
    for (written, price) in [
        ("19,80 €", "19.80"),
        ("€19.80", "19.80"),
        ("EUR 1.019,80", "1019.80"),
        ("19.8usd", "19.80"),
        ("19.799999999999997", "19.80"),
        ("0.30000000000000004", "0.30"),
        ("1.979999999999999716e+01", "19.80"),
    ] {
        assert_eq!(accepted(order("5", written), "price"), [price], "{written}");
    }
    for written in ["19.333333333333332", "19.799999237060547", "19.800000001"] {
        order("5", written).refused(&["more than 8 decimals"]);
    }
    order("5", "1980 GBp").refused(&["not a price"]);
    run(format!("{HEADER}10:00,a,buy,,5,€19\n10:00,a,buy,,5,19 EUR\n10:00,a,buy,,5,$19"))
        .refused(&["o.csv:4", "in $, and an earlier one in €"]);
}

#[test]
fn a_quantity_may_be_a_float_that_has_lost_no_digit() {
    for (written, quantity) in
        [("100.0", 100), ("1e+05", 100_000), ("1.000000e+02", 100), ("28.999999999999996", 29)]
    {
        assert_eq!(accepted(order(written, "19"), "quantity"), [quantity], "{written}");
    }
    for written in ["1,23E+05", "1.23457e+06", "1e+16", "9007199254740992.0"] {
        order(written, "19").refused(&["lost its last digits"]);
    }
}

#[test]
fn an_id_is_the_same_as_a_float() {
    let desk = Desk::with(&format!(
        "{}orders = 'o.csv'",
        scripted("10:02:00 a cancel 124\nexpect gone 123\nexpect gone 124")
    ));
    desk.write(
        "o.csv",
        format!("{HEADER}10:00,a,buy,123,5,19\n10:00,a,buy,124.0,5,19\n10:01,a,cancel,123.0,,"),
    );
    desk.parkett("check s.toml").ok();
    assert!(desk.parkett("run s.toml").err.contains("are one id"));
    run(format!("{HEADER}10:00,a,buy,9007199254740992.0,5,19")).refused(&["last digits"]);
}

#[test]
fn a_quoted_decimal_comma_settles_the_points_of_a_comma_file() {
    let first = |filler: usize, last: &str| {
        let filler = "10:01,a,buy,,1,7\n".repeat(filler);
        run(format!("{HEADER}10:00,a,buy,,5,1.250\n{filler}{last}"))
    };
    for filler in [0, 5_000] {
        assert_eq!(accepted(first(filler, "10:02,a,buy,,5,\"1.250,5\""), "price")[0], "1250.00");
        assert_eq!(accepted(first(filler, "10:02,a,buy,,5,8"), "price")[0], "1.25");
    }
    first(0, "10:02,a,buy,,5,\"1,5\"\n10:02,a,buy,,5,1.5").refused(&["o.csv:2", "ambiguous"]);
}

#[test]
fn tables_are_written_for_a_german_excel_on_request() {
    let script = "10:00:00 a;b buy 5 @ 19.85 id=1.5\n10:00:01.2504 Jörg sell 5 @ 19 id=x";
    let desk = Desk::with(&format!("{}[[sponsor]]\nstrategy = 'script'", scripted(script)));
    desk.parkett("run s.toml --out run --german-excel").ok();
    desk.parkett("score run/journal.bin --out score --german-excel").ok();
    for folder in ["run", "score"] {
        assert_eq!(
            desk.text(&format!("{folder}/trades.csv")),
            "\u{feff}time;instrument;price;quantity;buy;sell;buyer;seller;aggressor\n\
             02.03.2026 10:00:01,250;DEMO;19,85;5;1.5;x;\"a;b\";Jörg;sell\n"
        );
        let days = desk.text(&format!("{folder}/days.csv"));
        assert!(days.contains(";02.03.2026;") && days.contains(";0,00"), "{days}");
    }
    desk.parkett("sweep s.toml --vary fees.rate=0.5% --seeds 1 --out sweep --german-excel").ok();
    let runs = desk.text("sweep/runs.csv");
    assert!(runs.starts_with("\u{feff}candidate;seed;") && runs.contains(";0,5%;"), "{runs}");
}
