//! What a table comes in: a compressed file, a workbook or daily files. The first byte picks one.
#![no_main]

use parkett_fuzz::{parkett, write};
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;

const MARKS: [&[u8]; 6] = [
    b"\x1f\x8b\x08",
    b"\x28\xb5\x2f\xfd",
    b"\x50\x2a\x4d\x18",
    b"BZh9",
    b"\xfd7zXZ\0",
    b"PK\x03\x04",
];
const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// With its checksums right, so that `cells` reach the reader behind them.
fn workbook(cells: &[u8]) -> zip::result::ZipResult<Vec<u8>> {
    let relation = |kind: &str, target: &str| {
        let relation =
            format!("<Relationship Id='a' Type='{RELATIONS}/{kind}' Target='{target}'/>");
        format!("<Relationships>{relation}</Relationships>").into_bytes()
    };
    let sheets = "<sheets><sheet name='a' r:id='a'/></sheets>";
    let styles =
        "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/></cellXfs></styleSheet>";
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [
        ("[Content_Types].xml", b"<Types/>".to_vec()),
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/a.xml")),
        ("xl/workbook.xml", format!("<workbook xmlns:r='{RELATIONS}'>{sheets}</workbook>").into()),
        ("xl/styles.xml", styles.into()),
        ("xl/worksheets/a.xml", [b"<worksheet><sheetData>", cells, b"</sheetData>"].concat()),
    ] {
        zip.start_file(name, SimpleFileOptions::default())?;
        zip.write_all(&content)?;
    }
    Ok(zip.finish()?.into_inner())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((kind, rest)) = data.split_first() else { return };
    let mut orders = "'t.csv'";
    match usize::from(kind % 8) {
        6 => write("t.csv", workbook(rest).expect("it fits into memory")),
        7 => {
            let half = rest.iter().position(|byte| *byte == b'#').unwrap_or(0);
            write("03.03.csv", &rest[..half]);
            write("2026-03-02.csv", rest.get(half + 1..).unwrap_or_default());
            orders = "['03.03.csv', '2026-03-02.csv']";
        }
        mark => write("t.csv", [MARKS[mark], rest].concat()),
    }
    let instrument = format!("symbol = 'X'\nreference_price = 20\norders = {orders}");
    write("s.toml", format!("days = 2\n[[instrument]]\n{instrument}"));
    parkett("run s.toml");
});
