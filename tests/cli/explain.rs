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
    let fills = "Ann buy 200 at 40.40 200 A8: filled in its turn (better limit)
Cem buy 400 at 40.20 300 A8: got what was left at its turn (at the price)
Fay buy 300 at 40.00 0 A8: its limit does not allow the price";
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
        "Bob buy 200 at 40.30 100 Q11: its share, pro rata",
        "The QLP sell 100 at 40.10 100 Q7",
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
        "O1 Ann wants to sell 500 at any price",
        "C1 Bob buys 100 from Ann",
        "V1 A trade at 37.00 is not allowed",
        "A8 Dea buys 400",
    ];
    assert_has(&explain("lesson-interruption --order ann"), &life);
    assert_has(
        &explain("lesson-passive-orders --order leads"),
        &["O1", "C8 Mia's order leads is deleted with 100 unfilled"],
    );
    assert_has(
        &explain("lesson-passive-orders --order MIA"),
        &["C5 Mia's order takes is rejected", "C7 Mia's order crowded is rejected"],
    );
}

#[test]
fn an_unfilled_order_says_why() {
    let hal = [
        "There is no buyer, and it is first in line",
        "C11 Hal's order hidden is passed over. Ida's order iceberg goes first",
        "the order before it went first, because what shows goes before what is hidden",
    ];
    assert_has(&explain("lesson-iceberg --order hal"), &hal);
    assert_has(
        &explain("lesson-priority --order bob"),
        &["loses its place", "Cem's order goes first, because it has stood longer"],
    );
    assert_has(
        &explain("lesson-auction --order cem"),
        &["Cem's order is left with 100. It accepted 40.20"],
    );
    assert_has(
        &explain("lesson-auction --order eli"),
        &["gets nothing in the auction at 40.20: its limit does not allow the price"],
    );
    assert_has(
        &explain("lesson-strike-match --order again"),
        &["A9 Ola's order again gets nothing in the auction at 39.90: the price misses its strike"],
    );
    assert_has(
        &explain("lesson-passive-orders --order near"),
        &["The best seller's limit is 40.10", "behind 200 shares"],
    );
}

#[test]
fn an_order_left_over_in_an_auction_is_told_the_reason_that_applied() {
    for (rival, why) in [
        ("08:51 ann buy 60 @ market", "because it is a market order"),
        ("08:51 ann buy 60 @ 20.10", "because its limit is better"),
        ("08:51 ann buy 60 @ 20.00", "because it has stood longer at the same limit"),
        ("08:51 ann buy 60 @ 19.00", "it got all that was on offer"),
    ] {
        let script = format!("{rival}\n08:52 bob buy 500 @ 20.00\n08:53 cem sell 100 @ 20.00");
        let desk = Desk::new();
        desk.write("a.toml", scripted(&script));
        let told = desk.parkett("explain a.toml --order bob").ok().out;
        assert_has(&told, &[why]);
    }
}

#[test]
fn each_lesson_is_explained_up_to_its_point() {
    for (lesson, point) in [
        ("priority", "It loses its place in the queue, because it has grown"),
        (
            "market-orders",
            "Ann buys 100 from Dea at 41.00, since a waiting market buy gets the highest of the last price (41.00)",
        ),
        ("random-end", "800 shares would trade at 40.80"),
        ("interruption", "The dynamic corridor allows 39.20 to 40.80"),
        ("passive-orders", "C6 Mia's order joins is rejected"),
        (
            "strike-match",
            "Ola's order has a strike of 40.00, so its 400 count in the demand only at 40.00 or above",
        ),
        ("iceberg", "shows a new peak of 200, at the back of its queue"),
        // 200 shares twice and 500 twice at 0.10 from the middle, and 500 short through a rise of 1.00.
        (
            "adverse-selection",
            "spread earned 140.00 each fill's price against the middle of the book\ninventory result -500.00",
        ),
        ("rating", "A sponsor that misses a minimum gets no rating"),
    ] {
        assert_has(&explain(&format!("lesson-{lesson}")), &[point]);
    }
}

#[test]
fn the_book_at_a_time_includes_that_instant() {
    let queue = [
        "Continuous",
        "Ida (iceberg) 200 + 800 hidden 40.10",
        "Bob (plain) 100 40.10",
        "Hal (hidden) 2,000 hidden 40.10",
        "the first in line is at the top",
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
