//! A text file, one line at a time, whatever its line ends.

use crate::open_file::OpenFile;
use crate::{memory, text};
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

pub(super) const MAX_LINE_BYTES: usize = 1 << 16;

#[derive(Clone)]
enum Source {
    File(OpenFile<Box<dyn Read + Send>>),
    Sheet(Cursor<Arc<[u8]>>),
}

#[derive(Clone)]
pub(crate) struct Lines {
    source: Source,
    bytes_read: u64,
    /// Whole lines, decoded together since that is much faster, and how much of them has been read.
    text: String,
    used: usize,
    /// What came after them.
    rest: Vec<u8>,
    after_carriage_return: bool,
    /// The number of the line read last, from 1.
    pub number: usize,
}

fn too_long() -> io::Error {
    io::Error::other("a row is at most 65,536 bytes long")
}

fn open_at(path: &Path, position: u64) -> io::Result<Box<dyn Read + Send>> {
    let mut reader = text::open(path)?;
    io::copy(&mut reader.by_ref().take(position), &mut io::sink())?;
    Ok(Box::new(reader))
}

impl Lines {
    pub fn open(path: &Path) -> io::Result<Self> {
        Ok(Self::new(Source::File(OpenFile::new(path, open_at(path, 0)?)?)))
    }

    pub(super) fn of_sheet(text: Vec<u8>) -> Self {
        Self::new(Source::Sheet(Cursor::new(text.into())))
    }

    fn new(source: Source) -> Self {
        Self {
            source,
            bytes_read: 0,
            text: String::new(),
            used: 0,
            rest: Vec::new(),
            after_carriage_return: false,
            number: 0,
        }
    }

    pub(super) fn is_sheet(&self) -> bool {
        matches!(self.source, Source::Sheet(_))
    }

    /// In the lines still to come.
    pub(super) fn has_quotation_mark(mut self) -> bool {
        while memchr::memchr(b'"', &self.text.as_bytes()[self.used..]).is_none() {
            if !self.refill().unwrap_or(false) {
                return false;
            }
        }
        true
    }

    /// Appends the next line to `line`, without its end. Returns whether there was one.
    #[inline(always)]
    pub fn read(&mut self, line: &mut String) -> io::Result<bool> {
        loop {
            if self.used == self.text.len() && !self.refill().inspect_err(|_| self.number += 1)? {
                return Ok(false);
            }
            let text = &self.text[self.used..];
            let length = memchr::memchr2(b'\n', b'\r', text.as_bytes()).expect("lines are whole");
            let is_return = text.as_bytes()[length] == b'\r';
            self.used += length + 1;
            if std::mem::replace(&mut self.after_carriage_return, is_return)
                && length == 0
                && !is_return
            {
                continue;
            }
            self.number += 1;
            line.push_str(&text[..length]);
            return if line.len() > MAX_LINE_BYTES { Err(too_long()) } else { Ok(true) };
        }
    }

    #[cold]
    fn refill(&mut self) -> io::Result<bool> {
        let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        // Whoever reads may be keeping the rows.
        memory::room_for(0, || "more of this file".into()).map_err(io::Error::other)?;
        let reader: &mut dyn Read = match &mut self.source {
            Source::File(file) => file.reader(|path| open_at(path, self.bytes_read))?,
            Source::Sheet(text) => text,
        };
        self.rest.reserve(MAX_LINE_BYTES + 1);
        let read = reader.take(MAX_LINE_BYTES as u64 + 1).read_to_end(&mut self.rest)?;
        self.bytes_read += read as u64;
        if read <= MAX_LINE_BYTES && self.rest.last().is_some_and(|last| !is_end(last)) {
            self.rest.push(b'\n');
        }
        let whole = match self.rest.iter().rposition(is_end) {
            Some(last) => &self.rest[..=last],
            None if self.rest.is_empty() => return Ok(false),
            None => return Err(too_long()),
        };
        self.text.clear();
        match std::str::from_utf8(whole) {
            Ok(text) => self.text.push_str(text),
            Err(_) => self.text.extend(whole.split_inclusive(is_end).map(text::decode)),
        }
        self.rest.drain(..whole.len());
        self.used = 0;
        Ok(true)
    }
}
