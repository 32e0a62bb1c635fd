//! One row of a table, split into cells.

use csv_core::{ReadFieldResult, ReaderBuilder};
use std::ops::Range;
use wide::i8x16;

/// Makes a row's last block whole.
const FILLER: &str = "000000000000000000000000000000000000000000000000000000000000000";

/// A bit for each delimiter in a block, and whether the block is free of quotation marks and padding.
#[inline]
fn scan(block: &[u8; 64], delimiter: u8) -> (u64, bool) {
    let (mut delimiters, mut odd) = (0, 0);
    for (place, part) in block.as_chunks::<16>().0.iter().enumerate() {
        let bytes = i8x16::from_array(part.map(u8::cast_signed));
        let found = bytes.simd_eq(i8x16::splat(delimiter.cast_signed())).to_bitmask();
        // Those come before `#`, as do all bytes beyond ASCII when they have a sign.
        odd |= bytes.simd_lt(i8x16::splat(b'#'.cast_signed())).to_bitmask() & !found;
        delimiters |= u64::from(found) << (16 * place);
    }
    (delimiters, odd == 0)
}

#[derive(Clone, Default)]
pub(super) struct Row {
    /// As it stands in the file.
    pub text: String,
    /// The cells' text, if the row has quotation marks.
    unquoted: String,
    pub is_quoted: bool,
    cells: Vec<Range<usize>>,
}

impl Row {
    pub fn clear(&mut self) {
        self.text.clear();
        self.cells.clear();
    }

    /// Returns false if a quoted cell is still open at the end of the text.
    #[inline(always)]
    pub fn split(&mut self, delimiter: u8) -> bool {
        self.cells.clear();
        self.is_quoted = false;
        let (mut start, mut is_plain) = (0, true);
        let length = self.text.len();
        self.text.push_str(FILLER);
        for (place, block) in self.text.as_bytes().as_chunks().0.iter().enumerate() {
            let (mut ends, is_block_plain) = scan(block, delimiter);
            is_plain &= is_block_plain;
            while ends != 0 {
                let end = 64 * place + ends.trailing_zeros() as usize;
                self.cells.push(start..end);
                (start, ends) = (end + 1, ends & (ends - 1));
            }
        }
        self.text.truncate(length);
        self.cells.push(start..length);
        is_plain || self.unquote_and_trim(delimiter)
    }

    #[inline(never)]
    fn unquote_and_trim(&mut self, delimiter: u8) -> bool {
        let is_whole = !self.text.contains('"') || self.split_quoted(delimiter);
        let text = if self.is_quoted { &self.unquoted } else { &self.text };
        for cell in &mut self.cells {
            let rest = text[cell.clone()].trim_start();
            let start = cell.end - rest.len();
            *cell = start..start + rest.trim_end().len();
        }
        is_whole
    }

    fn split_quoted(&mut self, delimiter: u8) -> bool {
        self.cells.clear();
        self.unquoted.clear();
        self.is_quoted = true;
        let mut reader = ReaderBuilder::new().delimiter(delimiter).build();
        let line = [self.text.as_bytes(), b"\n"].concat();
        let (mut input, mut cell) = (&line[..], vec![0; line.len()]);
        while !input.is_empty() {
            let (result, read, written) = reader.read_field(input, &mut cell);
            let ReadFieldResult::Field { record_end } = result else { break };
            let start = self.unquoted.len();
            self.unquoted.push_str(&String::from_utf8_lossy(&cell[..written]));
            self.cells.push(start..self.unquoted.len());
            if record_end {
                return true;
            }
            input = &input[read..];
        }
        false
    }

    /// Without padding. A cell beyond the row's end is empty.
    #[inline]
    pub fn cell(&self, place: usize) -> &str {
        let text = if self.is_quoted { &self.unquoted } else { &self.text };
        self.cells.get(place).map_or("", |cell| &text[cell.clone()])
    }

    #[inline]
    pub fn first_filled_from(&self, first: usize) -> Option<usize> {
        (first..self.cells.len()).find(|&place| !self.cells[place].is_empty())
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.cells.len()).map(|place| self.cell(place))
    }
}

#[cfg(test)]
mod tests {
    use super::Row;

    #[test]
    fn a_row_splits_as_the_standard_library_splits_it() {
        let letters = ["a", ";", ";", "7", " ", "\u{a0}", "ä", ",", ":", "\t"];
        for (length, step) in (0..200).flat_map(|length| (1..12).map(move |step| (length, step))) {
            let kinds = if step % 2 == 0 { 4 } else { letters.len() };
            let text: String = (0..length).map(|it| letters[it * it * step / 7 % kinds]).collect();
            let mut row = Row { text: text.clone(), ..Row::default() };
            assert!(row.split(b';'));
            assert!(row.cells().eq(text.split(';').map(str::trim)), "{text:?}");
        }
    }
}
