//! An instrument's QLP and segment in Stuttgart.

use super::section::{Result, Section, Value};
use super::values::{distance, size};
use crate::text::unknown;
use crate::{Kind, Listing, OffHours, Qlp, Segment};
use parkett_engine::{Distance, Percent};
use std::time::Duration;

/// `"script"`, the settings of the built-in QLP, or nothing for its defaults.
pub(super) fn read(value: Option<Value<'_>>) -> Result<Option<Qlp>> {
    let spread = Distance::Percent(Percent::from_basis_points(50));
    let mut qlp = Qlp { spread, reaction: Duration::from_millis(500), inventory_limit: None };
    let Some(value) = value else { return Ok(Some(qlp)) };
    if let Ok(word) = value.text() {
        return match word.trim() {
            "script" => Ok(None),
            "built-in" => Ok(Some(qlp)),
            other => Err(value.error(unknown("QLP", other, &["script", "built-in"]).into_cause())),
        };
    }
    let section = value.section()?;
    section.allow(&["spread", "reaction", "inventory_limit"])?;
    section.set("spread", &mut qlp.spread, distance)?;
    section.set("reaction", &mut qlp.reaction, Value::duration)?;
    section.set("inventory_limit", &mut qlp.inventory_limit, |value| value.or_none(size))?;
    Ok(Some(qlp))
}

pub(super) fn read_segment(section: &Section<'_>, kind: Kind) -> Result<Option<Segment>> {
    let Some(value) = section.get("segment") else { return Ok(None) };
    let name = value.text()?.trim().to_ascii_lowercase();
    let (segment, fits) = match (name.as_str(), name.strip_prefix("best-x-").map(str::as_bytes)) {
        ("bond-x", _) => (Segment::BondX { federal: false }, kind == Kind::Bond),
        ("bond-x-federal", _) => (Segment::BondX { federal: true }, kind == Kind::Bond),
        (_, Some(&[category @ b'1'..=b'4', size @ b'a'..=b'c'])) => {
            let spread = Percent::from_basis_points(25 << (category - b'1'));
            (
                Segment::BestX { spread, euros: 100_000 >> (size - b'a') },
                matches!(kind, Kind::Etf | Kind::Etp),
            )
        }
        _ => {
            return Err(value
                .error(r#"expected "bond-x", "bond-x-federal", or "best-x-1A" to "best-x-4C""#));
        }
    };
    if !fits {
        return Err(
            value.error(r#"BOND-X needs `kind = "bond"`, and Best-X `kind = "etf"` or `"etp"`"#)
        );
    }
    Ok(Some(segment))
}

/// The name that [`read_segment`] reads.
pub(super) fn segment_name(segment: Segment) -> String {
    match segment {
        Segment::BondX { federal: false } => "bond-x".into(),
        Segment::BondX { federal: true } => "bond-x-federal".into(),
        Segment::BestX { spread, euros } => {
            let category = (1..4).find(|it| spread <= Percent::from_basis_points(25 << (it - 1)));
            let size = ['A', 'B'].into_iter().zip([100_000, 50_000]).find(|it| euros >= it.1);
            format!("best-x-{}{}", category.unwrap_or(4), size.map_or('C', |it| it.0))
        }
    }
}

/// Q19
pub(super) fn read_exemption(section: &Section<'_>, kind: Kind) -> Result<Vec<OffHours>> {
    let Some(value) = section.get("qlp_exempt") else { return Ok(Vec::new()) };
    let parts = value.list(Value::keyword)?;
    if !parts.is_empty() && !matches!(kind, Kind::Etf | Kind::Etp) {
        return Err(
            value.error(r#"only a fund's QLP can be exempt; set `kind = "etf"` or `"etp"`"#)
        );
    }
    Ok(parts)
}

/// Q18: tells the venue of the maximum spread, and keeps a simulated market maker within it.
pub(super) fn fit_to_best_x(section: &Section<'_>, listing: &mut Listing) -> Result<()> {
    let Some(Segment::BestX { spread, .. }) = listing.segment else { return Ok(()) };
    let instrument = &mut listing.instrument;
    instrument.best_x_spread = Some(spread);
    if instrument.permitted_deviation.take().is_some() {
        section.disregard(&["permitted_deviation"], "ETF Best-X");
    }
    let Some(quoted) = listing.flow.as_mut().and_then(|it| it.reference_spread.as_mut()) else {
        return Ok(());
    };
    // Rounding can widen the simulated quote by a tick on each side.
    let price = instrument.reference_price;
    let [most, width] = [spread, *quoted].map(|it| Distance::Percent(it).amount_at(price).units());
    let room = most - 2 * instrument.ticks.size_at(price).units();
    if width > room {
        let flow = section.require("flow")?.section()?;
        match flow.get("reference_spread") {
            Some(given) => section.pass_on(vec![given.error(format!(
                "on the tick grid the quote can be wider than the segment's {spread}, and then nothing trades (Q18)"
            ))]),
            // Half of the room, since the price moves and the tick does not.
            None => {
                let points = i128::from(room.max(0)) * 5_000 / i128::from(price.units());
                *quoted = Percent::from_basis_points(points as i32);
            }
        }
    }
    Ok(())
}
