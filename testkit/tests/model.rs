//! A seeded share of what `parkett verify` does.

use parkett_engine::{Event, EventKind, Price};
use parkett_testkit::Case;
use parkett_testkit::verify::{self, Coverage};

#[test]
fn the_engine_agrees_with_the_model_on_every_rule() {
    let coverage = verify::generated(2000, 1, Case::events, || {});
    let coverage =
        coverage.unwrap_or_else(|failure| panic!("{}\n{:?}", failure.reason, failure.case));
    println!("{coverage:?}");
    for rule in verify::rule_ids() {
        assert!(coverage.rules.contains_key(rule.as_str()), "{rule} was not reached");
    }
}

#[test]
fn small_auction_books_agree_with_the_model() {
    let books = verify::small_books();
    // k orders in 12 queues with repetition, times 3^k quantities.
    assert_eq!(books.len(), 12 * 3 + 78 * 9 + 364 * 27 + 1365 * 81);
    for book in books.iter().step_by(499) {
        verify::auction(book, &mut Coverage::default()).unwrap();
    }
}

#[test]
fn a_faulty_engine_is_caught_and_its_case_shrunk() {
    let a_unit_too_dear = |case: &Case| -> Vec<Event> {
        let mut events = case.events();
        for event in &mut events {
            if let EventKind::Traded(trade) = &mut event.kind {
                trade.price = Price::from_units(trade.price.units() + 1);
            }
        }
        events
    };
    let failure = verify::generated(100, 1, a_unit_too_dear, || {}).unwrap_err();
    assert!(failure.reason.contains("differs"), "{}", failure.reason);
    assert!(failure.case.commands.len() <= 4, "{:?}", failure.case.commands);
}
