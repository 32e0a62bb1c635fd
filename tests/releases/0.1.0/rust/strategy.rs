//! A strategy of one's own, in the scripted market of `desk.toml`.

use crate::support::{at, parse, path, price};
use parkett::engine::{
    Conditions, Distance, Indication, Instrument, Limit, LiveOrder, OrderId, Phase, Price,
    Quantity, Side, Window,
};
use parkett::strategy::{Desk, Duties, Fill, Score, Strategy};
use parkett::{Run, Scenario};
use std::cell::RefCell;
use std::time::Duration;

const HALF_HOUR: Duration = Duration::from_secs(1800);

#[derive(Default)]
struct Log {
    phases: Vec<Phase>,
    indications: Vec<Indication>,
    trades: Vec<(Price, Quantity, Option<Side>)>,
    fills: Vec<Fill>,
    rejections: Vec<OrderId>,
    entered: Vec<OrderId>,
    /// The desk at each timer: 09:30, 10:00, 10:30 and 11:00.
    desks: Vec<Desk>,
}

/// It borrows a local, and is neither `Clone` nor `Send`.
struct Probe<'a>(&'a RefCell<Log>);

impl Strategy for Probe<'_> {
    fn on_update(&mut self, desk: &mut Desk) {
        self.0.borrow_mut().indications.extend(desk.indication());
    }

    fn on_phase(&mut self, desk: &mut Desk, phase: Phase) {
        self.0.borrow_mut().phases.push(phase);
        if phase == Phase::Continuous {
            desk.quote((Quantity(200), price("19.90")), (Quantity(200), price("20.10")));
            desk.wake_after(HALF_HOUR);
        }
    }

    fn on_trade(&mut self, _: &mut Desk, price: Price, quantity: Quantity, side: Option<Side>) {
        self.0.borrow_mut().trades.push((price, quantity, side));
    }

    fn on_fill(&mut self, _: &mut Desk, fill: Fill) {
        self.0.borrow_mut().fills.push(fill);
    }

    fn on_rejection(&mut self, _: &mut Desk, id: OrderId, reason: &str) {
        assert!(!reason.is_empty());
        self.0.borrow_mut().rejections.push(id);
    }

    fn on_timer(&mut self, desk: &mut Desk) {
        let mut log = self.0.borrow_mut();
        log.desks.push(desk.clone());
        let limit = |text| Limit::At(price(text));
        match log.desks.len() {
            1 => {
                let low = desk.enter(Side::Buy, Quantity(10), limit("19"), Conditions::empty());
                let high = desk.enter(Side::Buy, Quantity(10), limit("20.60"), Conditions::BOC);
                log.entered = vec![low, high];
                desk.pull();
            }
            2 => desk.amend(log.entered[0], Quantity(20), limit("19.10")),
            3 => desk.cancel(log.entered[0]),
            _ => return,
        }
        desk.wake_after(HALF_HOUR);
    }
}

fn scenario() -> Scenario {
    Scenario::load(path("inputs/desk.toml")).unwrap()
}

fn probe() -> Log {
    let (scenario, log, mut made) = (scenario(), RefCell::default(), 0);
    let make = || {
        made += 1;
        Probe(&log)
    };
    Run::new(&scenario).strategy("ds", make).finish().unwrap();
    assert_eq!(made, 1);
    log.into_inner()
}

#[test]
fn it_hears_of_phases_trades_and_fills() {
    let log = probe();
    for phase in [Phase::OpeningCall, Phase::Continuous, Phase::ClosingCall] {
        assert!(log.phases.contains(&phase), "{phase:?}");
    }
    // The opening has one limit on both sides. At 09:20 a buy takes the quote's ask (C1).
    let is_opening = |it: &Indication| matches!(it, Indication::Crossed(it) if it.volume.0 == 10);
    assert!(log.indications.iter().any(is_opening));
    let taken = (price("20.10"), Quantity(30), Some(Side::Buy));
    assert_eq!(log.trades, [(price("20"), Quantity(10), None), taken]);
    let [Fill { id, side, price, quantity, .. }] = log.fills[..] else { panic!("not one fill") };
    assert_eq!((side, price, quantity), (Side::Sell, taken.0, taken.1));
    assert_eq!(id.as_quote().map(|(_, side)| side), Some(Side::Sell));
}

#[test]
fn its_desk_shows_the_market() {
    let desk: &Desk = &probe().desks[0];
    assert!((at("09:30")..at("09:31")).contains(&desk.now()));
    assert_eq!((desk.phase(), desk.can_quote()), (Phase::Continuous, true));
    assert_eq!(desk.hours(), Window { start: parse("08:50"), end: parse("17:35") });
    let instrument: &Instrument = desk.instrument();
    assert_eq!(instrument.reference_price, price("20"));
    assert_eq!((desk.last_price(), desk.position()), (price("20.10"), -30_i128));
    // The desk's own quote is left out.
    let bids: &[(Price, Quantity)] = desk.depth(Side::Buy);
    assert_eq!(bids, [(price("19.50"), Quantity(50))]);
    assert_eq!(desk.best(Side::Sell), Some(price("20.50")));
    assert_eq!((desk.indication(), desk.signal()), (None, None::<f64>));
    assert_eq!(desk.round_down(20.016_f64), price("20.01"));
    assert_eq!(desk.round_up(20.014_f64), price("20.02"));
}

#[test]
fn its_desk_shows_duties_and_score() {
    let desks = probe().desks;
    let Duties { minimum_size, maximum_spread, .. } = desks[0].duties();
    assert_eq!((minimum_size, maximum_spread), (Quantity(100), parse::<Distance>("2%")));
    // S6: 200 and 170 shares, 1 % apart, are valid.
    let Score { holds_mandate, is_measured, is_valid, .. } = desks[0].score();
    assert!(holds_mandate && is_measured && is_valid);
    // It quoted for the first half hour only.
    let Score { is_valid, effective_time, absence, .. } = desks[3].score();
    assert!(!is_valid && Duration::ZERO < absence && absence < effective_time);
}

#[test]
fn it_enters_amends_and_cancels() {
    let log = probe();
    // C5: the second order would meet an ask.
    assert_eq!(log.rejections, log.entered[1..]);
    let brief = |live: &LiveOrder| (live.order.id, live.order.quantity.0, live.order.limit.price());
    let orders = |timer: usize| log.desks[timer].orders().map(brief).collect::<Vec<_>>();
    assert_eq!(orders(0).len(), 2);
    assert_eq!(orders(1), [(log.entered[0], 10, Some(price("19")))]);
    assert_eq!(orders(2), [(log.entered[0], 20, Some(price("19.10")))]);
    assert_eq!(orders(3), []);
}

struct Idle;

impl Strategy for Idle {
    fn on_update(&mut self, _: &mut Desk) {}
}

struct Boxed(Box<dyn Strategy>);

impl Strategy for Boxed {
    fn on_update(&mut self, desk: &mut Desk) {
        self.0.on_update(desk);
    }
}

#[test]
fn one_method_is_enough_and_the_trait_makes_objects() {
    let scenario = scenario();
    let summary = Run::new(&scenario).strategy("ds", || Boxed(Box::new(Idle))).finish().unwrap();
    assert!(!summary.sponsors().next().unwrap().is_compliant());
    assert!(Run::new(&scenario).strategy::<Idle>("nobody", || Idle).finish().is_err());
}
