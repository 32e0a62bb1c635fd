//! The simulated market, as a strategy meets it: what must not pay, and what must.
//!
//! `PARKETT_EFFORT=20 cargo test --release --test market -- --nocapture` takes twenty times the seeds.

mod gaming;
mod impact;
mod support;
