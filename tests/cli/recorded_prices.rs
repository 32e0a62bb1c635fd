//! Simulated traders on recorded prices: minute bars, post-trade files and plain tables.

use crate::support::{Desk, fields, number};
use serde_json::{Value, json};

/// A bar is `ISIN CURRENCY DATE TIME PRICE VOLUME`, of July 2018, when Frankfurt is two hours ahead.
fn bars(top: &str, keys: &str, rows: &str) -> Desk {
    let instrument =
        "[[instrument]]\nsymbol = 'X'\nflow = { format = 'minute-bars', files = 'b.csv' }";
    let desk = Desk::with(&format!("{top}\n{instrument}\n{keys}"));
    let row = |row: &str| {
        let [isin, currency, day, time, price, volume] = row.split(' ').collect::<Vec<_>>()[..]
        else {
            panic!()
        };
        format!("{isin},{isin},{currency},2018-07-{day},{time},{price},{price},{volume},2\n")
    };
    let header = "ISIN,Mnemonic,Currency,Date,Time,StartPrice,EndPrice,TradedVolume,NumberOfTrades";
    desk.write("b.csv", format!("{header}\n{}", rows.lines().map(row).collect::<String>()));
    desk
}

fn scored_days(summary: &Value) -> Vec<&str> {
    let days = summary["sponsors"][0]["days"].as_array().unwrap();
    days.iter().map(|day| &day["date"].as_str().unwrap()[8..]).collect()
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

#[test]
fn no_price_takes_effect_before_its_time() {
    let morning = |top: &str, rows: &str| {
        let events =
            bars(top, "[[sponsor]]\nsignal = {}", rows).parkett("run s.toml --events").ok().out;
        let is_early =
            |line: &&str| !line.contains("2018-07-03T1") && !line.contains("2018-07-03T2");
        events.lines().take_while(is_early).collect::<String>()
    };
    for (top, before) in
        [("", ""), ("start = 2018-07-03", "X EUR 02 08:00 70 9\nX EUR 02 15:00 20 9\n")]
    {
        let [up, down] =
            [30, 10].map(|price| morning(top, &format!("{before}X EUR 03 08:00 {price} 9")));
        assert_eq!(up, down);
        // With a day before it, the morning is traded around that day's last price.
        assert_eq!(up.contains(r#""price":"20.0"#), !before.is_empty());
    }
}

#[test]
fn a_day_counts_if_the_files_cover_it() {
    // On the 3rd only another share trades, and the 4th is missing.
    let rows = "X EUR 02 08:00 20 9\nY EUR 03 08:00 7 9\nX EUR 05 08:00 20 9";
    let output = bars("", "[[sponsor]]", rows).parkett("run s.toml --json");
    assert!(output.err.contains("2018-07-04"), "{}", output.err);
    assert_eq!(scored_days(&output.json()), ["02", "03", "05"]);
    let in_stuttgart = bars("market = 'stuttgart'", "", rows).events("traded");
    assert!(
        !in_stuttgart.is_empty()
            && in_stuttgart.iter().all(|it| !it["time"].to_string().contains("07-04"))
    );
}

#[test]
fn hours_that_files_of_the_whole_market_lack_are_not_scored() {
    let minutes =
        (0..60).map(|it| format!("07:{it:02}")).chain((0..30).map(|it| format!("09:{it:02}")));
    let others: String =
        minutes.enumerate().map(|(it, time)| format!("Y{it} EUR 02 {time} 7 9\n")).collect();
    let desk = bars(
        "[rules]\nrandom_end = '0s'",
        "reference_price = 20\n[[sponsor]]",
        &format!("{others}X EUR 02 07:10 20 9"),
    );
    let output = desk.parkett("run s.toml --json");
    assert!(output.err.contains("from 10:00:00 to 11:00:00"), "{}", output.err);
    assert_eq!(
        number(&output.json()["sponsors"][0]["months"][0]["effective_seconds"]).round(),
        5400.0
    );
}

#[test]
fn the_currency_selects_and_the_tick_follows_the_prices() {
    let rows = "X EUR 02 08:00 2.995 9\nX USD 02 08:01 3.51 9";
    bars("", "", rows).parkett("run s.toml").refused(&["b.csv:3", "EUR and USD", "`currency`"]);
    bars("", "currency = 'CHF'", rows).parkett("run s.toml").refused(&["not in CHF"]);
    let text = bars("", "currency = 'eur'", rows).parkett("run s.toml").ok().out;
    assert!(text.contains("tick is 0.005") && text.contains("reference price 2.995"), "{text}");
}

#[test]
fn a_bar_sends_no_more_than_its_volume() {
    let sent = |volume: u64| {
        let desk = bars("", "", &format!("X EUR 02 08:00 20 {volume}"));
        desk.write("s.toml", desk.text("s.toml").replace(" }", ", informed = '0%' }"));
        let orders =
            desk.events("accepted").into_iter().filter(|it| it["options"] == json!(["ioc"]));
        orders.map(|it| it["quantity"].as_u64().unwrap()).sum::<u64>()
    };
    assert_eq!([0, 1, 10].map(sent), [0, 1, 10]);
}

#[test]
fn post_trade_files_are_read_under_both_sets_of_names() {
    let line = |id: u8, time: &str, price: &str, more: &str| {
        format!(
            r#"{{"isin":"DE1","currency":"EUR","lastQty":40.00,"lastTrade":{price},"lastTradeTime":"2025-10-31T{time}Z","transIdCode":"{id}"{more}}}"#
        ) + "\n"
    };
    let file = [
        line(1, "08:00:10", "20.10", r#","mmtTradingMode":"O""#),
        line(2, "09:00:00.5", "20.20", r#","mmtTradingMode":"2""#),
        line(2, "09:00:00.5", "20.20", ""),
        line(3, "10:00:00", "99", ""),
        line(3, "10:00:00", "99", r#","mmtModificationInd":"C""#),
    ]
    .concat();
    let renamed = [
        ("isin", "instrumentIdentificationCode"),
        ("lastTradeTime", "tradingDateAndTime"),
        ("lastTrade", "price"),
        ("lastQty", "quantity"),
    ];
    let of_2026 = renamed.iter().fold(file.clone(), |text, (old, new)| text.replace(old, new));
    let desk = Desk::with(
        "[[instrument]]\nsymbol = 'X'\nisin = 'DE1'\nflow = { format = 'post-trade', files = 't.json', informed = '0%' }",
    );
    for text in [&file, &of_2026] {
        desk.write("t.json", text);
        let orders = desk.events("accepted");
        let [order] =
            &orders.iter().filter(|it| it["options"] == json!(["ioc"])).collect::<Vec<_>>()[..]
        else {
            panic!()
        };
        // Winter time.
        assert!(
            order["time"].as_str().unwrap().starts_with("2025-10-31T10:00:0")
                && order["quantity"] == 40
        );
        assert!(orders.iter().all(|it| it["price"].is_null() || number(&it["price"]) < 25.0));
    }
    assert_eq!(fields(&desk.summary(), ["first_day", "days"]), json!(["2025-10-31", 1]));
    desk.write("t.json", &file[..file.len() - 9]);
    desk.parkett("run s.toml").refused(&["t.json:5", "JSON"]);
}

#[test]
fn a_table_of_prices_says_what_it_does_not_cover() {
    let flow = "flow = { format = 'prices', files = 'p.csv' }";
    let desk = Desk::with(&format!("[[instrument]]\nsymbol = 'X'\ncurrency = 'EUR'\n{flow}"));
    let run = |rows: &str| {
        desk.write("p.csv", format!("time,price,currency\n{rows}"));
        desk.parkett("run s.toml").ok().err
    };
    assert_eq!(run("09:00,10,EUR\n12:00,30,USD\n17:20,10,EUR"), "");
    assert!(number(&desk.summary()["instruments"][0]["high"]) < 11.0);
    assert!(
        run("09:00,10,EUR\n11:30,10,EUR")
            .contains("only a part of 2026-03-02 (09:00:00 to 11:30:00)")
    );
    assert!(run("09:00,10,EUR\n21:00,10,EUR").contains("beyond the trading hours"));
}

#[test]
fn a_run_stays_near_the_records_volume_and_says_how_near() {
    // Thin bars and bars far beyond what the simulated book holds, with a price that moves.
    for volume in [30, 20_000] {
        let row = |minute: u64| {
            let price = 20.0 + 0.03 * (minute * 7 % 11) as f64;
            format!("X EUR 02 {:02}:{:02} {price:.2} {volume}\n", 7 + minute / 60, minute % 60)
        };
        let desk = bars("", "[[sponsor]]", &(1..100).map(|it| row(5 * it)).collect::<String>());
        let instrument = desk.summary()["instruments"][0].take();
        let ratio = number(&instrument["volume"]) / f64::from(99 * volume);
        assert!((0.95..1.35).contains(&ratio), "{instrument}");
        let words = format!("{:.0}% of the record's", 100.0 * ratio);
        assert!(instrument["notes"].to_string().contains(&words), "{instrument}");
    }
}

#[test]
fn a_reference_price_far_from_the_data_gets_a_warning() {
    let warnings = |price: &str| {
        let keys = format!("reference_price = {price}");
        bars("", &keys, "X EUR 02 08:00 20 9").parkett("run s.toml").ok().err
    };
    assert!(warnings("2").contains("The reference price 2.00 is far from the data's 20.00"));
    assert!(!warnings("19.50").contains("reference price"));
}
