//! What happened and why, in words. All of it is a fold over the events, so a journal serves as
//! well as a run.

mod auction;
mod follower;
mod ladder;
mod narration;
mod question;
mod steps;

pub(crate) use auction::Auction;
pub(crate) use follower::Follower;
pub(crate) use ladder::Ladder;
pub(crate) use narration::{Sentence, clock, wish};
pub(crate) use question::{Explainer, Question};
