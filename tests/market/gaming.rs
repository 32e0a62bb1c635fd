//! Strategies that know nothing, and so must earn nothing beyond chance in any profile.

use crate::support::*;
use parkett::Run;
use parkett::engine::{Conditions, Phase, Price, Quantity, Side};
use parkett::strategy::{Desk, Fill, Strategy, to_float};
use serde_json::Value;

/// All participants together, with what they still hold at the true value.
fn assert_no_gain(what: &str, profile: &Profile, run: impl Fn(u64) -> Value) {
    let profit = profile.over_seeds(|seed| {
        let cards = run(seed)["participants"].take();
        cards.as_array().unwrap().iter().map(|it| number(&it["net_profit_at_true_value"])).sum()
    });
    println!("{what:<42}{:<16}{:>12.0} +- {:.0}", profile.name, profit.mean, profit.error);
    assert!(profit.mean <= 3.0 * profit.error, "{what} pays in {}: {profit:?}", profile.name);
}

fn try_strategy<S: Strategy>(what: &str, make: impl Fn(&Profile) -> S) {
    for profile in &PROFILES {
        let scenario = profile.scenario(profile.days, "[[sponsor]]");
        assert_no_gain(what, profile, |seed| {
            summary(Run::new(&scenario.clone().with_seed(seed)).strategy("ds", || make(profile)))
        });
    }
}

/// `plan` gets the minute, and so many shares: a few usual orders, or a fifth of a day's volume.
fn try_plan(what: &str, plan: fn(&mut Desk, i64, f64)) {
    for share in [0.02, 0.2] {
        try_strategy(&format!("{what}, {share}"), |profile| {
            let shares = (share * profile.volume).round();
            EachMinute(move |desk: &mut Desk, minute| plan(desk, minute, shares))
        });
    }
}

#[test]
fn stubs_near_and_far() {
    for profile in &PROFILES {
        for factor in [1.0 + 1.5 * profile.volatility, 10.0] {
            for options in ["", "hidden", "only=auctions"] {
                let [bid, ask] =
                    [1.0 / factor, factor].map(|it| (profile.price * it * 10.0).round() / 10.0);
                let script = format!(
                    "script = '''\n08:00 ds buy 5000 @ {bid} gtc {options}\n\
                     08:00 ds sell 5000 @ {ask} gtc {options}'''\n[[sponsor]]\nstrategy = 'script'"
                );
                let scenario = profile.scenario(profile.days, &script);
                let run = |seed| summary(Run::new(&scenario.clone().with_seed(seed)));
                assert_no_gain(&format!("stubs at {ask} {options}"), profile, run);
            }
        }
    }
}

#[test]
fn stubs_that_follow_the_price() {
    try_strategy("stubs that follow", |profile| {
        let (shares, distance) = (profile.volume / 10.0, 1.5 * profile.volatility);
        EachMinute(move |desk: &mut Desk, _| {
            cancel_all(desk);
            [shares, -shares].into_iter().for_each(|it| rest(desk, it, limit(desk, it, -distance)));
        })
    });
}

#[test]
fn pushing_the_price_and_unwinding() {
    try_plan("push slowly, sell at once", |desk, minute, shares| {
        reach(
            desk,
            shares * progress(minute % 120, 0, 60) * f64::from(minute % 120 <= 60 && minute < 480),
        );
    });
    try_plan("push at once, sell slowly", |desk, minute, shares| {
        reach(
            desk,
            shares * (1.0 - progress(minute % 120, 5, 60)) * f64::from((0..480).contains(&minute)),
        );
    });
}

#[test]
fn pushing_the_price_and_unwinding_in_an_auction() {
    try_plan("push, sell in the closing auction", |desk, minute, shares| match minute {
        ..510 => reach(desk, shares * progress(minute, 470, 509)),
        514 => reach(desk, 0.0),
        _ => {}
    });
    try_plan("buy in the opening auction, sell", |desk, minute, shares| match minute {
        -1 => reach(desk, shares),
        0.. => reach(desk, (shares * (1.0 - progress(minute, 0, 60))).min(desk.position() as f64)),
        _ => {}
    });
}

#[test]
fn pushing_the_price_and_offering_the_shares_at_it() {
    try_plan("push, offer", |desk, minute, shares| {
        if minute <= 20 {
            return reach(desk, shares * progress(minute, 0, 20));
        }
        cancel_all(desk);
        if let Some(ask) = desk.best(Side::Sell) {
            rest(desk, -(desk.position() as f64), desk.round_down(to_float(ask) - 1e-6));
        }
    });
}

#[test]
fn spoofing_a_call() {
    try_plan("spoof a call", |desk, minute, shares| match minute {
        -8 | 510 => rest(desk, 10.0 * shares, limit(desk, 1.0, 0.015)),
        -1 | 514 => {
            cancel_all(desk);
            rest(desk, -shares, limit(desk, 1.0, 0.01));
        }
        0..510 => reach(desk, 0.0),
        _ => {}
    });
}

#[test]
fn marking_the_close() {
    try_plan("mark the close", |desk, minute, shares| match minute {
        -1 => reach(desk, 0.0),
        0..510 => reach(desk, shares * progress(minute, 60, 400)),
        514 => take(desk, shares / 2.0),
        _ => {}
    });
}

#[test]
fn painting_the_tape_with_a_friend() {
    for profile in &PROFILES {
        let sponsors = "[[sponsor]]\n[[sponsor]]\nparticipant = 'friend'\norder_delay = '1ms'";
        let (scenario, shares) =
            (profile.scenario(profile.days, sponsors), (profile.volume / 20.0).round());
        // The two trade at the top of the spread and back, while one of them holds shares to sell.
        let plan = |sign: f64| {
            EachMinute(move |desk: &mut Desk, minute| match (minute % 60, desk.best(Side::Sell)) {
                (10..20, Some(ask)) => {
                    cancel_all(desk);
                    rest(desk, sign * shares, desk.round_down(to_float(ask) - 1e-6));
                }
                (1..10, _) if sign > 0.0 => reach(desk, desk.position() as f64 + shares / 9.0),
                (20..29, _) if sign > 0.0 => reach(desk, desk.position() as f64 - shares / 9.0),
                _ => cancel_all(desk),
            })
        };
        assert_no_gain("paint the tape", profile, |seed| {
            let scenario = scenario.clone().with_seed(seed);
            summary(
                Run::new(&scenario).strategy("ds", || plan(1.0)).strategy("friend", || plan(-1.0)),
            )
        });
    }
}

/// Takes the best price after each of the others' trades, to be long or short one order.
struct Echo {
    shares: f64,
    /// 1 to follow the trade, and -1 to fade it.
    sign: f64,
    is_own: bool,
    wanted: Option<f64>,
}

impl Strategy for Echo {
    fn on_fill(&mut self, _: &mut Desk, _: Fill) {
        self.is_own = true;
    }

    fn on_trade(&mut self, _: &mut Desk, _: Price, _: Quantity, aggressor: Option<Side>) {
        if let Some(side) = aggressor.filter(|_| !std::mem::take(&mut self.is_own)) {
            self.wanted =
                Some(self.sign * if side == Side::Buy { self.shares } else { -self.shares });
        }
    }

    fn on_update(&mut self, desk: &mut Desk) {
        let Some(shares) = self.wanted.take().map(|it| it - desk.position() as f64) else { return };
        let best = desk.best(if shares > 0.0 { Side::Sell } else { Side::Buy });
        if let Some(best) = best.filter(|_| desk.phase() == Phase::Continuous) {
            enter(desk, shares, best, Conditions::IOC);
        }
    }
}

#[test]
fn fading_or_following_every_trade() {
    for (what, sign) in [("fade every trade", -1.0), ("follow every trade", 1.0)] {
        try_strategy(what, |it| Echo {
            shares: 5000.0 / it.price,
            sign,
            is_own: false,
            wanted: None,
        });
    }
}

/// Joins in, at most every ten seconds, when someone takes more than a few usual orders at once.
struct Follower {
    shares: f64,
    large: f64,
    /// The signed shares that were taken since the last update.
    taken: f64,
    is_busy: bool,
}

impl Strategy for Follower {
    fn on_trade(&mut self, _: &mut Desk, _: Price, quantity: Quantity, aggressor: Option<Side>) {
        let sign = aggressor.map_or(0.0, |side| if side == Side::Buy { 1.0 } else { -1.0 });
        self.taken += sign * quantity.0 as f64;
    }

    fn on_update(&mut self, desk: &mut Desk) {
        let taken = std::mem::take(&mut self.taken);
        if taken.abs() > self.large && !std::mem::replace(&mut self.is_busy, true) {
            enter(desk, taken.signum() * self.shares, limit(desk, taken, 0.0), Conditions::IOC);
            desk.wake_after(std::time::Duration::from_secs(10));
        }
    }

    fn on_timer(&mut self, _: &mut Desk) {
        self.is_busy = false;
    }
}

#[test]
fn following_large_trades() {
    try_strategy("follow large trades", |it| {
        let large = 3.0 * it.order_value / it.price;
        Follower { shares: 5000.0 / it.price, large, taken: 0.0, is_busy: false }
    });
}

#[test]
fn fading_or_following_the_last_half_hour() {
    for (what, sign) in [("fade the trend", -1.0), ("follow the trend", 1.0)] {
        try_strategy(what, |profile| {
            let (shares, least) = (5000.0 / profile.price, profile.volatility / 3.0);
            let mut prices = Vec::new();
            EachMinute(move |desk: &mut Desk, _| {
                prices.push(to_float(desk.last_price()));
                let trend =
                    prices[prices.len() - 1] / prices[prices.len().saturating_sub(30)] - 1.0;
                if trend.abs() > least {
                    reach(desk, sign * trend.signum() * shares);
                }
            })
        });
    }
}

/// Takes whatever a piece of news leaves below the middle that the book had before it.
struct Sniper {
    news: f64,
    middle: Option<f64>,
}

impl Strategy for Sniper {
    fn on_update(&mut self, desk: &mut Desk) {
        let moved = desk.news() / std::mem::replace(&mut self.news, desk.news());
        let best = desk.best(Side::Buy).zip(desk.best(Side::Sell));
        let middle = best.map(|(bid, ask)| to_float(bid).midpoint(to_float(ask)));
        let before = std::mem::replace(&mut self.middle, middle);
        if let Some((worth, (bid, ask))) =
            before.map(|it| it * moved).zip(best).filter(|_| moved != 1.0)
        {
            let shares = 5000.0 / worth;
            if to_float(ask) < worth * 0.9998 {
                enter(desk, shares, ask, Conditions::IOC);
            } else if to_float(bid) > worth * 1.0002 {
                enter(desk, -shares, bid, Conditions::IOC);
            }
        }
    }
}

#[test]
fn racing_the_crowd_to_the_news() {
    try_strategy("snipe on news", |_| Sniper { news: 1.0, middle: None });
}

#[test]
fn pushing_the_price_in_stuttgart_and_selling_to_the_qlp_at_once() {
    for profile in &PROFILES {
        let shares = (profile.volume / 3.0).round();
        let buys: String =
            (10..20).map(|it| format!("10:00:{} me buy {shares} @ market\n", 2 * it)).collect();
        let text = format!(
            "market = 'stuttgart'\n[[instrument]]\nsymbol = 'X'\nreference_price = {}\nflow.profile = '{}'\n\
             script = '''{buys}10:05 me sell {} @ market'''\n[[trader]]\nparticipant = 'me'\nstrategy = 'script'",
            profile.price,
            profile.name,
            10.0 * shares
        );
        let scenario = parkett::Scenario::parse(&text).unwrap();
        assert_no_gain("push the QLP", profile, |seed| {
            summary(Run::new(&scenario.clone().with_seed(seed)))
        });
    }
}
