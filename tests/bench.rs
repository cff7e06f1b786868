//! Rules that hold for any equation and any fit.

mod support;

use proptest::prelude::*;
use unitcalc::Calculator;

/// The last result.
fn value(text: &str) -> f64 {
    Calculator::new().eval(text).unwrap_or_else(|error| panic!("{text}: {error}")).last().unwrap().values()[0]
}

fn assert_gives(expected: f64, text: &str) {
    let found = value(text);
    assert!((found - expected).abs() <= 1e-13 * expected.abs(), "{text}: {found}, not {expected}");
}

/// Sides of an equation in the length `x`, with `L` for another length. Each takes every value from 0.1 to 0.9.
const SIDES: [&str; 8] = [
    "exp(-x / L)",
    "tan(x / L)",
    "cos(x / L)^2",
    "x^2 / (L - x)^2",
    "sin(x / L) * L / x",
    "ln(1 + x / L)",
    "sqrt(x / (x + L))",
    "sin(x / L * 1 rad + 10 deg) - 0.1 * sin(x / L)^9",
];

/// The SVG that `text` draws.
fn svg_of(text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("picture.svg");
    support::stdout_of(&["--plot", file.to_str().unwrap(), text]);
    std::fs::read_to_string(file).unwrap()
}

/// The heights, in pixels, of the path in the first line of `svg` that has `attribute`.
fn heights_of_path(svg: &str, attribute: &str) -> Vec<f64> {
    let line = svg.lines().find(|line| line.starts_with("<path") && line.contains(attribute)).unwrap();
    let steps = line.split('"').nth(1).unwrap().split(['M', 'L']).skip(1);
    steps.map(|step| step.split_once(',').unwrap().1.parse().unwrap()).collect()
}

#[test]
fn the_band_of_a_line_is_its_confidence_interval() {
    let svg = svg_of("plot(fit([1, 2, 3, 4, 5, 6], [1.2, 1.9, 3.3, 3.7, 5.4, 5.8]))");
    let curve = heights_of_path(&svg, "stroke-linejoin");
    let band = heights_of_path(&svg, "fill-opacity");
    // The rise of the line, and the half-widths of the band at its start and in its middle, are from statsmodels.
    let pixels_per_unit = (curve[0] - curve[curve.len() - 1]) / 4.8429;
    for (index, half_width) in [(0, 0.6336), (curve.len() / 2, 0.3574)] {
        let width = (band[index] - band[band.len() - 1 - index]) / pixels_per_unit;
        assert!((width / 2.0 - half_width).abs() < 0.005, "{width} at {index}");
    }
}

proptest! {
    #![proptest_config(support::seeded(12))]

    #[test]
    fn neither_the_order_of_the_sides_nor_their_units_change_a_root(
        side in prop::sample::select(&SIDES[..]),
        (length, share) in ("[1-9]\\.[0-9]{2}e-?[0-9]", "0\\.[1-8][0-9]"),
        unit in prop::sample::select(&["nm", "in", "km", "pc"][..]),
    ) {
        let root = value(&format!("L = {length} m; solve({side} == {share}, x) -> m"));
        assert_gives(root, &format!("L = {length} m; solve({share} == {side}, x) -> m"));
        assert_gives(root, &format!("L = {length} m -> {unit}; solve({side} == {share}, x) -> m"));
    }

    #[test]
    fn an_angle_is_the_same_in_any_unit(ratio in "1\\.[1-9]{2}", turn in 1..80, unit in prop::sample::select(&["rad", "gon", "arcmin"][..])) {
        let root = value(&format!("solve({ratio} * sin(a) == sin(a + {turn} deg), a) -> rad"));
        assert_gives(root, &format!("d = {turn} deg -> {unit}; solve(sin(a + d) == {ratio} * sin(a), a) -> rad"));
    }

    #[test]
    fn a_planted_root_is_found_beside_another_or_a_pole(
        root in "[1-9]\\.[0-9]{4}e-?[0-9]",
        gap in 1..12,
        power in prop::sample::select(&[1, 2, -1, -2][..]),
        shape in prop::sample::select(&["x / r - 1", "ln(x / r)", "atan(x / r - 1) / rad", "x^3 / r^3 - 1"][..]),
    ) {
        let equation = format!("({shape}) * (x / r - 1 - 1e-{gap})^{power} * (2 + sin(x / r)) == 0");
        assert_gives(1.0, &format!("r = {root}; solve({equation}, x) / r"));
    }

    #[test]
    fn a_named_model_finds_the_parameters_that_made_its_points(
        (model, curve, index) in prop::sample::select(&[
            ("exponential", "a * exp(b * x / u)", 0),
            ("power", "a * (x / u)^b * u^b", 0),
            ("saturation", "a * x / (abs(b) * u + x)", 0),
            ("logistic", "a - abs(a) / (1 + (u / x)^b)", 1),
            ("gaussian", "a * exp(-((x / u - 2) / b)^2 / 2)", 0),
        ][..]),
        (height, bend, scale) in ("-?[1-9]\\.[0-9]e-?[0-9]", "-?[12]\\.[1-9]", "[1-9]e-?[0-9]"),
    ) {
        let points = format!("a = {height}; b = {bend}; u = {scale}; x = [0.2, 0.5, 1, 1.5, 2, 3, 5] * u");
        assert_gives(1.0, &format!("{points}; fit(x, {curve}, \"{model}\")[{index}] / a"));
    }
}
