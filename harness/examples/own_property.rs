//! Tests a property of your own on generated cases.
//!
//!     cargo run --example own_property --features testing

use parkett::engine::{EventKind, Phase};
use parkett::testing::proptest::prelude::*;
use parkett::testing::proptest::test_runner::TestRunner;
use parkett::testing::{Case, Invariants, cases};

/// A hidden order never trades while a visible one rests at its price.
fn hidden_orders_go_last(case: Case) -> Result<(), TestCaseError> {
    let mut invariants = Invariants::new(&case.instrument, &case.rules);
    let mut phase = Phase::Closed;
    for event in case.events() {
        match event.kind {
            EventKind::PhaseChanged(next) => phase = next,
            EventKind::Traded(trade) if phase == Phase::Continuous => {
                // The checker's book is the book as it stood before this event.
                let (book, side) = (invariants.book(), trade.aggressor.unwrap().opposite());
                let resting = &book.order(trade.party(side).id).unwrap().order;
                let mut rivals = book.queue(side).filter(|it| it.order.limit == resting.limit);
                prop_assert!(!resting.terms().hidden || rivals.all(|it| it.visible.is_zero()));
            }
            _ => {}
        }
        invariants.check(&event)?;
    }
    Ok(())
}

fn main() {
    match TestRunner::deterministic().run(&cases(), hidden_orders_go_last) {
        Ok(()) => println!("The property holds."),
        Err(shrunk) => panic!("{shrunk}"),
    }
}
