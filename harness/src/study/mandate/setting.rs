//! What is tried: ways to quote, and changes to the market around them.

use super::Brief;
use crate::base::{fraction, to_float};
use parkett_engine::{Distance, Percent, Price};
use parkett_scenarios::{BuiltIn, Keyword, Part};
use serde_json::{Map, Value};
use std::time::Duration;

/// The first round's spreads end just inside the 75 % of the maximum that earn an A (S15).
const WIDEST: f64 = 0.72;
const SPREADS: i32 = 7;
/// The selective strategy keeps this much further from the 10 % that lose the mandate.
const ABSENCE: &str = "8%";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setting {
    pub(super) desk: Desk,
    pub(super) changes: Vec<(Part, &'static str, String)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Desk {
    AsWritten,
    Default,
    Minimum,
    Tuned(Tuning),
    /// The user's strategy, with the place and the values of its parameters.
    Own(usize, Vec<(String, String)>),
    /// The market without the sponsor.
    Absent,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Tuning {
    pub strategy: BuiltIn,
    pub spread: Distance,
    /// In minimum sizes.
    pub size: f64,
    pub skew: f64,
    pub retreat_minutes: u64,
}

impl Desk {
    /// As `[[sponsor]]` takes them.
    pub fn keys(&self) -> Vec<(&'static str, String)> {
        let strategy = |it: BuiltIn| ("strategy", Some(it).word().to_owned());
        let it = match self {
            Self::Default => return vec![strategy(BuiltIn::InventorySkew)],
            Self::Minimum => return vec![strategy(BuiltIn::Minimum)],
            Self::Tuned(it) => it,
            _ => return Vec::new(),
        };
        let mut keys = vec![
            strategy(it.strategy),
            ("spread", it.spread.to_string()),
            ("size", format!("{}x", it.size)),
        ];
        keys.extend(
            (it.strategy != BuiltIn::AvellanedaStoikov).then(|| ("skew", it.skew.to_string())),
        );
        keys.push(match it.strategy {
            BuiltIn::Selective => ("absence", ABSENCE.into()),
            _ => ("retreat", format!("{}m", it.retreat_minutes)),
        });
        keys
    }

    pub fn settings(&self) -> Map<String, Value> {
        match self {
            Self::Own(_, values) => {
                values.iter().map(|(key, it)| (key.clone(), it.clone().into())).collect()
            }
            _ => self.keys().into_iter().map(|(key, it)| (key.into(), it.into())).collect(),
        }
    }

    /// No two have the same.
    pub fn name(&self) -> String {
        let settings = self.settings();
        let each =
            settings.iter().map(|(key, it)| format!("{key}={}", it.as_str().unwrap_or_default()));
        let each = each.collect::<Vec<_>>().join(" ");
        match self {
            Self::AsWritten => "the scenario's own quoting".into(),
            Self::Default => "the default strategy".into(),
            Self::Minimum => "only what the duties ask (strategy=minimum)".into(),
            Self::Absent => "no sponsor".into(),
            Self::Tuned(_) => each,
            Self::Own(..) => format!("your strategy {each}").trim_end().into(),
        }
    }
}

impl From<Desk> for Setting {
    fn from(desk: Desk) -> Self {
        Self { desk, changes: Vec::new() }
    }
}

impl Setting {
    pub(super) fn as_written() -> Self {
        Desk::AsWritten.into()
    }

    pub fn label(&self) -> String {
        self.changes
            .iter()
            .fold(self.desk.name(), |label, (_, key, value)| format!("{label}, {key}={value}"))
    }

    /// The place of the user's parameters, if it is the user's strategy.
    #[cfg(feature = "bridge")]
    pub fn own(&self) -> Option<usize> {
        if let Desk::Own(place, _) = self.desk { Some(place) } else { None }
    }
}

/// With two significant digits, and never more than it was.
fn rounded(value: f64) -> f64 {
    let scale = libm::pow(10.0, 1.0 - libm::floor(libm::log10(value)));
    libm::floor(value * scale + 1e-9) / scale
}

impl Brief {
    fn price(&self) -> Price {
        self.listing().instrument.reference_price
    }

    /// As a share of the price.
    fn share(&self, spread: Distance) -> f64 {
        match spread {
            Distance::Percent(it) => fraction(it),
            Distance::Amount(it) => to_float(it) / to_float(self.price()),
        }
    }

    /// Two ticks at least and the maximum at most, in the unit of the maximum.
    fn spread(&self, share: f64) -> Distance {
        let tick =
            self.share(Distance::Amount(self.listing().instrument.ticks.size_at(self.price())));
        let maximum = self.strictest.maximum_spread;
        // A tenth more, so that it is still two ticks when rounded.
        let share = share.max(2.2 * tick).max(1e-5);
        let text = match maximum {
            Distance::Percent(_) => format!("{:.6}%", rounded(100.0 * share)),
            Distance::Amount(_) => format!("{:.8}", rounded(share * to_float(self.price()))),
        };
        text.parse().ok().filter(|it| self.share(*it) < self.share(maximum)).unwrap_or(maximum)
    }

    /// What any advice has to beat.
    pub(super) fn baselines(&self) -> Vec<Desk> {
        [Desk::Minimum, Desk::Default]
            .into_iter()
            .chain(self.is_quoting_written.then_some(Desk::AsWritten))
            .collect()
    }

    /// The first round's field: spreads in even ratios, from inside the others' to near the maximum.
    pub(super) fn field(&self) -> Vec<Desk> {
        if let Some((_, all)) = &self.terms.own {
            return all
                .iter()
                .enumerate()
                .map(|(place, it)| Desk::Own(place, it.clone()))
                .collect();
        }
        let widest = WIDEST * self.share(self.duties.maximum_spread).min(0.5);
        let widest = widest.min(self.share(self.strictest.maximum_spread));
        let others = fraction(self.flow().market_maker_spread);
        let narrowest =
            self.share(self.spread((0.6 * others).clamp(widest / 100.0, widest / 6.0))).min(widest);
        let mut field = self.baselines();
        for step in 0..SPREADS {
            let spread = self.spread(
                narrowest * libm::pow(widest / narrowest, f64::from(step) / f64::from(SPREADS - 1)),
            );
            for (size, skew) in [(1.0, 0.1), (1.0, 0.4), (2.5, 0.1), (2.5, 0.4)] {
                let strategy = BuiltIn::InventorySkew;
                let desk = Desk::Tuned(Tuning { strategy, spread, size, skew, retreat_minutes: 2 });
                field.extend((!field.contains(&desk)).then_some(desk));
            }
        }
        field
    }

    /// One step from it in each direction, and the other strategies in its place.
    pub(super) fn neighbours(&self, it: Tuning) -> Vec<Desk> {
        let spread =
            |factor: f64| Tuning { spread: self.spread(factor * self.share(it.spread)), ..it };
        let all = [
            spread(0.85),
            spread(1.25),
            Tuning { size: 1.5, ..it },
            Tuning { size: if it.size > 1.0 { 2.0 * it.size } else { 1.0 }, ..it },
            Tuning { skew: if it.skew > 0.2 { 2.0 * it.skew } else { it.skew / 2.0 }, ..it },
            Tuning { retreat_minutes: 10, ..it },
            Tuning { strategy: BuiltIn::Selective, ..it },
            Tuning { strategy: BuiltIn::AvellanedaStoikov, ..it },
        ];
        all.map(Desk::Tuned).into()
    }

    /// The same quoting in other markets, each with what is changed and its words.
    pub(super) fn what_ifs(&self, desk: &Desk) -> Vec<(&'static str, String, Setting)> {
        let (flow, in_flow) = (self.flow(), Part::Flow(self.listing_place()));
        let scaled = |it: Percent, factor: f64, most: f64| {
            format!("{}%", libm::round(1e4 * (100.0 * fraction(it) * factor).min(most)) / 1e4)
        };
        let with = |changes| Setting { desk: desk.clone(), changes };
        let informed = |factor: f64| {
            // Where nobody is informed, no factor would change that.
            let base = if fraction(flow.informed) > 0.0 {
                flow.informed
            } else {
                Percent::from_basis_points(2000)
            };
            let value = scaled(base, factor, 100.0);
            (
                "informed",
                format!("informed flow of {value}"),
                with(vec![(in_flow, "informed", value)]),
            )
        };
        let volatility = |factor: f64, words: &str| {
            let keys = [
                ("volatility", flow.volatility),
                ("jump_size", flow.jump_size),
                ("overnight_gap", flow.overnight_gap),
            ];
            let changes = keys.map(|(key, it)| (in_flow, key, scaled(it, factor, 50.0)));
            ("volatility", format!("{words} the volatility"), with(changes.into()))
        };
        let delay = |more: u64| {
            let latency = self.quoting().desk.latency;
            let keys = [("feed_delay", latency.feed_delay), ("order_delay", latency.order_delay)];
            let later =
                |it: Duration| format!("{}ns", (it + Duration::from_millis(more / 2)).as_nanos());
            let changes = keys.map(|(key, it)| (Part::Sponsor(self.place), key, later(it)));
            ("delay", format!("{:?} more delay", Duration::from_millis(more)), with(changes.into()))
        };
        vec![
            informed(0.5),
            informed(2.0),
            volatility(0.5, "half"),
            volatility(2.0, "twice"),
            delay(100),
            delay(2000),
        ]
    }
}
