//! Scores, with expected values worked out from the rules.
//!
//! The share is of class 2 at 20.00, so a quote needs 375 shares a side within 3 %. The day has
//! exactly 10,000 seconds of continuous trading, from 09:00:00 to 11:46:40.

use crate::support::{DEMO, Desk, number};
use serde_json::{Value, json};

const RULES: &str =
    "[rules]\nrandom_end = \"0s\"\nintraday = \"none\"\nclosing = \"11:46:40-11:50\"\n";
const QUOTE: &str = "ds quote 400 @ 20.00 / 400 @ 20.30";

pub struct Day<'a> {
    pub top: &'a str,
    pub instrument: &'a str,
    pub sponsor: &'a str,
}

pub const PLAIN: Day<'_> = Day { top: "", instrument: "liquidity_class = 2", sponsor: "" };

impl Day<'_> {
    /// `QUOTE` in the script stands for a valid quote, at half of the maximum spread.
    pub fn desk(&self, script: &str) -> Desk {
        let (Self { top, instrument, sponsor }, script) = (self, script.replace("QUOTE", QUOTE));
        let sponsor =
            format!("[[sponsor]]\nparticipant = \"ds\"\nstrategy = \"script\"\n{sponsor}");
        Desk::with(&format!(
            "{top}\n{RULES}{DEMO}{instrument}\nscript = \"\"\"\n{script}\n\"\"\"\n{sponsor}"
        ))
    }

    pub fn month(&self, script: &str) -> Value {
        self.desk(script).summary()["sponsors"][0]["months"][0].clone()
    }
}

#[test]
fn s6_validity_on_each_edge_and_just_beside_it() {
    for (script, presence) in [
        ("ds quote 375 @ 20.00 / 375 @ 20.60", 1.0),
        ("ds quote 375 @ 20.00 / 375 @ 20.61", 0.0),
        ("ds quote 374 @ 20.00 / 375 @ 20.60", 0.0),
        ("ds quote 375 @ 20.00 / 374 @ 20.60", 0.0),
        ("ds quote 400 @ 20.00 / 800 @ 20.60", 1.0),
        ("ds quote 801 @ 20.00 / 400 @ 20.60", 0.0),
        // Flagged, visible limit orders count, and sizes at one price add up.
        ("ds buy 200 @ 20 lp; ds buy 175 @ 20 lp; ds sell 375 @ 20.6 lp", 1.0),
        // A further order spoils nothing, whichever of them make the valid pair.
        ("ds quote 400 @ 20 / 400 @ 20.6; ds buy 5000 @ 20 lp", 1.0),
        ("ds buy 9000 @ 20 lp; ds buy 200 @ 20 lp; ds buy 175 @ 20 lp; ds sell 375 @ 20.6 lp", 1.0),
        ("ds buy 9000 @ 20 lp; ds buy 200 @ 20 lp; ds sell 375 @ 20.6 lp", 0.0),
        ("ds buy 200 @ 20 lp; ds buy 175 @ 19.99 lp; ds sell 375 @ 20.5 lp", 0.0),
        ("ds buy 375 @ 20; ds sell 375 @ 20.6 lp", 0.0),
        ("ds buy 375 @ 20 lp hidden; ds sell 375 @ 20.6 lp", 0.0),
        ("ds buy 500 @ 20 lp peak=100; ds sell 375 @ 20.6 lp", 0.0),
        ("ds buy 375 @ 20 lp only=closing; ds sell 375 @ 20.6 lp", 0.0),
        ("ds buy 375 @ 20 lp stop=25; ds sell 375 @ 20.6 lp", 0.0),
        ("other quote 375 @ 20.00 / 375 @ 20.60", 0.0),
    ] {
        let script = format!("08:00:00 {}", script.replace("; ", "\n08:00:00 "));
        assert_eq!(PLAIN.month(&script)["presence"], presence, "{script}");
    }
}

#[test]
fn s6_a_fill_can_end_validity() {
    let month = PLAIN.month("08:00:00 QUOTE\n09:10:00 a buy 25 @ 21\n09:50:00 a buy 1 @ 21");
    assert_eq!(month["presence"], 0.3);
}

#[test]
fn s6_the_narrowest_valid_pair_counts() {
    // 20.05 is too small and 20.15 is unbalanced against 400, which leaves 20.00 to 20.24.
    let orders = ["buy 10 @ 20.05", "sell 900 @ 20.15", "sell 400 @ 20.24", "buy 400 @ 19.90"];
    let script = orders.map(|order| format!("08:00:01 ds {order} lp")).join("\n");
    assert_eq!(PLAIN.month(&format!("08:00:00 QUOTE\n{script}"))["atwsbs"], 0.4);
}

#[test]
fn s7_s9_ninety_percent_meets_ninety_percent() {
    let away_until =
        |time: &str| PLAIN.month(&format!("08:00:00 QUOTE\n10:00:00 ds pull\n{time} QUOTE"));
    let month = away_until("10:16:40");
    assert_eq!(
        json!([month["presence"], month["compliant"], month["rating"]]),
        json!([0.9, true, "AA"])
    );
    let month = away_until("10:16:40.000000001");
    assert_eq!(
        json!([month["compliant"], month["refund"], month["rating"]]),
        json!([false, false, null])
    );
    assert_eq!(month["shortfalls"][0]["missing_seconds"], 1e-9);
}

#[test]
fn a_failed_minimum_says_by_how_much() {
    let printed = PLAIN.desk("08:00:00 QUOTE\n11:13:20 ds pull").parkett("run s.toml").ok().out;
    assert!(printed.contains("minimum missed by 10.00 points (16m 40s)"), "{printed}");
    assert!(printed.contains("minimum missed by 40.00 points (1 auction)"), "{printed}");
}

#[test]
fn s8_a_quote_stands_from_60_seconds_into_the_call() {
    let foreign = Day { instrument: "liquidity_class = 2\nkind = \"foreign-share\"", ..PLAIN };
    for (script, domestic_rate, foreign_rate) in [
        ("08:51:00 QUOTE", 1.0, 1.0),
        ("08:51:00.000000001 QUOTE", 0.0, 1.0),
        ("09:00:00 QUOTE", 0.0, 0.0),
        ("08:50:00 QUOTE\n08:50:30 ds pull\n08:51:00 QUOTE", 1.0, 1.0),
        ("08:50:00 QUOTE\n08:55:00 ds pull\n08:55:01 QUOTE", 0.0, 1.0),
        ("08:50:00 QUOTE\n08:55:00 ds quote 500 @ 21.00 / 500 @ 21.30", 1.0, 1.0),
        ("08:50:00 QUOTE\n08:59:59 ds pull", 0.0, 0.0),
        ("08:50:00 QUOTE\n08:55:00 a buy 400 @ 20.30", 1.0, 1.0),
    ] {
        assert_eq!(PLAIN.month(script)["opening_auctions"], domestic_rate, "{script}");
        assert_eq!(foreign.month(script)["opening_auctions"], foreign_rate, "{script}");
    }
}

#[test]
fn s7_s8_interruptions_are_counted_apart_from_presence_and_auctions() {
    let day = Day { instrument: "liquidity_class = 2\ndynamic_corridor = \"1%\"", ..PLAIN };
    // The interruption takes 120 of the 10,000 seconds, and 988 of the rest are without a quote.
    let month =
        day.month("08:00:00 QUOTE\n10:00:00 a buy 1 @ 21\n11:00:00 ds pull\n11:16:28 QUOTE");
    assert_eq!(
        json!([month["presence"], month["interruptions"], month["auctions"]]),
        json!([0.9, 1.0, 1.0])
    );
    // An extended auction is no interruption, nor is one that turns into the closing call.
    for script in ["08:55:00 a buy 1 @ 20.30", "11:46:00 a buy 1 @ 20.30"] {
        let month = day.month(&format!("08:00:00 QUOTE\n{script}"));
        assert_eq!(json!([month["interruptions"], month["auctions"]]), json!([null, 1.0]));
    }
}

#[test]
fn s13_to_s15_trades_earn_bonus_time() {
    // 750 shares are two minimum sizes: an hour. The quote stands at half of the maximum.
    let month =
        PLAIN.month("08:00:00 ds quote 1500 @ 20.00 / 1500 @ 20.30\n10:00:00 a buy 750 @ 21");
    assert_eq!(month["aqtb"], 1.36);
    assert_eq!(month["atwsbs"], 5000.0 / 13_600.0);
    assert_eq!(
        json!([month["position"], month["profit"], month["passive_share"]]),
        json!([-750, "0.00", 1.0])
    );
}

#[test]
fn s15_each_grade_ends_on_its_threshold() {
    for (ask, rating) in
        [("45", "AA"), ("46", "AB"), ("48", "AB"), ("49", "AC"), ("51", "AC"), ("52", "AD")]
    {
        assert_eq!(
            PLAIN.month(&format!("08:00:00 ds quote 400 @ 20.00 / 400 @ 20.{ask}"))["rating"],
            rating
        );
    }
    // Half of the time at two thirds and half at five sixths is exactly 75 %.
    let script =
        "08:00:00 ds quote 400 @ 20.00 / 400 @ 20.40\n10:23:20 ds quote 400 @ 20.00 / 400 @ 20.50";
    assert_eq!(PLAIN.month(script)["rating"], "AA");
}

#[test]
fn s4_duties_follow_last_weeks_last_price() {
    // Thursday's trade at 10.00 raises the minimum size to 750, from Monday and not from Friday.
    let day = Day { top: "start = 2026-03-05\ndays = 3", ..PLAIN };
    let quote = |day: &str| format!("2026-03-{day}T08:00:00 ds quote 749 @ 9.90 / 749 @ 10.10");
    let script = [
        quote("05"),
        "10:00:00 a buy 1 @ 10\n10:00:00 b sell 1 @ 10".into(),
        quote("06"),
        quote("09"),
    ];
    assert_eq!(number(&day.month(&script.join("\n"))["presence"]), 2.0 / 3.0);
}

#[test]
fn s9_only_a_month_that_is_covered_in_part_is_indicative() {
    let months = |top: &str| {
        let summary = Day { top, ..PLAIN }.desk("").summary();
        let months = summary["sponsors"][0]["months"].as_array().unwrap().iter();
        json!(months.map(|it| json!([it["month"], it["indicative"]])).collect::<Vec<_>>())
    };
    // February 2026 has 20 trading days, from Monday the 2nd.
    assert_eq!(months("start = 2026-02-01\ndays = 20"), json!([["2026-02", false]]));
    assert_eq!(months("start = 2026-02-02\ndays = 19"), json!([["2026-02", true]]));
    assert_eq!(months("start = 2026-02-03\ndays = 19"), json!([["2026-02", true]]));
    assert_eq!(
        months("start = 2026-01-30\ndays = 22"),
        json!([["2026-01", true], ["2026-02", false], ["2026-03", true]])
    );
}

#[test]
fn limits_prints_the_guides_example() {
    let desk = Desk::new();
    let limits = |arguments: &str| desk.parkett(&format!("limits {arguments} --json")).json();
    assert_eq!(
        limits("--class 2 --price 21.50"),
        json!({"minimum_size": 349, "maximum_spread": "3%"})
    );
    assert_eq!(
        limits("--class 2 --price 5"),
        json!({"minimum_size": 1500, "maximum_spread": "0.24"})
    );
    assert_eq!(limits("--class 3 --price 610 --edition v11")["minimum_size"], 25);
    desk.parkett("limits --class 2 --price 0").refused(&["above zero"]);
}

#[test]
fn a_trade_with_itself_leaves_the_markouts_alone() {
    let script = "10:00:00 ds quote 500 @ 19.90 / 500 @ 20.10\n10:01:00 ann buy 10 @ market\n\
                  11:00:00 ds buy 10 @ 20.10";
    let desk = Desk::with(&format!(
        "{}\n[[sponsor]]\nstrategy = 'script'",
        crate::support::scripted(script)
    ));
    // It sold at 20.10, and the middle stays at 20.00.
    let markout =
        crate::support::number(&desk.summary()["sponsors"][0]["markouts"][0]["basis_points"]);
    assert!((markout - 1e4 * 0.10 / 20.10).abs() < 1e-9, "{markout}");
}
