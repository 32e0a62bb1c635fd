//! The `parkett` binary, used as a user would use it.

mod bad_input;
mod check;
mod docs;
mod journal;
mod orders_file;
mod run;
mod shared;
mod simulation;
mod sponsors;
mod stuttgart;
mod support;
