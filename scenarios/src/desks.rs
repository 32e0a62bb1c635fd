//! The desks at which strategies work. Journals store their settings as JSON, so a new field needs a
//! serde default.

use crate::{Latency, Quoting, Setup};
use parkett_engine::{Money, Percent, Quantity};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::time::Duration;

/// What a desk is told, how late, and what it may risk.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DeskSettings {
    pub latency: Latency,
    pub signal: Option<Signal>,
    pub position_limit: Option<Quantity>,
    /// How many levels of each side its feed carries.
    #[serde(default = "DeskSettings::usual_levels")]
    pub levels: usize,
    /// They hold for all of the participant's desks together, whichever of them names one.
    #[serde(default)]
    pub exposure_limits: ExposureLimits,
}

impl DeskSettings {
    pub fn usual_levels() -> usize {
        5
    }
}

/// A late and noisy view of the public estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Signal {
    pub delay: Duration,
    pub noise: Percent,
}

/// On the value of a participant's positions: long plus short, and long less short.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ExposureLimits {
    pub gross: Option<Money>,
    pub net: Option<Money>,
}

impl ExposureLimits {
    pub fn is_set(self) -> bool {
        self != Self::default()
    }
}

/// A participant without duties, who has an account in one instrument.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trader {
    pub participant: String,
    pub listing: usize,
    /// Without one, its orders come from the script and the orders file alone.
    pub desk: Option<DeskSettings>,
}

/// A sponsor, a market maker or a trader in one instrument.
#[derive(Clone, Copy)]
pub struct Post<'a> {
    pub participant: &'a str,
    pub listing: usize,
    /// Among all posts, and among those of its instrument.
    pub place: usize,
    pub place_in_listing: usize,
    pub has_duties: bool,
    pub desk: Option<&'a DeskSettings>,
    /// The built-in strategy.
    pub quoting: Option<&'a Quoting>,
}

impl Setup {
    /// Sponsors and market makers come first.
    pub fn posts(&self) -> impl Iterator<Item = Post<'_>> {
        let sponsors = self.sponsors.iter().map(|it| {
            let quoting = it.quoting.as_ref();
            (&*it.participant, it.listing, quoting.map(|it| &it.desk), quoting)
        });
        let traders =
            self.traders.iter().map(|it| (&*it.participant, it.listing, it.desk.as_ref(), None));
        let mut counts = vec![0; self.listings.len()];
        sponsors.chain(traders).enumerate().map(
            move |(place, (participant, listing, desk, quoting))| {
                counts[listing] += 1;
                let (place_in_listing, has_duties) =
                    (counts[listing] - 1, place < self.sponsors.len());
                Post { participant, listing, place, place_in_listing, has_duties, desk, quoting }
            },
        )
    }

    /// Each participant's posts, in the order of their first ones.
    pub fn firms(&self) -> Vec<Vec<Post<'_>>> {
        let (mut firms, mut places) = (Vec::<Vec<Post<'_>>>::new(), BTreeMap::new());
        for post in self.posts() {
            let place = *places.entry(post.participant).or_insert(firms.len());
            firms.resize_with(places.len(), Vec::new);
            firms[place].push(post);
        }
        firms
    }

    pub fn exposure_limits(&self, participant: &str) -> ExposureLimits {
        let sponsors = self
            .sponsors
            .iter()
            .map(|it| (&it.participant, it.quoting.as_ref().map(|it| &it.desk)));
        let desks =
            sponsors.chain(self.traders.iter().map(|it| (&it.participant, it.desk.as_ref())));
        let named = desks.filter_map(|(name, desk)| {
            desk.map(|it| it.exposure_limits).filter(|it| it.is_set() && name == participant)
        });
        named.fold(ExposureLimits::default(), |all, it| ExposureLimits {
            gross: all.gross.or(it.gross),
            net: all.net.or(it.net),
        })
    }
}
