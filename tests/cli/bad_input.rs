//! An error names the file, the line and the cause, shows the line, and exits with 2.

use crate::support::{DEMO, Desk, scripted};

#[test]
fn bad_script_lines_are_shown() {
    for (line, cause) in [
        ("10:00:01 a biy 5 @ 20", "did you mean `buy`?"),
        ("10:00:01 a buy 5 20", "expected `@`"),
        ("10:00:01 a buy 5 @", "where a price should be"),
        ("10:00:01 a buy -5 @ 20", "not a quantity"),
        ("10:00:01 a buy 1.5 @ 20", "not a quantity"),
        ("10:00:01 a buy 99999999999999999999 @ 20", "too large"),
        ("10:00:01 a buy 5 @ 20,5", "not a price"),
        ("10:00:01 a buy 5 @ 20.123456789", "more than 8 decimals"),
        ("10:00:01 a buy 5 @ 20 hiden", "did you mean `hidden`?"),
        ("10:00:01 a buy 5 @ 20 id=a id=b", "given twice"),
        ("10:00:01 a buy 5 @ 20 peak", "needs a value"),
        ("10:00:01 a buy 5 @ 20 ioc=no", "takes no value"),
        ("10:00:01 a buy 5 @ 20 gtc gtd=2026-03-04", "not both"),
        ("10:00:01 a buy 5 @ 20 gtd=2026-02-30", "no such day"),
        ("10:00:01 a amend x 5 @ 20 ioc", "takes only"),
        ("10:00:01 a cancel x 5", "unexpected `5`"),
        ("10:00:01 a quote 5 @ 19 5 @ 21", "expected `/`"),
        ("10:00:01 exchange stress", "`on` or `off`"),
        ("25:00:00 wait", "not a time"),
        ("09:59:59 wait", "out of time order"),
        ("2026-03-03T10:00:00 wait", "outside the run"),
        ("expect phase lunch", "unknown phase"),
        ("expect trade 5 @ 20 buyer=a", "did you mean `buy`?"),
        ("expect auction 5 @ 20 surplus=7", "not a surplus"),
    ] {
        let desk = Desk::with(&scripted(&format!("10:00:00 wait\n\n# a comment\n{line}")));
        desk.parkett("run s.toml").refused(&["s.toml:8:", line, cause]);
    }
    Desk::with(&scripted("expect no-trade"))
        .parkett("check s.toml")
        .refused(&["s.toml:5:", "before it"]);
}

#[test]
fn bad_keys_are_shown() {
    for (lines, cause) in [
        ("tik = 0.01", "did you mean `tick`?"),
        ("tick = 0", "above zero"),
        ("tick = nan", "cannot read `nan`"),
        ("tick = 1e400", "cannot read"),
        ("tick = 0.01\ntick_band = 2", "not both"),
        ("lot = 0", "expected 1 to"),
        ("liquidity_class = 5", "expected 1 to 4"),
        ("dynamic_corridor = \"-2%\"", "above zero"),
        ("script = 5", "expected a string"),
        ("orders = \"nowhere.csv\"", "cannot read nowhere.csv"),
        ("orders = \".\"", "no data file"),
        ("kind = \"etc\"", "did you mean"),
        ("lot = ", "not valid TOML"),
        ("[instrument.flow]\norders_per_hour = inf", "expected 0 to 1000000"),
        ("[instrument.flow]\nvolatility = 2", "expected 0% to 100%"),
        ("[instrument.flow]\ninformed = 0.3", "not `0.3`; write a percentage like \"1.5%\""),
        ("[rules]\nopening = \"09:00-08:50\"", "ends before it starts"),
        ("[rules]\nintraday = \"17:00-17:31\"\nclosing = \"17:30-17:35\"", "overlaps"),
        ("[rules]\nrandom_end = 30", "a length of time"),
        ("[rules]\ninterruption = \"-2m\"", "a length of time"),
        ("[rules]\ninterruption = \"9999h\"", "at most 6 hours"),
        ("[[sponsor]]\ninstrument = \"DEMI\"", "did you mean `DEMO`?"),
        ("[[sponsor]]\nstrategy = \"script\"\nspread = \"1%\"", "no effect"),
        ("[[sponsor]]\nrequote_interval = \"0s\"", "at least 1ms"),
        ("[[sponsor]]\n[[sponsor]]", "already sponsors"),
        ("kind = \"etf\"\n[[sponsor]]", "needs `minimum_size`"),
        ("[[instrument]]\nreference_price = 1\nsymbol = \"DEMO\"", "already has this symbol"),
        ("[[instrument]]", "`symbol` is missing"),
    ] {
        let place = format!("s.toml:{}:", 3 + lines.lines().count());
        Desk::with(&format!("{DEMO}{lines}\n")).parkett("run s.toml").refused(&[&place, cause]);
    }
    for (line, cause) in [
        ("days = 0", "expected 1 to 10000"),
        ("days = 4000000000", "expected 1 to 10000"),
        ("seed = -1", "expected 0 to"),
        ("market = \"xetr\"", "did you mean `xetra`?"),
        ("start = 9999-12-31", "1970 to 2199"),
    ] {
        Desk::with(&format!("{line}\n{DEMO}")).parkett("run s.toml").refused(&[
            "s.toml:1:",
            line,
            cause,
        ]);
    }
}

#[test]
fn what_is_no_scenario_is_refused() {
    let desk = Desk::with("");
    desk.parkett("run s.toml").refused(&["s.toml", "[[instrument]]"]);
    desk.parkett("run sponsor-mnth").refused(&["did you mean `sponsor-month`?"]);
    desk.parkett("run .").refused(&["cannot read"]);
    desk.write("s.toml", [0x89, b'P', b'N', b'G', 0, 0]);
    desk.parkett("run s.toml").refused(&["not a text file"]);
}

#[test]
fn a_script_line_keeps_its_number_in_any_kind_of_string() {
    for (script, line) in
        [("\"\"\"oops\"\"\"", 4), ("'''\n\noops\n'''", 6), ("\"10:00:00 wait\\noops\"", 4)]
    {
        let text = format!("{DEMO}script = {script}\n");
        for text in [text.replace('\n', "\r\n"), text] {
            Desk::with(&text).parkett("run s.toml").refused(&[&format!("s.toml:{line}:"), "oops"]);
        }
    }
}

#[test]
fn extreme_orders_are_rejected_or_traded_and_never_overflow() {
    let script = "08:55:00 a buy 1000000000000 @ 1000000000 id=a
08:55:00 a buy 1000000000001 @ 1 id=too-many
expect rejected too-many
08:55:00 a buy 1 @ 1000000000.01 id=too-dear
expect rejected too-dear
08:55:00 b sell 1000000000000 @ 0.01
08:55:00 ds quote 1000000000000 @ 0.01 / 1000000000000 @ 1000000000
09:01:00 wait
expect auction 1000000000000 @ 20.00";
    let text =
        format!("market = \"xetra-t7\"\n{}[[sponsor]]\nstrategy = \"script\"", scripted(script));
    Desk::with(&text).parkett("check s.toml").ok();
}
