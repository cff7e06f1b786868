//! Workbooks in and out.

mod support;

use std::io::{Cursor, Write};
use std::path::Path;
use std::process::Output;

use calamine::{Data, Reader, Xlsx};
use proptest::prelude::*;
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

/// An ods file with these rows.
fn open_document(rows: &[String]) -> Vec<u8> {
    let table = format!(r#"<table:table table:name="S">{}</table:table>"#, rows.concat());
    let content = format!("<office:document-content>{table}</office:document-content>");
    zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

fn ods_row(attributes: &str, cells: &[&str]) -> String {
    let cell = |cell: &&str| match cell.split_once('=') {
        Some(_) => format!("<table:table-cell {cell}/>"),
        None => format!(r#"<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>"#),
    };
    format!("<table:table-row {attributes}>{}</table:table-row>", cells.iter().map(cell).collect::<String>())
}

const ODS_ONE: &str = r#"office:value-type="float" office:value="1""#;

/// Each format of workbook has the same sheet: a length merged over two rows, of which the second is hidden, and two
/// yields that are shown in percent.
fn assert_marks_are_read(name: &str, bytes: &[u8]) {
    let output = table(home_with(name, bytes).path(), &[name, "--add", "got = len * yield -> mm"]);
    assert_eq!(text(&output.stdout), "len (m),yield (%),got (mm)\n1,7%,70\n1,25%,250\n", "{output:?}");
    assert!(text(&output.stderr).contains("each of its rows (row 2)"), "{output:?}");
    assert!(text(&output.stderr).contains("hidden row is read like any other (row 3)"), "{output:?}");
}

const MARKED_HEADER: [&str; 2] = ["len (m)", "yield (%)"];

#[test]
fn an_xlsx_sheet_is_read_as_it_is_shown() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, MARKED_HEADER).unwrap().set_row_hidden(2).unwrap();
    sheet.merge_range(1, 0, 2, 0, "", &Format::new()).unwrap().write(1, 0, 1).unwrap();
    sheet.write_with_format(1, 1, 0.07, &Format::new().set_num_format_index(9)).unwrap();
    sheet.write_with_format(2, 1, 0.25, &Format::new().set_num_format("0.0 %")).unwrap();
    assert_marks_are_read("p.xlsx", &workbook.save_to_buffer().unwrap());
}

#[test]
fn a_merged_cell_of_a_grid_names_each_of_its_wells() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["Sample", "1", "2", "3"]).unwrap().write_column(1, 0, ["A", "B"]).unwrap();
    sheet.merge_range(1, 1, 2, 2, "s", &Format::new()).unwrap().write_column(1, 3, ["b", "c"]).unwrap();
    let output = table(home_with("p.xlsx", &workbook.save_to_buffer().unwrap()).path(), &["p.xlsx", "--wells"]);
    assert_eq!(text(&output.stdout), "well,Sample\nA1,s\nA2,s\nA3,b\nB1,s\nB2,s\nB3,c\n", "{output:?}");
}

#[test]
fn an_ods_sheet_is_read_as_it_is_shown() {
    let percent = |value: &str| format!(r#"office:value-type="percentage" office:value="{value}""#);
    let rows = [
        ods_row("", &MARKED_HEADER),
        ods_row("", &[&format!(r#"{ODS_ONE} table:number-rows-spanned="2""#), &percent("0.07")]),
        ods_row(r#"table:visibility="collapse""#, &[r#"table:style-name="covered""#, &percent("0.25")]),
    ];
    assert_marks_are_read("p.ods", &open_document(&rows));
}

fn words(numbers: &[u16]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// An xls file in which style 1 is `0%`, and style 2 is `0.0%`.
fn old_workbook(sheet: &[(u16, Vec<u8>)]) -> Vec<u8> {
    let record = |(kind, data): &(u16, Vec<u8>)| [words(&[*kind, data.len() as u16]), data.clone()].concat();
    let part = |kind: u16, records: &[(u16, Vec<u8>)]| {
        let all = [&[(0x809, words(&[0x600, kind, 0, 0, 0, 0, 0, 0]))], records, &[(0x0A, Vec::new())]].concat();
        all.iter().flat_map(record).collect::<Vec<u8>>()
    };
    let globals = |start: u16| {
        let style = |format| (0xE0, words(&[0, format, 0, 0, 0, 0, 0, 0, 0, 0]));
        let format = (0x41E, [words(&[164, 4]), b"\x000.0%".to_vec()].concat());
        part(
            5,
            &[format, style(0), style(9), style(164), (0x85, [words(&[start, 0, 0]), b"\x01\x00S".to_vec()].concat())],
        )
    };
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    let stream = [globals(globals(0).len() as u16), part(0x10, sheet)].concat();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}

fn xls_number(place_and_style: [u16; 3], number: f64) -> (u16, Vec<u8>) {
    (0x203, [&words(&place_and_style)[..], &number.to_le_bytes()].concat())
}

#[test]
fn an_xls_sheet_is_read_as_it_is_shown() {
    let label = |column: u16| {
        let title = MARKED_HEADER[usize::from(column)];
        (0x204, [&words(&[0, column, 0, title.len() as u16])[..], &[0], title.as_bytes()].concat())
    };
    let (hidden, merged) = ((0x208, words(&[2, 0, 2, 255, 0, 0, 0x20, 0])), (0xE5, words(&[1, 1, 2, 0, 0])));
    let numbers = [xls_number([1, 0, 0], 1.0), xls_number([1, 1, 1], 0.07), xls_number([2, 1, 2], 0.25)];
    assert_marks_are_read("p.xls", &old_workbook(&[&[hidden, label(0), label(1)][..], &numbers, &[merged]].concat()));
}

#[test]
fn an_xlsb_sheet_is_read_as_it_is_shown() {
    let part = |records: &[(u16, Vec<u8>)]| {
        let record = |(kind, data): &(u16, Vec<u8>)| {
            let kind = if *kind < 128 { vec![*kind as u8] } else { vec![*kind as u8 | 0x80, (kind >> 7) as u8] };
            [kind, vec![data.len() as u8], data.clone()].concat()
        };
        records.iter().flat_map(record).collect::<Vec<u8>>()
    };
    let wide = |text: &str| words(&[vec![text.len() as u16, 0], text.encode_utf16().collect()].concat());
    let row = |row: u16, flags: u16| (0, words(&[row, 0, 0, 0, 300, flags, 0, 0, 0]));
    let label = |column: u16| (6, [words(&[column, 0, 0, 0]), wide(MARKED_HEADER[usize::from(column)])].concat());
    let number = |column, style, number: f64| (5, [&words(&[column, 0, style, 0])[..], &number.to_le_bytes()].concat());
    let (style, mark) = (|format| (47, words(&[0, format, 0, 0, 0, 0, 0, 0])), |kind| (kind, Vec::new()));
    let workbook = [(156, [words(&[0, 0, 1, 0]), wide("r1"), wide("S")].concat()), mark(144), mark(157), mark(132)];
    let format = (44, [words(&[164]), wide("0.0%")].concat());
    let styles = [(615, words(&[1, 0])), format, (617, words(&[3, 0])), style(0), style(9), style(164)];
    let head = [(148, words(&[0, 0, 2, 0, 0, 0, 1, 0])), mark(145), row(0, 0), label(0), label(1)];
    let rows = [row(1, 0), number(0, 0, 1.0), number(1, 1, 0.07), row(2, 0x1000), number(1, 2, 0.25)];
    let foot = [mark(146), (176, words(&[1, 0, 2, 0, 0, 0, 0, 0]))];
    let relations = br#"<Relationships><Relationship Id="r1" Target="worksheets/sheet1.bin"/></Relationships>"#;
    let bytes = zipped(&[
        ("xl/workbook.bin", &part(&workbook)),
        ("xl/_rels/workbook.bin.rels", relations),
        ("xl/styles.bin", &part(&styles)),
        ("xl/worksheets/sheet1.bin", &part(&[&head[..], &rows, &foot].concat())),
    ]);
    assert_marks_are_read("p.xlsb", &bytes);
}

#[test]
fn durations_are_read_whole() {
    let time = |iso: &str| ods_row("", &[&format!(r#"office:value-type="time" office:time-value="{iso}""#)]);
    let bytes = open_document(&[ods_row("", &["t"]), time("P1DT02H30M"), time("PT90S"), time("PT36H00M00.5S")]);
    let output = table(home_with("p.ods", &bytes).path(), &["p.ods", "--convert", "t -> s"]);
    assert_eq!(text(&output.stdout), "t (s)\n95400\n90\n129600.5\n");

    let mut workbook = Workbook::new();
    let (sheet, clock) = (workbook.add_worksheet().write(0, 0, "t").unwrap(), Format::new().set_num_format("h:mm:ss"));
    sheet.write_column_with_format(1, 0, [1.5, 0.00025 / 86_400.0], &clock).unwrap();
    let home = home_with("p.xlsx", &workbook.save_to_buffer().unwrap());
    assert_eq!(text(&table(home.path(), &["p.xlsx", "--convert", "t -> s"]).stdout), "t (s)\n129600\n0.00025\n");
}

fn with_formula() -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().write_row(0, 0, ["id", "m (g)"]).unwrap();
    sheet.write_column(1, 0, ["a", "b"]).unwrap().write(1, 1, 1).unwrap().write_formula(2, 1, "=2*B2").unwrap();
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_formula_that_was_never_calculated_is_no_zero() {
    let output = table(home_with("p.xlsx", &with_formula()).path(), &["p.xlsx", "-d", "17", "--add", "r = m * 2/3"]);
    assert_eq!(text(&output.stdout), "id,m (g),r (g)\na,1,0.66666666666666667\nb,,\n");
    assert!(text(&output.stderr).contains("formula has no stored result"));
}

#[test]
fn only_a_workbook_of_one_plain_sheet_is_replaced() {
    let home = home_with("t.csv", b"id,lot,x (m),od\n1.10,2.9,1.10,0.10\n1.20,2.10,2,0.25\n");
    let write = |name: &str| table(home.path(), &["t.csv", "--add", "y = 2 * x", "-o", name]).status.code();
    for (name, bytes) in [("sheets.xlsx", plate()), ("formula.xlsx", with_formula()), ("misnamed.csv", plate())] {
        std::fs::write(home.path().join(name), &bytes).unwrap();
        assert_eq!((write(name), std::fs::read(home.path().join(name)).unwrap()), (Some(2), bytes));
    }
    assert_eq!([write("new.xlsx"), write("new.xlsx")], [Some(0); 2]);
    let [id, lot] = ["1.10", "2.9"].map(|text| Data::String(text.to_owned()));
    assert_eq!(
        rows_of(&home.path().join("new.xlsx"))[1],
        [id, lot, Data::Float(1.1), Data::Float(0.1), Data::Float(2.2)]
    );
}

#[test]
fn one_far_cell_gets_the_message_of_the_limit() {
    let mut xlsx = Workbook::new();
    xlsx.add_worksheet().write(0, 0, "a (m)").unwrap().write(900_000, 9000, 1).unwrap();
    let gap = ods_row(r#"table:number-rows-repeated="1000000""#, &[r#"table:number-columns-repeated="1""#]);
    let ods = open_document(&[
        ods_row("", &["a (m)"]),
        gap,
        ods_row("", &[r#"table:number-columns-repeated="90""#, ODS_ONE]),
    ]);
    let xls = old_workbook(&[xls_number([0, 0, 0], 1.0), xls_number([65_000, 1400, 0], 1.0)]);
    for bytes in [xlsx.save_to_buffer().unwrap(), ods, xls] {
        let output = table(home_with("p", &bytes).path(), &["p", "--to", "SI"]);
        assert!(output.status.code() == Some(1) && text(&output.stderr).contains("10000000 cells"), "{output:?}");
    }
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
    let refused = [
        (plate()[..2000].to_vec(), "damaged"),
        (flipped, "damaged"),
        ([&b"\xD0\xCF\x11\xE0"[..], &[7; 2000]].concat(), "damaged"),
        // It counts two merged ranges and has one, at which the reader panics.
        (old_workbook(&[(0xE5, words(&[2, 1, 2, 0, 0]))]), "damaged"),
        (zipped(&[("a.csv", b"a\n1\n")]), "not a workbook"),
        (zipped(&[("xl/workbook.xml", &vec![b' '; 257 << 20])]), "256 MiB"),
    ];
    for (bytes, cause) in refused {
        let output = table(home_with("p.xlsx", &bytes).path(), &["p.xlsx", "--to", "SI"]);
        assert!(output.status.code() == Some(2) && text(&output.stderr).contains(cause), "{cause}: {output:?}");
    }
}

#[test]
fn only_cells_of_text_show_the_decimal_mark() {
    let with_text = |text: &str| {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet().write(0, 0, "x (mL)").unwrap();
        sheet.write_column(1, 0, [1.234, 2.5]).unwrap().write(3, 0, text).unwrap();
        table(home_with("p.xlsx", &workbook.save_to_buffer().unwrap()).path(), &["p.xlsx", "--eval", "sum(x)"])
    };
    assert_eq!(text(&with_text("0,5").stdout), "4.234 mL\n");
    assert_eq!(text(&with_text("0.5").stdout), "4.234 mL\n");
    assert!(text(&with_text("1,500").stderr).contains("ambiguous"));
}

#[test]
fn durations_and_percentages_keep_their_decimals_under_a_decimal_comma() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().write_row(0, 0, ["t", "p"]).unwrap();
    sheet.write_with_format(1, 0, 11.5 / 86_400.0, &Format::new().set_num_format("h:mm:ss")).unwrap();
    sheet.write_with_format(1, 1, 0.01234, &Format::new().set_num_format("0.0%")).unwrap();
    let home = home_with("p.xlsx", &workbook.save_to_buffer().unwrap());
    let output = table(home.path(), &["p.xlsx", "--decimal-comma", "--eval", "t[0] -> s; p[0] -> ppm"]);
    assert_eq!(text(&output.stdout), "11.5 s\n12340 ppm\n", "{output:?}");
}

#[test]
fn only_text_that_is_no_value_is_marked_as_text() {
    let values = ["-5 mg/L", "-1,5", "-5.0 ± 0.2", "-3 + 4i", "-2e-7", "-$3", "-4 J/(g K)"];
    let formulas = ["-1+1", "-A1", "-2 +SUM(A1)", "-2 +cmd|x", "-2 +S!A1", "=5", "@x"];
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().write_row(0, 0, ["x (m)", "note"]).unwrap();
    sheet.write_column(1, 0, [1; 14]).unwrap().write_column(1, 1, [values, formulas].concat()).unwrap();
    let output =
        table(home_with("p.xlsx", &workbook.save_to_buffer().unwrap()).path(), &["p.xlsx", "--convert", "x -> m"]);
    let marks: Vec<bool> = text(&output.stdout).lines().skip(1).map(|line| line.contains('\'')).collect();
    assert_eq!(marks, [[false; 7], [true; 7]].concat(), "{output:?}");
}

/// How a table of text writes its numbers, and the flags that say so.
#[derive(Clone, Copy, Debug)]
struct Locale {
    decimal: &'static str,
    group: &'static str,
    flags: &'static [&'static str],
}

const LOCALES: [Locale; 5] = [
    Locale { decimal: ".", group: "", flags: &[] },
    Locale { decimal: ".", group: ",", flags: &["--thousands-comma"] },
    Locale { decimal: ",", group: "", flags: &[] },
    Locale { decimal: ",", group: ".", flags: &[] },
    Locale { decimal: ",", group: ".", flags: &["--decimal-comma"] },
];

impl Locale {
    fn written(self, thousandths: i64) -> String {
        let sign = if thousandths < 0 { "-" } else { "" };
        let whole = match thousandths.abs() / 1000 {
            whole @ 1000.. => format!("{}{}{:03}", whole / 1000, self.group, whole % 1000),
            whole => whole.to_string(),
        };
        match thousandths.abs() % 1000 {
            0 => format!("{sign}{whole}"),
            fraction => format!("{sign}{whole}{}{fraction:03}", self.decimal),
        }
    }
}

/// Most of these are written as `1.234` or `1,234`, which is a number under either mark.
fn thousandths() -> impl Strategy<Value = i64> {
    prop_oneof![-9_999..9_999_i64, (-9_000..9_000_i64).prop_map(|whole| whole * 1000), -9_000_000..9_000_000_i64]
}

proptest! {
    #![proptest_config(support::seeded(2))]

    #[test]
    fn numbers_keep_their_values_between_csv_and_xlsx(numbers in prop::collection::vec(thousandths(), 30)) {
        // The first number shows the decimal mark.
        let numbers = [&[500], &numbers[..]].concat();
        let row = |number: &i64| vec![Data::Float(*number as f64 / 1000.0), Data::Float(*number as f64)];
        let expected: Vec<Vec<Data>> = numbers.iter().map(row).collect();
        for locale in LOCALES {
            let rows = numbers.iter().map(|number| format!("{0};{0}\n", locale.written(*number)));
            let home = home_with("in.csv", ("a (g);b (g)\n".to_owned() + &rows.collect::<String>()).as_bytes());
            let run = |input: &str, output: &str, flags: &[&str]| {
                let arguments = [input, "-o", output, "--convert", "b -> mg", "--missing", "none"];
                let done = table(home.path(), &[&arguments, flags].concat());
                assert!(done.status.success(), "{locale:?}: {done:?}");
            };
            run("in.csv", "first.xlsx", locale.flags);
            run("first.xlsx", "second.csv", locale.flags);
            run("second.csv", "third.xlsx", locale.flags);
            for name in ["first.xlsx", "third.xlsx"] {
                prop_assert_eq!(&rows_of(&home.path().join(name))[1..], &expected[..], "{:?} in {}", locale, name);
            }
        }
    }
}
