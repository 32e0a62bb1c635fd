//! What a simulated market's instrument is worth. It goes to the results, and never to a desk.

use parkett_engine::{Price, Time};
use serde::{Deserialize, Serialize};

/// Journals store it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Valuation {
    pub time: Time,
    pub true_value: Price,
    /// What the uninformed traders take it for.
    pub estimate: Price,
}
