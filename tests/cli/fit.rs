//! `parkett fit`, on tables whose statistics are known.

use crate::support::{DEMO, Desk, number};
use serde_json::Value;

/// The real and the simulated value.
pub fn statistic(fit: &Value, name: &str) -> [Value; 2] {
    let found = fit["statistics"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap();
    [found["real"].clone(), found["simulated"].clone()]
}

fn basis(fit: &Value, key: &str) -> Value {
    fit["settings"].as_array().unwrap().iter().find(|it| it["key"] == key).unwrap()["basis"].clone()
}

/// A trade of 100 shares in each half hour, at 20.00 and 20.10 in turn.
fn seesaw(days: &[&str]) -> Vec<(String, &'static str)> {
    let trade = |day: &str, half: usize| {
        (
            format!("2026-03-{day}T{:02}:{:02}:00", 9 + half / 2, 10 + half % 2 * 30),
            ["20.00", "20.10"][half % 2],
        )
    };
    days.iter().flat_map(|day| (0..17).map(move |half| trade(day, half))).collect()
}

#[test]
fn one_day_gives_a_scenario_and_a_warning() {
    let desk = Desk::new();
    let rows: String =
        seesaw(&["02"]).iter().map(|(time, price)| format!("{time},{price},100\n")).collect();
    desk.write("t.csv", format!("Timestamp,Price,Size\n{rows}"));
    let output = desk.parkett("fit t.csv --mnemonic abc --json --out abc.toml");
    assert!(output.err.contains("rests on 1 day with 17 trades"), "{}", output.err);
    let fit = output.json();
    // Sixteen moves of 0.4988 %.
    assert!((number(&statistic(&fit, "volatility")[0]) - 4.0 * 0.4988).abs() < 1e-3);
    assert!((number(&statistic(&fit, "return_autocorrelation")[0]) + 1.0).abs() < 1e-9);
    assert_eq!(statistic(&fit, "overnight_share")[0], Value::Null);
    for (name, real) in [("trades_per_day", 17.0), ("value_per_trade", 2000.0 + 80.0 / 17.0)] {
        let [measured, simulated] = statistic(&fit, name).map(|it| number(&it));
        assert!((measured - real).abs() < 1e-9 && (simulated / real - 1.0).abs() < 0.25, "{fit}");
    }
    let bases =
        ["order_size", "overnight_gap", "limit_distance", "informed"].map(|it| basis(&fit, it));
    assert_eq!(bases, ["fitted", "borrowed", "assumed", "assumed"]);

    let scenario = desk.text("abc.toml");
    assert!(scenario.contains("\ndays = 22\n") && scenario.contains("# Warning: The fit rests"));
    let summary = Desk::with(&(scenario + "[[sponsor]]")).summary();
    assert_eq!(summary["sponsors"][0]["instrument"], "ABC");
    desk.parkett("fit t.csv --mnemonic abc --out abc.toml").refused(&["abc.toml", "--force"]);
}

#[test]
fn the_same_trades_give_the_same_fit_in_each_format() {
    // Wednesday is quiet. In March, Frankfurt is an hour ahead of UTC.
    let (desk, trades) = (Desk::new(), seesaw(&["02", "03", "05"]));
    let utc = |time: &str| {
        format!("{}{:02}{}", &time[..11], time[11..13].parse::<u8>().unwrap() - 1, &time[13..])
    };
    let file = |header: &str, row: &dyn Fn(&str, &str) -> String| {
        header.to_owned()
            + &trades.iter().rev().map(|(time, price)| row(time, price) + "\n").collect::<String>()
    };
    desk.write(
        "t.csv",
        file("isin;time;price;volume\n", &|time, price| {
            format!("DE1;{time};{};100\nDE2;{time};7,5;9", price.replace('.', ","))
        }),
    );
    let header = "ISIN,Mnemonic,Date,Time,StartPrice,EndPrice,TradedVolume,NumberOfTrades\n";
    desk.write(
        "b.csv",
        file(header, &|time, price| {
            format!("DE1,X,{},{},{price},{price},100,1", &time[..10], &utc(time)[11..16])
        }),
    );
    desk.write(
        "p.json",
        file("", &|time, price| {
            format!(
                r#"{{"isin":"DE1","lastQty":100,"lastTrade":{price},"lastTradeTime":"{}Z"}}"#,
                utc(time)
            )
        }),
    );
    let fits = ["t.csv", "b.csv", "p.json"]
        .map(|it| desk.parkett(&format!("fit {it} --isin DE1 --json")).json());
    assert_eq!(statistic(&fits[0], "trades_per_day")[0], 51.0 / 4.0);
    assert!(fits[0]["warnings"].to_string().contains("no trade on 2026-03-04"));
    assert!(fits.iter().all(
        |it| it["settings"] == fits[0]["settings"] && it["statistics"] == fits[0]["statistics"]
    ));
}

#[test]
fn a_fit_finds_the_settings_of_a_simulated_share_and_takes_its_spread() {
    let flow =
        "profile = 'illiquid-share'\norder_size = 2000\norders_per_hour = 8\nvolatility = '3%'";
    let desk = Desk::with(&format!(
        "days = 120\n{DEMO}[instrument.flow]\n{flow}\nlimit_distance = '0.8%'"
    ));
    desk.parkett("run s.toml --out out").ok();
    let fit = desk.parkett("fit out/trades.csv --mnemonic DEMO --spread 1.5% --json").json();
    let value = |key: &str| {
        let found = fit["settings"].as_array().unwrap().iter().find(|it| it["key"] == key).unwrap();
        found["value"].as_str().unwrap().trim_end_matches('%').parse::<f64>().unwrap()
    };
    for (found, true_value) in [
        (value("volatility"), 3.0),
        (value("orders_per_hour"), 8.0),
        (number(&fit["spread"]), 0.015),
    ] {
        assert!((0.7..1.43).contains(&(found / true_value)), "{found} for {true_value}");
    }
    assert_eq!(basis(&fit, "limit_distance"), "fitted");
}

#[test]
fn data_that_cannot_be_fitted_is_refused_with_its_cause() {
    for (table, causes) in [
        ("time,price\n10:00,20", ["t.csv:1", "`quantity`"]),
        ("price,size\n20,1", ["t.csv:1", "`time`"]),
        ("time,price,size\n10:00,20,1\n10:01,zwanzig,1", ["t.csv:3", "zwanzig"]),
        ("time,price,size\n10:00,20,1\n09:30,20,1", ["t.csv:3", "out of time order"]),
        ("time,price,size,symbol\n10:00,20,1,Y", ["t.csv", "`X`"]),
        ("time,price,size\n19:00,20,1", ["t.csv", "09:00 to 17:30"]),
        ("", ["t.csv", "empty"]),
    ] {
        let desk = Desk::new();
        desk.write("t.csv", table);
        desk.parkett("fit t.csv --mnemonic X").refused(&causes);
    }
}

#[test]
fn a_leap_of_the_price_and_a_spread_that_the_trades_contradict_are_named() {
    let (desk, trades) = (Desk::new(), seesaw(&["02", "03"]));
    let rows: String = trades.iter().map(|(time, price)| format!("{time},{price},100\n")).collect();
    desk.write("t.csv", format!("time,price,size\n{rows}"));
    let output = desk.parkett("fit t.csv --mnemonic abc --spread 8% --profile etf --json");
    assert!(output.err.contains("wider than the trades allow"), "{}", output.err);
    assert_eq!(output.json()["profile"], "etf");
    desk.write("t.csv", format!("time,price,size\n{rows}2026-03-03T17:20:00,2010,100"));
    let output = desk.parkett("fit t.csv --mnemonic abc");
    assert!(output.err.contains("from 20.00 to 2010.00 at 2026-03-03T17:20"), "{}", output.err);
}

#[test]
fn repeated_trades_and_doubtful_quantities_are_named() {
    let desk = Desk::new();
    let rows = |days: &[&str]| -> String {
        seesaw(days).iter().map(|(time, price)| format!("{time},{price},100,7\n")).collect()
    };
    let write = |name: &str, rows: String| {
        desk.write(name, format!("time,price,quantity,volume\n{rows}"));
    };
    write("a.csv", rows(&["02"]));
    write("b.csv", rows(&["03"]));
    let apart = desk.parkett("fit a.csv b.csv --mnemonic abc");
    assert!(!apart.err.contains("count twice") && !apart.err.contains("all the volume"));
    assert!(apart.err.contains("`volume` is not read"), "{}", apart.err);
    assert!(apart.out.contains("new runs of 2 days"), "{}", apart.out);

    // Three days of 17 trades have 5,100 shares, and the block has three times as many.
    let odd = "2026-03-03T17:20:00,20,15300,7\n2026-03-03T17:21:00,20,0,7\n";
    write("c.csv", rows(&["02"]) + odd);
    let output = desk.parkett("fit a.csv b.csv c.csv --mnemonic abc");
    for part in ["c.csv", "has 17 of these trades too", "15,300 shares at 2026-03-03T17:20", "75%"]
    {
        assert!(output.err.contains(part), "{part}: {}", output.err);
    }
    assert!(output.out.contains("no shares do not count as trades (1)"), "{}", output.out);
}
