//! Every table and record. The first byte picks the reader.
#![no_main]

use parkett_fuzz::{parkett, write};

const QUIET: &str = "orders_per_hour = 0, momentum_per_hour = 0";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((kind, table)) = data.split_first() else { return };
    write("t.csv", table);
    let (top, keys) = match kind % 11 {
        0 => ("", "orders = 't.csv'".into()),
        1 => ("", "flow = { format = 'lobster', messages = 't.csv' }".into()),
        2 => {
            let half = table.iter().position(|byte| *byte == b'#').unwrap_or(0);
            write("t.csv", &table[..half]);
            write("b.csv", table.get(half + 1..).unwrap_or_default());
            ("", "flow = { format = 'lobster', messages = 't.csv', book = 'b.csv' }".into())
        }
        3 => ("", "flow = { format = 'databento', messages = 't.csv' }".into()),
        4 => ("days = 1", format!("flow = {{ format = 'prices', files = 't.csv', {QUIET} }}")),
        5 => ("days = 1", format!("flow = {{ format = 'minute-bars', files = 't.csv', {QUIET} }}")),
        6 => ("index = 't.csv'", String::new()),
        7 => ("market = 'stuttgart'", "reference = 't.csv'".into()),
        10 => ("days = 1", format!("flow = {{ format = 'post-trade', files = 't.csv', {QUIET} }}")),
        8 => return parkett("score t.csv --class 2 --price 20"),
        _ => return parkett("limits --instruments t.csv"),
    };
    write("s.toml", format!("{top}\n[[instrument]]\nsymbol = 'X'\nreference_price = 20\n{keys}"));
    parkett("run s.toml");
});
