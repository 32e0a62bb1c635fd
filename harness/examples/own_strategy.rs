//! A sponsor of your own: it quotes around the last price, and leans against its position.
//!
//!     cargo run --release --example own_strategy

use parkett::engine::{Phase, Price, Quantity};
use parkett::strategy::{Desk, Fill, Strategy, to_float};
use parkett::{Run, Scenario};

#[derive(Default)]
struct Leaner {
    /// The limits that it last sent, unless they need sending again.
    sent: Option<(Price, Price)>,
}

impl Strategy for Leaner {
    fn on_update(&mut self, desk: &mut Desk) {
        let (duties, last) = (desk.duties(), desk.last_price());
        let size = Quantity(2 * duties.minimum_size.0);
        let half = 0.3 * to_float(duties.maximum_spread.amount_at(last));
        let lean = (desk.position() as f64 / size.0 as f64).clamp(-0.9, 0.9);
        let middle = to_float(last) - lean * half;
        let (bid, ask) = (desk.round_up(middle - half), desk.round_down(middle + half));
        if desk.can_quote() && self.sent.replace((bid, ask)) != Some((bid, ask)) {
            desk.quote((size, bid), (size, ask));
        }
    }

    fn on_fill(&mut self, _: &mut Desk, _: Fill) {
        self.sent = None;
    }

    fn on_phase(&mut self, _: &mut Desk, _: Phase) {
        self.sent = None;
    }
}

fn main() -> Result<(), parkett::Error> {
    let scenario = Scenario::load("sponsor-month")?;
    println!("{}", Run::new(&scenario).strategy("ds", Leaner::default).finish()?);
    Ok(())
}
