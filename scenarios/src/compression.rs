//! Files that are compressed with gzip, Zstandard, bzip2 or xz are read as if they were not.

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};
use std::path::Path;

pub(crate) type Bytes = BufReader<Box<dyn Read + Send>>;

/// What the name of a compressed file ends in.
pub(crate) const EXTENSIONS: &[&str] = &["gz", "gzip", "zst", "zstd", "bz2", "xz"];
/// Enough to tell every format, of which tar has the latest mark.
const HEAD_BYTES: u64 = 512;
const BUFFER_BYTES: usize = 1 << 15;
/// A browser may compress a download once more.
const MOST_LAYERS: usize = 2;
const MOST_WINDOW_MIB: u32 = 128;

#[derive(Clone, Copy)]
enum Method {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

impl Method {
    fn of(head: &[u8]) -> Option<Self> {
        Some(match head {
            [0x1f, 0x8b, ..] => Self::Gzip,
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Zstd,
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Self::Bzip2,
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Self::Xz,
            _ => return None,
        })
    }

    fn unpack(self, packed: Bytes) -> Unpacked {
        let (method, decoder): (_, Box<dyn Read + Send>) = match self {
            Self::Gzip => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(packed))),
            Self::Zstd => ("zstd", Box::new(Frames { packed, frame: None })),
            Self::Bzip2 => ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(packed))),
            Self::Xz => {
                // The decoder needs a little more than its window.
                let kilobytes = (MOST_WINDOW_MIB + 1) << 10;
                ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, kilobytes)))
            }
        };
        Unpacked { method, decoder }
    }
}

/// The first `fill_buf` shows at least 512 bytes, or the whole file.
pub(crate) fn open(path: &Path) -> io::Result<Bytes> {
    let mut bytes = with_head(File::open(path)?)?;
    for _ in 0..=MOST_LAYERS {
        let head = bytes.fill_buf()?;
        if let Some(cause) = crate::foreign::refusal(head) {
            return Err(io::Error::other(cause));
        }
        match Method::of(head) {
            Some(method) => bytes = with_head(method.unpack(bytes))?,
            None => return Ok(bytes),
        }
    }
    Err(io::Error::other("it is compressed more than twice over; unpack it first"))
}

fn with_head(mut bytes: impl Read + Send + 'static) -> io::Result<Bytes> {
    let mut head = Vec::new();
    bytes.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok(BufReader::with_capacity(BUFFER_BYTES, Box::new(Cursor::new(head).chain(bytes))))
}

/// A checksum comes last, so damage may first show as a bad row. This reads on to find out.
pub(crate) fn damage(path: &Path) -> Option<String> {
    // A pipe cannot be read again.
    let file = path.is_file().then(|| File::open(path))?.ok()?;
    Method::of(with_head(file).ok()?.fill_buf().ok()?)?;
    let read = open(path).and_then(|mut bytes| io::copy(&mut bytes, &mut io::sink()));
    read.err().map(|error| error.to_string())
}

/// Puts the decoders' errors into the same words.
struct Unpacked {
    method: &'static str,
    decoder: Box<dyn Read + Send>,
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            let method = self.method;
            io::Error::other(match error.kind() {
                ErrorKind::Interrupted => return error,
                ErrorKind::OutOfMemory => format!(
                    "the window of a {method} file is at most {MOST_WINDOW_MIB} MiB; unpack it first"
                ),
                ErrorKind::UnexpectedEof => {
                    format!("the {method} file is damaged: it is cut short; get a new copy")
                }
                _ => format!("the {method} file is damaged or cut short: {error}; get a new copy"),
            })
        })
    }
}

/// The library's reader ends with the first frame, and does not compare the checksum.
struct Frames {
    packed: Bytes,
    frame: Option<FrameDecoder>,
}

impl Frames {
    fn start_frame(&mut self) -> io::Result<()> {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(u64::from(MOST_WINDOW_MIB) << 20);
        match frame.init(&mut self.packed) {
            Ok(()) => self.frame = Some(frame),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut skipped = self.packed.by_ref().take(length.into());
                if io::copy(&mut skipped, &mut io::sink())? < length.into() {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                return Err(ErrorKind::OutOfMemory.into());
            }
            Err(_) => return Err(io::Error::other("a frame has a bad header")),
        }
        Ok(())
    }
}

impl Read for Frames {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match &mut self.frame {
                None if self.packed.fill_buf()?.is_empty() => return Ok(0),
                None => self.start_frame()?,
                Some(frame) if frame.can_collect() > 0 => return frame.read(buffer),
                Some(frame) if frame.is_finished() => {
                    let stated = frame.get_checksum_from_data();
                    if stated.is_some() && stated != frame.get_calculated_checksum() {
                        return Err(io::Error::other("its checksum does not match"));
                    }
                    self.frame = None;
                }
                Some(frame) => {
                    let block = BlockDecodingStrategy::UptoBlocks(1);
                    let decoded = frame.decode_blocks(&mut self.packed, block);
                    decoded.map_err(|_| io::Error::other("a block cannot be decoded"))?;
                }
            }
        }
    }
}
