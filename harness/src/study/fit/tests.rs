//! The profiles stay like real instruments.

use super::facts::Fact;
use super::trial::measure;

/// The 10th and 90th percentile of each group on Xetra from 3 to 14 July 2017, from the Deutsche Börse
/// Public Dataset. `docs/evidence.md` says which instruments each has.
#[rustfmt::skip]
const REAL: [(&str, [(f64, f64); 12]); 4] = [
    ("liquid-share", [(3_420.0, 7_140.0), (7_630.0, 27_700.0), (0.798, 1.44), (5.06, 13.0), (0.0865, 0.194), (-0.0969, 0.00424), (20.1, 52.2), (0.192, 0.48), (0.26, 0.545), (0.244, 0.39), (0.102, 0.29), (3.51, 6.66)]),
    ("small-cap", [(124.0, 462.0), (2_150.0, 8_080.0), (0.911, 2.79), (8.07, 23.7), (0.0252, 0.126), (-0.253, -0.0384), (4.69, 13.8), (0.302, 0.711), (0.161, 0.566), (0.084, 0.299), (0.0656, 0.292), (4.53, 22.6)]),
    ("illiquid-share", [(6.0, 25.3), (2_470.0, 8_030.0), (0.718, 4.02), (39.8, 175.0), (-0.00357, 0.0564), (-0.445, 0.0266), (1.74, 4.7), (0.594, 1.37), (0.205, 0.631), (0.0, 0.178), (0.141, 0.61), (3.84, 70.7)]),
    ("etf", [(52.2, 249.0), (16_700.0, 94_000.0), (0.438, 0.765), (7.06, 27.4), (0.0065, 0.0801), (-0.27, -0.0225), (1.74, 9.29), (0.434, 1.11), (0.00989, 0.294), (0.0755, 0.201), (0.145, 0.328), (1.45, 5.21)]),
];

#[test]
fn nearly_all_statistics_of_the_profiles_are_in_the_real_range() {
    let mut outside = Vec::new();
    for ((profile, ranges), (price, seeds)) in
        REAL.into_iter().zip([(60, 4), (20, 9), (10, 9), (100, 9)])
    {
        let text = format!(
            "[[instrument]]\nsymbol = 'X'\nreference_price = {price}\nflow.profile = '{profile}'"
        );
        let facts = measure(&text, 10, 0..seeds).unwrap().facts;
        for ((fact, name, _), (low, high)) in Fact::ALL.into_iter().zip(ranges) {
            let value = facts[fact].unwrap();
            outside.extend((!(low..=high).contains(&value)).then_some((profile, name, value)));
        }
    }
    assert!(outside.len() <= 4, "{outside:?}");
}
