//! `orders.csv`, as programs and spreadsheets save it.

use crate::support::{DEMO, Desk, scripted};

const SCRIPT: &str = "09:05:00 Jörg buy 1500 @ 19.80 id=first-long-id
09:05:00.25 ds quote 400 @ 19.70 / 300 @ 20.20
09:06:00 Jörg amend first-long-id 1200 @ 19.80
09:07:00 exchange stress on
09:08:00 bob sell 1300 @ market id=2 ioc algo=3
09:09:00 bob sell 10 @ 25
09:10:00 ds cancel ds.ask
09:11:00 ds pull";

const CLEAN: &str = "time,participant,action,id,quantity,price,options
09:05:00,Jörg,buy,first-long-id,1500,19.80,
09:05:00.25,ds,quote,,400/300,19.70/20.20,
09:06:00,Jörg,amend,first-long-id,1200,19.80,
09:07:00,exchange,stress,,,,on
09:08:00,bob,sell,2,1300,market,ioc algo=3
09:09:00,bob,sell,,10,25,
09:10:00,ds,cancel,ds.ask,,,
09:11:00,ds,pull,,,,
";

fn with_orders(content: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::with(&format!("{DEMO}orders = \"o.csv\""));
    desk.write("o.csv", content);
    desk
}

#[test]
fn every_way_to_save_the_table_gives_the_scripts_events() {
    let expected = Desk::with(&scripted(SCRIPT)).summary();
    assert_eq!(expected["volume"], 1300);
    let german = CLEAN
        .replace(',', ";")
        .replace("19.", "19,")
        .replace("20.", "20,")
        .replace("00.25", "00,25");
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let each_line =
        |change: fn(&str) -> String| CLEAN.lines().map(change).collect::<Vec<_>>().join("\n");
    let forms: [(&str, Vec<u8>); 17] = [
        ("clean", CLEAN.into()),
        ("BOM", format!("\u{feff}{CLEAN}").into()),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("UTF-16", utf16(&format!("\u{feff}{}", CLEAN.replace(',', "\t")))),
        ("UTF-16 without a mark", utf16(CLEAN)),
        ("Windows-1252", CLEAN.chars().map(|c| c as u8).collect()),
        ("German", german.clone().into()),
        ("sep line and thousands", format!("sep=;\n{}", german.replace("1500", "1.500")).into()),
        ("German dates", german.replace("\n09:05:00;", "\n02.03.2026 9:05;").into()),
        (
            "titles and empty rows",
            format!("My orders\n\n,,\n{}", CLEAN.replace("\n09:08", "\n\n,,,\n09:08")).into(),
        ),
        (
            "capitals",
            CLEAN.replace("price", "Price").replace("buy", "BUY").replace("ioc", "IOC").into(),
        ),
        ("padded", CLEAN.replace(',', " , ").into()),
        ("whole floats", CLEAN.replace("1500", "1500.0").into()),
        ("quoted", each_line(|line| format!("\"{}\"", line.replace(',', "\",\""))).into()),
        ("reordered", each_line(|line| line.rsplit(',').collect::<Vec<_>>().join(",")).into()),
        (
            "a note over two lines",
            each_line(|line| format!("{line},note")).replace("on,note", "on,\"a\nb\"").into(),
        ),
    ];
    for (form, content) in forms {
        assert_eq!(with_orders(content).summary(), expected, "{form}");
    }
}

#[test]
fn bad_rows_are_shown() {
    for (row, cause) in [
        ("10:00:01,a,buy,2,5,abc", "not a price"),
        ("10:00:01,a,buy,2,5", "the `price` cell is empty"),
        ("10:00:01,a,buy,2,5,19,80", "more cells"),
        ("10:00:01,a,buy,2,1.5,20", "not a quantity"),
        ("10:00:01,a,buy,2,1.500,20", "ambiguous"),
        ("10:00:01,a,cancel,,,", "the `id` cell is empty"),
        ("10:00:01,a,quote,,5,20", "two prices"),
        ("10:00:01,\"a,buy,2,5,20", "never closed"),
        ("09:00:00,a,buy,2,5,20", "out of time order"),
        ("03/02/2026 10:00,a,buy,2,5,20", "not a date"),
    ] {
        let content = format!(
            "time,participant,action,id,quantity,price\r\n10:00:00,a,buy,1,5,20\r\n\r\n{row}\r\n"
        );
        with_orders(content).parkett("run s.toml").refused(&["o.csv:4:", row, cause]);
    }
}

#[test]
fn bad_headers_are_shown() {
    for (content, cause) in [
        ("", "the file is empty"),
        ("time,participant,action,id,quantity\n", "lacks the column `price`"),
        ("time,participant,action,id,quantity,price,price\n", "twice"),
        ("time,participant,action,id,quantity,price,option\n", "did you mean `options`?"),
        ("10:00:00,a,buy,1,5,20\ntime,participant,action,id,quantity,price\n", "above the header"),
        (&"x".repeat(70_000), "at most 65,536 bytes"),
    ] {
        with_orders(content).parkett("run s.toml").refused(&["o.csv", cause]);
    }
}

#[test]
fn three_digits_after_a_sign_are_settled_by_the_other_numbers() {
    let price = |first: &str, second: &str| {
        let rows = format!("10:00;a;buy;1;5;{first}\n10:01;a;buy;2;5;{second}");
        let desk = with_orders(format!("time;participant;action;id;quantity;price\n{rows}"));
        desk.parkett("run s.toml --events")
    };
    assert_eq!(price("1.500", "19,8").events("accepted")[0]["price"], "1500.00");
    assert_eq!(price("1.500", "19.8").events("accepted")[0]["price"], "1.50");
    assert_eq!(price("1.500,25", "19").events("accepted")[0]["price"], "1500.25");
    price("1.500", "19").refused(&["o.csv:2:", "ambiguous"]);
}

#[test]
fn what_is_not_read_is_mentioned() {
    let desk =
        with_orders("time,participant,action,id,quantity,price,stop\n10:00,a,cancel,1,5,,19\n");
    let warnings = desk.parkett("run s.toml").ok().err;
    assert!(
        warnings.contains("not read: stop") && warnings.contains("the whole order"),
        "{warnings}"
    );
}

#[test]
fn rows_and_script_lines_are_merged_by_time() {
    let script = scripted(
        "10:00:01 b sell 8 @ 20 id=b\nexpect trade 5 @ 20 buy=1\n10:00:02 wait\nexpect trade 3 @ 20 buy=2",
    );
    let desk = Desk::with(&format!("{script}orders = \"o.csv\""));
    desk.write(
        "o.csv",
        "time,participant,action,id,quantity,price\n10:00:00,a,buy,1,5,20\n10:00:02,a,buy,2,5,20",
    );
    desk.parkett("check s.toml").ok();
}

#[test]
fn long_ids_outlive_the_sweeps_of_their_table() {
    let mut rows = String::from(
        "time,participant,action,id,quantity,price\n10:00,a,buy,the-oldest-order,1,10\n",
    );
    for n in 0..5000 {
        rows += &format!("10:00,a,buy,order-number-{n},1,5\n10:00,a,cancel,order-number-{n},,\n");
    }
    let desk = with_orders(rows + "10:00,b,sell,order-number-0,1,10\n");
    let live = desk.parkett("run s.toml --events --out out").ok();
    assert_eq!(desk.parkett("replay out/journal.bin --events").ok().out, live.out);
    let trade = &live.events("traded")[0];
    assert_eq!([&trade["buy"], &trade["sell"]], ["the-oldest-order", "order-number-0"]);
}

#[test]
fn a_price_may_have_an_exponent_and_a_quantity_may_not() {
    let desk = Desk::with(&format!("{}tick = 0.00001\norders = 'o.csv'", crate::support::DEMO));
    let header = "time;participant;action;id;quantity;price\n";
    desk.write("o.csv", format!("{header}10:00;a;buy;;5;2,015E+01\n10:01;a;buy;;5;3e-05"));
    let prices: Vec<_> =
        desk.events("accepted").into_iter().map(|it| it["price"].clone()).collect();
    assert_eq!(prices, ["20.15", "0.00003"]);
    desk.write("o.csv", format!("{header}10:00;a;buy;;1,23457E+11;20"));
    desk.parkett("run s.toml").refused(&["o.csv:2", "1,23457E+11"]);
}

#[test]
fn rows_are_whole_wherever_a_buffer_ends() {
    let desk = Desk::with(&format!("{}orders = 'o.csv'", crate::support::DEMO));
    for (end, name) in
        [(&b"\r\n"[..], "Müller".as_bytes()), (b"\r", b"M\xfcller"), (b"\n", b"Muller")]
    {
        let row = |id: u32| [b"10:00,", name, format!(",buy,{id},1,19").as_bytes(), end].concat();
        let rows: Vec<u8> = (1..=9_000).flat_map(row).collect();
        let table = [b"time,participant,action,id,quantity,price", end, &rows].concat();
        desk.write("o.csv", &table);
        let summary = desk.summary();
        assert_eq!(summary["order_to_trade"][0]["entered"], 9_000);
        assert_eq!(summary["order_to_trade"].as_array().unwrap().len(), 1);
        desk.write("o.csv", [&table[..], b"oops"].concat());
        desk.parkett("run s.toml").refused(&["o.csv:9002"]);
    }
}

#[test]
fn an_id_that_has_lost_digits_is_refused() {
    for id in ["1,23457E+11", "1.23457E+15", "1E+12", "1.2e+17"] {
        with_orders(format!("time;participant;action;id;quantity;price\n10:00;a;buy;{id};5;20"))
            .parkett("run s.toml")
            .refused(&["o.csv:2", "last digits"]);
    }
}

#[test]
fn a_participant_is_the_same_in_any_letter_case() {
    let sponsored = |table: &str| {
        let desk = Desk::with(&format!("{DEMO}orders = 'o.csv'\n[[sponsor]]\nstrategy = 'script'"));
        desk.write("o.csv", table);
        desk.summary()
    };
    let mixed =
        CLEAN.replace("ds", "DS").replace(".ask", ".ASK").replace("Jörg,amend", "JÖRG,amend");
    let summary = sponsored(&mixed);
    // Jörg's amended bid takes 1,200 of Bob's 1,300, and the sponsor's the rest.
    assert_eq!(summary["sponsors"][0]["position"], 100);
    assert_eq!(summary, sponsored(CLEAN));
}
