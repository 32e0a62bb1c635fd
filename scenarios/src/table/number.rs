//! Numbers as spreadsheets write them: `1808.08`, `1808,08`, `1.808,08`, `1,808.08`, `19,80 €`.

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

/// `2.01E+01` or `1e-05` written out.
pub(crate) fn without_exponent(number: &str) -> Option<String> {
    let (mantissa, exponent) = number.split_once(['e', 'E'])?;
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<isize>().ok().filter(|it| (-20..=20).contains(it))?;
    if whole.len() != 1 || !whole.bytes().chain(fraction.bytes()).all(|it| it.is_ascii_digit()) {
        return None;
    }
    let zeros = "0".repeat(20);
    let mut digits = format!("{zeros}{whole}{fraction}{zeros}");
    digits.insert((21 + exponent).unsigned_abs(), '.');
    Some(digits)
}

/// From 2^53 on, a float cannot hold every whole number.
pub(super) const END_OF_EXACT_FLOATS: u64 = 1 << 53;

/// Whether this is a whole number, as a program writes it, that comes back unchanged from a float.
pub(crate) fn is_exact_as_float(number: &str) -> bool {
    matches!(number.as_bytes(), [b'0'] | [b'1'..=b'9', ..])
        && number.parse().is_ok_and(|it: u64| it < END_OF_EXACT_FLOATS)
}

/// Whether a number with an exponent is the whole of what it was. Either every digit is written, or
/// a program has left out zeros, as in `1e+05`. Excel's `1,23E+05` and C's six digits are rounded.
pub(super) fn has_all_digits(number: &str) -> bool {
    let Some((mantissa, exponent)) = number.split_once(['e', 'E']) else { return true };
    let digits = mantissa.bytes().filter(u8::is_ascii_digit).count() as isize;
    let is_shortest = number.contains('e') && digits < 6 && !mantissa.ends_with('0');
    is_shortest || exponent.parse().is_ok_and(|exponent: isize| digits > exponent)
}

/// `20.099999999999998` as `20.10000000`: a float's digits, next to a number with eight decimals.
pub(super) fn without_noise(number: &str) -> Option<String> {
    const DECIMALS: u32 = 24;
    const STEP: u128 = 10_u128.pow(DECIMALS - 8);
    let (whole, fraction) = number.split_once('.')?;
    let fraction = fraction.trim_end_matches('0');
    let digits = format!("{whole}{fraction}");
    if fraction.len() <= 8
        || digits.trim_start_matches('0').len() < 15
        || !digits.bytes().all(|byte| byte.is_ascii_digit())
    {
        return None;
    }
    let width = DECIMALS as usize;
    let exact: u128 = format!("{whole}{fraction:0<width$.width$}").parse().ok()?;
    let steps = exact.checked_add(STEP / 2)? / STEP;
    // A long sum of floats drifts by thousands of last places, and a large number has coarse ones.
    let noise = (exact / 10_u128.pow(12)).min(STEP / 100).max(exact >> 51);
    (exact.abs_diff(steps * STEP) <= noise)
        .then(|| format!("{}.{:08}", steps / 100_000_000, steps % 100_000_000))
}

/// Each sign, with the codes that it stands for.
const SIGNS: &[(&str, &[&str])] = &[
    ("€", &["EUR"]),
    ("US$", &["USD"]),
    ("$", &["USD", "US$", "CAD", "AUD", "NZD", "HKD", "SGD"]),
    ("£", &["GBP"]),
    ("¥", &["JPY", "CNY"]),
];
const CODES: &[&str] = &[
    "EUR", "USD", "GBP", "CHF", "JPY", "CNY", "CAD", "AUD", "NZD", "HKD", "SGD", "SEK", "NOK",
    "DKK", "PLN", "CZK", "HUF",
];

/// `19,80 €` or `EUR 19.80` as the number and the currency.
pub(super) fn without_currency(price: &str) -> (&str, Option<&'static str>) {
    let is_bare = |c: char| c.is_ascii_digit();
    if price.starts_with(is_bare) && price.ends_with(is_bare) {
        return (price, None);
    }
    let mut currencies = SIGNS.iter().map(|(sign, _)| sign).chain(CODES);
    let found = currencies.find_map(|&currency| {
        // `GBp` is pence.
        let is_it = |text: &str| text.eq_ignore_ascii_case(currency) && text != "GBp";
        let before = price.split_at_checked(currency.len()).filter(|it| is_it(it.0));
        let after = price.split_at_checked(price.len().checked_sub(currency.len())?);
        let amount = before.map(|it| it.1).or(after.filter(|it| is_it(it.1)).map(|it| it.0))?;
        Some((amount.trim(), Some(currency)))
    });
    found.unwrap_or((price, None))
}

pub(super) fn is_same_currency(a: &str, b: &str) -> bool {
    let means =
        |sign: &str, code: &str| SIGNS.iter().any(|it| it.0 == sign && it.1.contains(&code));
    a == b || means(a, b) || means(b, a)
}
