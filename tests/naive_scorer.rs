//! The scorer against a naive one that looks at the venue's book every second.
//!
//! All commands and call ends fall on full seconds, so that is every instant that differs. A run
//! goes from Thursday 30 July to Tuesday 4 August: across days, a week and a month.

use parkett::engine::*;
use parkett_scenarios::Scenario;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use std::collections::BTreeMap;
use std::time::Duration;

const DAYS: [&str; 4] = ["2026-07-30", "2026-07-31", "2026-08-03", "2026-08-04"];
const SECONDS: u64 = 900;
const HEAD: &str = r#"start = 2026-07-30
days = 4
[rules]
pre_trading = "09:00"
opening = "09:00:10-09:01:40"
intraday = "09:05-09:06:10"
closing = "09:10-09:11:20"
post_trading = "09:14:59"
random_end = "0s"
interruption = "70s"
extended_interruption = "10s"
market_order_interruption = "none"
[[sponsor]]
strategy = "script"
[[instrument]]
symbol = "X"
reference_price = 8.00
tick = 0.04
dynamic_corridor = "3%"
liquidity_class = 2
"#;

fn line() -> impl Strategy<Value = String> {
    let price =
        |ticks: std::ops::RangeInclusive<i64>| ticks.prop_map(|it| Price::from_cents(800 + 4 * it));
    let size = || prop::sample::select(&[100, 937, 938, 950, 1000, 1000, 1900, 2000][..]);
    let side = || prop::sample::select(&["buy", "sell"][..]);
    let option = prop::sample::select(
        &["lp", "lp", "lp gtc", "", "lp hidden", "lp boc", "lp only=auctions", "lp peak=950"][..],
    );
    prop_oneof![
        8 => (size(), price(-5..=-1), size(), price(1..=5)).prop_map(|(a, bid, b, ask)| format!("ds quote {a} @ {bid} / {b} @ {ask}")),
        3 => (side(), size(), price(-5..=5), option).prop_map(|(side, size, price, option)| format!("ds {side} {size} @ {price} {option}")),
        6 => (side(), 1..700, price(-8..=8)).prop_map(|(side, size, price)| format!("other {side} {size} @ {price}")),
        1 => Just("ds pull".to_owned()),
        1 => prop::sample::select(&["stress on", "stress off", "exceptional on", "exceptional off", "exceptional off"][..]).prop_map(|it| format!("exchange {it}")),
    ]
}

#[derive(Default)]
struct Month {
    effective: f64,
    valid: f64,
    spread: f64,
    bonus: f64,
    /// Attended and held.
    auctions: (f64, f64),
    interruptions: (f64, f64),
}

/// S1, S2 for class 2 between 2.40 and 2,500: the size, and the spread's share of the maximum.
fn narrowest(venue: &Venue, sponsor: Participant, weekly_cents: i64, stress: bool) -> Option<f64> {
    let minimum = (750_000 + weekly_cents - 1) / weekly_cents;
    let mut sizes = BTreeMap::<(Side, i64), i64>::new();
    for live in venue
        .orders()
        .iter()
        .filter(|it| it.order.participant == sponsor && it.order.liquidity_provision && !it.waiting)
    {
        *sizes
            .entry((live.order.side, live.order.limit.price()?.units() / 1_000_000))
            .or_default() += live.visible.0 as i64;
    }
    let mut shares = Vec::new();
    for (&(_, bid), &a) in sizes.iter().filter(|((side, _), _)| *side == Side::Buy) {
        for (&(_, ask), &b) in
            sizes.iter().filter(|((side, ask), _)| *side == Side::Sell && *ask > bid)
        {
            let most = (1 + i64::from(stress)) * if weekly_cents >= 800 { 3 * bid } else { 2400 };
            if a.min(b) >= minimum && 2 * (a - b).abs() <= a.max(b) && 100 * (ask - bid) <= most {
                shares.push(100.0 * (ask - bid) as f64 / most as f64);
            }
        }
    }
    shares.into_iter().reduce(f64::min)
}

fn naive(text: &str) -> [Month; 2] {
    let Scenario { setup, mut inputs, .. } = Scenario::parse("test", text, "".as_ref()).unwrap();
    let sponsor = inputs[0].names.participant("ds");
    let mut lines = inputs[0].script.lines.iter().peekable();
    let mut venue =
        Venue::new(setup.listings[0].instrument.clone(), setup.rules, setup.start, 0).unwrap();
    let (mut months, mut weekly_cents, mut states) =
        ([Month::default(), Month::default()], 800, Vec::new());
    for (number, day) in DAYS.iter().enumerate() {
        if number == 2 {
            weekly_cents = venue.reference_price().units() / 1_000_000;
        }
        let month = &mut months[number / 2];
        // Whether the quote was valid in each second of the running phase.
        let (mut phase, mut seconds) = (Phase::Closed, Vec::new());
        for second in 0..SECONDS {
            let now = format!("{day}T09:00").parse::<Time>().unwrap() + Duration::from_secs(second);
            let mut commands = vec![None];
            commands.extend(
                std::iter::from_fn(|| lines.next_if(|it| it.time == now))
                    .map(|it| it.command.as_ref()),
            );
            for command in commands {
                let (mut events, mut before) = (Vec::new(), venue.clone());
                match command {
                    Some(command) => venue.apply(now, command, &mut events),
                    None => venue.advance(now, &mut events),
                }
                // A command ends a call only where nothing trades, so its effect is all that changed.
                if command.is_some() {
                    before = venue.clone();
                }
                for event in events {
                    let is_measured = !states.contains(&MarketState::Exceptional);
                    match event.kind {
                        EventKind::Declared { state, on } => {
                            states.retain(|it| *it != state);
                            states.extend(on.then_some(state));
                        }
                        EventKind::PhaseChanged(next) => (phase, seconds) = (next, Vec::new()),
                        EventKind::Uncrossed(_) if is_measured => {
                            let is_valid = narrowest(
                                &before,
                                sponsor,
                                weekly_cents,
                                states.contains(&MarketState::Stress),
                            )
                            .is_some();
                            let count = if phase == Phase::VolatilityCall {
                                &mut month.interruptions
                            } else {
                                &mut month.auctions
                            };
                            *count = (
                                count.0
                                    + f64::from(is_valid && seconds.iter().skip(60).all(|it| *it)),
                                count.1 + 1.0,
                            );
                        }
                        EventKind::Traded(it)
                            if is_measured
                                && (it.buy.liquidity_provision || it.sell.liquidity_provision) =>
                        {
                            month.bonus += 1800.0 * it.quantity.0 as f64
                                / ((750_000 + weekly_cents - 1) / weekly_cents) as f64;
                        }
                        _ => {}
                    }
                }
            }
            let share =
                narrowest(&venue, sponsor, weekly_cents, states.contains(&MarketState::Stress));
            seconds.push(share.is_some());
            if phase == Phase::Continuous && !states.contains(&MarketState::Exceptional) {
                month.effective += 1.0;
                (month.valid, month.spread) =
                    (month.valid + f64::from(share.is_some()), month.spread + share.unwrap_or(0.0));
            }
        }
    }
    months
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_scorer_agrees_with_one_that_samples_every_second(
        mut lines in prop::collection::vec((0..DAYS.len(), (0..68_u64).prop_map(|it| 10 * it), line()), 20..160)
    ) {
        lines.sort_by_key(|(day, second, _)| (*day, *second));
        let script: String = lines.iter().map(|(day, second, line)| format!("{}T09:{:02}:{:02} {line}\n", DAYS[*day], second / 60, second % 60)).collect();
        let text = format!("{HEAD}script = \"\"\"\n{script}\"\"\"");
        let summary = serde_json::to_value(parkett::Scenario::parse(&text).unwrap().run().unwrap()).unwrap();
        for (scored, it) in summary["sponsors"][0]["months"].as_array().unwrap().iter().zip(naive(&text)) {
            let lost: f64 = scored["losses"].as_array().unwrap().iter().filter_map(|loss| loss["seconds"].as_f64()).sum();
            prop_assert_eq!(lost, it.effective - it.valid);
            for (name, above, below) in [
                ("presence", it.valid, it.effective),
                ("auctions", it.auctions.0, it.auctions.1),
                ("interruptions", it.interruptions.0, it.interruptions.1),
                ("aqtb", it.valid + it.bonus, it.effective),
                ("atwsbs", it.spread, it.valid + it.bonus),
            ] {
                let agrees = match &scored[name] {
                    Value::Null => below == 0.0,
                    rate => (rate.as_f64().unwrap() - above / below).abs() < 1e-9,
                };
                prop_assert!(agrees, "{name} is {}, and naively {above} / {below}", scored[name]);
            }
        }
    }
}
