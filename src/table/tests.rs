//! Compiled formulas against the evaluator, and many threads against one.

use proptest::prelude::*;

use super::TableSettings;
use crate::fuzzing::{seeded, tabled};
use crate::list::tests::{number, options};
use crate::session::Session;

fn formula() -> impl Strategy<Value = String> {
    let leaves = vec!["x", "y", "x", "y", "(a / 1 m)", "(T / 300 K)", "2", "0.1", "3", "pi", "(x ± 0.1)"];
    let functions = "sqrt abs exp ln log10 sin cos tan asin acos atan sinh tanh asinh floor ceil round sign cbrt -";
    prop::sample::select(leaves).prop_map(str::to_owned).prop_recursive(3, 12, 2, move |inner| {
        prop_oneof![
            4 => (inner.clone(), prop::sample::select(vec!["+", "-", "*", "/"]), inner.clone()).prop_map(|(a, operator, b)| format!("({a} {operator} {b})")),
            3 => (prop::sample::select(functions.split(' ').collect::<Vec<_>>()), inner.clone()).prop_map(|(name, x)| format!("({name}({x}))")),
            1 => (inner.clone(), prop::sample::select(vec!["2", "3", "-1", "-2", "0", "1.5", "0.3", "y"])).prop_map(|(x, power)| format!("({x})^{power}")),
            1 => (prop::sample::select(vec!["min", "max", "hypot", "atan2", "mean"]), inner.clone(), inner.clone()).prop_map(|(name, a, b)| format!("{name}({a}, {b})")),
            1 => (inner.clone(), inner).prop_map(|(a, b)| format!("({a} mod {b})")),
        ]
    })
}

/// Short decimals meet in ties and in exact zeros.
fn cell() -> impl Strategy<Value = String> {
    prop_oneof![6 => "-?[0-9]\\.[0-9]{0,2}5", 6 => "[0-9]{1,2}", 1 => number().prop_filter("huge", |text| !text.contains(['e', 'E'])), 1 => "NA|0|-9999|2 cm"]
}

fn adding(formulas: &[&str]) -> TableSettings {
    TableSettings { additions: formulas.iter().map(|text| (*text).to_owned()).collect(), ..TableSettings::default() }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_compiled_formula_prints_what_the_evaluator_does(
        formula in formula(),
        last in prop::sample::select(vec!["u * a -> ft", "u * a / (T - 20 degC)", "u * 1 mW -> dBm", "a * 1 > 3 m"]),
        rows in prop::collection::vec([cell(), cell(), cell(), cell()], 24),
        options in options(),
        has_condition: bool,
    ) {
        let table = rows.iter().fold("x,y,a (km),T (degC)\n1.5,0.5,2,25\n".to_owned(), |table, row| table + &row.join(",") + "\n");
        let run = |never_compiles| {
            let conditions = Vec::from_iter(has_condition.then(|| "a * x > 2 km".to_owned()));
            let settings = TableSettings { never_compiles, conditions, ..adding(&[&format!("u = {formula}"), &format!("v = {last}")]) };
            tabled(table.as_bytes(), &settings, &mut Session::new(options.clone()))
        };
        prop_assert_eq!(run(false), run(true));
    }
}

/// Each row that the evaluator sees adds two to the count of sources.
#[test]
fn few_rows_go_to_the_evaluator() {
    let row = |index: usize| format!("{index}.25,{},{}\n", index % 7, ["mL", "L"][index % 2]);
    let (table, mut session) =
        ("c (uM),v,v unit\n".to_owned() + &(0..3000).map(row).collect::<String>(), Session::default());
    let (output, _) =
        tabled(table.as_bytes(), &adding(&["n = (c ± 1%) * v -> nmol", "r = sqrt(c * 1 uM)"]), &mut session);
    assert!(output.contains("\n2.25,2,mL,4.500 ± 0.045,1.5\n") && output.lines().count() == 3001, "{}", &output[..200]);
    assert!(session.with_math(|math| math.source_count()) < 200);
}

#[test]
fn any_number_of_threads_gives_the_same() {
    let row = |index: usize| match index % 15_013 {
        5_000 => "x,oops,1\n".to_owned(),
        7_000 => "\"two\n1,2,3\nlines\",5,6\n".to_owned(),
        9_000 => "\nid,b (s),a (ft)\n".to_owned(),
        12_000 => "\nTotal rows:,7\n\nid,a (m),b (s)\n".to_owned(),
        _ => format!("r{index},{}.5,\"{}\"\r\n", index % 900, 1 + index % 11),
    };
    let table = "id,a (km),b (h)\n".to_owned() + &(0..60_000).map(row).collect::<String>();
    let run = |threads| {
        let settings =
            TableSettings { threads, conversions: vec!["a -> mi".to_owned()], ..adding(&["v = a / b -> m/s"]) };
        tabled(table.as_bytes(), &settings, &mut Session::default())
    };
    let alone = run(1);
    assert!(alone.0.len() > 2 * table.len() && run(2) == alone && run(5) == alone);
}

/// A header with `{}` for its unit, that unit, and the unit and the size that it has in SI.
const SURE: [(&str, &str, &str, f64); 9] = [
    ("d ({})", "km", "m", 1e3),
    ("f/{}", "kHz", "Hz", 1e3),
    ("Cs/{}", "µF", "F", 1e-6),
    ("Rs/{}", "kohm", "ohm", 1e3),
    ("Speed {}", "km/h", "m/s", 1.0 / 3.6),
    ("Pressure {}", "kPa", "Pa", 1e3),
    ("Mass[{}]", "mg", "kg", 1e-6),
    ("t({})", "h", "s", 3600.0),
    ("{}", "ng/µL", "kg/m^3", 1e-3),
];
/// Headers that have no unit, or not the one that they seem to have.
const AWKWARD: &str = "A260/A280|Mixing cycles|NO2(GT)|I(D2)|G(y)|f(t)|Conc. cp/uL|Flow smL/min|R(mO)|RH(3)|Temp (C)|Accel (g)|\
    Load (kg)|Temp (deg)|Time (m)|Colonies/mL|Steps/min|control/V/mA|Dir (10s deg)|Mg/Ca|N/P|dV/dt|S/cm|Total Mg|Soil Ba|Phosphorus (P)|Year (yr)|\
    log c (M)|Grid points|Humidity (RH)|Population (M)|PM10|mass_g|Height (h)|1 mg/mL|PLT (K/uL)|Torque (ft-lb)|Temp rise (°C)|E (B-V)|Std cal|\
    Strain x1e6 (mm/m)|Ramp (C/min)|Price/kg";

proptest! {
    #![proptest_config(seeded(75))]

    #[test]
    fn to_si_leaves_a_column_alone_or_keeps_its_value_under_a_true_label(
        columns in prop::sample::subsequence(
            AWKWARD.split('|').map(Err).chain(SURE.map(Ok)).collect::<Vec<_>>(), 1..7
        ).prop_shuffle(),
        numbers in prop::collection::vec("[1-8][0-9]?\\.[0-9]0?", 21),
        delimiter in prop::sample::select(vec![",", "\t", ";"]),
    ) {
        let columns = [&[Ok(("z ({})", "mm", "m", 1e-3))], &columns[..]].concat();
        let titles = columns.iter().map(|column| column.map_or_else(str::to_owned, |(title, unit, ..)| title.replace("{}", unit)));
        let rows = [titles.collect()].into_iter().chain(numbers.chunks(7).map(|row| row[..columns.len()].to_vec()));
        let rows: Vec<Vec<String>> = rows.collect();
        let table: String = rows.iter().map(|row| row.join(delimiter) + "\n").collect();
        let settings = TableSettings { target: Some("SI".to_owned()), ..TableSettings::default() };
        let (output, _) = tabled(table.as_bytes(), &settings, &mut Session::default());
        prop_assert_eq!(output.lines().count(), rows.len());
        for (line, (old, new)) in rows.iter().zip(output.lines()).enumerate() {
            for ((column, old), new) in columns.iter().zip(old).zip(new.split(delimiter)) {
                match column {
                    Err(_) => prop_assert_eq!(old, new),
                    Ok((title, _, unit, _)) if line == 0 => prop_assert_eq!(title.replace("{}", unit), new),
                    Ok((.., size)) => {
                        let ratio = new.parse::<f64>()? / old.parse::<f64>()? / size;
                        prop_assert!((ratio - 1.0).abs() < 1e-12, "{old} became {new}");
                    }
                }
            }
        }
    }
}
