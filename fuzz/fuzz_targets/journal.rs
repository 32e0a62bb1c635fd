//! A journal, with its checksums mended so that the damage reaches the reader behind them.
#![no_main]

use parkett_fuzz::{parkett, write};

fn checksum(number: u64, bytes: &[u8]) -> [u8; 4] {
    crc32fast::hash(&[&number.to_le_bytes(), bytes].concat()).to_le_bytes()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((start, mut rest)) = data.split_at_checked(16) else { return };
    let (mut journal, mut number) = (start.to_vec(), 0);
    while rest.len() >= 12 {
        let length = usize::from(u16::from_le_bytes([rest[0], rest[1]])).min(rest.len() - 12);
        let (size, block) = ((length as u32).to_le_bytes(), &rest[8..8 + length]);
        number += 1;
        journal.extend([&size, &checksum(number, &size), block, &checksum(number, block)].concat());
        rest = &rest[12 + length..];
    }
    write("j.bin", journal);
    parkett("replay j.bin");
    parkett("report j.bin --out r.html --force");
});
