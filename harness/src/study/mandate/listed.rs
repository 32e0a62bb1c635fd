//! A mandate's scenario from the exchange's instrument file and a share's trades.

use super::{Brief, Terms};
use crate::base::{Error, Result};
use crate::score::Duties;
use crate::study::fit::Request;
use parkett_engine::{Distance, Price};
use parkett_scenarios::instrument_file::{self, Listed, NO_MAXIMUM_SPREAD};
use parkett_scenarios::{Edition, Folder, Part, Rewrite, Text};
use std::path::PathBuf;

/// A desk pays these, and a scenario without them would flatter a large position.
const CARRY: &str = "\n[fees]\nfinancing = \"3%\" # assumed\nborrowing = \"1%\" # assumed\n";

/// A share that an issuer offers.
pub struct Offer {
    /// The exchange's file.
    pub instruments: PathBuf,
    /// A mnemonic or an ISIN.
    pub name: String,
    /// Needed where it trades in several.
    pub currency: Option<String>,
    /// Files or folders with its trades.
    pub data: Vec<PathBuf>,
    /// The usual distance between the best bid and ask.
    pub spread: Option<Distance>,
}

impl Offer {
    /// Fits the market on the present thread pool.
    pub(crate) fn brief(&self, terms: Terms) -> Result<Brief> {
        let listed =
            instrument_file::find(&self.instruments, &self.name, self.currency.as_deref())?;
        if listed.maximum_spread == NO_MAXIMUM_SPREAD || listed.minimum_size.is_zero() {
            let cause = format!(
                "it sets no sponsor's duties for `{}`; write a scenario with `parkett fit`, add `liquidity_class`, and price that",
                self.name
            );
            return Err(Error::in_file(&self.instruments, cause));
        }
        let fit_by = |name: &str| {
            let (data, currency) = (self.data.clone(), self.currency.clone());
            Request { data, name: name.into(), currency, spread: self.spread, profile: None }
                .fit_on_present_pool()
        };
        // Some data knows only ISINs, and a mnemonic may have changed since.
        let other = if self.name.eq_ignore_ascii_case(&listed.isin) {
            &listed.mnemonic
        } else {
            &listed.isin
        };
        let fit = fit_by(&self.name).or_else(|first| fit_by(other).map_err(|_| first))?;

        let name = self.instruments.to_string_lossy().into_owned();
        let text = Text {
            name,
            text: fit.scenario.clone() + CARRY,
            folder: Folder::default(),
            cache: None,
        };
        let (mut scenario, it) = (Rewrite::new(&text)?, Part::Instrument(0));
        scenario.remove(it, "tick");
        scenario.set_text(
            it,
            "symbol",
            if listed.mnemonic.is_empty() { &listed.isin } else { &listed.mnemonic },
        );
        scenario.set_text(it, "instrument_file", &text.name);
        scenario.set_text(it, "isin", &listed.isin);
        scenario.set_text(it, "currency", &listed.currency);
        scenario.set(it, "minimum_size", listed.minimum_size.0);
        scenario.set(it, "maximum_spread", listed.maximum_spread);
        let (class, origin_of_class) = class_of(&listed);
        scenario.set(it, "liquidity_class", class);
        let mut text = scenario.text();
        text.text += "\n[[sponsor]]\n";

        let mut brief = Brief::new(text, terms)?;
        let spread = match (self.spread, fit.spread) {
            (None, Some(spread)) => format!(
                " Trades show no quotes, so the others' spread of {:.2}% is an assumption. Give the real one with --spread.",
                100.0 * spread
            ),
            _ => String::new(),
        };
        brief.grounds = vec![
            format!("The market is {}.{spread}", fit.heading()),
            format!(
                "The duties, ticks and corridors of {} ({}) are the instrument file's, and hold all month. The price is the data's last, {}.",
                listed.name,
                listed.isin,
                brief.listing().instrument.reference_price
            ),
        ];
        brief.grounds.extend(origin_of_class.filter(|_| listed.kind.is_share()));
        if listed.minimum_size.0 == 1 {
            brief.warnings.push(format!(
                "The instrument file's minimum size for {} is one share, which is what it shows where no sponsor is needed. A real mandate may ask for more: write a scenario with `parkett fit`, add its `minimum_size`, and price that.",
                listed.name
            ));
        }
        brief.warnings.extend(fit.messages);
        Ok(brief)
    }
}

/// Older files have no liquidity class, but the maximum spread gives it away (S1).
fn class_of(listed: &Listed) -> (u8, Option<String>) {
    if let Some(class) = listed.liquidity_class {
        return (class, None);
    }
    let has_spread = |class: &u8| {
        [1000, 700].map(Price::from_cents).into_iter().any(|price| {
            Duties::of_share(Edition::V11, *class, price).maximum_spread == listed.maximum_spread
        })
    };
    let found = (1..=3).find(has_spread);
    let (class, how) = found.map_or((3, "assumed"), |it| (it, "inferred from the maximum spread"));
    let origin = format!(
        "The instrument file has no liquidity class, which the refund depends on. Class {class} is {how}."
    );
    (class, Some(origin))
}
