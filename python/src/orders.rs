//! Orders in Python's terms. Their options are the script's, and are read by the script's reader.

use crate::numbers::{nearest, on_tick};
use parkett::bridge::set_option;
use parkett::engine::{Command, Limit, Order, OrderId, Participant, Quantity, Side, Ticks};
use parkett::strategy::{Desk, to_float};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

const CONDITIONS: [&str; 5] = ["ioc", "fok", "boc", "top", "top+"];

#[derive(FromPyObject)]
pub enum Limited {
    #[pyo3(annotation = "float")]
    Price(f64),
    #[pyo3(annotation = "str")]
    Word(String),
}

pub fn limit(price: Option<Limited>, ticks: &Ticks) -> PyResult<Limit> {
    match price {
        None => Ok(Limit::Market),
        Some(Limited::Price(price)) => on_tick(price, ticks).map(Limit::At),
        Some(Limited::Word(word)) => match &*word {
            "market" => Ok(Limit::Market),
            "market-to-limit" => Ok(Limit::MarketToLimit),
            _ => Err(PyValueError::new_err(format!(
                "a price is a number, None or 'market-to-limit', not {word:?}"
            ))),
        },
    }
}

pub fn enter(
    desk: &mut Desk,
    (side, quantity, price): (Side, Quantity, Option<Limited>),
    condition: Option<&str>,
    options: Option<&Bound<'_, PyDict>>,
) -> PyResult<u64> {
    let ticks = &desk.instrument().ticks;
    let limit = limit(price, ticks)?;
    // A draft, so that nothing is sent if an option is wrong.
    let (mut draft, mut is_flagged) =
        (Order::new(OrderId(0), Participant(0), side, quantity, limit), None);
    if let Some(word) = condition {
        if !CONDITIONS.contains(&word) {
            return Err(PyValueError::new_err(format!(
                "a condition is ioc, fok, boc, top or top+, not {word:?}"
            )));
        }
        set_option(&mut draft, word, None).map_err(PyValueError::new_err)?;
    }
    for (name, value) in options.into_iter().flatten().filter(|(_, value)| !value.is_none()) {
        let name = name.extract::<String>()?.replace('_', "-");
        let text = match (&*name, value.extract::<bool>()) {
            ("lp", Ok(flag)) => {
                is_flagged = Some(flag);
                continue;
            }
            (_, Ok(_)) => None,
            ("stop" | "oco" | "strike", _) => Some(on_tick(value.extract()?, ticks)?.to_string()),
            ("trail", _) if let Ok(amount) = value.extract() => Some(nearest(amount)?.to_string()),
            _ => Some(value.str()?.to_string()),
        };
        // A flag that is off must still be one.
        let is_off = text.is_none() && !value.is_truthy()?;
        let target = if is_off { &mut draft.clone() } else { &mut draft };
        set_option(target, &name, text.as_deref()).map_err(PyValueError::new_err)?;
    }
    let id = desk.enter_with(side, quantity, limit, |order| {
        draft.liquidity_provision = is_flagged.unwrap_or(order.liquidity_provision);
        *order = draft;
    });
    Ok(id.0)
}

/// `_native.pyi` documents it.
#[pyclass(module = "parkett", name = "Command", frozen, get_all)]
#[derive(Default)]
pub struct Flight {
    action: &'static str,
    id: Option<u64>,
    side: Option<&'static str>,
    quantity: Option<u64>,
    price: Option<f64>,
    bid: Option<(u64, f64)>,
    ask: Option<(u64, f64)>,
}

#[pymethods]
impl Flight {
    fn __repr__(this: &Bound<'_, Self>) -> PyResult<String> {
        let mut parts = Vec::new();
        for name in ["action", "id", "side", "quantity", "price", "bid", "ask"] {
            let value = this.getattr(name)?;
            if !value.is_none() {
                parts.push(format!("{name}={value:?}"));
            }
        }
        Ok(format!("Command({})", parts.join(", ")))
    }
}

pub fn flight(command: &Command) -> Flight {
    let about = |action, id: OrderId| Flight { action, id: Some(id.0), ..Flight::default() };
    let sized = |flight, quantity: Quantity, limit: Limit| Flight {
        quantity: Some(quantity.0),
        price: limit.price().map(to_float),
        ..flight
    };
    match command {
        Command::Enter(it) => Flight {
            side: Some(it.side.name()),
            ..sized(about("enter", it.id), it.quantity, it.limit)
        },
        Command::Amend(it) => sized(about("amend", it.id), it.quantity, it.limit),
        Command::Cancel { id, .. } => about("cancel", *id),
        Command::Quote(it) => {
            let [bid, ask] = [it.bid, it.ask]
                .map(|(size, price)| (size.0 > 0).then_some((size.0, to_float(price))));
            Flight { action: "quote", bid, ask, ..Flight::default() }
        }
        // A desk sends nothing else.
        _ => Flight { action: "pull", ..Flight::default() },
    }
}
