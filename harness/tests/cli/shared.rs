//! Published examples and real data, which cannot be distributed with the project.

use crate::support::{Desk, number};
use std::path::PathBuf;

pub fn shared(path: &str) -> PathBuf {
    let folder = std::env::var_os("PARKETT_SHARED").expect("PARKETT_SHARED is set");
    PathBuf::from(folder).join(path)
}

#[test]
#[ignore = "needs the folder in PARKETT_SHARED"]
fn the_published_examples_pass() {
    for (folder, least) in [("cases/basic", 28), ("cases/further", 16)] {
        let files: Vec<_> =
            shared(folder).read_dir().unwrap().map(|it| it.unwrap().path()).collect();
        assert!(files.len() >= least);
        Desk::new().parkett_with([vec!["check".into()], files].concat()).ok();
    }
}

#[test]
#[ignore = "needs the folder in PARKETT_SHARED"]
fn the_shanghai_day_gives_the_exchanges_trades() {
    let desk = Desk::new();
    desk.parkett_with([
        "run".into(),
        shared("data/shanghai/day.toml"),
        "--out".into(),
        "out".into(),
    ])
    .ok();
    let columns = |text: String, places: [usize; 4]| -> Vec<[String; 4]> {
        let cells = |line: &str| places.map(|place| line.split(',').nth(place).unwrap().to_owned());
        text.lines().skip(1).map(cells).collect()
    };
    let official = std::fs::read_to_string(shared("data/shanghai/official-trades.csv")).unwrap();
    let official = columns(official, [1, 2, 3, 4]);
    assert_eq!(official.len(), 18_685);
    assert!(columns(desk.text("out/trades.csv"), [4, 5, 3, 2]) == official);
}

#[test]
#[ignore = "needs the folder in PARKETT_SHARED"]
fn a_sponsor_is_scored_on_the_shanghai_day() {
    let day = std::fs::read_to_string(shared("data/shanghai/day.toml")).unwrap();
    let desk = Desk::with(&format!("{day}\n[[sponsor]]\nspread = 0.50"));
    std::fs::copy(shared("data/shanghai/orders.csv"), desk.path("orders.csv")).unwrap();
    let sponsor = &desk.summary()["sponsors"][0];
    assert!(number(&sponsor["profit"]) != 0.0 && number(&sponsor["months"][0]["presence"]) > 0.5);
}
