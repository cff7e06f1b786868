//! Ways into the parsers and readers, for the fuzzer in `.ci/fuzz` and for the quick seeded run below.
//! Each takes any bytes, and must neither panic nor hang.

use std::io::{Cursor, Write};

use crate::error::{Error, Note};
use crate::input::{Commas, Decoder, Missing};
use crate::list::{ListSettings, convert_list};
use crate::number::Math;
use crate::output::{Reporter, Sink};
use crate::render::{Origin, Printer, Style, diagnostic, json};
use crate::session::{Conversion, Session, Syntax};
use crate::table::workbook::{SEPARATOR, Sheet, Written, is_workbook};
use crate::table::{TableSettings, Wells, convert_table};
use crate::{Options, catalog};

/// A reporter that renders each note and error, checks it, and keeps the text.
#[derive(Default)]
pub(crate) struct Transcript(pub String);

impl Reporter for Transcript {
    fn note(&mut self, note: &Note) {
        self.0 += &format!("note: {}\n", note.text);
    }

    fn error(&mut self, error: &Error, input: &str, origin: Origin) {
        assert!(
            error.span().is_none_or(|span| input.get(span).is_some()),
            "the span of `{error}` is outside the input"
        );
        assert_valid_json(&json::failure(json::Fault::of(error), None, None));
        self.0 += &(diagnostic(error, input, origin, false) + "\n");
    }
}

fn assert_valid_json(object: &str) {
    // The reader refuses a number beyond the range of floats, which JSON itself allows.
    let fault = serde_json::from_str::<serde_json::Value>(object)
        .err()
        .filter(|error| !error.to_string().contains("out of range"));
    assert!(fault.is_none(), "{object}");
}

/// Makes a session with a low step limit, so that a slow run means a fault.
fn session(options: Options) -> Session {
    let mut session = Session::new(options);
    session.step_limit = Some(500_000);
    session
}

fn run(session: &mut Session, text: &str) {
    let options = session.options.clone();
    let printer = Printer::new(&options, Style::Json);
    match session.run(text, &|value, math| printer.print(value, math)) {
        Ok(reply) => reply
            .results
            .iter()
            .filter_map(|result| result.fields.as_ref())
            .for_each(|fields| assert_valid_json(&json::result(fields, &[], &[], None))),
        Err(error) => Transcript::default().error(&error, text, Origin::default()),
    }
}

/// Runs the bytes as statements. The length of the input picks the options.
pub fn expression(bytes: &[u8]) {
    let options = Options {
        strict: bytes.len() % 7 == 1,
        implied_errors: bytes.len() % 5 == 1,
        monte_carlo: (bytes.len() % 3 == 1).then_some(20),
        ..Options::default()
    };
    run(&mut session(options), &String::from_utf8_lossy(bytes));
}

/// Loads the bytes before an `@` as a definitions file, and runs the rest as a statement.
pub fn definitions(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (file, statement) = text.split_once('@').unwrap_or((&text, ""));
    let mut session = session(Options::default());
    match session.load_definitions(file) {
        Ok(_) => run(&mut session, statement),
        Err(error) => Transcript::default().error(&error, file, Origin::default()),
    }
}

fn commas(bytes: &[u8]) -> Commas {
    [Commas::Unknown, Commas::Decimal, Commas::Thousands][bytes.len() % 3]
}

/// Returns what `convert` prints for a list, and what it reports.
pub(crate) fn converted(
    input: impl std::io::Read,
    from: Option<&str>,
    to: &str,
    (options, style): (&Options, Style),
    settings: ListSettings,
) -> (String, String) {
    let mut session = session(options.clone());
    if style != Style::Json {
        session.give_notes_once();
    }
    let from = from.map(|from| session.prepare_unit(from).expect("a unit"));
    let conversion = Conversion::new(from, Some(session.prepare_target(to).expect("a target")));
    let (mut output, mut transcript) = (Vec::new(), Transcript::default());
    let _ = convert_list(
        &mut session,
        &conversion,
        settings,
        &Missing::default(),
        &mut Decoder::new(input, None),
        &mut Sink::new(&mut output, &mut transcript, style),
    );
    (String::from_utf8(output).expect("UTF-8"), transcript.0)
}

/// Converts the bytes as a list, on which the fast path and the evaluator must agree.
pub fn list(bytes: &[u8]) {
    let [fast, general] = [false, true].map(|never_fast| {
        let settings = ListSettings { never_fast, commas: commas(bytes), ..ListSettings::default() };
        converted(
            bytes,
            Some("km"),
            ["mi", "ft, in", "best"][bytes.len() / 3 % 3],
            (&Options::default(), Style::Full),
            settings,
        )
        .0
    });
    assert_eq!(fast, general);
}

/// Converts the bytes as a table that may have the columns `a` and `b`. The kernel and the evaluator must agree.
pub fn table(bytes: &[u8]) {
    let additions = if bytes.len().is_multiple_of(2) { vec!["c = a * b".to_owned()] } else { Vec::new() };
    let settings = match bytes.len() % 7 {
        1 => TableSettings::default(),
        3 => TableSettings { target: Some("SI".to_owned()), ..TableSettings::default() },
        5 => TableSettings {
            conversions: vec!["$2 -> K".to_owned()],
            units: vec!["$2=degC".to_owned()],
            has_no_header: true,
            ..TableSettings::default()
        },
        _ => TableSettings { conversions: vec!["a -> cm".to_owned()], additions, ..TableSettings::default() },
    };
    assert_kernel_agrees(bytes, settings);
}

fn assert_kernel_agrees(bytes: &[u8], settings: TableSettings) {
    let compiled = tabled(bytes, &settings, &mut session(Options::default()));
    assert_eq!(
        compiled,
        tabled(bytes, &TableSettings { never_compiles: true, ..settings }, &mut session(Options::default()))
    );
}

/// Returns what `table` prints, and what it reports.
pub(crate) fn tabled(bytes: &[u8], settings: &TableSettings, session: &mut Session) -> (String, String) {
    session.give_notes_once();
    let (mut output, mut transcript) = (Vec::new(), Transcript::default());
    let mut sink = Sink::new(&mut output, &mut transcript, Style::ValueOnly);
    let _ = convert_table(session, settings, &mut Decoder::new(bytes, None), &mut sink).and_then(|_| sink.flush());
    (String::from_utf8(output).expect("UTF-8"), transcript.0)
}

/// Reads the bytes as the grids of a plate, which may have the titles `a` and `b`.
pub fn grid(bytes: &[u8]) {
    let Ok(Some(text)) = Wells::read_text(&mut Decoder::new(bytes, None)) else { return };
    let settings = TableSettings { title_lines: (bytes.len() % 5 == 1).then_some(1), ..TableSettings::default() };
    match Wells::new(&text, &settings) {
        Ok(wells) => {
            assert!(wells.text.starts_with(b"well"));
            let settings = TableSettings {
                additions: Vec::from_iter(bytes.len().is_multiple_of(2).then(|| "c = a * b".to_owned())),
                separator: Some(wells.separator),
                title_lines: Some(0),
                copies_rows: true,
                ..settings
            };
            assert_kernel_agrees(&wells.text, settings);
        }
        Err(error) => Transcript::default().error(&error, "", Origin::default()),
    }
}

/// Packs `parts` into a workbook file. Each part is a line `@@NAME` and its content. The fuzzer changes the parts and
/// not the file, since checksums would stop nearly every change before it reached a sheet.
fn packed(parts: &[u8]) -> std::io::Result<Vec<u8>> {
    if let Some(stream) = parts.strip_prefix(b"@@Workbook\n") {
        let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new()))?;
        file.create_stream("Workbook")?.write_all(stream)?;
        return Ok(file.into_inner().into_inner());
    }
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let starts: Vec<usize> = memchr::memmem::find_iter(parts, "@@").chain([parts.len()]).collect();
    for bounds in starts.windows(2) {
        let mut part = parts[bounds[0] + 2..bounds[1]].splitn(2, |byte| *byte == b'\n');
        archive.start_file(String::from_utf8_lossy(part.next().unwrap_or_default()), stored)?;
        archive.write_all(part.next().unwrap_or_default())?;
    }
    Ok(archive.finish()?.into_inner())
}

/// Reads the bytes as a workbook, whole or in parts, converts it and writes it out. Returns the CSV, if it got that
/// far.
pub fn workbook(bytes: &[u8]) -> Option<Vec<u8>> {
    let file = if is_workbook(bytes) { bytes.to_vec() } else { packed(bytes).ok()? };
    let (has_grids, writes_workbook) = (bytes.len() % 3 == 1, bytes.len() % 8 == 1);
    let (sheet, _) = Sheet::read(&file[..], None, &["a".to_owned()], has_grids).ok()?;
    // One far cell makes megabytes of commas, which would only slow the search.
    let text = Some(sheet.as_text()).filter(|text| text.len() < 1 << 16)?;
    if has_grids {
        grid(&text);
    }
    let settings = TableSettings {
        target: Some("SI".to_owned()),
        separator: Some(SEPARATOR),
        writes_workbook,
        ..TableSettings::default()
    };
    let (mut output, mut transcript) = (Vec::new(), Transcript::default());
    let mut sink = Sink::new(&mut output, &mut transcript, Style::ValueOnly);
    let mut input = Decoder::new(&text[..], Some(encoding_rs::UTF_8));
    let style = convert_table(&session(Options::default()), &settings, &mut input, &mut sink).ok()?;
    sink.flush().ok()?;
    let written = Written { text: std::str::from_utf8(&output).expect("UTF-8"), style: &style, original: Some(&sheet) };
    if writes_workbook && let Ok(new) = written.as_xlsx() {
        assert!(Sheet::read(&new[..], Some("1"), &[], false).is_ok(), "what was written cannot be read");
    }
    Some(written.as_csv().0)
}

/// Reads the bytes as a chemical formula.
pub fn formula(bytes: &[u8]) {
    if let Ok(mass) = catalog::molar_mass(&String::from_utf8_lossy(bytes), &Math::default()) {
        assert!(!mass.value.is_negative());
    }
}

/// Reads the bytes as a UCUM code. A valid code must print as itself, and a code that a hint proposes must be valid.
pub fn ucum(bytes: &[u8]) {
    let (code, mut session) = (String::from_utf8_lossy(bytes), session(Options::default()));
    session.syntax = Syntax::Ucum;
    match session.unit_of(&code) {
        Ok(unit) => assert!(unit.to_string() == code.trim_matches(crate::syntax::is_space) || unit.terms().len() < 2),
        Err(error) => {
            let hint = error.help().iter().find_map(|help| help.strip_prefix("UCUM writes `")?.strip_suffix('`'));
            assert!(hint.is_none_or(|hint| session.is_code(hint)));
            Transcript::default().error(&error, &code, Origin::default());
        }
    }
    let value = format!("2 {code}");
    if let Err(error) = session.run_converting(&value, &Conversion::default(), &|_, _| Ok(())) {
        Transcript::default().error(&error, &value, Origin::default());
    }
}

/// Returns the settings of a property test that runs the same `cases` every time, or `THOROUGH` times as many.
#[cfg(test)]
pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    let factor = std::env::var("THOROUGH").map_or(1, |factor| factor.parse().expect("THOROUGH is a whole number"));
    Config { cases: cases * factor, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    /// Returns the entries of the fuzzer's dictionary.
    fn pieces() -> Vec<Vec<u8>> {
        let lines =
            include_str!("../../tests/words.dict").lines().filter_map(|line| line.strip_prefix('"')?.strip_suffix('"'));
        let unescaped = |(index, part): (usize, &str)| match index {
            0 => part.as_bytes().to_vec(),
            _ => [&[u8::from_str_radix(&part[..2], 16).unwrap()], &part.as_bytes()[2..]].concat(),
        };
        lines.map(|word| word.split("\\x").enumerate().flat_map(unescaped).collect()).collect()
    }

    fn soup() -> impl Strategy<Value = Vec<u8>> {
        let piece = prop_oneof![12 => prop::sample::select(pieces()), 4 => Just(b" ".to_vec()), 1 => any::<u8>().prop_map(|byte| vec![byte])];
        prop::collection::vec(piece, 0..10).prop_map(|pieces| pieces.concat())
    }

    /// Returns the parts of an ods file whose one row of data has `cell`.
    fn open_document(cell: &[u8]) -> Vec<u8> {
        let row = |text: &[u8]| {
            let start = br#"<table:table-row><table:table-cell office:value-type="string"><text:p>"#;
            [start, text, b"</text:p></table:table-cell></table:table-row>"].concat()
        };
        let start =
            b"@@mimetype\napplication/vnd.oasis.opendocument.spreadsheet@@META-INF/manifest.xml\n@@content.xml\n";
        [&start[..], br#"<table:table table:name="S">"#, &row(b"a (km)"), &row(cell), b"</table:table>"].concat()
    }

    #[test]
    fn the_parts_of_a_workbook_reach_the_table() {
        assert_eq!(super::workbook(&open_document(b"2")).unwrap(), b"a (m)\n2000\n");
    }

    proptest! {
        #![proptest_config(super::seeded(300))]

        #[test]
        fn no_input_causes_a_panic(bytes in soup()) {
            super::expression(&bytes);
            super::expression(&[b"2 m * 3", &bytes[..]].concat());
            super::definitions(&[b"unit a = ", &bytes[..], b"@2 a"].concat());
            super::list(&[b"1.5", &bytes[..]].concat());
            super::table(&[b"a (m),b\n1,", &bytes[..]].concat());
            super::table(&bytes);
            super::grid(&[b"a,1,2\nA,1,", &bytes[..]].concat());
            super::workbook(&open_document(&bytes));
            super::formula(&bytes);
            super::ucum(&bytes);
        }
    }
}
