//! The limits on a scenario as a whole, whose parts multiply.

use super::section::{Result, Section};
use crate::{Setup, memory};

/// Each has a name, and together they then take about 2 GB.
const MOST_TRADERS: u64 = 10_000_000;
/// Each hears of every other's quotes, so their cost grows with the square.
const MOST_SPONSORS: usize = 1_000;
const MOST_SPONSORS_IN_ALL: usize = 20_000;
const BYTES_PER_SPONSOR: u64 = 16_000;
/// The most that reading takes for each byte, and for each line or value on top.
const BYTES_PER_BYTE: u64 = 8;
const BYTES_PER_ITEM: u64 = 512;

/// Starts the job of running a scenario with this text.
pub(super) fn begin(text: &str) -> std::result::Result<(), String> {
    memory::begin();
    if memory::limit().is_none() {
        return Ok(());
    }
    let items = text.bytes().filter(|byte| b"\r\n,[{".contains(byte)).count() as u64;
    let bytes = BYTES_PER_BYTE * text.len() as u64 + BYTES_PER_ITEM * items;
    memory::room_for(bytes, || "so long a scenario file (an `orders` table needs none)".into())
}

/// After each instrument.
pub(super) fn check_traders(section: &Section<'_>, setup: &Setup) -> Result<()> {
    let flows = setup.listings.iter().filter_map(|listing| listing.flow.as_ref());
    if flows.map(|flow| u64::from(flow.traders)).sum::<u64>() > MOST_TRADERS {
        let cause = "the limit is 10,000,000 simulated traders in all instruments together";
        return Err(section.error("flow", cause));
    }
    Ok(())
}

/// After each sponsor, market maker or trader.
pub(super) fn check_posts(section: &Section<'_>, setup: &Setup) -> Result<()> {
    let last = setup.posts().last().expect("one was added");
    let (in_listing, all) = (last.place_in_listing + 1, last.place + 1);
    if in_listing > MOST_SPONSORS || all > MOST_SPONSORS_IN_ALL {
        let cause = "the limit is 1,000 sponsors, market makers and traders in one instrument, and 20,000 in all";
        return Err(section.error("participant", cause));
    }
    memory::room_for(all as u64 * BYTES_PER_SPONSOR, || format!("{all} sponsors"))
        .map_err(|cause| section.error("participant", cause))
}
