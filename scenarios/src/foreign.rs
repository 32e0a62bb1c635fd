//! Formats that users bring and Parkett does not read, each with the way out.

const UNPACK: &str = "unpack it, and name the files or their folder";
const AS_CSV: &str = "save it as CSV";
const FROM_PYTHON: &str =
    "save it as CSV, or load it in Python and put the data frame into a scenario dict";

/// The place of a format's mark, the mark, what the file is, and what to do.
const FORMATS: &[(usize, &[u8], &str, &str)] = &[
    (0, b"PAR1\x15", "a Parquet file", "save it as CSV, or name it in a scenario dict in Python"),
    (0, b"ARROW1\0", "an Arrow or Feather file", FROM_PYTHON),
    (0, b"\x89HDF\r\n", "an HDF5 file", FROM_PYTHON),
    (0, b"\x93NUMPY", "a NumPy file", FROM_PYTHON),
    (0, b"\x80\x04\x95", "a Python pickle", FROM_PYTHON),
    (0, b"\x80\x05\x95", "a Python pickle", FROM_PYTHON),
    (0, b"Obj\x01", "an Avro file", FROM_PYTHON),
    (0, b"SQLite format 3\0", "an SQLite database", "export the table as CSV"),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7z archive", UNPACK),
    (0, b"Rar!\x1a\x07", "a RAR archive", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
    (0, b"\x04\x22\x4d\x18", "compressed with LZ4", "unpack it first"),
    (0, b"\x5d\0\0", "compressed with LZMA", "unpack it first"),
    (0, b"LZIP\x01", "compressed with lzip", "unpack it first"),
    (0, b"\x1f\x9d", "compressed with Unix compress", "unpack it first"),
    (
        0,
        b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
        "an old Excel file (xls), or a workbook with a password",
        "save it as xlsx without a password, or as CSV",
    ),
    (0, b"%PDF-", "a PDF document", "export the data as CSV"),
    (0, b"<?xml ", "an XML document", AS_CSV),
    (0, b"<!DOCTYPE html", "a web page", "download the data itself"),
    (0, b"<!doctype html", "a web page", "download the data itself"),
    (0, b"<html", "a web page", "download the data itself"),
    (0, b"version https://git-lfs", "a Git LFS pointer", "fetch the data with `git lfs pull`"),
];

fn message(what: &str, way_out: &str) -> String {
    format!("it is {what}, which Parkett does not read; {way_out}")
}

/// Why a file that starts with `head` is not read.
pub(crate) fn refusal(head: &[u8]) -> Option<String> {
    let has = |at: usize, mark: &[u8]| head.get(at..).is_some_and(|it| it.starts_with(mark));
    let (_, _, what, way_out) = FORMATS.iter().find(|(at, mark, ..)| has(*at, mark))?;
    Some(message(what, way_out))
}

/// An xlsx workbook is a zip archive too.
pub(crate) fn is_zip(head: &[u8]) -> bool {
    matches!(head, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

/// For a zip archive that is no xlsx workbook. `has` says whether it holds a file of a name.
pub(crate) fn zip_refusal(has: impl Fn(&str) -> bool) -> String {
    if has("xl/workbook.bin") {
        message("a binary Excel workbook (xlsb)", "save it as xlsx or CSV")
    } else if has("content.xml") {
        message("an OpenDocument file", "save it as xlsx or CSV")
    } else {
        message("a zip archive", UNPACK)
    }
}
