//! The question: which mandate, in which month, on which terms.

use super::setting::Desk;
use super::{Goal, Setting};
use crate::base::format::grouped;
use crate::base::{Error, Result, in_lots};
use crate::score::{Duties, Mandate};
use crate::study::run::choose_sponsor;
use parkett_engine::{Date, Quantity};
use parkett_scenarios::{
    Flow, InputError, Listing, Market, Part, Quoting, Rewrite, Scenario, Sponsor, Text,
};

/// What the user asks.
#[derive(Clone)]
pub struct Terms {
    /// What the quoting must achieve.
    pub goal: Goal,
    /// In shares, in place of the scenario's.
    pub position_limit: Option<u64>,
    /// Needed where the scenario has several.
    pub sponsor: Option<String>,
    /// In place of the scenario's seed.
    pub first_seed: Option<u64>,
    /// How many fresh seeds confirm the answer. All other counts of runs follow from it.
    pub seeds: u32,
    /// With the user's own strategy: a name that changes with its code, and its sets of parameters.
    pub own: Option<(String, Vec<Parameters>)>,
}

/// Keys and values.
type Parameters = Vec<(String, String)>;

pub(crate) struct Brief {
    pub sponsor: String,
    pub symbol: String,
    /// The month, with the default quoting.
    pub scenario: Scenario,
    pub(super) terms: Terms,
    pub(super) first_seed: u64,
    pub(super) currency: String,
    /// Of the first week.
    pub(super) duties: Duties,
    /// The same with the issuer's own requirements (S19).
    pub(super) strictest: Duties,
    pub(super) mandate: Mandate,
    /// Whether the scenario has a built-in quoting of its own.
    pub(super) is_quoting_written: bool,
    /// Where the market and the duties come from, and what was changed.
    pub(super) grounds: Vec<String>,
    pub(super) warnings: Vec<String>,
    /// The sponsor's, in the scenario.
    pub(super) place: usize,
    month: Rewrite,
}

impl Brief {
    pub fn new(mut text: Text, terms: Terms) -> Result<Self> {
        let mut given = text.parse(&[], "")?;
        let name = given.name.clone();
        let refused = |cause: &str| Error::from(InputError::in_file(&name, cause));
        if given.setup.market == Market::Stuttgart {
            return Err(refused("Designated Sponsors are Xetra's, and this market is Stuttgart"));
        }
        if given.setup.listings.len() == 1 && !given.setup.sponsors.iter().any(|it| it.designated) {
            text.text += "\n[[sponsor]]\n";
            given = text.parse(&[], "").map_err(|it| refused(it.cause()))?;
        }
        let sponsor = choose_sponsor(&given, terms.sponsor.as_deref())?;
        let place = only_mandate(&given, &sponsor).map_err(refused)?;
        let Sponsor { listing, ref quoting, edition, rating_requested, .. } =
            given.setup.sponsors[place];

        let (mut month, mut grounds) = (Rewrite::new(&text)?, Vec::new());
        let (start, days) = whole_month(&given);
        if (start, days)
            != (given.setup.first_scored_day(), given.setup.days - given.setup.warm_up_days)
        {
            grounds.push("The exchange judges whole calendar months, so the scenario's own `start` and `days` were set aside.".into());
        }
        month.set(Part::Root, "start", start);
        month.set(Part::Root, "days", days);
        if ["from", "notice"].map(|key| month.remove(Part::Sponsor(place), key)).contains(&true) {
            grounds.push("The mandate holds all month, whatever `from` and `notice` say.".into());
        }
        if quoting.is_none() {
            month.clear_quoting(place);
        }
        terms
            .position_limit
            .iter()
            .for_each(|it| month.set(Part::Sponsor(place), "position_limit", it));
        let mut plain = month.clone();
        let is_quoting_written = plain.clear_quoting(place);
        let scenario = plain
            .text()
            .parse(&[], "")
            .map_err(|it| refused(&format!("as a whole month: {}", it.cause())))?;

        let listed = &scenario.setup.listings[listing];
        let duties = Duties::of_listing(listed, edition, listed.liquidity_class, None);
        let brief = Self {
            sponsor,
            symbol: listed.symbol.clone(),
            first_seed: terms.first_seed.unwrap_or(scenario.setup.seed),
            currency: month.get_text(Part::Instrument(listing), "currency").unwrap_or("EUR".into()),
            duties,
            strictest: duties
                .with_issuers(listed.issuer_requirements, listed.instrument.reference_price),
            mandate: Mandate {
                edition,
                kind: listed.kind,
                class: listed.liquidity_class,
                rating_requested,
            },
            warnings: given.warnings.iter().map(|it| it.render("warning")).collect(),
            is_quoting_written,
            terms,
            scenario,
            grounds,
            place,
            month,
        };
        brief.impossibility().map_or(Ok(brief), |cause| Err(refused(&cause)))
    }

    fn impossibility(&self) -> Option<String> {
        let least = self.size(1.0);
        if let Some(limit) = self.quoting().desk.position_limit.filter(|it| *it < least) {
            return Some(format!(
                "a valid quote is for at least {} shares, so none fits into a position limit of {}",
                grouped(least.0),
                grouped(limit.0)
            ));
        }
        let (instrument, limits) =
            (&self.listing().instrument, self.scenario.setup.exposure_limits(&self.sponsor));
        let value = instrument.in_money(instrument.reference_price * least);
        if let Some(limit) = limits.gross.into_iter().chain(limits.net).find(|it| *it < value) {
            return Some(format!(
                "a side of a valid quote is worth {}, so none fits into an exposure limit of {}",
                grouped(value),
                grouped(limit)
            ));
        }
        (self.terms.goal == Goal::BestRating && !self.mandate.is_rated()).then(|| {
            "the exchange gives no rating in this instrument (S16), so AA cannot be required".into()
        })
    }

    /// So many minimum sizes, in whole lots.
    pub(super) fn size(&self, times: f64) -> Quantity {
        let shares = libm::ceil(times * self.strictest.minimum_size.0 as f64);
        in_lots(shares as u64, self.listing().instrument.lot)
    }

    pub(super) fn listing_place(&self) -> usize {
        self.scenario.setup.sponsors[self.place].listing
    }

    pub(super) fn listing(&self) -> &Listing {
        &self.scenario.setup.listings[self.listing_place()]
    }

    pub(super) fn flow(&self) -> &Flow {
        self.listing().flow.as_ref().expect("the market is simulated")
    }

    pub(super) fn quoting(&self) -> &Quoting {
        self.scenario.setup.sponsors[self.place].quoting.as_ref().expect("it has the default")
    }

    /// So many seeds, if a hundred confirm the answer.
    pub(super) fn seeds(&self, of_a_hundred: u64) -> u64 {
        (of_a_hundred * u64::from(self.terms.seeds)).div_ceil(100)
    }

    /// What stored runs depend on, beyond the scenario.
    pub(super) fn identity(&self) -> Vec<(String, Vec<String>)> {
        vec![("mandate".into(), self.terms.own.iter().map(|(name, _)| name.clone()).collect())]
    }

    pub(super) fn rewritten(&self, setting: &Setting) -> Rewrite {
        let mut month = self.month.clone();
        match &setting.desk {
            Desk::AsWritten => {}
            Desk::Absent => month.silence(self.place),
            _ => drop(month.clear_quoting(self.place)),
        }
        for (key, value) in setting.desk.keys() {
            month.set(Part::Sponsor(self.place), key, value);
        }
        setting.changes.iter().for_each(|(part, key, value)| month.set(*part, key, value));
        month
    }

    pub fn text_of(&self, setting: &Setting) -> Text {
        self.rewritten(setting).text()
    }

    /// Without its warnings, whose lines are not those of the user's file.
    pub(super) fn scenario_of(&self, setting: &Setting) -> Result<Scenario> {
        let scenario = self.text_of(setting).parse(&[], "").map_err(|it| {
            InputError::in_file(
                &self.scenario.name,
                format!("with {}: {}", setting.label(), it.cause()),
            )
        })?;
        Ok(Scenario { warnings: Vec::new(), ..scenario })
    }
}

/// The sponsor's place in the scenario.
fn only_mandate(scenario: &Scenario, sponsor: &str) -> Result<usize, &'static str> {
    let all = scenario.setup.sponsors.iter().enumerate();
    let own: Vec<_> = all.filter(|(_, it)| it.designated && it.participant == sponsor).collect();
    let [(place, Sponsor { listing, .. })] = own[..] else {
        return Err(
            "a mandate is for one instrument, and this sponsor has several; keep one `[[sponsor]]` of that name",
        );
    };
    if scenario.inputs.iter().any(|it| it.recording.is_some() || it.series.is_some()) {
        return Err(
            "a record holds one month, and a price needs many; `parkett fit` makes a simulated market from the data",
        );
    }
    match scenario.setup.listings[*listing].flow {
        Some(_) => Ok(place),
        None => Err(
            "a price needs a simulated market; add `[instrument.flow]`, or make one with `parkett fit`",
        ),
    }
}

/// The first trading day of the scenario's first month, and how many that has.
fn whole_month(Scenario { setup, .. }: &Scenario) -> (Date, u32) {
    let ((year, month, _), calendar) =
        (setup.first_scored_day().year_month_day(), setup.rules.calendar());
    let start = calendar.on_or_after(Date::new(year, month, 1).expect("a month has a first day"));
    (
        start,
        calendar.days_from(start).take_while(|day| day.year_month_day().1 == month).count() as u32,
    )
}
