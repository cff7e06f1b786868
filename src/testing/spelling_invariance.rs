//! Tests that a reading does not depend on what should not matter: the sign for times, the size of a number, which unit
//! of a dimension is used, or whether the target stands in the text.

use proptest::prelude::*;

use crate::fuzzing::seeded;
use crate::render;
use crate::session::{Request, Session};

/// Each row has what is typed, what it means, and a target. `#1` stands for a number, `×` for any sign for times, and
/// `<…>` for one of [`UNITS`].
const READINGS: [[&str; 3]; 13] = [
    ["1/(1/#1 <ohm> + 1/#2 ohm)", "1/(1/(#1 <ohm>) + 1/(#2 ohm))", "ohm"],
    ["#1 <mL> ± #2 <mL>/sqrt(#3)", "#1 <mL> ± (#2 <mL>/sqrt(#3))", "mL"],
    ["#1 <mg> / #2<mg>/#3<mL>", "#1 <mg> / ((#2 <mg>)/(#3 <mL>))", "mL"],
    ["#1 <mg> / #2 <mg> in #3 <mL>", "#1 <mg> / ((#2 <mg>)/(#3 <mL>))", "mL"],
    ["#1 <m> <s> −1", "#1 <m>/<s>", "m/s"],
    ["#1 <s> −1", "#1 <s>^-1", "1/min"],
    ["#1 <mg> × #2 J/g/K × (#3 C - 20 C)", "#1 <mg> * #2 J/g/K * (#3 degC - 20 degC)", "kJ"],
    ["#1 <mg> × g × #2 <m>", "#1 <mg> * [g] * #2 <m>", "J"],
    ["#1 <mL> over #2 <s>", "(#1 <mL>)/(#2 <s>)", "mL/h"],
    ["#1 V / #2k", "#1 V / (#2 kohm)", "mA"],
    ["#1 pcf × #2 <m>", "#1 lbf/ft^3 * #2 <m>", "psf"],
    ["#1±#2 × 10^3 <m>", "(#1 ± #2) * 1000 <m>", "m"],
    ["#1 <m> × #2 <m>", "(#1 <m>) * (#2 <m>)", "m^2"],
];
const UNITS: [&[&str]; 6] = [
    &["ohm", "kohm", "Ω", "MΩ"],
    &["Hz", "kHz", "MHz"],
    &["mL", "uL", "L", "ml"],
    &["mg", "ug", "kg", "mcg"],
    &["m", "km", "mm", "ft"],
    &["s", "h", "min", "ms"],
];
const TIMES: [&str; 4] = ["*", "×", "x", "·"];

fn filled(template: &str, numbers: &[String], units: &[usize], times: &str) -> String {
    let mut text = template.replace('×', times);
    for (index, number) in numbers.iter().enumerate() {
        text = text.replace(&format!("#{}", index + 1), number);
    }
    for (family, pick) in UNITS.iter().zip(units) {
        text = text.replace(&format!("<{}>", family[0]), family[pick % family.len()]);
    }
    text
}

fn evaluated(text: &str) -> Result<Vec<String>, String> {
    Session::default().run(text, &render::brief).map(|reply| reply.results).map_err(|error| error.to_string())
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(12) })]

    #[test]
    fn a_reading_depends_on_nothing_that_should_not_matter(
        numbers in prop::collection::vec("[2-9]|[1-9][0-9]{1,3}|[0-9]{1,2}\\.[0-9]?[1-9]", 3),
        units in prop::collection::vec(0..12usize, UNITS.len()),
        times in prop::sample::select(&TIMES[..]),
    ) {
        for template in READINGS {
            let [typed, meant, target] = template.map(|text| filled(text, &numbers, &units, times));
            let expected = evaluated(&format!("{meant} -> {target}"));
            prop_assert!(expected.is_ok(), "{meant}: {expected:?}");
            for arrow in ["->", "to"] {
                prop_assert_eq!(&evaluated(&format!("{typed} {arrow} {target}")), &expected, "{}", typed);
            }
            let converted = Session::default().run_request(&Request::new(Some(&typed), &target, &[]), &render::brief);
            prop_assert_eq!(&converted.map(|reply| reply.results).map_err(|error| error.to_string()), &expected, "{}", typed);
        }
    }
}

#[test]
fn every_sign_for_a_division_gets_the_notes_of_the_slash() {
    let outcome = |text: &str| {
        let reply = Session::default().run(text, &render::brief).map_err(|error| error.kind())?;
        Ok::<_, crate::ErrorKind>(reply.notes.len())
    };
    let inputs = "0.15 W/mK; 7.5 K/uL; 60 mV/decade; 5 ct/s; 70 kg / 1.75 m^2; 5 mL/100g/min; 1413 us/cm -> mS/cm; \
        7.5 10*3/uL; 10 +0.1/-0.2 mm; 5 Hz in /min; 9 b/s";
    for text in inputs.split("; ") {
        assert_ne!(outcome(text), Ok(0), "{text}");
        for sign in ["∕", "÷", "⁄"] {
            assert_eq!(outcome(&text.replace('/', sign)), outcome(text), "{text} with {sign}");
        }
    }
}
