//! A help that proposes an input is a promise: that input runs.

mod support;

use proptest::prelude::*;
use proptest::sample::select;
use unitcalc::Calculator;

/// Units that are converted into one another by mistake or on purpose. Those of a row are paired with each other.
#[rustfmt::skip]
const FAMILIES: [&[&str]; 7] = [
    &["mg", "lb", "mmol", "mEq", "mOsm", "IU", "mL", "m3", "1", "count"],
    &["mg/dL", "mg/m3", "mM", "mEq/L", "mOsm/L", "IU/L", "10^9/L", "%w/v", "mg/kg", "mmol/kg", "mEq/kg"],
    &["ppm", "ppmv", "%", "%w/w", "%v/v", "mg/kg", "umol/mol", "mg/L", "ug/m3", "mM", "mol/kg"],
    &["kg/h", "L/min", "mol/s", "kJ/kg", "kJ/mol", "MJ/L", "cP", "cSt", "g/m2", "mol/m2", "Pa"],
    &["nm", "ft", "THz", "1/cm", "eV", "J", "kJ/mol", "K", "degC", "kDa", "g/mol", "kg"],
    &["dBm", "mW", "uV", "dBuV", "mA", "Wh", "mAh", "W/m2", "V/m"],
    &["USD", "EUR", "kg", "N", "s"],
];

/// Each kind of substance that a help treats in its own way, as it is written after a unit.
#[rustfmt::skip]
const SUBSTANCES: [&str; 12] = [
    "NaCl", "ethanol", "CO2", "Fe", "Ca2+", "Ca(OH)2", "NO3-N", "uric acid", "DMSO", "creatinine", "K", "\"2-propanol\"",
];

/// `proposal` with a number or a formula in the place of each placeholder.
fn filled(proposal: &str) -> String {
    let mut text = proposal.replace('…', "KCl");
    while let Some((before, rest)) = text.split_once('<') {
        let (_, after) = rest.split_once('>').unwrap();
        text = format!("{before}2{after}");
    }
    text
}

/// The inputs that the helps for `value -> target` propose, if that fails.
fn proposed_inputs(calculator: &mut Calculator, value: &str, target: &str) -> Vec<String> {
    let Err(error) = calculator.eval(&format!("{value} -> {target}")) else { return Vec::new() };
    let quoted = error.help().iter().flat_map(|help| help.split('`').skip(1).step_by(2));
    let whole_input = |proposal: &str| match proposal.split(' ').next() {
        Some("->") => Some(format!("{value} {}", filled(proposal))),
        Some("via") => Some(format!("{value} -> {target} {}", filled(proposal))),
        _ => None,
    };
    quoted.filter_map(whole_input).collect()
}

/// Runs what the helps propose for each pair in `units`, and gives how many inputs that were.
fn run_proposals(units: &[&str], from: &str, to: &str) -> usize {
    let mut count = 0;
    let mut failures = Vec::new();
    for own in units {
        // One calculator gives only so much advice.
        let mut calculator = Calculator::new();
        for other in units {
            for input in proposed_inputs(&mut calculator, &format!("3 {own} {from}"), &format!("{other} {to}")) {
                count += 1;
                failures.extend(calculator.eval(&input).err().map(|error| format!("{input}: {error}")));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    count
}

#[test]
fn each_bridge_between_plain_units_runs() {
    for units in FAMILIES {
        assert!(run_proposals(units, "", "") > 0, "no help for {units:?}");
    }
}

fn substance_or_none() -> impl Strategy<Value = &'static str> {
    prop_oneof![2 => select(&SUBSTANCES[..]), 1 => Just("")]
}

proptest! {
    #![proptest_config(support::seeded(24))]

    #[test]
    fn each_bridge_with_a_substance_runs(
        units in select(&FAMILIES[..4]).prop_flat_map(|units| proptest::sample::subsequence(units, 5)),
        (from, other, is_same) in (substance_or_none(), substance_or_none(), any::<bool>()),
    ) {
        run_proposals(&units, from, if is_same { from } else { other });
    }
}
