//! What users stored with a release still opens. The files in `tests/formats` are never written again.

use crate::support::{Desk, Output, fields};
use serde_json::json;
use std::path::Path;

fn on(file: &str, line: &str) -> Output {
    let desk = Desk::new();
    std::fs::copy(
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/formats").join(file),
        desk.path("f"),
    )
    .unwrap();
    desk.parkett(line)
}

#[test]
fn a_xetra_journal_of_format_1_opens_and_scores() {
    let summary = on("1/xetra.bin", "score f --json").json();
    // 100 in the opening auction, 500 for dea, and 50 for the stop that she sets off.
    assert_eq!(summary["instruments"][0]["volume"], 650);
    // It sold 500 at 20.10, the last price is 20.20, and it had no ask for ten seconds.
    let card = &summary["sponsors"][0];
    assert_eq!(fields(card, ["position", "profit"]), json!([-500, "-50.00"]));
    assert_eq!(
        card["months"][0]["losses"],
        json!([{"cause": "no_quote", "seconds": 10.0, "auctions": 0}])
    );
    assert!(
        on("1/xetra.bin", "explain f --instrument DEMO --order a-long-order-name")
            .ok()
            .out
            .contains("buys 100")
    );
    on("1/xetra.bin", "report f").ok();
    assert_eq!(on("1/xetra.toml", "run f --json").json()["instruments"][0]["volume"], 650);
}

#[test]
fn a_stuttgart_journal_of_format_1_opens_and_scores() {
    for (file, command) in [("1/stuttgart.bin", "score"), ("1/stuttgart.toml", "run")] {
        let summary = on(file, &format!("{command} f --json")).json();
        // Bob's 50 and the QLP's 200.
        assert_eq!(
            (&summary["volume"], &summary["qlps"][0]["position"]),
            (&json!(250), &json!(-200))
        );
    }
}
