//! What can go wrong before trading starts. Once it has, bad input is a [`Reject`](crate::Reject).

use thiserror::Error;

/// Text that is not the number, date or time it should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("{0}")]
pub struct ParseError(pub(crate) &'static str);

/// An instrument or a set of rules that no venue can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("`{setting}` {problem}")]
pub struct SetupError {
    setting: &'static str,
    problem: &'static str,
}

impl SetupError {
    /// The setting at fault, by its name in a scenario file.
    #[doc(hidden)]
    pub fn setting(&self) -> &'static str {
        self.setting
    }
}

pub(crate) fn require(
    holds: bool,
    setting: &'static str,
    problem: &'static str,
) -> Result<(), SetupError> {
    if holds { Ok(()) } else { Err(SetupError { setting, problem }) }
}
