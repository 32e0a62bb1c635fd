//! `parkett mandate`

use crate::shared::shared;
use crate::support::{DEMO, Desk, number};
use serde_json::Value;

/// So little happens in it that a month takes no time.
const THIN: &str =
    "flow = { profile = 'illiquid-share', orders_per_hour = 1, moves_per_hour = 1 }\n";

fn thin(more: &str) -> Desk {
    Desk::with(&format!("{DEMO}{THIN}{more}"))
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(number).collect()
}

#[test]
fn the_claims_are_those_of_plain_runs_on_seeds_that_the_search_never_saw() {
    let desk = thin("");
    let answer = desk.parkett("mandate s.toml --seeds 5 --seed 100 --out o --json").json();
    let cards = (105..110).map(|seed| {
        desk.parkett(&format!("run o/scenario.toml --seed {seed} --json")).json()["sponsors"][0]
            .take()
    });
    let cards: Vec<Value> = cards.collect();
    let mut profits: Vec<f64> = cards.iter().map(|it| number(&it["net_profit"])).collect();
    profits.sort_by(f64::total_cmp);
    assert_eq!(numbers(&answer["profits"]), profits);
    assert_eq!(number(&answer["worst_months"]), profits[0]);

    let (claim, mean) = (&answer["confirmation"], profits.iter().sum::<f64>() / 5.0);
    assert!((number(&claim["mean_profit"]) - mean).abs() < 0.01);
    assert!((number(&answer["break_even_fee"]) - (-mean).max(0.0)).abs() < 0.01);
    let edge = cards.iter().map(|it| number(&it["edge"])).sum::<f64>() / 5.0;
    assert!((number(&answer["edge"]["mean"]) - edge).abs() < 0.01);
    assert!(cards.iter().all(|it| it["months"][0]["compliant"] == true));
    // Five of five: the chance p has p^5 = 0.05.
    assert!((number(&claim["compliance_at_least"]) - 0.05_f64.powf(0.2)).abs() < 1e-6);
    assert_eq!(answer["requirement"]["confirmed"], false);

    // Only the winner and what it is compared with have run on the fresh seeds.
    let runs = desk.text("o/progress.jsonl");
    let runs: Vec<Value> =
        runs.lines().skip(1).map(|it| serde_json::from_str(it).unwrap()).collect();
    assert_eq!(answer["runs"], runs.len());
    let on = |seed: u64| runs.iter().filter(|it| it["seed"] == seed).count();
    assert_eq!((answer["candidates"].as_u64(), on(103), on(109)), (Some(on(100) as u64), 0, 1));
}

#[test]
fn the_answer_is_the_same_on_any_threads_and_after_an_interruption() {
    let desk = thin("");
    let whole = desk.parkett("mandate s.toml --seeds 2 --threads 1 --out a").ok();
    assert!(whole.err.contains("Round 1 of 4"), "{}", whole.err);
    assert!(whole.out.contains("This rests on only 2 months"), "{}", whole.out);

    let progress = desk.read("a/progress.jsonl");
    std::fs::create_dir(desk.path("b")).unwrap();
    desk.write("b/progress.jsonl", &progress[..progress.len() * 3 / 4]);
    let resumed = desk.parkett("mandate s.toml --seeds 2 --threads 3 --out b").ok();
    assert!(!resumed.err.contains("Round 1 of 4"), "{}", resumed.err);
    assert_eq!(resumed.out, whole.out);
    for file in ["mandate.json", "report.html", "scenario.toml"] {
        assert_eq!(desk.text(&format!("a/{file}")), desk.text(&format!("b/{file}")), "{file}");
    }
    desk.parkett("mandate s.toml --seeds 2 --position-limit 900 --out b").refused(&["--force"]);
}

#[test]
fn a_position_limit_bounds_the_capital() {
    let desk = thin("");
    let answer =
        desk.parkett("mandate s.toml --seeds 2 --position-limit 600 --out o --json").json();
    let card = desk.parkett("run o/scenario.toml --json").json()["sponsors"][0].take();
    assert!(number(&card["largest_position"]) <= 600.0, "{card}");
    // The price stays far below twice its start.
    assert!(number(&answer["capital_at_most"]) < 600.0 * 40.0);
}

#[test]
fn the_issuer_sees_the_others_orders_with_and_without_the_sponsor() {
    let script = "08:00:00 ann buy 9000 @ 10 gtc\n08:00:00 bob sell 9000 @ 30 gtc";
    let desk = thin(&format!("script = '''\n{script}\n'''\n[[sponsor]]\nfeed_delay = '1ms'"));
    let answer = desk.parkett("mandate s.toml --seeds 1 --json").json();
    let [without, with] =
        ["without_sponsor", "with_sponsor"].map(|it| &answer[it]["round_trips"][0]);
    // Those two alone are deep enough all month, at a round trip of 100 %.
    assert_eq!([without, with].map(|it| number(&it["possible"])), [1.0; 2]);
    assert!(number(&with["basis_points"]) < number(&without["basis_points"]), "{with} {without}");
}

#[test]
fn the_issuers_own_requirements_are_part_of_the_mandate() {
    let desk =
        thin("issuer_requirements = { minimum_size = 2050, maximum_spread = '1%' }\nlot = 100");
    let out = desk.parkett("mandate s.toml --seeds 1 --out o").ok().out;
    assert!(
        out.contains("The issuer asks for 2,050 shares a side, a spread of at most 1%."),
        "{out}"
    );
    assert!(!out.contains("Quote 2,050"), "{out}");
    let card = desk.parkett("run o/scenario.toml --json").json()["sponsors"][0].take();
    assert_eq!(card["months"][0]["issuer_requirements_met"], true);

    // No quote that takes a second to renew stands all the time.
    let desk = thin("issuer_requirements.presence = '100%'\n[[sponsor]]\norder_delay = '1s'");
    let answer = desk.parkett("mandate s.toml --seeds 1 --json").json();
    let failure = answer["requirement"]["failure"].as_str();
    assert_eq!(number(&answer["confirmation"]["compliance"]), 0.0);
    assert!(failure.is_some_and(|it| it.contains("issuer")), "{failure:?}");
}

#[test]
fn the_rest_of_the_desk_is_named_among_the_assumptions() {
    let hedge = "[[instrument]]\nsymbol = 'ETF'\nreference_price = 50\n\
        [[sponsor]]\ninstrument = 'DEMO'\nexposure_limit = 40000\n\
        [[sponsor]]\nparticipant = 'late'\ninstrument = 'DEMO'\nfrom = 2026-06-01\n\
        [[trader]]\nparticipant = 'ds'\ninstrument = 'ETF'";
    let desk = Desk::with(&format!("warm_up_days = 3\n{DEMO}{THIN}{hedge}"));
    let answer = desk.parkett("mandate s.toml --sponsor ds --seeds 1 --json").json();
    let said = answer["assumptions"].to_string();
    for words in ["EUR 40,000", "an account in ETF", "3 warm-up days", "no other sponsor"] {
        assert!(said.contains(words), "{words}: {said}");
    }
}

#[test]
fn a_requirement_out_of_reach_is_said_before_any_fee() {
    // Its quote arrives an hour late each day, so it is there for at most 7.5 of 8.5 hours (S9).
    let desk = thin("[[sponsor]]\nfeed_delay = '1h'\norder_delay = '1h'");
    let out = desk.parkett("mandate s.toml --seeds 1").ok().out;
    let first = out.lines().nth(2).unwrap();
    assert!(first.starts_with("NO quoting that was tried reliably keeps the mandate"), "{out}");
}

#[test]
fn what_cannot_be_priced_is_refused_with_the_reason() {
    // S2: class 3 takes EUR 5,000, which is 250 shares.
    thin("").parkett("mandate s.toml --position-limit 249").refused(&["s.toml", "250 shares"]);
    thin("[[sponsor]]\nexposure_limit = 4999")
        .parkett("mandate s.toml")
        .refused(&["5,000", "4,999"]);
    thin("kind = 'etf'\nminimum_size = 10\nmaximum_spread = '2%'")
        .parkett("mandate s.toml --require AA")
        .refused(&["no rating"]);
    thin("").parkett("mandate s.toml --require best").refused(&["compliance", "refund", "AA"]);
    thin("[[sponsor]]\nparticipant = 'a'\n[[sponsor]]\nparticipant = 'b'")
        .parkett("mandate s.toml")
        .refused(&["--sponsor"]);
    Desk::with(DEMO).parkett("mandate s.toml").refused(&["simulated market"]);
    Desk::with(&format!("market = 'stuttgart'\n{DEMO}"))
        .parkett("mandate s.toml")
        .refused(&["Stuttgart"]);
    Desk::new().parkett("mandate --instruments i.csv --mnemonic X").refused(&["--data"]);
}

#[test]
#[ignore = "needs the folder in PARKETT_SHARED"]
fn a_real_share_has_the_duties_of_the_instrument_file() {
    let desk = Desk::new();
    let words =
        "mandate --mnemonic HBM --seeds 1 --out o --json --instruments".split(' ').map(Into::into);
    let files = [
        shared("data/instruments/t7-xetr-allTradableInstruments_2019-04-18.csv"),
        "--data".into(),
        shared("data/minute-bars-2017-07"),
    ];
    let answer = desk.parkett_with(words.chain(files)).json();
    assert_eq!(
        crate::support::fields(
            &answer["duties"],
            ["minimum_size", "maximum_spread", "liquidity_class"]
        ),
        serde_json::json!([1300, "2.5%", 1])
    );
    assert!(answer["assumptions"].to_string().contains("inferred from the maximum spread"));
    let card = desk.parkett("run o/scenario.toml --json").json()["sponsors"][0].take();
    assert_eq!(number(&card["net_profit"]), number(&answer["profits"][0]));
}
