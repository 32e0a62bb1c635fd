//! A time as a count since 1970 in UTC. From 2001 on, the number of digits tells the unit.

use super::{FORMS, is_digits, read_date, since_1970};
use crate::Fault;
use parkett_engine::Time;

const DIGITS_OF_SECONDS: usize = 10;
const DIGITS_OF_NANOSECONDS: usize = 19;

pub(super) fn read(text: &str) -> Result<Time, Fault> {
    let refuse = |why: &str| Fault::not_a("a time", text, why);
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, "0"));
    let length = exponent.parse::<u8>().ok().filter(|_| is_digits(whole) && is_digits(fraction));
    let length = length.map(|exponent| whole.len() + usize::from(exponent));
    if !matches!(length, Some(10 | 13 | 16 | 19)) || whole.starts_with('0') {
        let is_date = read_date(text).is_ok();
        return Err(refuse(match length {
            _ if is_date => "it has no time of day",
            Some(5) => "if it is a spreadsheet's count of days, format the column as date and time",
            _ => FORMS,
        }));
    }
    // Python leaves out only zeros, and only of so large a number. Others round.
    let is_pythons = text.contains('e') && length == Some(DIGITS_OF_NANOSECONDS);
    if whole.len() + fraction.len() < DIGITS_OF_SECONDS && !is_pythons {
        return Err(refuse("a spreadsheet has dropped its last digits; format the column as text"));
    }
    let digits = whole.bytes().chain(fraction.bytes()).chain(std::iter::repeat(b'0'));
    let digits = digits.take(DIGITS_OF_NANOSECONDS).map(|digit| i128::from(digit - b'0'));
    since_1970(digits.fold(0, |sum, digit| 10 * sum + digit))
        .ok_or_else(|| refuse("there is no such day from 1970 to 2199"))
}
