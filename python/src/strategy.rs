//! A Python strategy or portfolio behind the Rust trait.

use crate::{desk, refused};
use parkett::engine::{OrderId, Phase, Price, Quantity, Side};
use parkett::strategy::{self, Desk, Desks, Portfolio, Strategy, to_float};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyMappingProxy, PyString};
use std::cell::{Cell, OnceCell};

#[pyclass(module = "parkett", frozen, get_all)]
pub struct Fill {
    id: u64,
    side: &'static str,
    price: f64,
    quantity: u64,
    kind: &'static str,
}

impl From<strategy::Fill> for Fill {
    fn from(it: strategy::Fill) -> Self {
        let (price, quantity) = (to_float(it.price), it.quantity.0);
        Self { id: it.id.0, side: it.side.name(), price, quantity, kind: it.kind.name() }
    }
}

#[pymethods]
impl Fill {
    fn __repr__(&self) -> String {
        let Self { id, side, price, quantity, kind } = self;
        format!("Fill(id={id}, side='{side}', price={price}, quantity={quantity}, kind='{kind}')")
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

type Answer<'py> = PyResult<Bound<'py, PyAny>>;

/// Swaps a desk into its Python object or back, so that nothing is copied and no reference outlives the call.
#[inline]
fn swap(shared: &Bound<'_, desk::Desk>, desk: &mut Desk) -> PyResult<()> {
    let mut shared = shared.try_borrow_mut()?;
    std::mem::swap(&mut shared.inner, desk);
    shared.is_lent = !shared.is_lent;
    Ok(())
}

pub struct Adapter<'a, 'py> {
    methods: Methods<'py>,
    /// An object for each desk, made at the first call.
    desks: Vec<Bound<'py, desk::Desk>>,
    /// For a portfolio: those by symbol, and the symbols.
    mapping: Option<(Bound<'py, PyMappingProxy>, Vec<Bound<'py, PyString>>)>,
    signals: &'a Signals,
}

impl<'a, 'py> Adapter<'a, 'py> {
    pub fn new(make: &Bound<'py, PyAny>, signals: &'a Signals) -> Self {
        let methods = make.call0().and_then(|methods| methods.extract());
        Self {
            methods: methods.map_err(|error| signals.failure.set(error)).unwrap_or_default(),
            desks: Vec::new(),
            mapping: None,
            signals,
        }
    }

    /// Calls a method, if the strategy has it, and notes what came of that.
    #[inline]
    fn attempt(
        &mut self,
        method: usize,
        call: impl FnOnce(&mut Self, &Bound<'py, PyAny>) -> Answer<'py>,
    ) {
        let Some(method) =
            self.methods[method].clone().filter(|_| self.signals.failure.get().is_none())
        else {
            return;
        };
        match call(self, &method) {
            Ok(answer) => self.signals.has_answered.update(|it| it || !answer.is_none()),
            Err(error) => _ = self.signals.failure.set(error),
        }
    }

    #[inline]
    fn call(
        &mut self,
        method: usize,
        desk: &mut Desk,
        call: impl FnOnce(&Bound<'py, PyAny>, &Bound<'py, desk::Desk>) -> Answer<'py>,
    ) {
        self.attempt(method, |this, method| {
            if this.desks.is_empty() {
                this.desks.push(desk::Desk::spare(method.py(), desk)?);
            }
            lend(&this.desks[0], desk, |shared| call(method, shared))
        });
    }

    fn call_with_all(
        &mut self,
        method: usize,
        (desks, symbol): (&mut Desks, &str),
        call: impl FnOnce(
            &Bound<'py, PyAny>,
            &Bound<'py, PyMappingProxy>,
            &Bound<'py, PyString>,
        ) -> Answer<'py>,
    ) {
        self.attempt(method, |this, method| {
            let python = method.py();
            if this.mapping.is_none() {
                let (by_symbol, mut symbols) = (PyDict::new(python), Vec::new());
                for desk in desks.iter() {
                    this.desks.push(desk::Desk::spare(python, desk)?);
                    symbols.push(PyString::new(python, desk.symbol()));
                    by_symbol.set_item(symbols.last(), this.desks.last())?;
                }
                this.mapping = Some((PyMappingProxy::new(python, by_symbol.as_mapping()), symbols));
            }
            let (mapping, symbols) = this.mapping.as_ref().expect("it has just been made");
            let place =
                desks.iter().position(|it| it.symbol() == symbol).expect("news is about a desk");
            let mut swap_all = || {
                this.desks
                    .iter()
                    .zip(desks.iter_mut())
                    .try_for_each(|(shared, desk)| swap(shared, desk))
            };
            swap_all()?;
            let answer = call(method, mapping, &symbols[place]);
            swap_all().and(answer)
        });
    }
}

#[inline]
pub fn lend<'py>(
    shared: &Bound<'py, desk::Desk>,
    desk: &mut Desk,
    call: impl FnOnce(&Bound<'py, desk::Desk>) -> Answer<'py>,
) -> Answer<'py> {
    swap(shared, desk)?;
    let answer = call(shared);
    swap(shared, desk).and(answer)
}

impl Strategy for Adapter<'_, '_> {
    fn on_update(&mut self, desk: &mut Desk) {
        self.call(UPDATE, desk, |method, desk| method.call1((desk,)));
    }

    fn on_fill(&mut self, desk: &mut Desk, it: strategy::Fill) {
        self.call(FILL, desk, |method, desk| method.call1((desk, Fill::from(it))));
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

impl Portfolio for Adapter<'_, '_> {
    fn on_update(&mut self, desks: &mut Desks, symbol: &str) {
        self.call_with_all(UPDATE, (desks, symbol), |method, desks, symbol| {
            method.call1((desks, symbol))
        });
    }

    fn on_fill(&mut self, desks: &mut Desks, symbol: &str, it: strategy::Fill) {
        self.call_with_all(FILL, (desks, symbol), |method, desks, symbol| {
            method.call1((desks, symbol, Fill::from(it)))
        });
    }

    fn on_trade(
        &mut self,
        desks: &mut Desks,
        symbol: &str,
        price: Price,
        quantity: Quantity,
        aggressor: Option<Side>,
    ) {
        self.call_with_all(TRADE, (desks, symbol), |method, desks, symbol| {
            method.call1((desks, symbol, to_float(price), quantity.0, aggressor.map(Side::name)))
        });
    }

    fn on_rejection(&mut self, desks: &mut Desks, symbol: &str, id: OrderId, reason: &str) {
        self.call_with_all(REJECTION, (desks, symbol), |method, desks, symbol| {
            method.call1((desks, symbol, id.0, reason))
        });
    }

    fn on_phase(&mut self, desks: &mut Desks, symbol: &str, phase: Phase) {
        self.call_with_all(PHASE, (desks, symbol), |method, desks, symbol| {
            method.call1((desks, symbol, phase.name()))
        });
    }

    fn on_timer(&mut self, desks: &mut Desks, symbol: &str) {
        self.call_with_all(TIMER, (desks, symbol), |method, desks, symbol| {
            method.call1((desks, symbol))
        });
    }
}
