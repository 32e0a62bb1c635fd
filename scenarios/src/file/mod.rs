//! The scenario file.

mod data;
mod desk;
mod flow;
mod folder;
mod game;
mod limits;
mod listing;
mod qlp;
mod rewrite;
mod rules;
mod section;
mod sessions;
mod sponsor;
mod values;
mod variation;
mod write;

pub use data::Cache;
pub use folder::{Folder, mirrored};
pub use rewrite::{Part, Rewrite};
pub use variation::Variation;
pub use write::Draft;

use crate::import::{Coverage, Recording, Series};
use crate::script::{Clock, Script};
use crate::{
    FeeRates, Files, Game, InputError, LessonText, MAX_DAYS, MAX_INSTRUMENTS, Market, Names, Setup,
    bundled, fdax, listed, nearest, text,
};
use data::Data;
use parkett_engine::{Calendar, Command, Date, Time};
use section::{Notes, Result, Section, Source, Value};
use sessions::{Given, Sessions};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use toml::de::DeTable;

const MAX_FILE_BYTES: u64 = 256 << 20;
const MAX_WARM_UP: u32 = 250;
const KEYS: &[&str] = &[
    "title",
    "story",
    "question",
    "answer",
    "market",
    "seed",
    "start",
    "days",
    "warm_up_days",
    "holidays",
    "rules",
    "fees",
    "index",
    "instrument",
    "sponsor",
    "market_maker",
    "trader",
    "game",
];

#[derive(Clone, Debug)]
pub struct Scenario {
    /// The file's path or the bundled name, for messages.
    pub name: String,
    pub setup: Setup,
    /// One for each of the setup's listings.
    pub inputs: Vec<Inputs>,
    /// S12: what the exchange declares for all instruments because of the index.
    pub declarations: Arc<[(Time, Command)]>,
    /// Only `serve` plays it.
    pub game: Option<Game>,
    pub warnings: Vec<InputError>,
    /// Every other file that it reads.
    pub files: Vec<PathBuf>,
}

/// What a user gives for one instrument.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    pub script: Arc<Script>,
    /// The names of those who are scored, and those in the script.
    pub names: Names,
    pub orders: Option<Files>,
    pub reference: Option<Files>,
    pub recording: Option<Recording>,
    pub series: Option<Arc<Series>>,
    /// When the reference price may be known, if it is the data's first.
    pub price_known_from: Option<Time>,
    /// The exchange's commands that stop trading where the data has a gap.
    pub halts: Arc<[(Time, Command)]>,
}

/// A scenario that has been read and not yet understood.
#[derive(Clone, Debug)]
pub struct Text {
    pub name: String,
    pub text: String,
    pub folder: Folder,
    /// With one, market data is read once, however often the text is parsed.
    pub cache: Option<Cache>,
}

impl Text {
    /// Reads a file, or else the bundled scenario of that name.
    pub fn load(path: &Path) -> Result<Self> {
        let name = path.to_string_lossy().into_owned();
        let text = match bundled::text(&name).filter(|_| !path.is_file()) {
            Some(text) => text.to_owned(),
            None => read(path)?,
        };
        Ok(Self {
            name,
            text,
            folder: Folder::at(path.parent().unwrap_or(Path::new(""))),
            cache: None,
        })
    }

    /// A variation of a sponsor's key goes to those with the name `sponsor`.
    pub fn parse(&self, variations: &[Variation], sponsor: &str) -> Result<Scenario> {
        limits::begin(&self.text).map_err(|cause| InputError::in_file(&self.name, cause))?;
        let (text, notes) =
            (&self.text.replace("\r\n", "\n").replace('\r', "\n"), RefCell::default());
        let source = Source { name: &self.name, text, folder: &self.folder, notes: &notes };
        let mut table = DeTable::parse(text).map_err(|error| {
            let cause = format!("this is not valid TOML: {}", error.message());
            source.error(error.span().unwrap_or(0..0), cause)
        })?;
        let is_meant = |section: &DeTable<'_>| {
            let named =
                Section::root(source, section).read("participant", Value::name).ok().flatten();
            named.as_deref().unwrap_or(sponsor::DEFAULT_NAME).to_lowercase()
                == sponsor.to_lowercase()
        };
        if let Some(lost) = variations.iter().find(|it| it.apply(table.get_mut(), &is_meant) == 0) {
            return Err(InputError::in_file(
                &self.name,
                format!("it has no section for `{}`", lost.key),
            ));
        }
        let mut scenario = read_scenario(self, &Section::root(source, table.get_ref()))?;
        Notes { warnings: scenario.warnings, files: scenario.files } = notes.take();
        Ok(scenario)
    }
}

impl Scenario {
    pub fn load(path: &Path) -> Result<Self> {
        Text::load(path)?.parse(&[], "")
    }

    pub fn parse(name: &str, text: &str, folder: &Path) -> Result<Self> {
        Text { name: name.into(), text: text.into(), folder: Folder::at(folder), cache: None }
            .parse(&[], "")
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

fn read_scenario(Text { name, cache, .. }: &Text, root: &Section<'_>) -> Result<Scenario> {
    root.allow(KEYS)?;
    let sections = root.read("instrument", |value| value.list(Value::section))?.unwrap_or_default();
    if !(1..=MAX_INSTRUMENTS).contains(&sections.len()) {
        let cause = format!("a scenario needs 1 to {MAX_INSTRUMENTS} `[[instrument]]` sections");
        return Err(root.error("instrument", cause));
    }
    let start = root.read("start", Value::parse)?;
    let default_day = start.unwrap_or(Date::new(2026, 3, 2).expect("the day exists"));
    let data = sections.iter().map(|it| data::read(it, default_day, cache.as_ref()));
    let data = data.collect::<Result<Vec<_>>>()?;
    let coverages: Vec<&Coverage> = data.iter().flatten().map(|data| &*data.coverage).collect();
    let mut setup = read_setup(root, start, default_day, &coverages)?;

    for (section, data) in sections.iter().zip(&data) {
        setup.listings.push(listing::read(section, &setup, data.as_ref())?);
        limits::check_traders(section, &setup)?;
    }
    for (key, designated) in [("sponsor", true), ("market_maker", false)] {
        for section in root.read(key, |value| value.list(Value::section))?.iter().flatten() {
            setup.sponsors.push(sponsor::read(section, &setup, designated)?);
            limits::check_posts(section, &setup)?;
        }
    }
    for section in root.read("trader", |value| value.list(Value::section))?.iter().flatten() {
        setup.traders.push(desk::read_trader(section, &setup)?);
        limits::check_posts(section, &setup)?;
    }
    let (clock, mut inputs) = (Clock::new(&setup), Vec::new());
    for (listing, (section, data)) in sections.iter().zip(data).enumerate() {
        let mut own = read_inputs(section, name, &setup, listing, clock.clone())?;
        if let Some(Data { recording, series, coverage }) = data {
            let it = Sessions::follow(&mut setup, listing, &coverage, read_given(root, section)?);
            (own.recording, own.series) = (recording, series);
            (own.halts, own.price_known_from) = (it.commands.into(), it.price_known_from);
            root.pass_on(it.warnings);
        }
        inputs.push(own);
    }
    let index = root.read("index", |value| fdax::declarations(&value.table()?, &setup))?;
    let (declarations, warnings) = index.unwrap_or_default();
    root.pass_on(warnings);
    let game = root.read("game", Value::section)?;
    Ok(Scenario {
        name: name.to_owned(),
        game: game.map(|it| game::read(&it, (root, &sections[0]), &setup)).transpose()?,
        setup,
        inputs,
        declarations: declarations.into(),
        warnings: vec![],
        files: vec![],
    })
}

/// Market data decides the days that the file leaves open, and a record the hours too.
fn read_setup(
    root: &Section<'_>,
    start: Option<Date>,
    default_day: Date,
    data: &[&Coverage],
) -> Result<Setup> {
    let market = root.read("market", Value::keyword)?.unwrap_or(Market::Xetra);
    let holidays = root.read("holidays", |value| value.list(Value::parse::<Date>))?;
    let (has_own_holidays, hours) = (holidays.is_some(), sessions::recorded_hours(data));
    let calendar = sessions::calendar(holidays, data);
    if hours.is_some() && market == Market::Stuttgart {
        return Err(root.error(
            "market",
            "a recorded order book needs continuous trading, which Stuttgart lacks",
        ));
    }

    let dates: BTreeSet<Date> = data.iter().flat_map(|it| it.days.keys().copied()).collect();
    let warm_up_days =
        root.read("warm_up_days", |value| value.within(0..=MAX_WARM_UP))?.unwrap_or(0);
    // The warm-up lies before `start`. Without one, it takes the data's first days.
    let start = match dates.first().filter(|_| start.is_none()) {
        Some(first) => *first,
        None => days_before(start.unwrap_or(default_day), warm_up_days, &calendar)
            .ok_or_else(|| root.error("warm_up_days", "the warm-up would begin before 1970"))?,
    };
    let all_days = calendar.days_from(start);
    let covered =
        all_days.take_while(|day| Some(day) <= dates.last()).take(MAX_DAYS as usize).count() as u32;
    if !dates.is_empty() && warm_up_days > 0 && covered <= warm_up_days {
        return Err(
            root.error("warm_up_days", "the warm-up leaves no day of the data to be scored")
        );
    }
    let days = root.read("days", |value| value.within(1..=MAX_DAYS - warm_up_days))?;
    let setup = Setup {
        title: root.read("title", Value::text)?.map(Into::into),
        lesson: read_lesson(root)?,
        market,
        seed: root.read("seed", |value| value.within(0..=u64::MAX))?.unwrap_or(0),
        start,
        days: days.map_or(covered.max(1 + warm_up_days), |days| days + warm_up_days),
        warm_up_days,
        rules: rules::read(
            market,
            root.read("rules", Value::section)?.as_ref(),
            &[],
            (calendar, has_own_holidays),
            hours,
        )?,
        listings: Vec::new(),
        sponsors: Vec::new(),
        traders: Vec::new(),
        fees: read_fees(root.read("fees", Value::section)?)?,
        time_zone: data.iter().find_map(|it| it.time_zone.clone()),
        has_own_trades_only: false,
    };
    let (first, last) = (setup.first_scored_day(), setup.last_day());
    let is_used =
        |day: &Date| (first..=last).contains(day) && setup.rules.calendar().is_trading_day(*day);
    if let Some(data) = data.iter().find(|data| !data.days.keys().any(is_used)) {
        let days = listed(data.days.keys()).unwrap_or_default();
        return Err(root.error(
            "start",
            format!(
                "the run is from {first} to {last}, and none of its trading days has market data, which is of {days}"
            ),
        ));
    }
    Ok(setup)
}

/// A line break in these texts is a space, so that a file can wrap them as it likes.
fn read_lesson(root: &Section<'_>) -> Result<Option<LessonText>> {
    let flowing = |value: Value<'_>| Ok(Vec::from_iter(value.name()?.split_whitespace()).join(" "));
    let [story, question, answer] =
        ["story", "question", "answer"].map(|key| root.read(key, flowing));
    match (story?, question?, answer?) {
        (_, None, Some(_)) => Err(root.error("answer", "an `answer` needs a `question`")),
        (None, None, None) => Ok(None),
        (story, question, answer) => Ok(Some(LessonText { story, question, answer })),
    }
}

/// So many trading days before `day`.
fn days_before(day: Date, count: u32, calendar: &Calendar) -> Option<Date> {
    let earliest = Date::new(1970, 1, 1).expect("the day exists");
    let earlier = (1..=day.number()).rev().map(|number| earliest.plus_days(number - 1));
    let trading_days = earlier.filter(|day| calendar.is_trading_day(*day));
    std::iter::once(day).chain(trading_days).nth(count as usize)
}

fn read_given(root: &Section<'_>, instrument: &Section<'_>) -> Result<Given> {
    let rules = root.read("rules", Value::section)?;
    let is_set = |key| rules.as_ref().and_then(|it| it.get(key)).is_some_and(|it| !it.is_none());
    Ok(Given {
        opening: is_set("opening"),
        closing: is_set("closing"),
        reference_price: instrument.get("reference_price").is_some(),
        tick: ["tick", "tick_band", "instrument_file"]
            .iter()
            .any(|key| instrument.get(key).is_some()),
    })
}

/// S11: the default is an assumption, from a broker's table.
fn read_fees(section: Option<Section<'_>>) -> Result<FeeRates> {
    let amount = |text: &str| text.parse().expect("an amount");
    let (rate, minimum) = ("0.0072%".parse().expect("a rate"), amount("0.90"));
    let mut fees = FeeRates { rate, minimum, financing: None, borrowing: None };
    if let Some(section) = section {
        section.allow(&["rate", "minimum", "financing", "borrowing"])?;
        fees.financing = section.read("financing", values::share)?;
        fees.borrowing = section.read("borrowing", values::share)?;
        section.set("rate", &mut fees.rate, values::share)?;
        section.set("minimum", &mut fees.minimum, |value| {
            value.within(amount("0")..=amount("1000000"))
        })?;
    }
    Ok(fees)
}

fn read_inputs(
    section: &Section<'_>,
    file: &str,
    setup: &Setup,
    listing: usize,
    clock: Clock,
) -> Result<Inputs> {
    let mut inputs = Inputs {
        orders: section.read("orders", Value::table)?,
        reference: section
            .read("reference", Value::table)?
            .filter(|_| setup.market == Market::Stuttgart),
        names: setup.names(listing),
        ..Inputs::default()
    };
    if let Some(lines) = section.read("script", Value::lines)? {
        inputs.script = Script::parse(file, lines, clock, &mut inputs.names)?.into();
        inputs.names.keep_all();
    }
    Ok(inputs)
}
