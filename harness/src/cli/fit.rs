//! `parkett fit`

use super::Status;
use super::console::{Console, create, note};
use super::values::keyword;
use crate::base::Result;
use crate::study::fit::Request;
use clap::ArgGroup;
use clap::builder::NonEmptyStringValueParser;
use parkett_engine::Distance;
use parkett_scenarios::Profile;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group = ArgGroup::new("name").required(true))]
pub(super) struct Arguments {
    /// Minute bars, post-trade files or a table of trades, in one or more files or folders
    #[arg(required = true)]
    data: Vec<PathBuf>,
    /// The instrument's short name in the data, such as SAP
    #[arg(long, value_name = "NAME", group = "name", value_parser = NonEmptyStringValueParser::new())]
    mnemonic: Option<String>,
    /// Its ISIN, in place of that
    #[arg(long, group = "name", value_parser = NonEmptyStringValueParser::new())]
    isin: Option<String>,
    /// The currency, for an instrument that trades in several
    #[arg(long, value_name = "CODE")]
    currency: Option<String>,
    /// Its usual spread, as in 0.4% or 0.08, which trades do not show
    #[arg(long)]
    spread: Option<Distance>,
    /// The profile to start from, such as etf, in place of the nearest one
    #[arg(long, value_parser = keyword::<Profile>)]
    profile: Option<Profile>,
    /// Write the scenario to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Replace that file
    #[arg(long, requires = "out")]
    force: bool,
    /// Print the fit as one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn fit(arguments: Arguments, console: &mut Console) -> Result<Status> {
    let Arguments { data, mnemonic, isin, currency, spread, profile, out, force, json } = arguments;
    let name = mnemonic.or(isin).expect("one of them is required");
    let fit = Request { data, name, currency, spread, profile }.fit()?;
    fit.messages.iter().for_each(note);
    out.iter().try_for_each(|path| create(path, fit.scenario.clone(), force))?;
    if json {
        console.json(&fit)?
    } else {
        console.print(&fit)?
    }
    if out.is_none() && !json {
        note("Add --out FILE to write the scenario.");
    }
    Ok(Status::Done)
}
