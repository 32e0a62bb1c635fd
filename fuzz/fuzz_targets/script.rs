//! A script, run and explained. Its length picks the market.
#![no_main]

use parkett_fuzz::{parkett, write};

libfuzzer_sys::fuzz_target!(|script: &str| {
    let (market, rest) = [
        ("xetra", "[[sponsor]]\nstrategy = 'script'"),
        ("xetra-t7", "[[sponsor]]\nparticipant = 'built-in'"),
        ("stuttgart", "qlp = 'script'"),
    ][script.len() % 3];
    let instrument = "symbol = 'X'\nreference_price = 50\ndynamic_corridor = '2%'";
    if !script.contains("'''") {
        write(
            "s.toml",
            format!(
                "market = '{market}'\ndays = 2\n[[instrument]]\n{instrument}\nscript = '''\n{script}\n'''\n{rest}"
            ),
        );
        parkett("explain s.toml");
        parkett("run s.toml");
    }
});
