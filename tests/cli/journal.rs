//! Journals, replays and determinism.

use crate::support::{DEMO, Desk, scripted};

fn simulated() -> Desk {
    Desk::with(&format!(
        "days = 2\n{DEMO}dynamic_corridor = \"1%\"\n[instrument.flow]\n[[sponsor]]"
    ))
}

#[test]
fn two_processes_with_one_seed_write_the_same_bytes() {
    let [first, second] = [simulated(), simulated()].map(|desk| {
        desk.parkett("run s.toml --seed 4 --out out").ok();
        desk.read("out/journal.bin")
    });
    assert!(first.len() > 100_000 && first == second);
}

#[test]
fn another_seed_moves_every_call_end_within_its_30_seconds() {
    let desk = Desk::with(DEMO);
    let [one, two] = [1, 2].map(|seed| {
        desk.parkett(&format!("run s.toml --events --seed {seed}")).events("uncrossed")
    });
    for ((one, two), minute) in one.iter().zip(&two).zip(["09:00", "13:02", "17:35"]) {
        assert_ne!(one["time"], two["time"]);
        let window = format!("2026-03-02T{minute}:00")..format!("2026-03-02T{minute}:30");
        assert!(window.contains(&one["time"].as_str().unwrap().to_owned()));
    }
    assert_eq!(one.len(), 3);
}

#[test]
fn a_replay_needs_only_the_journal_and_prints_what_the_run_printed() {
    let (desk, elsewhere) = (simulated(), Desk::new());
    desk.parkett("run s.toml --seed 11 --out out").ok();
    elsewhere.write("j", desk.read("out/journal.bin"));
    for format in ["", "--json", "--events"] {
        let live = desk.parkett(&format!("run s.toml --seed 11 {format}")).ok().out;
        assert_eq!(elsewhere.parkett(&format!("replay j {format}")).ok().out, live);
    }
}

#[test]
fn damage_anywhere_is_named() {
    let desk = Desk::with(&scripted("10:00:00 a buy 5 @ 20\n10:00:00 b sell 5 @ 20"));
    desk.parkett("run s.toml --out out").ok();
    let whole = desk.read("out/journal.bin");
    let places = || (0..28).chain((28..whole.len()).step_by(23)).chain([whole.len() - 1]);
    for place in places() {
        let mut flipped = whole.clone();
        flipped[place] ^= 1 << (place % 8);
        desk.write("j", flipped);
        desk.parkett("replay j").refused(&["damaged"]);
        desk.write("j", &whole[..place]);
        desk.parkett("replay j").refused(&["cut short"]);
    }
    desk.write("j", [&whole[..], b"x"].concat());
    desk.parkett("replay j").refused(&["more follows its end"]);
    desk.parkett("replay s.toml").refused(&["not a Parkett journal"]);
}

#[test]
fn a_cut_journal_reads_to_its_last_whole_block() {
    let desk = simulated();
    let all = desk.parkett("run s.toml --events --out out").ok().out;
    let whole = desk.read("out/journal.bin");
    desk.write("j", &whole[..whole.len() - 10]);
    let cut = desk.parkett("replay j --events");
    assert!(cut.out.len() > all.len() / 2 && all.starts_with(&cut.out));
    cut.refused(&["cut short"]);
}

#[test]
fn a_later_format_is_refused_by_its_number() {
    let desk = Desk::new();
    let format = 2_u32.to_le_bytes();
    let checksum = crc32fast::hash(&[&[0; 8][..], &format].concat()).to_le_bytes();
    desk.write("j", [&b"PARKETT\n"[..], &format, &checksum].concat());
    desk.parkett("replay j").refused(&["has format 2"]);
}

#[test]
fn a_sponsor_keeps_its_score_when_another_name_has_its_hash() {
    // The two names share the 32 bits that a participant's number is made from.
    let script = "09:30 p48300 quote 500 @ 19.90 / 500 @ 20.10\n\
        09:31 p59959 quote 500 @ 19.80 / 500 @ 20.20\n10:00 b buy 700 @ 20.20";
    let desk = Desk::with(&format!(
        "{}\n[[sponsor]]\nparticipant = 'p59959'\nstrategy = 'script'",
        scripted(script)
    ));
    let live = desk.parkett("run s.toml --json --out out").json();
    assert_eq!(live["sponsors"][0]["position"], -200);
    assert_eq!(desk.parkett("score out/journal.bin --json").json()["sponsors"], live["sponsors"]);
}
