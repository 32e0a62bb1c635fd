//! Stuttgart: the built-in QLP, its scorecard, and what the files take.

use crate::qlp_scorecard::outages;
use crate::support::{DEMO, Desk, fields, number, scripted};
use serde_json::{Value, json};

pub fn stuttgart(text: &str) -> Desk {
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
    assert_eq!(outages(&card), ["11:00-11:45", "14:00-18:00 exceptional"]);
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
    let card = &desk.summary()["qlps"][0];
    assert_eq!(fields(card, ["days_without_price", "exempt_days"]), json!([0, 1]));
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
    Desk::with(&format!("{DEMO}kind = \"derivative\""))
        .parkett("run s.toml")
        .refused(&["s.toml:4", "stuttgart"]);
    assert_eq!(
        Desk::with(&scripted("10:00:00 qlp frame 19 / 21")).events("rejected")[0]["rule"],
        "Q1"
    );
}

fn fok_auction(orders: &str) -> Desk {
    let script = format!("09:00:00 qlp indicate 19 / 21\n{orders}\n11:00:00 qlp frame 19 / 21");
    stuttgart(&format!("{}qlp = 'script'", scripted(&script)))
}

#[test]
fn q10_twelve_foks_are_tried_in_every_combination() {
    // Buys of 1, 2, 4 ... 1,024 make up 1,365 in one way only. Those outside the frame do not count.
    let buys = (0..11).map(|power| format!("10:00:00 a buy {} @ 20 fok\n", 1 << power));
    let outside = "10:00:00 c buy 5 @ 18.99 fok\n".repeat(5);
    let desk = fok_auction(&format!(
        "{}10:00:00 b sell 1365 @ 20 fok\n{outside}",
        String::from_iter(buys)
    ));
    let filled = Vec::from_iter(desk.events("traded").iter().map(|it| it["quantity"].clone()));
    assert_eq!(filled, [1, 4, 16, 64, 256, 1024]);
}

#[test]
fn q10_beyond_twelve_foks_the_latest_failures_go_first() {
    // The 2,000 late buys fail and are dropped until twelve are left, and those include the pair.
    let late = "10:00:01 c buy 1000 @ 20 fok\n".repeat(2000);
    let pair =
        "10:00:00 a buy 70 @ 20 fok\n10:00:00 a buy 90 @ 20 fok\n10:00:00 b sell 90 @ 20 fok";
    assert_eq!(fok_auction(&format!("{pair}\n{late}")).summary()["volume"], 90);
    // Where none fails, none is dropped.
    let pairs = "10:00:00 a buy 10 @ 20 fok\n10:00:00 b sell 10 @ 20 fok\n".repeat(50);
    assert_eq!(fok_auction(&pairs).summary()["volume"], 500);
}

const BEST_X: &str = "kind = 'etf'\nsegment = 'best-x-2A'\n";

fn trade_times(desk: &Desk) -> Vec<String> {
    assert_eq!(desk.events("rejected"), [] as [Value; 0]);
    desk.events("traded").iter().map(|it| it["time"].as_str().unwrap()[8..19].to_owned()).collect()
}

#[test]
fn q18_the_built_in_qlp_waits_for_a_plausible_quote() {
    // 0.5 % of 20.00 is 0.10. A wider quote serves until 09:00, and again from 17:30.
    let script = "08:10:00 a buy 1 @ market\n08:20:00 exchange reference 20.00 / 20.11
09:10:00 a buy 1 @ market\n11:00:00 exchange reference 20.00 / 20.10
12:00:00 exchange reference 20.00 / 20.11\n12:10:00 a buy 1 @ market
18:00:00 exchange reference 0 / 0\n18:10:00 a buy 1 @ market gtc
2026-03-04T10:00:00 exchange reference 20.00 / 20.10";
    let desk = stuttgart(&format!("days = 3\n{}{BEST_X}", scripted(script)));
    assert_eq!(trade_times(&desk), ["02T08:20:00", "02T11:00:00", "02T17:30:00", "04T10:00:00"]);
    let card = &desk.summary()["qlps"][0];
    assert_eq!(fields(card, ["days_without_price", "exempt_days", "outages"]), json!([0, 1, []]));
}

#[test]
fn q18_no_deviation_widens_a_best_x_quote() {
    let script = "10:00:00 exchange reference 20.00 / 20.10\n10:00:01 qlp indicate 19.99 / 20.10
expect rejected qlp.bid rule=Q3";
    let desk =
        stuttgart(&format!("{}{BEST_X}qlp = 'script'\npermitted_deviation = 1", scripted(script)));
    let warning = desk.parkett("check s.toml").ok().err;
    assert!(warning.contains("`permitted_deviation` has no effect in ETF Best-X"), "{warning}");
}

#[test]
fn q18_a_derivatives_exception_outlasts_the_night() {
    let script = "12:00:00 exchange reference 0 / 0\n12:00:01 a buy 1 @ market gtc
2026-03-03T15:00:00 exchange reference 19 / 21";
    let desk = stuttgart(&format!("days = 2\n{}kind = 'derivative'", scripted(script)));
    assert_eq!(trade_times(&desk), ["03T15:00:00"]);
}

#[test]
fn q18_a_simulated_market_maker_keeps_its_category_unless_told_otherwise() {
    let fund = |flow: &str| {
        stuttgart(&format!("{DEMO}{BEST_X}hours = '10:00-12:00'\nflow = {{ {flow} }}"))
    };
    // The profile's own 0.6 % would be too wide.
    let summary = fund("profile = 'small-cap'").summary();
    assert_eq!(summary["qlps"][0]["market_maker_presence"], 1.0);
    assert!(number(&summary["trades"]) > 0.0);
    let output = fund("reference_spread = '1%'").parkett("run s.toml --json");
    assert!(output.err.contains("s.toml:8") && output.err.contains("0.5%"), "{}", output.err);
    assert_eq!(output.json()["trades"], 0);
}

#[test]
fn q18_the_shell_keeps_the_segment_and_the_hours() {
    let desk = stuttgart(&format!("{DEMO}{BEST_X}hours = '11:00-15:00'"));
    let told =
        desk.parkett_typing(["shell", "s.toml"], "qlp indicate 20 / 20\nsave t.toml\n").ok().out;
    assert!(told.contains("11:00:00") && told.contains("Q18"), "{told}");
    assert!(desk.text("t.toml").contains("best-x-2A"));
}

#[test]
fn q1_a_securitys_own_hours_bind_its_simulated_market_and_are_replayed() {
    let own =
        "[[instrument]]\nsymbol = 'OWN'\nreference_price = 20\nhours = '06:00-07:00'\nflow = {}";
    let desk = stuttgart(&format!("{DEMO}{own}"));
    let trades = trade_times(&desk);
    assert!(
        !trades.is_empty() && trades.iter().all(|time| time.starts_with("02T06:")),
        "{trades:?}"
    );
    let live = desk.parkett("run s.toml --json --out out").json();
    assert_eq!(desk.parkett("replay out/journal.bin --json").json(), live);
}

#[test]
fn q1_each_security_keeps_its_own_times_and_takes_the_rest_from_the_rules() {
    let listed = |(symbol, keys): (&str, &str)| {
        format!("[[instrument]]\nsymbol = '{symbol}'\nreference_price = 20\n{keys}\n")
    };
    let own = [("A", ""), ("B", "daily_auction = 'none'"), ("C", "hours = '11:00-13:00'")];
    let desk =
        stuttgart(&format!("[rules]\ndaily_auction = '12:00'\n{}", own.map(listed).concat()));
    let changes = desk.events("phase_changed");
    let times = |symbol: &str| {
        let own = changes.iter().filter(|it| it["instrument"] == symbol);
        Vec::from_iter(own.map(|it| &it["time"].as_str().unwrap()[11..16]))
    };
    // The daily auction's call and its end fall into one minute.
    assert_eq!(times("A"), ["08:00", "12:00", "12:00", "22:00"]);
    assert_eq!(times("B"), ["08:00", "22:00"]);
    assert_eq!(times("C"), ["11:00", "12:00", "12:00", "13:00"]);
}

#[test]
fn q1_a_securitys_own_times_are_checked() {
    for (text, parts) in [
        (format!("{DEMO}hours = '12:00-11:00'"), ["s.toml:5", "must end after"]),
        (format!("{DEMO}main_hours = '12:00-12:00'"), ["s.toml:5", "must end after"]),
        (format!("{DEMO}daily_auction = '07:00'"), ["s.toml:5", "within `hours`"]),
        (
            format!("[rules]\ndaily_auction = '09:00'\n{DEMO}hours = '10:00-11:00'"),
            ["s.toml:7", "`[rules]`"],
        ),
        (format!("{DEMO}qlp_exempt = 'late'"), ["s.toml:5", "only a fund's QLP"]),
        (format!("{DEMO}kind = 'etf'\nqlp_exempt = ['erly']"), ["s.toml:6", "early"]),
    ] {
        stuttgart(&text).parkett("run s.toml").refused(&parts);
    }
    let warning =
        Desk::with(&format!("{DEMO}hours = '10:00-11:00'")).parkett("run s.toml").ok().err;
    assert!(warning.contains("`hours` has no effect in Xetra"), "{warning}");
}
