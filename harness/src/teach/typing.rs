//! What students type at the shell, as the script line that they mean.

use crate::base::to_float;
use crate::explain::YOU;
use parkett_engine::Price;
use parkett_scenarios::Fault;
use parkett_scenarios::script::is_option;

const ACTIONS: [&str; 6] = ["buy", "sell", "amend", "cancel", "quote", "pull"];
const FILLERS: [&str; 6] = ["shares", "share", "eur", "euro", "euros", "€"];
/// Beside the options: what someone may put before `buy` or `sell`, without meaning a person.
const NO_NAMES: [&str; 14] = [
    "stoploss",
    "stoplimit",
    "trailing",
    "limit",
    "market",
    "short",
    "long",
    "iceberg",
    "order",
    "new",
    "please",
    "now",
    "then",
    "to",
];
/// What may follow a time.
const OF_TIMES: [&str; 6] = ["am", "pm", "a.m.", "p.m.", "uhr", "o'clock"];

/// `stop-limit` and `trailing_stop` count by their first part.
fn is_order_word(small: &str) -> bool {
    let first = small.split(['-', '_']).next().unwrap_or_default();
    is_option(small) || is_option(first) || NO_NAMES.contains(&first)
}

fn means_oneself(word: &str) -> bool {
    ["i", "me"].iter().any(|it| word.eq_ignore_ascii_case(it))
}

fn name(word: &str) -> Result<String, Fault> {
    let name = word.trim_end_matches([':', ',']);
    let small = name.to_lowercase();
    let cause = match &*small {
        _ if means_oneself(name) => return Ok(YOU.into()),
        _ if small.starts_with(|it: char| it.is_ascii_digit()) || OF_TIMES.contains(&&*small) => {
            "write a time as in 10:30, with hours up to 23"
        }
        _ if is_order_word(&small) => "options follow the price, as in `sell 100 @ market stop=18`",
        _ => return Ok(name.into()),
    };
    Err(Fault::about(word, format!("`{word}` stands where a person's name should be; {cause}")))
}

/// Whether a price is under half the last one or over twice that.
fn is_far(price: &str, last: Price) -> bool {
    price.parse().is_ok_and(|price: f64| !(0.5..=2.0).contains(&(price / to_float(last))))
}

pub(super) fn is_time(word: &str) -> bool {
    word.starts_with(|it: char| it.is_ascii_digit()) && word.contains(':')
}

/// `buys` is `buy`.
fn action(word: &str) -> Option<&'static str> {
    let word = word.to_lowercase();
    ACTIONS.into_iter().find(|it| word.strip_suffix('s').unwrap_or(&word) == *it)
}

fn is_grouped(word: &str, mark: char) -> bool {
    let mut groups = word.split(mark);
    let is_digits = |it: &str| it.bytes().all(|byte| byte.is_ascii_digit());
    let starts_well = groups
        .next()
        .is_some_and(|it| (1..=3).contains(&it.len()) && is_digits(it) && !it.starts_with('0'));
    starts_well && word.contains(mark) && groups.all(|it| it.len() == 3 && is_digits(it))
}

/// Shares are whole, so a mark between groups of three digits can only group thousands.
pub(super) fn quantity(word: &str) -> String {
    [',', '.', '\'']
        .into_iter()
        .find(|mark| is_grouped(word, *mark))
        .map_or(word.into(), |mark| word.replace(mark, ""))
}

fn price(word: &str, last: Price) -> Result<String, Fault> {
    let word = word.trim_matches('€');
    Ok(match word.rsplit_once([',', '.']) {
        Some((whole, decimals))
            if is_grouped(word, ',') || is_grouped(word, '.') && is_far(word, last) =>
        {
            // Neither spelling may look like a group of thousands again.
            let decimals = decimals.strip_suffix('0').map_or(format!("{decimals}0"), Into::into);
            let (decimal, whole) = (format!("{whole}.{decimals}"), word.replace([',', '.'], ""));
            return Err(Fault::about(
                word,
                format!("the price `{word}` can be read in two ways; write {whole} or {decimal}"),
            ));
        }
        Some((whole, decimals)) => {
            let other = if word[whole.len()..].starts_with(',') { '.' } else { ',' };
            format!(
                "{}.{decimals}",
                if is_grouped(whole, other) { whole.replace(other, "") } else { whole.into() }
            )
        }
        None => word.into(),
    })
}

/// `sender` names whoever sends a line without a name, from the id that it is about, if any. Lines
/// of other kinds, such as `expect`, stay as they are.
pub(super) fn script_line(
    typed: &str,
    last: Price,
    sender: impl Fn(Option<&str>) -> String,
) -> Result<String, Fault> {
    let (line, comment) = typed.split_at(typed.find(" #").unwrap_or(typed.len()));
    let words = Vec::from_iter(line.split_whitespace());
    let (time, words) = words.split_at(usize::from(words.first().is_some_and(|it| is_time(it))));
    let (who, verb, rest) = match *words {
        [who, verb, ref rest @ ..]
            if action(verb).is_some() && !matches!(action(who), Some("cancel" | "amend")) =>
        {
            (Some(who), verb, rest)
        }
        [verb, ref rest @ ..] if action(verb).is_some() => (None, verb, rest),
        [] if !time.is_empty() => return Ok(format!("{} wait{comment}", time[0])),
        [_, verb, ..] if ["indicate", "frame", "reference"].contains(&&*verb.to_lowercase()) => {
            return Ok(line.replace('/', " / ") + comment);
        }
        _ => return Ok(typed.into()),
    };
    let verb = action(verb).expect("it was checked");
    let (id, rest) = rest.split_at(usize::from(matches!(verb, "amend" | "cancel")).min(rest.len()));
    let who = who.map_or_else(|| Ok(sender(id.first().copied())), name)?;
    let mut line = Vec::from_iter([time, &[&who, verb], id].concat().into_iter().map(String::from));
    let spaced = |word: &&str| {
        if word.contains('=') {
            (*word).into()
        } else {
            word.replace('@', " @ ").replace('/', " / ")
        }
    };
    let rest = Vec::from_iter(rest.iter().map(spaced)).join(" ");
    let mut rest =
        rest.split_whitespace().filter(|it| !FILLERS.contains(&&*it.to_lowercase())).peekable();
    for side in 0..usize::from(!matches!(verb, "cancel" | "pull")) + usize::from(verb == "quote") {
        line.extend(rest.next_if(|it| side > 0 && *it == "/").map(String::from));
        line.extend(rest.next().map(quantity));
        let has_sign =
            rest.next_if(|it| ["@", "at", "for"].contains(&&*it.to_lowercase())).is_some();
        line.push("@".into());
        let Some(word) = rest.next() else { continue };
        let limit = price(word, last)?;
        if !has_sign && is_far(&limit, last) {
            let cause = format!(
                "`{word}` would be the price, and the last price is {last}; write the shares without spaces, then `at` and the price"
            );
            return Err(Fault::about(word, cause));
        }
        line.push(limit);
    }
    for option in rest {
        line.push(match option.split_once('=') {
            Some((key @ ("stop" | "strike" | "oco" | "trail"), value)) => {
                format!("{key}={}", price(value, last)?)
            }
            Some((key @ "peak", value)) => format!("{key}={}", quantity(value)),
            _ => option.into(),
        });
    }
    Ok(line.join(" ") + comment)
}

/// Why a line that a script could hold may not mean what its writer thinks.
pub(super) fn doubt(typed: &str, last: Price) -> Option<String> {
    let who = typed.split_whitespace().find(|word| !is_time(word))?;
    if means_oneself(who) {
        return Some(format!("`{who}` is a name like any other; your own orders need none"));
    }
    if action(who).is_some() {
        return Some(format!("`{who}` stands where a person's name should be"));
    }
    script_line(typed, last, |_| YOU.into()).err().map(Fault::into_cause)
}

#[cfg(test)]
mod tests {
    fn read(typed: &str) -> Result<String, String> {
        super::script_line(typed, "20".parse().unwrap(), |id| id.map_or("you", |_| "owner").into())
            .map_err(|it| it.into_cause())
    }

    #[test]
    fn each_spelling_becomes_the_same_line() {
        for typed in [
            "buy 1000 @ 20.10",
            "buy 1000@20.10",
            "Buy 1,000 at 20,10",
            "you buys 1.000 shares for €20.10",
            "buy 1000 20.10 EUR",
            "I buy 1000 at 20.10",
            "me: buy 1000 at 20.10",
        ] {
            assert_eq!(read(typed).unwrap(), "you buy 1000 @ 20.10", "{typed}");
        }
        for (typed, line) in [
            (
                "10:00 ann sell 5 market stop=19,5 id=a@b # why",
                "10:00 ann sell 5 @ market stop=19.5 id=a@b # why",
            ),
            ("quote 5@1.019,90/5@1,020.10", "you quote 5 @ 1019.90 / 5 @ 1020.10"),
            ("10:30", "10:30 wait"),
            ("Ann, sell 5 at 20.125", "Ann sell 5 @ 20.125"),
            ("sell 5 at 500", "you sell 5 @ 500"),
            ("qlp indicate 19.9/20.1", "qlp indicate 19.9 / 20.1"),
            ("cancel o1", "owner cancel o1"),
            ("cancel buy", "owner cancel buy"),
            ("amend o1 50 at 0,125", "owner amend o1 50 @ 0.125"),
            ("expect trade 5 @ 20", "expect trade 5 @ 20"),
            // These are left for the script's reader to refuse.
            ("buy 1,5 @ 20", "you buy 1,5 @ 20"),
            ("buy 5 @ 2,0,1", "you buy 5 @ 2,0.1"),
        ] {
            assert_eq!(read(typed).unwrap(), line);
        }
    }

    #[test]
    fn what_could_mean_something_else_is_refused() {
        for (typed, cause) in [
            ("buy 5 @ 1,250", "write 1250 or 1.25"),
            ("sell 1.250 at 1.255", "write 1255 or 1.2550"),
            ("stop sell 100 at 18", "`stop` stands where a person's name should be"),
            ("10.30 buy 100 at 20", "write a time as in 10:30"),
            ("11:30 pm sells 5 at 20", "with hours up to 23"),
            ("GTC buy 100 at 18", "options follow the price"),
            ("stop_limit buy 100 at 18", "options follow the price"),
            ("trailing-stop sell 100 at market", "options follow the price"),
            ("buy 2 500", "`500` would be the price"),
            ("buy 1 000 at 19.40", "`000` would be the price"),
        ] {
            assert!(read(typed).unwrap_err().contains(cause), "{typed}");
        }
    }
}
