//! For a class: the shell's live book, and auction problems.

mod commentary;
mod exercise;
mod shell;

pub(crate) use exercise::{Exercise, TieBreak};
pub(crate) use shell::Session;
