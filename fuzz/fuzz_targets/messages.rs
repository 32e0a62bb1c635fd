//! Clients' messages at a live market, one on each line. Their length picks the scenario.
#![no_main]

const SCENARIOS: [&str; 6] = [
    "live-xetra",
    "live-stuttgart",
    "game-private-values",
    "game-dealers",
    "game-closing-bluff",
    "game-mandate",
];

libfuzzer_sys::fuzz_target!(|messages: &str| {
    parkett::bridge::converse(SCENARIOS[messages.len() % SCENARIOS.len()], messages);
});
