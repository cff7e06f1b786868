//! Rules on the user's variables that have the name of a unit, or that are written without a space between them.
//!
//! After a number a name is a unit first, and anywhere else a variable first. These rules offer the other reading.

use super::parameters::SELDOM_LAST;
use crate::error::excerpt;
use crate::quantity::Value;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{Operation, base_of, between, first_leaf, last_leaf, measure, span_of};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, NoteCondition, Treatment};
use crate::syntax::{Expr, Factor, Join, Kind, Names, Operator, Piece};

/// Returns the first name in `expr`, if `expr` is read as units and every name in it is a variable too: `g`, `v^2`,
/// `√(L/g)`.
pub(super) fn hidden_variable<'a>(node: &Node<'a>, expr: &'a Expr) -> Option<&'a str> {
    let mut first = None;
    let mut are_all_variables = true;
    expr.walk(&mut |inner| {
        if matches!(inner.kind, Kind::UnitName) {
            are_all_variables = are_all_variables && node.is_variable(node.name_of(inner));
            first.get_or_insert(node.name_of(inner));
        }
    });
    first.filter(|_| are_all_variables && base_of(expr).is_unit_text())
}

/// Tells whether `name` is read as a variable somewhere in the input.
pub(super) fn stands_as_variable(node: &Node, name: &str) -> bool {
    node.context.any_expr(|root, expr| matches!(expr.kind, Kind::Name) && root.name_of(expr) == name)
}

/// Writes out the operators of this phrase around each factor that `is_variable`. With spaces around its operator, a
/// name is read as a variable: `2 g h` becomes `2 * g * h`.
pub(super) fn written_out(node: &Node, is_variable: &dyn Fn(&Factor) -> bool) -> Alternative {
    let mut alternative = Alternative::default();
    let mut operator = Operator::Multiply;
    for (index, pair) in node.factors().windows(2).enumerate() {
        let [left, right] = [&pair[0], &pair[1]];
        let is_unit = |factor: &Factor| factor.expr.is_unit_text() && !is_variable(factor);
        operator = match right.join {
            Join::Times => Operator::Multiply,
            Join::Over => Operator::Divide,
            // `3 m/s t` is a speed times a time, though a space binds tighter than the slash.
            Join::Space if is_unit(left) && is_variable(right) => Operator::Multiply,
            // A space carries the last operator on, so both `m` and `g` of `F/m g` stay below the line.
            Join::Space => operator,
        };
        let follows_number = index == 0 && right.join == Join::Space && !is_variable(left);
        let stays_joined = is_unit(right) && (is_unit(left) || follows_number);
        if !stays_joined {
            alternative = alternative.and(node.operate(between(&left.expr, &right.expr), operator));
        }
    }
    if needs_brackets(node) { alternative.and(node.bracket(node.span())) } else { alternative }
}

/// Tells whether this phrase would fall apart among its neighbours once it has operators of its own, as in `10 / 2 g`.
fn needs_brackets(node: &Node) -> bool {
    node.parent().is_some_and(|parent| {
        let binds_as_tightly =
            parent.is_product() || parent.is_plus_minus() || parent.operator() == Some(Operator::Modulo);
        binds_as_tightly || matches!(parent.kind, Kind::Mixed(_))
    })
}

/// A phrase in which the name of a variable is read as a unit, such as `1/2 m v^2`.
struct HidingPhrase<'a> {
    node: &'a Node<'a>,
    /// Its factors after the first.
    rest: &'a [Factor],
    /// The first factor that hides a variable, and the name of that.
    hiding: &'a Expr,
    name: &'a str,
}

impl<'a> HidingPhrase<'a> {
    fn of(node: &'a Node<'a>) -> Option<Self> {
        let (_, rest) = node.factors().split_first().filter(|_| !node.is_unit_text)?;
        let (hiding, name) =
            rest.iter().find_map(|factor| Some((&factor.expr, hidden_variable(node, &factor.expr)?)))?;
        Some(Self { node, rest, hiding, name })
    }

    fn hides_variable(&self, factor: &Factor) -> bool {
        hidden_variable(self.node, &factor.expr).is_some()
    }

    /// Tells whether a factor is plainly a value, as the `v` of `1/2 m v^2` is.
    fn has_values(&self) -> bool {
        self.rest.iter().any(|factor| !factor.expr.is_unit_text())
    }

    /// Tells whether a factor is plainly a unit, since no variable has its name.
    fn has_units(&self) -> bool {
        self.rest.iter().any(|factor| factor.expr.is_unit_text() && !self.hides_variable(factor))
    }

    /// Tells whether the phrase has no plain unit, and is written as a formula is: `1/2 m v^2` or `2 √g`.
    fn is_surely_formula(&self) -> bool {
        let is_side_by_side = self.has_values() && self.rest.iter().all(|factor| factor.join == Join::Space);
        let is_root = || self.rest.len() == 1 && self.node.text(self.hiding.span).starts_with(['√', '∛']);
        !self.has_units() && (is_side_by_side || is_root())
    }

    /// Tells whether the unit is so unlikely that `--strict` should refuse it.
    fn is_likely_formula(&self) -> bool {
        let is_unused_parameter = self.node.is_parameter(self.name) && !stands_as_variable(self.node, self.name);
        let follows_operator = self.rest.iter().any(|factor| factor.join != Join::Space && self.hides_variable(factor));
        self.has_values() || is_unused_parameter || follows_operator
    }

    /// Tells whether the variable is likely enough for a note.
    fn may_be_formula(&self) -> bool {
        if matches!(base_of(self.hiding).kind, Kind::Group(_)) && !self.has_units() {
            return true;
        }
        if self.rest.len() == 1 {
            // The value of a parameter is not known yet, so it may be of any kind.
            return self.is_used_as_other_kind() || self.node.is_parameter(self.name);
        }
        let is_odd_last_unit = SELDOM_LAST.contains(&self.name) && self.hiding.span != self.rest[0].expr.span;
        !self.has_units() || is_odd_last_unit
    }

    /// Tells whether the variable is used elsewhere in the input too, and has another dimension than the unit of its
    /// name.
    fn is_used_as_other_kind(&self) -> bool {
        let Some(Value::Quantity(variable)) = self.node.names().variable(self.name) else { return false };
        let Some(unit) = self.node.unit(base_of(self.hiding)) else { return false };
        variable.dimension() != unit.dimension() && stands_as_variable(self.node, self.name)
    }

    /// Decides what to do if the name is the unknown of an equation. The unknown is meant in `2 t + 3 == 7`, but hardly
    /// in `2 * V == 5 V`.
    fn treatment_as_unknown(&self) -> Option<Treatment> {
        let node = self.node;
        let equation = node.equation_for(self.name)?;
        let mut stands_alone = false;
        let mut uses_as_unit = 0;
        let mut has_other_units = false;
        let mut has_bare_term = false;
        equation.walk(&mut |expr| match &expr.kind {
            Kind::Name => stands_alone |= node.name_of(expr) == self.name,
            Kind::UnitName if node.name_of(expr) == self.name => uses_as_unit += 1,
            Kind::UnitName => has_other_units = true,
            _ if expr.is_sum() || matches!(expr.operator(), Some(Operator::Compare(_))) => {
                expr.for_each_child(|term| {
                    has_bare_term = has_bare_term || term.is_number() && node.digits(term) != "0"
                });
            }
            _ => {}
        });
        if has_other_units {
            // Its only use must be the unknown, or the equation would have none.
            return (!stands_alone && uses_as_unit == 1).then_some(Treatment::Replace);
        }
        let is_sure = !stands_alone || has_bare_term || self.name == "t";
        Some(if is_sure { Treatment::Replace } else { Treatment::Note })
    }
}

pub const VARIABLE_AS_UNIT: Rule = Rule {
    name: "variable-as-unit",
    reason: "After a number, a name that is both a unit and your variable is the unit, \
             unless other variables show that it is part of a formula.",
    example: "m = 2 kg; v = 3 m/s; 1/2 m v^2",
    finder: Finder::Tree(&[NodeKind::Phrase], variable_as_unit),
};

fn variable_as_unit(node: &Node, found: &mut Ambiguities) {
    let Some(phrase) = HidingPhrase::of(node) else { return };
    let span = node.span();
    let ambiguity = if let Some(treatment) = phrase.treatment_as_unknown() {
        found.add(node, treatment, span).guess_if_replaced()
    } else if phrase.is_surely_formula() {
        found.add(node, Treatment::Replace, span).guess()
    } else if phrase.is_likely_formula() {
        found.add(node, Treatment::Note, span).guess()
    } else if phrase.may_be_formula() {
        found.add(node, Treatment::Note, span)
    } else {
        found.add(node, Treatment::Fallback, span)
    };
    let is_variable =
        |factor: &Factor| node.is_variable(node.name_of(base_of(&factor.expr))) || phrase.hides_variable(factor);
    let remark = format!("`{}` is read as a unit here, not as the variable", excerpt(phrase.name));
    ambiguity.also_fallback().saying(remark).or(written_out(node, &is_variable).meaning("your variables"));
}

pub const UNIT_AS_VARIABLE: Rule = Rule {
    name: "unit-as-variable",
    reason: "After a slash with spaces, a name that is both a unit and your variable is the variable.",
    example: "h = 10 m; 50 km / h",
    finder: Finder::Tree(&[NodeKind::Product, NodeKind::Sum], unit_as_variable),
};

fn unit_as_variable(node: &Node, found: &mut Ambiguities) {
    let may_continue_unit =
        |operation: &Operation| matches!(operation.right.kind, Kind::Name) || operation.operator == Operator::Subtract;
    for operation in node.operations().filter(may_continue_unit) {
        let next = first_leaf(operation.right);
        let name = node.name_of(next);
        let is_variable_after_unit =
            matches!(next.kind, Kind::Name) && last_leaf(operation.left).is_unit_text() && node.is_variable(name);
        if !is_variable_after_unit || !node.names().is_unit(name) {
            continue;
        }
        let span = operation.left.span.to(next.span);
        let joined_by = |piece: Piece| node.replace(operation.gap, [piece]).meaning("the unit");
        // In `N-m`, the hyphen joins two units, even if `m` is a variable.
        if node.is_hyphen(operation) {
            found.add(node, Treatment::Fallback, span).or(joined_by(Piece::Space));
            continue;
        }
        let divides_measurement = operation.operator == Operator::Divide && measure(operation.left).is_some();
        if divides_measurement && node.context.parameters.is_empty() {
            let is_usual_divisor = matches!(name, "h" | "s" | "min" | "hr" | "day" | "kg" | "mol" | "mL");
            let treatment = if is_usual_divisor { Treatment::Note } else { Treatment::Fallback };
            let ambiguity =
                found.add(node, treatment, span).also_fallback().saying(format!("`{name}` is your variable here"));
            ambiguity.note_when(NoteCondition::IfAlternativeIsNamed).or(joined_by(Piece::Operator(Operator::Divide)));
        }
    }
}

/// No product of variables is taken to have more letters than this.
const MOST_LETTERS: usize = 5;

fn letters_of(word: &str) -> impl Iterator<Item = &str> {
    word.char_indices().map(|(offset, letter)| &word[offset..offset + letter.len_utf8()])
}

fn is_value(node: &Node, name: &str) -> bool {
    node.is_variable(name) || node.names().is_constant(name)
}

/// Tells whether `letter` is π or a variable. Other constants, such as `c`, are too often just letters of a word.
fn is_surely_value(node: &Node, letter: &str) -> bool {
    letter == "π" || node.is_variable(letter)
}

/// Decides how sure it is that this word is a product of its letters.
fn treatment_of_letters(node: &Node) -> Option<Treatment> {
    if node.is_unknown(node.expr) {
        return Some(Treatment::Replace);
    }
    let word = node.name();
    let is_after_number = node.in_phrase().is_some_and(|(_, index)| index > 0);
    let is_made_of_values = word.chars().count() > 1 && letters_of(word).all(|letter| is_surely_value(node, letter));
    if is_after_number || is_value(node, word) || !is_made_of_values {
        return None;
    }
    // `RC` is the ronnacoulomb, which nobody means, while `mg` is an everyday unit.
    Some(if !node.names().has_customary_prefix(word) {
        Treatment::Replace
    } else if node.is_after_slash() {
        Treatment::Fallback
    } else {
        Treatment::Note
    })
}

/// Returns the values that this word is made of: `m` and `v` for `mv`, or `π` and `rho` for `πrho`.
fn values_in<'a>(node: &Node<'a>) -> Option<Vec<&'a str>> {
    let word = node.name();
    if let Some(rest) = word.strip_prefix('π').filter(|rest| is_value(node, rest)) {
        return Some(vec!["π", rest]);
    }
    let is_short = letters_of(word).count() <= MOST_LETTERS;
    (is_short && letters_of(word).all(|letter| is_value(node, letter))).then(|| letters_of(word).collect())
}

pub const VARIABLES_RUN_TOGETHER: Rule = Rule {
    name: "variables-run-together",
    reason: "Formulas are written without spaces.",
    example: "r = 2 m; 2πr",
    finder: Finder::Tree(&[NodeKind::Name], variables_run_together),
};

fn variables_run_together(node: &Node, found: &mut Ambiguities) {
    let word = node.name();
    if node.is_unit_text
        || word.len() == 1
        || !letters_of(word).take(MOST_LETTERS).any(|letter| is_surely_value(node, letter))
    {
        return;
    }
    let Some(treatment) = treatment_of_letters(node) else { return };
    let Some(values) = values_in(node) else { return };
    let are_units_too = || letters_of(word).all(|letter| node.names().is_unit(letter));
    let ambiguity = match node.amount().zip(node.in_phrase()) {
        // After a number, `g h` would be read as units again, so `2gh` becomes `(2 * g * h)`.
        Some((amount, (factors, _))) if are_units_too() => {
            let phrase = span_of(factors);
            let times = node.operate(between(amount, node.expr), Operator::Multiply);
            let product = times.and(node.rename(node.span(), values.join(" * ")));
            found.add(node, treatment, phrase).or(product.and(node.bracket(phrase)))
        }
        _ => found.add(node, treatment, node.span()).or(node.rename(node.span(), values.join(" "))),
    };
    ambiguity
        .guess_if_replaced()
        .also_fallback()
        .saying(format!("`{word}` is read as a unit, not as a product of variables"));
}
