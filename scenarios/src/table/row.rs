//! One row of a table, split into cells.

use std::ops::Range;
use wide::i8x16;

/// Makes a row's last block whole.
const FILLER: &str = "000000000000000000000000000000000000000000000000000000000000000";

/// A bit for each byte that is `wanted`, and one for each that may be padding or a quotation mark.
#[inline(always)]
fn scan_part(part: &[u8; 16], wanted: u8) -> (u32, u32) {
    let bytes = i8x16::from_array(part.map(u8::cast_signed));
    let found = bytes.simd_eq(i8x16::splat(wanted.cast_signed())).to_bitmask();
    // Those come before `#`, as do all bytes beyond ASCII when they have a sign.
    (found, bytes.simd_lt(i8x16::splat(b'#'.cast_signed())).to_bitmask() & !found)
}

/// The same for a whole block.
#[inline(always)]
fn scan(block: &[u8; 64], wanted: u8) -> (u64, u64) {
    block.as_chunks().0.iter().enumerate().fold((0, 0), |all, (place, part)| {
        let (found, odd) = scan_part(part, wanted);
        (all.0 | u64::from(found) << (16 * place), all.1 | u64::from(odd) << (16 * place))
    })
}

/// The bits from each opening quotation mark up to its closing one.
#[inline(always)]
fn between(quotes: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(quotes, |bits, shift| bits ^ bits << shift)
}

/// Where a reader stands within a cell.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Start,
    Bare,
    Quoted,
    /// After a quotation mark that ends the quoted text, unless another follows.
    Closed,
}

#[derive(Clone, Default)]
pub(super) struct Row {
    /// As it stands in the file.
    pub text: String,
    cells: Vec<Range<usize>>,
    /// Whether the row has quotation marks or spaces. The next one mostly has them too.
    is_odd: bool,
    /// The cells' text, if quotation marks stand within one.
    unquoted: String,
    is_unquoted: bool,
}

impl Row {
    pub fn clear(&mut self) {
        self.text.clear();
        self.cells.clear();
    }

    /// Returns false if a quoted cell is still open at the end of the text.
    #[inline(always)]
    pub fn split(&mut self, delimiter: u8) -> bool {
        self.is_unquoted = false;
        (!self.is_odd && self.split_plain(delimiter)) || self.split_odd(delimiter)
    }

    /// Returns false if the row is not plain.
    #[inline(always)]
    fn split_plain(&mut self, delimiter: u8) -> bool {
        self.cells.clear();
        let (length, mut start, mut is_plain) = (self.text.len(), 0, true);
        self.text.push_str(FILLER);
        for (place, block) in self.text.as_bytes().as_chunks::<64>().0.iter().enumerate() {
            let (mut ends, mut odd) = (0, 0);
            for (place, part) in block.as_chunks().0.iter().enumerate() {
                let found = scan_part(part, delimiter);
                (ends, odd) = (ends | u64::from(found.0) << (16 * place), odd | found.1);
            }
            is_plain &= odd == 0;
            while ends != 0 {
                let end = 64 * place + ends.trailing_zeros() as usize;
                self.cells.push(start..end);
                (start, ends) = (end + 1, ends & (ends - 1));
            }
        }
        self.text.truncate(length);
        self.cells.push(start..length);
        is_plain
    }

    #[inline(never)]
    fn split_odd(&mut self, delimiter: u8) -> bool {
        self.cells.clear();
        let (length, mut start) = (self.text.len(), 0);
        let (mut odds, mut stray, mut padded) = (0, 0, 0);
        // The bits of the block before. The row starts as if after a delimiter.
        let (mut were_quoted, mut were_ends, mut were_closing) = (0_u64, 1 << 63, 0);
        let (mut were_edges, mut were_blanks) = (were_ends, 0);
        let after = |bits: u64, before: u64| bits << 1 | before >> 63;
        // With a delimiter after it, the last cell ends like any other.
        self.text.push(char::from(delimiter));
        self.text.push_str(FILLER);
        for (place, block) in self.text.as_bytes().as_chunks().0.iter().enumerate() {
            let ((delimiters, odd), (quotes, _)) = (scan(block, delimiter), scan(block, b'"'));
            let quoted = between(quotes) ^ (were_quoted >> 63).wrapping_neg();
            let (mut ends, closing) = (delimiters & !quoted, quotes & !quoted);
            let (edges, quoted_ends) = (ends | quotes, after(closing, were_closing));
            // A quoted tab is padding, even where tabs separate cells.
            let blanks = odd & !quotes | if delimiter == b'\t' { delimiters & quoted } else { 0 };
            odds |= blanks | quotes;
            stray |= quotes & quoted & !after(ends, were_ends) | quoted_ends & !ends;
            padded |= blanks & after(edges, were_edges) | edges & after(blanks, were_blanks);
            (were_quoted, were_ends, were_closing) = (quoted, ends, closing);
            (were_edges, were_blanks) = (edges, blanks);
            while ends != 0 {
                let bit = ends.trailing_zeros();
                let (end, marks) = (64 * place + bit as usize, (quoted_ends >> bit & 1) as usize);
                self.cells.push(start + marks..end - marks);
                (start, ends) = (end + 1, ends & (ends - 1));
            }
        }
        self.text.truncate(length);
        self.is_odd = odds != 0;
        let is_whole = if stray == 0 { were_quoted >> 63 == 0 } else { self.unquote(delimiter) };
        if stray | padded != 0 {
            self.trim();
        }
        is_whole
    }

    fn trim(&mut self) {
        let text = if self.is_unquoted { &self.unquoted } else { &self.text };
        for cell in &mut self.cells {
            let rest = text[cell.clone()].trim_start();
            let start = cell.end - rest.len();
            *cell = start..start + rest.trim_end().len();
        }
    }

    /// For a row whose quotation marks do more than wrap whole cells.
    #[inline(never)]
    fn unquote(&mut self, delimiter: u8) -> bool {
        let (text, mut start) = (&mut self.unquoted, 0);
        text.clear();
        self.cells.clear();
        let state = follow(&self.text, delimiter, State::Start, |letter| match letter {
            Some(letter) => text.push(letter),
            None => self.cells.push(std::mem::replace(&mut start, text.len())..text.len()),
        });
        self.cells.push(start..text.len());
        self.is_unquoted = true;
        state != State::Quoted
    }

    /// Whether the row ends with its text from `start` on, which continues a quoted cell.
    pub fn is_closed_from(&self, start: usize, delimiter: u8) -> bool {
        follow(&self.text[start..], delimiter, State::Quoted, |_| {}) != State::Quoted
    }

    /// Without padding. A cell beyond the row's end is empty.
    #[inline(always)]
    pub fn cell(&self, place: usize) -> &str {
        self.cell_reader()(place)
    }

    /// The same for several cells in turn.
    #[inline(always)]
    pub fn cell_reader<'a>(&'a self) -> impl Fn(usize) -> &'a str {
        let text: &str = if self.is_unquoted { &self.unquoted } else { &self.text };
        let cells = &self.cells[..];
        move |place| {
            cells.get(place).filter(|cell| !cell.is_empty()).map_or("", |cell| &text[cell.clone()])
        }
    }

    /// Whether the cell is known to stand without quotation marks.
    pub fn is_bare(&self, place: usize) -> bool {
        let cell = self.cells.get(place).filter(|_| !self.is_unquoted);
        cell.is_some_and(|cell| !self.text[cell.end..].trim_start().starts_with('"'))
    }

    #[inline]
    pub fn first_filled_from(&self, first: usize) -> Option<usize> {
        (first..self.cells.len()).find(|&place| !self.cells[place].is_empty())
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.cells.len()).map(|place| self.cell(place))
    }
}

/// Gives `take` each letter of the cells, and None between two cells.
fn follow(text: &str, delimiter: u8, start: State, mut take: impl FnMut(Option<char>)) -> State {
    text.chars().fold(start, |state, letter| match (state, letter) {
        (State::Start, '"') => State::Quoted,
        (State::Quoted, '"') => State::Closed,
        (State::Start, ' ') => State::Start,
        (State::Quoted, _) | (State::Closed, '"') => {
            take(Some(letter));
            State::Quoted
        }
        _ if letter == char::from(delimiter) => {
            take(None);
            State::Start
        }
        _ => {
            take(Some(letter));
            State::Bare
        }
    })
}

#[cfg(test)]
mod tests {
    use super::Row;

    fn split(text: &str) -> Option<Vec<String>> {
        let mut row = Row { text: text.into(), ..Row::default() };
        row.split(b';').then(|| row.cells().map(String::from).collect())
    }

    #[test]
    fn a_row_splits_as_the_standard_library_splits_it() {
        let letters = ["a", ";", ";", "7", " ", "\u{a0}", "ä", ",", ":", "\t"];
        for (length, step) in (0..200).flat_map(|length| (1..12).map(move |step| (length, step))) {
            let kinds = if step % 2 == 0 { 4 } else { letters.len() };
            let text: String = (0..length).map(|it| letters[it * it * step / 7 % kinds]).collect();
            assert!(split(&text).unwrap().iter().eq(text.split(';').map(str::trim)), "{text:?}");
        }
    }

    #[test]
    fn quoted_cells_are_read_wherever_a_block_ends() {
        let forms = [
            ("plain", "plain"),
            (r#""a;b""#, "a;b"),
            (r#""""#, ""),
            (r#"" ä ""#, "ä"),
            (r#""say ""no"";""#, r#"say "no";"#),
            (r#""""x""""#, r#""x""#),
            (r#"5" disk"#, r#"5" disk"#),
            (r#" "a;b" "#, "a;b"),
            (r#""a"b"#, "ab"),
        ];
        for lead in (0..140).map(|length| "x".repeat(length)) {
            for ((a, first), (b, second)) in forms.iter().flat_map(|a| forms.map(|b| (*a, b))) {
                for text in [format!("{lead};{a};{b}"), format!("\"{lead}\";{a};{b}")] {
                    assert_eq!(split(&text).unwrap(), [&lead, first, second], "{text}");
                    assert_eq!(split(&format!("{text};\"open;")), None, "{text}");
                }
            }
        }
    }
}
