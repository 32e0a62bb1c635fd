//! The manual and the bundled scenarios stay true.

use crate::server::Server;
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

#[test]
fn the_commands_in_the_manual_run() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs").read_dir().unwrap();
    let names = folder.map(|it| format!("docs/{}", it.unwrap().file_name().display()));
    let mut count = 0;
    for name in names.filter(|it| it.ends_with(".md")).chain(["README.md".into()]) {
        let (text, desk) = (page(&name), Desk::new());
        for block in text.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap()) {
            for line in block.lines().map(|line| line.split(" #").next().unwrap()) {
                if let Some(command) =
                    line.strip_prefix("parkett ").or(line.strip_prefix("cargo run --release -- "))
                {
                    count += 1;
                    if let Some(arguments) = command.strip_prefix("serve") {
                        let server =
                            Server::start(&desk, &arguments.replace("0.0.0.0", "127.0.0.1"));
                        assert!(server.page("/").contains("<title>"));
                        continue;
                    }
                    // An unoptimised build would take a quarter of an hour for the usual number.
                    let fewer = if command.starts_with("mandate ") { " --seeds 1" } else { "" };
                    desk.parkett(&format!("{command}{fewer}")).ok();
                }
            }
        }
    }
    assert!(count >= 10);
}

#[test]
fn the_desk_log_in_the_manual_is_scored() {
    let (desk, text) = (Desk::new(), page("docs/sponsors.md"));
    desk.write("log.csv", text.split("```csv\n").nth(1).unwrap().split("```").next().unwrap());
    let month = desk.parkett("score log.csv --class 2 --price 21.50 --json").json()["sponsors"][0]
        ["months"][0]
        .take();
    // The fill leaves 300 of the 349 that are due, for two seconds.
    assert_eq!(
        month["losses"],
        serde_json::json!([{"cause": "too_small", "seconds": 2.0, "auctions": 0}])
    );
}
