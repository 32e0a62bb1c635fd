//! Files that are compressed with gzip or Zstandard are read as if they were not.

use ruzstd::decoding::{FrameDecoder, StreamingDecoder};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

pub(crate) type Bytes = BufReader<Box<dyn Read + Send>>;

pub(crate) fn open(path: &Path) -> io::Result<Bytes> {
    let mut file = BufReader::new(File::open(path)?);
    let plain: Box<dyn Read + Send> = match file.fill_buf()? {
        [0x1f, 0x8b, ..] => Box::new(flate2::bufread::MultiGzDecoder::new(file)),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Box::new(Frames(Some(frame(file)?))),
        _ => Box::new(file),
    };
    Ok(BufReader::new(plain))
}

type Frame = StreamingDecoder<BufReader<File>, FrameDecoder>;

fn frame(file: BufReader<File>) -> io::Result<Frame> {
    StreamingDecoder::new(file).map_err(io::Error::other)
}

/// The library's decoder ends with the first frame, and Databento writes several.
struct Frames(Option<Frame>);

impl Read for Frames {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            let read = decoder.read(buffer)?;
            if read > 0 {
                return Ok(read);
            }
            let mut file = self.0.take().expect("it is being read").into_inner();
            if !file.fill_buf()?.is_empty() {
                self.0 = Some(frame(file)?);
            }
        }
        Ok(0)
    }
}
