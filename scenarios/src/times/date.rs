//! A date in any spelling that has only one meaning.

use super::is_digits;
use crate::Fault;
use parkett_engine::Date;

/// English and German, by their first three letters.
const MONTHS: [&str; 12] = [
    "jan",
    "feb",
    "mar mär mrz",
    "apr",
    "may mai",
    "jun",
    "jul",
    "aug",
    "sep",
    "oct okt",
    "nov",
    "dec dez",
];

/// `2026-03-02`, `2026/03/02`, `20260302`, `02.03.2026`, `02.03.26` or `2 Mar 2026`.
pub(crate) fn read_date(text: &str) -> Result<Date, Fault> {
    let refuse = |why: &str| Fault::not_a("a date", text, why);
    let date = without_midnight(text);
    let compact = date.strip_suffix(".0").unwrap_or(date);
    let parts: Vec<&str> = match compact.len() {
        8 if is_digits(compact) => vec![&compact[..4], &compact[4..6], &compact[6..]],
        _ => date.split(['-', '.', '/', ' ', ',']).filter(|part| !part.is_empty()).collect(),
    };
    let unknown = || refuse("expected a date such as 2026-03-02 or 02.03.2026");
    let [first, second, third] = parts[..] else { return Err(unknown()) };
    let (year, month, day) = match (month(first), month(second)) {
        (_, named) if first.len() == 4 && is_digits(first) => {
            (first, named.or_else(|| small_number(second)), third)
        }
        (None, Some(month)) => (third, Some(month), first),
        (Some(month), None) => (third, Some(month), second),
        _ if date.contains('.') => (third, small_number(second), first),
        _ if parts.iter().all(|part| is_digits(part)) => {
            let open = if third.len() == 4 { "the month" } else { "the month or the year" };
            return Err(refuse(&format!(
                "this form is ambiguous, since the day or {open} may come first; write dates as \
                 in 2026-03-02 or 02.03.2026"
            )));
        }
        _ => return Err(unknown()),
    };
    let year = match (year.len(), year.parse::<i16>().ok().filter(|_| is_digits(year))) {
        (4, Some(year)) => year,
        (2, Some(year)) => year + if year < 70 { 2000 } else { 1900 },
        _ => return Err(unknown()),
    };
    let (month, day) = month.zip(small_number(day)).ok_or_else(unknown)?;
    Date::new(year, month, day).ok_or_else(|| refuse("there is no such day from 1970 to 2199"))
}

/// Spreadsheets and data frames keep a date as its midnight.
fn without_midnight(text: &str) -> &str {
    let is_midnight = |time: &str| time.contains(':') && time.chars().all(|c| "0:.".contains(c));
    text.rsplit_once(['T', ' ']).filter(|(_, time)| is_midnight(time)).map_or(text, |it| it.0)
}

fn small_number(text: &str) -> Option<i8> {
    text.parse().ok().filter(|_| text.len() <= 2 && is_digits(text))
}

fn month(word: &str) -> Option<i8> {
    if !word.chars().all(char::is_alphabetic) {
        return None;
    }
    let start: String = word.chars().take(3).flat_map(char::to_lowercase).collect();
    (1..).zip(MONTHS).find(|(_, names)| names.split(' ').any(|it| it == start)).map(|it| it.0)
}
