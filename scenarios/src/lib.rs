//! What users bring to Parkett: scenario files, scripts and tables.
//!
//! This crate is a part of `parkett`, which pins its exact version. The file formats are stable;
//! this Rust interface is not, so use `parkett` itself.

#![doc(hidden)]

pub mod bundled;
mod compression;
pub mod desk_log;
mod desks;
mod error;
mod fdax;
mod file;
mod files;
mod foreign;
mod game;
pub mod import;
pub mod instrument_file;
pub mod memory;
mod names;
mod open_file;
mod orders;
mod reference;
pub mod script;
mod setup;
mod simulation;
pub mod table;
mod text;
mod times;

pub use desks::*;
pub use error::{Fault, InputError, listed, printable};
pub use file::{Cache, Draft, Folder, Inputs, Part, Rewrite, Scenario, Text, Variation, mirrored};
pub use files::Files;
pub use game::*;
pub use names::{NameChange, Names};
pub use orders::Orders;
pub use reference::ReferenceQuotes;
pub use setup::*;
pub use simulation::*;
pub use text::{Keyword, nearest};
