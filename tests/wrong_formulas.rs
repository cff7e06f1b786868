//! A formula with a wrong dimension is refused, and what its help proposes has the value that the help gives.

mod support;

use proptest::prelude::*;
use unitcalc::{Calculator, Error, ErrorKind, Options};

/// Everyday units of one dimension. Many have a namesake, or are one slip away from a unit of another dimension.
type Family = &'static [&'static str];

const LENGTH: Family = &["m", "mm", "µm", "nm", "km"];
const AREA: Family = &["m^2", "cm^2"];
const VOLUME: Family = &["mL", "uL", "L"];
const TIME: Family = &["s", "ms", "µs", "min", "h"];
const MASS: Family = &["mg", "µg"];
const SPEED: Family = &["m/s", "km/h"];
const ACCELERATION: Family = &["m/s^2"];
const DENSITY: Family = &["mg/mL", "mg/m^3"];
const CONCENTRATION: Family = &["mM", "uM", "nM", "M"];
const MOLAR_MASS: Family = &["mg/mmol"];
const FORCE: Family = &["N", "kN"];
const VOLTAGE: Family = &["V", "mV"];
const CURRENT: Family = &["A", "mA"];
const CONDUCTANCE: Family = &["mS", "µS"];

/// Textbook formulas: the factors above the line, those below it, and the unit of the result.
const FORMULAS: [(&[Family], &[Family], &str); 12] = [
    (&[CONCENTRATION, VOLUME], &[CONCENTRATION], "uL"),
    (&[CONCENTRATION, VOLUME, MOLAR_MASS], &[], "mg"),
    (&[MASS], &[MOLAR_MASS, VOLUME], "mM"),
    (&[DENSITY, ACCELERATION, LENGTH], &[], "kPa"),
    (&[MASS, ACCELERATION, LENGTH], &[], "J"),
    (&[MASS, SPEED, SPEED], &[LENGTH], "N"),
    (&[FORCE, LENGTH], &[TIME], "W"),
    (&[VOLTAGE, CURRENT, TIME], &[], "J"),
    (&[AREA, SPEED, TIME], &[], "L"),
    (&[ACCELERATION, TIME, TIME], &[], "mm"),
    (&[CONDUCTANCE, LENGTH], &[AREA], "S/m"),
    (&[VOLTAGE, CONDUCTANCE, TIME], &[], "mAh"),
];

#[derive(Clone, Copy, Debug)]
enum Mistake {
    LeftOut,
    Squared,
    Inverted,
}

#[derive(Clone)]
struct Factor {
    text: String,
    is_below: bool,
}

fn with_mistake(factors: &[Factor], index: usize, mistake: Mistake) -> Vec<Factor> {
    let mut wrong = factors.to_vec();
    match mistake {
        Mistake::LeftOut => drop(wrong.remove(index)),
        Mistake::Squared => wrong.insert(index, factors[index].clone()),
        Mistake::Inverted => wrong[index].is_below ^= true,
    }
    wrong
}

fn written(factors: &[Factor], target: &str) -> String {
    let mut text = if factors[0].is_below { "1".to_owned() } else { String::new() };
    for factor in factors {
        text += match (text.is_empty(), factor.is_below) {
            (true, _) => "",
            (false, true) => " / ",
            (false, false) => " * ",
        };
        text += &factor.text;
    }
    format!("{text} -> {target}")
}

fn calculator() -> Calculator {
    let mut options = Options::default();
    options.digits = 6;
    Calculator::with_options(options)
}

/// The result of `text`, and its notes.
fn evaluated(calculator: &mut Calculator, text: &str) -> Result<(String, Vec<String>), Error> {
    let answers = calculator.eval(text)?;
    Ok((answers[0].to_string(), answers[0].notes().to_vec()))
}

/// Whether the notes show one of the readings that the text gives a reason for.
fn is_exception(factors: &[Factor], notes: &[String]) -> bool {
    let is_quotient_of_two = factors.len() == 2 && factors[1].is_below;
    let is_inverted = notes.iter().any(|note| note.contains("inverted"));
    let has_regrouped_divisor = notes.iter().any(|note| note.contains("is read as `("));
    is_inverted && is_quotient_of_two || has_regrouped_divisor
}

/// Runs each input that the help of `error` proposes, and counts them.
fn assert_help_is_true(calculator: &mut Calculator, error: &Error) -> usize {
    let offers = error.help().iter().filter_map(|help| help.split_once("` gives "));
    let check = |(before, promise): (&str, &str)| {
        let proposed = before.rsplit('`').next().unwrap();
        let (result, _) = evaluated(calculator, proposed).expect(proposed);
        assert!(promise.starts_with(&result), "`{proposed}` gives {result}, not {promise}");
    };
    offers.map(check).count()
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..support::seeded(3) })]

    #[test]
    fn a_factor_that_is_left_out_squared_or_inverted_is_refused(
        picks in prop::collection::vec(prop::collection::vec((2..500u32, 0..60usize), 4), FORMULAS.len()),
    ) {
        let calculator = &mut calculator();
        let mut refused = 0;
        for ((above, below, target), picks) in FORMULAS.iter().zip(picks) {
            let families = above.iter().map(|family| (family, false)).chain(below.iter().map(|family| (family, true)));
            let factors: Vec<Factor> = families
                .zip(picks)
                .map(|((family, is_below), (number, unit))| Factor { text: format!("{number} {}", family[unit % family.len()]), is_below })
                .collect();
            let right = evaluated(calculator, &written(&factors, target)).unwrap().0;
            for index in 0..factors.len() {
                for mistake in [Mistake::LeftOut, Mistake::Squared, Mistake::Inverted] {
                    let wrong = with_mistake(&factors, index, mistake);
                    let text = written(&wrong, target);
                    match evaluated(calculator, &text) {
                        Ok((result, notes)) => prop_assert!(is_exception(&wrong, &notes), "{text} gives {result}, not {right}"),
                        Err(error) => {
                            prop_assert_eq!(error.kind(), ErrorKind::Dimension, "{}", text);
                            assert_help_is_true(calculator, &error);
                            refused += 1;
                        }
                    }
                }
            }
        }
        prop_assert!(refused > 100, "{refused}");
    }
}

#[test]
fn an_everyday_unit_converts_to_no_other_dimension() {
    let families = [LENGTH, AREA, VOLUME, TIME, MASS, CONCENTRATION, FORCE, VOLTAGE, CURRENT, CONDUCTANCE];
    let calculator = &mut calculator();
    let mut proposals = 0;
    for (index, from) in
        families.iter().enumerate().flat_map(|(index, units)| units.iter().map(move |unit| (index, unit)))
    {
        for to in families.iter().enumerate().filter(|(other, _)| *other != index).flat_map(|(_, units)| *units) {
            let text = format!("5 {from} -> {to}");
            let error = evaluated(calculator, &text).expect_err(&text);
            assert_eq!(error.kind(), ErrorKind::Dimension, "{text}");
            proposals += assert_help_is_true(calculator, &error);
        }
    }
    assert!(proposals > 20, "{proposals}");
}
