//! Numbers as spreadsheets write them: `1808.08`, `1808,08`, `1.808,08`, `1,808.08`.

use std::borrow::Cow;

/// The decimal mark that a number has, or shows by its thousands separators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// What a number says about the decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Evidence {
    /// It has no point and no comma.
    Nothing,
    Shows(Mark),
    /// It reads both ways, like `1.500`.
    Ambiguous,
}

pub(super) fn evidence(number: &str) -> Evidence {
    let Some(last) = number.rfind(['.', ',']) else { return Evidence::Nothing };
    let (before, sign, after) = (&number[..last], &number[last..=last], &number[last + 1..]);
    let (own, other) =
        if sign == "." { (Mark::Point, Mark::Comma) } else { (Mark::Comma, Mark::Point) };
    if before.contains(sign) {
        Evidence::Shows(other)
    } else if after.len() == 3 && is_first_group(before) {
        Evidence::Ambiguous
    } else {
        Evidence::Shows(own)
    }
}

fn is_first_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len())
        && !digits.starts_with('0')
        && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// The number with a point and no separators. One that is badly grouped is left as it is.
pub(super) fn plain(number: &str, mark: Mark) -> Cow<'_, str> {
    if mark == Mark::Point && number.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return number.into();
    }
    let (mark, separator) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = number.split_once(mark).map_or((number, None), |(a, b)| (a, Some(b)));
    let groups: Vec<&str> = whole.split([separator, ' ', '\u{a0}', '\u{202f}', '\'']).collect();
    if let [first, rest @ ..] = &groups[..]
        && !rest.is_empty()
        && !(is_first_group(first) && rest.iter().all(|group| group.len() == 3))
    {
        return number.into();
    }
    match fraction {
        Some(fraction) => format!("{}.{fraction}", groups.concat()).into(),
        None => groups.concat().into(),
    }
}

/// `2.01E+01` or `1e-05` written out. Only prices may come so: in a quantity or an id it is the sign
/// of digits that a spreadsheet has dropped.
pub(crate) fn without_exponent(number: &str) -> Option<String> {
    let (mantissa, exponent) = number.split_once(['e', 'E'])?;
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let exponent =
        exponent.parse::<isize>().ok().filter(|it| (-20..=20).contains(it) && whole.len() == 1)?;
    let zeros = "0".repeat(20);
    let mut digits = format!("{zeros}{whole}{fraction}{zeros}");
    digits.is_ascii().then(|| digits.insert((21 + exponent).unsigned_abs(), '.')).map(|()| digits)
}
