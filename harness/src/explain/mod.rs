//! What happened and why, in words. All of it is a fold over the events, so a journal serves as
//! well as a run.

mod auction;
mod follower;
mod ladder;
mod narration;
mod people;
mod question;
mod rules;
mod steps;
mod story;
mod waits;
mod words;

pub(crate) use auction::Auction;
pub(crate) use follower::Follower;
pub(crate) use ladder::{Ladder, side_by_side};
pub(crate) use narration::Sentence;
pub(crate) use people::{Person, YOU};
pub(crate) use question::{Explainer, Question};
pub(crate) use rules::rules;
pub(crate) use story::is_aside;
pub(crate) use words::clock;
