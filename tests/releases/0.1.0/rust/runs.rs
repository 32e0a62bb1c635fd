//! Scenarios, runs and summaries.

use crate::support::{lines, parse, path, read};
use parkett::engine::Money;
use parkett::{Error, Run, Scenario, SponsorResult, Summary};
use serde_json::{Value, json};
use tempfile::TempDir;

#[test]
fn a_file_and_its_text_give_the_same_run() -> Result<(), Error> {
    let file = path("inputs/continuous.toml");
    let loaded: Summary = Scenario::load(&file)?.with_seed(3_u64).run()?;
    let parsed: Summary = Run::new(&Scenario::parse(&read(&file))?.with_seed(3)).finish()?;
    let digest: &str = loaded.digest();
    assert_eq!(digest, parsed.digest());
    let summary: Value = serde_json::to_value(&loaded).unwrap();
    assert_eq!((&summary["seed"], &summary["digest"]), (&json!(3), &json!(digest)));
    assert!(!loaded.to_string().is_empty());
    Ok(())
}

#[test]
fn every_bundled_scenario_is_still_there() {
    for name in lines(&read(&path("bundled.txt"))) {
        assert!(Scenario::load(name).is_ok(), "{name}");
    }
}

#[test]
fn bad_input_is_an_error() {
    let error: Error = Scenario::parse("no TOML").unwrap_err();
    assert!(!error.to_string().is_empty());
    assert!(Scenario::load(String::from("no-such-scenario")).is_err());
}

#[test]
fn results_are_replaced_only_by_force() -> Result<(), Error> {
    let (scenario, folder) = (Scenario::load("lesson-auction")?, TempDir::new().unwrap());
    let summary = Run::new(&scenario).out(folder.path()).finish()?;
    let written: Value = parse(&read(&folder.path().join("summary.json")));
    assert_eq!(written["digest"], summary.digest());
    assert!(Run::new(&scenario).out(folder.path().to_owned()).force(false).finish().is_err());
    assert!(Run::new(&scenario).out(folder.path().to_str().unwrap()).force(true).finish().is_ok());
    Ok(())
}

#[test]
fn sponsors_results() -> Result<(), Error> {
    let summary = Scenario::load(path("inputs/sponsors.toml"))?.run()?;
    // The names outlive the result that gave them.
    let whose: Vec<(&str, &str)> =
        summary.sponsors().map(|it| (it.participant(), it.instrument())).collect();
    assert_eq!(whose, [("ds", "KEPT"), ("late", "MISSED")]);

    // S9: the first quotes validly throughout. The second does for half an hour, and never trades.
    let results: Vec<SponsorResult<'_>> = summary.sponsors().collect();
    assert!(results[0].is_compliant() && !results[1].is_compliant());
    assert_eq!(results[1].net_profit(), Money::default());
    Ok(())
}
