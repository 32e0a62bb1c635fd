//! Stuttgart: the built-in QLP, its scorecard, and what the files take.

use crate::support::{DEMO, Desk, fields, number, scripted};
use serde_json::{Value, json};

fn stuttgart(text: &str) -> Desk {
    Desk::with(&format!("market = \"stuttgart\"\n{text}"))
}

fn scorecard(name: &str) -> Value {
    Desk::new().parkett(&format!("run {name} --json")).json()["qlps"][0].clone()
}

#[test]
fn q19_the_scorecard_follows_from_the_script() {
    let card = scorecard("q19-scorecard");
    // One of ten hours is missing. The alerts wait 1 and 3 seconds.
    assert_eq!(
        fields(&card, ["presence", "mean_reaction_seconds", "longest_reaction_seconds"]),
        json!([0.9, 2.0, 3.0])
    );
    // It sells 100 at 50.10 and buys 100 at 49.90, of 300 in all.
    assert_eq!(fields(&card, ["volume", "position", "profit"]), json!([200, 0, "20.00"]));
    assert_eq!(card["liquidity_share"], 2.0 / 3.0);
    // 100 x 0.10 for ann, 200 x 0.10 for bob and 100 x 0.30 for cem.
    assert_eq!(card["price_improvement"], "60.00");
    let outage =
        json!({"start": "2026-03-02T11:00:00.000000000", "end": "2026-03-02T11:45:00.000000000"});
    assert_eq!(card["outages"], json!([outage]));
}

#[test]
fn q17_q18_duties_are_met_on_their_edges_and_missed_beside_them() {
    assert_eq!(
        fields(&scorecard("q17-bond-x"), ["presence", "short_determinations"]),
        json!([0.8, 1])
    );
    assert_eq!(scorecard("q18-best-x")["market_maker_presence"], 0.75);
}

#[test]
fn a_bonds_money_is_a_percentage_of_the_nominal() {
    let script =
        "10:00:00 a buy 10000 @ market\n11:00:00 exchange reference 19 / 19\n11:00:01 b buy 5 @ 19";
    let qlp = "qlp = { spread = 0.20, inventory_limit = 10000 }";
    for (kind, turnover, profit) in
        [("bond", "2010.00", "110.00"), ("bond-by-piece", "201000.00", "11000.00")]
    {
        let summary = stuttgart(&format!("{}kind = \"{kind}\"\n{qlp}", scripted(script))).summary();
        // The QLP sells 10,000 at 20.10. A price without turnover then values them at 19.00.
        assert_eq!(summary["instruments"][0]["turnover"], turnover);
        assert_eq!(summary["qlps"][0]["profit"], profit);
    }
}

#[test]
fn the_built_in_qlp_keeps_its_spread_reaction_and_inventory_limit() {
    let script = "09:00:00 exchange reference 20.50 / 21.50\n10:00:00 a buy 500 @ market id=a\n10:00:02.999 wait
expect no-trade\n10:00:03 wait\n10:00:04 wait\nexpect trade 300 @ 21.10 sell=qlp.ask\n11:00:00 wait\nexpect resting a 200 @ market
12:00:00 a cancel a\n12:00:00 exchange reference 20.95 / 21.05\n12:00:00 b sell 100 @ market\n12:01:00 wait\nexpect trade 100 @ 20.95";
    let qlp = "[instrument.qlp]\nspread = 0.20\nreaction = \"3s\"\ninventory_limit = 300";
    let desk = stuttgart(&format!("{}{qlp}", scripted(script)));
    desk.parkett("check s.toml").ok();
    assert_eq!(desk.summary()["qlps"][0]["position"], -200);
}

#[test]
fn q1_every_day_has_a_price_unless_no_frame_can_be_had() {
    let desk = stuttgart(&format!(
        "days = 2\n{}",
        scripted("2026-03-03T08:30:00 exchange reference 0 / 0")
    ));
    let prices = desk.events("uncrossed");
    assert_eq!(
        prices.iter().map(|it| fields(it, ["price", "volume", "suffix"])).collect::<Vec<_>>(),
        [json!(["20.00", 0, "-T"])]
    );
    assert_eq!(desk.summary()["qlps"][0]["days_without_price"], 1);
}

#[test]
fn q16_the_built_in_qlp_asks_for_consent() {
    let script = "10:00:00 exchange reference 30 / 30\n10:00:00 a buy 5 @ market\n10:00:05 wait\nexpect trade 5 @ 30";
    stuttgart(&format!("{}kind = \"bond\"", scripted(script))).parkett("check s.toml").ok();
}

#[test]
fn tables_give_the_scripts_events() {
    let script = "09:00:00 exchange reference 19.50 / 700 @ 20.50\n09:01:00 qlp indicate 19.90 / - arranged
09:01:01 a sell 50 @ market id=a\n09:01:10 qlp frame 10 @ 19.90 / 20 @ 20.10 by-time with m buy 5 @ 20 id=m";
    let expected = stuttgart(&format!("{}qlp = \"script\"", scripted(script))).summary();
    assert_eq!(expected["volume"], 15);
    let desk =
        stuttgart(&format!("{DEMO}qlp = \"script\"\norders = \"o.csv\"\nreference = \"r.csv\""));
    desk.write("r.csv", "Time;Bid;Ask;Ask_Size\r\n9:00;19,50;20,50;700\r\n");
    desk.write(
        "o.csv",
        "time,participant,action,id,quantity,price,options\n09:01,qlp,indicate,,,19.90/-,arranged
09:01:01,a,sell,a,50,market\n09:01:10,qlp,frame,,10/20,19.90/20.10,by-time with m buy 5 @ 20 id=m",
    );
    assert_eq!(desk.summary(), expected);
}

#[test]
fn stuttgart_day_trades_within_its_limit_and_replays() {
    let desk = Desk::new();
    let live = desk.parkett("run stuttgart-day --json --out out").json();
    assert!(
        number(&live["trades"]) > 100.0 && number(&live["qlps"][0]["position"]).abs() <= 1500.0
    );
    assert_eq!(desk.parkett("replay out/journal.bin --json").json(), live);
}

#[test]
fn what_belongs_to_the_other_venue_is_named() {
    let warned =
        stuttgart(&format!("[rules]\nrandom_end = \"0s\"\n{DEMO}dynamic_corridor = \"2%\""))
            .parkett("run s.toml")
            .ok();
    assert!(
        warned.err.contains("`random_end` has no effect") && warned.err.contains("s.toml:7"),
        "{}",
        warned.err
    );
    stuttgart(&format!("{DEMO}[[sponsor]]"))
        .parkett("run s.toml")
        .refused(&["s.toml:5", "Stuttgart has a QLP"]);
    stuttgart(&scripted("10:00:00 ann frame 19 / 21"))
        .parkett("run s.toml")
        .refused(&["only `qlp`"]);
    Desk::with(&format!("{DEMO}kind = \"bond\""))
        .parkett("run s.toml")
        .refused(&["s.toml:4", "stuttgart"]);
    assert_eq!(
        Desk::with(&scripted("10:00:00 qlp frame 19 / 21")).events("rejected")[0]["rule"],
        "Q1"
    );
}
