//! Where a sponsor is not measured, or is no sponsor: S10, S12 and S18 at their edges.

use crate::sponsors::{Day, PLAIN};
use crate::support::{Desk, fields};
use serde_json::json;

#[test]
fn s10_a_trade_with_itself_buys_nothing_and_is_reported() {
    let script = "08:00 ds quote 400 @ 20.00 / 400 @ 20.60\n10:00 ds buy 4000 @ 20.30 lp\n10:00 DS sell 4000 @ 20.30 lp\n\
                  11:00 a buy 10 @ 20.30\n11:00 b sell 10 @ 20.30";
    let output = PLAIN.desk(script).parkett("run s.toml --json");
    assert!(output.err.contains("1 trade of 4,000 shares with itself"), "{}", output.err);
    let card = &output.json()["sponsors"][0];
    assert_eq!(
        fields(card, ["self_trades", "self_traded_volume", "refunded"]),
        json!([1, 4000, "0.00"])
    );
    assert_eq!(
        fields(&card["months"][0], ["rating", "passive_share", "refund", "aqtb"]),
        json!(["AD", 0.0, false, 1.0])
    );
    assert_ne!(card["fees"], "0.00");
}

#[test]
fn s10_one_name_in_a_table_may_stand_for_the_whole_market() {
    let script = "08:00 QUOTE\n10:00 all sell 10 @ 20";
    let own = "11:00 all buy 30 @ 20.10\n11:00 all sell 30 @ 20.10";
    assert_eq!(PLAIN.month(&format!("{script}\n{own}"))["passive_share"], 1.0);
    let desk = Day { instrument: "liquidity_class = 2\norders = 'o.csv'", ..PLAIN }.desk(script);
    desk.write("o.csv", "time,participant,action,id,quantity,price\n11:00,all,buy,,30,20.10\n11:00,all,sell,,30,20.10");
    assert_eq!(desk.summary()["sponsors"][0]["months"][0]["passive_share"], 200.0 / 803.0);
}

#[test]
fn s12_a_missed_auction_is_left_out_if_suspended_time_touches_it() {
    // The deadline is 08:51, and the price comes at 09:00. The closing auction is attended.
    for (on, off, quote, held) in [
        ("08:00", "08:55", "08:55", 1),
        ("08:58", "08:59", "08:56", 1),
        ("08:00", "08:51", "08:55", 2),
        ("08:52", "08:53", "08:50", 2),
    ] {
        let mut lines = [
            format!("{on} exchange exceptional on"),
            format!("{off} exchange exceptional off"),
            format!("{quote} QUOTE"),
        ];
        lines.sort();
        let attended = if quote == "08:50" { 2 } else { 1 };
        assert_eq!(
            fields(&PLAIN.month(&lines.join("\n")), ["auctions_attended", "auctions_held"]),
            json!([attended, held]),
            "{lines:?}"
        );
    }
}

#[test]
fn s12_a_second_move_may_begin_within_the_first_suspension() {
    let seconds = |index: &str| {
        let desk = Day { top: "index = 'i.csv'", ..PLAIN }.desk("08:00 QUOTE");
        desk.write("i.csv", format!("time,price\n09:10,1000\n09:20,980\n{index}"));
        desk.summary()["sponsors"][0]["months"][0]["effective_seconds"].take()
    };
    // The first suspension lasts until 10:20.
    assert_eq!(seconds("10:00,980\n10:25,960"), 0.0);
    assert_eq!(seconds("09:50,980\n10:00,960\n10:25,960"), 6400.0);
}

#[test]
fn s12_an_index_that_lacks_days_says_so() {
    let desk = Day { top: "index = 'i.csv'\ndays = 2", ..PLAIN }.desk("");
    desk.write("i.csv", "time,price\n09:10,1000");
    let warnings = desk.parkett("run s.toml").ok().err;
    assert!(
        warnings.contains("no prices for 2026-03-03") && warnings.contains("08:45 of 2026-03-02"),
        "{warnings}"
    );
}

#[test]
fn s18_without_the_mandate_a_firm_is_an_ordinary_participant() {
    let script = "08:00 ds quote 600000000 @ 19.90 / 1000 @ 20.10";
    for (sponsor, adequate, is_liquid) in [
        ("", true, false),
        ("from = 2026-04-01", false, true),
        ("from = 2025-06-02\nnotice = 2026-02-02", false, true),
    ] {
        let summary = Day { sponsor, ..PLAIN }.desk(script).summary();
        assert_eq!(summary["order_to_trade"][0]["adequate"], adequate, "{sponsor}");
        // S21: only a sponsor's quote is left out of the measure.
        assert_eq!(summary["liquidity"][0]["xlm_10000"].is_number(), is_liquid, "{sponsor}");
        assert_eq!(summary["sponsors"][0]["months"] == json!([]), is_liquid, "{sponsor}");
    }
    let card = &Day { sponsor: "from = 2025-06-02\nnotice = 2026-02-02", ..PLAIN }
        .desk("")
        .summary()["sponsors"][0];
    assert_eq!(card["mandate_endings"][0]["last_day"], "2026-02-16");
}

#[test]
fn s18_a_name_is_one_name_in_any_letter_case() {
    let share = |symbol: &str, sponsor: &str| {
        format!(
            "[[instrument]]\nsymbol = '{symbol}'\nreference_price = 20\n[[sponsor]]\ninstrument = '{symbol}'\n{sponsor}\n"
        )
    };
    let text = share("A", "participant = 'Bank'")
        + &share("B", "participant = 'BANK'")
        + &share("C", "principal = 'bank'");
    let quarters = Desk::with(&text).summary()["quarters"].take();
    assert_eq!(
        (fields(&quarters[0], ["name", "shares"]), quarters.get(1)),
        (json!(["Bank", 3]), None)
    );
}
