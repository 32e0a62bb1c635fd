//! Why a run or a replay stops.

use parkett_scenarios::InputError;
use std::io;
use std::path::Path;

/// Bad input, or a file that cannot be written. Its text names the file, the line and the cause.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Cause);

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error(transparent)]
    Input(InputError),
    #[error(transparent)]
    Write(InputError),
    #[error("error: cannot write the output: {0}")]
    Output(io::Error),
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

#[doc(hidden)]
impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Self(Cause::Input(error))
    }
}

impl Error {
    pub(crate) fn in_file(path: &Path, cause: impl Into<String>) -> Self {
        InputError::in_file(&path.to_string_lossy(), cause).into()
    }

    /// About an instrument as a whole, where no one file is the cause.
    pub(crate) fn in_instrument(symbol: &str, cause: String) -> Self {
        InputError::in_file(&format!("instrument {symbol}"), cause).into()
    }

    pub(crate) fn writing(path: &Path, error: impl std::fmt::Display) -> Self {
        let cause = format!("cannot write: {error}");
        Self(Cause::Write(InputError::in_file(&path.to_string_lossy(), cause)))
    }

    pub(crate) fn output(error: io::Error) -> Self {
        Self(Cause::Output(error))
    }

    /// Without the file and the line.
    pub(crate) fn cause(&self) -> String {
        match &self.0 {
            Cause::Input(error) | Cause::Write(error) => error.cause().into(),
            Cause::Output(error) => error.to_string(),
        }
    }

    pub(crate) fn is_bad_input(&self) -> bool {
        matches!(self.0, Cause::Input(_))
    }

    /// Whether the reader of standard output has gone, as `head` does.
    pub(crate) fn is_closed_pipe(&self) -> bool {
        matches!(&self.0, Cause::Output(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }
}
