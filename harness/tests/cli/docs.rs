//! The manual and the bundled scenarios stay true.

use crate::support::Desk;
use parkett_scenarios::bundled;
use std::path::Path;

fn page(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name)).unwrap()
}

#[test]
fn every_rule_has_a_row_in_the_reference_and_a_scenario_that_passes() {
    let reference = page("docs/xetra.md") + &page("docs/stuttgart.md");
    for rule in parkett_testkit::verify::rule_ids().into_iter().chain(["Q17".into(), "Q19".into()])
    {
        let prefix = format!("{}-", rule.to_lowercase());
        let found = bundled::all().find(|(name, _)| name.starts_with(&prefix));
        let (name, text) = found.unwrap_or_else(|| panic!("{rule} has no scenario"));
        let row = reference.lines().find(|line| line.starts_with(&format!("| {rule} |")));
        assert!(row.is_some_and(|row| row.contains(name)), "the row of {rule} must name {name}");
        assert!(text.contains("\nexpect "), "{name} expects nothing");
    }
    let names = bundled::all().filter(|(_, text)| text.contains("\nexpect ")).map(|(name, _)| name);
    Desk::new().parkett_with(["check"].into_iter().chain(names)).ok();
}

#[test]
fn the_scenarios_in_the_manual_pass() {
    let pages = ["README.md", "docs/scenarios.md", "docs/stuttgart.md"].map(page).concat();
    let blocks = pages.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let whole: Vec<&str> = blocks.filter(|block| block.contains("[[instrument]]")).collect();
    assert!(whole.len() >= 2);
    for text in whole {
        Desk::with(text).parkett("check s.toml").ok();
    }
}
