//! `check`: a wrong expectation must fail, and say what happened.

use crate::support::{Desk, scripted};

const SWEEP: &str = "10:00:00 a sell 5 @ 20.10 id=a
10:00:00 b sell 50 @ 20.20 id=b peak=10
10:00:01 c buy 8 @ 21 id=c";

const AUCTION: &str = "08:55:00 a buy 5 @ 20.10\n08:55:00 b sell 8 @ 20.10\n14:00:00 wait";

#[test]
fn wrong_expectations_fail_with_what_happened() {
    for (script, expectation, told) in [
        (SWEEP, "trade 5 @ 20.10", "a further trade is not listed: 3 @ 20.20 buy=c sell=b"),
        (SWEEP, "trade 3 @ 20.20\nexpect trade 5 @ 20.10", "the trade was 5 @ 20.10"),
        (SWEEP, "trade 5 @ 20.10 sell=b\nexpect trade 3 @ 20.20", "sell=a"),
        (SWEEP, "trade 5 @ 20.10 buy=b\nexpect trade 3 @ 20.20", "buy=c"),
        (SWEEP, "no-trade", "there was a trade"),
        (SWEEP, "auction none", "no auction took place"),
        (SWEEP, "indicative none", "no call is running"),
        (SWEEP, "rejected c", "it was not rejected"),
        (SWEEP, "resting b 47 @ 20.20 visible=10", "it rests as 47 @ 20.20 visible=7"),
        (SWEEP, "resting b 47 @ market", "it rests as"),
        (SWEEP, "resting a 5 @ 20.10", "no live order"),
        (SWEEP, "gone b", "it is live"),
        (SWEEP, "gone typo", "no order has had this id"),
        (SWEEP, "phase volatility_call", "the phase is continuous"),
        (AUCTION, "auction 5 @ 20.10 surplus=buy:3", "5 @ 20.10 surplus=sell:3"),
        (AUCTION, "auction 5 @ 20.10 surplus=none", "surplus=sell:3"),
        (AUCTION, "auction 5 @ 20.00", "5 @ 20.10"),
        (AUCTION, "auction none", "an auction gave 5 @ 20.10"),
        ("10:00:00 a buy 0 @ 20 id=a", "trade 1 @ 20", "a was rejected (O2)"),
        ("10:00:00 a buy 0 @ 20 id=a", "rejected a rule=C5", "rejected under O2"),
    ] {
        let output = Desk::with(&scripted(&format!("{script}\nexpect {expectation}")))
            .parkett("check s.toml");
        let place = format!("s.toml:{}", 5 + script.lines().count());
        assert_eq!(output.status, 1, "{expectation}: {output:?}");
        assert!(output.out.contains(told) && output.out.contains(&place), "{}", output.out);
    }
}

#[test]
fn auctions_are_claimed_in_order() {
    let desk =
        Desk::with(&scripted(&format!("{AUCTION}\nexpect auction 5 @ 20.10\nexpect auction none")));
    assert!(desk.parkett("check s.toml").ok().out.contains("2 expectations"));
}

#[test]
fn every_file_is_checked_and_the_worst_status_wins() {
    let desk = Desk::with(&scripted("10:00:00 wait\nexpect phase closed"));
    let output = desk.parkett("check missing.toml s.toml c1-resting-limit");
    assert_eq!((output.status, output.out.lines().last()), (2, Some("1 passed, 2 failed")));
}

#[test]
fn run_warns_of_a_failed_expectation() {
    let desk = Desk::with(&scripted("10:00:00 wait\nexpect phase closed"));
    assert!(desk.parkett("run s.toml").ok().err.contains("the phase is continuous"));
}

#[test]
fn verify_reports_its_cases_and_each_rule() {
    let output = Desk::new().parkett("verify --cases 20 --seed 3").ok().out;
    assert!(output.contains("agree on 20 cases") && output.contains("C14"), "{output}");
    assert_eq!(Desk::new().parkett("verify --cases 20 --seed 3 --threads 1").ok().out, output);
    Desk::new().parkett("verify --threads 0").refused(&["--threads"]);
}
