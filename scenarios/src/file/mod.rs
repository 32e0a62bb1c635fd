//! The scenario file.

mod flow;
mod listing;
mod qlp;
mod rules;
mod section;
mod sponsor;
mod write;

pub use write::Draft;

use crate::script::{Clock, Script};
use crate::{
    FeeRates, InputError, MAX_DAYS, MAX_INSTRUMENTS, Market, Names, Setup, bundled, fdax, nearest,
    text,
};
use parkett_engine::{Calendar, Command, Date, Percent, Time};
use section::{Result, Section, Source, Value};
use std::cell::RefCell;
use std::io::Read;
use std::path::{Path, PathBuf};
use toml::de::DeTable;

const MAX_FILE_BYTES: u64 = 256 << 20;
const KEYS: &[&str] = &[
    "title",
    "market",
    "seed",
    "start",
    "days",
    "holidays",
    "rules",
    "fees",
    "index",
    "instrument",
    "sponsor",
    "market_maker",
];

#[derive(Clone, Debug)]
pub struct Scenario {
    /// The file's path or the bundled name, for messages.
    pub name: String,
    pub setup: Setup,
    /// One for each of the setup's listings.
    pub inputs: Vec<Inputs>,
    /// S12: what the exchange declares for all instruments because of the index.
    pub declarations: Vec<(Time, Command)>,
    pub warnings: Vec<InputError>,
}

/// The commands that a user gives for one instrument.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    pub script: Script,
    /// The names in the script.
    pub names: Names,
    pub orders: Option<PathBuf>,
    pub reference: Option<PathBuf>,
}

impl Scenario {
    /// Reads a file, or else the bundled scenario of that name.
    pub fn load(path: &Path) -> Result<Self> {
        let name = path.to_string_lossy();
        if !path.is_file()
            && let Some(text) = bundled::text(&name)
        {
            return Self::parse(&name, text, Path::new(""));
        }
        Self::parse(&name, &read(path)?, path.parent().unwrap_or(Path::new("")))
    }

    /// Reads a scenario's text. The files that it names are looked for in `folder`.
    pub fn parse(name: &str, text: &str, folder: &Path) -> Result<Self> {
        let text = &text.replace("\r\n", "\n").replace('\r', "\n");
        let warnings = RefCell::default();
        let source = Source { name, text, warnings: &warnings };
        let table = DeTable::parse(text).map_err(|error| {
            let cause = format!("this is not valid TOML: {}", error.message());
            source.error(error.span().unwrap_or(0..0), cause)
        })?;
        let root = Section::root(source, table.get_ref());
        root.allow(KEYS)?;
        let mut setup = read_setup(&root)?;

        let sections = root.read("instrument", |value| value.list(Value::section))?;
        let sections = sections.unwrap_or_default();
        if !(1..=MAX_INSTRUMENTS).contains(&sections.len()) {
            let cause =
                format!("a scenario needs 1 to {MAX_INSTRUMENTS} `[[instrument]]` sections");
            return Err(root.error("instrument", cause));
        }
        let clock = Clock::new(&setup);
        let mut inputs = Vec::new();
        for section in &sections {
            setup.listings.push(listing::read(section, &setup, folder)?);
            let mut given = read_inputs(section, name, folder, clock.clone())?;
            given.reference = given.reference.filter(|_| setup.market == Market::Stuttgart);
            inputs.push(given);
        }
        for (key, designated) in [("sponsor", true), ("market_maker", false)] {
            for section in root.read(key, |value| value.list(Value::section))?.iter().flatten() {
                setup.sponsors.push(sponsor::read(section, &setup, designated)?);
            }
        }
        let index =
            root.read("index", |value| fdax::declarations(&existing_file(value, folder)?, &setup))?;
        let (declarations, of_index) = index.unwrap_or_default();
        let warnings = [warnings.take(), of_index].concat();
        Ok(Self { name: name.to_owned(), setup, inputs, declarations, warnings })
    }
}

fn read(path: &Path) -> Result<String> {
    let name = path.to_string_lossy();
    let mut bytes = Vec::new();
    let read = text::open(path).and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes));
    let cause = match read {
        Err(error) => match nearest(&name, bundled::all().map(|(name, _)| name)) {
            Some(near) => format!("cannot read the scenario: {error}; did you mean `{near}`?"),
            None => format!("cannot read the scenario: {error}"),
        },
        Ok(_) if bytes.contains(&0) => "this is not a text file, so not a scenario".into(),
        Ok(size) if size as u64 == MAX_FILE_BYTES => {
            "a scenario is smaller than 256 MiB; put the orders in an orders file".into()
        }
        Ok(_) => return Ok(text::decode(&bytes).into_owned()),
    };
    Err(InputError::in_file(&name, cause))
}

fn read_setup(root: &Section<'_>) -> Result<Setup> {
    let market = root.read("market", Value::keyword)?.unwrap_or(Market::Xetra);
    let holidays = root.read("holidays", |value| value.list(Value::parse::<Date>))?;
    let calendar = holidays.map(Calendar::with_holidays).unwrap_or_default();
    let rules = rules::read(market, root.read("rules", Value::section)?, calendar)?;
    let default_start = Date::new(2026, 3, 2).expect("the day exists");
    Ok(Setup {
        title: root.read("title", Value::text)?.map(Into::into),
        market,
        seed: root.read("seed", |value| value.within(0..=u64::MAX))?.unwrap_or(0),
        start: root.read("start", Value::parse)?.unwrap_or(default_start),
        days: root.read("days", |value| value.within(1..=MAX_DAYS))?.unwrap_or(1),
        rules,
        listings: Vec::new(),
        sponsors: Vec::new(),
        fees: read_fees(root.read("fees", Value::section)?)?,
        has_own_trades_only: false,
    })
}

/// S11: the default is an assumption, from a broker's table.
fn read_fees(section: Option<Section<'_>>) -> Result<FeeRates> {
    let mut fees = FeeRates {
        rate: "0.0072%".parse().expect("a rate"),
        minimum: "0.90".parse().expect("money"),
    };
    if let Some(section) = section {
        section.allow(&["rate", "minimum"])?;
        let rates = Percent::from_basis_points(0)..=Percent::from_basis_points(10_000);
        section.set("rate", &mut fees.rate, |value| value.within(rates))?;
        section.set("minimum", &mut fees.minimum, |it| {
            it.within(Default::default()..="1000000".parse().expect("money"))
        })?;
    }
    Ok(fees)
}

fn read_inputs(section: &Section<'_>, file: &str, folder: &Path, clock: Clock) -> Result<Inputs> {
    let mut inputs = Inputs::default();
    if let Some(lines) = section.read("script", Value::lines)? {
        inputs.script = Script::parse(file, lines, clock, &mut inputs.names)?;
        inputs.names.keep_all();
    }
    inputs.orders = section.read("orders", |value| existing_file(value, folder))?;
    inputs.reference = section.read("reference", |value| existing_file(value, folder))?;
    Ok(inputs)
}

fn existing_file(value: Value<'_>, folder: &Path) -> Result<PathBuf> {
    let path = folder.join(value.name()?);
    match path.metadata() {
        Ok(found) if found.is_file() => Ok(path),
        Ok(_) => Err(value.error(format!("{} is not a regular file", path.display()))),
        Err(error) => Err(value.error(format!("cannot read {}: {error}", path.display()))),
    }
}
