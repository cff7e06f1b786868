//! What an earlier version stored gives the values that it gave there.

use unitcalc::Calculator;

fn values(calculator: &mut Calculator, asked: &str) -> Vec<String> {
    calculator.eval(asked).unwrap().iter().map(ToString::to_string).collect()
}

#[test]
fn a_session_of_version_0_3_keeps_the_values_that_later_rules_correct() {
    let mut calculator = Calculator::new();
    calculator.eval(include_str!("stored/1/session-0.3.0.units")).unwrap();
    for (name, value) in [
        ("z", "(3 + 4i) ohm"),
        ("phasor", "(115 + 199.185842870421i) V"),
        ("curve(1 uM)", "42.24 ± 0.21"),
        ("period", "20 ms"),
        ("volume", "400000 uL"),
        ("power", "7 kW"),
        ("lap", "300 s"),
        ("size", "5000 nM"),
        ("level", "(-60.0 ± 3.0) dBm"),
        ("growth", "4.209426 in"),
        ("share", "(900 ± 54) %"),
        ("ratio", "0.125 Gi/Mi"),
        ("load", "5530223.8095552 kPa"),
        ("dist(2 s)", "5 m*t/s"),
        ("twice(3)", "2 t"),
        ("total", "3 kW"),
        ("rate", "3 nmol*cells/min"),
        ("odd", "5 a*u"),
        ("dose", "1e-7 mg/mL"),
    ] {
        assert_eq!(values(&mut calculator, name), [value], "{name}");
    }
}
