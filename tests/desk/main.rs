//! A whole desk through the public interface: what it sees, what it may risk, and its accounts.
//! All figures are worked out by hand from the scripts.

mod accounts;
mod limits;
mod orders;
mod portfolio;
mod sight;
mod support;
