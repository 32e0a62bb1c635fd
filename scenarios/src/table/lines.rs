//! A text file, one line at a time, whatever its line ends.

use crate::text;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

pub(super) const MAX_LINE_BYTES: usize = 1 << 16;

pub(super) struct Lines {
    reader: BufReader<Box<dyn Read + Send>>,
    bytes: Vec<u8>,
    after_carriage_return: bool,
    /// The number of the line read last, from 1.
    pub number: usize,
}

impl Lines {
    pub fn open(path: &Path) -> io::Result<Self> {
        let file: Box<dyn Read + Send> = Box::new(text::open(path)?);
        let reader = BufReader::with_capacity(1 << 16, file);
        Ok(Self { reader, bytes: Vec::new(), after_carriage_return: false, number: 0 })
    }

    /// Appends the next line to `line`, without its end. Returns whether there was one.
    pub fn read(&mut self, line: &mut String) -> io::Result<bool> {
        if self.after_carriage_return && self.reader.fill_buf()?.first() == Some(&b'\n') {
            self.reader.consume(1);
        }
        if self.reader.fill_buf()?.is_empty() {
            return Ok(false);
        }
        self.number += 1;
        self.bytes.clear();
        loop {
            let buffer = self.reader.fill_buf()?;
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            self.bytes.extend_from_slice(&buffer[..length]);
            self.after_carriage_return = buffer.get(length) == Some(&b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if line.len() + self.bytes.len() > MAX_LINE_BYTES {
                return Err(io::Error::other("a row is at most 65,536 bytes long"));
            }
            if end.is_some() || length == 0 {
                line.push_str(&text::decode(&self.bytes));
                return Ok(true);
            }
        }
    }
}
