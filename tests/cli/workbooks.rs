//! Excel's workbooks, built here from the XML that the standard describes.

use crate::support::fields;
use crate::tables::{accepted, run};
use serde_json::json;
use std::io::{Cursor, Write};

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const HEADER: &str = "'time|'participant|'action|'id|'quantity|'price";

fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in parts {
        zip.start_file(name, stored).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// `|` parts the cells. `'` starts a text, `@` a date or time, and all else is a number.
fn sheet(rows: &[&str]) -> String {
    let mut xml = String::new();
    for (row, cells) in (1..).zip(rows) {
        xml += &format!("<row r='{row}'>");
        for (column, cell) in ('A'..).zip(cells.split('|')).filter(|it| !it.1.is_empty()) {
            let content = match cell.split_at(1) {
                ("'", text) => format!("t='inlineStr'><is><t>{text}</t></is>"),
                ("@", days) => format!("s='1'><v>{days}</v>"),
                _ => format!("><v>{cell}</v>"),
            };
            xml += &format!("<c r='{column}{row}' {content}</c>");
        }
        xml += "</row>";
    }
    format!("<worksheet><sheetData>{xml}</sheetData></worksheet>")
}

fn workbook(from_1904: bool, sheets: &[(&str, &[&str])]) -> Vec<u8> {
    let relation = |id: &str, kind: &str, target: &str| {
        format!("<Relationship Id='{id}' Type='{RELATIONS}/{kind}' Target='{target}'/>")
    };
    let (mut listed, mut related, mut parts) = (String::new(), String::new(), Vec::new());
    for (name, rows) in sheets {
        listed += &format!("<sheet name='{name}' r:id='{name}'/>");
        related += &relation(name, "worksheet", &format!("worksheets/{name}.xml"));
        parts.push((format!("xl/worksheets/{name}.xml"), sheet(rows)));
    }
    let main = relation("main", "officeDocument", "xl/workbook.xml");
    let book = format!(
        "<workbook xmlns:r='{RELATIONS}'><workbookPr date1904='{}'/><sheets>{listed}</sheets></workbook>",
        u8::from(from_1904)
    );
    let styles =
        "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/></cellXfs></styleSheet>";
    let fixed = [
        ("[Content_Types].xml", "<Types/>".into()),
        ("_rels/.rels", format!("<Relationships>{main}</Relationships>")),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{related}</Relationships>")),
        ("xl/workbook.xml", book),
        ("xl/styles.xml", styles.into()),
    ];
    parts.extend(fixed.map(|(name, content)| (name.into(), content)));
    archive(&parts)
}

fn orders(rows: &[&str]) -> Vec<u8> {
    workbook(false, &[("Orders", &[&["'My orders", "", HEADER], rows].concat())])
}

#[test]
fn cells_are_read_as_excel_shows_them() {
    // Excel's day 46,083 is 2026-03-02, and 10:00 is 5/12 of a day.
    let file = orders(&[
        "@0.40625|'Meier, \"Jo\"|'buy|7|1500|19.125",
        "@46084.4166666667|'b|'buy||5|19.799999999999997",
        "@46084.41666811342|'b|'buy|'x|'5|'19,50 €",
    ]);
    let events = run(file).events("accepted");
    let read =
        events.iter().map(|it| fields(it, ["time", "participant", "id", "quantity", "price"]));
    assert_eq!(
        read.collect::<Vec<_>>(),
        [
            json!(["2026-03-02T09:45:00.000000000", "Meier, \"Jo\"", "7", 1500, "19.125"]),
            json!(["2026-03-03T10:00:00.000000000", "b", "#1", 5, "19.80"]),
            json!(["2026-03-03T10:00:00.125000000", "b", "x", 5, "19.50"]),
        ]
    );
    // The other count of days starts 1,462 days later.
    let from_1904 = workbook(true, &[("A", &[HEADER, "@44622.5|'a|'buy||5|19"])]);
    assert_eq!(accepted(run(from_1904), "time"), ["2026-03-03T12:00:00.000000000"]);
}

#[test]
fn the_sheet_that_is_read_is_named() {
    let rows = [HEADER, "@0.5|'a|'buy||5|19"];
    let output = run(workbook(false, &[("Cover", &["'Hello"]), ("Blank", &[]), ("May", &rows)]));
    assert!(output.err.contains("the sheet `May` is read, and not `Cover`\n"), "{}", output.err);
    assert_eq!(accepted(output, "price"), ["19.00"]);
}

#[test]
fn a_doubtful_cell_is_refused_with_its_row() {
    let refused = |row: &str, cause: &str| {
        run(orders(&["@0.5|'a|'buy||5|19.5", row])).refused(&["o.csv:5", cause]);
    };
    refused("@0.5|'a|'buy||5|'1.250", "ambiguous");
    refused("@0.5|'a|'buy|1234567890123450000|5|19", "last digits");
    refused("46083.5|'a|'buy||5|19", "format the column as date and time");
}

#[test]
fn a_damaged_workbook_and_a_plain_archive_are_refused() {
    let mut file = orders(&["@0.5|'a|'buy||5|19.75"]);
    run(&file[..file.len() / 2]).refused(&["cut short"]);
    let place = file.windows(5).position(|it| it == b"19.75").unwrap();
    file[place] = b'2';
    run(file).refused(&["the workbook is damaged"]);
    run(archive(&[("o.csv".into(), "time".into())])).refused(&["a zip archive", "unpack it"]);
}
