//! `parkett explain` and `parkett report`

use crate::support::{Desk, scripted};
use parkett_scenarios::bundled;

/// With single spaces, so that no test depends on the width of a column.
fn explain(line: &str) -> String {
    let out = Desk::new().parkett(&format!("explain {line}")).ok().out;
    out.lines().map(|it| it.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        rest = rest
            .split_once(part)
            .unwrap_or_else(|| panic!("no {part:?} in its place in:\n{text}"))
            .1;
    }
}

#[test]
fn an_auction_has_its_table_its_steps_and_its_fills() {
    let table = "40.40 200 800 200 600 sell A4: less volume
40.30 200 800 200 600 sell A4: less volume
40.20 600 500 500 100 buy <- the price
40.00 900 300 300 600 buy A4: less volume";
    let fills = "ann ann buy 200 @ 40.40 200 A8: filled in its turn (better limit)
cem cem buy 400 @ 40.20 300 A8: got what was left at its turn (at the price)";
    assert_has(
        &explain("lesson-auction"),
        &[table, "The most that can trade is 500, at 40.20.", fills],
    );
}

#[test]
fn each_candidate_names_the_rule_that_removed_it() {
    let parts = [
        "39.90 500 300 300 200 buy A4: more surplus",
        "40.00 500 200 200 300 buy A5: not the highest",
        "39.80 100 100 100 none A6: not the nearest",
    ];
    assert_has(&explain("lesson-tie-breaks"), &parts);
    assert_has(
        &explain("a6-nearest-reference --auction 13:00"),
        &["50.10 140 100 100 40 buy A6: loses the tie", "the higher wins: 50.30"],
    );
    assert_has(&explain("a7-market-orders-only"), &["A7: The book has no limit"]);
}

#[test]
fn stuttgart_counts_the_qlp_and_shares_pro_rata() {
    let parts = [
        "40.10 600 300 300 300 buy <- the price",
        "39.91 to 40.09 600 200 200 400 buy Q8: less volume",
        "bob bob buy 200 @ 40.30 100 Q11: its share, pro rata",
        "qlp.ask qlp sell 100 @ 40.10 100 Q7",
    ];
    assert_has(&explain("lesson-stuttgart"), &parts);
}

#[test]
fn every_bundled_auction_is_explained_with_the_price_that_it_had() {
    for (name, _) in bundled::all()
        .filter(|(name, text)| text.contains("expect auction") || *name == "stuttgart-day")
    {
        let text = explain(&format!("{name} --all"));
        let auctions = Desk::new().parkett(&format!("run {name} --events")).events("uncrossed");
        let prices: Vec<&str> = auctions.iter().filter_map(|it| it["price"].as_str()).collect();
        let chosen = text.lines().filter(|line| line.ends_with("<- the price"));
        assert_eq!(
            chosen.map(|line| line.split(' ').next().unwrap()).collect::<Vec<_>>(),
            prices,
            "{name}"
        );
        assert!(!text.contains("another result"), "{name}");
    }
}

#[test]
fn an_order_has_a_rule_for_each_step() {
    let life = [
        "O1 ann enters",
        "C1 bob",
        "V1 37.00 lies outside the dynamic corridor around 40.00",
        "A8 dea buys 400",
    ];
    assert_has(&explain("lesson-interruption --order ann").replace("#1", "bob"), &life);
    assert_has(
        &explain("lesson-market-orders --order dea"),
        &["C2 ann buys 100 from dea at 41.00"],
    );
    assert_has(
        &explain("lesson-passive-orders --order leads"),
        &["O1", "C8 100 of leads is deleted"],
    );
    assert_has(&explain("lesson-passive-orders --order crowded"), &["C7 crowded is rejected"]);
}

#[test]
fn the_book_at_a_time_includes_that_instant() {
    let queue = [
        "continuous",
        "40.10 2,000 hidden hidden",
        "40.10 100 plain",
        "40.10 200 + 800 hidden iceberg",
    ];
    assert_has(&explain("lesson-iceberg --at 10:00:20"), &queue);
    assert!(!explain("lesson-iceberg --at 10:00:19").contains("plain"));
    assert_has(&explain("lesson-iceberg --at 23:00"), &["closed", "The book is empty"]);
}

#[test]
fn a_journal_gives_the_same_explanation_and_report() {
    let desk = Desk::new();
    desk.parkett("run lesson-adverse-selection --out out").ok();
    for question in ["--order ds.ask", "--at 11:00", "--auction 1"] {
        let [run, journal] = ["lesson-adverse-selection", "out/journal.bin"]
            .map(|source| desk.parkett(&format!("explain {source} {question}")).ok().out);
        assert_eq!(run, journal);
    }
    desk.parkett("report out/journal.bin").ok();
    assert!(desk.read("report.html") == desk.read("out/report.html"));
    desk.parkett("report out/journal.bin").refused(&["--force"]);
    desk.parkett("report out/journal.bin --out out/journal.bin --force").refused(&["the input"]);
}

#[test]
fn a_question_without_an_answer_is_refused() {
    let desk = Desk::new();
    desk.parkett("explain lesson-auction --order nobody").refused(&["no order has the id"]);
    desk.parkett("explain lesson-auction --auction 4").refused(&["3 auctions"]);
    desk.parkett("explain lesson-auction --at noon").refused(&["noon"]);
    desk.parkett("explain lesson-auction --at 2027-01-01T10:00").refused(&["outside the run"]);
    desk.parkett("explain sponsor-quarter").refused(&["--instrument", "ALPHA"]);
}

#[test]
fn names_cannot_steer_the_terminal() {
    let desk = Desk::with(&scripted(
        "08:55:00 a\\u001b[2J buy 5 @ 20 id=x\\u001b[2J\n08:55:01 b sell 5 @ 20 id=b",
    ));
    for question in ["", "--order b", "--at 08:56"] {
        let out = desk.parkett(&format!("explain s.toml {question}")).ok().out;
        assert!(out.contains("[2J") && !out.contains('\u{1b}'), "{out}");
    }
}
