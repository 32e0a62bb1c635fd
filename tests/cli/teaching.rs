//! Lessons, `parkett shell` and `parkett exercise`

use crate::support::{Desk, Output, number};
use parkett_scenarios::bundled;
use serde_json::Value;

fn shell(desk: &Desk, arguments: &str, input: &str) -> Output {
    desk.parkett_typing(format!("shell {arguments}").split_whitespace(), input)
}

#[test]
fn every_lesson_asks_a_question_and_its_commands_run() {
    let lessons: Vec<_> = bundled::all().filter(|(name, _)| name.starts_with("lesson-")).collect();
    assert_eq!(lessons.len(), 12);
    for (name, text) in lessons {
        assert!(text.contains("# Question: ") && text.contains("\nexpect "), "{name}");
        let command =
            text.split_once("# Try: parkett ").unwrap().1.split([',', '\n']).next().unwrap();
        Desk::new().parkett(command).ok();
    }
}

#[test]
fn the_lessons_on_sponsors_end_as_they_say() {
    let sponsors =
        |name: &str| Desk::new().parkett(&format!("run {name} --json")).json()["sponsors"].take();
    let ratings =
        [0, 1, 2].map(|place| sponsors("lesson-rating")[place]["months"][0]["rating"].take());
    assert_eq!(ratings, ["AA".into(), "AD".into(), Value::Null]);
    assert_eq!(sponsors("lesson-adverse-selection")[0]["profit"], "-360.00");
}

#[test]
fn a_copy_is_the_lesson_and_replaces_nothing() {
    let desk = Desk::new();
    desk.parkett("copy lesson-auction").ok();
    assert_eq!(desk.text("lesson-auction.toml"), bundled::text("lesson-auction").unwrap());
    desk.parkett("copy lesson-rating lesson-auction.toml").refused(&["--force"]);
    desk.parkett("copy lesson-action").refused(&["lesson-auction"]);
}

#[test]
fn a_session_is_saved_as_a_scenario_that_does_the_same() {
    let desk = Desk::new();
    let typed = "ann buy 300 @ 20.10 # the first
        bob sell 100 @ 19.90
        bob sell 900 @ 19.00
        undo
        book
        next
        expect auction 100 @ 20.10 surplus=buy:200
        explain
        2026-03-03T10:00 cem sell 50 @ 20.00 gtc
        11:00 dea buy 20 @ market
        save s.toml";
    let out = shell(&desk, "", typed).ok().out;
    for part in
        ["the call shows 100 @ 20.10, buy surplus 200", "A5: not the highest", "o4 buys 20 from o3"]
    {
        assert!(out.contains(part), "no {part:?} in:\n{out}");
    }
    desk.parkett("check s.toml").ok();
    assert!(desk.text("s.toml").contains("# the first"));
    let trades = desk.events("traded");
    assert_eq!(trades.iter().map(|it| number(&it["quantity"])).collect::<Vec<_>>(), [100.0, 20.0]);
    assert!(trades[1]["time"].as_str().unwrap().starts_with("2026-03-03T11:00"));
}

#[test]
fn a_bad_line_changes_nothing() {
    let desk = Desk::with("earlier");
    let typed = "10:00 a buy 5 @ 20\n11:00 a buy five @ 20\n09:00 wait\nexpect trade 5 @ 20\nsave s.toml\n10:30 b sell 5 @ 20\nhistory\nbok";
    let output = shell(&desk, "", typed);
    assert!(output.out.contains("o1 buys 5") && !output.out.contains("expect"), "{}", output.out);
    output.refused(&[
        "input:2",
        "five",
        "input:3",
        "time order",
        "input:4",
        "input:5",
        "--force",
        "mean `book`",
    ]);
    assert_eq!(desk.text("s.toml"), "earlier");
}

#[test]
fn the_shell_starts_from_a_scenario_or_in_stuttgart() {
    let desk = Desk::new();
    assert!(
        shell(&desk, "lesson-auction", "cem cancel cem").ok().out.contains("100 of cem is deleted")
    );
    let typed = "qlp indicate 49 / 51\nann buy 10 @ market\nqlp frame 49.90 / 50.10\nnext\nnext";
    let out = shell(&desk, "--market stuttgart --price 50", typed).ok().out;
    assert!(out.contains("o1 buys 10 from qlp.ask at 50.10") && out.contains("closed"), "{out}");
}

/// The step that leaves one limit, by trying each of them.
fn deciding_step(orders: &[Value]) -> &'static str {
    let sum = |side: &str, price: f64| -> f64 {
        let accepts = |limit: f64| if side == "buy" { limit >= price } else { limit <= price };
        let own = orders.iter().filter(|it| it["side"] == side);
        own.filter(|it| it["price"].is_null() || accepts(number(&it["price"])))
            .map(|it| number(&it["quantity"]))
            .sum()
    };
    let mut limits: Vec<f64> =
        orders.iter().filter(|it| !it["price"].is_null()).map(|it| number(&it["price"])).collect();
    limits.sort_by(f64::total_cmp);
    limits.dedup();
    let mut left: Vec<(f64, f64)> =
        limits.iter().map(|it| (sum("buy", *it), sum("sell", *it))).collect();
    let merits = [|it: &(f64, f64)| it.0.min(it.1), |it: &(f64, f64)| -(it.0 - it.1).abs()];
    for (step, merit) in ["volume", "surplus"].into_iter().zip(merits) {
        let Some(best) = left.iter().map(merit).reduce(f64::max) else { return "market-orders" };
        left.retain(|it| merit(it) == best);
        if left.len() == 1 {
            return step;
        }
    }
    match (left.iter().any(|it| it.0 > it.1), left.iter().any(|it| it.0 < it.1)) {
        (true, true) => "both-surpluses",
        (false, false) => "reference",
        _ => "surplus-side",
    }
}

#[test]
fn an_exercise_turns_on_the_chosen_tie_break() {
    for step in
        ["volume", "surplus", "surplus-side", "both-surpluses", "reference", "market-orders"]
    {
        let desk = Desk::new();
        desk.parkett(&format!("exercise --tie-break {step} --seed 40 --count 4 --out x")).ok();
        desk.parkett(&format!("exercise --tie-break {step} --market xetra-t7")).ok();
        for seed in 40..44 {
            let events =
                |kind| desk.parkett(&format!("run x/solutions/{seed}.toml --events")).events(kind);
            assert_eq!(deciding_step(&events("accepted")), step);
            let solution = desk.text(&format!("x/solutions/{seed}.txt"));
            let price = format!("@ {}", events("uncrossed")[0]["price"].as_str().unwrap());
            assert!(solution.lines().next().unwrap().contains(&price), "{solution}");
        }
        let problem = desk.parkett(&format!("exercise --tie-break {step} --seed 41")).ok().out;
        assert!(problem == desk.text("x/problems/41.txt") && !problem.contains("A4"));
        assert_ne!(problem.replace("41", "42"), desk.text("x/problems/42.txt"));
    }
}

#[test]
fn the_shell_keeps_a_list_of_trades_once_it_is_whole() {
    let desk = Desk::new();
    let sweep =
        "ann sell 10 @ 20.00\nann sell 10 @ 20.10\nbob buy 20 @ market\nexpect trade 10 @ 20.00";
    let typed = format!("10:00:00 wait\n{sweep}\nexpect trade 10 @ 20.10\n{sweep}\nsave t.toml");
    assert!(shell(&desk, "--price 20", &typed).ok().out.contains("As expected so far"));
    assert!(desk.parkett("check t.toml").ok().out.contains("2 expectations"));
}
