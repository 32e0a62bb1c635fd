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
        assert!(text.contains("\nanswer = ") && text.contains("\nexpect "), "{name}");
        let command =
            text.split_once("# Try: parkett ").unwrap().1.split([',', '\n']).next().unwrap();
        Desk::new().parkett(command).ok();
        let out = Desk::new().parkett(&format!("run {name}")).ok().out;
        assert!(
            out.contains("The trades") && out.contains("The question") && !out.contains("digest"),
            "{out}"
        );
    }
    assert!(
        Desk::new()
            .parkett("run lesson-auction")
            .ok()
            .out
            .contains("Ann buys 200 from Bob at 40.20")
    );
    let list = Desk::new().parkett("list").ok().out;
    assert!(
        (1..=12)
            .zip(list.lines())
            .all(|(number, line)| line.contains(&format!("Lesson {number}:")))
    );
}

/// A lesson without its expectations, and with these changes.
fn changed(lesson: &str, changes: &[(&str, &str)]) -> Desk {
    let lines = bundled::text(&format!("lesson-{lesson}")).unwrap().lines();
    let text = Vec::from_iter(lines.filter(|it| !it.starts_with("expect "))).join("\n");
    Desk::with(&changes.iter().fold(text, |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    }))
}

fn bought(trades: &[Value], buyer: &str) -> f64 {
    trades.iter().filter(|it| it["buyer"] == buyer).map(|it| number(&it["quantity"])).sum()
}

#[test]
fn the_task_of_lesson_5_works_as_written() {
    let text = bundled::text("lesson-random-end")
        .unwrap()
        .replace("random_end = \"0s\"", "random_end = \"30s\"");
    let desk = Desk::with(
        &text.replace("08:59:59.999 max", "09:00:15 max").replace("expect auction 200 @ 40.00", ""),
    );
    let is_caught = |seed: &u32| {
        let output = desk.parkett(&format!("run s.toml --seed {seed} --events"));
        assert_eq!(output.err, "");
        bought(&output.events("traded"), "max") == 800.0
    };
    // Three standard deviations around a half.
    assert!((18..=42).contains(&(1..=60).filter(is_caught).count()));
}

#[test]
fn the_model_answers_hold() {
    for (limit, shares) in [("40.30", 200.0), ("40.20", 200.0), ("40.10", 0.0), ("40.00", 0.0)] {
        let trades =
            changed("auction", &[("200 @ 40.40", &format!("200 @ {limit}"))]).events("traded");
        assert_eq!((bought(&trades, "ann"), &trades[0]["price"]), (shares, &"40.20".into()));
    }
    assert_eq!(
        bought(&changed("stuttgart", &[("bob buy 200", "bob buy 800")]).events("traded"), "bob"),
        200.0
    );
    for (shares, rating) in [(579, "AB"), (580, "AA")] {
        let trade = format!("10:00:00 ann buy {shares} @ market\n11:30:00 lunch pull");
        let changes = [
            ("200 @ 39.60 / 200 @ 40.40", "200 @ 39.00 / 200 @ 41.00"),
            ("200 @ 39.25 / 200 @", "2000 @ 39.25 / 2000 @"),
            ("11:30:00 lunch pull", &trade),
        ];
        assert_eq!(
            changed("rating", &changes).summary()["sponsors"][1]["months"][0]["rating"],
            rating
        );
    }
}

#[test]
fn the_shell_takes_what_students_type() {
    let typed = "10:00 bob sells 1,000 at 20,10\nbuy 400@20.10\ncem buy 5 shares for 19\nexplain o3\ncancel o1\nsell 100 at market\ntrades\nposition";
    let out = shell(&Desk::new(), "", typed).ok().out;
    let out = Vec::from_iter(out.split_whitespace()).join(" ");
    // After the last trade at 19.00, each of the 400 shares has lost 1.10.
    for part in [
        "You buy 400 from Bob at 20.10",
        "The best seller's limit is 20.10",
        "Bob's order o1 is deleted with 600",
        "Cem You 5 19.00",
        "Bob -400 EUR 440.00",
        "You 395 EUR -440.00",
    ] {
        assert!(out.contains(part), "no {part:?} in:\n{out}");
    }
}

#[test]
fn a_scripts_line_keeps_its_meaning_at_the_shell_and_a_doubt_is_said() {
    for (line, doubt) in [
        ("long buy 5 @ 20.00 id=a", "`long` stands where a person's name should be"),
        ("1st buy 5 @ 20.00 id=a", "write a time as in 10:30"),
        ("pm buy 5 @ 20.00 id=a", "with hours up to 23"),
        ("me buy 5 @ 20.00 id=a", "your own orders need none"),
        ("amend buy 5 @ 20.00 id=a", "`amend` stands where a person's name should be"),
        ("ann buy 5 @ 1.250 id=a", "write 1250 or 1.25"),
    ] {
        let out = shell(&Desk::new(), "", &format!("10:00 {line}\nhistory")).ok().out;
        assert!(out.contains(doubt) && out.contains(&line.replace("1.250", "1.25")), "{out}");
    }
    assert!(!shell(&Desk::new(), "", "10:00 ann buy 5 @ 20").ok().out.contains("undo"));
}

#[test]
fn the_key_to_a_continuous_problem_is_a_walk_through_the_book() {
    let desk = Desk::new();
    desk.parkett("exercise --kind continuous --count 20 --out x").ok();
    let key = desk.text("x/solutions/key.csv");
    assert_eq!(key, desk.parkett("exercise --kind continuous --count 20 --key").ok().out);
    for row in key.lines().skip(1) {
        let seed = row.split(',').next().unwrap();
        let mut orders =
            desk.parkett(&format!("run x/solutions/{seed}.toml --events")).events("accepted");
        let last = orders.pop().unwrap();
        let cost = |it: &Value| {
            if last["side"] == "buy" { number(&it["price"]) } else { -number(&it["price"]) }
        };
        orders.retain(|it| {
            it["side"] != last["side"] && (last["price"].is_null() || cost(it) <= cost(&last))
        });
        orders.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        let (mut left, mut price) = (number(&last["quantity"]), "");
        for order in &orders {
            if left > 0.0 {
                (left, price) = (
                    (left - number(&order["quantity"])).max(0.0),
                    order["price"].as_str().unwrap(),
                );
            }
        }
        assert_eq!(row, format!("{seed},{price},{},{left}", number(&last["quantity"]) - left));
    }
}

#[test]
fn a_class_is_marked_against_the_key() {
    let desk = Desk::new();
    desk.write("key.csv", "problem,price,volume,left_over\n1,20.10,1200,0\n2,9.00,5,7\n");
    desk.write(
        "a.csv",
        "Name;Problem;Price;Volume;Left_over\nAnn;1;20,1;1200;0\n=Bob;2;9,50;five;\n;2;;;\n",
    );
    assert!(
        desk.parkett("mark key.csv a.csv --out marks.csv")
            .ok()
            .out
            .contains("Wholly right: 1 of 2 answers")
    );
    let wrong = "price is 9.50, and should be 9.00; volume is unreadable (`five`), and should be 5; left_over is missing, and should be 7";
    assert!(desk.text("marks.csv").ends_with(&format!("Ann,1,3,3,\n'=Bob,2,0,3,\"{wrong}\"\n")));
    let rows = "a,1,20.10,\"1,200\",none\nb,1,20.10,1.200 shares,0\nc,2,9,5,7 buy";
    desk.write("a.csv", format!("name,problem,price,volume,left_over\n{rows}"));
    assert!(desk.parkett("mark key.csv a.csv").ok().out.contains("Wholly right: 3 of 3"));
    desk.parkett("mark key.csv a.csv --out a.csv --force").refused(&["an input"]);
    for (rows, cause) in
        [("a,3,1,1,1", "no such problem"), ("a,1,1,1,1\nA,1,2,2,2", "before"), (",1,1,1,1", "name")]
    {
        desk.write("a.csv", format!("name,problem,price,volume,left_over\n{rows}"));
        desk.parkett("mark key.csv a.csv").refused(&["a.csv:", cause]);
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
    for part in [
        "100 shares would trade at 20.10, and buyers would be left with 200",
        "A5: not the highest",
        "Dea buys 20 from Cem",
    ] {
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
    assert!(output.out.contains("a buys 5") && !output.out.contains("expect"), "{}", output.out);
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
        shell(&desk, "lesson-auction", "cem cancel cem")
            .ok()
            .out
            .contains("Cem's order is deleted with 100")
    );
    let typed = "qlp indicate 49 / 51\nann buy 10 @ market\nqlp frame 49.90 / 50.10\nnext\nnext";
    let out = shell(&desk, "--market stuttgart --price 50", typed).ok().out;
    assert!(out.contains("Ann buys 10 from the QLP at 50.10") && out.contains("closed"), "{out}");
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
            let price = format!("at {}", events("uncrossed")[0]["price"].as_str().unwrap());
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
