//! The manual and the bundled scenarios stay true.

use crate::server::Server;
use crate::support::{Desk, Output};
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
        assert!(
            page("harness/assets/rules.tsv").lines().any(|it| it.starts_with(&format!("{rule}\t"))),
            "{rule}"
        );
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

fn page_names() -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs").read_dir().unwrap();
    let names = folder.map(|it| format!("docs/{}", it.unwrap().file_name().display()));
    names.filter(|it| it.ends_with(".md")).chain(["README.md".into()]).collect()
}

/// What a command of the manual prints, with its warnings last.
fn output(desk: &Desk, command: &str) -> Option<Output> {
    if let Some(arguments) = command.strip_prefix("serve") {
        let server = Server::start(desk, &arguments.replace("0.0.0.0", "127.0.0.1"));
        assert!(server.page("/").contains("<title>"));
        return None;
    }
    let (command, input) = command
        .split_once(" < ")
        .map_or((command, String::new()), |(it, file)| (it, desk.text(file)));
    // An unoptimised build would take a quarter of an hour for the usual number.
    let fewer = if command.starts_with("mandate ") && !command.contains("--seeds") {
        " --seeds 1"
    } else {
        ""
    };
    Some(desk.parkett_typing(format!("{command}{fewer}").split_whitespace(), &input))
}

/// `shown` has the lines of `printed` in their order, with `...` wherever some are left out.
fn is_excerpt(shown: &str, printed: &str) -> bool {
    let printed = format!("\n{}\n", printed.trim());
    let mut rest = &*printed;
    let parts = format!("\n{}\n", shown.trim()).replace("\n...\n", "\n\0\n");
    let parts = Vec::from_iter(parts.split('\0'));
    let is_whole = printed.starts_with(parts[0]) && printed.ends_with(parts[parts.len() - 1]);
    is_whole
        && parts
            .iter()
            .all(|part| rest.find(part).map(|at| rest = &rest[at + part.len() - 1..]).is_some())
}

#[test]
fn an_excerpt_keeps_the_order_and_marks_its_gaps() {
    let verdicts = ["a\nb\nc", "a\n...\nc", "...\nb\n...", "a\nc", "b\n...", "...\nc\n...\nb\n..."]
        .map(|it| is_excerpt(it, "a\nb\nc\n"));
    assert_eq!(verdicts, [true, true, true, false, false, false]);
}

/// A block whose fence names a file is saved under that name. The output in a `console` block pins
/// the manual to the product, and proves neither right.
#[test]
fn the_commands_in_the_manual_run_and_print_what_it_shows() {
    let (mut count, mut wrong) = (0, Vec::new());
    for name in page_names() {
        let (text, desk) = (page(&name), Desk::new());
        for (fence, block) in
            text.split("```").skip(1).step_by(2).filter_map(|it| it.split_once('\n'))
        {
            if let Some((_, file)) = fence.split_once(' ') {
                desk.write(file, block);
            }
            for line in
                block.lines().map(|line| line.split(" #").next().unwrap()).filter(|_| fence == "sh")
            {
                if let Some(command) =
                    line.strip_prefix("parkett ").or(line.strip_prefix("cargo run --release -- "))
                {
                    count += 1;
                    output(&desk, command).map(Output::ok);
                }
            }
            for session in block.split("$ parkett ").skip(1).filter(|_| fence == "console") {
                let (command, shown) = session.split_once('\n').unwrap();
                let Output { out, err, .. } = output(&desk, command).unwrap();
                if !is_excerpt(shown, &format!("{out}{err}")) {
                    wrong.push(format!("{name}: parkett {command}\n{out}{err}"));
                }
            }
        }
    }
    assert!(count >= 10 && wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_links_in_the_manual_lead_somewhere() {
    for name in page_names() {
        let (text, folder) = (page(&name), if name == "README.md" { "" } else { "docs/" });
        for link in text
            .split("](")
            .skip(1)
            .map(|it| it.split(')').next().unwrap())
            .filter(|it| !it.contains("://"))
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let file = if file.is_empty() { name.clone() } else { format!("{folder}{file}") };
            assert!(
                Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(&file).exists(),
                "{name}: {link}"
            );
            let slug = |line: &str| {
                line.trim_start_matches(['#', ' '])
                    .to_lowercase()
                    .replace(' ', "-")
                    .replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
            };
            assert!(
                anchor.is_empty()
                    || page(&file).lines().any(|it| it.starts_with('#') && slug(it) == anchor),
                "{name}: {link}"
            );
        }
    }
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
