//! A program written against Parkett 0.1.0, and the files that 0.1.0 stored.
//!
//! Literals, patterns without `..` and matches without a wildcard are deliberate: they stop
//! compiling where a new field or variant would break a user's program.

mod command_line;
mod commands;
mod conditions;
mod events;
mod numbers;
mod orders;
mod rejections;
mod runs;
mod setup;
mod shapes;
mod stored;
mod strategy;
mod support;
#[cfg(feature = "testing")]
mod testing;
mod time;
mod traits;
mod venue;
