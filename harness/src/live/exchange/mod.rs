//! One simulation with players in it: their orders, their accounts, and what each is told.

mod blotter;
mod clerk;
mod gate;
mod play;
mod round;
mod ticket;
mod trace;
mod view;
mod why;

pub(super) use blotter::Blotter;
pub(super) use play::{Card, Chart, Figure, Line, Outcome, Play, Player, Table, Verdict};
pub(super) use round::{Round, Sent};
pub(super) use ticket::Ticket;
pub(super) use trace::Curve;
pub(super) use view::Glance;
