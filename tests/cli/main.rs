//! The `parkett` binary, used as a user would use it.

mod backtests;
mod bad_input;
mod built_in;
mod calendar;
mod check;
mod daily_files;
mod databento;
mod docs;
mod exemptions;
mod explain;
mod fit;
mod formats;
mod games;
mod instrument_file;
mod journal;
mod liquidity;
mod live;
mod live_guards;
mod logs;
#[cfg(unix)]
mod losses;
mod mandates;
#[cfg(target_os = "linux")]
mod memory;
mod order_flow;
mod orders;
mod orders_file;
mod pricing;
mod qlp_scorecard;
mod ratings;
mod recorded;
mod recorded_prices;
mod recorded_properties;
mod recorded_sessions;
mod run;
mod score;
mod server;
mod shared;
mod simulation;
mod sponsors;
mod stuttgart;
mod support;
mod sweep;
mod tables;
mod teaching;
mod workbooks;
