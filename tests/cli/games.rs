//! Games over the socket. Their textbook results are tested beside their code.

use crate::server::{Client, Server};
use crate::support::{Desk, number};
use parkett_scenarios::bundled;
use serde_json::{Value, json};

fn game(name: &str, changes: &[(&str, &str)]) -> Desk {
    let change = |text: String, (old, new): &(&str, &str)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    };
    Desk::with(&changes.iter().fold(bundled::text(name).unwrap().into(), change))
}

/// Starts the next round, and lets its countdown pass. The clock then all but stands still.
fn start_round(host: &mut Client, player: &mut Client) {
    for message in [json!({"speed": 0.001}), json!({"clock": "run"}), json!({"speed": 1})] {
        host.say(message);
    }
    player.until(|it| it["phase"] == "continuous" && it["type"] == "phase_changed");
    host.say(json!({"speed": 0.001}));
    host.catch_up();
}

fn own_values(account: &Value) -> Vec<f64> {
    account["card"]["facts"][0][1]
        .as_str()
        .unwrap()
        .split(", ")
        .map(|it| it.parse().unwrap())
        .collect()
}

#[test]
fn two_people_play_private_values_through_a_kill_to_their_grades() {
    let desk = game("game-private-values", &[("players = 12", "players = 2")]);
    let server = Server::start(&desk, "s.toml --out out --seed 3");
    let (mut buyer, mut seller, mut host) =
        (server.join("=1+1"), server.join("<b>ob"), server.host());
    buyer.refuses(json!({"send": "buy 1 @ 20"}), "wait for the host");
    start_round(&mut host, &mut buyer);
    if buyer.view("account")["card"]["role"] == "seller" {
        std::mem::swap(&mut buyer, &mut seller);
    }
    let [values, costs] = [&mut buyer, &mut seller].map(|it| own_values(&it.view("account")));
    buyer.refuses(json!({"send": "sell 1 @ 20"}), "you are a buyer");
    buyer.refuses(json!({"send": "quote 1 @ 19 / 1 @ 21"}), "may not sell");
    buyer.send("buy 2 @ 20.00 id=b", "accepted");
    buyer.refuses(
        json!({"send": "buy 2 @ 20.00"}),
        "at most 3 more shares, and your open orders already have 2",
    );
    buyer.refuses(json!({"send": "amend b 4 @ 20.00"}), "at most 3");
    seller.send("sell 1 @ 19.00", "traded");
    server.join("late").refuses(json!({"send": "buy 1 @ 20"}), "from the next one");
    drop(server);

    let server = Server::start(&desk, "s.toml --out out");
    let [mut buyer, mut seller] =
        [buyer, seller].map(|it| server.enter(json!({"seat": it.heard[0]["seat"]})));
    buyer.refuses(json!({"send": "cancel b"}), "paused");
    server.host().say(json!({"clock": "end"}));
    let profits = [&mut buyer, &mut seller].map(|it| number(&it.wait_for("result")["profit"]));
    assert!(
        (profits[0] - (values[0] - 20.0)).abs() < 1e-9
            && (profits[1] - (20.0 - costs[0])).abs() < 1e-9
    );
    buyer.wait_for("ended");
    let possible: f64 =
        values.iter().zip(&costs).map(|(value, cost)| (value - cost).max(0.0)).sum();
    let (page, grades) = (desk.text("out/debrief.html"), desk.text("out/grades.csv"));
    assert!(
        page.contains(&format!(
            "<strong>{:.1}%</strong>",
            100.0 * (values[0] - costs[0]) / possible
        ))
    );
    assert!(
        page.contains("assumes unchanged behaviour") && page.contains("The host ended the round")
    );
    assert!(page.contains("&lt;b&gt;ob") && grades.contains("\n'=1+1,1,"));
    assert_eq!(grades.lines().count(), 3);
    assert_eq!(desk.parkett("replay out/round-1/journal.bin --json").json()["volume"], 1);
}

#[test]
fn dealers_only_quote_and_insiders_wait_for_their_turn() {
    let desk = game("game-dealers", &[("players = 5", "players = 3")]);
    let server = Server::start(&desk, "s.toml");
    let mut players = ["a", "b", "c"].map(|name| server.join(name));
    start_round(&mut server.host(), &mut players[0]);
    let mut cards = players.map(|mut it| (it.view("account")["card"].take(), it));
    cards.sort_by_key(|it| it.0["role"].to_string());
    let [(dealers, mut one), (_, mut other), (insiders, mut insider)] = cards;
    assert_eq!(dealers["facts"][0][1], "18.00 or 22.00");
    assert!(["18.00", "22.00"].contains(&insiders["facts"][0][1].as_str().unwrap()));
    one.send("quote 100 @ 19.50 / 100 @ 20.50", "accepted");
    other.refuses(json!({"send": "quote 100 @ 20.50 / 100 @ 21"}), "do not trade with each other");
    other.refuses(json!({"send": "buy 100 @ market"}), "a dealer sends quotes");
    other.refuses(json!({"send": "quote 1 @ 19 / 1 @ 21"}), "or a multiple of it");
    insider.refuses(json!({"send": "sell 1 @ 18 ioc"}), "the number of shares on the card");
    insider.refuses(json!({"send": "buy 100 @ 20"}), "`ioc`");
    insider.refuses(json!({"send": "buy 100 @ 21 ioc"}), "may not buy any shares now");
}

#[test]
fn a_game_without_a_seed_deals_anew_each_time() {
    let server = Server::start(&Desk::new(), "");
    let deal = || {
        let opened = server.visit().ask(json!({"open": "game-private-values"}));
        let [mut host, mut ann] =
            [0; 2].map(|_| server.visit_room(opened["room"].as_str().unwrap()));
        host.ask(json!({"host": opened["host_key"]}));
        ann.ask(json!({"join": "ann"}));
        host.say(json!({"clock": "run"}));
        host.catch_up();
        own_values(&ann.view("account"))
    };
    assert!((0..3).any(|_| deal() != deal()));
    server.visit().refuses(json!({"open": "sponsor-quarter"}), "only the bundled live markets");
    assert_eq!(server.visit_room("none").next()["type"], "dismissed");
}

#[test]
fn a_bad_game_is_refused_with_its_line() {
    for (name, old, new, parts) in [
        (
            "game-dealers",
            "kind = \"dealers-and-insiders\"",
            "kind = \"dealer\"",
            &["s.toml:12", "unknown game"][..],
        ),
        (
            "game-dealers",
            "swing = 2.00",
            "swing = 15",
            &["s.toml:14", "half of the reference price"],
        ),
        ("game-dealers", "swing = 2.00", "fee = 1", &["s.toml:14", "unknown key `fee`"]),
        ("game-dealers", "\"15%\"", "\"100%\"", &["0% to 90%"]),
        (
            "game-dealers",
            "rule = \"continuous trading\"",
            "rule = \"continous trading\"",
            &["did you mean `continuous trading`"],
        ),
        (
            "game-dealers",
            "closing = \"10:03\"",
            "closing = \"10:00\"",
            &["s.toml:21", "10 seconds"],
        ),
        ("game-dealers", "tick = 0.05", "flow = {}", &["s.toml:9", "only its players"]),
        (
            "game-mandate",
            "position_limit = 5000",
            "position_limit = 100",
            &["below `minimum_size`"],
        ),
        ("game-mandate", "title =", "days = 2\ntitle =", &["a round is one day"]),
    ] {
        game(name, &[(old, new)]).parkett("serve s.toml --port 0").refused(parts);
    }
    Desk::new().parkett("serve game-dealers --at 10:00 --port 0").refused(&["its own clock"]);
}
