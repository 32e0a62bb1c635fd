//! One strategy over several instruments.

#[path = "../../harness/examples/hedged.rs"]
#[allow(dead_code, reason = "it has a `main`")]
mod hedged;

use crate::support::*;
use hedged::Hedged;
use parkett::engine::Side;
use parkett::strategy::{Desks, Fill, Portfolio};
use parkett::{Run, Scenario};

/// Quotes X, and sells in Y what it has bought there.
struct PassOn<'a>(&'a mut Vec<String>);

impl Portfolio for PassOn<'_> {
    fn on_phase(&mut self, desks: &mut Desks, symbol: &str, phase: parkett::engine::Phase) {
        if symbol == "X" && phase.name() == "opening_call" {
            enter(&mut desks["X"], Side::Buy, 100, "19.90");
        }
    }

    fn on_fill(&mut self, desks: &mut Desks, symbol: &str, fill: Fill) {
        self.0.push(format!("{symbol} {} {}", fill.quantity.0, desks[symbol].now().time_of_day()));
        if symbol == "X" {
            enter(&mut desks["Y"], Side::Sell, fill.quantity.0, "50.00");
        }
    }
}

#[test]
fn an_order_from_another_desk_takes_that_desk_s_delays() {
    let desks = format!(
        "[[instrument]]\nsymbol = 'Y'\nreference_price = 50\nscript = '09:30 a buy 500 @ 50'\n\
         {SPONSOR}instrument = 'X'\nfeed_delay = '1s'\n{TRADER}instrument = 'Y'\norder_delay = '2s'\nfeed_delay = '4s'"
    );
    let (scenario, mut fills) = (scenario("", "10:00 b sell 60 @ 19.90", &desks), Vec::new());
    json(Run::new(&scenario).portfolio("me", PassOn(&mut fills)));
    assert_eq!(fills, ["X 60 10:00:01.000000000", "Y 60 10:00:07.000000000"]);
}

#[test]
fn the_example_s_hedge_lowers_the_spread_of_its_profit() {
    let scenario = Scenario::load("sponsor-hedged").unwrap();
    let deviation = |beta: f64| {
        let profit = |seed| -> f64 {
            let (scenario, hedged) =
                (scenario.clone().with_seed(seed), Hedged { beta, ..Hedged::default() });
            let summary = Run::new(&scenario).portfolio("ds", hedged).finish().unwrap();
            assert!(summary.sponsors().all(|it| it.is_compliant()));
            summary.net_profit("ds").unwrap().to_string().parse().unwrap()
        };
        let profits: Vec<f64> = (0..20).map(profit).collect();
        let mean = profits.iter().sum::<f64>() / 20.0;
        profits.iter().map(|it| (it - mean).powi(2) / 19.0).sum::<f64>().sqrt()
    };
    let (bare, hedged) = (deviation(0.0), deviation(0.7));
    assert!(hedged < 0.85 * bare, "{hedged} against {bare}");
}
