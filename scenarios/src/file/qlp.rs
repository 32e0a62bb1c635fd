//! An instrument's QLP and segment in Stuttgart.

use super::section::{Result, Section, Value};
use super::values::{distance, size};
use crate::text::unknown;
use crate::{Kind, Qlp, Segment};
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
