//! Rules that hold for any value.

mod support;

use proptest::prelude::*;
use unitcalc::{Calculator, Notation, Options, UncertaintyStyle};

/// Units that convert to one another.
const FAMILIES: [&[&str]; 7] = [
    &["m", "ft", "µm", "nmi", "pc", "survey_foot", "(3 cm)"],
    &["degC", "degF", "K", "degR"],
    &["uM", "mol/m3", "molecule/fL", "mmol per L"],
    &["deg", "rad", "rev", "arcsec"],
    &["J/(kg*K)", "Btu/lb degF", "cal.g-1.K-1"],
    &["psig", "bar", "mmHg", "N/in^2"],
    &["V/Hz^(1/2)", "mV s1:2"],
];

fn number() -> impl Strategy<Value = String> {
    "-?[1-9][0-9]{0,3}(\\.[0-9]{1,5})?(e-?[0-9]{1,2})?"
}

fn two_units() -> impl Strategy<Value = (&'static str, &'static str)> {
    prop::sample::select(&FAMILIES[..])
        .prop_flat_map(|family| (prop::sample::select(family), prop::sample::select(family)))
}

fn quantity() -> impl Strategy<Value = String> {
    let amount = prop_oneof![3 => number(), 1 => (number(), number()).prop_map(|(a, b)| format!("[{a}, {b}]"))];
    (amount, two_units(), 0..4).prop_map(|(amount, (from, to), form)| match form {
        0 => format!("{amount} {from}"),
        1 => format!("{amount} {from} -> {to}"),
        2 => format!("{amount} {from} * 3 kg / 7 {to}^2"),
        _ => format!("{amount} {from} ± 3% -> {to}"),
    })
}

fn calculator(notation: Notation, uncertainty: UncertaintyStyle) -> Calculator {
    let mut options = Options::default();
    (options.notation, options.uncertainty) = (notation, uncertainty);
    Calculator::with_options(options)
}

proptest! {
    #![proptest_config(support::seeded(400))]

    #[test]
    fn there_and_back_is_the_identity(number in number(), (from, to) in two_units()) {
        let text = format!("x = {number} {from}; (x -> {to} -> {from}) == x");
        let answers = Calculator::new().eval(&text).unwrap();
        prop_assert_eq!(answers[0].truths(), [true], "{}", text);
    }

    #[test]
    fn a_line_is_read_alike_after_another_of_its_shape(
        numbers in prop::collection::vec("0|1|10|273|[0-9]{1,4}(\\.[0-9]{1,3})?", 4),
        (from, to) in two_units(),
        shape in prop::sample::select(vec!["A F", "-A F + B T -> T", "A F - B", "A B F", "A ft B in", "A k + B", "m = 2; A m"]),
    ) {
        let line = |a: &str, b: &str| shape.replace('A', a).replace('B', b).replace('F', from).replace('T', to);
        let printed = |calculator: &mut Calculator, text: String| {
            calculator.eval(&text).map(|answers| answers[0].to_string()).map_err(|error| (error.to_string(), error.span()))
        };
        let mut used = Calculator::new();
        let _ = printed(&mut used, line(&numbers[0], &numbers[1]));
        let second = || line(&numbers[2], &numbers[3]);
        prop_assert_eq!(printed(&mut used, second()), printed(&mut Calculator::new(), second()));
    }

    #[test]
    fn output_reads_back_as_the_same_value(
        text in quantity(),
        notation in prop::sample::select(vec![Notation::Auto, Notation::Scientific, Notation::Engineering, Notation::Plain]),
        style in prop::sample::select(vec![UncertaintyStyle::PlusMinus, UncertaintyStyle::Concise, UncertaintyStyle::Relative]),
    ) {
        let mut calculator = calculator(notation, style);
        // A reading cannot be squared, which is tested elsewhere.
        let first = calculator.eval(&text);
        prop_assume!(first.is_ok());
        let first = first.unwrap().remove(0);
        let target = if first.unit().is_empty() { "1" } else { first.unit() };
        let second = calculator.convert(&first.to_string(), target).unwrap();
        prop_assert_eq!(first.values().len(), second.values().len());
        for (index, (value, deviation)) in first.values().iter().zip(first.uncertainties()).enumerate() {
            prop_assert!((second.values()[index] - value).abs() <= 1e-14 * value.abs() + 0.051 * deviation, "{first} is {second}");
            // A relative uncertainty of a value that is mostly rounding is itself rough.
            let slack = if style == UncertaintyStyle::Relative { 0.06 + 0.06 * deviation / value.abs() } else { 0.051 };
            prop_assert!((second.uncertainties()[index] - deviation).abs() <= slack * deviation, "{first} is {second}");
        }
    }

    /// Near the size of a machine word, where one kind of arithmetic hands over to the other.
    #[test]
    fn exact_arithmetic_agrees_with_wide_integers(a: i64, b: i64, c in 1i64.., shifts: [u8; 3]) {
        let [a, b, c] = [a >> (shifts[0] % 64), b >> (shifts[1] % 64), (c >> (shifts[2] % 63)).max(1)].map(i128::from);
        let text = format!("({a}) / {c} * ({b}) * {c} == {}; (({a}) / {c} + ({b})) * {c} == {}", a * b, a + b * c);
        let answers = Calculator::new().eval(&text).unwrap();
        prop_assert!(answers.iter().all(|answer| answer.truths() == [true]), "{text}");
    }
}

#[test]
fn a_failed_call_changes_nothing() {
    let mut calculator = Calculator::new();
    calculator.eval("x = 1 m").unwrap();
    assert!(calculator.eval("x = 2 m; unit ft = 1 m; 1/0").is_err());
    assert!(calculator.define("unit ft = 1 m\nunit bad = 2 nothing").is_err());
    assert_eq!(calculator.convert("x + 1 ft", "m").unwrap().to_string(), "1.3048 m");
}
