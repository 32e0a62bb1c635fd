//! A Python strategy behind the Rust trait.

use crate::{desk, refused};
use parkett::engine::{OrderId, Phase, Price, Quantity, Side};
use parkett::strategy::{self, Desk, Strategy, to_float};
use pyo3::prelude::*;
use std::cell::{Cell, OnceCell};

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

/// How many looks at the signals pass between two at Ctrl-C.
const LOOKS_PER_CHECK: u32 = 1 << 14;

/// What Python has to say to the simulation that calls it.
#[derive(Default)]
pub struct Signals {
    /// The run's first exception. After it no strategy is called.
    pub failure: OnceCell<PyErr>,
    /// Whether a method has returned a value, which pauses an episode.
    pub has_answered: Cell<bool>,
    looks: Cell<u32>,
}

impl Signals {
    /// Ctrl-C is a failure too.
    #[inline]
    pub fn has_failed(&self) -> bool {
        self.looks.update(|looks| looks.wrapping_add(1));
        if self.looks.get().is_multiple_of(LOOKS_PER_CHECK)
            && let Err(error) = Python::attach(|python| python.check_signals())
        {
            self.failure.get_or_init(|| error);
        }
        self.failure.get().is_some()
    }

    /// An exception goes before the error that it caused.
    pub fn or<T>(self, result: Result<T, parkett::Error>) -> PyResult<T> {
        self.failure.into_inner().map_or_else(|| result.map_err(refused), Err)
    }
}

pub struct Adapter<'a, 'py> {
    methods: Methods<'py>,
    desk: Option<Bound<'py, desk::Desk>>,
    signals: &'a Signals,
}

impl<'a, 'py> Adapter<'a, 'py> {
    pub fn new(make: &Bound<'py, PyAny>, signals: &'a Signals) -> Self {
        let methods = make.call0().and_then(|methods| methods.extract());
        Self {
            methods: methods.map_err(|error| signals.failure.set(error)).unwrap_or_default(),
            desk: None,
            signals,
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
        let Some(method) =
            self.methods[method].as_ref().filter(|_| self.signals.failure.get().is_none())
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
            if result.as_ref().is_ok_and(|answer| !answer.is_none()) {
                self.signals.has_answered.set(true);
            }
            swap().and(result.map(drop))
        };
        if let Err(error) = lend() {
            self.signals.failure.get_or_init(|| error);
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
