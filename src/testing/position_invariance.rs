//! Tests that a line gives the same result and the same notes wherever it stands in the input, apart from notes that
//! were given before. The kernel reuses what it learned from earlier lines, so this catches a line that it takes
//! wrongly.

use proptest::prelude::*;

use crate::Options;
use crate::error::Span;
use crate::fuzzing::{Transcript, converted, seeded, tabled};
use crate::input::{Commas, Decoder, Missing};
use crate::list::{FastLines, ListSettings, run_script};
use crate::output::Sink;
use crate::reading::tests::examples;
use crate::render::{Printer, Style};
use crate::session::Session;
use crate::syntax::{Lexeme, Lexer};
use crate::table::TableSettings;

/// At each of these numbers, some rule or form decides differently.
const NUMBERS: [&str; 23] = [
    "0", "0", "1", "1", "2", "3", "6", "10", "12", "15", "30", "00", "010", "100", "220", "273", "2026", "1.75", "0.1",
    "11.5", "1e3", "1e-3", "2.5e-3",
];

/// Returns `example` with its numbers replaced from [`NUMBERS`]. A pick beyond that list leaves the number as it is.
fn varied(example: &str, picks: &[usize]) -> String {
    let mut picks = picks.iter().cycle();
    let piece = |(lexeme, span): (Lexeme, Span)| {
        let other = (lexeme == Lexeme::Number).then(|| NUMBERS.get(*picks.next()?).copied()).flatten();
        other.unwrap_or(&example[span.range()])
    };
    Lexer::new(example).map(piece).collect()
}

/// Returns what `eval` prints for `script`, and what it reports.
fn scripted(script: &str, options: &Options, style: Style, never_fast: bool) -> (String, String) {
    let mut session = Session::new(options.clone());
    if style != Style::Json {
        session.give_notes_once();
    }
    let (mut output, mut transcript) = (Vec::new(), Transcript::default());
    let fast = FastLines::new(None, style, Commas::Unknown, &Missing::default());
    let (settings, printer) = (ListSettings { never_fast, ..ListSettings::default() }, Printer::new(options, style));
    let (input, sink) =
        (&mut Decoder::new(script.as_bytes(), None), &mut Sink::new(&mut output, &mut transcript, style));
    let ran = run_script(settings, input, sink, &mut session, Some(fast), |session, text, line, sink| {
        match session.run(text, &|value, math| printer.print(value, math)) {
            Ok(reply) => sink.results(&reply.results, reply.notes, Some(line)).map(Ok),
            Err(error) => Ok(Err(error)),
        }
    });
    assert!(ran.is_ok());
    (String::from_utf8(output).unwrap(), transcript.0)
}

fn assert_same_anywhere(prelude: &str, example: &str, picks: &[Vec<usize>], options: &Options) {
    // The kernel learns from lines that repeat, and is then given others.
    let repeats = |index: usize| if index < 2 { 5 } else { 1 };
    let lines: Vec<String> =
        picks.iter().enumerate().flat_map(|(index, picks)| vec![varied(example, picks); repeats(index)]).collect();
    let input = format!("{prelude}\n{}\n", lines.join("\n"));

    let in_script = scripted(&input, options, Style::Json, false).0;
    for (index, (line, printed)) in lines.iter().zip(in_script.lines()).enumerate().skip(9) {
        let alone = format!("{prelude}{}{line}", "\n".repeat(index + 1));
        assert_eq!(printed, scripted(&alone, options, Style::Json, true).0.trim_end(), "{input}");
    }
    assert_eq!(scripted(&input, options, Style::Full, false), scripted(&input, options, Style::Full, true), "{input}");

    let listed = |never_fast| {
        converted(
            input.as_bytes(),
            Some("m"),
            "SI",
            (options, Style::Full),
            ListSettings { never_fast, ..ListSettings::default() },
        )
    };
    assert_eq!(listed(false), listed(true), "{input}");

    // In a table, the first number of the line comes from a column.
    let Some((_, first)) = Lexer::new(example).find(|(lexeme, _)| *lexeme == Lexeme::Number) else { return };
    let formula = format!("y = {}(number){}", &example[..first.start()], &example[first.end()..]);
    let cells = picks.iter().enumerate().flat_map(|(index, picks)| vec![varied("7", picks); repeats(index)]);
    let table = format!("number,other\n{},1\n", cells.collect::<Vec<_>>().join(",1\n"));
    let tabled = |never_compiles| {
        let settings = TableSettings { additions: vec![formula.clone()], never_compiles, ..TableSettings::default() };
        tabled(table.as_bytes(), &settings, &mut Session::new(options.clone()))
    };
    assert_eq!(tabled(false), tabled(true), "{formula}\n{table}");
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(1) })]

    #[test]
    fn a_line_means_the_same_wherever_it_stands(
        picks in prop::collection::vec(prop::collection::vec(prop::collection::vec(0..2 * NUMBERS.len(), 5), 7), examples().len()),
    ) {
        for (index, ((prelude, example), picks)) in examples().into_iter().zip(picks).enumerate() {
            // A definition that gets a note would be refused, and nothing would be left to compare.
            let defines_function = prelude.contains(") =");
            let denies_notes = !defines_function && (index + picks[0][0]) % 2 == 0;
            let options = Options { denies_notes, ..Options::default() };
            assert_same_anywhere(prelude, example, &picks, &options);
        }
    }
}
