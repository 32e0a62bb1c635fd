//! `parkett sweep`

use crate::support::{DEMO, Desk, number};

const GRID: &str = "sweep s.toml --vary spread=0.8%,6% --vary skew=0,1 --seeds 3";

fn desk() -> Desk {
    Desk::with(&format!("seed = 5\n{DEMO}[instrument.flow]\n[[sponsor]]\n"))
}

#[test]
fn a_candidate_is_its_runs_and_the_best_is_compliant() {
    let desk = desk();
    let sweep = desk.parkett(&format!("{GRID} --json")).json();
    desk.write("one.toml", desk.text("s.toml") + "spread = '0.8%'\nskew = 1");
    let profits = [5, 6, 7].map(|seed| {
        let summary = desk.parkett(&format!("run one.toml --json --seed {seed}")).json();
        number(&summary["sponsors"][0]["net_profit"])
    });
    let mean = profits.iter().sum::<f64>() / 3.0;
    let deviation = (profits.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / 2.0).sqrt();
    let candidate = &sweep["candidates"][1];
    assert!((number(&candidate["mean_profit"]) - mean).abs() < 0.01, "{candidate}");
    // Student's t for two degrees of freedom is 4.303.
    let high = mean + 4.303 * deviation / 3_f64.sqrt();
    assert!((number(&candidate["profit_high"]) - high).abs() < 0.001 * deviation + 0.01);
    // S1: class 3 allows 4 %.
    assert_eq!(sweep["candidates"][2]["compliance"], 0.0);
    assert_eq!(sweep["candidates"][2]["failure"], "presence below 90% (too wide)");
    assert_eq!(sweep["best"]["settings"]["spread"], "0.8%");
}

#[test]
fn few_runs_confirm_only_a_low_chance() {
    let desk = desk();
    let sweep = desk.parkett("sweep s.toml --seeds 2 --json").json();
    // Two successes in two have a chance of 5 % if p squared is 0.05.
    let bound = number(&sweep["confirmation"]["compliance_at_least"]);
    assert!((bound - 0.05_f64.sqrt()).abs() < 1e-9 && sweep["confirmed"] == false);
    let text = desk.parkett("sweep s.toml --seeds 2").ok().out;
    assert!(text.contains("at least 22.3%") && text.contains("takes 59 seeds"), "{text}");
    assert_eq!(
        desk.parkett("sweep s.toml --seeds 2 --compliance 20% --json").json()["confirmed"],
        true
    );
}

#[test]
fn the_market_s_keys_are_cases_and_no_choices() {
    let grid = "sweep s.toml --vary spread=0.8%,6% --vary flow.informed=0%,50% --seeds 2";
    let sweep = desk().parkett(&format!("{grid} --json")).json();
    assert!(sweep["best"].is_null() && sweep["confirmed"] == false);
    for (case, informed) in sweep["cases"].as_array().unwrap().iter().zip(["0%", "50%"]) {
        assert_eq!(case["settings"], serde_json::json!({"flow.informed": informed}));
        assert!(case["best"] == case["case"] && case["confirmation"]["runs"] == 2, "{case}");
    }
    let text = desk().parkett(grid).ok().out;
    assert!(
        text.contains("With flow.informed=50%: Best of") && text.contains("runs: spread=0.8%."),
        "{text}"
    );
}

#[test]
fn candidates_are_compared_seed_by_seed() {
    let desk = desk();
    desk.parkett("sweep s.toml --vary spread=0.8%,0.85% --seeds 4 --out out").ok();
    let sweep: serde_json::Value = serde_json::from_str(&desk.text("out/sweep.json")).unwrap();
    let runs = desk.text("out/runs.csv");
    let profits: Vec<f64> =
        runs.lines().skip(1).map(|it| it.split(',').nth(2).unwrap().parse().unwrap()).collect();
    let best = number(&sweep["best"]["candidate"]) as usize - 1;
    let gaps = [0, 1, 2, 3].map(|seed| profits[4 * (1 - best) + seed] - profits[4 * best + seed]);
    let mean = gaps.iter().sum::<f64>() / 4.0;
    let deviation = (gaps.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / 3.0).sqrt();
    // Student's t for three degrees of freedom is 3.182.
    let high = mean + 3.182 * deviation / 2.0;
    assert!((number(&sweep["candidates"][1 - best]["against_best_high"]) - high).abs() < 0.01);
    assert_eq!(sweep["too_close_to_call"], high >= 0.0);

    let one = desk.parkett("sweep s.toml --vary spread=0.8%,2% --seeds 1").ok().out;
    assert!(one.contains("too close to call"), "{one}");
    let same = desk.parkett("sweep s.toml --vary position_limit=900000,1000000 --seeds 2").ok().out;
    assert!(same.contains("exactly as much as position_limit=1000000"), "{same}");
}

#[test]
fn results_depend_neither_on_threads_nor_on_an_interruption() {
    let desk = desk();
    let results = |folder: &str, threads: u32| {
        let out = desk.parkett(&format!("{GRID} --out {folder} --threads {threads}")).ok().out;
        (out, ["runs.csv", "candidates.csv"].map(|file| desk.text(&format!("{folder}/{file}"))))
    };
    let whole = results("one", 1);
    // A header, four candidates, and the best one on three fresh seeds.
    assert_eq!(whole.1[0].lines().count(), 1 + 4 * 3 + 3);
    assert_eq!(results("three", 3), whole);

    let progress = desk.text("one/progress.jsonl");
    std::fs::create_dir(desk.path("cut")).unwrap();
    desk.write("cut/progress.jsonl", &progress[..progress.len() / 2]);
    assert_eq!(results("cut", 2), whole);
    assert_eq!(desk.text("cut/progress.jsonl").lines().count(), progress.lines().count());

    // What is stored is not run again.
    desk.write("cut/progress.jsonl", progress.replacen(r#""digest":""#, r#""digest":"kept"#, 1));
    assert!(results("cut", 2).1[0].contains(",kept"));
}

#[test]
fn a_folder_with_another_sweep_is_left_alone() {
    let desk = desk();
    desk.parkett("sweep s.toml --seeds 1 --out out").ok();
    desk.write("s.toml", desk.text("s.toml") + "skew = 1");
    desk.parkett("sweep s.toml --seeds 1 --out out").refused(&["other settings", "--force"]);
    desk.parkett("sweep s.toml --seeds 1 --out out --force").ok();
}

#[test]
fn a_bad_grid_is_refused_before_any_run() {
    let desk = desk();
    desk.parkett("sweep s.toml --vary sprad=1%").refused(&["sprad", "spread"]);
    desk.parkett("sweep s.toml --vary spread=1%,wide").refused(&["spread=wide"]);
    desk.parkett("sweep s.toml --vary skew=1 --vary skew=2").refused(&["twice"]);
    desk.parkett("sweep s.toml --seeds 2000000").refused(&["a million runs"]);
    Desk::with(DEMO).parkett("sweep s.toml").refused(&["[[sponsor]]"]);
}

#[test]
fn runs_of_two_versions_are_never_mixed() {
    let desk = desk();
    let stored = desk.parkett("sweep s.toml --seeds 2 --out out --json").json();
    let old = desk.text("out/progress.jsonl").replacen(env!("CARGO_PKG_VERSION"), "0.1.0", 1);
    desk.write("out/progress.jsonl", &old);
    desk.write("out/runs.csv", "as it was");

    let opened = desk.parkett("sweep s.toml --seeds 2 --out out --json").json();
    assert_eq!((&opened["parkett"], &opened["best"]), (&"0.1.0".into(), &stored["best"]));
    assert!(desk.parkett("sweep s.toml --seeds 2 --out out").ok().out.contains("Parkett 0.1.0"));
    // It holds the seeds 5 to 8, and five seeds from 5 lack the last.
    let advice = ["4 runs of Parkett 0.1.0", "add 1 run ", "--seeds 2 --seed 5", "--force"];
    desk.parkett("sweep s.toml --seeds 5 --out out").refused(&advice);
    assert_eq!([desk.text("out/progress.jsonl"), desk.text("out/runs.csv")], [&old, "as it was"]);

    desk.write("other.toml", desk.text("s.toml") + "skew = 1");
    desk.parkett("sweep other.toml --seeds 2 --out out").refused(&["other settings"]);
    let afresh = desk.parkett("sweep s.toml --seeds 5 --out out --force --json").json();
    assert_eq!(afresh["parkett"], env!("CARGO_PKG_VERSION"));
}
