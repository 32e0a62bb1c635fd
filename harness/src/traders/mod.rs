//! Everything that sends commands. Models use floats, and send exact commands like anyone.

mod agent;
mod built_in;
mod crowd;
mod declarations;
mod qlp;
mod script;
mod tables;
mod tape;
mod trader;

pub(crate) use agent::{Mind, Office};
pub(crate) use script::Checker;
pub(crate) use trader::{Findings, News, Spot, Strategies, Trader, Turn};

use crate::base::Result;
use parkett_scenarios::{Names, Scenario, Setup};
use std::sync::Arc;

/// An instrument's traders, each with its rank. At one instant the lowest rank goes first, in
/// whichever instrument.
pub(crate) fn all(
    (scenario, setup): (&Scenario, &Arc<Setup>),
    listing: usize,
    office: &Office,
    names: &mut Names,
) -> Result<Vec<(usize, Box<dyn Trader>)>> {
    fn boxed(trader: Option<impl Trader + 'static>) -> Option<Box<dyn Trader>> {
        trader.map(|it| Box::new(it) as _)
    }
    let inputs = &scenario.inputs[listing];
    // These two number their participants before a table's first row can bring others.
    let tape = tape::Tape::open(inputs, setup, names)?;
    let crowd = crowd::Crowd::new(setup, listing, inputs, names);
    let kinds = [
        boxed(declarations::Declarations::new(&scenario.declarations)),
        boxed(declarations::Declarations::new(&inputs.halts)),
        boxed(tables::ReferenceTable::open(inputs.reference.as_ref(), setup)?),
        boxed(tape),
        boxed(tables::OrdersTable::open(inputs.orders.as_ref(), setup, names)?),
        boxed(script::Scripted::new(&scenario.name, &inputs.script)),
        boxed(crowd),
        boxed(qlp::BuiltInQlp::new(setup, listing, names)),
    ];
    let desks = agent::Agent::all(setup, listing, office);
    let ranked = kinds.into_iter().chain(desks.into_iter().map(Some).map(boxed)).enumerate();
    Ok(ranked.filter_map(|(rank, trader)| Some((rank, trader?))).collect())
}
