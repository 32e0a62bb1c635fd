//! The generators and invariants of the feature `testing`.

use crate::support::{ANN, BOB, at, order, parse, price};
use parkett::engine::{
    Command, Date, Event, Instrument, OrderId, Phase, Replica, Rules, Side, StuttgartRules, Time,
    TimeOfDay, Venue, XetraRules,
};
use parkett::testing::proptest::prelude::{Just, Strategy};
use parkett::testing::proptest::strategy::ValueTree;
use parkett::testing::proptest::test_runner::{TestCaseError, TestRunner};
use parkett::testing::{
    Case, Invariants, Violation, cases, cases_for, instruments, rules, stuttgart_rules, xetra_rules,
};

fn sample<T>(strategy: impl Strategy<Value = T>) -> T {
    strategy.new_tree(&mut TestRunner::deterministic()).unwrap().current()
}

fn one_trade() -> Case {
    let day: Date = parse("2026-03-02");
    let mut case = Case::new(Instrument::new(price("20")), XetraRules::of_2013(), day);
    assert_eq!((case.start, case.commands.len()), (day, 0));
    case.seed = 7_u64;
    case.commands = vec![
        (at("10:00"), Command::Enter(order(1, ANN, Side::Sell, 100, "20"))),
        (at("10:01"), Command::Enter(order(2, BOB, Side::Buy, 30, "20"))),
    ];
    case
}

#[test]
fn generators() {
    assert!(sample::<Instrument>(instruments()).validate().is_ok());
    assert!(sample::<Rules>(rules()).validate().is_ok());
    assert!(Rules::from(sample::<XetraRules>(xetra_rules())).validate().is_ok());
    assert!(Rules::from(sample::<StuttgartRules>(stuttgart_rules())).validate().is_ok());
    assert_eq!(sample::<Case>(cases()).check(), Ok(()));

    let instrument = Instrument::new(price("20"));
    let case: Case = sample(cases_for(Just(instrument.clone()), stuttgart_rules()));
    assert_eq!(case.instrument, instrument);
    assert!(matches!(case.rules, Rules::Stuttgart(_)));
}

#[test]
fn a_case_of_ones_own() {
    let case = one_trade();
    let (venue, end): (Venue, Time) = (case.venue(), case.end());
    assert_eq!((venue.phase(), end), (Phase::Closed, case.start.at(TimeOfDay::LAST)));
    assert_eq!(case.check(), Ok::<(), Violation>(()));
}

#[test]
fn invariants() -> Result<(), TestCaseError> {
    let case = one_trade();
    let events: Vec<Event> = case.events();
    let mut invariants = Invariants::new(&case.instrument, &case.rules);
    for event in events.iter().take_while(|event| event.time < at("11:00")) {
        invariants.check(event)?;
    }
    invariants.check_at_rest()?;
    let book: &Replica = invariants.book();
    assert_eq!(book.order(OrderId(1)).unwrap().order.quantity.0, 70);

    // The day's first event again makes time run backwards.
    let violation: Violation = invariants.check(&events[0]).unwrap_err();
    let property: &'static str = violation.property();
    assert!(!property.is_empty() && !violation.to_string().is_empty());
    Ok(())
}
