//! One row of a table, split into cells.

use csv_core::{ReadFieldResult, ReaderBuilder};
use std::ops::Range;

#[derive(Default)]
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
    pub fn split(&mut self, delimiter: u8) -> bool {
        self.cells.clear();
        self.is_quoted = false;
        let (mut start, mut is_plain) = (0, true);
        for (place, &byte) in self.text.as_bytes().iter().enumerate() {
            if byte == delimiter {
                self.cells.push(start..place);
                start = place + 1;
            } else {
                // A quotation mark, padding and all beyond ASCII lie outside this range.
                is_plain &= byte.cast_signed() > b'"'.cast_signed();
            }
        }
        self.cells.push(start..self.text.len());
        is_plain || self.unquote_and_trim(delimiter)
    }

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

    pub fn cells_from(&self, first: usize) -> impl Iterator<Item = &str> {
        (first..self.cells.len()).map(|place| self.cell(place))
    }
}
