//! The Rust desk, as Python sees it. `_native.pyi` documents it.

use crate::numbers::{nearest, on_tick, side};
use parkett::bridge::Job;
use parkett::engine::{Conditions, Indication, Limit, OrderId, Price, Quantity, Side};
use parkett::strategy::{self, to_float};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::time::Duration;

#[pyclass(module = "parkett")]
pub struct Desk {
    /// The real one for the length of a call, and a spare between calls.
    pub inner: strategy::Desk,
    pub is_lent: bool,
}

type Level = (f64, u64);

impl Desk {
    fn get(&self) -> PyResult<&strategy::Desk> {
        let outside =
            || PyRuntimeError::new_err("a desk can be used only during a call of its strategy");
        self.is_lent.then_some(&self.inner).ok_or_else(outside)
    }

    fn get_mut(&mut self) -> PyResult<&mut strategy::Desk> {
        self.get()?;
        Ok(&mut self.inner)
    }

    fn price(&self, price: f64) -> PyResult<Price> {
        on_tick(price, &self.get()?.instrument().ticks)
    }

    fn limit(&self, price: Option<f64>) -> PyResult<Limit> {
        price.map_or(Ok(Limit::Market), |price| self.price(price).map(Limit::At))
    }
}

macro_rules! methods {
    (getters { $($name:ident: $kind:ty = |$desk:ident| $value:expr;)* } $($rest:tt)*) => {
        #[pymethods]
        impl Desk {
            $(#[getter]
            fn $name(&self) -> PyResult<$kind> {
                self.get().map(|$desk| $value)
            })*
            $($rest)*
        }
    };
}

methods! {
    getters {
        now_ns: i64 = |desk| Job::nanoseconds(desk.now());
        seconds_to_close: f64 = |desk| desk.now().date().at(desk.hours().end).since(desk.now()).as_secs_f64();
        phase: &'static str = |desk| desk.phase().name();
        can_quote: bool = |desk| desk.can_quote();
        last_price: f64 = |desk| to_float(desk.last_price());
        best_bid: Option<f64> = |desk| desk.best(Side::Buy).map(to_float);
        best_ask: Option<f64> = |desk| desk.best(Side::Sell).map(to_float);
        indication: Option<Level> = |desk| match desk.indication() {
            Some(Indication::Crossed(it)) => Some((to_float(it.price), it.volume.0)),
            _ => None,
        };
        news: f64 = |desk| desk.news();
        signal: Option<f64> = |desk| desk.signal();
        position: i128 = |desk| desk.position();
        lot: u64 = |desk| desk.instrument().lot.0;
        minimum_size: u64 = |desk| desk.duties().minimum_size.0;
        holds_mandate: bool = |desk| desk.score().holds_mandate;
        is_measured: bool = |desk| desk.score().is_measured;
        is_valid: bool = |desk| desk.score().is_valid;
        effective_seconds: f64 = |desk| desk.score().effective_time.as_secs_f64();
        absent_seconds: f64 = |desk| desk.score().absence.as_secs_f64();
        orders: Vec<(u64, &'static str, u64, Option<f64>)> = |desk| {
            let orders = desk.orders().map(|live| &live.order);
            orders.map(|it| (it.id.0, it.side.name(), it.quantity.0, it.limit.price().map(to_float))).collect()
        };
    }

    fn depth(&self, side: &str) -> PyResult<Vec<Level>> {
        let levels = self.get()?.depth(self::side(side)?).iter();
        Ok(levels.map(|(price, size)| (to_float(*price), size.0)).collect())
    }

    fn maximum_spread(&self, bid: f64) -> PyResult<f64> {
        Ok(to_float(self.get()?.duties().maximum_spread.amount_at(nearest(bid)?)))
    }

    fn tick(&self, price: f64) -> PyResult<f64> {
        Ok(to_float(self.get()?.instrument().ticks.size_at(nearest(price)?)))
    }

    fn round_down(&self, price: f64) -> PyResult<f64> {
        Ok(to_float(self.get()?.instrument().ticks.round_down(nearest(price)?)))
    }

    fn round_up(&self, price: f64) -> PyResult<f64> {
        Ok(to_float(self.get()?.instrument().ticks.round_up(nearest(price)?)))
    }

    fn quote(&mut self, bid: (u64, f64), ask: (u64, f64)) -> PyResult<()> {
        let (low, high) = (self.price(bid.1)?, self.price(ask.1)?);
        self.get_mut().map(|desk| desk.quote((Quantity(bid.0), low), (Quantity(ask.0), high)))
    }

    fn pull(&mut self) -> PyResult<()> {
        self.get_mut().map(strategy::Desk::pull)
    }

    #[pyo3(signature = (side, quantity, price, condition = None))]
    fn enter(&mut self, side: &str, quantity: u64, price: Option<f64>, condition: Option<&str>) -> PyResult<u64> {
        let conditions = match condition {
            None => Conditions::empty(),
            Some("ioc") => Conditions::IOC,
            Some("fok") => Conditions::FOK,
            Some("boc") => Conditions::BOC,
            Some("top") => Conditions::TOP,
            Some("top+") => Conditions::TOP_PLUS,
            Some(other) => {
                return Err(PyValueError::new_err(format!("a condition is ioc, fok, boc, top or top+, not {other:?}")));
            }
        };
        let (side, limit) = (self::side(side)?, self.limit(price)?);
        self.get_mut().map(|desk| desk.enter(side, Quantity(quantity), limit, conditions).0)
    }

    fn amend(&mut self, id: u64, quantity: u64, price: Option<f64>) -> PyResult<()> {
        let limit = self.limit(price)?;
        self.get_mut().map(|desk| desk.amend(OrderId(id), Quantity(quantity), limit))
    }

    fn cancel(&mut self, id: u64) -> PyResult<()> {
        self.get_mut().map(|desk| desk.cancel(OrderId(id)))
    }

    fn wake_after(&mut self, seconds: f64) -> PyResult<()> {
        let delay = Duration::try_from_secs_f64(seconds);
        let delay = delay.map_err(|_| PyValueError::new_err(format!("{seconds} is not a delay")))?;
        self.get_mut().map(|desk| desk.wake_after(delay))
    }
}
