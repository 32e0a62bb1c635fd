//! Messages on their way out, and who may have them.

use serde_json::{Value, json};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum To {
    /// It is kept for a seat that is not connected.
    Seat(usize),
    /// It is not kept, since a seat that returns gets it anyway.
    Present(usize),
    Host,
    All,
    /// Those who follow the public events, but for the seats that get their own copy.
    Public([Option<usize>; 2]),
}

pub(crate) type Mail = Vec<(To, String)>;

/// Why a request is turned down. A refusal changes nothing.
pub(crate) type Refusal = String;

pub(crate) fn error(message: &str) -> Value {
    json!({"type": "error", "message": message})
}
