//! For a class: the shell's live book, the lessons step by step, and auction problems.

mod commentary;
mod exercise;
mod lesson;
mod shell;

pub(crate) use exercise::{Exercise, TieBreak};
pub(crate) use lesson::{Lesson, introduction};
pub(crate) use shell::Session;
