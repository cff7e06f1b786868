//! Notes on input in which a substance is not the one that it seems to be.

use crate::catalog::{Chemical, counted_formula_of};
use crate::reading::Treatment;
use crate::reading::node::Node;
use crate::reading::survey::Ambiguities;
use crate::syntax::{Factor, Join, Kind};

/// `glucose = 95; 126 mg/dL glucose`.
pub fn hidden_by_variable(node: &Node, found: &mut Ambiguities) {
    let word = node.name();
    let is_after_unit = |(factors, index): (&[Factor], usize)| {
        index > 1 && factors[index].join == Join::Space && factors[index - 1].expr.is_unit_text()
    };
    if matches!(node.expr.kind, Kind::Name)
        && node.in_phrase().is_some_and(is_after_unit)
        && node.is_variable(word)
        && Chemical::named(word).is_some()
    {
        let remark = format!("`{word}` is your variable here; in quotes it is the substance");
        found.add(node, Treatment::Note, node.span()).grouped_by(word).saying(remark);
    }
}

/// `2 mg B12` and `8 ug/dL T4`.
pub fn abbreviation_as_power(node: &Node, found: &mut Ambiguities) {
    let word = node.name();
    let ends_measure = |(factors, index): (&[Factor], usize)| {
        let is_matter = || node.unit(&factors[1].expr).is_some_and(|unit| unit.dimension().measures_matter());
        index > 1 && index + 1 == factors.len() && factors[index].join == Join::Space && is_matter()
    };
    if word.starts_with(['B', 'C', 'D', 'E', 'K', 'P', 'T'])
        && word.get(1..).is_some_and(|power| power.parse::<u8>().is_ok())
        && node.in_phrase().is_some_and(ends_measure)
        && node.unit(node.expr).is_some()
    {
        let remark =
            format!("`{word}` is a power of the unit `{}` here; write the name of a substance in full", &word[..1]);
        found.add(node, Treatment::Note, node.span()).grouped_by("power").saying(remark);
    }
}

/// `10 mmol benzoic acid -> mL via density("triethylamine")`.
pub fn property_of_another(node: &Node, found: &mut Ambiguities) {
    let Kind::Call { name, arguments } = &node.expr.kind else { return };
    let ("molar_mass" | "density", [text]) = (node.text(*name), &arguments[..]) else { return };
    let formula =
        |written: &str| counted_formula_of(written.trim_matches('"'), node.names().math).ok().map(str::to_owned);
    let own = formula(node.text(text.span));
    let has_substance = |is_own: bool| {
        node.context.any_expr(|root, expr| match &expr.kind {
            Kind::Substance(pair) => (formula(root.digits(&pair[1])) == own) == is_own,
            _ => false,
        })
    };
    if own.is_some() && has_substance(false) && !has_substance(true) {
        let remark = format!(
            "`{}` is of another substance than the value, which keeps its own name and molar mass",
            node.quote(node.span())
        );
        found.add(node, Treatment::Note, node.span()).grouped_by("another").saying(remark);
    }
}
