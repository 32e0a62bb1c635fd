//! Sponsors three shares of one sector, and hedges their sum in an ETF.

use parkett::engine::{Conditions, Limit, Phase, Price, Quantity, Side};
use parkett::strategy::{Desk, Desks, Portfolio, to_float};
use parkett::{Run, Scenario};
use std::collections::HashMap;

#[derive(Default)]
pub struct Hedged {
    /// How far the shares move when the ETF moves by one. At 0 there is no hedge.
    pub beta: f64,
    pub sent: HashMap<String, (Price, Price, i128, Phase)>,
}

impl Portfolio for Hedged {
    fn on_update(&mut self, desks: &mut Desks, symbol: &str) {
        if symbol != "ETF" {
            self.quote(&mut desks[symbol]);
        }
        let weight = |desk: &Desk| if desk.symbol() == "ETF" { 1.0 } else { self.beta };
        let value = |desk: &Desk| desk.position() as f64 * to_float(desk.last_price());
        let excess: f64 = desks.iter().map(|it| weight(it) * value(it)).sum();
        let (etf, side) = (&mut desks["ETF"], if excess < 0.0 { Side::Buy } else { Side::Sell });
        // An order in flight may already be closing the gap.
        let is_ready = etf.phase() == Phase::Continuous && etf.in_flight().next().is_none();
        if let Some(price) = etf.best(side.opposite()).filter(|_| is_ready && excess.abs() > 1e4) {
            let shares = Quantity((excess.abs() / to_float(price)).round() as u64);
            if etf.room(side).is_none_or(|room| shares <= room) {
                etf.enter(side, shares, Limit::At(price), Conditions::IOC);
            }
        }
    }
}

impl Hedged {
    fn quote(&mut self, desk: &mut Desk) {
        let size = Quantity(2 * desk.duties().minimum_size.0);
        let value = desk.signal().unwrap_or(to_float(desk.last_price()));
        let lean = (0.03 * desk.position() as f64 / size.0 as f64).clamp(-0.5, 0.5);
        let bid = desk.round_up(value * (1.0 - 0.002 * (1.0 + lean)));
        let ask = desk.round_down(value * (1.0 + 0.002 * (1.0 - lean)));
        let state = (bid, ask, desk.position(), desk.phase());
        if desk.can_quote() && self.sent.insert(desk.symbol().into(), state) != Some(state) {
            desk.quote((size, bid), (size, ask));
        }
    }
}

fn main() -> Result<(), parkett::Error> {
    let scenario = Scenario::load("sponsor-hedged")?;
    let hedged = Hedged { beta: 0.7, ..Hedged::default() };
    println!("{}", Run::new(&scenario).portfolio("ds", hedged).finish()?);
    Ok(())
}
