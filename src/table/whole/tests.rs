//! Whole columns and groups on the kernel against the evaluator, and many threads against one.

use proptest::prelude::*;
use proptest::sample::select;

use super::statements::Statements;
use super::summary::write_summary;
use super::{calculate_parts, gather_columns};
use crate::fuzzing::{Transcript, seeded, tabled};
use crate::input::Decoder;
use crate::list::tests::options;
use crate::output::Sink;
use crate::render::Style;
use crate::session::Session;
use crate::table::TableSettings;

fn texts(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|text| (*text).to_owned()).collect()
}

/// What `table` prints and reports, after a pass for each formula that has whole parts.
fn with_parts(table: &str, mut settings: TableSettings, session: &mut Session) -> (String, String) {
    let (mut output, mut transcript) = (Vec::new(), Transcript::default());
    let mut sink = Sink::new(&mut output, &mut transcript, Style::ValueOnly);
    let steps = settings.conditions.len() + settings.additions.len();
    while let Some(parts) =
        calculate_parts(session, &settings, steps, &mut Decoder::new(table.as_bytes(), None), &mut sink).unwrap()
    {
        settings.parts.extend(parts);
    }
    let (output, messages) = tabled(table.as_bytes(), &settings, session);
    (output, transcript.0 + &messages)
}

/// What `--by g --eval` prints and reports.
fn summary(table: &str, text: &str, never_compiles: bool, session: &mut Session) -> (String, String) {
    let settings = TableSettings { groups: texts(&["g"]), never_compiles, ..TableSettings::default() };
    let (mut output, mut transcript) = (Vec::new(), Transcript::default());
    let mut sink = Sink::new(&mut output, &mut transcript, Style::ValueOnly);
    let mut statements = Statements::new(text, session);
    let mut input = Decoder::new(table.as_bytes(), None);
    let (gathered, style) = gather_columns(session, &settings, &statements, &mut input, &mut sink).unwrap();
    write_summary(&mut statements, &gathered, &style, &settings, session, &mut sink).unwrap();
    sink.flush().unwrap();
    (String::from_utf8(output).unwrap(), transcript.0)
}

/// Groups of two or three rows. Short decimals meet in ties, in equal values and in exact zeros.
fn table() -> impl Strategy<Value = String> {
    let cell =
        || prop_oneof![20 => "-?[0-9]\\.[0-9]{0,2}5", 20 => "[0-4]", 2 => "0\\.[0-9]{17}", 1 => "NA|2 uA|3 ± 0.1|<1"];
    let group = prop::collection::vec([cell(), cell()], 2..4);
    prop::collection::vec(group, 12).prop_map(|groups| {
        let mut table = "g,t (s),I (mA),T (degC)\n".to_owned();
        let rows = groups.iter().enumerate().flat_map(|(group, rows)| rows.iter().map(move |row| (group, row)));
        for (time, (group, [current, temperature])) in rows.enumerate() {
            table += &format!("g{group},{time}.5,{current},{}\n", temperature.replace("uA", "K"));
        }
        table
    })
}

const FORMULAS: [&str; 16] = [
    "cumsum(I)",
    "diff(T)",
    "diff(diff(I)) * t",
    "cumtrapz(I, t) -> mAh",
    "gradient(T, t)",
    "I / sum(I) -> %",
    "T - mean(T) -> degF",
    "(I - mean(I)) / stdev(I)",
    "cumsum(sqrt(t)) / max(t)",
    "cumsum(I ± 1%)",
    "I / type_a(I)",
    "round(mean(I), len(I))",
    "t ^ len(t)",
    "max(I, median(I))",
    "I > I[0]",
    "cumsum(I) / 3 * pi",
];

const STATEMENTS: [&str; 16] = [
    "m = mean(I)",
    "m = mean(I); k = 2 m; j = 2 * m",
    "k = 2 * h; h = sum(I)",
    "n = len(T); low = min(T); high = max(T) -> degF",
    "stdev(T); sem(I)",
    "d = I - mean(I); top = max(abs(d))",
    "Q = trapz(I, t) -> mAh",
    "trapz(t, I)",
    "r = round(mean(I), 0.01 mA); again = r",
    "mean(I) / 100 -> best",
    "median(I); I[-1] / I[0]",
    "type_a(I)",
    "is_up = I[1] > I[0]",
    "sum(I[I > 1 mA])",
    "sum(I); ans * 2",
    "f(x) = x / max(I); f(mean(I))",
];

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_compiled_part_prints_what_the_evaluator_does(
        table in table(),
        formulas in [select(&FORMULAS[..]), select(&FORMULAS[..])],
        condition in select(vec![None, None, Some("I != 2 mA"), Some("t > mean(t) - 1 s")]),
        group in select(vec![None, Some("g")]),
        options in options(),
    ) {
        let run = |never_compiles| {
            let settings = TableSettings {
                additions: vec![format!("u = {}", formulas[0]), format!("v = {}", formulas[1])],
                conditions: texts(condition.as_slice()),
                groups: texts(group.as_slice()),
                never_compiles,
                ..TableSettings::default()
            };
            with_parts(&table, settings, &mut Session::new(options.clone()))
        };
        prop_assert_eq!(run(false), run(true));
    }

    #[test]
    fn a_compiled_group_prints_what_the_evaluator_does(
        table in table(),
        text in select(&STATEMENTS[..]),
        options in options(),
    ) {
        let run = |never_compiles| summary(&table, text, never_compiles, &mut Session::new(options.clone()));
        prop_assert_eq!(run(false), run(true));
    }
}

/// Each time that the evaluator sees a `±`, it adds to the count of sources.
#[test]
fn few_rows_and_groups_go_to_the_evaluator() {
    let row = |index: usize| format!("g{},{index},{}.5\n", index / 3, index * 7 % 11);
    let table = "g,t (s),I (mA)\n".to_owned() + &(0..1500).map(row).collect::<String>();
    let sources = |session: &Session| session.with_math(|math| math.source_count());

    for (formula, second_row) in [("cumtrapz(I, t)", "4.000 ± 0.040"), ("I / sum(I)", "0.6522 ± 0.0065")] {
        let mut session = Session::default();
        let additions = vec![format!("q = ({formula}) ± 1%")];
        let settings = TableSettings { additions, groups: texts(&["g"]), ..TableSettings::default() };
        let (output, _) = with_parts(&table, settings, &mut session);
        assert_eq!(output.lines().nth(2), Some(&*format!("g0,1,7.5,{second_row}")));
        assert!(sources(&session) < 300, "{formula}: {}", sources(&session));
    }

    let mut session = Session::default();
    let (output, _) = summary(&table, "top = max(I); Q = trapz(I, t) ± 1%", false, &mut session);
    assert_eq!(output.lines().nth(1), Some("g0,7.5,9.500 ± 0.095"));
    assert!(sources(&session) < 20, "{}", sources(&session));
}

#[test]
fn threads_find_each_row_by_its_line() {
    let row = |index: usize| match index % 2_003 {
        500 => "\"two\nlines\",1,x\r\n".to_owned(),
        900 => "# a remark\n".to_owned(),
        1_300 => "none,NA,x\r".to_owned(),
        _ => format!("r{index},1,{}\r\n", "x".repeat(60)),
    };
    let table = "id,n,padding\n".to_owned() + &(0..9_000).map(row).collect::<String>();
    let run = |threads| {
        let settings = TableSettings { threads, additions: texts(&["k = cumsum(n)"]), ..TableSettings::default() };
        with_parts(&table, settings, &mut Session::default())
    };
    let (output, messages) = run(1);
    let totals = output.split(['\r', '\n']).filter_map(|line| line.rsplit_once("x,")?.1.parse::<usize>().ok());
    assert!(totals.eq(1..=9_000 - 5 - 4), "{messages}");
    assert!(run(3) == (output, messages));
}
