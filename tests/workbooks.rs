//! Workbooks in and out.

mod support;

use std::io::{Cursor, Write};
use std::path::Path;
use std::process::Output;

use calamine::{Data, Reader, Xlsx};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use zip::write::SimpleFileOptions;

fn table(home: &Path, arguments: &[&str]) -> Output {
    support::command_in(support::BINARY, home).arg("table").args(arguments).output().unwrap()
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

/// A cover sheet, and then the data.
fn plate() -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().set_name("Cover").unwrap().write_column(0, 0, ["len (in)", "2"]).unwrap();
    let sheet = workbook.add_worksheet().set_name("Data").unwrap();
    sheet.write_row(0, 0, ["id", "day", "took", "conc (uM)", "note"]).unwrap();
    for (row, (id, conc, note)) in (1..).zip([("007", 0.1, "=1+1"), ("12", 1e-20, "-")]) {
        sheet.write(row, 0, id).unwrap().write(row, 3, conc).unwrap().write(row, 4, note).unwrap();
        let day = ExcelDateTime::from_ymd(2030, 1, 2).unwrap();
        sheet.write_with_format(row, 1, &day, &Format::new().set_num_format("d.m.yy")).unwrap();
        sheet.write_with_format(row, 2, 150.0 / 86_400.0, &Format::new().set_num_format("h:mm:ss")).unwrap();
    }
    workbook.save_to_buffer().unwrap()
}

fn home_with(name: &str, bytes: &[u8]) -> tempfile::TempDir {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join(name), bytes).unwrap();
    home
}

fn rows_of(path: &Path) -> Vec<Vec<Data>> {
    let mut workbook: Xlsx<_> = calamine::open_workbook(path).unwrap();
    workbook.worksheet_range_at(0).unwrap().unwrap().rows().map(<[Data]>::to_vec).collect()
}

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn the_sheet_with_the_columns_becomes_csv() {
    let home = home_with("p.xlsx", &plate());
    let output = table(home.path(), &["p.xlsx", "--convert", "conc -> nM", "--convert", "took -> min"]);
    let rows = "id,day,took (min),conc (nM),note\n007,2030-01-02,2.5,100,'=1+1\n12,2030-01-02,2.5,1e-17,-\n";
    assert_eq!(text(&output.stdout), rows);
    assert!(text(&output.stderr).contains("only `Data`") && text(&output.stderr).contains("spreadsheet would run"));
    for sheet in ["cover", "1"] {
        assert_eq!(text(&table(home.path(), &["p.xlsx", "--sheet", sheet, "--to", "mm"]).stdout), "len (mm)\n50.8\n");
    }
    assert!(text(&table(home.path(), &["p.xlsx", "--sheet", "x"]).stderr).contains("only `Cover`, `Data`"));
}

#[test]
fn in_a_new_workbook_each_cell_keeps_its_type() {
    let home = home_with("p.xlsx", &plate());
    assert!(table(home.path(), &["p.xlsx", "--convert", "conc -> nM", "-o", "out.xlsx"]).status.success());
    let (rows, string) = (rows_of(&home.path().join("out.xlsx")), |text: &str| Data::String(text.to_owned()));
    assert_eq!([&rows[1][0], &rows[2][0], &rows[1][4]], [&string("007"), &string("12"), &string("=1+1")]);
    assert_eq!([&rows[0][3], &rows[1][3]], [&string("conc (nM)"), &Data::Float(100.0)]);
    assert!(matches!(&rows[1][1], Data::DateTime(day) if day.to_ymd_hms_milli() == (2030, 1, 2, 0, 0, 0, 0)));

    std::fs::write(home.path().join("t.csv"), "id;x (m)\n007;1,5\n1E5;2\n").unwrap();
    assert!(table(home.path(), &["t.csv", "--convert", "x -> km", "-o", "out.xlsx"]).status.success());
    let rows = rows_of(&home.path().join("out.xlsx"));
    assert_eq!(rows[1..], [[string("007"), Data::Float(0.0015)], [string("1E5"), Data::Float(0.002)]]);
}

#[test]
fn an_open_document_sheet_is_read() {
    let cell = |value: &str| match value.parse::<f64>() {
        Ok(_) => format!(r#"<table:table-cell office:value-type="float" office:value="{value}"/>"#),
        Err(_) => {
            format!(r#"<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>"#)
        }
    };
    let rows = ["len (in)", "0.1"].map(|value| format!("<table:table-row>{}</table:table-row>", cell(value))).concat();
    let content = format!(
        r#"<office:document-content><table:table table:name="S">{rows}</table:table></office:document-content>"#
    );
    let parts: [(&str, &[u8]); 3] = [
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ];
    let home = home_with("p.ods", &zipped(&parts));
    assert_eq!(text(&table(home.path(), &["p.ods", "--to", "mm"]).stdout), "len (mm)\n2.54\n");
}

#[test]
fn the_input_workbook_is_never_replaced() {
    let (bytes, home) = (plate(), tempfile::tempdir().unwrap());
    std::fs::write(home.path().join("p.xlsx"), &bytes).unwrap();
    let output = table(home.path(), &["p.xlsx", "--convert", "conc -> nM", "-o", "./p.xlsx"]);
    assert_eq!(output.status.code(), Some(2));
    assert_eq!(std::fs::read(home.path().join("p.xlsx")).unwrap(), bytes);
}

#[test]
fn a_damaged_or_oversized_workbook_is_refused() {
    let mut flipped = plate();
    flipped[100] ^= 0xFF;
    let mut far_corner = Workbook::new();
    far_corner.add_worksheet().write(0, 0, "a (m)").unwrap().write(900_000, 9000, 1).unwrap();
    let refused = [
        (plate()[..2000].to_vec(), "damaged"),
        (flipped, "damaged"),
        ([&b"\xD0\xCF\x11\xE0"[..], &[7; 2000]].concat(), "damaged"),
        (zipped(&[("a.csv", b"a\n1\n")]), "no workbook"),
        (zipped(&[("xl/workbook.xml", &vec![b' '; 257 << 20])]), "256 MiB"),
        (far_corner.save_to_buffer().unwrap(), "10000000 cells"),
    ];
    for (bytes, cause) in refused {
        let output = table(home_with("p.xlsx", &bytes).path(), &["p.xlsx", "--to", "SI"]);
        assert!(output.status.code() == Some(2) && text(&output.stderr).contains(cause), "{cause}: {output:?}");
    }
}
