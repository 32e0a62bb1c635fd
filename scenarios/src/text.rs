//! Users' text: its encodings, and words that should be one of a few.

use crate::error::{Fault, shortened};
use crate::foreign;
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::borrow::Cow;
use std::io::{self, BufRead, Read};
use std::path::Path;
use std::str::FromStr;

/// The kind of error that [`open`] gives for a zip archive, which may be a workbook.
pub(crate) const ZIP: io::ErrorKind = io::ErrorKind::Unsupported;

/// Opens a text file. UTF-16 is turned into UTF-8, and a byte-order mark is dropped.
pub(crate) fn open(path: &Path) -> io::Result<impl Read + use<>> {
    let mut file = crate::compression::open(path)?;
    if foreign::is_zip(file.fill_buf()?) {
        return Err(io::Error::new(ZIP, foreign::zip_refusal(|_| false)));
    }
    // Without a mark, UTF-16 shows in the zero byte of its first character.
    let unmarked = match file.fill_buf()? {
        [1..=0x7f, 0, ..] => Some(UTF_16LE),
        [0, 1..=0x7f, ..] => Some(UTF_16BE),
        _ => None,
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    Ok(decoder.encoding(unmarked).utf8_passthru(true).strip_bom(true).build(file))
}

/// What is not UTF-8 is Windows-1252, the other encoding that German users' programs write.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// The known word that `word` is most like, if it is much like any.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = shortened(word).to_lowercase();
    let scored =
        known.into_iter().map(|known| (strsim::jaro_winkler(&word, &known.to_lowercase()), known));
    let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.filter(|(score, _)| *score > 0.75).map(|(_, known)| known)
}

pub(crate) fn unknown(what: &str, word: &str, known: &[&str]) -> Fault {
    let hint = match nearest(word, known.iter().copied()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("expected one of {}", known.join(", ")),
    };
    Fault::about(word, format!("unknown {what} `{}`; {hint}", shortened(word)))
}

/// A value that users choose by name.
pub trait Keyword: Copy + PartialEq + 'static {
    /// What the value is called in a message.
    const WHAT: &str;
    const WORDS: &[(&str, Self)];
    /// What other programs write for them. These are read, and never suggested.
    const SYNONYMS: &[(&str, Self)] = &[];

    #[inline(always)]
    fn from_word(word: &str) -> Result<Self, Fault> {
        // Most words are in small letters, and those compare faster.
        match Self::WORDS.iter().find(|it| it.0 == word) {
            Some((_, value)) => Ok(*value),
            None => Self::from_any_word(word),
        }
    }

    #[inline(never)]
    fn from_any_word(word: &str) -> Result<Self, Fault> {
        let found =
            Self::WORDS.iter().chain(Self::SYNONYMS).find(|it| it.0.eq_ignore_ascii_case(word));
        found.map(|(_, value)| *value).ok_or_else(|| {
            let known: Vec<&str> = Self::WORDS.iter().map(|(known, _)| *known).collect();
            unknown(Self::WHAT, word, &known)
        })
    }

    fn word(self) -> &'static str {
        let found = Self::WORDS.iter().find(|(_, value)| *value == self);
        found.expect("every value has a word").0
    }
}

/// Parses a short value that may have a decimal comma, without an allocation.
#[inline]
pub(crate) fn parse_with_point<T: FromStr>(text: &str) -> Option<T> {
    let mut buffer = [0; 24];
    let copy = buffer.get_mut(..text.len())?;
    for (to, from) in copy.iter_mut().zip(text.bytes()) {
        *to = if from == b',' { b'.' } else { from };
    }
    str::from_utf8(copy).ok()?.parse().ok()
}
