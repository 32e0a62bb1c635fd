//! Prices, money, percentages, distances and quantities.

use crate::support::{parse, price};
use parkett::engine::{Distance, Money, ParseError, Percent, Price, Quantity};
use parkett::strategy::to_float;
use serde_json::json;

#[test]
fn prices() {
    const TWENTY: Price = Price::from_cents(2000_i64);
    const UNITS: i64 = Price::from_units(20 * Price::UNITS).units();
    assert_eq!((TWENTY.units(), UNITS), (2_000_000_000, 2_000_000_000));
    assert_eq!(Price::MAX, price("1000000000"));
    assert_eq!(price("20.1").to_string(), "20.10");
    assert_eq!(to_float(price("20.5")), 20.5_f64);
    let refused: Result<Price, ParseError> = "twenty".parse();
    assert!(!refused.unwrap_err().to_string().is_empty());
}

#[test]
fn money() {
    const ONE: Money = Money::from_units(100_000_000_i128);
    const UNITS: i128 = ONE.units();
    assert_eq!(UNITS, 100_000_000);
    let mut amount: Money = price("2.50") * Quantity(4);
    amount += ONE;
    assert_eq!(amount + ONE, parse("12"));
    amount -= ONE;
    assert_eq!((amount - ONE).to_string(), "9.00");
    assert_eq!(Money::default().units(), 0);
}

#[test]
fn percentages() {
    const ALL: Percent = Percent::from_basis_points(10_000_i32);
    const UNITS: i64 = ALL.units();
    assert_eq!(UNITS, Percent::UNITS);
    assert_eq!(parse::<Percent>("2.5%"), Percent::from_basis_points(250));
    assert_eq!(Percent::from_basis_points(250).to_string(), "2.5%");
}

#[test]
fn distances() {
    for text in ["2%", "0.40"] {
        let distance: Distance = parse(text);
        match distance {
            Distance::Percent(percent) => assert_eq!(percent, Percent::from_basis_points(200)),
            Distance::Amount(amount) => assert_eq!(amount, price("0.40")),
        }
        assert_eq!(distance.to_string(), text);
        assert_eq!(distance.amount_at(price("20")), price("0.40"));
        assert!(distance.covers(price("20"), price("19.70")));
        assert!(!distance.covers(price("20"), price("20.50")));
    }
}

#[test]
fn quantities() {
    const IS_ZERO: [bool; 2] = [Quantity::ZERO.is_zero(), Quantity::MAX.is_zero()];
    assert_eq!(IS_ZERO, [true, false]);
    let Quantity(most) = Quantity::MAX;
    assert_eq!(most, 1_000_000_000_000_u64);
    let mut quantity = Quantity::default();
    quantity += Quantity(5) + Quantity(4);
    quantity -= Quantity(3) - Quantity(1);
    assert_eq!(quantity.to_string(), "7");
    assert_eq!([quantity, quantity].into_iter().sum::<Quantity>().0, 14);
}

#[test]
fn amounts_are_strings_in_json_and_quantities_integers() {
    let values = (price("20.1"), parse::<Money>("-3"), parse::<Percent>("2%"), Quantity(7));
    assert_eq!(json!(values), json!(["20.10", "-3.00", "2%", 7]));
}
