//! The engine against the reference model. `parkett verify` is built on this.

pub use crate::generate::QLP;

use crate::model::Model;
use crate::{Case, cases};
use parkett_engine::{
    Candidates, Command, Date, Event, Instrument, Limit, Order, OrderId, Participant, Price,
    Quantity, Side, Time, XetraRules,
};
use proptest::test_runner::{Config, RngAlgorithm, TestCaseError, TestError, TestRng, TestRunner};
use rayon::prelude::*;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Mutex;

const BATCH: usize = 10_000;
const MOST_SHRINKS: u32 = 100_000;

/// Every rule that the model implements.
pub fn rule_ids() -> Vec<String> {
    let groups = [('O', 9), ('C', 14), ('A', 12), ('V', 7), ('D', 3), ('Q', 16)];
    let ids =
        groups.into_iter().flat_map(|(group, last)| (1..=last).map(move |n| format!("{group}{n}")));
    // Q17 and Q19 are scores, which the venue does not know.
    ids.chain(["Q18".into()]).collect()
}

/// What has been compared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    pub cases: u64,
    pub commands: u64,
    pub events: u64,
    /// How often each rule decided something.
    pub rules: BTreeMap<&'static str, u64>,
}

impl Coverage {
    fn add(&mut self, other: Self) {
        self.cases += other.cases;
        self.commands += other.commands;
        self.events += other.events;
        for (rule, count) in other.rules {
            *self.rules.entry(rule).or_default() += count;
        }
    }
}

/// A case on which the engine fails, and how.
#[derive(Clone, Debug)]
pub struct Failure {
    pub case: Box<Case>,
    pub reason: String,
}

/// Compares `events`, which an engine gave for `case`, with the model's.
pub fn compare(case: &Case, events: &[Event], coverage: &mut Coverage) -> Result<(), String> {
    let model = Model::run(case);
    coverage.cases += 1;
    coverage.commands += case.commands.len() as u64;
    coverage.events += events.len() as u64;
    for rule in model.reached {
        *coverage.rules.entry(rule).or_default() += 1;
    }
    let length = events.len().max(model.events.len());
    match (0..length).find(|&at| events.get(at) != model.events.get(at)) {
        None => Ok(()),
        Some(at) => {
            let show =
                |events: &[Event]| events.get(at).map_or("no event".into(), |it| format!("{it:?}"));
            Err(format!(
                "event {} differs\nengine: {}\nmodel:  {}",
                at + 1,
                show(events),
                show(&model.events)
            ))
        }
    }
}

/// Does `count` trials on the present thread pool. Whatever its size, the coverage is the same sum,
/// and the failure is that of the trial with the lowest number.
fn in_parallel<F: Send>(
    count: usize,
    trial: impl Fn(usize, &mut Coverage) -> Result<(), F> + Sync,
    progress: impl Fn() + Sync,
) -> Result<Coverage, F> {
    let total = Mutex::new(Coverage::default());
    // In batches, so that no thread works far beyond a trial that fails.
    for start in (0..count).step_by(BATCH) {
        let failure = (start..count.min(start + BATCH)).into_par_iter().find_map_first(|number| {
            let mut coverage = Coverage::default();
            let failure = trial(number, &mut coverage).err();
            total.lock().expect("adding does not panic").add(coverage);
            progress();
            failure
        });
        failure.map_or(Ok(()), Err)?;
    }
    Ok(total.into_inner().expect("adding does not panic"))
}

/// Tries `count` generated cases on `engine`, against the model and the invariants. The first
/// failure is shrunk. `progress` is told of each case that has been tried.
pub fn generated(
    count: u32,
    seed: u64,
    engine: impl Fn(&Case) -> Vec<Event> + Sync,
    progress: impl Fn() + Sync,
) -> Result<Coverage, Failure> {
    let trial = |number: usize, coverage: &mut Coverage| {
        try_case((seed, number), 0, &engine, coverage).map_err(|failure| (number, failure))
    };
    in_parallel(count as usize, trial, progress).map_err(|(number, failure)| {
        let shrunk = try_case((seed, number), MOST_SHRINKS, &engine, &mut Coverage::default());
        shrunk.err().unwrap_or(failure)
    })
}

/// Each case has its own stream, from the seed and its number.
fn try_case(
    (seed, number): (u64, usize),
    shrinks: u32,
    engine: impl Fn(&Case) -> Vec<Event>,
    coverage: &mut Coverage,
) -> Result<(), Failure> {
    let key = [seed, number as u64, 0, 0].map(u64::to_le_bytes).concat();
    let mut config = Config { cases: 1, failure_persistence: None, ..Config::default() };
    // PROPTEST_MAX_SHRINK_ITERS can lower this, which mutation testing does.
    config.max_shrink_iters = config.max_shrink_iters.min(shrinks);
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::from_seed(RngAlgorithm::ChaCha, &key));
    let coverage = RefCell::new(coverage);
    let outcome = runner.run(&cases(), |case| {
        compare(&case, &engine(&case), &mut coverage.borrow_mut()).map_err(TestCaseError::fail)?;
        Ok(case.check()?)
    });
    outcome.map_err(|error| match error {
        TestError::Fail(reason, case) => {
            Failure { case: Box::new(case), reason: reason.to_string() }
        }
        TestError::Abort(reason) => unreachable!("no generated case is rejected: {reason}"),
    })
}

/// In cents. Two ticks apart, so that `ticks` has candidates that `limits` has not.
const PRICES: [i64; 5] = [2000, 2002, 2004, 2006, 2008];
const QUANTITIES: [u64; 3] = [1, 2, 3];
/// Each side has a queue for each price, and one for market orders.
const QUEUES: usize = 2 * (PRICES.len() + 1);

/// Every auction book of one to four orders on five prices or at market, with quantities of 1 to 3,
/// as each order's queue and quantity. Only within a queue does the order of entry matter.
pub fn small_books() -> Vec<Vec<(usize, u64)>> {
    let mut books = vec![Vec::new()];
    let mut next = 0;
    while let Some(book) = books.get(next).filter(|book| book.len() < 4).cloned() {
        for queue in book.last().map_or(0, |(queue, _)| *queue)..QUEUES {
            books.extend(QUANTITIES.map(|quantity| [&book[..], &[(queue, quantity)]].concat()));
        }
        next += 1;
    }
    books.split_off(1)
}

/// Tries some of the [`small_books`]. `progress` is told of each.
pub fn auctions(
    books: &[Vec<(usize, u64)>],
    progress: impl Fn() + Sync,
) -> Result<Coverage, Failure> {
    in_parallel(books.len(), |number, coverage| auction(&books[number], coverage), progress)
}

/// Tries a book under both price rules, with the reference price on every tick from just below the
/// five prices to just above.
fn auction(book: &[(usize, u64)], coverage: &mut Coverage) -> Result<(), Failure> {
    let day = Date::new(2026, 3, 2).expect("the day exists");
    let mut rules = XetraRules::of_2013();
    (rules.intraday, rules.market_order_interruption) = (Vec::new(), None);
    let time: Time = day.at(rules.closing.window().start);
    let enter = |(id, &(queue, quantity)): (usize, &(usize, u64))| {
        let limit =
            PRICES.get(queue / 2).map_or(Limit::Market, |it| Limit::At(Price::from_cents(*it)));
        let (id, side) = (OrderId(id as u64 + 1), Side::BOTH[queue % 2]);
        (time, Command::Enter(Order::new(id, Participant(0), side, Quantity(quantity), limit)))
    };
    let mut case = Case::new(Instrument::new(Price::MAX), rules.clone(), day);
    case.commands = book.iter().enumerate().map(enter).collect();
    for candidates in [Candidates::Limits, Candidates::Ticks] {
        for reference in PRICES[0] - 1..=PRICES[4] + 1 {
            rules.auction_price = candidates;
            case.rules = rules.clone().into();
            case.instrument.reference_price = Price::from_cents(reference);
            let failure = |reason: String| Failure { case: Box::new(case.clone()), reason };
            compare(&case, &case.events(), coverage).map_err(failure)?;
        }
    }
    Ok(())
}

/// By the model, after each command: every limit order in the book with the visible quantity ahead of it.
pub fn shown_ahead(case: &Case) -> Vec<Vec<(parkett_engine::Order, parkett_engine::Quantity)>> {
    let mut model = Model::new(case);
    let after = |(time, command): &_| {
        model.apply(*time, command);
        model.shown_ahead()
    };
    case.commands.iter().map(after).collect()
}
