//! The cost of carrying, the warm-up, and a participant's totals.

use crate::support::*;
use parkett::Run;

const SCRIPTED: &str = "strategy = 'script'\n";

#[test]
fn a_position_costs_interest_for_each_night_and_a_weekend_has_three() {
    // 36,000 at 5 % cost 5.00 a night, and at 2 % they cost 2.00. The run covers Thursday and Friday.
    let top = "start = 2026-03-05\ndays = 2\nfees.financing = '5%'\nfees.borrowing = '2%'";
    let desks = format!("{SPONSOR}{SCRIPTED}[[trader]]\nparticipant = 'short'\n{SCRIPTED}");
    let summary = json(Run::new(&scenario(
        top,
        "10:00 me buy 1800 @ 20\n10:01 short sell 1800 @ 20",
        &desks,
    )));
    let costs = |card: &serde_json::Value| {
        ["financing", "borrowing", "net_profit"].map(|it| card[it].clone())
    };
    assert_eq!(costs(&summary["sponsors"][0]), ["20.00", "0.00", "-20.00"]);
    assert_eq!(costs(&summary["traders"][0]), ["0.00", "8.00", "-8.00"]);
    assert_eq!(summary["sponsors"][0]["days"][1]["financing"], "15.00");
}

#[test]
fn the_warm_up_lies_before_the_start_and_leaves_only_its_position() {
    let script = "2026-02-27T10:00 me buy 100 @ 20\n2026-02-27T10:01 a sell 100 @ 20\n\
        2026-02-27T11:00 a buy 1 @ 21\n2026-02-27T11:00 b sell 1 @ 21\n\
        2026-03-02T08:00 me quote 5000 @ 20.90 / 5000 @ 21.40\n\
        2026-03-02T11:00 a buy 1 @ 21.30\n2026-03-02T11:00 b sell 1 @ 21.30";
    let mut seen = Vec::new();
    let outcome = at_times(
        &scenario("warm_up_days = 1", script, SPONSOR),
        &["2026-02-27T12:00", "12:00"],
        |desk, _| {
            seen.push((desk.is_warm_up(), desk.profit().to_string()));
        },
    );
    assert_eq!(seen, [(true, "100.00".into()), (false, "30.00".into())]);
    let card = &outcome.summary["sponsors"][0];
    assert_eq!((&card["profit"], &card["position"]), (&"30.00".into(), &100.into()));
    assert_eq!(
        (card["months"].as_array().unwrap().len(), card["days"].as_array().unwrap().len()),
        (1, 1)
    );
    assert_eq!(
        (&card["months"][0]["month"], &card["months"][0]["presence"]),
        (&"2026-03".into(), &1.0.into())
    );
}

#[test]
fn a_participant_s_instruments_add_up() {
    // Long 100 of X, which gains 1.00, and short 40 of Y, which gains 2.00 an hour later.
    let x = "10:00 a sell 100 @ 20\n10:00 me buy 100 @ 20\n11:00 a sell 1 @ 21\n11:00 b buy 1 @ 21";
    let y = "10:00 a buy 40 @ 50\n10:01 me sell 40 @ 50\n12:00 a sell 1 @ 52\n12:00 b buy 1 @ 52";
    let desks = format!(
        "[[instrument]]\nsymbol = 'Y'\nreference_price = 50\nscript = '''{y}'''\n\
         {SPONSOR}instrument = 'X'\n{SCRIPTED}{TRADER}instrument = 'Y'\n{SCRIPTED}"
    );
    let total = json(Run::new(&scenario("", x, &desks)))["participants"][0].take();
    let figures = ["net_profit", "drawdown", "largest_exposure", "largest_net_exposure"];
    assert_eq!(figures.map(|it| total[it].clone()), ["20.00", "80.00", "4180.00", "2000.00"]);
}
