//! Rules on fractions and powers that are written without brackets: `1/50 Hz`, `1.75 m^2` and `Hz^1/2`.

use crate::error::Span;
use crate::reading::edits::COMMA;
use crate::reading::node::{Node, SLASHES};
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{between, first_leaf, last_leaf, link_from, measure};
use crate::reading::survey::Ambiguities;
use crate::reading::{Ambiguity, Treatment};
use crate::syntax::{Expr, Kind, Names, Operator, Piece};

/// A phrase that starts with a fraction: `1/2 in`, `1/50 Hz` or `1/2pi`.
struct LeadingFraction<'a> {
    node: &'a Node<'a>,
    fraction: &'a Expr,
    numerator: &'a Expr,
    denominator: &'a Expr,
    /// The factor after the fraction.
    next: &'a Expr,
}

impl<'a> LeadingFraction<'a> {
    fn of(node: &'a Node<'a>) -> Option<Self> {
        let [first, next, ..] = node.factors() else { return None };
        let Kind::Fraction { whole: None, ratio } = &first.expr.kind else { return None };
        // With a bar, `1|2` is a fraction beyond doubt.
        if node.digits(&first.expr).contains('|') || node.is_unit_text {
            return None;
        }
        Some(Self { node, fraction: &first.expr, numerator: &ratio[0], denominator: &ratio[1], next: &next.expr })
    }

    fn is_one_over(&self) -> bool {
        self.node.digits(self.numerator) == "1"
    }

    /// Tells whether a constant or a variable touches the denominator, as in `1/2pi`.
    fn touches_value(&self) -> bool {
        self.fraction.span.touches(self.next.span) && !self.next.is_unit_text()
    }

    /// Tells whether this is written as `1/10k` is, for one over 10,000. Only `1/2k T` may be half of the Boltzmann
    /// constant.
    fn is_one_over_thousands(&self) -> bool {
        let has_k = self.touches_value() && self.node.is_built_in(self.next, &["k"]);
        has_k && self.is_one_over() && self.node.digits(self.denominator) != "2"
    }

    /// Tells whether it is a term in a bracket that follows `1/`, as in `1/(1/10 cm + 1/15 cm)`.
    fn is_in_sum_of_reciprocals(&self) -> bool {
        let node = self.node;
        let is_factor = node.parent().is_some_and(|parent| parent.operator().is_some() && !parent.is_sum());
        if !self.is_one_over() || !self.next.is_unit_text() || is_factor {
            return false;
        }
        node.path.windows(2).any(|pair| is_bracket_below_one(node, pair[0], pair[1]))
    }

    /// Tells whether the unit is one whose reciprocal people often want, as they want a period of a frequency.
    fn has_unit_with_reciprocal(&self) -> bool {
        self.node.is_unit_where(self.next, |unit| {
            matches!(&*unit.symbol, "Hz" | "Ω" | "F" | "H" | "S")
                || matches!(&*unit.spelling, "nm" | "ms" | "us" | "µs" | "ns")
        })
    }

    /// Tells whether this is a blood pressure, such as `120/80 mmHg`, which is no fraction at all.
    fn is_blood_pressure(&self) -> bool {
        self.node.is_built_in(self.next, &["mmHg"]) && self.node.digits(self.numerator).len() > 1
    }

    /// Reports the reading in which all that follows the slash is the divisor.
    fn report<'f>(&self, treatment: Treatment, found: &'f mut Ambiguities) -> &'f mut Ambiguity {
        let node = self.node;
        found.add(node, treatment, node.span()).grouped().or(node.bracket(self.denominator.span.to(node.span())))
    }
}

/// Tells whether `inner` is a bracket that stands after `1/` in `chain`.
fn is_bracket_below_one(node: &Node, chain: &Expr, inner: &Expr) -> bool {
    let (Some((first, links)), Kind::Group(_)) = (chain.as_chain(), &inner.kind) else { return false };
    let index = links.partition_point(|link| link.operand.span.end() <= inner.span.start());
    let dividend = index.checked_sub(1).map_or(first, |previous| &links[previous].operand);
    let is_divisor =
        links.get(index).is_some_and(|link| link.operand.span == inner.span && link.operator == Operator::Divide);
    is_divisor && node.whole(last_leaf(dividend)) == Some(1)
}

pub const FRACTION_OR_DIVISOR: Rule = Rule {
    name: "fraction-or-divisor",
    reason: "`1/2 in` is half an inch, but `1/50 Hz` is a period.",
    example: "1/50 Hz -> ms",
    finder: Finder::Tree(&[NodeKind::Phrase], fraction_or_divisor),
};

fn fraction_or_divisor(node: &Node, found: &mut Ambiguities) {
    let Some(leading) = LeadingFraction::of(node) else { return };
    let fraction = node.digits(leading.fraction);
    let rest = node.quote(leading.next.span.to(node.span()));
    if leading.is_one_over_thousands() {
        leading.report(Treatment::Replace, found).guess();
    } else if leading.is_in_sum_of_reciprocals() {
        leading.report(Treatment::Replace, found).guess().with_note();
    } else if node.context.has_failed {
        leading
            .report(Treatment::Fallback, found)
            .guess()
            .saying(format!("write `({fraction}) {rest}` for the fraction"));
    } else if leading.touches_value() {
        let remark = format!("`{fraction}{rest}` is `({fraction}) * {rest}`, as there are no brackets");
        leading.report(Treatment::Note, found).guess().saying(remark);
    } else if leading.is_blood_pressure() {
        let mut both = vec![node.number_piece(leading.numerator)];
        both.extend(COMMA);
        both.push(node.number_piece(leading.denominator));
        let array = node.replace(leading.fraction.span, [Piece::Array(both)]).meaning("two pressures");
        found.add(node, Treatment::Note, node.span()).saying(format!("`{fraction}` is read as a quotient")).or(array);
    } else if leading.is_one_over() && leading.has_unit_with_reciprocal() {
        leading.report(Treatment::Note, found).saying(format!("`{fraction} {rest}` is a fraction of the unit"));
    }
}

pub const POWER_OF_MEASURE: Rule = Rule {
    name: "power-of-measure",
    reason: "A power applies to the unit alone, but people square a radius, a height or a current without brackets.",
    example: "70 kg / 1.75 m^2",
    finder: Finder::Tree(&[NodeKind::Phrase], power_of_measure),
};

fn power_of_measure(node: &Node, found: &mut Ambiguities) {
    let Some((number, units)) = measure(node.expr) else { return };
    let Kind::Power(pair) = &units[units.len() - 1].expr.kind else { return };
    let [unit, exponent] = &**pair;
    // The exponent of `square feet` stands before the unit, and is meant for that alone.
    let has_exponent_after = exponent.span.start() >= unit.span.end();
    if node.is_unit_text || !node.parent().is_some_and(Expr::is_product) || !has_exponent_after {
        return;
    }
    if !matches!(node.digits(exponent), "2" | "²" | "3" | "³" | "4" | "⁴") || found.would_repeat_note(node) {
        return;
    }
    // A square milliampere is hardly meant. An area is an everyday thing, so a length needs a formula that squares one.
    let is_length = node.unit(unit).is_some_and(|unit| unit.dimension().is("length"));
    let is_in_formula = || is_body_mass_index(node, number, unit) || may_be_radius(node) || is_beam_section(node);
    let is_likely = units.len() == 1 && (!is_length || is_in_formula());
    let treatment = if is_likely { Treatment::Note } else { Treatment::Hint };
    let remark = format!("in `{}`, the power is on the unit alone", node.quote(node.span()));
    found
        .add(node, treatment, node.span())
        .saying(remark)
        .or(node.bracket(Span::new(node.span().start(), unit.span.end())));
}

/// Tells whether `number` and `unit` are a person's height, below kilograms.
fn is_body_mass_index(node: &Node, number: &Expr, unit: &Expr) -> bool {
    let dividend = node.before(node.span()).trim_end().strip_suffix(SLASHES);
    let heights = match node.name_of(unit) {
        "m" => 1.2..2.3,
        "cm" => 120.0..230.0,
        _ => return false,
    };
    dividend.is_some_and(|text| text.trim_end().ends_with("kg"))
        && node.decimal(number).is_some_and(|size| heights.contains(&size))
}

/// Tells whether the input has a constant that goes with the square of a radius or a distance.
fn may_be_radius(node: &Node) -> bool {
    node.input_has_name(&["pi", "π", "G", "k_e", "eps0", "eps_0"])
}

/// Tells whether this is the height in `b * h^3 / 12` or `b * h^2 / 6`, which give the stiffness and the strength of a
/// beam.
fn is_beam_section(node: &Node) -> bool {
    let next = node.parent().and_then(Expr::as_chain).and_then(|(_, links)| link_from(links, node.span().end()));
    next.is_some_and(|next| next.operator == Operator::Divide && matches!(node.whole(&next.operand), Some(6 | 12)))
}

/// A power as it is written, such as `Hz^1`, `s-3` or `m1`.
struct WrittenPower<'a> {
    /// The byte at which its base ends.
    base_end: usize,
    exponent: &'a str,
    is_of_unit: bool,
}

impl<'a> WrittenPower<'a> {
    fn of(node: &Node<'a>, power: &'a Expr) -> Option<Self> {
        match &power.kind {
            Kind::Power(pair) if pair[1].span.start() >= pair[0].span.end() => {
                let [base, exponent] = &**pair;
                let digits = node.digits(exponent);
                let is_minus_one = digits == "1" && node.text(between(base, exponent)).contains(['-', '−']);
                let exponent = if is_minus_one { "-1" } else { digits };
                Some(Self { base_end: base.span.end(), exponent, is_of_unit: base.is_unit_text() })
            }
            Kind::UnitName => {
                let stem = node.name_of(power).strip_suffix('1')?;
                let is_unit = stem.ends_with(char::is_alphabetic) && node.names().is_unit(stem);
                is_unit.then(|| Self { base_end: power.span.end() - 1, exponent: "1", is_of_unit: true })
            }
            _ => None,
        }
    }

    /// Decides how sure it is that a slash after `power` continues this exponent.
    fn treatment(&self, node: &Node, power: &Expr) -> Option<Treatment> {
        let is_pasted = || node.text(power.span).contains(" −");
        match (self.exponent.replace('−', "-").as_str(), self.is_of_unit) {
            ("1", true) => Some(Treatment::Replace),
            ("-1" | "-3", true) if node.is_unit_text || is_pasted() => Some(Treatment::Replace),
            // Nobody types `9^1`, but a script may have put the exponent there.
            ("1", false) | ("-1", _) | ("-3", true) => Some(Treatment::Note),
            ("2" | "3", _) => Some(Treatment::Fallback),
            _ => None,
        }
    }
}

pub const FRACTION_AS_EXPONENT: Rule = Rule {
    name: "fraction-as-exponent",
    reason: "People write a fraction as an exponent without brackets.",
    example: "5 MPa m^1/2 -> ksi in^1/2",
    finder: Finder::Tree(&[NodeKind::Product], fraction_as_exponent),
};

fn fraction_as_exponent(node: &Node, found: &mut Ambiguities) {
    for division in node.operations_with(Operator::Divide).filter(|division| node.is_tight(division.gap)) {
        let power = last_leaf(division.left);
        let below = first_leaf(division.right);
        let Some(written) = WrittenPower::of(node, power) else { continue };
        let Some(denominator @ 2..=4) = node.whole(below) else { continue };
        let numerator = written.exponent;
        // `m^2/2` is half an area, since nobody writes the exponent 2/2.
        if numerator.ends_with(node.digits(below)) {
            continue;
        }
        let Some(treatment) = written.treatment(node, power) else { continue };
        let span = power.span.to(below.span);
        let exponent = [Piece::Caret, Piece::Units(format!("({numerator}/{denominator})"))];
        let alternative = if power.is_name() {
            // `m1` is one token, so all of it is replaced.
            let base = Piece::Name(node.text(Span::new(span.start(), written.base_end)).to_owned());
            node.replace(span, [&[base][..], &exponent].concat())
        } else {
            node.replace(Span::new(written.base_end, span.end()), exponent)
        };
        let remark = format!("in `{}`, the exponent is only {numerator}", node.quote(span));
        found
            .add(node, treatment, span)
            .guess_if_replaced()
            .also_fallback()
            .saying(remark)
            .or(alternative.keeping_label());
    }
}
