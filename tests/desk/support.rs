//! Small scenarios, and a strategy that follows a timetable.

use parkett::engine::{Conditions, Limit, OrderId, Phase, Price, Quantity, Side, Time};
use parkett::strategy::{Desk, Fill, FillKind, Strategy};
use parkett::{Run, Scenario};
use serde_json::Value;
use std::cell::RefCell;

pub const TRADER: &str = "[[trader]]\nparticipant = 'me'\n";
pub const SPONSOR: &str = "[[sponsor]]\nparticipant = 'me'\n";

/// One share at 20.00 without fees, whose auctions end on time. `top` has top-level keys.
pub fn scenario(top: &str, script: &str, desk: &str) -> Scenario {
    let text = format!(
        "fees.rate = '0%'\nfees.minimum = 0\nrules.random_end = '0s'\n{top}\n\
         [[instrument]]\nsymbol = 'X'\nreference_price = 20\nscript = '''\n{script}'''\n{desk}"
    );
    Scenario::parse(&text).unwrap()
}

pub fn price(text: &str) -> Price {
    text.parse().unwrap()
}

pub fn enter(desk: &mut Desk, side: Side, shares: u64, limit: &str) -> OrderId {
    desk.enter(side, Quantity(shares), Limit::At(price(limit)), Conditions::empty())
}

pub fn json(run: Run<'_>) -> Value {
    serde_json::to_value(run.finish().unwrap()).unwrap()
}

#[derive(Default)]
pub struct Outcome {
    pub summary: Value,
    pub fills: Vec<(u64, FillKind)>,
    pub rejections: Vec<String>,
}

type Work<'a> = dyn FnMut(&mut Desk, usize) + 'a;

struct Timetable<'a> {
    times: &'a [&'a str],
    /// How many timers have come, once they are set.
    done: Option<usize>,
    work: &'a RefCell<Work<'a>>,
    outcome: &'a RefCell<Outcome>,
}

impl Strategy for Timetable<'_> {
    fn on_update(&mut self, _: &mut Desk) {}

    fn on_phase(&mut self, desk: &mut Desk, _: Phase) {
        for time in self.times.iter().filter(|_| self.done.is_none()) {
            let day = if time.contains('T') { "" } else { "2026-03-02T" };
            desk.wake_after(format!("{day}{time}").parse::<Time>().unwrap().since(desk.now()));
        }
        self.done.get_or_insert(0);
    }

    fn on_timer(&mut self, desk: &mut Desk) {
        let step = self.done.unwrap();
        self.done = Some(step + 1);
        self.work.borrow_mut()(desk, step);
    }

    fn on_fill(&mut self, _: &mut Desk, fill: Fill) {
        self.outcome.borrow_mut().fills.push((fill.quantity.0, fill.kind));
    }

    fn on_rejection(&mut self, _: &mut Desk, _: OrderId, reason: &str) {
        self.outcome.borrow_mut().rejections.push(reason.into());
    }
}

/// Calls `work` at the desk of `me` at each of the times, with that time's place in the list.
pub fn at_times(
    scenario: &Scenario,
    times: &[&str],
    mut work: impl FnMut(&mut Desk, usize),
) -> Outcome {
    let (outcome, mut calls) = (RefCell::<Outcome>::default(), 0);
    let summary = {
        let work = RefCell::new(|desk: &mut Desk, step| {
            calls += 1;
            work(desk, step)
        });
        json(Run::new(scenario).strategy("me", || Timetable {
            times,
            done: None,
            work: &work,
            outcome: &outcome,
        }))
    };
    assert_eq!(calls, times.len());
    Outcome { summary, ..outcome.take() }
}
