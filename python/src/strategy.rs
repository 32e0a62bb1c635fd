//! A Python strategy behind the Rust trait.

use crate::desk;
use parkett::engine::{OrderId, Phase, Price, Quantity, Side};
use parkett::strategy::{self, Desk, Strategy, to_float};
use pyo3::prelude::*;
use std::cell::OnceCell;

#[pyclass(module = "parkett", frozen, get_all)]
pub struct Fill {
    id: u64,
    side: &'static str,
    price: f64,
    quantity: u64,
}

#[pymethods]
impl Fill {
    fn __repr__(&self) -> String {
        let Self { id, side, price, quantity } = self;
        format!("Fill(id={id}, side='{side}', price={price}, quantity={quantity})")
    }
}

/// Its bound methods, in the order of the constants below. One that it only inherits is None.
pub type Methods<'py> = [Option<Bound<'py, PyAny>>; 6];

const UPDATE: usize = 0;
const FILL: usize = 1;
const TRADE: usize = 2;
const REJECTION: usize = 3;
const PHASE: usize = 4;
const TIMER: usize = 5;

pub struct Adapter<'a, 'py> {
    methods: Methods<'py>,
    desk: Option<Bound<'py, desk::Desk>>,
    /// The run's first exception. After it no strategy is called, and the next event ends the run.
    failure: &'a OnceCell<PyErr>,
}

impl<'a, 'py> Adapter<'a, 'py> {
    pub fn new(make: &Bound<'py, PyAny>, failure: &'a OnceCell<PyErr>) -> Self {
        let methods = make.call0().and_then(|methods| methods.extract());
        Self {
            methods: methods.map_err(|error| failure.set(error)).unwrap_or_default(),
            desk: None,
            failure,
        }
    }

    /// Swaps the desk into its Python object and back, so that nothing is copied and no reference outlives the call.
    #[inline]
    fn call(
        &mut self,
        method: usize,
        desk: &mut Desk,
        call: impl FnOnce(&Bound<'py, PyAny>, &Bound<'py, desk::Desk>) -> PyResult<Bound<'py, PyAny>>,
    ) {
        let Some(method) = self.methods[method].as_ref().filter(|_| self.failure.get().is_none())
        else {
            return;
        };
        let lend = || -> PyResult<()> {
            let shared = match &mut self.desk {
                Some(shared) => shared,
                none => none.insert(Bound::new(
                    method.py(),
                    desk::Desk { inner: desk.clone(), is_lent: false },
                )?),
            };
            let mut swap = || {
                let mut shared = shared.try_borrow_mut()?;
                std::mem::swap(&mut shared.inner, desk);
                shared.is_lent = !shared.is_lent;
                PyResult::Ok(())
            };
            swap()?;
            let result = call(method, shared);
            swap().and(result.map(drop))
        };
        if let Err(error) = lend() {
            self.failure.get_or_init(|| error);
        }
    }
}

impl Strategy for Adapter<'_, '_> {
    fn on_update(&mut self, desk: &mut Desk) {
        self.call(UPDATE, desk, |method, desk| method.call1((desk,)));
    }

    fn on_fill(&mut self, desk: &mut Desk, it: strategy::Fill) {
        let fill = Fill {
            id: it.id.0,
            side: it.side.name(),
            price: to_float(it.price),
            quantity: it.quantity.0,
        };
        self.call(FILL, desk, |method, desk| method.call1((desk, fill)));
    }

    fn on_trade(
        &mut self,
        desk: &mut Desk,
        price: Price,
        quantity: Quantity,
        aggressor: Option<Side>,
    ) {
        self.call(TRADE, desk, |method, desk| {
            method.call1((desk, to_float(price), quantity.0, aggressor.map(Side::name)))
        });
    }

    fn on_rejection(&mut self, desk: &mut Desk, id: OrderId, reason: &str) {
        self.call(REJECTION, desk, |method, desk| method.call1((desk, id.0, reason)));
    }

    fn on_phase(&mut self, desk: &mut Desk, phase: Phase) {
        self.call(PHASE, desk, |method, desk| method.call1((desk, phase.name())));
    }

    fn on_timer(&mut self, desk: &mut Desk) {
        self.call(TIMER, desk, |method, desk| method.call1((desk,)));
    }
}
