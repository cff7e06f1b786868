//! Rules on what belongs together: denominators, divisors, fractions and percentages.

use super::numbers::pair_of;
use super::spacing::tight_first;
use super::targets::is_share;
use crate::error::Span;
use crate::reading::ambiguity::NoteCondition;
use crate::reading::node::{
    Ambiguities, Node, Operation, SLASHES, base_of, between, factors_of, first_leaf, is_amount, last_leaf, measure,
};
use crate::reading::{Alternative, Treatment};
use crate::syntax::{Expr, Factor, Join, Kind, Link, Names, Operator, Piece};
use crate::unit::NamedUnit;

/// Brackets are tried around no more operands than this.
const MOST_OPERANDS: usize = 5;

/// The first of `factors`, with those that spaces tie to it.
fn run_of(factors: &[Factor]) -> &[Factor] {
    &factors[..1 + factors[1..].iter().take_while(|factor| factor.join == Join::Space).count()]
}

/// Each stretch of unit text that a slash stands before, with the gaps of the products in it: `lb*degF`.
fn products_after_slash(node: &Node) -> Vec<(Span, Vec<Span>)> {
    let is_tight_times = |left: &Expr, right: &Expr| right.is_unit_text() && node.is_tight(between(left, right));
    let mut found = Vec::new();
    let factors = node.factors();
    for start in (1..factors.len()).filter(|index| factors[*index].join == Join::Over) {
        let length = factors[start + 1..].iter().take_while(|factor| factor.join != Join::Over).count();
        let below = &factors[start..=start + length];
        if below.iter().any(|factor| node.setting.parameters.contains(&node.of(base_of(&factor.expr)))) {
            continue;
        }
        let times = below.windows(2).filter(|pair| pair[1].join == Join::Times);
        let gaps: Vec<Span> = times.map(|pair| between(&pair[0].expr, &pair[1].expr)).collect();
        found.extend((!gaps.is_empty()).then(|| (below[0].expr.span.to(below[length].expr.span), gaps)));
    }
    for operation in
        node.operations().filter(|operation| operation.operator == Operator::Divide && operation.right.is_unit_text())
    {
        let (mut last, mut gaps) = (operation.right, Vec::new());
        for link in operation.rest.iter().take_while(|link| link.operator == Operator::Multiply) {
            if !(is_tight_times(last, &link.operand) || node.is_unit_text && link.operand.is_unit_text()) {
                break;
            }
            gaps.push(between(last, &link.operand));
            last = &link.operand;
        }
        found.extend((!gaps.is_empty()).then(|| (operation.right.span.to(last.span), gaps)));
    }
    found
}

/// `kJ/kg·K`, `Btu/lb*degF` and `J/mol.K`.
pub fn product_after_slash(node: &Node, found: &mut Ambiguities) {
    for (span, gaps) in products_after_slash(node) {
        let is_dotted = gaps.iter().all(|gap| matches!(node.text(*gap).trim(), "·" | "⋅" | "∙" | "•"));
        if is_dotted {
            found
                .add(node, Treatment::Replace, span)
                .grouped_by(node.text(span))
                .with_note()
                .or(node.bracket(span).keeping_label());
        } else {
            let remark = format!("in `{}`, only the first unit is below the line", node.quote(span));
            let ambiguity =
                found.add(node, Treatment::Note, span).also_fallback().saying(remark).or(node.bracket(span));
            if !node.setting.has_failed {
                ambiguity.grouped_by("");
            }
        }
    }
}

/// Brackets from `divisor` to `end`. A unit that `next` divides by joins the unit before it.
fn bracketed_divisor(node: &Node, divisor: &Expr, next: &Link, end: Span) -> Alternative {
    let alternative = node.bracket(divisor.span.to(end));
    let is_per_unit = next.operator == Operator::Divide && measure(divisor).is_some() && next.operand.is_unit_text();
    if is_per_unit {
        alternative.and(node.replace(between(divisor, &next.operand), [Piece::Operator(Operator::Divide)]))
    } else {
        alternative
    }
}

/// `10 V / 1 kohm || 1 kohm` and `gm*Rc||Rl`.
fn divisor_in_parallel(node: &Node, found: &mut Ambiguities) {
    if let Some(operation) = node.operations().next().filter(|operation| operation.operator == Operator::Parallel)
        && let Kind::Chain(above, links) = &operation.left.kind
        && let Some(Link { operator: Operator::Divide | Operator::Multiply, operand }) = links.last()
        && !(links.len() == 1 && node.whole(above) == Some(1))
    {
        let (span, remark) = (
            Span::new(operand.span.start(), node.expr.span.end()),
            format!("all of `{}` is one side of `||`", node.quote(operation.left.span)),
        );
        found.add(node, Treatment::Note, span).also_fallback().saying(remark).or(node.bracket(span));
    }
}

/// `250 mg / 125 mg/5 ml`, `5 g / 58.44 g / mol` and `1 / 2*pi*f`.
pub fn whole_divisor(node: &Node, found: &mut Ambiguities) {
    divisor_in_parallel(node, found);
    for operation in
        node.operations().filter(|operation| operation.operator == Operator::Divide && !operation.right.is_unit_text())
    {
        let Some(next) = operation.rest.first().filter(|next| next.operator != Operator::Modulo) else { continue };
        let is_bound = |left: &Expr, right: &Expr| {
            node.is_tight(between(left, right)) || node.text(between(left, right)).trim() == "per"
        };
        let mut last = operation.right;
        for link in operation.rest.iter().take(MOST_OPERANDS).take_while(|link| link.operator != Operator::Modulo) {
            if !is_bound(last, &link.operand) {
                break;
            }
            last = &link.operand;
        }
        let is_rate = next.operator == Operator::Divide && measure(operation.right).is_some();
        // The spacing shows what was meant to go together.
        let is_spaced_so = !node.is_tight(operation.gap)
            && !std::ptr::eq(last, operation.right)
            && node.text(operation.gap).trim() != "per";
        let is_power_of_ten = || {
            matches!(&first_leaf(&next.operand).kind, Kind::Power(pair) if node.whole(&pair[0]) == Some(10))
                && node.decimal(operation.right).is_some()
        };
        let is_tight_quotient =
            next.operator == Operator::Divide && node.is_tight(between(operation.right, &next.operand));
        let (treatment, note_condition, end) = match () {
            () if is_spaced_so && is_tight_quotient && !node.is_unit_text => {
                (tight_first(node), NoteCondition::Always, last)
            }
            () if is_spaced_so && !is_power_of_ten() => (Treatment::Note, NoteCondition::Always, last),
            () if is_rate => (Treatment::Note, NoteCondition::IfUsualIsReciprocal, &next.operand),
            () => (Treatment::Fallback, NoteCondition::Always, &next.operand),
        };
        if !node.setting.has_failed {
            let (span, remark) = (
                operation.right.span.to(end.span),
                format!("the divisor is only `{}`", node.quote(operation.right.span)),
            );
            let alternative = || bracketed_divisor(node, operation.right, next, end.span);
            match treatment {
                Treatment::Fallback => {}
                // `840 mL / 70 kg/24 h` goes on dividing: the brackets would give a dimension without a name.
                Treatment::TryFirst => {
                    found
                        .add(node, treatment, span)
                        .note_condition(NoteCondition::IfAlternativeIsNamed)
                        .or(alternative());
                    found.add(node, Treatment::Note, span).saying(remark).or(alternative());
                }
                _ => {
                    found.add(node, treatment, span).note_condition(note_condition).saying(remark).or(alternative());
                }
            }
            continue;
        }
        let links = operation.rest.iter().take(MOST_OPERANDS).take_while(|link| link.operator != Operator::Modulo);
        let ends: Vec<Span> =
            if is_spaced_so { vec![last.span] } else { links.map(|link| link.operand.span).collect() };
        // Numbers leave the dimension as it is, so only the whole product tells where `1/2*pi*R*C` ends.
        let ambiguity = found.add(node, Treatment::Fallback, operation.right.span.to(ends[ends.len() - 1]));
        for end in ends {
            // A unit without a number, as in `125 ml / hr`, belongs to the value before it.
            let ends_in_lone_unit = is_rate && next.operand.is_unit_text() && end == next.operand.span;
            let new_divisor = (!is_spaced_so && !ends_in_lone_unit).then(|| operation.right.span.to(end));
            ambiguity.or(Alternative { new_divisor, ..bracketed_divisor(node, operation.right, next, end) });
        }
    }
}

/// `mL/100g/min` and `5 mg/24 h/kg`. With a space after the slash, all that follows is meant as the divisor.
pub fn divisor_runs_on(node: &Node, found: &mut Ambiguities) {
    for operation in node
        .operations()
        .filter(|operation| operation.operator == Operator::Divide && measure(operation.right).is_some())
    {
        let factors = factors_of(operation.right);
        let run = run_of(factors);
        if run.len() == factors.len() || run.len() == 1 {
            continue;
        }
        let touches_slash = node.text(operation.gap).ends_with(SLASHES);
        let treatment = if touches_slash { Treatment::Note } else { Treatment::Hint };
        let in_brackets = || node.bracket(operation.right.span.to(run[run.len() - 1].expr.span));
        let alternative = with_numbers_divided_first(node, operation).unwrap_or_else(in_brackets);
        let remark = format!("the divisor is all of `{}`", node.quote(operation.right.span));
        let note_condition =
            if node.is_unit_text { NoteCondition::Always } else { NoteCondition::IfAlternativeIsNoReciprocal };
        found
            .add(node, treatment, operation.right.span)
            .also_fallback()
            .saying(remark)
            .note_condition(note_condition)
            .or(alternative);
    }
}

/// `(5/24) mg/h/kg` for `5 mg/24 h/kg`. Without a target only this spelling keeps the units, where `mg/kg` would cancel.
fn with_numbers_divided_first(node: &Node, operation: Operation) -> Option<Alternative> {
    if node.setting.has_failed || node.setting.converts() || operation.before.is_some() {
        return None;
    }
    let (dividend, _) = measure(operation.left)?;
    let (divisor, units) = measure(operation.right)?;
    let are_plain = matches!((&dividend.kind, &divisor.kind), (Kind::Number, Kind::Number));
    are_plain.then(|| {
        let by_divisor = [Piece::Operator(Operator::Divide), Piece::Number(node.digits(divisor).to_owned())];
        let quotient = [&[Piece::Number(node.digits(dividend).to_owned())][..], &by_divisor].concat();
        let without_divisor = node.replace(Span::new(divisor.span.start(), units[0].expr.span.start()), []);
        node.replace(dividend.span, [Piece::Group(quotient)]).and(without_divisor)
    })
}

/// Whether `node` is in a bracket that follows `1/`, as the terms of `1/(1/10 cm + 1/15 cm)` are.
fn is_under_one(node: &Node) -> bool {
    let is_below_one =
        |link: &Link, above: &Expr| link.operator == Operator::Divide && node.whole(last_leaf(above)) == Some(1);
    let is_factor = node.parent().is_some_and(|parent| matches!(&parent.kind, Kind::Chain(_, links) if !matches!(links[0].operator, Operator::Add | Operator::Subtract)));
    !is_factor
        && node.path.windows(2).any(|pair| match (&pair[0].kind, &pair[1].kind) {
            (Kind::Chain(first, links), Kind::Group(_)) => {
                let at = links.partition_point(|link| link.operand.span.end() <= pair[1].span.start());
                let above = at.checked_sub(1).map_or(&**first, |before| &links[before].operand);
                links.get(at).is_some_and(|link| link.operand.span == pair[1].span && is_below_one(link, above))
            }
            _ => false,
        })
}

/// `1/50 Hz` and `1/2pi`.
pub fn fraction_or_divisor(node: &Node, found: &mut Ambiguities) {
    let [first, next, ..] = node.factors() else { return };
    let Kind::Fraction { whole: None, ratio } = &first.expr.kind else { return };
    let ([numerator, denominator], fraction, span) = (&**ratio, node.digits(&first.expr), node.expr.span);
    if fraction.contains('|') || node.is_unit_text {
        return;
    }
    let alternative = node.bracket(denominator.span.to(span));
    let is_tight_value = first.expr.span.touches(next.expr.span) && !next.expr.is_unit_text();
    let is_inverse_like = |unit: &NamedUnit| {
        matches!(&*unit.symbol, "Hz" | "Ω" | "F" | "H" | "S")
            || ["nm", "ms", "us", "µs", "ns"].contains(&&*unit.spelling)
    };
    let is_pressure = node.is_built_in(&next.expr, &["mmHg"]) && node.digits(numerator).len() > 1;
    let rest = node.quote(next.expr.span.to(span));
    let is_reciprocal = node.digits(numerator) == "1";
    let (treatment, remark) = match () {
        // `1/2k T` may be a physicist's.
        () if is_tight_value
            && is_reciprocal
            && node.is_built_in(&next.expr, &["k"])
            && node.digits(denominator) != "2" =>
        {
            (Treatment::Replace, String::new())
        }
        () if is_reciprocal && next.expr.is_unit_text() && is_under_one(node) => {
            (Treatment::Replace, "replaced".to_owned())
        }
        () if node.setting.has_failed => (Treatment::Fallback, format!("write `({fraction}) {rest}` for the fraction")),
        () if is_tight_value => {
            (Treatment::Note, format!("`{fraction}{rest}` is `({fraction}) * {rest}`, as there are no brackets"))
        }
        () if is_pressure => {
            let both = node.replace(first.expr.span, [pair_of(node, [numerator, denominator])]).meaning("two readings");
            found.add(node, Treatment::Note, span).saying(format!("`{fraction}` is a quotient")).or(both);
            return;
        }
        () if is_reciprocal && node.is_unit_where(&next.expr, is_inverse_like) => {
            (Treatment::Note, format!("`{fraction} {rest}` is a fraction of the unit"))
        }
        () => return,
    };
    found
        .add(node, treatment, span)
        .guess_if(is_tight_value || node.setting.has_failed || treatment == Treatment::Replace)
        .grouped_by("")
        .saying(remark)
        .or(alternative);
}

/// The unit `%` and `operator`, in the place of the sign of a remainder.
pub(super) fn after_percent(operator: Operator) -> [Piece; 4] {
    [Piece::Name("%".to_owned()), Piece::Space, Piece::Operator(operator), Piece::Space]
}

/// `5% 200 g`.
pub fn percent_of(node: &Node, found: &mut Ambiguities) {
    for operation in node.operations().filter(|operation| operation.operator == Operator::Modulo) {
        let (number, gap) = (last_leaf(operation.left), node.text(operation.gap));
        let converts =
            !factors_of(operation.right).is_empty() && node.is_built_in(first_leaf(operation.right), &["as", "into"]);
        if is_amount(number)
            && node.is_built_in(first_leaf(operation.right), &["RH", "rh"])
            && !node.is_variable(node.of(first_leaf(operation.right)))
        {
            let percent = operation.gap.to(first_leaf(operation.right).span);
            let alternative =
                node.replace(percent, [Piece::Space, Piece::Name("%".to_owned())]).meaning("of relative humidity");
            found.add(node, Treatment::Replace, number.span.to(percent)).with_note().or(alternative);
            continue;
        }
        let is_target = operation.rest.is_empty() && is_share(node, operation.right);
        let is_percentage = gap.starts_with('%') && gap.len() > 1 && !matches!(operation.right.kind, Kind::Negative(_));
        if is_amount(number) && (is_percentage || is_target) && !converts {
            let ambiguity = found.add(node, Treatment::Replace, number.span.to(operation.right.span)).or(node
                .replace(operation.gap, after_percent(if is_target { Operator::Convert } else { Operator::Multiply })));
            // Between two bare numbers, a remainder is thinkable.
            if is_target || matches!(operation.right.kind, Kind::Number) {
                ambiguity.with_note();
            }
        }
    }
}

/// `200 + 15%`.
pub fn percent_change(node: &Node, found: &mut Ambiguities) {
    let is_percentage =
        |expr: &Expr| matches!(factors_of(expr), [_, unit] if node.is_built_in(&unit.expr, &["%", "percent", "pct"]));
    // In `10 V ± (2 mV + 0.05%)` it is a share of the value.
    let is_tolerance = matches!(node.path, [.., Expr { kind: Kind::Chain(value, links), .. }, _]
        if links[0].operator == Operator::PlusMinus && !matches!(value.kind, Kind::Number));
    if is_tolerance {
        return;
    }
    for operation in node.operations().filter(|operation| is_percentage(operation.right)).take(MOST_OPERANDS) {
        let whole = Span::new(node.expr.span.start(), operation.left.span.end());
        if node.of(last_leaf(operation.left)) == "%" && operation.before.is_none() {
            return;
        }
        let one = [Piece::Number("1".to_owned()), Piece::Space, Piece::Operator(operation.operator), Piece::Space];
        let base = if operation.before.is_some() { node.bracket(whole) } else { Alternative::default() };
        let factor = node.bracket(operation.right.span).and(node.insert(operation.right.span.start(), one));
        let alternative = base.and(node.operate(operation.gap, Operator::Multiply)).and(factor);
        let remark =
            format!("`{}` is a plain number here, not a share of what is before it", node.quote(operation.right.span));
        found
            .add(node, Treatment::Note, whole.to(operation.right.span))
            .also_fallback()
            .saying(remark)
            .note_condition(NoteCondition::IfUsualIsNoPercentage)
            .or(alternative);
    }
}

/// `70 kg / 1.75 m^2` and `10 mA^2 * 470 ohm`, where the power may be meant for the number too.
pub fn power_of_measure(node: &Node, found: &mut Ambiguities) {
    let Some((number, units)) = measure(node.expr).filter(|_| !node.is_unit_text) else {
        return;
    };
    let Kind::Power(pair) = &units[units.len() - 1].expr.kind else { return };
    let is_in_product = matches!(node.parent().map(|parent| &parent.kind), Some(Kind::Chain(_, links)) if matches!(links[0].operator, Operator::Multiply | Operator::Divide));
    let is_written_after = pair[1].span.start() >= pair[0].span.end();
    if !is_in_product
        || !is_written_after
        || !matches!(node.digits(&pair[1]), "2" | "²" | "3" | "³" | "4" | "⁴")
        || found.has_no_news(node)
    {
        return;
    }
    let is_length = node.unit(&pair[0]).is_some_and(|unit| unit.dimension().is("length"));
    let is_body_mass_index = || {
        let before = node.before(node.expr.span).trim_end().strip_suffix(SLASHES);
        let is_height = |size: f64| match node.of(&pair[0]) {
            "m" => (1.2..2.3).contains(&size),
            unit => unit == "cm" && (120.0..230.0).contains(&size),
        };
        before.is_some_and(|before| before.trim_end().ends_with("kg")) && node.decimal(number).is_some_and(is_height)
    };
    let is_radius = || node.setting.any_name(|name| matches!(name, "pi" | "π" | "G" | "k_e" | "eps0" | "eps_0"));
    // `b * h^3 / 12` and `b * h^2 / 6`.
    let is_section = || {
        let Some(Kind::Chain(_, links)) = node.parent().map(|parent| &parent.kind) else { return false };
        let next = links.get(links.partition_point(|link| link.operand.span.start() < node.expr.span.end()));
        next.is_some_and(|next| next.operator == Operator::Divide && matches!(node.whole(&next.operand), Some(6 | 12)))
    };
    // An area is an everyday thing, and a square milliampere is not.
    let is_likely = units.len() == 1 && (!is_length || is_body_mass_index() || is_radius() || is_section());
    let alternative = node.bracket(Span::new(node.expr.span.start(), pair[0].span.end()));
    let remark = format!("in `{}`, the power is on the unit alone", node.quote(node.expr.span));
    found
        .add(node, if is_likely { Treatment::Note } else { Treatment::Hint }, node.expr.span)
        .saying(remark)
        .or(alternative);
}

/// Where the base of `power` ends, its exponent, and whether the base is a unit. `m1` counts as a power.
fn parts_of_power<'a>(node: &Node<'a>, power: &'a Expr) -> Option<(usize, &'a str, bool)> {
    match &power.kind {
        Kind::Power(pair) if pair[1].span.start() >= pair[0].span.end() => {
            let is_negative =
                node.text(between(&pair[0], &pair[1])).contains(['-', '−']) && node.digits(&pair[1]) == "1";
            Some((pair[0].span.end(), if is_negative { "-1" } else { node.digits(&pair[1]) }, pair[0].is_unit_text()))
        }
        Kind::UnitName => {
            node.of(power)
                .strip_suffix('1')
                .filter(|stem| stem.ends_with(char::is_alphabetic) && node.names().is_unit(stem))?;
            Some((power.span.end() - 1, "1", true))
        }
        _ => None,
    }
}

/// `nV/Hz^1/2` and `8^1/3`.
pub fn fraction_as_exponent(node: &Node, found: &mut Ambiguities) {
    for operation in
        node.operations().filter(|operation| operation.operator == Operator::Divide && node.is_tight(operation.gap))
    {
        let (power, below) = (last_leaf(operation.left), first_leaf(operation.right));
        let Some((base_end, above, is_of_unit)) = parts_of_power(node, power) else { continue };
        let Some(denominator @ 2..=4) = node.whole(below) else { continue };
        let treatment = match (above.replace('−', "-").as_str(), is_of_unit) {
            (above, _) if above.ends_with(node.digits(below)) => continue,
            ("1", true) => Treatment::Replace,
            ("-1" | "-3", true) if node.is_unit_text || node.text(power.span).contains(" −") => Treatment::Replace,
            // A script may have put the exponent there.
            ("1", false) | ("-1", _) | ("-3", true) => Treatment::Note,
            ("2" | "3", _) => Treatment::Fallback,
            _ => continue,
        };
        let span = power.span.to(below.span);
        let exponent = [Piece::Caret, Piece::Units(format!("({above}/{denominator})"))];
        let alternative = match &power.kind {
            Kind::UnitName => {
                let base = Piece::Name(node.text(Span::new(span.start(), base_end)).to_owned());
                node.replace(span, [&[base][..], &exponent].concat())
            }
            _ => node.replace(Span::new(base_end, span.end()), exponent),
        };
        let remark = format!("in `{}`, the exponent is only {above}", node.quote(span));
        let ambiguity = found.add(node, treatment, span).guess_if(treatment == Treatment::Replace).also_fallback();
        ambiguity.saying(remark).or(alternative.keeping_label());
    }
}
