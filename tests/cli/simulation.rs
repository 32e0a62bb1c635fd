//! The simulated market and the built-in sponsor.

use crate::support::{DEMO, Desk, fields, number};
use parkett::engine::Price;
use serde_json::{Value, json};

fn flow() -> String {
    format!("{DEMO}dynamic_corridor = \"2%\"\n[instrument.flow]\n")
}

#[test]
fn sponsor_month_is_a_whole_month_with_interruptions() {
    let summary = Desk::new().parkett("run sponsor-month --json").json();
    let month = &summary["sponsors"][0]["months"][0];
    assert_eq!((&month["month"], &month["indicative"]), (&"2026-03".into(), &false.into()));
    assert!(month["compliant"] == true && month["interruptions"].is_number());
    // With 1.5 % a day and a few jumps of 3 %, a month's prices stay well within a factor of two.
    let instrument = &summary["instruments"][0];
    assert!(number(&instrument["high"]) < 2.0 * number(&instrument["low"]), "{instrument}");
}

/// A golden that pins only determinism and layout: across platforms, and across crate updates.
#[test]
fn sponsor_month_prints_what_it_always_has() {
    insta::assert_snapshot!(Desk::new().parkett("run sponsor-month").ok().out);
}

#[test]
fn sponsor_quarter_rates_the_narrower_quote_higher() {
    let summary = Desk::new().parkett("run sponsor-quarter --json").json();
    assert_eq!(summary["instruments"].as_array().unwrap().len(), 10);
    let [lean, steady] = [0, 1].map(|place| &summary["quarters"][place]);
    // S15: at most 70 % of the maximum spread is an A, and all of it a D.
    assert_eq!(fields(steady, ["name", "rating", "indicative"]), json!(["steady", "AA", false]));
    assert_eq!(fields(lean, ["name", "rating"]), json!(["lean", "AD"]));
}

/// The rows of `values.csv` for one instrument, as time and true value.
fn true_values(desk: &Desk, symbol: &str) -> Vec<(String, f64)> {
    desk.parkett("run s.toml --out out --force").ok();
    let text = desk.text("out/values.csv");
    assert!(text.starts_with("time,instrument,true_value,estimate\n"));
    let rows = text.lines().map(|row| row.split(',').collect::<Vec<_>>());
    rows.filter(|row| row[1] == symbol)
        .map(|row| (row[0].into(), row[2].parse().unwrap()))
        .collect()
}

#[test]
fn neither_a_strategy_nor_another_instrument_changes_the_news() {
    let alone = true_values(&Desk::with(&flow()), "DEMO");
    assert!(alone.len() > 800);
    let buyer =
        flow().replace("[instrument.flow]", "script = '10:00 a buy 90000 @ market'\nflow = {}");
    for other in
        [format!("{}[[sponsor]]", flow()), buyer, flow().replace("DEMO", "OTHER") + &flow()]
    {
        assert_eq!(true_values(&Desk::with(&other), "DEMO"), alone);
    }
}

#[test]
fn a_journal_keeps_the_true_value() {
    let desk = Desk::with(&format!("{}[[sponsor]]", flow()));
    let summary = desk.parkett("run s.toml --json --out out").json();
    assert_eq!(desk.parkett("score out/journal.bin --json --out again").json(), summary);
    assert_eq!(desk.text("again/values.csv"), desk.text("out/values.csv"));
    let (instrument, card) = (&summary["instruments"][0], &summary["sponsors"][0]);
    let change = number(&card["position"])
        * (number(&instrument["true_value"]) - number(&instrument["last"]));
    assert!(change != 0.0);
    assert!(
        (number(&card["net_profit_at_true_value"]) - number(&card["net_profit"]) - change).abs()
            < 1e-4
    );
}

#[test]
fn two_values_correlate_by_the_product_of_their_keys_and_move_by_their_volatility() {
    let instrument = |symbol: &str, correlation: &str| {
        let keys = "orders_per_hour = 0\nmarket_makers = 0\njumps_per_day = 0\nvolatility = '1%'\nclustering = 0";
        format!(
            "{}[instrument.flow]\n{keys}\ncorrelation = '{correlation}'\n",
            DEMO.replace("DEMO", symbol)
        )
    };
    let instruments = [("A", "90%"), ("B", "80%"), ("C", "-50%"), ("D", "0%")];
    let desk =
        Desk::with(&format!("days = 40\n{}", instruments.map(|(a, b)| instrument(a, b)).concat()));
    let [a, b, c, d] = instruments.map(|(symbol, _)| {
        let values = true_values(&desk, symbol);
        let hours: Vec<_> = values.chunk_by(|a, b| a.0[..13] == b.0[..13]).collect();
        hours.iter().map(|it| (it[it.len() - 1].1 / it[0].1).ln()).collect::<Vec<f64>>()
    });
    let product = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>();
    assert_eq!(a.len(), 400);
    for (other, expected) in [(&b, 0.72), (&c, -0.45), (&d, 0.0)] {
        let correlation = product(&a, other) / (product(&a, &a) * product(other, other)).sqrt();
        assert!((correlation - expected).abs() < 0.15, "{correlation} for {expected}");
        let volatility = (product(other, other) / 40.0).sqrt();
        assert!((volatility - 0.01).abs() < 0.0015, "{volatility}");
    }
}

#[test]
fn an_absurd_price_finds_a_seller_at_a_sane_one() {
    for profile in ["small-cap", "illiquid-share"] {
        for line in ["08:55 a buy 2000 @ 200 id=a", "10:00 a buy 2000 @ 200 id=a"] {
            let script =
                format!("script = '{line}'\ndynamic_corridor = '2%'\nflow.profile = '{profile}'");
            let trades = Desk::with(&format!("{DEMO}{script}")).events("traded");
            let own: Vec<&Value> = trades.iter().filter(|it| it["buy"] == "a").collect();
            assert_eq!(own.iter().map(|it| number(&it["quantity"])).sum::<f64>(), 2000.0, "{line}");
            assert!(own.iter().all(|it| number(&it["price"]) < 22.0), "{profile}, {line}: {own:?}");
        }
    }
}

#[test]
fn no_setting_at_its_bound_stops_the_clock() {
    for keys in [
        "feed_delay = '0s'\norder_delay = '0s'\njitter = '0s'",
        "volatility = '100%'\njump_size = '100%'\njumps_per_day = 1000\ninformed = '100%'",
        "limit_distance = '0%'\nmarket_maker_spread = '0%'\nprotection = '0%'\norder_lifetime = '0s'",
        "limit_distance = '100%'\nmarket_maker_spread = '100%'\nprotection = '100%'",
        "orders_per_hour = 0\nmomentum_per_hour = 0\nvolatility = '0%'\nmoves_per_hour = 1",
        "clustering = 1.5\nbusy_morning = 100\nfollow_ups = '95%'\nmarket_orders = '100%'",
        "order_size = 1000000000000\ncorrelation = '-100%'",
    ] {
        for market in ["xetra", "stuttgart"] {
            let sponsor = if market == "xetra" { "[[sponsor]]" } else { "" };
            let text = format!(
                "market = '{market}'\ndays = 2\n{DEMO}[instrument.flow]\n{keys}\n{sponsor}"
            );
            assert_eq!(Desk::with(&text).summary()["days"], 2, "{keys}");
        }
    }
}

#[test]
fn auction_interest_peaks_at_the_close() {
    let desk = Desk::with(&format!("days = 10\n{DEMO}[instrument.flow]"));
    let volume = |hour: &str| -> u64 {
        let auctions = desk.events("uncrossed").into_iter();
        let at_hour = auctions.filter(|it| it["time"].as_str().unwrap().contains(hour));
        at_hour.filter_map(|it| it["volume"].as_u64()).sum()
    };
    let [opening, intraday, closing] = ["T09:", "T13:", "T17:"].map(volume);
    assert!(closing > opening && opening > intraday, "{opening} {intraday} {closing}");
}

#[test]
fn the_sponsor_quotes_its_spread_and_size_and_leans_against_its_position() {
    let sponsor = "[[sponsor]]\nspread = 0.40\nsize = 500\nskew = 0.5";
    let text = format!("{DEMO}script = \"10:00:00 a sell 500 @ market\"\n{sponsor}");
    let quotes = Desk::with(&text).events("accepted");
    let quotes = quotes.iter().filter(|it| it["participant"] == "ds");
    let prices: Vec<f64> = quotes
        .inspect(|it| assert_eq!(it["quantity"], 500))
        .map(|it| number(&it["price"]))
        .collect();
    // The trade at 19.80 takes 12 % of 0.20 off its estimate. Long one size, it shifts the quote down
    // by half of the half spread, to 19.676 and 20.076, and rounds inwards.
    assert_eq!(prices, [19.80, 20.20, 19.68, 20.07]);
}

#[test]
fn the_sponsor_does_not_chase_its_own_limit_in_a_call() {
    let desk =
        Desk::with(&format!("{DEMO}script = \"08:51:00 a buy 100000 @ market\"\n[[sponsor]]"));
    assert!(number(&desk.events("uncrossed")[0]["price"]) < 20.0 * 1.04);
}

#[test]
fn profit_and_position_reconcile_with_the_trades() {
    let desk = Desk::with(&format!("start = 2026-03-31\ndays = 2\n{}[[sponsor]]", flow()));
    let (mut position, mut cents, mut last) = (0, 0, 0);
    for trade in desk.events("traded") {
        last = (number(&trade["price"]) * 100.0).round() as i64;
        let bought = i64::from(trade["buyer"] == "ds") - i64::from(trade["seller"] == "ds");
        position += bought * trade["quantity"].as_i64().unwrap();
        cents -= bought * trade["quantity"].as_i64().unwrap() * last;
    }
    let sponsor = &desk.summary()["sponsors"][0];
    let profit = |of: &Value| (number(&of["profit"]) * 100.0).round() as i64;
    assert_ne!(cents, 0);
    assert_eq!(
        (sponsor["position"].as_i64(), profit(sponsor)),
        (Some(position), cents + position * last)
    );
    let part = |name: &str| sponsor[name].as_str().unwrap().parse::<Price>().unwrap().units();
    assert_eq!(part("spread_earned") + part("inventory_result"), part("profit"));
    assert_eq!(part("profit") - part("fees") + part("refunded"), part("net_profit"));
    assert_eq!(profit(&sponsor["months"][0]) + profit(&sponsor["months"][1]), profit(sponsor));
}
