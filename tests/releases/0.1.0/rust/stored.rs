//! The journals and the sweep in `stored`, which the release itself wrote.

use crate::support::{Sandbox, parse};
use serde_json::Value;
use std::collections::BTreeMap;

/// Asserts that `found` has all of `stored`. Its objects may have more fields.
fn assert_includes(found: &Value, stored: &Value, place: &str) {
    match stored {
        Value::Object(fields) => {
            for (key, value) in fields {
                assert_includes(&found[key], value, &format!("{place}.{key}"));
            }
        }
        Value::Array(items) => {
            assert_eq!(found.as_array().map(Vec::len), Some(items.len()), "{place}");
            for (index, item) in items.iter().enumerate() {
                assert_includes(&found[index], item, &format!("{place}[{index}]"));
            }
        }
        _ => assert_eq!(found, stored, "{place}"),
    }
}

/// No cell of these tables has a comma.
fn rows(table: &str) -> Vec<BTreeMap<&str, &str>> {
    let mut lines = table.lines();
    let header = lines.next().unwrap();
    lines.map(|line| header.split(',').zip(line.split(',')).collect()).collect()
}

fn assert_opens_whole(name: &str, symbol: &str, order: &str) {
    let sandbox = Sandbox::of("stored");
    let totals: Value = parse(&sandbox.read(&format!("{name}.totals.json")));
    assert_includes(&sandbox.json(&format!("score {name}.bin --json --out out")), &totals, name);
    assert_eq!(rows(&sandbox.read("out/trades.csv")).len(), totals["trades"]);

    for question in ["--all", &format!("--order {order}"), "--at 10:00:04"] {
        let line = format!("explain {name}.bin --instrument {symbol} {question}");
        assert!(!sandbox.run(&line).is_empty(), "{line}");
    }
    sandbox.run(&format!("report {name}.bin --out page.html"));
    assert!(sandbox.read("page.html").contains(symbol));
}

#[test]
fn a_journal_of_xetra_opens_whole() {
    assert_opens_whole("xetra", "SCRIPTED", "iceberg");
}

#[test]
fn a_journal_of_stuttgart_opens_whole() {
    assert_opens_whole("stuttgart", "SCRIPTED", "rationed");
}

#[test]
fn a_journal_of_a_recorded_market_opens_whole() {
    assert_opens_whole("recorded", "RECORDED", "own");
}

#[test]
fn a_finished_sweep_reports_its_stored_runs() {
    let sandbox = Sandbox::of("stored");
    let [progress, runs, results] = ["progress.jsonl", "runs.csv", "sweep.json"]
        .map(|file| sandbox.read(&format!("sweep/{file}")));
    let found = sandbox.json("sweep sweep.toml --vary spread=0.5%,1% --seeds 2 --out sweep --json");
    assert_eq!(sandbox.read("sweep/progress.jsonl"), progress);

    // The intervals are left out, since they are estimates and not the runs' own figures.
    let stored: Value = parse(&results);
    for place in ["/candidates/0", "/candidates/1", "/best", "/confirmation"] {
        let [found, stored] = [&found, &stored].map(|it| it.pointer(place).unwrap());
        for key in ["runs", "mean_profit", "compliance", "refund", "ratings"] {
            assert_includes(&found[key], &stored[key], &format!("{place}/{key}"));
        }
    }
    let [found, stored] =
        [&sandbox.read("sweep/runs.csv"), &runs].map(|table| serde_json::json!(rows(table)));
    assert_includes(&found, &stored, "runs.csv");
}
