//! D1: the days and hours of earlier years, and the year's end.

use crate::support::{DEMO, Desk};

fn starts(top: &str, phase: &str) -> Vec<String> {
    let phases = Desk::with(&format!("{top}\n{DEMO}")).events("phase_changed");
    let own = phases.iter().filter(|it| it["phase"] == phase);
    own.map(|it| it["time"].as_str().unwrap()[5..16].into()).collect()
}

#[test]
fn the_years_last_day_is_short_unless_the_scenario_has_its_own_close_or_holidays() {
    // 30 December 2023 was a Saturday.
    assert_eq!(
        starts("start = 2023-12-28\ndays = 3", "closing_call"),
        ["12-28T17:30", "12-29T14:00", "01-02T17:30"]
    );
    for (keys, start) in [
        ("[rules]\nclosing = '17:00-17:05'", "12-30T17:00"),
        ("holidays = [2025-12-31]", "12-30T17:30"),
        ("[rules]\nyear_end_closing = 'none'", "12-30T17:30"),
        ("[rules]\nyear_end_closing = '12:00'", "12-30T12:00"),
    ] {
        assert_eq!(starts(&format!("start = 2025-12-30\n{keys}"), "closing_call"), [start]);
    }
}

#[test]
fn trade_at_close_and_the_simulated_close_move_with_a_short_day() {
    let desk = Desk::with(&format!(
        "start = 2025-12-30\nmarket = 'xetra-t7'\n{DEMO}flow.profile = 'liquid-share'"
    ));
    let phases = desk.events("phase_changed");
    let end = phases.iter().find(|it| it["phase"] == "post_trading").unwrap();
    assert_eq!(end["time"], "2025-12-30T14:10:00.000000000");
    let for_close =
        desk.events("accepted").into_iter().filter(|it| it["options"][0] == "only=closing");
    assert!(for_close.count() > 100);
}

#[test]
fn a_run_passes_over_a_holiday_of_earlier_years() {
    assert_eq!(
        starts("start = 2017-10-30\ndays = 2", "opening_call"),
        ["10-30T08:50", "11-01T08:50"]
    );
}
