//! What a desk shows, and how late.

use crate::support::*;
use parkett::engine::{Command, Quantity, Side};
use parkett::strategy::FillKind;

#[test]
fn the_queue_ahead_is_visible_size_and_as_late_as_the_feed() {
    let script = "10:00 a buy 300 @ 19.90 id=a\n10:00 b buy 9000 @ 19.90 peak=500\n\
        10:00 c buy 99000 @ 19.90 hidden\n10:00 d buy 77 @ 19.95 id=d\n10:02 e buy 40 @ 19.90\n\
        10:02 d cancel d\n10:03 a cancel a\n10:04 f sell 200 @ 19.90\n10:05 f sell 300 @ 19.90";
    let scenario = scenario("", script, &format!("{TRADER}feed_delay = '10s'"));
    let times =
        ["10:01:00", "10:01:05", "10:01:15", "10:03:05", "10:03:15", "10:04:15", "10:05:15"];
    let (mut own, mut seen) = (None, Vec::new());
    at_times(&scenario, &times, |desk, _| {
        let id = *own.get_or_insert_with(|| enter(desk, Side::Buy, 100, "19.90"));
        seen.push(desk.queue_ahead(id).map(|it| it.0));
    });
    // The iceberg's second peak goes to the back.
    assert_eq!(seen, [None, None, Some(800), Some(800), Some(500), Some(300), Some(0)]);
}

#[test]
fn a_command_is_in_flight_until_its_answer_is_back() {
    let scenario = scenario("", "", &format!("{TRADER}feed_delay = '3s'\norder_delay = '2s'"));
    let times = ["10:00:00", "10:00:01", "10:00:04.9", "10:00:05.1", "10:00:06.1"];
    let mut seen = Vec::new();
    let outcome = at_times(&scenario, &times, |desk, step| {
        match step {
            0 => _ = enter(desk, Side::Buy, 100, "19.90"),
            1 => _ = enter(desk, Side::Buy, 100, "19.901"),
            _ => {}
        }
        assert!(desk.in_flight().all(|it| matches!(it, Command::Enter(_))));
        seen.push((desk.in_flight().count(), desk.orders().count()));
    });
    assert_eq!(seen, [(1, 0), (2, 0), (2, 0), (1, 1), (0, 1)]);
    assert_eq!(outcome.rejections.len(), 1);
}

#[test]
fn the_depth_has_as_many_levels_as_were_asked_for() {
    let script: String = (10..30).map(|cents| format!("10:00 a buy 5 @ 19.{cents}\n")).collect();
    for (key, levels, worst) in
        [("", 5, "19.25"), ("levels = 1", 1, "19.29"), ("levels = 50", 20, "19.10")]
    {
        at_times(&scenario("", &script, &format!("{TRADER}{key}")), &["11:00"], |desk, _| {
            let depth = desk.depth(Side::Buy);
            assert_eq!(
                (desk.symbol(), depth.len(), depth[levels - 1].0),
                ("X", levels, price(worst))
            );
        });
    }
}

#[test]
fn the_clocks_run_on_while_nothing_happens_and_calls_are_counted() {
    let scenario = scenario("", "", &format!("{SPONSOR}feed_delay = '60s'\norder_delay = '0s'"));
    let mut seen = Vec::new();
    at_times(&scenario, &["09:31", "10:00", "12:01", "14:00"], |desk, step| {
        if step == 1 {
            desk.quote((Quantity(5000), price("19.99")), (Quantity(5000), price("20.01")));
        }
        let it = desk.score();
        seen.push((
            it.effective_time.as_secs() / 60,
            it.absence.as_secs() / 60,
            it.auctions,
            it.opening_auctions,
        ));
    });
    // The intraday auction takes two minutes.
    assert_eq!(
        seen,
        [
            (30, 30, (0, 1), (0, 1)),
            (59, 59, (0, 1), (0, 1)),
            (180, 60, (0, 1), (0, 1)),
            (297, 60, (1, 2), (0, 1))
        ]
    );
}

#[test]
fn a_fill_says_how_it_came_about_and_the_profit_follows() {
    let script = "08:55 a sell 10 @ 20.00\n10:00 a sell 20 @ 20.10\n12:00 b buy 30 @ 20.50";
    let outcome = at_times(
        &scenario("", script, TRADER),
        &["08:56", "10:30", "11:00", "12:30"],
        |desk, step| match step {
            0 => _ = enter(desk, Side::Buy, 10, "20.00"),
            1 => _ = enter(desk, Side::Buy, 20, "20.10"),
            2 => {
                assert_eq!(
                    [desk.profit(), desk.exposure()].map(|it| it.to_string()),
                    ["1.00", "603.00"]
                );
                enter(desk, Side::Sell, 30, "20.50");
            }
            _ => assert_eq!(desk.profit().to_string(), "13.00"),
        },
    );
    assert_eq!(
        outcome.fills,
        [(10, FillKind::Auction), (20, FillKind::Aggressive), (30, FillKind::Passive)]
    );
    let fills = &outcome.summary["traders"][0]["fills"];
    // Each against the last price, 20.50.
    assert_eq!(
        ["auction", "aggressive", "passive"].map(|it| fills[it]["profit"].clone()),
        ["5.00", "8.00", "0.00"]
    );
}
