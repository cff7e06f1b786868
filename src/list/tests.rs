//! The fast path against the evaluator, and reading in small pieces against reading at once.

use proptest::prelude::*;

use super::ListSettings;
use crate::fuzzing::{converted, seeded};
use crate::kernel::{Plan, read_plain};
use crate::session::{Conversion, Session};
use crate::{Notation, Options};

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

fn number() -> impl Strategy<Value = String> {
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

fn options() -> impl Strategy<Value = Options> {
    let notations = vec![Notation::Auto, Notation::Auto, Notation::Scientific, Notation::Engineering, Notation::Plain];
    (prop_oneof![8 => 1usize..=20, 3 => Just(15), 1 => 21usize..=1000], prop::sample::select(notations))
        .prop_map(|(digits, notation)| Options { digits, notation, ..Options::default() })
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
    #![proptest_config(seeded(400))]

    #[test]
    fn the_fast_path_prints_what_the_evaluator_does(
        (from, to) in prop::sample::select(&PAIRS[..]),
        lines in prop::collection::vec((number(), any::<bool>()), 40),
        options in options(),
    ) {
        let line = |(number, has_unit): &(String, bool)| if *has_unit { format!("{number} {from}\n") } else { format!("{number}\n") };
        let input: String = lines.iter().map(line).collect();
        let run = |never_fast| converted(input.as_bytes(), Some(from), to, &options, ListSettings { never_fast, ..ListSettings::default() });
        let (fast, general) = (run(false), run(true));
        prop_assert!(general.1.lines().all(|line| line.starts_with("note: the last zeros")), "{}", general.1);
        prop_assert_eq!(fast, general);
    }

    #[test]
    fn pieces_of_any_size_read_the_same(
        lines in prop::collection::vec(("[0-9]{1,3}( µm)?|NA|", prop::sample::select(vec!["\n", "\r\n", "\r"])), 1..8),
        is_utf16: bool,
        size in 1usize..6,
    ) {
        let text: String = lines.iter().flat_map(|(line, end)| [line.as_str(), end]).collect();
        let bytes = if is_utf16 { format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect() } else { text.clone().into_bytes() };
        let run = |input: &mut dyn std::io::Read| converted(input, Some("m"), "mm", &Options::default(), ListSettings::default());
        prop_assert_eq!(run(&mut Trickle(&bytes, size)), run(&mut text.as_bytes()));
    }
}

/// Agreement would prove nothing if the fast path declined everything.
#[test]
fn the_fast_path_takes_ordinary_numbers_in_every_pair() {
    let session = Session::default();
    for (from, to) in PAIRS {
        let conversion = Conversion::new(session.prepare_unit(from).ok(), session.prepare_target(to).ok());
        let plan = session.affine("", &conversion).ok().and_then(|affine| Plan::new(&affine, &session.options));
        let (number, _) = read_plain(b"671.8", 0, b'.').unwrap();
        assert!(plan.and_then(|plan| plan.write(number, b'.', &mut Vec::new())).is_some(), "{from} to {to}");
    }
}
