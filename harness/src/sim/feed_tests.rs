//! A desk without delays knows its places in the queues as the reference model does, and the depth
//! as the venue has it.

use super::Simulation;
use crate::base::venue_seed;
use crate::strategy::Portfolio;
use crate::traders::Mind;
use parkett_engine::{Command, Participant, Phase, Price, Quantity, Side, Venue};
use parkett_scenarios::{NameChange, Scenario};
use parkett_testkit::verify::shown_ahead;
use parkett_testkit::{Case, cases_for, instruments, xetra_rules};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::path::Path;

const SCENARIO: &str = "days = 30\n[[instrument]]\nsymbol = 'X'\nreference_price = 20\n\
    [[trader]]\nparticipant = 'me'\nfeed_delay = '0s'\norder_delay = '0s'\nlevels = 2";

struct Idle;

impl Portfolio for Idle {}

/// Summed up order by order, where the feed only follows the changes.
fn others_depth(venue: &Venue, side: Side, me: Participant) -> Vec<(Price, Quantity)> {
    let mut depth: Vec<(Price, Quantity)> = Vec::new();
    for live in venue.orders() {
        let counts = live.order.side == side && live.order.participant != me && !live.waiting;
        let limit = live.order.limit.price().filter(|_| counts && !live.visible.is_zero());
        match depth.last_mut() {
            Some((price, shown)) if limit == Some(*price) => *shown += live.visible,
            _ => depth.extend(limit.map(|limit| (limit, live.visible))),
        }
    }
    depth.truncate(2);
    depth
}

/// The desk is that of the first to enter an order. Returns how many places had anything ahead.
fn compare(mut case: Case) -> usize {
    let owner = |(_, command): &(_, Command)| {
        if let Command::Enter(it) = command { Some(it.participant) } else { None }
    };
    let Some(me) = case.commands.iter().find_map(owner) else { return 0 };
    let mut scenario = Scenario::parse("test", SCENARIO, Path::new("")).unwrap();
    let setup = &mut scenario.setup;
    (setup.rules, setup.start, setup.seed) = (case.rules.clone(), case.start, case.seed);
    setup.listings[0].instrument = case.instrument.clone();
    scenario.inputs[0].names.apply(NameChange::Participant(me, "me".into()));
    case.seed = venue_seed(case.seed, "X");

    let mut simulation = Simulation::new(&scenario, &mut []).unwrap();
    let (minds, mut behind) = (&mut [Some(Mind::Whole(Box::new(Idle)))], 0);
    for ((time, command), places) in case.commands.iter().zip(shown_ahead(&case)) {
        simulation.advance_to(*time, minds, &mut []).unwrap();
        simulation.send(0, command, &mut []).unwrap();
        simulation.advance_to(*time, minds, &mut []).unwrap();
        let is_shown = simulation.venue(0).phase() == Phase::Continuous;
        let own = places.into_iter().filter(|(order, _)| order.participant == me && is_shown);
        let expected: BTreeMap<_, _> = own.map(|(order, ahead)| (order.id, ahead)).collect();
        assert_eq!(simulation.visit(0, |desk| desk.top.ahead.clone()), expected, "at {time}");
        for side in Side::BOTH.into_iter().filter(|_| is_shown) {
            let seen = simulation.visit(0, |desk| desk.depth(side).to_vec());
            assert_eq!(seen, others_depth(simulation.venue(0), side, me), "at {time}");
        }
        behind += expected.values().filter(|it| !it.is_zero()).count();
    }
    behind
}

#[test]
fn the_quantity_ahead_is_the_model_s_and_the_depth_the_venue_s() {
    let config =
        Config { rng_seed: RngSeed::Fixed(17), failure_persistence: None, ..Config::default() };
    let (mut runner, behind) =
        (TestRunner::new(Config { cases: 4 * config.cases, ..config }), Cell::new(0));
    let test = |case| {
        behind.set(behind.get() + compare(case));
        Ok(())
    };
    runner.run(&cases_for(instruments(), xetra_rules()), test).unwrap();
    assert!(behind.get() > 500, "only {} places had a queue", behind.get());
}
