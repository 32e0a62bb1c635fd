//! Q19: what the scorecard holds against a QLP, and what it leaves out.

use crate::stuttgart::stuttgart;
use crate::support::{fields, scripted};
use serde_json::{Value, json};

/// The scorecard of a scripted QLP, in an instrument with these further keys.
fn card(keys: &str, script: &str) -> Value {
    stuttgart(&format!("{}qlp = 'script'\n{keys}", scripted(script))).summary()["qlps"][0].take()
}

pub fn outages(card: &Value) -> Vec<String> {
    let describe = |outage: &Value| {
        let [start, end] = ["start", "end"].map(|key| &outage[key].as_str().unwrap()[11..16]);
        format!("{start}-{end}{}", if outage["exceptional"] == true { " exceptional" } else { "" })
    };
    card["outages"].as_array().unwrap().iter().map(describe).collect()
}

#[test]
fn a_frame_that_gives_less_than_was_indicated_is_a_fault() {
    for (indicated, orders, framed, faults) in [
        ("500 @ 19", "a sell 300 @ market", "299 @ 19", 1),
        ("500 @ 19", "a sell 300 @ market", "300 @ 19", 0),
        // It owes no more than it indicated, and without a size there is no limit.
        ("500 @ 19", "a sell 800 @ 19", "500 @ 19", 0),
        ("500 @ 19", "a sell 800 @ 19", "499 @ 19", 1),
        ("19", "a sell 800 @ 19", "799 @ 19", 1),
        // Nothing is owed to an order that the indication does not reach.
        ("500 @ 19", "a sell 300 @ 19.01", "0 @ 19", 0),
        // Another customer's order does not count towards its size, and one that it brings does.
        ("500 @ 19", "a sell 800 @ 19\n10:00:00 b buy 300 @ 19", "499 @ 19", 1),
        ("500 @ 19", "a sell 300 @ 19\n10:00:00 b buy 300 @ 19", "0 @ 19", 0),
        ("500 @ 19", "a sell 800 @ 19", "0 @ 19 / 21 with m buy 500 @ 19 #", 0),
        // A FOK is owed if the indicated size could fill it.
        ("500 @ 19", "a sell 500 @ 19 fok", "499 @ 19", 1),
        ("500 @ 19", "a sell 501 @ 19 fok", "0 @ 19", 0),
        ("500 @ 19", "a sell 300 @ 19\n10:00:00 exchange exceptional on", "0 @ 19", 0),
    ] {
        let script = format!(
            "08:00:00 qlp indicate {indicated} / 21\n10:00:00 {orders}\n10:00:01 qlp frame {framed} / 21"
        );
        let found = fields(&card("", &script), ["frames", "short_determinations"]);
        assert_eq!(found, json!([1, faults]), "{script}");
    }
}

#[test]
fn bond_x_is_owed_up_to_its_own_limit() {
    for (order, faults) in [("100000 @ 21", 1), ("100000 @ 21 fok", 1), ("100001 @ 21", 0)] {
        let script = format!(
            "08:00:00 qlp indicate 19 / 21\n10:00:00 a buy {order}\n10:00:01 qlp frame 19 / 99999 @ 21"
        );
        assert_eq!(
            card("kind = 'bond'\nsegment = 'bond-x'", &script)["short_determinations"],
            faults,
            "{order}"
        );
    }
}

#[test]
fn exceptions_over_15_minutes_are_reported_with_the_outages() {
    let script = "08:00:00 qlp indicate 19 / 21
09:00:00 exchange exceptional on\n09:15:00 exchange exceptional off
10:00:00 exchange exceptional on\n10:00:00 qlp indicate - / -\n10:16:00 qlp indicate 19 / 21\n10:16:00 exchange exceptional off
11:00:00 qlp indicate - / -\n11:10:00 exchange exceptional on\n11:12:00 exchange exceptional off\n11:20:00 qlp indicate 19 / 21
13:00:00 exchange suspend\n14:00:00 exchange resume\n14:00:00 qlp indicate 19 / 21
15:00:00 exchange reference 0 / 0\n16:00:00 exchange reference 19 / 21\n16:00:00 qlp indicate 19 / 21";
    let card = card("", script);
    assert_eq!(outages(&card), ["10:00-10:16 exceptional", "11:00-11:20 exceptional"]);
    // 15, 16, 2, 60 and 60 of the day's 840 minutes are left out. Of the rest, 18 are missing.
    assert_eq!(fields(&card, ["exempt_seconds", "presence"]), json!([153.0 * 60.0, 669.0 / 687.0]));
}

#[test]
fn a_day_without_a_price_counts_only_if_a_frame_could_still_be_had() {
    for (script, days) in [
        ("10:00:00 wait", [1, 0]),
        ("10:00:00 exchange suspend", [0, 1]),
        ("07:00:00 exchange exceptional on", [0, 1]),
        ("10:00:00 exchange reference 0 / 0", [0, 1]),
        ("10:00:00 exchange suspend\n11:00:00 exchange resume", [1, 0]),
        ("10:00:00 exchange exceptional on\n11:00:00 exchange exceptional off", [1, 0]),
    ] {
        assert_eq!(
            fields(&card("", script), ["days_without_price", "exempt_days"]),
            json!(days),
            "{script}"
        );
    }
}

#[test]
fn exempt_time_is_no_part_of_a_reaction_or_of_the_price_improvement() {
    let script = "08:00:00 exchange reference 19 / 21\n08:00:00 qlp indicate 19 / 21
10:00:00 a buy 10 @ market\n10:00:02 exchange exceptional on\n10:30:00 exchange exceptional off\n10:30:03 qlp frame 19 / 20.90
12:00:00 exchange exceptional on\n12:00:00 qlp indicate 19 / 25\n12:00:00 a buy 10 @ market\n12:10:00 qlp frame 19 / 25
13:00:00 a buy 10 @ market";
    let names = ["mean_reaction_seconds", "price_improvement", "unanswered_alerts"];
    assert_eq!(fields(&card("", script), names), json!([5.0, "1.00", 0]));
}

#[test]
fn a_funds_qlp_can_be_exempt_in_early_and_late_trading() {
    // It is there from 09:00 to 17:30, and leaves an order at 18:00 unanswered.
    let script = "09:00:00 qlp indicate 19 / 21\n17:30:00 qlp indicate - / -
18:00:00 a buy 1 @ 20\n18:00:00 b sell 1 @ 20";
    for (keys, presence, unanswered, expected) in [
        ("qlp_exempt = 'none'", 8.5 / 14.0, 1, &["08:00-09:00", "17:30-22:00"][..]),
        ("qlp_exempt = 'early'", 8.5 / 13.0, 1, &["17:30-22:00"]),
        ("qlp_exempt = 'late'", 8.5 / 9.5, 0, &["08:00-09:00"]),
        ("qlp_exempt = ['early', 'late']", 1.0, 0, &[]),
        (
            "qlp_exempt = ['early', 'late']\nmain_hours = '08:30-17:30'",
            8.5 / 9.0,
            0,
            &["08:30-09:00"],
        ),
    ] {
        let card = card(&format!("kind = 'etf'\n{keys}"), script);
        assert_eq!(outages(&card), expected, "{keys}");
        // The main hours were time enough for the day's price.
        let found = fields(&card, ["presence", "unanswered_alerts", "days_without_price"]);
        assert_eq!(found, json!([presence, unanswered, 1]), "{keys}");
    }
}
