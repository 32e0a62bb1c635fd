//! `[game]`

use super::rules;
use super::section::{Result, Section, Value};
use super::values::distance;
use crate::text::unknown;
use crate::{Game, GameRound, Keyword, MAX_SEATS, Market, Setup, Stakes, TradingRule};
use parkett_engine::{Money, Percent, Price, Quantity};
use std::ops::RangeInclusive;
use std::time::Duration;

const KEYS: &[&str] = &["kind", "players", "speed", "rule", "round"];
const ROUND_KEYS: &[&str] = &["title", "rule"];
const RULE_KEYS: &[&str] = &["name", "dynamic_corridor"];
const MOST_ROUNDS: usize = 20;
const MOST_RULES: usize = 5;
const LENGTHS: RangeInclusive<Duration> = Duration::from_secs(10)..=Duration::from_secs(9 * 3600);

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    PrivateValues,
    Dealers,
    Bluff,
    Mandate,
}

impl Keyword for Kind {
    const WHAT: &str = "game";
    const WORDS: &[(&str, Self)] = &[
        ("private-values", Self::PrivateValues),
        ("dealers-and-insiders", Self::Dealers),
        ("closing-bluff", Self::Bluff),
        ("mandate", Self::Mandate),
    ];
}

impl Kind {
    /// Those that `[game]` sets for all rounds, and a round for itself.
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::PrivateValues => &["units", "range"],
            Self::Dealers => &["swing", "insiders", "customers", "size"],
            Self::Bluff => &["doubt", "trust", "size"],
            Self::Mandate => &["fee", "position_limit"],
        }
    }

    fn usual_stakes(self, reference: Price) -> Stakes {
        let part = |parts: i64| Price::from_units(reference.units() / parts);
        let (percent, size) = (|it: i32| Percent::from_basis_points(100 * it), Quantity(100));
        match self {
            Self::PrivateValues => Stakes::PrivateValues { units: 3, range: part(4) },
            Self::Dealers => {
                Stakes::Dealers { swing: part(10), insiders: percent(20), customers: 40, size }
            }
            Self::Bluff => Stakes::Bluff { doubt: percent(3), trust: percent(60), size },
            Self::Mandate => {
                Stakes::Mandate { fee: Money::default(), position_limit: Quantity(5000) }
            }
        }
    }
}

pub(super) fn read(
    game: &Section<'_>,
    (root, instrument): (&Section<'_>, &Section<'_>),
    setup: &Setup,
) -> Result<Game> {
    let kind: Kind = game.require("kind")?.keyword()?;
    game.allow(&[KEYS, kind.keys()].concat())?;
    check_market(kind, (root, instrument), setup)?;
    let sections = |key, most: usize| {
        let found = game.read(key, |value| value.list(Value::section))?.unwrap_or_default();
        let cause = format!("a game needs 1 to {most} `[[game.{key}]]` sections");
        Some(found)
            .filter(|it| (1..=most).contains(&it.len()))
            .ok_or_else(|| game.error(key, cause))
    };
    let mut rules: Vec<TradingRule> = Vec::new();
    for section in sections("rule", MOST_RULES)? {
        let rule = read_rule(&section, setup)?;
        if rules.iter().any(|it| it.name == rule.name) {
            return Err(section.error("name", "another rule has this name"));
        }
        rules.push(rule);
    }
    let stakes = read_stakes(game, kind.usual_stakes(reference_price(setup)), setup)?;
    let round = |section: &Section<'_>| {
        section.allow(&[ROUND_KEYS, kind.keys()].concat())?;
        let rule = section.read("rule", |value| find_rule(value, &rules))?.unwrap_or(0);
        let title = section.read("title", Value::name)?.unwrap_or(rules[rule].name.clone());
        Ok(GameRound { title, rule, stakes: read_stakes(section, stakes, setup)? })
    };
    Ok(Game {
        players: game.read("players", |value| value.within(2..=MAX_SEATS))?.unwrap_or(8),
        speed: game.read("speed", |value| value.within(0.01..=1000.0))?.unwrap_or(1.0),
        has_seed: root.get("seed").is_some(),
        rounds: sections("round", MOST_ROUNDS)?.iter().map(round).collect::<Result<_>>()?,
        rules,
    })
}

fn reference_price(setup: &Setup) -> Price {
    setup.listings[0].instrument.reference_price
}

/// A debrief sets the class against a theory, which holds only for the market that it assumes.
fn check_market(
    kind: Kind,
    (root, instrument): (&Section<'_>, &Section<'_>),
    setup: &Setup,
) -> Result<()> {
    let (listing, has_crowd) = (&setup.listings[0], kind == Kind::Mandate);
    let faults = [
        (root, "market", setup.market == Market::Stuttgart, "a game is played on Xetra"),
        (root, "instrument", setup.listings.len() > 1, "a game has one instrument"),
        (root, "days", setup.days > 1, "a round is one day, without a warm-up"),
        (root, "rules", root.get("rules").is_some(), "a game has its rules in `[[game.rule]]`"),
        (instrument, "lot", listing.instrument.lot.0 != 1, "a game's lot is 1"),
        (instrument, "kind", !listing.kind.is_share(), "a game is played in a share"),
        (instrument, "flow", has_crowd && listing.flow.is_none(), "this game needs a `flow`"),
    ];
    if let Some((section, key, _, cause)) = faults.iter().find(|it| it.2) {
        return Err(section.error(key, cause));
    }
    let others =
        [(root, ["sponsor", "market_maker", "trader"]), (instrument, ["flow", "script", "orders"])];
    for (section, keys) in others.iter().filter(|_| !has_crowd) {
        if let Some(key) = keys.iter().find(|key| section.get(key).is_some()) {
            return Err(section.error(
                key,
                format!("only its players trade in this game, so it takes no `{key}`"),
            ));
        }
    }
    Ok(())
}

fn read_rule(section: &Section<'_>, setup: &Setup) -> Result<TradingRule> {
    let calendar = (setup.rules.calendar().clone(), true);
    let rules = rules::read(setup.market, Some(section), RULE_KEYS, calendar, None)?;
    if !LENGTHS.contains(&rules.hours().end.since(rules.hours().start)) {
        return Err(section.error("closing", "a round lasts from 10 seconds to 9 hours"));
    }
    let mut dynamic_corridor = setup.listings[0].instrument.dynamic_corridor;
    section.set("dynamic_corridor", &mut dynamic_corridor, |it| it.or_none(distance))?;
    Ok(TradingRule { name: section.require("name")?.name()?, rules, dynamic_corridor })
}

fn find_rule(value: Value<'_>, rules: &[TradingRule]) -> Result<usize> {
    let (name, names) = (value.name()?, Vec::from_iter(rules.iter().map(|it| &*it.name)));
    let place = names.iter().position(|it| *it == name);
    place.ok_or_else(|| value.error(unknown("rule", &name, &names).into_cause()))
}

fn read_stakes(section: &Section<'_>, mut stakes: Stakes, setup: &Setup) -> Result<Stakes> {
    let reference = reference_price(setup);
    // So that every value is a price, and several ticks lie between the values.
    let tick = setup.listings[0].instrument.ticks.size_at(reference);
    let widths = Price::from_units(5 * tick.units())..=Price::from_units(reference.units() / 2);
    let width = |key, width: &mut Price| {
        section.set(key, width, Value::parse)?;
        let cause = format!("`{key}` must lie between five ticks and half of the reference price");
        if widths.contains(width) { Ok(()) } else { Err(section.error(key, cause)) }
    };
    let percent = |key, share: &mut Percent, [least, most]: [i32; 2]| {
        let [least, most] = [least, most].map(|it| Percent::from_basis_points(100 * it));
        section.set(key, share, |value| value.within(least..=most))
    };
    let shares = |key, size: &mut Quantity| {
        section.set(key, size, |value| value.within(1..=1_000_000).map(Quantity))
    };
    match &mut stakes {
        Stakes::PrivateValues { units, range } => {
            section.set("units", units, |value| value.within(1..=10))?;
            width("range", range)?;
        }
        Stakes::Dealers { swing, insiders, customers, size } => {
            width("swing", swing)?;
            percent("insiders", insiders, [0, 90])?;
            section.set("customers", customers, |value| value.within(1..=1000))?;
            shares("size", size)?;
        }
        Stakes::Bluff { doubt, trust, size } => {
            percent("doubt", doubt, [1, 10])?;
            percent("trust", trust, [0, 90])?;
            shares("size", size)?;
        }
        Stakes::Mandate { fee, position_limit } => {
            let most = Price::MAX * Quantity(1);
            section.set("fee", fee, |value| value.within(Money::default()..=most))?;
            shares("position_limit", position_limit)?;
            if setup.listings[0].minimum_size > Some(*position_limit) {
                return Err(section.error(
                    "position_limit",
                    "nobody could keep the duties, since `position_limit` is below `minimum_size`",
                ));
            }
        }
    }
    Ok(stakes)
}
