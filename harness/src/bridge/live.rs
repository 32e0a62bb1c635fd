//! A live market without its sockets, for the fuzz target.

use crate::live::{Entry, Plan, Request, Session};
use parkett_scenarios::Text;
use std::time::Duration;

/// Reads each line as a client's message. Two seats take turns at sending the orders among them.
pub fn converse(scenario: &str, messages: &str) {
    let text = Text::load(scenario.as_ref()).expect("it is bundled");
    let (mut session, _) =
        Session::open(&text, &Plan { seed: Some(0), ..Plan::default() }).expect("it opens");
    let mut enter = |entry: Entry, wait: u64| {
        _ = session.enter(entry).expect("the session goes on");
        session.advance_to(session.now() + Duration::from_secs(wait)).expect("the clock goes on");
        _ = (session.take_mail(), session.market(0));
        for seat in 0..session.seats.len() {
            _ = (session.account(seat, 0), session.why(seat, 0, "o1"));
        }
    };
    for name in ["ann", "bob"] {
        enter(Entry::Join { name: name.into(), token: name.into() }, 0);
    }
    enter(Entry::Run, 80);
    for (place, message) in messages.lines().enumerate() {
        // A line that is no message is tried as an order, so that the fuzzer need not find the JSON.
        match Request::parse(message).unwrap_or_else(|_| Request::Send(message.into(), None)) {
            Request::Send(line, _) => {
                enter(Entry::Send { seat: Some(place % 2), listing: 0, line }, 1)
            }
            Request::Join(name) => enter(Entry::Join { token: name.clone(), name }, 0),
            Request::News(line) => enter(Entry::Send { seat: None, listing: 0, line }, 0),
            Request::Remove(_) => enter(Entry::Remove(place % 2), 0),
            Request::Clock(_) => enter(Entry::Next, 80),
            _ => {}
        }
    }
}
