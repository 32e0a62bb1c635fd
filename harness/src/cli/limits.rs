//! `parkett limits`

use super::Status;
use super::console::Console;
use crate::error::Result;
use crate::report::counted;
use crate::score::Duties;
use parkett_engine::{Instrument, Price};
use parkett_scenarios::{Edition, Fault, Keyword};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The share's liquidity class
    #[arg(long, value_name = "1-4", value_parser = clap::value_parser!(u8).range(1..=4))]
    class: u8,
    /// Its last price of the previous week
    #[arg(long, value_parser = price)]
    price: Price,
    /// The Designated Sponsor Guide to go by: 2025 or v11
    #[arg(long, default_value = "2025", value_parser = edition)]
    edition: Edition,
    /// Print them as one JSON object
    #[arg(long)]
    json: bool,
}

fn price(text: &str) -> Result<Price, String> {
    let price = text.parse::<Price>().map_err(|why| why.to_string())?;
    let valid = Instrument::new(price).validate();
    valid.map(|()| price).map_err(|_| "a price is above zero and at most a billion".into())
}

fn edition(text: &str) -> Result<Edition, String> {
    Edition::from_word(text).map_err(Fault::into_cause)
}

pub(super) fn limits(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    let duties = Duties::of_share(arguments.edition, arguments.class, arguments.price);
    let (size, spread) = (duties.minimum_size, duties.maximum_spread.to_string());
    if arguments.json {
        console.json(&serde_json::json!({ "minimum_size": size, "maximum_spread": spread }))?;
    } else {
        let size = if size.is_zero() { "none".into() } else { counted(size, "share") };
        console.print(format_args!("minimum size    {size}\nmaximum spread  {spread}\n"))?;
    }
    Ok(Status::Done)
}
