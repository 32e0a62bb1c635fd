//! Algorithm ids, what a rejection says, and bonds on Xetra.

use crate::support::{DEMO, Desk, fields, scripted};
use serde_json::{Value, json};

const BY_ALGORITHMS: &str = "10:00:00 ann sell 40 @ 21 id=a algo=1\n10:00:01 ann amend a 50 @ 22 algo=2
10:00:02 ann amend a 30 @ 22\n10:00:03 bob cancel a algo=9\n10:00:04 ann cancel a algo=3
10:00:05 ds quote 5 @ 19 / 5 @ 21\n10:00:06 ds pull algo=4\n10:00:07 ann buy 1 @ 19 id=b algo=5\n10:00:08 ann cancel b";

fn algos(desk: &Desk, kind: &str) -> Value {
    desk.events(kind).iter().map(|event| fields(event, ["id", "algo"])).collect()
}

#[test]
fn o9_amendments_and_cancellations_carry_their_algorithm_on_both_venues() {
    for market in ["xetra", "stuttgart"] {
        let desk = Desk::with(&format!("market = '{market}'\n{}", scripted(BY_ALGORITHMS)));
        assert_eq!(algos(&desk, "amended"), json!([["a", 2], ["a", 2]]));
        assert_eq!(algos(&desk, "flagged"), json!([["a", 3], ["ds.bid", 4], ["ds.ask", 4]]));
        assert_eq!(
            algos(&desk, "cancelled"),
            json!([["a", 3], ["ds.bid", 4], ["ds.ask", 4], ["b", null]])
        );
        let live = desk.parkett("run s.toml --events --out out").ok().out;
        assert_eq!(desk.parkett("replay out/journal.bin --events").ok().out, live);
        let told = desk.parkett("explain out/journal.bin --order a").ok().out;
        assert!(told.contains("algo=2") && told.contains("algorithm 3"), "{told}");
        assert!(told.contains("Ann's order a stays as it is") && !told.contains("Bob's"), "{told}");
    }
}

#[test]
fn o9_a_table_and_the_shell_take_the_algorithm_too() {
    let script =
        "10:00:00 a buy 9 @ 19 id=x\n10:00:01 a amend x 8 @ 19 algo=2\n10:00:02 a cancel x algo=3";
    let expected = Desk::with(&scripted(script)).summary()["digest"].take();
    let desk = Desk::with(&format!("{DEMO}orders = 'o.csv'"));
    desk.write(
        "o.csv",
        "time,participant,action,id,quantity,price,options\n10:00:00,a,buy,x,9,19,
10:00:01,a,amend,x,8,19,algo=2\n10:00:02,a,cancel,x,,,algo=3",
    );
    assert_eq!(desk.summary()["digest"], expected);
    desk.parkett_typing(["shell"], &format!("{script}\nsave t.toml\n")).ok();
    assert_eq!(desk.parkett("run t.toml --json").json()["digest"], expected);
}

#[test]
fn o9_a_cancellation_takes_no_other_option() {
    for (line, cause) in [
        ("cancel x peak=5", "takes only `algo`"),
        ("pull ioc", "takes only `algo`"),
        ("cancel x algo=-1", "0 to 4294967295"),
        ("cancel x algo=1 algo=2", "twice"),
        ("cancel x 50", "unexpected `50`"),
    ] {
        Desk::with(&scripted(&format!("10:00:00 a {line}")))
            .parkett("run s.toml")
            .refused(&["s.toml:5", cause]);
    }
}

fn reasons(desk: &Desk) -> Vec<String> {
    desk.events("rejected").iter().map(|it| it["reason"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn o2_a_price_beyond_the_grid_names_its_end() {
    let script = "10:00:00 a buy 1 @ 2\n10:00:00 a buy 1 @ 4\n10:00:00 a sell 1 @ 1000000000";
    assert_eq!(
        reasons(&Desk::with(&format!("{}tick = 3", scripted(script)))),
        [
            "2.00 is off the tick grid; the lowest tick is 3.00",
            "4.00 is off the tick grid; the neighbouring ticks are 3.00 and 6.00",
            "1000000000.00 is off the tick grid; the highest tick is 999999999.00",
        ]
    );
}

#[test]
fn o5_amending_a_stop_that_has_fired_says_so() {
    let script =
        "10:00:00 a buy 5 @ 19 stop=20 id=rests gtc\n10:00:00 a buy 5 @ market stop=20 id=fills
10:00:01 b sell 6 @ 20\n10:00:02 c buy 1 @ 20
10:01:00 a amend rests 5 @ 19 stop=21\n10:01:01 a amend fills 5 @ market stop=21
10:02:00 a amend rests 6 @ 18\n2026-03-03T10:00:00 a amend rests 6 @ 18 stop=21
2026-03-03T10:01:00 a cancel rests\n2026-03-03T10:02:00 a buy 5 @ 19 id=rests
2026-03-03T10:03:00 a amend rests 5 @ 19 stop=21";
    let reasons = reasons(&Desk::with(&format!("days = 2\n{}", scripted(script))));
    // The last is a plain order that has taken over the id.
    let has_fired = Vec::from_iter(reasons.iter().map(|it| it.contains("has already fired")));
    assert_eq!(has_fired, [true, true, true, false], "{reasons:?}");
}

#[test]
fn s25_a_bond_on_xetra_has_the_limits_of_bonds() {
    // 5 trillion nominal are free, and each one traded adds 10 billion.
    let orders = |count: usize| "10:00:00 a buy 1000000000000 @ 19\n".repeat(count);
    let trade = "10:00:01 b sell 100 @ 19";
    for (script, ratio) in [(orders(5), 1.0), (orders(6), 1.2), (orders(6) + trade, 1.0)] {
        let summary = Desk::with(&format!("{}kind = 'bond'", scripted(&script))).summary();
        let found = fields(&summary["order_to_trade"][0], ["ratio", "adequate"]);
        assert_eq!(found, json!([ratio, ratio <= 1.0]));
    }
    let sponsored = "kind = 'bond-by-piece'\nminimum_size = 1\nmaximum_spread = 1
[[sponsor]]\nparticipant = 'a'\nstrategy = 'script'";
    let summary = Desk::with(&(scripted(&orders(6)) + sponsored)).summary();
    assert_eq!(summary["order_to_trade"][0]["ratio"], 0.6);
    Desk::with(&format!("{DEMO}kind = 'bond'\n[[sponsor]]"))
        .parkett("run s.toml")
        .refused(&["s.toml:5", "no duties for a bond"]);
}

#[test]
fn c7_a_bonds_orders_are_worth_a_percentage_of_their_nominal() {
    // 49,999 nominal at 20 % are worth just under the threshold of 10,000.
    let script =
        "10:00:00 a buy 49999 @ 20\n10:00:01 b buy 1 @ 20 top+ id=b\nexpect resting b 1 @ 20
10:00:02 c buy 1 @ 20 top+ id=c\nexpect rejected c rule=C7";
    Desk::with(&format!("{}kind = 'bond'", scripted(script))).parkett("check s.toml").ok();
}

#[test]
fn q4_a_long_table_keeps_the_names_of_orders_that_wait_for_the_lock() {
    let desk = Desk::with(
        "market = 'stuttgart'\n[rules]\nlock = '5s'\n[[instrument]]\nsymbol = 'X'\n\
         reference_price = 50\nqlp = 'script'\norders = 'o.csv'\nscript = \"\"\"\n\
         09:00 qlp indicate 49 / 51\n10:00 ann buy 1 @ market\n10:00:01 qlp frame 49 / 51\n\"\"\"",
    );
    let mut table = String::from("time,participant,action,id,quantity,price\n");
    for number in 0..10_000 {
        let time = if number < 5000 { "09:30" } else { "10:00:02" };
        let id = format!("long-name-{number}");
        table += &format!("{time},bob,buy,{id},1,40\n{time},bob,cancel,{id},,\n");
    }
    desk.write("o.csv", table);
    assert_eq!(desk.events("deferred").len(), 10_000);
    let cancelled = desk.events("cancelled");
    let names = cancelled.iter().filter_map(|it| it["id"].as_str()?.strip_prefix("long-name-"));
    assert!(names.eq((0..10_000).map(|number| number.to_string())));
}
