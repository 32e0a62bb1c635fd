//! What makes a backtest trustworthy: delays, adverse selection, limits and no sight of the future.

use crate::support::{DEMO, Desk, fields, number, scripted};
use serde_json::{Value, json};

fn own(events: Vec<Value>) -> Vec<Value> {
    events.into_iter().filter(|it| it["participant"] == "ds").collect()
}

#[test]
fn changing_the_input_after_a_time_changes_nothing_before_it() {
    for strategy in ["minimum", "inventory-skew", "avellaneda-stoikov", "selective"] {
        let events = |late_price: &str, late_order: &str| -> (Vec<String>, Vec<String>) {
            let flow = "[instrument.flow]\nformat = 'prices'\nfiles = 'p.csv'";
            let sponsor = format!("[[sponsor]]\nstrategy = '{strategy}'\nsignal.noise = '0.1%'");
            let desk = Desk::with(&format!("{}{flow}\n{sponsor}", scripted(late_order)));
            desk.write(
                "p.csv",
                format!("time,price\n09:30,20.10\n11:00,20.30\n12:00,{late_price}"),
            );
            let out = desk.parkett("run s.toml --events").ok().out;
            let is_early = |line: &String| {
                serde_json::from_str::<Value>(line).unwrap()["time"].as_str()
                    < Some("2026-03-02T12")
            };
            out.lines().map(String::from).partition(is_early)
        };
        let (early, late) = events("20.20", "");
        assert!(early.len() > 300);
        for other in [events("19.00", ""), events("20.20", "12:00:00 a buy 5000 @ market")] {
            assert!(other.0 == early && other.1 != late, "{strategy}");
        }
    }
}

/// The net profits of two settings, on the same thirty markets.
fn assert_second_costs_money(flow: &str, sponsor: &str, vary: &str) {
    let flow = format!("[instrument.flow]\nvolatility = '3%'\nmoves_per_hour = 30\n{flow}");
    let desk = Desk::with(&format!("{DEMO}{flow}\n[[sponsor]]\nspread = '0.3%'\n{sponsor}"));
    let sweep = desk.parkett(&format!("sweep s.toml --seeds 30 --json --vary {vary}")).json();
    let [better, worse] = [0, 1].map(|place| &sweep["candidates"][place]);
    assert!(number(&worse["profit_high"]) < number(&better["profit_low"]), "{better}\n{worse}");
}

#[test]
fn more_delay_costs_the_sponsor_money() {
    let quick = "feed_delay = '0s'\nsignal.delay = '0s'";
    assert_second_costs_money("informed = '0%'", quick, "order_delay=1ms,1s");
}

#[test]
fn more_informed_flow_costs_the_sponsor_money() {
    // Without delays, public news costs it nothing.
    let quick = "feed_delay = '0s'\norder_delay = '0s'";
    assert_second_costs_money("", quick, "flow.informed=0%,100%");
}

#[test]
fn an_answer_takes_the_feed_delay_and_the_order_delay() {
    let sponsor = "[[sponsor]]\nfeed_delay = '2s'\norder_delay = '3s'";
    let answer = |more: &str| {
        let text = format!("{}{sponsor}\n{more}", scripted("10:00:00 a sell 300 @ market"));
        own(Desk::with(&text).events("accepted"))[2]["time"].as_str().unwrap()[11..].to_owned()
    };
    assert!(answer("").trim_end_matches(['0', '.']) == "10:00:05", "{}", answer(""));
    let jittered = answer("jitter = '1s'");
    assert!(answer("") < jittered && jittered.as_str() < "10:00:07", "{jittered}");
}

#[test]
fn the_position_never_passes_its_limit() {
    let sells: String =
        (10..30).map(|it| format!("10:00:{it} a sell 200 @ market ioc\n")).collect();
    // The desk hears of its fills late, so it cannot keep the limit by itself.
    let sponsor = "[[sponsor]]\nposition_limit = 700\nsize = 500\nfeed_delay = '3s'";
    let card = &Desk::with(&(scripted(&sells) + sponsor)).summary()["sponsors"][0];
    assert!((500.0..=700.0).contains(&number(&card["largest_position"])), "{card}");
}

#[test]
fn the_accounts_of_a_round_trip() {
    let script = "09:10:00 ds quote 400 @ 19.90 / 400 @ 20.10
        10:00:00 a sell 100 @ market
        10:00:05 ds quote 400 @ 19.50 / 400 @ 19.70
        11:00:00 a buy 100 @ market";
    let text = scripted(script) + "[[sponsor]]\nstrategy = 'script'";
    let card = &Desk::with(&text).summary()["sponsors"][0];
    // Each fill is 0.10 from the middle, and the middle falls by 0.40 under 100 shares.
    let names = ["spread_earned", "inventory_result", "profit", "drawdown", "largest_position"];
    assert_eq!(fields(card, names), json!(["20.00", "-40.00", "-20.00", "20.00", 100]));
    // After a second both fills stand at +10. After ten the first stands at -30.
    let markout = |place: usize| fields(&card["markouts"][place], ["seconds", "total"]);
    assert_eq!([markout(0), markout(1)], [json!([1, "20.00"]), json!([10, "-20.00"])]);
}

#[test]
fn every_built_in_strategy_keeps_the_mandate() {
    for strategy in ["minimum", "inventory-skew", "avellaneda-stoikov", "selective"] {
        let market = "dynamic_corridor = '2%'\n[instrument.flow]\nvolatility = '4%'";
        let text = format!("days = 5\n{DEMO}{market}\n[[sponsor]]\nstrategy = '{strategy}'");
        let month = Desk::with(&text).summary()["sponsors"][0]["months"][0].take();
        assert_eq!(month["compliant"], true, "{strategy}: {month}");
        let is_absent = number(&month["presence"]) < 0.97;
        assert_eq!(is_absent, strategy == "selective", "{strategy}: {month}");
    }
}

#[test]
fn the_minimum_strategy_quotes_the_duties() {
    let text = format!("{DEMO}liquidity_class = 2\n[[sponsor]]\nstrategy = 'minimum'");
    let quote = own(Desk::with(&text).events("accepted"));
    // S2: 7,500 / 20. S1: 3 % of 19.70 is 0.591.
    let side = |place: usize| fields(&quote[place], ["quantity", "price"]);
    assert_eq!([side(0), side(1)], [json!([375, "19.70"]), json!([375, "20.29"])]);
}
