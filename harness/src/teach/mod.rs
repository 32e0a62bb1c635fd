//! For a class: the shell's live book, the lessons step by step, and problems to solve.

mod commentary;
mod continuous;
mod exercise;
mod lesson;
mod marking;
mod shell;
mod standing;
mod typing;

pub(crate) use exercise::{Exercise, Kind, TieBreak};
pub(crate) use lesson::{Lesson, introduction};
pub(crate) use marking::{ANSWERS_HEADER, KEY_HEADER, Marks};
pub(crate) use shell::Session;
