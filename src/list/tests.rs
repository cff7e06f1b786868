//! The fast path against the evaluator, and reading in small pieces against reading at once.

use proptest::prelude::*;

use super::{FastLines, ListSettings};
use crate::fuzzing::{converted, seeded};
use crate::input::{Commas, Missing};
use crate::render::Style;
use crate::session::{Conversion, Session};
use crate::{Notation, Options, UncertaintyStyle};

/// Exact, repeating and irrational factors, offsets, levels, and factors far from one.
const PAIRS: [(&str, &str); 16] = [
    ("km", "mi"),
    ("km", "m"),
    ("in", "cm"),
    ("m", "in"),
    ("pt", "qt"),
    ("h", "day"),
    ("uM", "M"),
    ("deg", "rad"),
    ("rev", "arcmin"),
    ("Np", "dB"),
    ("degF", "degC"),
    ("degC", "degF"),
    ("degF", "K"),
    ("dBm", "dBW"),
    ("molecule", "mol"),
    ("planck_length", "pc"),
];

/// Those that need more than a factor and an offset.
const CURVES: [(&str, &str); 14] = [
    ("dBm", "mW"),
    ("W", "dBm"),
    ("pH", "uM"),
    ("dB", "AR"),
    ("mpg", "L/100 km"),
    ("nm", "eV via [h], c"),
    ("mg/dL", "mM via (180.16 ± 0.01) g/mol"),
    ("AWG", "mm"),
    ("cm", "ft, in"),
    ("s", "hms"),
    ("rad", "dms"),
    ("m", "best"),
    ("km", "mi -> 2 dp"),
    ("degF", "degC -> 3 sf"),
];

pub(crate) fn number() -> impl Strategy<Value = String> {
    prop_oneof![
        "-?[0-9]{1,4}(\\.[0-9]{1,6})?",
        "[-+]?[0-9]{0,12}\\.[0-9]{1,12}",
        "-?[0-9]{1,21}",
        "-?[0-9]\\.[0-9]{0,18}[eE][-+]?[0-9]{1,3}",
        "0\\.0{0,25}[0-9]{1,19}",
        // Ties, and carries into the next power of ten.
        "[0-9]{0,16}5(e-?[0-9]{1,2})?",
        "9{1,18}[45]?(e-?[0-9]{1,2})?",
        "-?(0|0\\.0|32|40|273\\.15|459\\.67|25\\.4|1\\.609344|1e15|0\\.0001)",
    ]
}

pub(crate) fn options() -> impl Strategy<Value = Options> {
    let notations = vec![Notation::Auto, Notation::Auto, Notation::Scientific, Notation::Engineering, Notation::Plain];
    let styles = vec![UncertaintyStyle::PlusMinus, UncertaintyStyle::Concise, UncertaintyStyle::Relative];
    (
        prop_oneof![8 => 1usize..=20, 3 => Just(15), 1 => 21usize..=1000],
        prop::sample::select(notations),
        prop::sample::select(styles),
    )
        .prop_map(|(digits, notation, uncertainty)| Options {
            digits,
            notation,
            uncertainty,
            ..Options::default()
        })
}

/// Gives its bytes a few at a time.
struct Trickle<'a>(&'a [u8], usize);

impl std::io::Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let most = self.1.min(buffer.len());
        self.0.read(&mut buffer[..most])
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_fast_path_prints_what_the_evaluator_does(
        (from, to) in prop::sample::select(&PAIRS[..]),
        lines in prop::collection::vec((number(), any::<bool>()), 40),
        options in options(),
    ) {
        let line = |(number, has_unit): &(String, bool)| if *has_unit { format!("{number} {from}\n") } else { format!("{number}\n") };
        let input: String = lines.iter().map(line).collect();
        let run = |never_fast| converted(input.as_bytes(), Some(from), to, (&options, Style::Full), ListSettings { never_fast, ..ListSettings::default() });
        let (fast, general) = (run(false), run(true));
        prop_assert!(general.1.lines().all(|line| line.starts_with("note: the last zeros")), "{}", general.1);
        prop_assert_eq!(fast, general);
    }

    #[test]
    fn long_runs_of_bare_numbers_do_too(
        (from, to) in prop::sample::select(&PAIRS[..]),
        lines in prop::collection::vec(prop_oneof![9 => "-?[0-9]{1,3}\\.[0-9]{1,2}", 1 => number()], 80),
        end in prop::sample::select(vec!["\n", "\r\n"]),
        commas in prop::sample::select(vec![Commas::Unknown, Commas::Decimal]),
        options in options(),
        style in prop::sample::select(vec![Style::Full, Style::ValueOnly, Style::Json]),
    ) {
        let input = lines.join(end).replace('.', if commas == Commas::Decimal { "," } else { "." });
        let run = |never_fast| converted(input.as_bytes(), Some(from), to, (&options, style), ListSettings { never_fast, commas, ..ListSettings::default() });
        prop_assert_eq!(run(false), run(true));
    }

    #[test]
    fn a_trace_prints_what_the_evaluator_does(
        (from, to) in prop::sample::select([&CURVES[..], &PAIRS[..4]].concat()),
        lines in prop::collection::vec((number(), "[0-9]\\.[0-9]{1,3}", 0u8..5), 30),
        options in options(),
        style in prop::sample::select(vec![Style::Full, Style::ValueOnly, Style::Json]),
    ) {
        let line = |(number, small, shape): &(String, String, u8)| match shape {
            0 => format!("{number} ± {small} {from}\n"),
            1 => format!("{small} {from} + {number} {from}\n"),
            2 => format!("{small}\n"),
            _ => format!("{number}\n"),
        };
        let input: String = lines.iter().map(line).collect();
        let run = |never_fast| converted(input.as_bytes(), Some(from), to, (&options, style), ListSettings { never_fast, ..ListSettings::default() });
        prop_assert_eq!(run(false), run(true));
    }

    #[test]
    fn pieces_of_any_size_read_the_same(
        lines in prop::collection::vec(("[0-9]{1,3}( µm)?|NA|", prop::sample::select(vec!["\n", "\r\n", "\r"])), 1..8),
        is_utf16: bool,
        size in 1usize..6,
    ) {
        let text: String = lines.iter().flat_map(|(line, end)| [line.as_str(), end]).collect();
        let bytes = if is_utf16 { format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect() } else { text.clone().into_bytes() };
        let run = |input: &mut dyn std::io::Read| converted(input, Some("m"), "mm", (&Options::default(), Style::Full), ListSettings::default());
        prop_assert_eq!(run(&mut Trickle(&bytes, size)), run(&mut text.as_bytes()));
    }
}
/// Agreement would prove nothing if the kernel declined everything.
#[test]
fn the_kernel_takes_ordinary_lines_in_every_pair() {
    for (from, to) in PAIRS.into_iter().chain(CURVES) {
        for line in ["6.718".to_owned(), format!("6.718 ± 0.012 {from}")] {
            let mut session = Session::default();
            session.give_notes_once();
            let conversion = Conversion::new(session.prepare_unit(from).ok(), session.prepare_target(to).ok());
            session.run_converting(&line, &conversion, &|_, _| Ok(())).unwrap();
            let mut fast = FastLines::new(Some(&conversion), Style::Full, Commas::Unknown, &Missing::default());
            let is_taken = (0..20).any(|_| fast.take(&line, (0, 1), 0, &session, &mut Vec::new()).lines == 1);
            let is_laid_out =
                line.contains('±') && [", in", "hms", "dms", " dp", " sf"].iter().any(|end| to.ends_with(end));
            assert!(is_taken || is_laid_out, "{line} to {to}");
        }
    }
}

#[test]
fn any_number_of_threads_gives_the_same() {
    let line = |index: usize| match index % 20_011 {
        7 => "bad\r\n".to_owned(),
        9_000 => format!("unit step = {index} m\n"),
        9_001 => "ans * 2\r".to_owned(),
        _ => format!("{index}.5{}\r\n", [" step", "", " ft"][if index > 9_000 { index % 3 } else { 1 }]),
    };
    let input: String = (0..60_000).map(line).collect();
    for style in [Style::Full, Style::Json] {
        let run = |threads| {
            converted(
                input.as_bytes(),
                Some("km"),
                "mi",
                (&Options::default(), style),
                ListSettings { threads, ..ListSettings::default() },
            )
        };
        let alone = run(1);
        assert!(alone.0.lines().count() == 60_000 && run(2) == alone && run(5) == alone);
    }
}

#[test]
fn the_kernel_takes_lines_that_repeat_a_form() {
    for form in [
        "# ft + # km -> mi",
        "# km / # h -> mph",
        "(# m)^2 / # ft",
        "sqrt(# m^2) * # s",
        "#'#\"",
        "-# degC",
        "$# * #",
        "# Kg + # g",
    ] {
        let (mut session, mut fast) =
            (Session::default(), FastLines::new(None, Style::Full, Commas::Unknown, &Missing::default()));
        session.give_notes_once();
        let mut is_taken = |number: usize| {
            let line = form.replace('#', &format!("{number}.5"));
            let is_taken = fast.take_line(&line, 1, &mut session, &mut Vec::new());
            assert!(is_taken || session.run(&line, &|_, _| Ok(())).is_ok());
            is_taken
        };
        assert!((1..10).filter(|number| is_taken(*number)).count() >= 7, "{form}");
    }
}
