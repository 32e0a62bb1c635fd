//! The built-in sponsors are worth recommending.

use crate::support::{DEMO, Desk, number};
use serde_json::Value;

const NO_RISK: &str =
    "flow = { volatility = '0%', jumps_per_day = 0, overnight_gap = '0%', informed = '0%' }";

fn cards(days: u32, keys: &str) -> Vec<Value> {
    let desk =
        Desk::with(&format!("days = {days}\n{DEMO}tick_band = 4\nliquidity_class = 2\n{keys}"));
    let card = |seed| {
        desk.parkett(&format!("run s.toml --seed {seed} --json")).json()["sponsors"][0].take()
    };
    (0..4).map(card).collect()
}

#[test]
fn the_default_earns_where_there_is_no_risk() {
    let cards = cards(10, &format!("{NO_RISK}\n[[sponsor]]"));
    assert!(cards.iter().map(|it| number(&it["net_profit"])).sum::<f64>() > 0.0, "{cards:?}");
}

#[test]
fn a_modest_position_limit_does_not_cost_the_mandate() {
    // S2: the minimum size is 375, so the limit has room for two fills.
    for card in cards(10, "flow = {}\n[[sponsor]]\nspread = '0.5%'\nposition_limit = 800") {
        assert!(number(&card["months"][0]["presence"]) > 0.9, "{card}");
        assert!(number(&card["largest_position"]) <= 800.0, "{card}");
    }
}

#[test]
fn a_restless_market_does_not_keep_it_in_retreat() {
    let flow = "flow = { informed = '100%', volatility = '5%', market_maker_spread = '0.1%' }";
    for card in cards(1, &format!("{flow}\n[[sponsor]]")) {
        assert_eq!(card["months"][0]["rating"], "AA", "{card}");
    }
}

fn quotes(script: &str, keys: &str) -> Vec<(String, u64)> {
    let text = format!(
        "{DEMO}liquidity_class = 2\nscript = \'\'\'\n{script}\n\'\'\'\n[[sponsor]]\n{keys}"
    );
    let desk = Desk::with(&text);
    assert_eq!(desk.events("traded").iter().filter(|it| it["aggressor"] == "buy").count(), 0);
    let own = desk.events("accepted").into_iter().filter(|it| it["participant"] == "ds");
    own.map(|it| (it["price"].as_str().unwrap().into(), it["quantity"].as_u64().unwrap())).collect()
}

#[test]
fn a_size_may_be_a_multiple_of_the_minimum() {
    // S2: 7,500 / 20 is 375, and one and a half times that is rounded up. 1 % of 19.90 is 0.199.
    let quotes = quotes("", "spread = '1%'\nsize = '1.5x'");
    assert_eq!(quotes[..2], [("19.90".into(), 563), ("20.09".into(), 563)]);
}

#[test]
fn it_retreats_to_the_duties_while_the_price_runs() {
    let script = "10:00:00 ann sell 1000 @ 19 ioc\n10:00:01 ann sell 1000 @ 19 ioc\n10:00:02 ann sell 1000 @ 19 ioc";
    let sizes = |retreat: &str| {
        let quotes = quotes(script, &format!("spread = '1%'\nsize = 1000\nretreat = '{retreat}'"));
        let mut sizes: Vec<u64> = quotes.into_iter().map(|it| it.1).collect();
        sizes.dedup();
        sizes
    };
    assert_eq!(sizes("2m"), [1000, 375, 1000]);
    assert_eq!(sizes("0m"), [1000]);
}
