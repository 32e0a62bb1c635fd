//! A live market: what a seat can do, and what it is told.

use crate::server::Server;
use crate::support::{DEMO, Desk, fields, scripted};
use serde_json::{Value, json};

const PAUSED: &str = "s.toml --at 10:00:00 --speed 0";

#[test]
fn seats_trade_with_their_own_ids_and_the_journal_replays() {
    let desk = Desk::with(DEMO);
    let server = Server::start(&desk, &format!("{PAUSED} --out out"));
    let (mut ann, mut bob, mut host) = (server.join("ann"), server.join("bob"), server.host());
    let accepted = ann.ask(json!({"send": "sell 100 @ 20.10 id=a"}));
    assert_eq!(
        fields(&accepted, ["type", "id", "time"]),
        json!(["accepted", "a", "2026-03-02T10:00:00.000000000"])
    );
    assert_eq!(bob.send("cancel a", "rejected")["rule"], "O5");
    assert_eq!(ann.send("sell 1 @ 21 id=a", "rejected")["rule"], "O1");
    let parties = ["price", "quantity", "buy", "buyer", "sell", "seller"];
    assert_eq!(
        fields(&bob.send("buy 60 @ 20.30 id=a", "traded"), parties),
        json!(["20.10", 60, "a", "bob", null, null])
    );
    assert_eq!(
        fields(&ann.wait_for("traded"), parties),
        json!(["20.10", 60, null, null, "a", "ann"])
    );
    assert_eq!(
        fields(&host.wait_for("traded"), parties),
        json!(["20.10", 60, null, null, null, null])
    );
    assert_eq!(bob.send("buy 10 @ 20.00", "accepted")["id"], "o1");
    assert_eq!(ann.send("amend a 10 @ 20.00", "traded")["quantity"], 10);
    // She sold 60 at 20.10, which she could now buy back at 20.00.
    assert_eq!(fields(&ann.view("account"), ["position", "profit"]), json!([-70, "6.00"]));

    host.say(json!({"clock": "end"}));
    assert_eq!(fields(&bob.wait_for("result"), ["profit", "rank", "of"]), json!(["-6.00", 2, 2]));
    assert_eq!(bob.next(), json!({"type": "ended"}));
    bob.refuses(json!({"send": "buy 1 @ 20"}), "has ended");
    assert_eq!(
        desk.parkett("replay out/journal.bin --json").json(),
        serde_json::from_str::<Value>(&desk.text("out/summary.json")).unwrap()
    );
    assert_eq!(desk.parkett("replay out/journal.bin --events").events("accepted")[0], accepted);
    assert!(server.page("/debrief").contains("DEMO had 2 trades"));
}

#[test]
fn a_trader_learns_nothing_that_the_exchange_would_not_show() {
    let script = "09:30:00 zelda sell 7777 @ 20.10 peak=100 id=zeldas-iceberg\n09:30:01 zelda buy 8888 @ 19.99 hidden";
    let desk =
        Desk::with(&format!("seed = 987654321\n{}dynamic_corridor = '1%'", scripted(script)));
    let server = Server::start(&desk, PAUSED);
    let (mut spy, mut xaver) = (server.join("spy"), server.join("xaver"));
    let market = spy.view("market");
    assert_eq!(fields(&market, ["bids", "asks"]), json!([[], [["20.10", 100]]]));
    for line in [
        "buy 6666 @ 19.98 hidden id=xavers",
        "sell 5555 @ 19.00 stop=19.50",
        "quote 10 @ 19.90 / 10 @ 25.55",
    ] {
        xaver.send(line, "accepted");
    }
    for id in ["xavers", "zeldas-iceberg", "nobodys"] {
        assert_eq!(
            spy.send(&format!("cancel {id}"), "rejected")["reason"],
            "no live order has this id"
        );
    }
    for id in ["xaver.bid", "nobody.bid"] {
        spy.refuses(json!({"send": format!("cancel {id}")}), "only your own quote");
    }
    spy.heard.clear();
    spy.send("buy 150 @ 20.10 id=b", "traded");
    spy.send("buy 5 @ 19.99 id=c", "accepted");
    xaver.send("buy 20 @ 20.10 id=xavers-too", "traded");
    assert_eq!(spy.view("account")["orders"][0]["ahead"], 0);
    _ = (spy.why("b"), spy.why("c"), spy.view("state"));
    let heard = json!(spy.heard).to_string();
    for secret in [
        "zelda",
        "xaver",
        "7777",
        "7627",
        "7,627",
        "8888",
        "8,888",
        "6666",
        "5555",
        "987654321",
        "refilled",
    ] {
        assert!(!heard.contains(secret), "{secret} in {heard}");
    }
    assert!(server.page("/debrief").starts_with("HTTP/1.0 404"));
}

#[test]
fn each_fill_and_non_fill_says_why() {
    let desk = Desk::with(&format!("[rules]\nrandom_end = '0s'\n{DEMO}"));
    let server = Server::start(&desk, "s.toml --at 08:55:00 --speed 0");
    let (mut ann, mut bob, mut host) = (server.join("ann"), server.join("bob"), server.host());
    for line in ["buy 100 @ 20.10 id=first", "buy 50 @ 20.10 id=second", "buy 30 @ 19.90 id=low"] {
        ann.send(line, "accepted");
    }
    bob.send("sell 80 @ 20.00", "accepted");
    // The buyers are left over at both limits, so the higher one is the price (A5).
    assert!(ann.why("low").contains("would be 20.10, which your limit does not allow"));
    assert_eq!(fields(&ann.view("market"), ["bids", "asks"]), json!([[], []]));
    host.say(json!({"speed": 300}));
    host.say(json!({"clock": "run"}));
    ann.wait_for("traded");
    host.say(json!({"clock": "pause"}));
    host.catch_up();
    assert!(
        ann.why("first").contains("A8 You bought 80 at 20.10. An auction gives everyone one price")
    );
    let second = ann.why("second");
    assert!(
        second.contains("buyers were left over")
            && second.contains("0 visible shares at better limits, and 20 at your own"),
        "{second}"
    );
    let low = ann.why("low");
    assert!(
        low.contains("Your limit did not allow that price")
            && low.contains("70 visible shares at better limits"),
        "{low}"
    );
    bob.send("sell 100 @ 20.00 ioc id=quick", "cancelled");
    let quick = bob.why("quick");
    assert!(
        quick.contains("C1 You sold 70 at 20.10")
            && quick.contains("C4 Your order quick is deleted with 30 unfilled"),
        "{quick}"
    );
    bob.send("sell 1 @ 19.90 boc id=shy", "rejected");
    assert!(bob.why("shy").contains("C5 Your order shy is rejected: it could trade"));
    bob.refuses(json!({"why": "low"}), "no recent order");
}

#[test]
fn stuttgart_and_several_instruments_are_served() {
    let instrument = |symbol| {
        format!("[[instrument]]\nsymbol = '{symbol}'\nreference_price = 20\nqlp = 'script'\n")
    };
    let desk = Desk::with(&format!("market = 'stuttgart'\n{}{}", instrument("A"), instrument("B")));
    let server = Server::start(&desk, "s.toml --at 10:00:00");
    let (mut ann, mut host) = (server.join("ann"), server.host());
    ann.refuses(json!({"send": "buy 10 @ market"}), "there are A and B");
    server.visit().refuses(json!({"join": "QLP"}), "taken");
    ann.say(json!({"send": "buy 10 @ market", "instrument": "B"}));
    assert_eq!(ann.wait_for("accepted")["instrument"], "B");
    for line in ["qlp indicate 19.90 / 20.10", "qlp frame 19.90 / 20.10"] {
        host.say(json!({"send": line, "instrument": "B"}));
    }
    assert_eq!(
        fields(&ann.wait_for("traded"), ["price", "buyer", "seller"]),
        json!(["20.10", "ann", null])
    );
}

#[test]
fn a_session_goes_on_after_a_kill_with_all_seats_and_orders() {
    let desk = Desk::with(&format!("{DEMO}flow = {{ profile = 'liquid-share' }}"));
    let arguments = "s.toml --at 10:00:00 --speed 500 --out out";
    let server = Server::start(&desk, arguments);
    let (mut ann, key) = (server.join("ann"), server.greeting["host_key"].clone());
    ann.send("buy 7 @ 10.00 id=far", "accepted");
    ann.say(json!({"send": "buy 5 @ market"}));
    let fill = ann.until(|it| it["buyer"] == "ann");
    desk.parkett(&format!("serve {arguments} --port 0")).refused(&["another `parkett serve`"]);
    drop(server);
    let so_far = desk.parkett("replay out/journal.bin --events");
    assert!(so_far.out.contains(r#""id":"far""#) && so_far.err.contains("cut short"));
    // The kill may also have come in the middle of a line.
    desk.write("out/session.jsonl", desk.text("out/session.jsonl") + "[[\"2026-");
    desk.parkett(&format!("serve {arguments} --port 0 --seed 5"))
        .refused(&["session.jsonl:1", "another --seed"]);

    for id in ["again", "and-again"] {
        let server = Server::start(&desk, arguments);
        assert_eq!(server.greeting["host_key"], key);
        server.visit().refuses(json!({"join": "Ann"}), "taken");
        let mut ann = server.enter(json!({"seat": ann.heard[0]["seat"]}));
        assert_eq!(ann.view("account")["position"], 5);
        assert!(
            ann.send(&format!("buy 1 @ 10.00 id={id}"), "accepted")["time"].as_str()
                >= fill["time"].as_str()
        );
    }
    let server = Server::start(&desk, arguments);
    let mut back = server.enter(json!({"seat": ann.heard[0]["seat"]}));
    assert_eq!(back.send("cancel far", "cancelled")["quantity"], 7);
    server.host().say(json!({"clock": "end"}));
    back.wait_for("ended");
    let trades = desk.parkett("replay out/journal.bin --events").events("traded");
    assert!(trades.iter().any(|it| it["buyer"] == "ann"
        && fields(it, ["time", "price"]) == fields(&fill, ["time", "price"])));

    // A finished session only shows its debrief again.
    let (journal, _) = (desk.read("out/journal.bin"), drop(server));
    assert!(Server::start(&desk, arguments).page("/debrief").contains("<bdi>ann</bdi>"));
    assert_eq!(desk.read("out/journal.bin"), journal);
}

#[test]
fn a_session_whose_market_has_changed_is_left_alone() {
    let desk = Desk::with(&format!("{DEMO}orders = 'o.csv'"));
    let orders =
        |time| format!("time,participant,action,id,quantity,price\n{time},old,sell,s,10,20.10\n");
    desk.write("o.csv", orders("09:30:00"));
    Server::start(&desk, &format!("{PAUSED} --out out"))
        .join("ann")
        .send("buy 5 @ 20.10", "traded");
    let journal = desk.read("out/journal.bin");
    desk.write("o.csv", orders("09:31:00"));
    desk.parkett(&format!("serve {PAUSED} --out out --port 0"))
        .refused(&["session.jsonl:2", "does not come out as it did"]);
    assert_eq!(desk.read("out/journal.bin"), journal);
    desk.parkett("run s.toml --out run").ok();
    desk.parkett("serve s.toml --out run --port 0").refused(&["earlier result"]);
}

/// Quotes 1 % around the last price whenever its quote is not valid. Returns its result.
fn sponsor(server: &Server, greeting: Value, mut turns: usize) -> Value {
    let mut program = server.enter(greeting);
    loop {
        let message = program.until(|it| it["type"] == "turn" || it["type"] == "result");
        if message["type"] == "result" {
            return message;
        } else if turns == 0 {
            return program.heard[0].clone();
        }
        turns -= 1;
        let last: f64 = message["markets"][0]["last"].as_str().unwrap().parse().unwrap();
        if message["markets"][0]["phase"] != "closed"
            && message["accounts"][0]["duties"]["is_valid"] == false
        {
            program.say(json!({"send": format!("quote 900 @ {:.2} / 900 @ {:.2}", last * 0.99, last * 1.01)}));
        }
        program.say(json!({"done": true}));
    }
}

#[test]
fn a_program_in_lock_step_gets_the_same_scorecard_each_time() {
    let desk = Desk::with(&format!("{DEMO}flow = {{}}\n[[sponsor]]"));
    let mut server = Server::start(&desk, "s.toml --lock-step ds");
    server.visit().refuses(json!({"join": "ann"}), "lock-step");
    let result = sponsor(&server, json!({"join": "ds"}), usize::MAX);
    assert!(server.child.wait().unwrap().success());
    assert_eq!(result["sponsors"][0]["months"][0]["compliant"], true);

    let arguments = "s.toml --lock-step ds --out out";
    let joined = sponsor(&Server::start(&desk, arguments), json!({"join": "ds"}), 100);
    assert_eq!(
        sponsor(&Server::start(&desk, arguments), json!({"join": joined["name"]}), usize::MAX),
        result
    );
    assert_eq!(
        desk.parkett("replay out/journal.bin --json").json()["sponsors"],
        result["sponsors"]
    );
    desk.parkett("serve s.toml --lock-step dx --port 0").refused(&["--lock-step dx", "it has ds"]);
}

#[test]
fn turns_come_after_the_desks_delay_or_at_its_alarm() {
    let script = "10:00:00 ann buy 5 @ 19.00 hidden\n10:30:00 ann buy 5 @ 19.50";
    let desk = Desk::with(&format!(
        "{}[[trader]]\nparticipant = 'p'\nfeed_delay = '2s'\norder_delay = '3s'\nposition_limit = 50",
        scripted(script)
    ));
    let server = Server::start(&desk, "s.toml --lock-step p --at 09:30:00");
    let mut program = server.join("p");
    program.wait_for("turn");
    program.refuses(json!({"send": "buy 51 @ 18"}), "at most 50");
    let mut next = |done: Value| {
        program.say(json!({"done": done}));
        program.wait_for("turn")["time"].as_str().unwrap()[11..19].to_owned()
    };
    // The hidden order brings no turn, which would give it away.
    assert_eq!(
        [next(json!(90)), next(json!(true)), next(json!(true))],
        ["09:31:30", "10:30:05", "13:00:05"]
    );
}

#[test]
fn a_repeated_turn_says_what_was_sent_and_a_change_of_duties_brings_one() {
    let other = "[[instrument]]\nsymbol = 'OTHER'\nreference_price = 20";
    let sponsor = "[[sponsor]]\ninstrument = 'DEMO'\nstrategy = 'script'";
    let desk =
        Desk::with(&format!("{}{other}\n{sponsor}", scripted("12:00:00 exchange stress on")));
    let server = Server::start(&desk, "s.toml --lock-step ds --at 10:00:00");
    let mut program = server.join("ds");
    assert_eq!(program.wait_for("turn")["sent"], 0);
    program.refuses(json!({"send": "buy 1 @ 19", "instrument": "OTHER"}), "does not list you");
    assert_eq!(
        program.ask(json!({"send": "buy 1 @ 19", "instrument": "DEMO"}))["type"],
        "accepted"
    );
    let mut again = server.enter(json!({"seat": program.heard[0]["seat"]}));
    assert_eq!(again.wait_for("turn")["sent"], 1);
    again.say(json!({"done": true}));
    // S5 doubles the 4 % of class 3.
    let turn = again.wait_for("turn");
    assert_eq!(
        json!([turn["time"], turn["accounts"][0]["duties"]["maximum_spread"]]),
        json!(["2026-03-02T12:00:00.001000000", "8%"])
    );
}

#[test]
fn commands_that_wait_for_stuttgarts_lock_count_towards_the_position_limit() {
    let script = "09:00:00 qlp indicate 19.90 / 20.10\n10:00:00 qlp frame 19.90 / 20.10";
    let trader = "qlp = 'script'\n[[trader]]\nparticipant = 'p'\nposition_limit = 1000";
    let desk = Desk::with(&format!(
        "market = 'stuttgart'\nrules.lock = '5s'\n{}{trader}",
        scripted(script)
    ));
    for line in ["quote 600 @ 19 / 10 @ 21", "amend a 600 @ 19", "buy 600 @ 19 id=a"] {
        let server = Server::start(&desk, "s.toml --lock-step p --at 09:30:00");
        let mut program = server.join("p");
        program.send("buy 1 @ 19 id=a", "accepted");
        program.say(json!({"done": true}));
        assert_eq!(program.wait_for("turn")["markets"][0]["phase"], "locked");
        program.send(line, "deferred");
        program.refuses(json!({"send": "buy 600 @ 19"}), "already have 601");
    }
}

#[test]
fn a_seat_that_returns_gets_the_fills_that_it_missed() {
    let server = Server::start(&Desk::with(DEMO), PAUSED);
    let (mut ann, mut host) = (server.join("ann"), server.host());
    ann.send("buy 10 @ 20 id=a", "accepted");
    let seat = ann.heard[0]["seat"].clone();
    drop(ann);
    host.say(json!({"watch": "views"}));
    host.until(|it| it["type"] == "roster" && it["seats"][0]["online"] == false);
    server.join("bob").send("sell 4 @ 20", "traded");
    assert_eq!(
        fields(&server.enter(json!({"seat": seat})).next(), ["buy", "quantity"]),
        json!(["a", 4])
    );
}
