//! Whole runs, with simulated traders, a sponsor and its scoring.

use parkett::Scenario;
use parkett_benches::median;
use std::time::Instant;

/// 7,000 orders an hour, for the 8 hours and 45 minutes from the opening call to the close.
const BUSY_DAY: &str = r#"
[[instrument]]
symbol = "DEMO"
reference_price = 60
tick_band = 6
flow = { profile = "liquid-share", traders = 1000, orders_per_hour = 7000, closing_interest = "1%" }

[[sponsor]]
"#;

fn main() -> Result<(), parkett::Error> {
    let runs = [
        ("a day of 1,000 traders and 60,000 orders", Scenario::parse(BUSY_DAY)?, 0.1),
        ("sponsor-month", Scenario::load("sponsor-month")?, 1.0),
    ];
    for (name, scenario, budget) in runs {
        let summary = serde_json::to_value(scenario.run()?).expect("a summary is JSON");
        let time = |_| {
            let start = Instant::now();
            scenario.run().map(|_| start.elapsed())
        };
        let time = median((0..11).map(time).collect::<Result<_, _>>()?);
        let share = time.as_secs_f64() / budget;
        println!(
            "{name}: {} commands in {time:.1?}, {share:.2} of {budget} s",
            summary["commands"]
        );
    }
    Ok(())
}
