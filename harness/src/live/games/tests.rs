//! Played by bots, each game shows its textbook result.

use super::dealers::Belief;
use super::private_values::Equilibrium;
use crate::live::debrief::Played;
use crate::live::exchange::Figure;
use crate::live::session::Entry;
use crate::live::{Plan, Session};
use parkett_engine::{Money, Price, Side};
use parkett_scenarios::Text;

/// The rounds of a bundled game, for each of so many seeds.
fn played(game: &str, seeds: u64) -> Vec<Vec<Played>> {
    let text = Text::load(game.as_ref()).unwrap();
    let play = |seed| {
        let (mut session, _) =
            Session::open(&text, &Plan { seed: Some(seed), ..Plan::default() }).unwrap();
        while session.enter(Entry::Next).unwrap().is_ok() {}
        session.played
    };
    (0..seeds).map(play).collect()
}

fn figure(figures: &[Figure], key: &str) -> f64 {
    figures.iter().find(|it| it.key == key).unwrap().value.unwrap()
}

fn all(games: &[Vec<Played>], round: usize, key: &str) -> Vec<f64> {
    games.iter().map(|it| figure(&it[round].verdict.figures, key)).collect()
}

/// With its standard error.
fn mean(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|it| (it - mean).powi(2)).sum();
    (mean, (squares / (count - 1.0) / count).sqrt())
}

#[test]
fn the_equilibrium_is_where_the_curves_cross() {
    let prices = |all: &[i64]| Vec::from_iter(all.iter().map(|it| Price::from_cents(100 * it)));
    for (values, costs, units, range, gains) in [
        // The third buyer at 6 and the third seller at 7 stay out, and bound the price.
        (&[10, 8, 6][..], &[2, 5, 7][..], 2, [6, 7], 8 + 3),
        (&[10, 8], &[2, 5], 2, [5, 8], 8 + 3),
        (&[10, 9, 8], &[2], 1, [9, 10], 8),
        (&[3], &[4], 0, [3, 4], 0),
    ] {
        let gains = Money::from_units(gains * i128::from(Price::UNITS));
        let expected = Equilibrium { units, prices: prices(&range).try_into().unwrap(), gains };
        assert_eq!(Equilibrium::of(&prices(values), &prices(costs)), expected);
    }
}

#[test]
fn a_call_is_efficient_and_continuous_trading_nearly() {
    let games = played("game-private-values", 30);
    assert!(all(&games, 1, "efficiency").iter().all(|it| *it == 1.0));
    assert!(all(&games, 1, "distance").iter().all(|it| *it == 0.0));
    // Who bids the true values in a call earns just what the theory expects, whatever the deal.
    assert!(games.iter().flat_map(|it| &it[1].verdict.outcomes).all(|it| it.points().units() == 0));
    // Gode and Sunder found that random bids without a loss earn nearly all the gains.
    assert!((0.85..1.0).contains(&mean(&all(&games, 0, "efficiency")).0));
    // Bids of the true values, matched as they come, let the wrong units trade.
    let again =
        Vec::from_iter(games.iter().map(|it| figure(&it[1].reruns[0].figures, "efficiency")));
    assert!(mean(&again).0 < 0.9);
}

#[test]
fn the_quotes_follow_bayes_rule() {
    // With a half of insiders, a purchase has the chances 3/4 and 1/4. Two make the odds 9 to 1.
    let belief = Belief { values: [18.0, 22.0], insiders: 0.5, high: 0.5 };
    assert_eq!(belief.quote(), [19.0, 21.0]);
    assert_eq!(belief.after(Side::Buy).quote(), [20.0, 21.6]);
}

#[test]
fn dealers_break_even_and_quote_wider_against_more_insiders() {
    let games = played("game-dealers", 150);
    for (round, insiders) in [(0, 0.15), (1, 0.4)] {
        // The first spread is the share of insiders times the gap between the values.
        assert!(
            all(&games, round, "first_spread")
                .iter()
                .all(|it| (it - insiders * 4.0_f64).abs() < 0.101)
        );
        // Rounding outwards adds at most a tick of 0.05 to each of 40 trades of 100 shares.
        let (dealers, error) = mean(&all(&games, round, "dealers"));
        assert!((-3.0 * error..200.0 + 3.0 * error).contains(&dealers));
        let [(insiders, error), (customers, _)] =
            ["insiders", "customers"].map(|it| mean(&all(&games, round, it)));
        assert!(insiders > 5.0 * error && customers < -0.5 * insiders);
    }
}

#[test]
fn a_bluff_moves_a_fixed_close_and_a_random_end_undoes_it() {
    let games = played("game-closing-bluff", 30);
    let [fixed, random] = [0, 1].map(|round| mean(&all(&games, round, "error")).0);
    assert!(fixed > 0.04 && random < fixed / 2.0);
    let [fixed, random] = [0, 1].map(|round| mean(&all(&games, round, "funds")).0);
    assert!(fixed > 2.0 * random);
    // The same orders under a fixed end: the answers to the withdrawal come too late.
    let again = Vec::from_iter(games.iter().map(|it| figure(&it[1].reruns[0].figures, "error")));
    assert!(mean(&again).0 > 0.04);
}

#[test]
fn the_duties_narrow_the_spread_and_cost_money_that_the_fee_makes_good() {
    let games = played("game-mandate", 240);
    assert_eq!(mean(&all(&games, 0, "kept")).0, 0.0);
    assert!(mean(&all(&games, 1, "kept")).0 > 3.5);
    let [free, bound] = [0, 1].map(|round| mean(&all(&games, round, "spread")).0);
    assert!(bound < 0.01 && free > 1.5 * bound);
    let ((free, free_error), (bound, error)) =
        (mean(&all(&games, 0, "without_duties")), mean(&all(&games, 1, "with_duties")));
    assert!(bound + 3.0 * error.hypot(free_error) < free.min(0.0));
    assert!(mean(&all(&games, 1, "profit")).0 > free);
}
