//! A seeded share of what `parkett verify` does.

use parkett_engine::*;
use parkett_testkit::Case;
use parkett_testkit::verify::{self, Coverage};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng, TestRunner};
use std::cell::Cell;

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
    verify::auctions(&Vec::from_iter(books.into_iter().step_by(499)), || {}).unwrap();
}

/// Whether it buys, its quantity, its limit in cents, and whether it is a FOK.
type Entry = (bool, u64, Option<i64>, bool);

/// A Stuttgart auction within 19.98 and 20.02.
fn framed_book(orders: &[Entry], sizes: [Option<Quantity>; 2], last: Price, by_time: bool) -> Case {
    let enter = |(id, &(buys, lots, cents, is_fok)): (usize, &Entry)| {
        let limit = cents.map_or(Limit::Market, |it| Limit::At(Price::from_cents(it)));
        let (id, side) = (OrderId(id as u64), Side::BOTH[usize::from(!buys)]);
        let mut order = Order::new(id, Participant(0), side, Quantity(lots), limit);
        order.conditions.set(Conditions::FOK, is_fok);
        Command::Enter(order)
    };
    let offer = |side: usize, cents| Offer { price: Price::from_cents(cents), size: sizes[side] };
    let mut frame = Frame::new(verify::QLP, offer(0, 1998), offer(1, 2002));
    frame.by_time = by_time;
    let indication = QlpIndication::new(verify::QLP, frame.quote());
    let by_qlp = [Command::Indicate(Box::new(indication)), Command::Frame(Box::new(frame))];
    let time: Time = "2026-03-02T10:00:00".parse().unwrap();
    let instrument = Instrument::new(last);
    let mut case = Case::new(instrument, StuttgartRules::default(), time.date());
    case.commands =
        orders.iter().enumerate().map(enter).chain(by_qlp).map(|it| (time, it)).collect();
    case
}

/// The price and the volume, where the QLP gives no liquidity.
fn framed_result(orders: &[Entry], last: &str) -> (String, u64) {
    let case = framed_book(orders, [Some(Quantity(0)); 2], last.parse().unwrap(), false);
    let events = case.events();
    verify::compare(&case, &events, &mut Coverage::default()).unwrap();
    let result = events.iter().find_map(|event| match event.kind {
        EventKind::Uncrossed(Some(it)) => Some((it.price.to_string(), it.volume.0)),
        _ => None,
    });
    result.unwrap()
}

#[test]
fn q9_between_both_surpluses_the_last_price_decides_and_then_the_buy_surplus() {
    // 100 trade everywhere. 10 are left to buy up to 20.00, and 10 to sell from 20.01.
    let orders =
        [(true, 100, None), (false, 100, None), (true, 10, Some(2000)), (false, 10, Some(2001))];
    let orders = orders.map(|(buys, quantity, limit)| (buys, quantity, limit, false));
    for (last, price) in [("19.90", "20.00"), ("20.10", "20.01"), ("20.005", "20.00")] {
        assert_eq!(framed_result(&orders, last), (price.into(), 100), "{last}");
    }
}

#[test]
fn q10_the_thirteenth_fok_is_dropped_if_and_only_if_it_fails() {
    let too_large = |count: usize| vec![(true, 7, Some(2000), true); count];
    // The latest takes exactly what is on offer.
    let orders = [too_large(12), vec![(false, 5, Some(2000), false), (true, 5, Some(2000), true)]];
    assert_eq!(framed_result(&orders.concat(), "20").1, 5);
    // The latest does not accept the first price, 20.00. So it goes, though it would fill the oldest.
    let oldest = vec![(true, 2, Some(2001), true), (false, 5, Some(2000), true)];
    let orders = [oldest, too_large(10), vec![(false, 2, Some(2001), true)]];
    assert_eq!(framed_result(&orders.concat(), "20").1, 0);
}

/// Generated cases seldom have many FOK orders in one auction.
#[test]
fn q10_books_of_many_foks_agree_with_the_model() {
    let size = || prop::option::weighted(0.8, (0..6_u64).prop_map(Quantity));
    let order = (
        any::<bool>(),
        1..8_u64,
        prop::option::weighted(0.8, 1997..2004_i64),
        prop::bool::weighted(0.75),
    );
    let books =
        (prop::collection::vec(order, 2..22), [size(), size()], 1998..2003_i64, any::<bool>());
    let beyond_twelve = Cell::new(0);
    let config = ProptestConfig { failure_persistence: None, ..ProptestConfig::with_cases(200) };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&books, |(orders, sizes, last, by_time)| {
        let case = framed_book(&orders, sizes, Price::from_cents(last), by_time);
        beyond_twelve.update(|it| it + u32::from(orders.iter().filter(|it| it.3).count() > 14));
        verify::compare(&case, &case.events(), &mut Coverage::default())
            .map_err(TestCaseError::fail)?;
        Ok(case.check()?)
    });
    outcome.unwrap();
    assert!(beyond_twelve.get() > 10);
}

#[test]
fn the_number_of_threads_changes_no_result() {
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        // Most cases fail with this engine, and each in its own way.
        let forgetful = |case: &Case| case.events().into_iter().take(15).collect();
        pool.install(|| {
            let failure = verify::generated(30, 2, forgetful, || {}).unwrap_err();
            (verify::generated(30, 2, Case::events, || {}).unwrap(), failure.case.commands)
        })
    };
    assert_eq!(on(1), on(3));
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
