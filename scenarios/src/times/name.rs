//! The date in the name of a daily file.

use super::read_date;
use parkett_engine::Date;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// A run of digits, and the text up to the next one.
type Number<'a> = (&'a str, &'a str);

/// The date in `name`, if it has exactly one. `31.03.` is the day of that name within `run`.
pub(crate) fn date_in_name(name: &str, run: &RangeInclusive<Date>) -> Option<Date> {
    let (numbers, mut dates) = (numbers(name), BTreeSet::new());
    let mut rest = &numbers[..];
    while let [(first, _), ..] = rest {
        let is_joint = |joint: &str| matches!(joint, "-" | "_" | "." | "/");
        let used = match *rest {
            [(year, a), (month, b), (day, _), ..]
                if year.len() == 4 && is_joint(a) && a == b && day.len() <= 2 =>
            {
                dates.extend(read_date(&format!("{year}-{month}-{day}")).ok());
                3
            }
            [(day, "."), (month, "."), (year, _), ..] => {
                dates.extend(read_date(&format!("{day}.{month}.{year}")).ok());
                3
            }
            [(day, "."), (month, end), ..] if month.len() == 2 && end.starts_with('.') => {
                let years = run.start().year_month_day().0..=run.end().year_month_day().0;
                let days =
                    years.filter_map(|year| read_date(&format!("{day}.{month}.{year}")).ok());
                dates.extend(days.filter(|day| run.contains(day)));
                2
            }
            _ => {
                // A time may follow the date at once.
                let date = first.get(..8).filter(|_| matches!(first.len(), 8 | 12 | 14));
                dates.extend(date.and_then(|date| read_date(date).ok()));
                1
            }
        };
        rest = &rest[used..];
    }
    dates.first().copied().filter(|_| dates.len() == 1)
}

fn numbers(mut name: &str) -> Vec<Number<'_>> {
    let mut numbers = Vec::new();
    while !name.is_empty() {
        let (digits, rest) =
            name.split_at(name.find(|c: char| !c.is_ascii_digit()).unwrap_or(name.len()));
        let (joint, rest) =
            rest.split_at(rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len()));
        numbers.extend((!digits.is_empty()).then_some((digits, joint)));
        name = rest;
    }
    numbers
}

#[cfg(test)]
mod tests {
    use super::date_in_name;

    #[test]
    fn a_name_gives_a_date_only_if_it_leaves_no_doubt() {
        let run = "2026-03-02".parse().unwrap()..="2026-04-30".parse().unwrap();
        let date = |name: &str| date_in_name(name, &run).map(|it| it.to_string());
        for name in [
            "2026-03-31.csv",
            "desk7_2026_03_31_part2.csv.gz",
            "xnas-20260331.mbo.csv",
            "log20260331173000.csv",
            "Orders 31.03.2026.xlsx",
            "31.3.26.csv",
            "31.03..csv",
            "orders_31.03.csv",
            "2026/03/31",
        ] {
            assert_eq!(date(name).as_deref(), Some("2026-03-31"), "{name}");
        }
        for name in
            ["03-04-2026.csv", "20260302-20260306.csv", "12345678.csv", "31.12.csv", "o.csv"]
        {
            assert_eq!(date(name), None, "{name}");
        }
    }
}
