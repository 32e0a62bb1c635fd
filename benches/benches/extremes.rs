//! Corners that a naive engine takes quadratic time over. Each is timed against a smaller case in
//! the same run, so the ratio shows how the cost grows.

use parkett_benches::median;
use parkett_benches::venue::{Driver, crossed_orders, instrument, limit_order};
use parkett_engine::{
    Command, Conditions, Frame, Limit, Offer, Order, Participant, Price, QlpIndication, Side,
    StuttgartRules, XetraRules,
};
use std::time::{Duration, Instant};

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

/// Each stop's trade triggers the next.
fn stop_cascade(stops: u64) -> Duration {
    let mut driver = Driver::at("10:00", instrument(), XetraRules::of_2013());
    for step in 0..=stops {
        driver.apply(&Command::Enter(limit_order(2 * step, Side::Sell, 1, 100_000 + step)));
    }
    for step in 0..stops {
        let mut stop = limit_order(2 * step + 1, Side::Buy, 1, 0);
        stop.limit = Limit::Market;
        stop.set_terms(|terms| terms.stop = Some(Price::from_cents(100_000 + step as i64)));
        driver.apply(&Command::Enter(stop));
    }
    let time = timed(|| driver.apply(&Command::Enter(limit_order(1 << 40, Side::Buy, 1, 100_000))));
    assert_eq!(driver.trades() as u64, stops + 1);
    time
}

/// Nearly every order has a price of its own, and an indicative price follows each.
fn call(orders: u64, strike_every: Option<u64>) -> Duration {
    let mut driver = Driver::at("17:31", instrument(), XetraRules::t7());
    let time = timed(|| {
        for mut order in crossed_orders(orders, 10 * orders) {
            if strike_every.is_some_and(|every| order.id.0 % every == 0) {
                let strike = Price::from_cents((1 + order.id.0 * 7919 % (10 * orders)) as i64);
                order.set_terms(|terms| terms.strike = Some(strike));
            }
            driver.apply(&Command::Enter(order));
        }
        driver.uncross();
    });
    assert!(driver.trades() as u64 > orders / 4);
    time
}

/// A thousand auctions under `ticks`, where every tick between the two orders is a candidate.
fn two_orders(ticks_apart: u64) -> Duration {
    timed(|| {
        for _ in 0..1000 {
            let mut driver = Driver::at("08:56", instrument(), XetraRules::t7());
            driver.apply(&Command::Enter(limit_order(1, Side::Sell, 1, 1)));
            driver.apply(&Command::Enter(limit_order(2, Side::Buy, 1, 1 + ticks_apart)));
            driver.uncross();
            assert_eq!(driver.trades(), 1);
        }
    })
}

/// A Stuttgart auction of `orders` within a frame that gives no liquidity. Only the frame is timed.
fn framed(orders: impl Iterator<Item = Order>, ticks_wide: u64) -> Duration {
    let mut driver = Driver::at("10:00", instrument(), StuttgartRules::default());
    orders.for_each(|order| driver.apply(&Command::Enter(order)));
    let offer = |cents: u64| Offer {
        price: Price::from_cents(cents as i64),
        size: Some(Default::default()),
    };
    let frame = Frame::new(Participant(1), offer(1), offer(1 + ticks_wide));
    driver.apply(&Command::Indicate(Box::new(QlpIndication::new(Participant(1), frame.quote()))));
    let time = timed(|| driver.apply(&Command::Frame(Box::new(frame))));
    assert!(driver.trades() > 0);
    time
}

/// Nearly all FOK orders fail, and the price moves with each one that is dropped.
fn fill_or_kill(count: u64) -> Duration {
    let buys = (0..count).map(|id| {
        let mut order = limit_order(id, Side::Buy, 1000, 2 + id);
        order.conditions = Conditions::FOK;
        order
    });
    framed(
        buys.chain([
            limit_order(count, Side::Sell, 10, 1),
            limit_order(count + 1, Side::Buy, 5, 1),
        ]),
        count + 2,
    )
}

/// Q10's worst case: no set of these orders fills, since the buys are even and the sell is odd.
fn fill_or_kill_sets(count: u64) -> Duration {
    let buys = (1..count).map(|id| limit_order(id, Side::Buy, 2 << id, 2));
    let foks = buys.chain([limit_order(0, Side::Sell, 1001, 2)]).map(|mut order| {
        order.conditions = Conditions::FOK;
        order
    });
    let plain = Side::BOTH.map(|side| limit_order(count + side as u64, side, 2, 2));
    framed(foks.chain(plain), 2)
}

fn compare(name: &str, small: u64, large: u64, run: impl Fn(u64) -> Duration) {
    let (of_small, of_large): (Vec<_>, Vec<_>) = (0..5).map(|_| (run(small), run(large))).unzip();
    let (of_small, of_large) = (median(of_small), median(of_large));
    let ratio = of_large.div_duration_f64(of_small);
    println!("{name:<42} {large:>10}: {of_large:>8.1?}, {ratio:4.1} times the time of {small}");
}

fn main() {
    compare("stops in one cascade", 10_000, 100_000, stop_cascade);
    compare("orders in one call", 10_000, 100_000, |orders| call(orders, None));
    compare("orders in one call, a fifth with a strike", 10_000, 100_000, |it| call(it, Some(5)));
    compare("ticks between two orders, 1,000 auctions", 10, 1_000_000_000, two_orders);
    compare("ticks in a frame with 1,000 orders", 1000, 1_000_000_000, |it| {
        framed(crossed_orders(1000, it), it)
    });
    compare("FOK orders in one Stuttgart auction", 1000, 10_000, fill_or_kill);
    compare("FOK orders of which no set fills", 6, 12, fill_or_kill_sets);
}
