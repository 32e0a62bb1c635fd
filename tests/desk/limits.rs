//! The limits on a position, and on a participant's exposure.

use crate::support::*;
use parkett::Scenario;
use parkett::engine::Side;

/// `me` holds 100 of Y at 50.00 by its script, and has a desk in X at 20.00.
fn with_other_position(side: &str, limit: &str) -> Scenario {
    let other = if side == "buy" { "sell" } else { "buy" };
    let desks = format!(
        "[[instrument]]\nsymbol = 'Y'\nreference_price = 50\n\
         script = '''09:30 a {other} 100 @ 50\n09:31 me {side} 100 @ 50'''\n\
         {TRADER}instrument = 'Y'\nstrategy = 'script'\n{TRADER}instrument = 'X'\n{limit}"
    );
    scenario("", "", &desks)
}

#[test]
fn open_orders_and_other_instruments_count_against_the_exposure() {
    // Of 9,000, the 5,000 in Y leave 200 shares of X. A net limit allows 700 that offset Y.
    for (held, limit, side, most) in [
        ("buy", "exposure_limit", Side::Buy, 200),
        ("sell", "exposure_limit", Side::Buy, 200),
        ("buy", "net_exposure_limit", Side::Buy, 200),
        ("buy", "net_exposure_limit", Side::Sell, 700),
    ] {
        let scenario = with_other_position(held, &format!("{limit} = 9000"));
        let outcome = at_times(&scenario, &["10:00", "10:01"], |desk, step| match step {
            0 => {
                [most - 50, 51, 50, 1].into_iter().for_each(|it| _ = enter(desk, side, it, "20.00"))
            }
            _ => assert_eq!(desk.orders().map(|it| it.order.quantity.0).sum::<u64>(), most),
        });
        assert_eq!(outcome.rejections, ["it could break the exposure limit"; 2], "{held} {limit}");
    }
}

#[test]
fn the_room_shrinks_with_fills_and_with_orders_in_flight() {
    let scenario =
        scenario("", "09:30 a sell 60 @ 20.00", &format!("{TRADER}position_limit = 100"));
    let mut seen = Vec::new();
    at_times(&scenario, &["10:00", "10:01"], |desk, step| {
        if step == 0 {
            enter(desk, Side::Buy, 70, "20.00");
        }
        seen.push(Side::BOTH.map(|side| desk.room(side).unwrap().0));
    });
    assert_eq!(seen, [[30, 100], [30, 160]]);
}

#[test]
fn a_quote_takes_room_from_an_order_but_not_from_the_next_quote() {
    let scenario = scenario("", "", &format!("{SPONSOR}position_limit = 1000"));
    let mut seen = Vec::new();
    at_times(&scenario, &["10:00", "10:01"], |desk, step| {
        if step == 0 {
            let side = |size, price| (parkett::engine::Quantity(size), desk.round_down(price));
            desk.quote(side(300, 19.0), side(0, 21.0));
            enter(desk, Side::Buy, 500, "19.00");
        }
        seen.push([desk.room(Side::Buy), desk.quote_room(Side::Buy)].map(|it| it.unwrap().0));
    });
    assert_eq!(seen, [[200, 500]; 2]);
}

#[test]
fn two_values_of_a_shared_limit_are_an_error() {
    let text = format!(
        "[[instrument]]\nsymbol = 'X'\nreference_price = 20\n[[instrument]]\nsymbol = 'Y'\nreference_price = 20\n\
         {SPONSOR}instrument = 'X'\nexposure_limit = 5\n{TRADER}instrument = 'Y'\nexposure_limit = 6"
    );
    assert!(Scenario::parse(&text).unwrap_err().to_string().contains("another has it as 5.00"));
}
