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

#[test]
fn a_sponsor_or_another_instrument_leaves_the_noise_alone() {
    // The other traders look at the book, so a sponsor may change what they do.
    let flow = || flow() + "informed = \"0%\"\nmomentum_per_hour = 0\nmarket_makers = 0\n";
    let noise = |text: String| -> Vec<Value> {
        let orders = Desk::with(&text).events("accepted").into_iter();
        orders
            .filter(|it| it["instrument"] == "DEMO" && it["participant"] != "ds")
            .filter(|it| it["time"].as_str() < Some("2026-03-02T17:35"))
            .collect()
    };
    let alone = noise(flow());
    assert!(alone.len() > 400);
    assert_eq!(noise(format!("{}[[sponsor]]", flow())), alone);
    assert_eq!(noise(flow().replace("DEMO", "OTHER") + &flow()), alone);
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
    // Long one size at 19.80, it shifts the quote down by half of the half spread.
    assert_eq!(prices, [19.80, 20.20, 19.50, 19.90]);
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
