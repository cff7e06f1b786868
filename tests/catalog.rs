//! Every name of the catalog resolves, and to one thing.

mod support;

use std::collections::{BTreeMap, BTreeSet};

use support::{listed, names_of};
use unitcalc::{Calculator, Options};

/// Whole names that could also be a prefix and a unit of another size. The whole name wins.
const KNOWN_CLASHES: [&str; 2] = ["PS", "pH"];

fn strict() -> Calculator {
    let mut options = Options::default();
    options.strict = true;
    Calculator::with_options(options)
}

fn is_true(calculator: &mut Calculator, comparison: &str) -> bool {
    calculator.eval(comparison).unwrap_or_else(|error| panic!("{comparison}: {error}"))[0].truths() == [true]
}

#[test]
fn every_unit_resolves_under_each_name() {
    let (units, mut calculator) = (listed("units"), Calculator::new());
    assert!(units.len() >= 500);
    for unit in &units {
        let names = names_of(unit);
        for name in &names {
            assert!(is_true(&mut calculator, &format!("(2 {name}) == (2 {})", names[0])), "{name}");
            let notes = calculator.eval(&format!("2 {name}")).unwrap()[0].notes().join("");
            assert!(!notes.contains("not a known unit"), "{name}");
        }
    }
}

#[test]
fn every_constant_resolves_under_each_name() {
    let (constants, mut calculator) = (listed("constants"), strict());
    assert!(constants.len() >= 60);
    for constant in &constants {
        let names = names_of(constant);
        for name in &names {
            assert!(is_true(&mut calculator, &format!("[{name}] == [{}]", names[0])), "{name}");
            assert_eq!(calculator.eval(&format!("[{name}]")).unwrap()[0].uncertainties(), [0.0]);
        }
    }
}

#[test]
fn no_prefixed_spelling_clashes_unnoticed() {
    let (units, prefixes) = (listed("units"), listed("prefixes"));
    // For each spelling, the sizes that it could have.
    let mut readings: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for unit in &units {
        let taken: Vec<&str> = unit["prefixes"].as_str().unwrap_or_default().split(", ").collect();
        for prefix in &prefixes {
            let size = prefix["value"].as_str().unwrap();
            let set = if size.starts_with("10^") { "si" } else { "binary" };
            if taken.contains(&set) || taken.contains(&names_of(prefix)[0]) {
                for (start, name) in names_of(prefix)
                    .into_iter()
                    .flat_map(|start| names_of(unit).into_iter().map(move |name| (start, name)))
                {
                    // A long prefix goes only with a long name.
                    if start.len() < 4 && start != "exa"
                        || name.len() > 3 && name.bytes().all(|byte| byte.is_ascii_lowercase())
                    {
                        readings.entry(format!("{start}{name}")).or_default().push(format!("{size} * 1 {name}"));
                    }
                }
            }
        }
    }
    let mut calculator = Calculator::new();
    let mut differs = |spelling: &str, size: &String| !is_true(&mut calculator, &format!("1 {spelling} == {size}"));
    let clashes: BTreeSet<&str> = readings
        .iter()
        .filter(|(spelling, sizes)| sizes.iter().any(|size| differs(spelling, size)))
        .map(|(spelling, _)| &**spelling)
        .collect();
    assert_eq!(clashes, BTreeSet::from(KNOWN_CLASHES));
}

#[test]
fn the_symbols_of_other_libraries_have_their_sizes() {
    let families = [
        ("m", "km 3 dm -1 cm -2 mm -3 dmm -4 cmm -5 µm -6 um -6 nm -9 pm -12 fm -15 Ao -10"),
        ("s", "ds -1 cs -2 ms -3 µs -6 us -6 ns -9 ps -12 fs -15"),
        ("mol", "kmol 3 dmol -1 cmol -2 mmol -3 µmol -6 umol -6 nmol -9 pmol -12 fmol -15"),
        ("L", "kL 3 mL -3 µL -6 uL -6 nL -9 pL -12 fL -15 cc -3"),
        ("M", "kM 3 dM -1 cM -2 mM -3 µM -6 uM -6 nM -9 pM -12 fM -15"),
        ("A", "Bi 1 abA 1"),
        ("Pa", "Ba -1"),
        ("pc", "kpc 3"),
    ];
    let mut calculator = strict();
    for (unit, symbols) in families {
        for pair in symbols.split(' ').collect::<Vec<_>>().chunks(2) {
            assert!(is_true(&mut calculator, &format!("1 {} == 1e{} {unit}", pair[0], pair[1])), "{}", pair[0]);
        }
    }
}

/// Factors from NIST SP 811, appendix B.8, for units that the catalog derives from others.
#[test]
fn derived_units_have_their_published_factors() {
    let factors = [
        ("survey_acre_foot", 1.233_489e3),
        ("Btu_th", 1.054_350e3),
        ("bushel", 3.523_907e-2),
        ("circular_mil", 5.067_075e-10),
        ("cord", 3.624_556),
        ("darcy", 9.869_233e-13),
        ("debye", 3.335_641e-30),
        ("dry_pint", 5.506_105e-4),
        ("footcandle", 1.076_391e1),
        ("footlambert", 3.426_259),
        ("gilbert", 7.957_747e-1),
        ("inHg", 3.386_389e3),
        ("inH2O", 2.490_889e2),
        ("long_ton", 1.016_047e3),
        ("metric_horsepower", 7.354_988e2),
        ("oersted", 7.957_747e1),
        ("parsec", 3.085_678e16),
        ("poundal", 1.382_550e-1),
        ("refrigeration_ton", 3.516_853e3),
        ("sidereal_hour", 3.590_170e3),
        ("slug", 1.459_390e1),
        ("statfarad", 1.112_650e-12),
        ("statohm", 8.987_552e11),
        ("troy_ounce", 3.110_348e-2),
        ("unit_pole", 1.256_637e-7),
    ];
    let mut calculator = strict();
    for (unit, factor) in factors {
        let size = calculator.convert(&format!("1 {unit}"), "base").unwrap().values()[0];
        assert!((size / factor - 1.0f64).abs() < 5e-7, "{unit} is {size}");
    }
}
