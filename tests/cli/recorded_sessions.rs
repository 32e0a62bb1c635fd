//! A record's own market: its days, hours, halts and prices, and what the summary says of them.

use crate::recorded::{LOBSTER, desk, record, trades};
use crate::support::{Desk, fields, number};
use serde_json::{Value, json};

const SPONSOR: &str = "[[sponsor]]\nstrategy = 'script'";

/// A folder as LOBSTER fills it. Each day has a bid at 10:00, which trades at its given second.
fn days(top: &str, keys: &str, days: &[(&str, u32, u32)]) -> Desk {
    let desk = Desk::with(&format!("{top}\n{}{keys}", LOBSTER.replace("m.csv", "data")));
    std::fs::create_dir(desk.path("data")).unwrap();
    for (day, end, price) in days {
        let rows = format!("36000,1,1,100,{price}0000,1\n{end},4,1,10,{price}0000,1");
        desk.write(&format!("data/X_2025-07-{day}_34200000_57600000_message_1.csv"), rows);
        desk.write(&format!("data/Y_2025-07-{day}_34200000_57600000_message_1.csv"), "damaged");
    }
    desk
}

fn scored(summary: &Value) -> Value {
    let day = |day: &Value| {
        json!([day["date"].as_str().unwrap()[8..], number(&day["effective_seconds"]).round()])
    };
    summary["sponsors"][0]["days"].as_array().unwrap().iter().map(day).collect()
}

#[test]
fn holidays_half_days_and_days_beyond_the_data_are_not_scored() {
    let script =
        "script = '''\n2025-07-03T14:00 a sell 1 @ 1 ioc\n2025-07-04T11:00 a sell 1 @ 1 ioc'''\n";
    let desk = days(
        "days = 30",
        &format!("{script}{SPONSOR}"),
        &[("02", 57600, 20), ("03", 46800, 20), ("07", 57600, 20)],
    );
    let output = desk.parkett("run s.toml --json");
    for part in
        ["27 of the run's 30 days", "no data for 2025-07-04", "2025-07-03 (10:00:00 to 13:00:00)"]
    {
        assert!(output.err.contains(part), "{}", output.err);
    }
    let summary = output.json();
    assert_eq!(scored(&summary), json!([["02", 21600.0], ["03", 10800.0], ["07", 21600.0]]));
    assert_eq!(fields(&summary["instruments"][0], ["trades", "rejections"]), json!([3, 2]));
    // August has no data, and so no verdict.
    let [july] = &summary["sponsors"][0]["months"].as_array().unwrap()[..] else {
        panic!("{summary}")
    };
    assert_eq!(
        fields(july, ["indicative", "days_scored", "days_without_data"]),
        json!([true, 3, 18])
    );
}

#[test]
fn a_run_inside_the_data_starts_from_the_last_price_before_it() {
    let desk = days(
        "start = 2025-07-03\ndays = 1",
        "",
        &[("02", 40000, 20), ("03", 40000, 30), ("07", 40000, 40)],
    );
    let output = desk.parkett("run s.toml");
    assert!(
        output.err.contains("2025-07-02 and 2025-07-07 lies outside the run"),
        "{}",
        output.err
    );
    assert!(output.out.contains("reference price 20.00"), "{}", output.out);
    assert_eq!(trades(&desk), [json!([10, "30.00", "1"])]);
    assert_eq!(record(&desk, ["executions"]), json!([1]));
}

#[test]
fn a_halt_keeps_the_book_and_stops_trading_and_scoring() {
    let script = "script = '''\n10:01 ds sell 5 @ 20 ioc\n10:02 ds sell 7 @ 19.90'''\n";
    let rows = "36000,1,1,100,200000,1\n36020,7,0,0,-1,-1\n36300,7,0,0,0,-1\n36600,7,0,0,1,-1\n36630,4,1,10,200000,1";
    let desk = desk(&format!("{LOBSTER}{script}{SPONSOR}"), rows);
    let time = |it: &Value| json!([it["time"].as_str().unwrap()[11..19], it["quantity"]]);
    let traded: Value = desk.events("traded").iter().map(time).collect();
    assert_eq!(traded, json!([["10:10:00", 7], ["10:10:30", 10]]));
    assert_eq!(scored(&desk.summary()), json!([["02", 50.0]]));
}

#[test]
fn hours_that_the_scenario_sets_hold_and_the_book_is_ready_for_them() {
    let rules = "[rules]\npre_trading = '10:05'\nopening = '10:05'\nclosing = '12:00'\n";
    let rows = "36000,1,1,100,200000,1\n36010,4,1,60,200000,1\n36600,1,2,1,190000,1";
    let desk = desk(&format!("{rules}{LOBSTER}script = '10:06 me sell 99 @ 20 ioc'"), rows);
    assert_eq!(trades(&desk), [json!([40, "20.00", "1"])]);
    let warnings = desk.parkett("run s.toml").err;
    assert!(
        warnings.contains("skips 2 messages") && warnings.contains("only a part"),
        "{warnings}"
    );
}

#[test]
fn the_summary_the_report_the_journal_and_a_sweep_say_what_was_inferred() {
    let rows = "34200,6,-1,700,200000,-1\n34201,1,1,100,200000,1\n34202,1,2,100,1,1\n34260,7,0,0,-1,-1\n34290,7,0,0,1,-1";
    let desk = desk(&format!("{LOBSTER}[[sponsor]]"), rows);
    let text = desk.parkett("run s.toml --out out").ok().out;
    let again = desk.parkett("score out/journal.bin").ok().out;
    for part in ["The tick is 0.01", "reference price 20.00", "1 auction of 700 shares", "halted"] {
        assert!(
            [&text, &again, &desk.text("out/report.html")].iter().all(|it| it.contains(part)),
            "{part}: {text}"
        );
    }
    assert_eq!(record(&desk, ["hidden_volume"]), json!([700]));
    let sweep = desk.parkett("sweep s.toml --seeds 3 --vary skew=0,1").ok().err;
    assert_eq!(sweep.matches("halted").count(), 1, "{sweep}");
}
