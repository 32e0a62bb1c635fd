//! A desk's log gives the verdict of the simulation of the same days, or says what it lacks.

use crate::support::{Desk, Output, fields};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fmt::Write;

const HEADER: &str = "time,event,bid,bid_size,ask,ask_size,side,price,quantity,detail,order,lp\n";

/// From a Thursday into the next week and month, with a price that moves the duties.
fn scenario(chance: &mut ChaCha8Rng) -> String {
    let mut script = String::new();
    for (day, middle) in [("02-26", 20.0), ("02-27", 19.0), ("03-02", 19.0), ("03-03", 18.5)] {
        let mut minute = 8 * 60;
        while minute < 17 * 60 + 36 {
            let mut price =
                || format!("{:.2}", middle + f64::from(chance.random_range(-4..=4)) / 10.0);
            let (one, size) = (price(), chance.random_range(3..9) * 130);
            let side = ["buy", "sell"][chance.random_range(0..2)];
            let line = match chance.random_range(0..40) {
                0 => "exchange suspend".into(),
                1..=4 => "exchange resume".into(),
                5 => {
                    format!("exchange {} on", ["stress", "exceptional"][chance.random_range(0..2)])
                }
                6..=8 => {
                    format!("exchange {} off", ["stress", "exceptional"][chance.random_range(0..2)])
                }
                9 => "ds pull".into(),
                10..=11 => {
                    format!("ds {side} 90 @ {one} ioc {}", ["lp", ""][chance.random_range(0..2)])
                }
                12..=24 => format!(
                    "ds quote {size} @ {:.2} / 520 @ {:.2}",
                    middle - 0.2,
                    middle + [0.2, 0.5][minute % 5 / 4]
                ),
                _ => format!("{side}er {side} {} @ {one}", size / 2),
            };
            writeln!(script, "2026-{day}T{}:{:02}:07 {line}", minute / 60, minute % 60).unwrap();
            minute += chance.random_range(1..25);
        }
    }
    format!(
        "start = 2026-02-26\ndays = 4\n[[instrument]]\nsymbol = 'X'\nreference_price = 20\nliquidity_class = 2\n\
         dynamic_corridor = '2%'\nscript = '''\n{script}'''\n[[sponsor]]\nstrategy = 'script'"
    )
}

/// What a desk would have logged of a run. It does not log what the exchange deletes.
fn log(events: &[Value]) -> String {
    let (mut log, mut quote, mut flags) = (HEADER.to_owned(), [None; 2], BTreeMap::new());
    for event in events {
        let text = |field: &str| event[field].as_str().unwrap_or_default();
        let side = |id: &str| ["ds.bid", "ds.ask"].iter().position(|it| *it == id);
        let (time, quantity) = (text("time"), event["quantity"].as_u64().unwrap_or_default());
        let mut is_requoted = false;
        match (text("type"), side(text("id"))) {
            ("phase_changed", _) => writeln!(log, "{time},phase,,,,,,,,{}", text("phase")).unwrap(),
            ("declared", _) => writeln!(
                log,
                "{time},{},,,,,,,,{}",
                text("state"),
                if event["on"] == true { "on" } else { "off" }
            )
            .unwrap(),
            ("accepted" | "amended", Some(side)) => {
                (quote[side], is_requoted) = (Some((text("price"), quantity)), true)
            }
            ("accepted", None) => drop(flags.insert(text("id"), event["lp"] == true)),
            ("cancelled", Some(side)) => {
                (quote[side], is_requoted) =
                    (None, ["requested", "replaced"].contains(&text("reason")))
            }
            ("traded", _) => {
                let own: Vec<_> = [("buy", "buyer"), ("sell", "seller")]
                    .into_iter()
                    .filter(|it| text(it.1) == "ds")
                    .collect();
                if own.is_empty() {
                    writeln!(log, "{time},trade,,,,,,{},{quantity},", text("price")).unwrap();
                }
                for &(word, _) in &own {
                    let (id, price) = (text(word), text("price"));
                    let detail = match text("passive") {
                        _ if own.len() == 2 => "self",
                        "" => "auction",
                        passive if passive == word => "passive",
                        _ => "aggressive",
                    };
                    let flag = flags.get(id).unwrap_or(&true);
                    writeln!(log, "{time},fill,,,,,{word},{price},{quantity},{detail},{id},{flag}")
                        .unwrap();
                    if let Some(side) = side(id) {
                        quote[side] = quote[side]
                            .map(|(price, size)| (price, size - quantity))
                            .filter(|it| it.1 > 0);
                    }
                }
            }
            _ => {}
        }
        if is_requoted {
            let [bid, ask] = quote
                .map(|side| side.map_or(",".into(), |(price, size)| format!("{price},{size}")));
            writeln!(log, "{time},quote,{bid},{ask},,,,").unwrap();
        }
    }
    log
}

/// Sums of floats depend on where the stretches of time are cut.
fn rounded(value: &Value) -> Value {
    match value {
        Value::Object(fields) => {
            fields.iter().map(|(name, it)| (name.clone(), rounded(it))).collect()
        }
        _ if value.is_f64() => format!("{:.9e}", value.as_f64().unwrap()).into(),
        _ => value.clone(),
    }
}

#[test]
fn the_log_of_a_run_gives_the_runs_scorecard() {
    for seed in 0..25 {
        let desk = Desk::with(&scenario(&mut ChaCha8Rng::seed_from_u64(seed)));
        let events = desk.parkett("run s.toml --events").ok().out;
        desk.write(
            "log.csv",
            log(&events.lines().map(|it| serde_json::from_str(it).unwrap()).collect::<Vec<_>>()),
        );
        let (run, scored) =
            (desk.summary(), desk.parkett("score log.csv --scenario s.toml --json").json());
        for part in ["months", "days"] {
            let [run, scored] =
                [&run, &scored].map(|it| it["sponsors"][0][part].as_array().unwrap());
            assert_eq!((scored.len(), run.len() > 1), (run.len(), true));
            for (run, scored) in run.iter().zip(scored) {
                for (field, value) in run.as_object().unwrap() {
                    let [scored, run] = [&scored[field], value].map(rounded);
                    assert_eq!(scored, run, "seed {seed}: `{field}` of {part}");
                }
            }
        }
    }
}

/// A day that is quoted at `bid` and 2 % more, with `more` rows at noon.
fn day(date: &str, bid: f64, more: &str) -> String {
    let phase = |time: &str, phase: &str| format!("{date}T{time},phase,,,,,,,,{phase}\n");
    let quote = format!("{date}T08:00,quote,{bid},400,{},400\n", bid * 1.02);
    let more: String = more.lines().map(|row| format!("{date}T12:00,{row}\n")).collect();
    [
        quote,
        phase("08:50", "opening_call"),
        phase("09:00", "continuous"),
        more,
        phase("15:00", "closing_call"),
        phase("15:05", "closed"),
    ]
    .concat()
}

fn score(rows: &str) -> Output {
    let desk = Desk::new();
    desk.write("log.csv", format!("{HEADER}{rows}"));
    desk.parkett("score log.csv --class 2 --price 20 --json")
}

fn month(output: Output) -> Value {
    output.json()["sponsors"][0]["months"][0].take()
}

#[test]
fn a_fill_is_the_quotes_only_if_the_quote_can_have_had_it() {
    for (fill, presence) in [
        ("buy,20,100,passive", 0.5),
        ("buy,20,100,", 0.5),
        ("buy,20.10,100,passive", 1.0),
        ("buy,20,100,aggressive", 1.0),
        ("buy,20,500,passive", 1.0),
        ("buy,20,100,passive,a7", 1.0),
        ("buy,19,100,passive,quote", 0.5),
    ] {
        assert_eq!(
            month(score(&day("2026-03-02", 20.0, &format!("fill,,,,,{fill}"))))["presence"],
            presence,
            "{fill}"
        );
    }
}

#[test]
fn next_weeks_duties_follow_the_logs_closing_price() {
    let (friday, monday) = (day("2026-03-06", 10.0, ""), day("2026-03-09", 10.0, ""));
    assert!(score(&format!("{friday}{monday}")).err.contains("no closing price for 2026-03-06"));
    // S2: at 10 it takes 750 shares.
    let output = score(&format!("{friday}2026-03-06T18:00,close,,,,,,10\n{monday}"));
    assert!(!output.err.contains("closing price"), "{}", output.err);
    assert_eq!(fields(&month(output), ["presence", "compliant"]), json!([0.5, false]));
}

#[test]
fn what_a_log_lacks_gets_no_verdict() {
    let unphased = "2026-03-03T10:00,quote,1,1,9,1\n";
    score(unphased).refused(&["no verdict", "`phase` row"]);
    let output = score(&(day("2026-03-02", 20.0, "fill,,,,,buy,20,10,passive") + unphased));
    assert!(output.err.contains("2026-03-03 are not scored"), "{}", output.err);
    let names =
        ["days_scored", "days_without_data", "compliant", "refund", "refund_undecided", "refunded"];
    assert_eq!(fields(&month(output), names), json!([1, 1, true, false, true, "0.00"]));
}

#[test]
fn a_log_does_not_review_the_class() {
    let desk = Desk::with(
        "[[instrument]]\nsymbol = 'X'\nreference_price = 20\nliquidity_class = 2\nreview_class = true\n[[sponsor]]",
    );
    desk.write(
        "log.csv",
        [HEADER, &day("2026-03-31", 20.0, ""), &day("2026-04-01", 20.0, "")].concat(),
    );
    let output = desk.parkett("score log.csv --scenario s.toml --json");
    assert!(output.err.contains("no book to measure"), "{}", output.err);
    assert_eq!(output.json()["sponsors"][0]["months"][1]["liquidity_class"], 2);
}

/// Two days with a valid quote and a passive fill each. Others trade a hundred times as much.
fn whole_log() -> String {
    let day = "08:50:00,phase,,,,,,,,opening_call\n08:50:10,quote,21.30,900,21.70,900,,,,\n\
               09:00:10,phase,,,,,,,,continuous\n10:00:00,fill,,,,,buy,21.30,10,passive\n\
               11:00:00,trade,,,,,,21.30,990,\n13:00:00,phase,,,,,,,,intraday_call\n\
               13:02:10,phase,,,,,,,,continuous\n17:30:00,phase,,,,,,,,closing_call\n\
               17:35:10,phase,,,,,,,,closed";
    let rows = ["02", "03"].map(|date| day.lines().map(move |it| format!("2026-03-{date}T{it}\n")));
    HEADER.to_owned() + &rows.into_iter().flatten().collect::<String>()
}

#[test]
fn each_kind_of_missing_row_is_named() {
    let desk = Desk::new();
    let score = |changes: &[(&str, &str)]| {
        let change = |log: String, (old, new): &(&str, &str)| {
            let row = log.lines().find(|it| it.starts_with(&format!("2026-03-03T{old}"))).unwrap();
            let new =
                if new.is_empty() { String::new() } else { format!("2026-03-03T{old},{new}") };
            log.replace(row, &new)
        };
        desk.write("l.csv", changes.iter().fold(whole_log(), change));
        desk.parkett("score l.csv --class 2 --price 21.5 --json")
    };
    let share = |run: Output| run.json()["sponsors"][0]["months"][0]["passive_share"].take();
    assert_eq!(score(&[]).ok().err, "");
    assert_eq!(share(score(&[])), 0.01);
    for (changes, warning) in [
        (&[("11:00:00", "")][..], "no `trade` rows on 2026-03-03"),
        (&[("13:00:00", ""), ("13:02:10", "")], "lacks the intraday call of 2026-03-03"),
        (&[("13:02:10", "")], "A call lasts over an hour on 2026-03-03"),
        (&[("11:00:00", "exceptional,,,,,,,,on")], "circumstances of 2026-03-03 never end"),
        (&[("10:00:00", "fill,,,,,buy,21.30,10,")], "Fills of 2026-03-03 have no `detail`"),
    ] {
        let err = score(changes).ok().err;
        assert!(err.contains(warning), "{err}");
    }
    score(&[("09:00:10", "")]).refused(&["ended the opening_call"]);
    // A purchase above the quote's bid did not rest.
    assert_eq!(share(score(&[("10:00:00", "fill,,,,,buy,21.60,10,")])), 0.005);
    assert_eq!(share(score(&[("11:00:00", "trade,,,,,,21.30,990,self")])), 0.505);
}
