//! Rules on names that are a unit and also a variable or a constant.

use super::parameters::SELDOM_LAST;
use crate::catalog::readings::{self, Symbols};
use crate::error::{Span, excerpt};
use crate::quantity::{Findings, Value};
use crate::reading::ambiguity::NoteCondition;
use crate::reading::node::{Ambiguities, Node, base_of, between, factors_of, first_leaf, last_leaf, measure};
use crate::reading::{Alternative, InputPart, Setting, Treatment};
use crate::syntax::{Expr, Factor, Join, Kind, Names, Operator, Piece};

/// The first name in `expr`, if that is unit text in which every name is a variable too: `g`, `v^2`, `√(L/g)`.
pub(super) fn hidden_variable<'a>(node: &Node<'a>, expr: &'a Expr) -> Option<&'a str> {
    let (mut first, mut are_all) = (None, true);
    expr.walk(&mut |inner| {
        if matches!(inner.kind, Kind::UnitName) {
            are_all = are_all && node.is_variable(node.of(inner));
            first = first.or(Some(node.of(inner)));
        }
    });
    first.filter(|_| are_all && base_of(expr).is_unit_text())
}

/// This phrase with the operators written out around each factor that `is_variable`, so that its name stands alone.
pub(super) fn written_out(node: &Node, is_variable: &dyn Fn(&Factor) -> bool) -> Alternative {
    let factors = node.factors();
    let mut alternative = Alternative::default();
    let mut operator = Operator::Multiply;
    for pair in factors.windows(2) {
        operator = match pair[1].join {
            // `3 m/s t` is a speed times a time.
            Join::Space if is_variable(&pair[1]) && !is_variable(&pair[0]) && pair[0].expr.is_unit_text() => {
                Operator::Multiply
            }
            Join::Space => operator,
            Join::Times => Operator::Multiply,
            Join::Over => Operator::Divide,
        };
        let takes_unit =
            pair[0].expr.is_unit_text() || pair[1].join == Join::Space && pair[0].expr.span == factors[0].expr.span;
        let keeps_unit = pair[1].expr.is_unit_text() && !is_variable(&pair[1]) && takes_unit;
        if !keeps_unit || is_variable(&pair[0]) {
            alternative = alternative.and(node.operate(between(&pair[0].expr, &pair[1].expr), operator));
        }
    }
    let is_tightly_held = node.parent().is_some_and(|parent| match &parent.kind {
        Kind::Chain(_, links) => {
            matches!(links[0].operator, Operator::Multiply | Operator::Divide | Operator::Modulo | Operator::PlusMinus)
        }
        kind => matches!(kind, Kind::Mixed(_)),
    });
    if is_tightly_held { alternative.and(node.bracket(node.expr.span)) } else { alternative }
}

/// For the unknown after a number: it is meant in `2 t + 3 == 7`, but hardly in `2 * V == 5 V`.
fn treatment_of_unknown(node: &Node, equation: &Expr, unknown: &str) -> Option<Treatment> {
    let (mut stands_alone, mut has_units, mut has_bare_term) = (false, false, false);
    let mut as_unit = 0;
    equation.walk(&mut |expr| match &expr.kind {
        Kind::Name => stands_alone |= node.of(expr) == unknown,
        Kind::UnitName if node.of(expr) == unknown => as_unit += 1,
        Kind::UnitName => has_units = true,
        Kind::Chain(first, links)
            if matches!(links[0].operator, Operator::Add | Operator::Subtract | Operator::Compare(_)) =>
        {
            let mut terms = links.iter().map(|link| &link.operand).chain([&**first]);
            has_bare_term |= terms.any(|term| matches!(term.kind, Kind::Number) && node.digits(term) != "0");
        }
        _ => {}
    });
    match (has_units, stands_alone) {
        (false, false) => Some(Treatment::Replace),
        (false, true) => Some(if has_bare_term || unknown == "t" { Treatment::Replace } else { Treatment::Note }),
        // Otherwise the equation would have no unknown.
        (true, false) if as_unit == 1 => Some(Treatment::Replace),
        (true, _) => None,
    }
}

/// Whether `name` also stands as a variable in the input, with another dimension than the `unit` of that name.
fn is_used_as_other_kind(node: &Node, name: &str, unit: &Expr) -> bool {
    let Some((Value::Quantity(variable), unit)) = node.names().variable(name).zip(node.unit(base_of(unit))) else {
        return false;
    };
    variable.dimension() != unit.dimension() && stands_as_variable(node, name)
}

pub(super) fn stands_as_variable(node: &Node, name: &str) -> bool {
    node.setting.any_node(|root, expr| matches!(expr.kind, Kind::Name) && root.name_of(expr) == name)
}

/// `1/2 m v^2` and `2 g h`: after a number, the name of a variable is read as a unit.
pub fn variable_as_unit(node: &Node, found: &mut Ambiguities) {
    let Some((_, rest)) = node.factors().split_first().filter(|_| !node.is_unit_text) else { return };
    let is_hidden = |factor: &Factor| hidden_variable(node, &factor.expr).is_some();
    let Some((first, name)) = rest.iter().find_map(|factor| Some((factor, hidden_variable(node, &factor.expr)?)))
    else {
        return;
    };
    let is_bracket = matches!(base_of(&first.expr).kind, Kind::Group(_));
    let has_values = rest.iter().any(|factor| !factor.expr.is_unit_text());
    let has_units = rest.iter().any(|factor| factor.expr.is_unit_text() && !is_hidden(factor));
    // In `f(t) = 2 t` the tonne is hardly meant.
    let is_unused = node.setting.parameters.contains(&name) && !stands_as_variable(node, name);
    let mut is_picked = false;
    let treatment = match () {
        () if let Some(treatment) =
            node.solving_for(name).and_then(|equation| treatment_of_unknown(node, equation, name)) =>
        {
            treatment
        }
        () if has_values && !has_units && rest.iter().all(|factor| factor.join == Join::Space) => Treatment::Replace,
        () if !has_units && rest.len() == 1 && node.text(first.expr.span).starts_with(['√', '∛']) => {
            Treatment::Replace
        }
        () if has_values || is_unused || rest.iter().any(|factor| factor.join != Join::Space && is_hidden(factor)) => {
            is_picked = true;
            Treatment::Note
        }
        () if is_bracket && !has_units => Treatment::Note,
        () if rest.len() == 1 && is_used_as_other_kind(node, name, &first.expr) => Treatment::Note,
        // The value of a parameter is not known yet, so it may be of any kind.
        () if rest.len() == 1 && node.setting.parameters.contains(&name) => Treatment::Note,
        () if rest.len() > 1 && (!has_units || SELDOM_LAST.contains(&name) && first.expr.span != rest[0].expr.span) => {
            Treatment::Note
        }
        () => Treatment::Fallback,
    };
    let remark = format!("`{}` is read as a unit here, not as the variable", excerpt(name));
    let is_variable = |factor: &Factor| node.is_variable(node.of(base_of(&factor.expr))) || is_hidden(factor);
    let alternative = written_out(node, &is_variable).meaning("your variables");
    let ambiguity = found.add(node, treatment, node.expr.span).guess_if(is_picked || treatment == Treatment::Replace);
    ambiguity.also_fallback().saying(remark).or(alternative);
}

/// `50 km / h`, where `h` is a variable.
pub fn unit_as_variable(node: &Node, found: &mut Ambiguities) {
    for operation in node
        .operations()
        .filter(|operation| matches!(operation.right.kind, Kind::Name) || operation.operator == Operator::Subtract)
    {
        let (next, is_over) = (first_leaf(operation.right), operation.operator == Operator::Divide);
        let name = node.of(next);
        if !matches!(next.kind, Kind::Name)
            || !last_leaf(operation.left).is_unit_text()
            || !node.is_variable(name)
            || !node.names().is_unit(name)
        {
            continue;
        }
        let span = operation.left.span.to(next.span);
        if node.is_hyphen(operation) {
            found
                .add(node, Treatment::Fallback, span)
                .or(node.replace(operation.gap, [Piece::Space]).meaning("the unit"));
        } else if is_over && measure(operation.left).is_some() && node.setting.parameters.is_empty() {
            let is_customary = matches!(name, "h" | "s" | "min" | "hr" | "day" | "kg" | "mol" | "mL");
            let treatment = if is_customary { Treatment::Note } else { Treatment::Fallback };
            let ambiguity = found.add(node, treatment, span).saying(format!("`{name}` is your variable here"));
            ambiguity
                .also_fallback()
                .note_condition(NoteCondition::IfAlternativeIsNamed)
                .or(node.replace(operation.gap, [Piece::Operator(Operator::Divide)]).meaning("the unit"));
        }
    }
}

/// `70 kg * g` and `kB * 300 K`: a unit without a number, in a product.
pub fn unit_or_constant(node: &Node, found: &mut Ambiguities) {
    let name = node.of(node.expr);
    let (constant, in_words) = match name {
        "g" => ("[g]", "standard gravity"),
        "h" => ("[h]", "the Planck constant"),
        "G" => ("[G]", "the gravitational constant"),
        "F" => ("[F]", "the Faraday constant"),
        "kB" | "kb" => ("k_B", "the Boltzmann constant"),
        "NA" | "Na" => ("N_A", "the Avogadro constant"),
        "me" => ("m_e", "the electron's mass"),
        "mp" => ("m_p", "the proton's mass"),
        _ => return,
    };
    if node.is_unit_text || !node.is_built_in(node.expr, &[name]) || node.is_variable(name) {
        return;
    }
    let product = node.path.iter().rev().find(|above| !matches!(above.kind, Kind::Power(_)));
    let (has_value, leads) = match product.map(|product| (product, &product.kind)) {
        Some((product, Kind::Chain(_, links))) if !matches!(links[0].operator, Operator::Add | Operator::Subtract) => {
            (!product.is_unit_text(), product.span.start() == node.expr.span.start())
        }
        Some((product, Kind::Phrase(factors))) => {
            let is_formula = factors.iter().any(|factor| matches!(base_of(&factor.expr).kind, Kind::Name));
            (is_formula, is_formula && product.span.start() == node.expr.span.start())
        }
        _ => (false, false),
    };
    let is_alone = node.in_phrase().is_none();
    let treatment = match () {
        () if has_value && matches!(node.expr.kind, Kind::UnitName) => Treatment::Note,
        () if has_value || is_alone || node.amount().is_none() && !node.is_after_slash() => Treatment::Fallback,
        // `2 G Msun`.
        () if name != "g"
            && node
                .in_phrase()
                .and_then(|(factors, index)| factors.get(index + 1))
                .is_some_and(|next| next.join == Join::Space) =>
        {
            Treatment::Fallback
        }
        () => return,
    };
    let ambiguity = found
        .add(node, treatment, node.expr.span)
        .of_name()
        .grouped_by(name)
        .saying(format!("`{name}` is read as a unit"));
    ambiguity.note_condition(if leads {
        NoteCondition::EvenIfAlternativeFails
    } else {
        NoteCondition::IfAlternativeIsNamed
    });
    ambiguity.also_fallback().or(node.rename(node.expr.span, constant).meaning(in_words));
}

/// `C` as degrees Celsius, `e` as the charge.
pub fn second_reading(setting: &Setting, _: &Findings, mut met: Symbols, found: &mut Ambiguities) {
    if !setting.has_failed {
        return;
    }
    for root in setting.roots {
        root.expr.walk(&mut |expr: &Expr| {
            let name = root.name_of(expr);
            let is_name =
                matches!(expr.kind, Kind::UnitName | Kind::Name) && setting.surroundings.names.is_built_in(name);
            if let Some((symbol, _)) = readings::second(name).filter(|_| is_name) {
                met = met.with(symbol);
            }
        });
    }
    for (symbols, reading) in met.each() {
        let ambiguity = found.add_typed(InputPart::Value, Treatment::Fallback, Span::default(), reading.symbol);
        let alternative = Alternative { symbols, in_words: reading.second, ..Alternative::default() };
        ambiguity.of_name().grouped_by(reading.symbol).or(alternative.of_kind(reading.kind));
    }
}

/// `1/2 mv^2` and `2πr`.
pub fn variables_run_together(node: &Node, found: &mut Ambiguities) {
    const MOST_LETTERS: usize = 5;
    let word = node.of(node.expr);
    let letters = word.char_indices().map(|(at, letter)| &word[at..at + letter.len_utf8()]);
    let is_value = |name: &str| node.is_variable(name) || node.names().is_constant(name);
    let is_sure = |letter: &str| letter == "π" || node.is_variable(letter);
    if node.is_unit_text || word.len() == 1 || !letters.clone().take(MOST_LETTERS).any(is_sure) {
        return;
    }
    // `RC` is the ronnacoulomb, which nobody means, while `mg` is an everyday unit.
    let is_unit_too = || {
        word.chars().count() > 1
            && node.in_phrase().is_none_or(|(_, index)| index == 0)
            && !is_value(word)
            && letters.clone().all(is_sure)
    };
    let treatment = match () {
        () if node.is_unknown(node.expr) => Treatment::Replace,
        () if !is_unit_too() => return,
        () if !node.names().has_customary_prefix(word) => Treatment::Replace,
        () if node.is_after_slash() => Treatment::Fallback,
        () => Treatment::Note,
    };
    let apart = match word.strip_prefix('π').filter(|rest| is_value(rest)) {
        Some(rest) => format!("π {rest}"),
        None if letters.clone().count() <= MOST_LETTERS && letters.clone().all(is_value) => {
            Vec::from_iter(letters.clone()).join(" ")
        }
        None => return,
    };
    let remark = format!("`{word}` is read as a unit, not as a product of variables");
    // After a number, `g h` would be units again.
    let (span, alternative) = match (node.amount(), node.in_phrase()) {
        (Some(amount), Some((factors, _))) if letters.clone().all(|letter| node.names().is_unit(letter)) => {
            let phrase = amount.span.to(factors[factors.len() - 1].expr.span);
            let product = node
                .operate(between(amount, node.expr), Operator::Multiply)
                .and(node.rename(node.expr.span, apart.replace(' ', " * ")));
            (phrase, product.and(node.bracket(phrase)))
        }
        _ => (node.expr.span, node.rename(node.expr.span, apart)),
    };
    found
        .add(node, treatment, span)
        .guess_if(treatment == Treatment::Replace)
        .also_fallback()
        .saying(remark)
        .or(alternative);
}

/// `pi/4 (D^2 - d^2)`, `pi/4 d^2` and `1/(2π) √(k/m)`.
pub fn factor_after_divisor(node: &Node, found: &mut Ambiguities) {
    for operation in node.operations().filter(|operation| operation.operator == Operator::Divide) {
        let [divisor, next, ..] = factors_of(operation.right) else { continue };
        let (gap, is_bracketed) = (between(&divisor.expr, &next.expr), matches!(divisor.expr.kind, Kind::Group(_)));
        let is_set_off = !node.is_tight(gap) || matches!(base_of(&next.expr).kind, Kind::Group(_));
        if (is_bracketed || node.is_tight(operation.gap) && is_set_off)
            && next.join == Join::Space
            && !node.is_unit_text
            && (!next.expr.is_unit_text() || hidden_variable(node, &next.expr).is_some())
        {
            let remark = format!("all of `{}` is below the line", node.quote(operation.right.span));
            let alternative = node.operate(gap, Operator::Multiply);
            found.add(node, Treatment::Note, operation.right.span).also_fallback().saying(remark).or(alternative);
        }
    }
}

/// `π(d/2)^2` and `m(v2 - v1)`, which look like calls.
pub fn factor_before_bracket(node: &Node, found: &mut Ambiguities) {
    let Kind::Call { name: span, arguments } = &node.expr.kind else { return };
    let name = node.text(*span);
    let is_scalar =
        || matches!(node.names().variable(name), Some(Value::Quantity(own)) if own.numbers.length().is_none());
    if node.setting.has_failed
        && arguments.len() == 1
        && (!node.names().is_function(name) || node.names().is_yielding_function(name))
        && (matches!(name, "pi" | "π") || is_scalar())
    {
        found
            .add(node, Treatment::Fallback, node.expr.span)
            .grouped_by(name)
            .or(node.insert(span.end(), [Piece::Space]).meaning("a product"));
    }
}
