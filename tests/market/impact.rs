//! The price answers to a strategy's orders, and a sponsor's profit to who is informed.

use crate::support::*;
use parkett::Run;
use parkett::strategy::Desk;

/// How far the last day's close moves, in daily volatilities, if a share of a day's volume is bought
/// in the last so many minutes of the first day.
fn impact(profile: &Profile, share: f64, minutes: i64, days: u32) -> Mean {
    let scenario = profile.scenario(days, "[[sponsor]]");
    profile.over_seeds(|seed| {
        let close = |shares: f64| {
            let mut is_over = false;
            let buy = move |desk: &mut Desk, minute| {
                is_over |= minute >= 505;
                if !is_over {
                    reach(desk, shares * progress(minute, 500 - minutes, 500));
                }
            };
            let scenario = scenario.clone().with_seed(seed);
            let last = summary(Run::new(&scenario).strategy("ds", || EachMinute(buy)))["instruments"][0]["last"].take();
            if last.is_null() { profile.price } else { number(&last) }
        };
        (close(share * profile.volume) / close(0.0)).ln() / profile.volatility
    })
}

#[test]
fn a_quarter_of_a_days_volume_moves_the_price_as_the_square_root_law_says() {
    for profile in &PROFILES {
        for minutes in [60, 480] {
            // The law has 0.5 to 1 times the root of a quarter. A factor of two is allowed.
            let impact = impact(profile, 0.25, minutes, 1);
            println!("impact in {} over {minutes} minutes: {impact:.2?}", profile.name);
            assert!((0.125..=1.0).contains(&impact.mean), "{}: {impact:?}", profile.name);
        }
    }
}

#[test]
fn impact_grows_more_slowly_than_the_order_and_fades() {
    let [small, large, later] = [(0.25, 1), (1.0, 1), (1.0, 3)]
        .map(|(share, days)| impact(&PROFILES[1], share, 240, days).mean);
    println!(
        "impact of a quarter {small:.2}, of a whole day {large:.2}, two days later {later:.2}"
    );
    assert!((1.5..3.0).contains(&(large / small)), "{small} {large}");
    assert!((0.1..0.7).contains(&(later / large)), "{large} {later}");
}

#[test]
fn a_plain_sponsor_earns_from_the_uninformed_and_pays_the_informed() {
    for profile in &PROFILES {
        let [none, some, all] = [0, 30, 100].map(|informed| {
            let keys = format!("flow.informed = '{informed}%'\nliquidity_class = 2\n[[sponsor]]");
            let scenario = profile.scenario(profile.days * profile.days + 1, &keys);
            profile.over_seeds(|seed| {
                number(&summary(Run::new(&scenario.clone().with_seed(seed)))["sponsors"][0]["net_profit"])
            })
        });
        println!("a sponsor in {}: {none:.0?} {some:.0?} {all:.0?}", profile.name);
        assert!(none.mean > 0.0 && some.mean > all.mean, "{}", profile.name);
        assert!(none.mean - all.mean > 2.0 * none.error.hypot(all.error), "{}", profile.name);
    }
}
