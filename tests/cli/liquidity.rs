//! XLM, classes and categories (S21-S23), and the order-to-trade ratio (S24, S25).

use crate::sponsors::{Day, PLAIN};
use crate::support::{Desk, fields, scripted};
use serde_json::{Value, json};

/// Orders that stay, 10,000 shares deep, around a midpoint of 20.00.
fn book(bid: &str, ask: &str) -> String {
    format!("08:00:00 a buy 10000 @ {bid} gtc\n08:00:00 b sell 10000 @ {ask} gtc\n")
}

fn measured(top: &str, instrument: &str, script: &str) -> Value {
    Day { top, instrument, sponsor: "" }.desk(script).summary()["liquidity"][0].clone()
}

#[test]
fn s21_xlm_walks_the_book_without_the_sponsor_and_with_it() {
    // EUR 10,000 are 500 shares. Without the sponsor, half of them cost 0.20 and half 0.60 more
    // to buy than to sell. With it, 250 cost 0.10 and 250 cost 0.20.
    let script = book("19.70", "20.30")
        + "08:00:00 a buy 250 @ 19.90\n08:00:00 b sell 250 @ 20.10\n08:00:00 ds quote 250 @ 19.95 / 250 @ 20.05";
    let month = measured("", "", &script);
    assert_eq!(
        fields(&month, ["xlm_10000", "xlm_10000_with_sponsors", "xlm_25000"]),
        json!([200.0, 75.0, 260.0])
    );
}

#[test]
fn s21_ten_percent_of_samples_without_a_value_make_a_share_illiquid() {
    // The day has 167 full minutes, from 09:00 to 11:46.
    let from = |time: &str| measured("", "", &book("19.90", "20.10").replace("08:00:00", time));
    assert_eq!(fields(&from("09:16:00"), ["xlm_10000", "liquidity_class"]), json!([100.0, 1]));
    assert_eq!(fields(&from("09:16:01"), ["xlm_10000", "liquidity_class"]), json!([null, 3]));
}

#[test]
fn s23_classes_end_at_100_and_500_basis_points() {
    for (bid, ask, class) in
        [("19.90", "20.10", 1), ("19.90", "20.11", 2), ("19.50", "20.50", 2), ("19.50", "20.51", 3)]
    {
        assert_eq!(measured("", "", &book(bid, ask))["liquidity_class"], class, "{bid} {ask}");
    }
}

#[test]
fn s22_category_a_needs_both_figures_and_a_review_month() {
    let category = |start: &str, ask: &str, shares: u32| {
        let script = book("19.90", ask)
            + &format!("10:00:00 c buy {shares} @ 20\n10:00:00 d sell {shares} @ 20");
        fields(&measured(&format!("start = {start}"), "", &script), ["category", "needs_sponsor"])
    };
    assert_eq!(category("2026-01-30", "20.10", 125_000), json!(["A", false]));
    assert_eq!(category("2026-01-30", "20.10", 124_999), json!(["B", true]));
    assert_eq!(category("2026-01-30", "20.11", 125_000), json!(["B", true]));
    assert_eq!(category("2026-02-27", "20.10", 125_000), json!(["B", true]));
}

#[test]
fn s22_a_foreign_quotation_board_share_may_need_no_sponsor() {
    let needs = |script: String| {
        measured("", "kind = \"foreign-quotation-board-share\"", &script)["needs_sponsor"].clone()
    };
    let traded =
        |shares: u32| format!("10:00:00 c buy {shares} @ 20\n10:00:00 d sell {shares} @ 20");
    let needed =
        [book("19.88", "20.12"), book("19.88", "20.13"), traded(2500), traded(2499)].map(needs);
    assert_eq!(json!(needed), json!([false, true, false, true]));
}

#[test]
fn s22_turnover_leaves_out_the_three_highest_and_lowest_days() {
    let days = [
        ("02", 900),
        ("03", 1),
        ("04", 30),
        ("05", 2),
        ("06", 800),
        ("09", 50),
        ("10", 700),
        ("11", 3),
    ];
    let trade = |(day, shares)| {
        format!(
            "2026-03-{day}T10:00:00 c buy {shares} @ 20\n2026-03-{day}T10:00:00 d sell {shares} @ 20\n"
        )
    };
    assert_eq!(measured("days = 8", "", &days.map(trade).concat())["daily_turnover"], "800.00");
}

#[test]
fn s23_a_review_sets_next_months_duties_only_on_request() {
    let duties = |instrument: &str| {
        let summary = Day { top: "start = 2026-03-31\ndays = 2", instrument, ..PLAIN }
            .desk(&book("19.90", "20.10"))
            .summary();
        json!([0, 1].map(|day| fields(
            &summary["sponsors"][0]["days"][day],
            ["minimum_size", "maximum_spread"]
        )))
    };
    assert_eq!(duties(""), json!([[250, "4%"], [250, "4%"]]));
    assert_eq!(duties("review_class = true"), json!([[250, "4%"], [500, "2%"]]));
}

#[test]
fn s24_entries_and_deletions_are_held_against_trades_and_the_allowance() {
    // Entered: 100 + 60 + 20 + 20 + 30. Deleted: 100 + 50 + 20. The TOP order, the IOC's rest and
    // the expiry are not counted.
    let script = "10:00:00 a buy 100 @ 19 id=x\n10:00:01 a amend x 60 @ 19\n10:00:02 b sell 10 @ 19\n10:00:03 a cancel x
10:00:04 a buy 999 @ 19 top id=t\n10:00:05 a cancel t\n10:00:06 a quote 10 @ 18 / 10 @ 22\n10:00:07 a quote 10 @ 17 / 10 @ 22\n10:00:08 a buy 30 @ 1 ioc";
    let ratio = |allowance: u32| {
        let desk = Desk::with(&format!(
            "{}order_to_trade = {{ allowance = {allowance}, factor = 30 }}",
            scripted(script)
        ));
        fields(
            &desk.summary()["order_to_trade"][0],
            ["participant", "entered", "deleted", "traded", "ratio", "adequate"],
        )
    };
    assert_eq!(ratio(100), json!(["a", 230, 170, 10, 1.0, true]));
    assert_eq!(ratio(99), json!(["a", 230, 170, 10, 400.0 / 399.0, false]));
}

#[test]
fn s25_allowances_go_by_kind_and_are_doubled_for_a_sponsor() {
    let etf = "kind = \"etf\"\nminimum_size = 1\nmaximum_spread = 1";
    for (instrument, millions) in [
        ("", 500.0),
        ("domestic = false", 5000.0),
        ("kind = \"foreign-share\"", 5000.0),
        (etf, 50_000.0),
    ] {
        let desk = Day { instrument, ..PLAIN }
            .desk("10:00:00 a buy 1000000 @ 19\n10:00:00 ds buy 1000000 @ 19");
        let ratios = &desk.summary()["order_to_trade"];
        assert_eq!(
            json!([ratios[0]["ratio"], ratios[1]["ratio"]]),
            json!([1.0 / millions, 0.5 / millions])
        );
    }
}
