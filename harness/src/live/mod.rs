//! A live market. `docs/protocol.md` has its messages.
//!
//! All but `server` is a pure state machine: timed entries go in, and addressed messages come out.
//! So a session that was killed goes on by reading its entries again.

mod debrief;
mod exchange;
mod games;
mod mail;
mod protocol;
mod server;
mod session;

pub(crate) use protocol::Request;
pub(crate) use server::{Place, Server};
#[cfg(feature = "bridge")]
pub(crate) use session::Entry;
pub(crate) use session::{Plan, Session};
