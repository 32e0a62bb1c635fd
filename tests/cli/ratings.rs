//! S16, S19: the rating reports, and an issuer's own requirements.

use crate::sponsors::{Day, PLAIN};
use crate::support::{Desk, fields};
use serde_json::{Value, json};

#[test]
fn a_share_in_category_a_is_rated_under_version_11_without_a_request() {
    let rating = |sponsor| {
        Day { top: "", instrument: "liquidity_class = 4", sponsor }
            .month("08:00 ds quote 900 @ 20 / 900 @ 20.20")["rating"]
            .take()
    };
    assert_eq!([rating("edition = 'v11'"), rating("")], [json!("AA"), Value::Null]);
}

#[test]
fn each_day_has_an_indicative_rating_as_if_the_minimums_will_be_met() {
    // Half of the first day at the maximum spread, and all of the second at a third of it.
    let script = "10:23:20 ds quote 400 @ 20 / 400 @ 20.60\n2026-03-03T08:00 ds quote 400 @ 20 / 400 @ 20.20";
    let summary = Day { top: "days = 2", ..PLAIN }.desk(script).summary();
    let card = &summary["sponsors"][0];
    let days = [0, 1].map(|day| card["days"][day]["indicative_rating"].clone());
    assert_eq!((days, &card["months"][0]["rating"]), (["BD", "BA"].map(Value::from), &Value::Null));
    let late =
        Day { top: "days = 2", sponsor: "from = 2026-03-03", ..PLAIN }.desk(script).summary();
    assert_eq!(late["sponsors"][0]["days"][0]["indicative_rating"], Value::Null);
}

#[test]
fn a_quarter_rates_each_share_and_a_day_all_shares_together() {
    let share = |symbol: &str, line: &str| {
        format!(
            "[[instrument]]\nsymbol = '{symbol}'\nreference_price = 20\nscript = '{line}'\n\
             [[sponsor]]\ninstrument = '{symbol}'\nstrategy = 'script'\nedition = 'v11'\n"
        )
    };
    // Class 3 allows 5 %, so these use 40 %, 100 % and 100 % of it.
    let text = share("A", "08:00 ds quote 500 @ 20 / 500 @ 20.40")
        + &share("B", "08:00 ds quote 500 @ 20 / 500 @ 21")
        + &share("C", "09:05 ds quote 500 @ 20 / 500 @ 21");
    let desk = Desk::with(&text);
    let summary = desk.parkett("run s.toml --json --out out").json();
    let own = summary["quarters"][0]["by_share"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["rating"].clone());
    assert_eq!(own.collect::<Value>(), json!(["AA", "AD", null]));
    assert_eq!(
        fields(&summary["daily_ratings"][0], ["shares", "indicative_rating"]),
        json!([3, "AB"])
    );
    assert_eq!(
        ["share-quarters", "ratings"].map(|it| desk.text(&format!("out/{it}.csv")).lines().count()),
        [4, 2]
    );
}

#[test]
fn an_issuers_own_requirements_are_measured_beside_the_exchanges() {
    // 1.5 % until 11:00, which is 72 % of the day, and then 2.5 %.
    let script = "08:00 QUOTE\n11:00 ds quote 400 @ 20 / 400 @ 20.50";
    for (required, presence, auctions, is_met) in [
        ("maximum_spread = '2%'", 0.72, 0.5, false),
        ("maximum_spread = '2%', presence = '72%', auctions = '50%'", 0.72, 0.5, true),
        ("maximum_spread = '2%', presence = '72.01%', auctions = '50%'", 0.72, 0.5, false),
        ("minimum_size = 401", 0.0, 0.0, false),
        ("presence = '99.5%'", 1.0, 1.0, true),
    ] {
        let instrument = &format!(
            "kind = 'etf'\nminimum_size = 100\nmaximum_spread = '3%'\nissuer_requirements = {{ {required} }}"
        );
        let card = &Day { instrument, ..PLAIN }.desk(script).summary()["sponsors"][0];
        assert_eq!(
            fields(&card["issuer_days"][0], ["presence", "auctions", "met_so_far"]),
            json!([presence, auctions, is_met]),
            "{required}"
        );
        assert_eq!(
            fields(&card["months"][0], ["compliant", "issuer_requirements_met"]),
            json!([true, is_met])
        );
    }
}
