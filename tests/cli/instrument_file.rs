//! Deutsche Börse's instrument file, on invented rows in its layout.

use crate::shared::shared;
use crate::support::{Desk, fields, scripted};
use serde_json::json;

const FILE: &str = "Market:;XETR
Date Last Update:;02.03.2026
Instrument;ISIN;Mnemonic;Price Range Value;Price Range Percentage;Minimum Quote Size;Instrument Type;Tick Size 1;Upper Price Limit Max;Tick Size 2;Upper Price Limit 2;Market Segment;Currency;Liquidity Class;Maximum Order Quantity;Maximum Order Value;FixedAbsVolaInterruptionLimit;FloatAbsVolaInterruptionLimit;FixedPctVolaInterruptionLimit;FloatPctVolaInterruptionLimit
DEMO AG;DE0000000001;DEMO;;3;360;CS;0.01;20;0.05;9999999999.9999;045;EUR;2;5000;90000;0;0;5;2.5
PENNY INC;US0000000002;PNY;0.1;;2000;CS;0.001;9999999999.9999;;;003;EUR;3;;;0.075;0.05;0;0
FUND EUR;IE0000000003;FND;;999.99;1;ETF;0.01;9999999999.9999;;;046;EUR;;;;;;;
FUND USD;IE0000000003;FNU;;2;700;ETF;0.01;9999999999.9999;;;046;USD;;;;;;;
";

fn limits(file: &str, arguments: &str) -> crate::support::Output {
    let desk = Desk::new();
    desk.write("i.csv", file);
    desk.parkett(&format!("limits --instruments i.csv --json {arguments}"))
}

#[test]
fn a_row_is_found_by_isin_or_mnemonic() {
    let keys = [
        "kind",
        "liquidity_class",
        "minimum_size",
        "maximum_spread",
        "dynamic_corridor",
        "static_corridor",
    ];
    let row = |arguments: &str| fields(&limits(FILE, arguments).json(), keys);
    assert_eq!(row("--isin DE0000000001"), json!(["share", 2, 360, "3%", "2.5%", "5%"]));
    assert_eq!(
        row("--mnemonic pny"),
        json!(["foreign-quotation-board-share", 3, 2000, "0.10", "0.05", "0.075"])
    );
    assert_eq!(
        row("--isin IE0000000003 --currency EUR"),
        json!(["etf", null, 1, null, null, null])
    );
}

#[test]
fn an_ambiguous_or_damaged_row_is_named_and_spoils_no_other() {
    limits(FILE, "--isin IE0000000003").refused(&["ambiguous", "FND in EUR, and FNU in USD"]);
    limits(FILE, "--mnemonic NOPE").refused(&["no row has"]);
    for (old, new, cause) in [
        (";;3;360", ";0.3;3;360", "both `price range percentage` and `price range value`"),
        (";;3;360", ";;;360", "neither"),
        (";360;", ";many;", "not a quantity"),
        ("0.01;20;0.05", "0.01;20.02;0.05", "tick table is damaged"),
        ("EUR;2;5000", "EUR;7;5000", "not a liquidity class"),
        (";0;0;5;2.5", "", "cut short"),
        (";5;2.5", ";5;2.5;9", "more cells"),
    ] {
        let damaged = FILE.replacen(old, new, 1);
        limits(&damaged, "--mnemonic DEMO").refused(&["i.csv:4", cause]);
        limits(&damaged, "--mnemonic PNY").ok();
    }
}

#[test]
fn a_scenario_takes_ticks_corridors_and_order_limits_from_its_row() {
    let script = "10:00:00 a buy 1 @ 19.99 id=fine\nexpect resting fine 1 @ 19.99
10:00:00 a buy 1 @ 20.01 id=tick\nexpect rejected tick
10:00:00 a buy 5000 @ 18 id=most\nexpect resting most 5000 @ 18
10:00:00 a buy 5001 @ 1 id=many\nexpect rejected many
10:00:00 a buy 5000 @ 18.01 id=dear\nexpect rejected dear
10:00:00 a buy 4501 @ market id=market\nexpect rejected market
10:00:00 b sell 1 @ 20.55\n10:00:00 a buy 1 @ 21\nexpect phase volatility_call";
    let desk = Desk::with(&format!(
        "start = 2026-03-06\ndays = 2\n{}instrument_file = \"i.csv\"\n[[sponsor]]\nstrategy = \"script\"",
        scripted(script)
    ));
    desk.write("i.csv", FILE);
    desk.parkett("check s.toml").ok();
    // The file's size holds for its week. Then it is 7,500 over the last price, 20.55.
    let days = &desk.summary()["sponsors"][0]["days"];
    assert_eq!(json!([days[0]["minimum_size"], days[1]["minimum_size"]]), json!([360, 365]));
}

#[test]
#[ignore = "needs the folder in PARKETT_SHARED"]
fn every_row_of_both_real_files_loads() {
    for file in shared("data/instruments").read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let lines = std::fs::read_to_string(&file).unwrap().lines().count();
        let rows = Desk::new()
            .parkett_with(["limits".into(), "--json".into(), "--instruments".into(), file])
            .json();
        assert_eq!(rows.as_array().unwrap().len(), lines - 3);
    }
}
