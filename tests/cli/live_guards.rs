//! Who may do what at a live market, and how much.

use crate::server::Server;
use crate::support::{DEMO, Desk, scripted};
use serde_json::json;
use tungstenite::Message;

fn paused(text: &str) -> Server {
    Server::start(&Desk::with(text), "s.toml --at 10:00:00 --speed 0")
}

#[test]
fn a_foreign_host_or_origin_is_refused() {
    let server = paused(DEMO);
    assert!(server.address.starts_with("127.0.0.1:"));
    let own = format!("Host: {}", server.address);
    for path in ["/", "/socket", "/host", "/debrief"] {
        for headers in [
            "Host: other.example".into(),
            format!("{own}\r\nOrigin: http://other.example"),
            "Accept: */*".into(),
        ] {
            assert!(server.get(path, &headers).starts_with("HTTP/1.0 403"), "{path} {headers}");
        }
    }
    let page = server.get("/", &format!("{own}\r\nOrigin: http://{}", server.address));
    assert!(page.starts_with("HTTP/1.0 200") && page.contains("default-src 'self'"));
    assert!(
        !server.page("/invitation.json").contains(server.greeting["host_key"].as_str().unwrap())
    );
}

#[test]
fn only_the_host_runs_the_exchange() {
    let server = paused(&scripted("09:30:00 old buy 1 @ 19"));
    let (mut visitor, mut ann, mut host) = (server.visit(), server.join("ann"), server.host());
    assert_ne!(server.greeting["host_key"], paused(DEMO).greeting["host_key"]);
    visitor.refuses(json!({"host": ""}), "not the host's key");
    visitor.refuses(json!({"seat": server.greeting["host_key"]}), "no such seat");
    visitor.refuses(json!({"send": "buy 1 @ 20"}), "join first");
    for name in ["ANN", "old", "Exchange"] {
        visitor.refuses(json!({"join": name}), "taken");
    }
    for message in [
        json!({"clock": "end"}),
        json!({"speed": 2}),
        json!({"remove": "ann"}),
        json!({"news": "x"}),
        json!({"door": "closed"}),
    ] {
        visitor.refuses(message.clone(), "only the host");
        ann.refuses(message, "only the host");
    }
    ann.refuses(json!({"send": "exchange suspend"}), "only the host");
    ann.refuses(json!({"send": "frame 19 / 21"}), "only `qlp`");
    ann.refuses(json!({"send": "buy 1 @ 20\nbuy 2 @ 20"}), "one line");
    ann.refuses(json!({"join": "eve"}), "joined already");
    ann.refuses(json!({"open": "game-dealers"}), "opens no other");
    host.refuses(json!({"send": "ann buy 1 @ 20"}), "joins to trade");
    assert_eq!(host.send("exchange resume", "rejected")["rule"], "D3");

    ann.send("buy 5 @ 19.50", "accepted");
    host.say(json!({"news": "Hello"}));
    assert_eq!(ann.wait_for("news")["text"], "Hello");
    host.say(json!({"remove": "ann"}));
    ann.wait_for("dismissed");
    assert_eq!(host.view("market")["bids"], json!([["19.00", 1]]));
    visitor.refuses(json!({"seat": ann.heard[0]["seat"]}), "no such seat");
    host.say(json!({"door": "closed"}));
    assert_eq!(host.send("exchange suspend", "phase_changed")["phase"], "suspended");
    visitor.refuses(json!({"join": "late"}), "closed the door");
}

#[test]
fn each_message_of_a_flood_is_answered_and_others_still_trade() {
    let server = paused(DEMO);
    let (mut flood, mut ann) = (server.join("flood"), server.join("ann"));
    (0..1000).for_each(|_| flood.say(json!({"send": "buy 1 @ 19"})));
    ann.send("sell 1 @ 21", "accepted");
    let refused = (0..1000).map(|_| flood.next()).filter(|it| it["type"] != "accepted");
    let refused = refused
        .inspect(|it| assert!(it["message"].as_str().unwrap().contains("50 a second")))
        .count();
    assert!((1..=800).contains(&refused));
    assert_eq!(ann.view("market")["bids"], json!([["19.00", 1000 - refused]]));
}

#[test]
fn messages_and_seats_have_limits() {
    let server = paused(DEMO);
    let mut ann = server.join("ann");
    ann.refuses(json!({"send": "x".repeat(3000)}), "at most 2048 bytes");
    ann.socket.send(Message::Binary(vec![0xff].into())).unwrap();
    assert_eq!(ann.next()["type"], "error");
    assert_eq!(ann.ask(json!({"ping": 7})), json!({"type": "pong", "ping": 7}));
    // The server hangs up, perhaps before all is written.
    _ = ann.socket.send("x".repeat(70_000).into());
    while ann.socket.read().is_ok() {}
    // Each of these vanishes at once, and keeps its seat.
    (1..300).for_each(|number| drop(server.join(&format!("p{number}"))));
    server.visit().refuses(json!({"join": "late"}), "all 300 seats");
    server.enter(json!({"seat": ann.heard[0]["seat"]})).send("buy 1 @ 20", "accepted");
}

#[test]
fn a_client_that_never_reads_holds_up_nobody() {
    let busy =
        format!("days = 10\n{DEMO}flow = {{ profile = 'liquid-share', market_orders = '60%' }}");
    let server = Server::start(&Desk::with(&busy), "s.toml --speed 0");
    let (mut deaf, mut ann, mut host) = (server.join("deaf"), server.join("ann"), server.host());
    ann.say(json!({"watch": "views"}));
    host.say(json!({"speed": 200_000}));
    host.say(json!({"clock": "run"}));
    ann.wait_for("ended");
    // Far more trades were published than its socket holds, and they have waited for it.
    deaf.wait_for("ended");
    assert!(deaf.heard.len() > 50_000);
}
