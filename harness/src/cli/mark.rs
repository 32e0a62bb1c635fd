//! `parkett mark`

use super::Status;
use super::console::{Console, create, note};
use crate::base::Result;
use crate::teach::Marks;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The key that `parkett exercise` wrote
    key: PathBuf,
    /// The class's answers: a table with the columns name, problem, price, volume and left_over
    answers: PathBuf,
    /// Write the marks to this CSV file too
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Replace that file
    #[arg(long, requires = "out")]
    force: bool,
}

pub(super) fn mark(
    Arguments { key, answers, out, force }: &Arguments,
    console: &mut Console,
) -> Result<Status> {
    let marks = Marks::of(key, answers)?;
    marks.warnings.iter().for_each(|it| note(it.render("warning")));
    if let Some(out) = out {
        let is_input =
            [key, answers].iter().any(|it| it.canonicalize().ok() == out.canonicalize().ok());
        if is_input {
            return Err(crate::base::Error::in_file(out, "this is an input; choose another name"));
        }
        create(out, marks.csv(), *force)?;
    }
    console.print(marks).map(|()| Status::Done)
}
