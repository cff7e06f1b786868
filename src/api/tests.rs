//! The public values against the language: whatever is done with them must give what the same text gives.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Comparison, Converter, Operator, Quantity, Value};
use crate::{Calculator, ErrorKind};

/// Linear units, readings, differences, levels, gains, curves, angles, substances and labelled units.
const UNITS: [&str; 30] = [
    "m",
    "km",
    "ft",
    "s",
    "h",
    "Hz",
    "rpm",
    "kg",
    "lb",
    "N",
    "J",
    "W",
    "mol/L",
    "uM",
    "mL",
    "%",
    "deg",
    "rad",
    "K",
    "degC",
    "degF",
    "delta_degC",
    "J/K",
    "dBm",
    "dB",
    "pH",
    "AWG",
    "mg N",
    "mmol N",
    "km/h",
];

fn quantity(text: &str) -> Quantity {
    Calculator::new().quantity(text).unwrap().value
}

fn apply(left: &Quantity, operator: Operator, right: &Quantity) -> Quantity {
    Calculator::new().apply(left, operator, right).unwrap().value
}

fn with_variables(text: &str, variables: &[(&str, &Quantity)]) -> String {
    let mut calculator = Calculator::new();
    for (name, value) in variables {
        calculator.set(name, &Value::Quantity(Quantity::clone(value))).unwrap();
    }
    calculator.eval(text).unwrap()[0].to_string()
}

#[test]
fn values_can_be_shared_between_threads() {
    fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(Quantity, Value, Converter, crate::Error)>();
    let third = quantity("1/3 m");
    let whole = std::thread::spawn(move || apply(&third, Operator::Multiply, &quantity("3"))).join().unwrap();
    assert_eq!(whole.fraction().unwrap(), "1");
}

#[test]
fn an_operator_gives_what_its_text_gives_with_and_without_a_shortcut() {
    let operators =
        [(Operator::Add, "+"), (Operator::Subtract, "-"), (Operator::Multiply, "*"), (Operator::Divide, "/")];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut by_values = Calculator::new();
    let mut by_text = Calculator::new();
    let mut results = 0;
    for _ in 0..150 {
        let left_unit = UNITS[random.random_range(0..UNITS.len())];
        let right_unit = if random.random_bool(0.2) { left_unit } else { UNITS[random.random_range(0..UNITS.len())] };
        let (operator, sign) = operators[random.random_range(0..operators.len())];
        // The first round learns the shortcut, and the second takes it.
        for _ in 0..2 {
            let [left, right] = [left_unit, right_unit].map(|unit| format!("{} {unit}", random.random_range(1..9) * 7));
            let wanted = by_text.eval(&format!("left = {left}; right = {right}; left {sign} right"));
            let wanted = wanted.map(|answers| answers[0].to_string()).map_err(|error| error.kind());
            let [left, right] = [left, right].map(|text| by_values.quantity(&text).unwrap().value);
            let got = by_values.apply(&left, operator, &right).map(|noted| noted.value.to_string());
            assert_eq!(got.map_err(|error| error.kind()), wanted, "{left} {sign} {right}");
            results += usize::from(wanted.is_ok());
        }
    }
    assert!(results > 100, "only {results} operations had a result");
}

#[test]
fn a_converter_gives_what_the_language_gives() {
    let units = [
        &["m", "ft", "AWG"][..],
        &["K", "degC", "degF", "delta_degF"],
        &["mW", "dBm", "dBW"],
        &["pH", "mol/L"],
        &["mpg", "L/100km"],
        &["Hz", "rpm", "ms"],
        &["deg", "rad", "%"],
        &["dB", "PR", "AR"],
        &["mg N", "mmol N"],
    ];
    let mut calculator = Calculator::new();
    for (from, to) in
        units.iter().flat_map(|alike| alike.iter().flat_map(|from| alike.iter().map(move |to| (from, to))))
    {
        let Ok(converter) = calculator.converter(from, to) else {
            assert!(calculator.convert(&format!("7.25 ({from})"), to).is_err(), "{from} -> {to}");
            continue;
        };
        let number = Quantity::from_float(7.25).unwrap();
        let given = calculator.unit(from).unwrap().value.with_numbers(&number).unwrap();
        let wanted = calculator.convert(&given.to_string(), to).unwrap();
        assert_eq!(calculator.express(&given, to, &[]).unwrap().value.to_string(), wanted.to_string());
        assert_eq!(calculator.convert_exactly(&converter.value, &number).unwrap().values().unwrap(), wanted.values());
        let mut floats = [7.25, f64::NAN];
        calculator.convert_floats(&converter.value, &mut floats).unwrap();
        assert!((floats[0] / wanted.values()[0] - 1.0).abs() < 1e-14 && floats[1].is_nan(), "{from} -> {to}");
    }
}

#[test]
fn a_float_without_a_result_is_an_error() {
    let mut calculator = Calculator::new();
    for (from, to, message) in [("mW", "dBm", "above zero"), ("Hz", "s", "division by zero")] {
        let converter = calculator.converter(from, to).unwrap().value;
        let error = calculator.convert_floats(&converter, &mut [1.0, 0.0]).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_saved_quantity_prints_and_calculates_as_before() {
    let texts = [
        "30 degC - 20 degC",
        "2 N * 3 m",
        "pi/4 rad",
        "sqrt(2) m",
        "10^40 / 7",
        "12 AWG",
        "5 mg N/L",
        "1.8 m -> ft, in",
        "255 -> hex",
        "(3 + 4i) ohm -> polar",
        "30 mpg -> L/100km",
        "2026-03-01 - 2020-03-01",
        "uniform(5 V, 6 V)",
        "[1, 2, 3] apples",
    ];
    for text in texts {
        let restored = Quantity::restore(&quantity(text).save()).unwrap();
        assert_eq!(restored.to_string(), Calculator::new().eval(text).unwrap()[0].to_string());
        for sequel in ["x -> SI", "x * x", "x -> degF", "x -> N*m", "x -> years"] {
            let printed = |answers: Vec<crate::Answer>| answers[0].to_string();
            let wanted = Calculator::new().eval(&format!("x = {text}; {sequel}")).map(printed).ok();
            let mut calculator = Calculator::new();
            calculator.set("x", &Value::Quantity(restored.clone())).unwrap();
            assert_eq!(calculator.eval(sequel).map(printed).ok(), wanted, "{text}; {sequel}");
        }
    }
}

#[test]
fn the_first_saved_format_still_opens() {
    let restored = Quantity::restore(include_str!("../../tests/stored/quantity-1/saved.json")).unwrap();
    assert_eq!(with_variables("x -> K", &[("x", &restored)]), "(293.65 ± 0.29) K");
}

#[test]
fn a_damaged_save_is_refused() {
    for (whole, damaged) in [(r#""denominator":"1""#, r#""denominator":"0""#), (r#""ratio":10"#, r#""ratio":0"#)] {
        let error = Quantity::restore(&quantity("2 PR").save().replace(whole, damaged)).unwrap_err();
        assert!(error.to_string().contains("not valid"), "{error}");
    }
}

#[test]
fn sources_of_uncertainty_keep_their_identity_between_calculators() {
    // Both are the first source of their own calculator.
    let [first, second] = [quantity("10 ± 3"), quantity("10 ± 4")];
    let sum = Quantity::restore(&apply(&first, Operator::Add, &second).save()).unwrap();
    assert_eq!(sum.uncertainties().unwrap(), [5.0]);
    assert_eq!(apply(&sum, Operator::Subtract, &first).uncertainties().unwrap(), [4.0]);
    assert_eq!(with_variables("correlation(a, s)", &[("a", &first), ("s", &sum)]), "0.6");
    assert!(with_variables("budget(a + b)", &[("a", &first), ("b", &second)]).lines().any(|line| line.contains("64")));
}

#[test]
fn degrees_of_freedom_and_bundles_travel() {
    let mean = quantity("type_a([1, 2, 4, 8] g)");
    assert_eq!(with_variables("dof(x)", &[("x", &mean)]), "3");

    let mut calculator = Calculator::new();
    let results = calculator.run("x = linspace(1, 2, 500) ± 0.1; x; x - mean(x)").unwrap().value;
    let [Value::Quantity(readings), Value::Quantity(residuals)] = &results[..] else { panic!("{results:?}") };
    let saved = residuals.save();
    assert!(saved.len() < 500 * 1000, "each element has its own copy of the mean");
    let residuals = Quantity::restore(&saved).unwrap();
    assert_eq!(with_variables("sum(r)", &[("r", &residuals)]), "0");
    let mean = apply(&readings.element(7).unwrap(), Operator::Subtract, &residuals.element(7).unwrap());
    assert!((mean.uncertainties().unwrap()[0] - 0.1 / 500f64.sqrt()).abs() < 1e-15);
}

#[test]
fn a_unit_keeps_its_meaning_in_a_calculator_that_has_another() {
    let mut small = Calculator::new();
    let mut large = Calculator::new();
    small.define("unit scoop = 15 g\nunit size(n) = n * n * 1 mm").unwrap();
    large.define("unit scoop = 30 g\nunit size(n) = n * 1 mm").unwrap();
    let scoops = small.quantity("2 scoop").unwrap().value;
    assert_eq!(large.express(&scoops, "scoop", &[]).unwrap().value.to_string(), "1 scoop");
    assert_eq!(Calculator::new().express(&scoops, "g", &[]).unwrap().value.to_string(), "30 g");

    let size = small.quantity("3 size").unwrap().value;
    assert_eq!(small.express(&size, "mm", &[]).unwrap().value.to_string(), "9 mm");
    assert!(large.express(&size, "mm", &[]).unwrap_err().to_string().contains("does not have"));
}

#[test]
fn a_new_definition_counts_at_once() {
    let mut calculator = Calculator::new();
    let litre = quantity("1 L");
    for (definition, wanted) in [("unit mug = 250 mL", "4 mug"), ("unit mug = 500 mL", "2 mug")] {
        calculator.eval(definition).unwrap();
        assert_eq!(calculator.express(&litre, "mug", &[]).unwrap().value.to_string(), wanted);
    }
}

#[test]
fn the_text_of_a_unit_is_only_a_unit() {
    let mut calculator = Calculator::new();
    let length = quantity("1 m");
    for text in ["ft; 2", "m\nx = 2", "x = 2", "m -> ft", "ft, in", "m + m", "sqrt(m^2)", "m via 2 s", "3 sf", "metr"] {
        assert!(calculator.unit(text).is_err(), "{text}");
        assert!(calculator.express(&length, text, &[]).is_err(), "{text}");
        assert!(calculator.converter("m", text).is_err() && calculator.converter(text, "m").is_err(), "{text}");
    }
    assert!(calculator.converter("km", "SI").unwrap_err().to_string().contains("one unit"));
    assert!(calculator.quantity("x = 2").is_err() && calculator.quantity("1 m; 2 m").is_err());
}

#[test]
fn a_plain_number_takes_no_unit_unless_it_is_zero() {
    let mut calculator = Calculator::new();
    let length = quantity("5 m");
    let error = calculator.apply(&length, Operator::Add, &quantity("2")).unwrap_err();
    assert_eq!((error.kind(), error.input()), (ErrorKind::Dimension, Some("5 m + 2")));
    assert_eq!(error.labelled_spans()[0], (0..3, "a length"));
    assert!(calculator.concatenate(&[length.clone(), quantity("2")]).is_err());
    assert_eq!(calculator.compare(&length, Comparison::Equal, &quantity("5")).unwrap().value, [false]);
    assert_eq!(calculator.compare(&length, Comparison::Greater, &quantity("0")).unwrap().value, [true]);
    assert_eq!(apply(&quantity("0"), Operator::Add, &length).to_string(), "5 m");
}

#[test]
fn only_a_measured_value_is_inverted() {
    let mut calculator = Calculator::new();
    let period = calculator.express(&quantity("4 Hz"), "s", &[]).unwrap();
    assert_eq!(period.value.to_string(), "0.25 s");
    assert!(period.notes[0].contains("inverted"));
    let upside_down = apply(&quantity("2 mL"), Operator::Divide, &quantity("4 mg"));
    assert!(calculator.express(&upside_down, "mg/mL", &[]).unwrap_err().help()[0].contains("upside down"));
}

#[test]
fn a_note_quotes_the_value() {
    let doubled = Calculator::new().apply(&quantity("20 degC"), Operator::Multiply, &quantity("2")).unwrap();
    assert!(doubled.notes[0].starts_with("`20 degC` counts as 293.15 K"), "{:?}", doubled.notes);
}

#[test]
fn an_interrupted_statement_changes_nothing() {
    let mut calculator = Calculator::new();
    calculator.interrupt_when(|| true);
    let error = calculator.run("x = 1; sum(sin(linspace(1, 2, 1e6)))").unwrap_err();
    assert_eq!((error.kind(), &*error.to_string()), (ErrorKind::Limit, "cancelled"));
    assert_eq!(calculator.eval("x").unwrap_err().kind(), ErrorKind::Name);
}
