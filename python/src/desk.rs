//! The Rust desk, as Python sees it. `_native.pyi` documents it.

use crate::numbers::{amount, nearest, on_tick, side};
use crate::orders::{self, Flight, Limited};
use parkett::engine::{Amendment, Indication, OrderId, Price, Quantity, Side};
use parkett::strategy::{self, to_float};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::time::Duration;

#[pyclass(module = "parkett")]
pub struct Desk {
    /// The real one for the length of a call, and a spare between calls.
    pub inner: strategy::Desk,
    pub is_lent: bool,
}

type Level = (f64, u64);

impl Desk {
    pub fn spare<'py>(python: Python<'py>, desk: &strategy::Desk) -> PyResult<Bound<'py, Self>> {
        Bound::new(python, Self { inner: desk.clone(), is_lent: false })
    }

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

    /// A side that is left out has no size.
    fn quote_side(&self, side: Option<(u64, f64)>) -> PyResult<(Quantity, Price)> {
        let absent = (Quantity::ZERO, self.get()?.last_price());
        side.map_or(Ok(absent), |(size, price)| Ok((Quantity(size), self.price(price)?)))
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
        symbol: String = |desk| desk.symbol().into();
        now_ns: i64 = |desk| desk.now().number();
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
        surplus: Option<(&'static str, u64)> = |desk| match desk.indication() {
            Some(Indication::Crossed(it)) => it.surplus_side.map(|side| (side.name(), it.surplus.0)),
            _ => None,
        };
        news: f64 = |desk| desk.news();
        signal: Option<f64> = |desk| desk.signal();
        position: i128 = |desk| desk.position();
        exposure: f64 = |desk| amount(desk.exposure());
        profit: f64 = |desk| amount(desk.profit());
        is_warm_up: bool = |desk| desk.is_warm_up();
        lot: u64 = |desk| desk.instrument().lot.0;
        minimum_size: u64 = |desk| desk.duties().minimum_size.0;
        holds_mandate: bool = |desk| desk.score().holds_mandate;
        is_measured: bool = |desk| desk.score().is_measured;
        is_valid: bool = |desk| desk.score().is_valid;
        effective_seconds: f64 = |desk| desk.score().effective_time.as_secs_f64();
        absent_seconds: f64 = |desk| desk.score().absence.as_secs_f64();
        auctions: (u64, u64) = |desk| desk.score().auctions;
        opening_auctions: (u64, u64) = |desk| desk.score().opening_auctions;
        interruptions: (u64, u64) = |desk| desk.score().interruptions;
        in_flight: Vec<Flight> = |desk| desk.in_flight().map(orders::flight).collect();
        orders: Vec<(u64, &'static str, u64, Option<f64>)> = |desk| {
            let orders = desk.orders().map(|live| &live.order);
            orders.map(|it| (it.id.0, it.side.name(), it.quantity.0, it.limit.price().map(to_float))).collect()
        };
    }

    fn depth(&self, side: &str) -> PyResult<Vec<Level>> {
        let levels = self.get()?.depth(self::side(side)?).iter();
        Ok(levels.map(|(price, size)| (to_float(*price), size.0)).collect())
    }

    fn queue_ahead(&self, id: u64) -> PyResult<Option<u64>> {
        Ok(self.get()?.queue_ahead(OrderId(id)).map(|it| it.0))
    }

    fn room(&self, side: &str) -> PyResult<Option<u64>> {
        Ok(self.get()?.room(self::side(side)?).map(|it| it.0))
    }

    fn quote_room(&self, side: &str) -> PyResult<Option<u64>> {
        Ok(self.get()?.quote_room(self::side(side)?).map(|it| it.0))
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

    fn quote(&mut self, bid: Option<(u64, f64)>, ask: Option<(u64, f64)>) -> PyResult<()> {
        let (bid, ask) = (self.quote_side(bid)?, self.quote_side(ask)?);
        self.get_mut().map(|desk| desk.quote(bid, ask))
    }

    fn pull(&mut self) -> PyResult<()> {
        self.get_mut().map(strategy::Desk::pull)
    }

    #[pyo3(signature = (side, quantity, price, condition = None, **options))]
    fn enter(
        &mut self,
        side: &str,
        quantity: u64,
        price: Option<Limited>,
        condition: Option<&str>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<u64> {
        orders::enter(self.get_mut()?, (self::side(side)?, Quantity(quantity), price), condition, options)
    }

    #[pyo3(signature = (id, quantity, price, *, peak = None, stop = None))]
    fn amend(&mut self, id: u64, quantity: u64, price: Option<Limited>, peak: Option<u64>, stop: Option<f64>) -> PyResult<()> {
        let limit = orders::limit(price, &self.get()?.instrument().ticks)?;
        let (peak, stop) = (peak.map(Quantity), stop.map(|it| self.price(it)).transpose()?);
        let change = |it: &mut Amendment| (it.peak, it.stop) = (peak, stop);
        self.get_mut().map(|desk| desk.amend_with(OrderId(id), Quantity(quantity), limit, change))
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
