//! The scorer against a naive one that looks at the venue's book every second.
//!
//! All commands and call ends fall on full seconds, so that is every instant that differs. A run
//! goes from Thursday 30 July to Tuesday 4 August: across days, a week and a month.

use parkett::engine::*;
use parkett_scenarios::Scenario;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

const DAYS: [&str; 4] = ["2026-07-30", "2026-07-31", "2026-08-03", "2026-08-04"];
const EXCHANGE: &[&str] = &[
    "stress on",
    "stress off",
    "exceptional on",
    "exceptional off",
    "exceptional off",
    "exceptional off",
    "fdax on",
    "fdax off",
    "fdax off",
    "fdax off",
    "suspend",
    "resume",
    "resume",
    "resume",
    "resume",
    "resume",
];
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
[[instrument]]
symbol = "X"
reference_price = 8.00
tick = 0.04
dynamic_corridor = "3%"
liquidity_class = 2
"#;

/// A sponsor's keys, and on which of the days it then holds the mandate. S18: notice ends it ten
/// trading days later, and it can be taken again after twenty more.
const MANDATES: &[(&str, [bool; 4])] = &[
    ("", [true; 4]),
    ("", [true; 4]),
    ("from = 2026-07-31", [false, true, true, true]),
    ("from = 2026-08-04", [false, false, false, true]),
    ("from = 2026-01-05\nnotice = 2026-07-16", [true, false, false, false]),
    ("from = 2026-01-05\nnotice = 2026-07-20", [true, true, true, false]),
    ("from = 2026-01-05\nnotice = 2026-06-18\nrenew = true", [false, true, true, true]),
    ("from = 2026-01-05\nnotice = 2026-06-18", [false; 4]),
];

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
        3 => prop::sample::select(EXCHANGE).prop_map(|it| format!("exchange {it}")),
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
    /// The sum of the daily shares, and their number.
    passive: (f64, f64),
    self_trades: u64,
    is_held: bool,
}

/// S1, S2 for class 2 between 2.40 and 2,500: the size, and the spread's share of the maximum.
fn narrowest(venue: &Venue, sponsor: Participant, weekly_cents: i64, stress: bool) -> Option<f64> {
    let minimum = (750_000 + weekly_cents - 1) / weekly_cents;
    let mut sizes = BTreeMap::<(Side, i64), BTreeSet<i64>>::new();
    for live in venue
        .orders()
        .iter()
        .filter(|it| it.order.participant == sponsor && it.order.liquidity_provision && !it.waiting)
    {
        // S6: every choice of the orders at one price.
        let cents = live.order.limit.price()?.units() / 1_000_000;
        let sums = sizes.entry((live.order.side, cents)).or_insert([0].into());
        sums.extend(sums.clone().iter().map(|sum| sum + live.visible.0 as i64));
    }
    let sizes: Vec<_> =
        sizes.iter().flat_map(|(at, sums)| sums.iter().map(move |it| (at, it))).collect();
    let mut shares = Vec::new();
    for &(&(_, bid), &a) in sizes.iter().filter(|((side, _), _)| *side == Side::Buy) {
        for &(&(_, ask), &b) in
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

fn naive(text: &str, is_held: [bool; 4]) -> [Month; 2] {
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
        month.is_held |= is_held[number];
        // S12: the FDAX rule ends with its day.
        states.retain(|it| *it != MarketState::Fdax);
        let is_measured = |states: &[MarketState]| {
            is_held[number] && states.iter().all(|it| *it == MarketState::Stress)
        };
        // The sponsor's passive turnover, and everyone's.
        let mut passive = (0.0, 0.0);
        // Whether the quote was valid in each second of the running phase, and whether it was measured.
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
                    let is_measured = is_measured(&states);
                    match event.kind {
                        EventKind::Declared { state, on } => {
                            states.retain(|it| *it != state);
                            states.extend(on.then_some(state));
                        }
                        EventKind::PhaseChanged(next) => (phase, seconds) = (next, Vec::new()),
                        EventKind::Uncrossed(_) if is_measured && phase != Phase::ReopeningCall => {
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
                            let late = || seconds.iter().skip(60);
                            let attended = is_valid && late().all(|(is_valid, _)| *is_valid);
                            if attended || late().all(|(_, is_measured)| *is_measured) {
                                *count = (count.0 + f64::from(attended), count.1 + 1.0);
                            }
                        }
                        EventKind::Traded(it) if it.buy.participant == it.sell.participant => {
                            month.self_trades += u64::from(it.buy.participant == sponsor);
                        }
                        EventKind::Traded(it) if is_measured => {
                            let shares = it.quantity.0 as f64;
                            if it.buy.liquidity_provision || it.sell.liquidity_provision {
                                month.bonus += 1800.0 * shares
                                    / ((750_000 + weekly_cents - 1) / weekly_cents) as f64;
                            }
                            if let Some(side) = it.passive {
                                let value = shares * it.price.units() as f64;
                                passive.0 += value * f64::from(it.party(side).liquidity_provision);
                                passive.1 += value;
                            }
                        }
                        _ => {}
                    }
                }
            }
            let share =
                narrowest(&venue, sponsor, weekly_cents, states.contains(&MarketState::Stress));
            seconds.push((share.is_some(), is_measured(&states)));
            if phase == Phase::Continuous && is_measured(&states) {
                month.effective += 1.0;
                (month.valid, month.spread) =
                    (month.valid + f64::from(share.is_some()), month.spread + share.unwrap_or(0.0));
            }
        }
        if passive.1 > 0.0 {
            month.passive = (month.passive.0 + passive.0 / passive.1, month.passive.1 + 1.0);
        }
    }
    months
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_scorer_agrees_with_one_that_samples_every_second(
        mut lines in prop::collection::vec((0..DAYS.len(), (0..68_u64).prop_map(|it| 10 * it), line()), 20..160),
        (mandate, is_held) in prop::sample::select(MANDATES),
    ) {
        lines.sort_by_key(|(day, second, _)| (*day, *second));
        let script: String = lines.iter().map(|(day, second, line)| format!("{}T09:{:02}:{:02} {line}\n", DAYS[*day], second / 60, second % 60)).collect();
        let text = format!("{HEAD}script = \"\"\"\n{script}\"\"\"\n[[sponsor]]\nstrategy = 'script'\n{mandate}");
        let summary = serde_json::to_value(parkett::Scenario::parse(&text).unwrap().run().unwrap()).unwrap();
        let (card, months) = (&summary["sponsors"][0], naive(&text, is_held));
        prop_assert_eq!(&card["self_trades"], months.iter().map(|it| it.self_trades).sum::<u64>());
        let held: Vec<&Month> = months.iter().filter(|it| it.is_held).collect();
        prop_assert_eq!(card["months"].as_array().unwrap().len(), held.len());
        for (scored, it) in card["months"].as_array().unwrap().iter().zip(held) {
            let lost: f64 = scored["losses"].as_array().unwrap().iter().filter_map(|loss| loss["seconds"].as_f64()).sum();
            prop_assert_eq!(lost, it.effective - it.valid);
            for (name, above, below) in [
                ("presence", it.valid, it.effective),
                ("auctions", it.auctions.0, it.auctions.1),
                ("interruptions", it.interruptions.0, it.interruptions.1),
                ("passive_share", it.passive.0, it.passive.1),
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
