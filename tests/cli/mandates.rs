//! Months and quarters: minimums, refunds, ratings, exemptions and the loss of the mandate.
//!
//! The day is that of `sponsors.rs`: 10,000 seconds of continuous trading, and two auctions.

use crate::sponsors::{Day, PLAIN};
use crate::support::{DEMO, Desk, fields, number};
use parkett::engine::{Calendar, Date};
use serde_json::{Value, json};

/// `lines` on each of the first `count` trading days from `start`, by the day's number.
fn each_day(start: &str, count: usize, lines: impl Fn(usize) -> String) -> String {
    let first = Calendar::default().on_or_after(start.parse().unwrap());
    let days =
        std::iter::successors(Some(first), |day: &Date| Some(Calendar::default().after(*day)));
    let dated = |(number, day): (usize, Date)| {
        lines(number).lines().map(|line| format!("{day}T{line}\n")).collect::<String>()
    };
    days.take(count).enumerate().map(dated).collect()
}

const ETF: &str = "kind = \"etf\"\nminimum_size = 375\nmaximum_spread = \"3%\"";

#[test]
fn s9_each_auction_minimum_is_met_on_it_and_missed_beside_it() {
    // Ten days have 20 auctions, 10 of them openings, and here 10 interruptions.
    let month = |instrument: &str,
                 sponsor: &str,
                 [openings, closings, interruptions]: [usize; 3]| {
        let script = each_day("2026-03-02", 10, |day| {
            let unless = |missed: usize, text: &'static str| if day < missed { text } else { "" };
            let (early, late) =
                (unless(openings, "08:59:00 ds pull\n"), unless(closings, "\n11:47:00 ds pull"));
            let away = unless(interruptions, "10:00:30 ds pull\n");
            format!(
                "08:00:00 QUOTE\n{early}09:00:00 QUOTE\n10:00:00 a buy 1 @ 21 ioc\n{away}10:02:00 QUOTE{late}"
            )
        });
        let instrument = format!("{instrument}\ndynamic_corridor = \"1%\"");
        fields(
            &Day { top: "days = 10", instrument: &instrument, sponsor }.month(&script),
            ["compliant", "refund"],
        )
    };
    let (share, v11) = ("liquidity_class = 2", "edition = \"v11\"");
    for (instrument, sponsor, missed, compliant, refund) in [
        (share, "", [0, 2, 0], true, true),
        (share, "", [0, 3, 0], false, false),
        (share, "", [1, 0, 0], true, true),
        (share, "", [2, 0, 0], true, false),
        (share, "", [0, 0, 2], true, true),
        (share, "", [0, 0, 3], false, false),
        ("minimum_size = 375", v11, [1, 0, 0], true, true),
        ("minimum_size = 375", v11, [2, 0, 0], false, false),
        (ETF, "", [0, 2, 2], true, true),
        (ETF, "", [0, 4, 0], true, false),
        (ETF, "", [0, 5, 0], false, false),
        (ETF, "", [0, 0, 3], true, false),
        (ETF, "", [0, 0, 4], false, false),
        (ETF, "", [3, 0, 0], true, false),
        (ETF, v11, [2, 0, 0], true, false),
        (ETF, v11, [3, 0, 0], false, false),
    ] {
        assert_eq!(
            month(instrument, sponsor, missed),
            json!([compliant, refund]),
            "{instrument} {sponsor} {missed:?}"
        );
    }
}

#[test]
fn s9_an_etf_needs_80_percent_presence_and_90_for_the_refund_and_gets_no_rating() {
    for (back, compliant, refund) in [
        ("10:16:40", true, true),
        ("10:16:41", true, false),
        ("10:33:20", true, false),
        ("10:33:21", false, false),
    ] {
        let month = Day { instrument: ETF, ..PLAIN }
            .month(&format!("08:00:00 QUOTE\n10:00:00 ds pull\n{back} QUOTE"));
        assert_eq!(
            fields(&month, ["compliant", "refund", "rating"]),
            json!([compliant, refund, null])
        );
    }
}

/// The sponsor sells `own` at 20.30 from its quote, and someone else `others`, all to one buyer.
fn passive(own: u32, others: u32) -> String {
    format!("08:00:00 ds quote 900 @ 20 / 900 @ 20.30\n10:00:00 a buy {own} @ 21\n10:01:00 ds pull
10:01:00 b sell {others} @ 20.30\n10:01:00 a buy {others} @ 21\n10:01:00 ds quote 900 @ 20 / 900 @ 20.30")
}

#[test]
fn s10_the_passive_share_for_the_refund_goes_by_class() {
    for (instrument, sponsor, own, others, refund) in [
        ("liquidity_class = 1", "", 2, 98, true),
        ("liquidity_class = 1", "", 2, 99, false),
        ("liquidity_class = 2", "", 5, 95, true),
        ("liquidity_class = 2", "", 5, 96, false),
        ("liquidity_class = 3", "", 10, 90, true),
        ("liquidity_class = 3", "", 10, 91, false),
        ("liquidity_class = 4", "", 1, 999, true),
        ("liquidity_class = 3", "edition = \"v11\"", 1, 999, true),
        ("kind = \"foreign-quotation-board-share\"", "", 1, 999, true),
    ] {
        let month = Day { top: "", instrument, sponsor }.month(&passive(own, others));
        assert_eq!(month["refund"], refund, "{instrument} {sponsor} {own} {others}");
    }
}

#[test]
fn s10_the_passive_share_is_the_mean_of_the_days_that_have_one() {
    let script = each_day("2026-03-02", 3, |day| {
        [passive(1, 1), "08:00:00 QUOTE".into(), passive(100, 900)][day].clone()
    });
    assert_eq!(Day { top: "days = 3", ..PLAIN }.month(&script)["passive_share"], 0.3);
    // A BOC is passive even against a hidden order that was there first.
    let month = PLAIN.month("10:00:00 a sell 10 @ 20 hidden\n10:00:01 ds buy 10 @ 20 boc lp");
    assert_eq!(month["passive_share"], 1.0);
}

#[test]
fn s11_fees_have_a_daily_minimum_and_the_editions_refund_different_trades() {
    // The ask sells 2,000 for 40,600 in two fills: 2.9232. The bid buys 10 in the opening auction,
    // and an unflagged order buys 10: 0.90 each.
    let script = "08:00:00 ds quote 5000 @ 20 / 5000 @ 20.30\n08:55:00 a sell 10 @ 20\n10:00:00 a buy 1000 @ 21
10:00:01 ds quote 5000 @ 20 / 5000 @ 20.30\n10:00:02 a buy 1000 @ 21\n11:00:00 b sell 10 @ 20.10\n11:00:01 ds buy 10 @ 20.10";
    assert_eq!(fields(&PLAIN.month(script), ["fees", "refunded"]), json!(["4.7232", "2.9232"]));
    assert_eq!(Day { sponsor: "edition = \"v11\"", ..PLAIN }.month(script)["refunded"], "3.8232");
    assert_eq!(PLAIN.month(&format!("{script}\n11:00:02 ds pull"))["refunded"], "0.00");
    let dearer = Day { top: "fees = { rate = \"0.01%\", minimum = 2 }", ..PLAIN };
    assert_eq!(dearer.month(script)["fees"], "8.06");
    let card = &PLAIN.desk(script).summary()["sponsors"][0];
    assert!((number(&card["net_profit"]) - number(&card["profit"]) + 1.8).abs() < 1e-9);
}

#[test]
fn s5_s20_stress_doubles_the_spread_and_a_market_maker_needs_half_the_time() {
    let stressed = |ask: &str| {
        PLAIN.month(&format!(
            "08:00:00 exchange stress on\n08:00:00 ds quote 400 @ 20 / 400 @ {ask}"
        ))
    };
    assert_eq!(fields(&stressed("21.20"), ["presence", "atwsbs"]), json!([1.0, 1.0]));
    assert_eq!(stressed("21.21")["presence"], 0.0);

    // Ten shares are too few for a sponsor. Stress lasts 2,000 seconds, and its one trade costs 0.90.
    let month = |liquid: bool, from: &str, until: &str| {
        let script = format!(
            "{from} ds quote 10 @ 20 / 10 @ 20.30\n10:06:40 exchange stress on\n10:10:00 a buy 1 @ 21\n{until} ds pull\n10:40:00 exchange stress off"
        );
        let month = Day { instrument: &format!("liquid = {liquid}"), ..PLAIN }.month(&script);
        json!([
            month["market_maker"]["compliant"],
            month["market_maker"]["refund"],
            month["refunded"]
        ])
    };
    assert_eq!(month(true, "09:00:00", "10:23:20"), json!([true, true, "0.90"]));
    assert_eq!(month(false, "09:00:00", "10:23:20"), json!([true, false, "0.00"]));
    assert_eq!(month(true, "09:00:01", "10:23:20"), json!([false, false, "0.00"]));
    assert_eq!(month(true, "09:10:00", "10:33:20")[1], true);

    let script = "08:00:00 ds quote 10 @ 20 / 10 @ 20.30\n10:23:19 ds pull\n10:40:00 ds quote 10 @ 20 / 10 @ 20.30";
    let script = script
        .replace("10:23:19", "10:06:40 exchange stress on\n10:23:19")
        .replace("10:40:00 ds", "10:40:00 exchange stress off\n10:40:00 ds");
    let month = Day { instrument: "liquid = true", ..PLAIN }.month(&script);
    assert_eq!(
        fields(&month["market_maker"], ["compliant", "stressed_presence", "refund"]),
        json!([true, 0.4995, false])
    );
}

#[test]
fn a_market_maker_need_not_be_a_sponsor() {
    let summary = Desk::with(&format!("{DEMO}[[market_maker]]\nsize = 1")).summary();
    assert_eq!(
        (&summary["sponsors"], &summary["market_makers"][0]["months"][0]["presence"]),
        (&json!([]), &json!(1.0))
    );
}

#[test]
fn s12_suspended_time_leaves_both_sides_of_the_rates() {
    // No quote from 10:00 to the close, which is 6,400 of the 10,000 seconds and the closing auction.
    let month = |instrument: &str, state: &str| {
        let month = Day { instrument, ..PLAIN }
            .month(&format!("08:00:00 QUOTE\n10:00:00 ds pull\n10:00:00 exchange {state} on"));
        json!([month["presence"], month["auctions"], month["market_maker"]["presence"]])
    };
    let share = PLAIN.instrument;
    assert_eq!(month(share, "exceptional"), json!([1.0, 1.0, 1.0]));
    assert_eq!(month(share, "fast"), json!([0.36, 0.5, 0.36]));
    assert_eq!(month(ETF, "fast"), json!([1.0, 1.0, 0.36]));
    assert_eq!(month(share, "fdax"), json!([1.0, 1.0, 0.36]));
    assert_eq!(month(ETF, "fdax"), json!([0.36, 0.5, 0.36]));
    let two_days = Day { top: "days = 2", instrument: ETF, sponsor: "" };
    assert_eq!(two_days.month("08:00:00 exchange fast on")["effective_seconds"], 10_000.0);
}

#[test]
fn s12_the_fdax_rule_follows_the_index() {
    // What is left of the day's 10,000 seconds and two auctions.
    let measured = |prices: &str| {
        let desk = Day { top: "index = \"fdax.csv\"", ..PLAIN }.desk("");
        desk.write("fdax.csv", format!("time,price\n{}", prices.replace("; ", "\n")));
        let live = desk.parkett("run s.toml --json --out out").json();
        assert_eq!(desk.parkett("score out/journal.bin --json").json(), live);
        fields(&live["sponsors"][0]["months"][0], ["effective_seconds", "auctions_held"])
    };
    let friday = "2026-02-27T17:45,20000; 2026-02-27T17:46,19700";
    for (prices, seconds, auctions) in [
        (format!("{friday}; 08:45,19700"), 6400.0, 1),
        (format!("{friday}; 08:45,19701"), 10_000.0, 2),
        (format!("{friday}; 08:45,20000; 08:46,20001"), 10_000.0, 2),
        ("09:00,20000; 09:30,20300".into(), 6400.0, 2),
        ("09:00,20000; 09:30,20299".into(), 10_000.0, 2),
        ("09:00,20000; 09:30:01,20300".into(), 10_000.0, 2),
        ("09:00,20200; 09:10,20000; 09:20,20100; 09:30,20300".into(), 6400.0, 2),
        // It covers the closing auction's price determination at 11:50.
        ("11:00,20000; 11:30,19700".into(), 9000.0, 1),
        // A price during a suspension can open the window of the next one.
        ("09:00,20000; 09:30,20300; 10:29,21000; 10:30,20000".into(), 0.0, 0),
        ("09:00,20000; 09:30,20300; 10:30,20000; 11:00,20300".into(), 0.0, 0),
        (format!("{friday}; 08:45,19700; 10:00,20000; 10:01,19700"), 0.0, 0),
    ] {
        assert_eq!(measured(&prices), json!([seconds, auctions]), "{prices}");
    }
}

#[test]
fn every_loss_has_its_cause_and_they_add_up() {
    let script = "08:52:00 QUOTE\n09:10:00 ds quote 400 @ 20 / 400 @ 20.61\n09:11:00 ds quote 374 @ 20 / 400 @ 20.30
09:13:00 ds quote 400 @ 20 / 801 @ 20.30\n09:16:00 QUOTE\n09:20:00 a buy 400 @ 21\n09:24:00 QUOTE\n11:41:40 ds pull";
    let desk = PLAIN.desk(script);
    let month = &desk.parkett("run s.toml --json --out out").json()["sponsors"][0]["months"][0];
    let losses: Vec<Value> = month["losses"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| fields(it, ["cause", "seconds", "auctions"]))
        .collect();
    let expected = json!([
        ["no_quote", 240.0, 0],
        ["pulled", 300.0, 1],
        ["too_small", 120.0, 0],
        ["too_wide", 60.0, 0],
        ["unbalanced", 180.0, 0],
        ["late", 0.0, 1]
    ]);
    assert_eq!((json!(losses), &month["presence"]), (expected, &json!(0.91)));
    let gaps = desk.text("out/gaps.csv");
    let gaps: Vec<&str> = gaps.lines().collect();
    assert_eq!(gaps.len(), 8);
    assert_eq!(
        gaps[2],
        "ds,DEMO,continuous,2026-03-02T09:10:00.000000000,2026-03-02T09:11:00.000000000,60.000000000,too_wide"
    );
    assert!(
        desk.parkett("run s.toml --gaps")
            .ok()
            .out
            .contains("10m 00s  ds in DEMO, opening_call: late")
    );
    assert!(desk.text("out/days.csv").contains(",2026-03-02,375,3%,0.91,0.0,"));
}

#[test]
fn s16_who_gets_a_monthly_rating() {
    for (instrument, sponsor, is_rated) in [
        ("kind = \"foreign-share\"", "", true),
        ("kind = \"quotation-board-share\"", "", true),
        ("kind = \"quotation-board-share\"", "edition = \"v11\"", false),
        ("kind = \"foreign-quotation-board-share\"", "", false),
        ("liquidity_class = 4", "", false),
        ("liquidity_class = 4", "rating_requested = true", true),
        ("", "from = 2026-03-03", false),
    ] {
        let script =
            each_day("2026-03-02", 2, |_| "08:00:00 ds quote 500 @ 20 / 500 @ 20.10".into());
        let month = Day { top: "days = 2", instrument, sponsor }.month(&script);
        assert_eq!(
            (&month["compliant"], month["rating"].is_string()),
            (&json!(true), is_rated),
            "{instrument} {sponsor}"
        );
    }
}

#[test]
fn s14_s16_s17_a_quarter_needs_nine_shares_in_ten_and_takes_the_means() {
    let quarter = |failing: usize, ask: &str| {
        let mut text = String::from("[rules]\nrandom_end = \"0s\"\n");
        for share in 0..10 {
            let who = ["ds", "agent"][share % 2];
            let script = if share < failing {
                String::new()
            } else {
                format!("08:00:00 {who} quote 400 @ 20 / 400 @ {ask}")
            };
            text +=
                &format!("{}script = \"{script}\"\n", DEMO.replace("DEMO", &format!("S{share}")));
            text += &format!(
                "[[sponsor]]\nparticipant = \"{who}\"\nprincipal = \"bank\"\ninstrument = \"S{share}\"\nstrategy = \"script\"\n"
            );
        }
        // One share is there for a nanosecond less than the others.
        let text = if ask == "20.64" {
            text.replacen("ds quote 400 @ 20 / 400 @ 20.64", "ds quote 400 @ 20 / 400 @ 20.64\\n17:29:59.999999999 ds pull\\n17:30:00 ds quote 400 @ 20 / 400 @ 20.64", 1)
        } else {
            text
        };
        let quarters = Desk::with(&text).summary()["quarters"].clone();
        assert_eq!(quarters.as_array().unwrap().len(), 1);
        fields(&quarters[0], ["name", "shares", "rating"])
    };
    // One share without a quote leaves a mean AQTB of exactly 90 %. 0.60 is 75 % of the 4 % allowed.
    assert_eq!(quarter(1, "20.60"), json!(["bank", 10, "AA"]));
    assert_eq!(quarter(1, "20.64"), json!(["bank", 10, "BB"]));
    assert_eq!(quarter(2, "20.60"), json!(["bank", 10, null]));
}

#[test]
fn s18_six_failed_months_end_the_mandate_and_a_met_month_resets_the_count() {
    let card = |script: &str, sponsor: &str| {
        Day { top: "start = 2026-01-01\ndays = 200", instrument: "", sponsor }
            .desk(script)
            .summary()["sponsors"][0]
            .clone()
    };
    let counts = |card: &Value| -> Value {
        card["months"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["failed_months_in_a_row"].clone())
            .collect()
    };
    // July has 23 trading days and August 21, so the 60th is 22 September.
    let lost = card("", "");
    assert_eq!(counts(&lost), json!([1, 2, 3, 4, 5, 6]));
    assert_eq!(
        lost["mandate_endings"],
        json!([{"last_day": "2026-06-30", "reason": "failed_months", "available_from": "2026-09-23"}])
    );
    let renewed = card("", "renew = true");
    assert_eq!(
        (&renewed["months"][6]["month"], &renewed["months"][6]["effective_seconds"]),
        (&json!("2026-09"), &json!(60_000.0))
    );

    let kept = card(&each_day("2026-06-01", 22, |_| "08:00:00 QUOTE".into()), "");
    assert_eq!(
        (counts(&kept), &kept["mandate_endings"]),
        (json!([1, 2, 3, 4, 5, 0, 1, 2, 3, 4]), &json!([]))
    );
}

#[test]
fn s18_notice_takes_ten_days_and_the_wait_twenty() {
    let card = &Day { top: "days = 22", sponsor: "notice = 2026-03-02", ..PLAIN }
        .desk("")
        .summary()["sponsors"][0];
    // Good Friday and Easter Monday fall within the wait.
    assert_eq!(
        card["mandate_endings"],
        json!([{"last_day": "2026-03-16", "reason": "notice", "available_from": "2026-04-16"}])
    );
    assert_eq!(card["months"][0]["effective_seconds"], 110_000.0);
}
