//! Notes on input in which a substance is not the one that it seems to be.
//!
//! In each case the input has a result, which the user may well have meant. So the functions here offer no alternative,
//! and only say how the text was read.

use crate::catalog::{Chemical, counted_formula_of};
use crate::reading::Treatment;
use crate::reading::node::Node;
use crate::reading::survey::Ambiguities;
use crate::syntax::{Join, Kind};

/// Notes a variable that stands where a substance of its name would: `glucose = 95; 126 mg/dL glucose`.
pub fn hidden_by_variable(node: &Node, found: &mut Ambiguities) {
    if !matches!(node.expr.kind, Kind::Name) {
        return;
    }
    let Some((factors, index)) = node.in_phrase() else { return };
    let follows_unit = index > 1 && factors[index].join == Join::Space && factors[index - 1].expr.is_unit_text();
    let word = node.name();
    if follows_unit && node.is_variable(word) && Chemical::named(word).is_some() {
        let remark = format!("`{word}` is your variable here; for the substance, put it in quotes");
        found.add(node, Treatment::Note, node.span()).grouped_by(word).saying(remark);
    }
}

/// Notes that the vitamin in `2 mg B12` and the hormone in `8 ug/dL T4` are read as powers of the byte and the tesla.
pub fn abbreviation_as_power(node: &Node, found: &mut Ambiguities) {
    let word = node.name();
    let Some(power) = word.strip_prefix(['B', 'C', 'D', 'E', 'K', 'P', 'T']) else { return };
    if power.parse::<u8>().is_err() || !ends_measurement_of_matter(node) || node.unit(node.expr).is_none() {
        return;
    }
    let letter = &word[..1];
    let remark = format!("`{word}` is a power of the unit `{letter}` here; write the name of a substance in full");
    found.add(node, Treatment::Note, node.span()).grouped_by("power").saying(remark);
}

/// Tells whether `node` is the last word of a phrase whose first unit is a mass, an amount or a volume.
fn ends_measurement_of_matter(node: &Node) -> bool {
    let Some((factors, index)) = node.in_phrase() else { return false };
    let is_last_word = index > 1 && index + 1 == factors.len() && factors[index].join == Join::Space;
    is_last_word && node.unit(&factors[1].expr).is_some_and(|unit| unit.dimension().measures_matter())
}

/// Notes a property of one substance that is applied to another: `10 mmol benzoic acid -> mL via density("ethanol")`.
pub fn property_of_another(node: &Node, found: &mut Ambiguities) {
    let Kind::Call { name, arguments } = &node.expr.kind else { return };
    let [argument] = &arguments[..] else { return };
    if !matches!(node.text(*name), "molar_mass" | "density") {
        return;
    }
    let Some(formula) = formula_of_quoted(node, node.text(argument.span)) else { return };
    let is_same = |quoted: &str| formula_of_quoted(node, quoted).as_ref() == Some(&formula);
    let has_other = any_substance(node, |quoted| !is_same(quoted));
    if has_other && !any_substance(node, is_same) {
        let call = node.quote(node.span());
        let remark = format!(
            "`{call}` is for another substance than the one in the value; the \
             value keeps its own substance and molar mass"
        );
        found.add(node, Treatment::Note, node.span()).grouped_by("another").saying(remark);
    }
}

/// Returns the formula of a substance in quotes, so that `"water"` and `"H2O"` compare as equal.
fn formula_of_quoted(node: &Node, quoted: &str) -> Option<String> {
    counted_formula_of(quoted.trim_matches('"'), node.names().math).ok().map(str::to_owned)
}

/// Tells whether some unit in the input has a substance in quotes that passes `test`.
fn any_substance(node: &Node, test: impl Fn(&str) -> bool) -> bool {
    node.context.any_expr(|root, expr| matches!(&expr.kind, Kind::Substance(pair) if test(root.digits(&pair[1]))))
}
