//! The rule on a number without a unit beside a value with one, as in `4.7 kohm + 220`.
//!
//! The calculation gives such a number the other side's unit, and records that it did. This rule looks at those records.

use crate::catalog::readings::Symbols;
use crate::error::{Span, excerpt};
use crate::quantity::{Finding, Findings};
use crate::reading::edits::spaced;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, Rule};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, ReadingContext, Treatment};
use crate::syntax::{Expr, Kind, Names, Operator, Piece};
use crate::unit::Unit;

/// A bare number that took the unit of its neighbour.
struct Adoption<'a> {
    /// The top node of the value, through which the text is read and edited.
    root: &'a Node<'a>,
    number: Span,
    neighbour: Span,
    unit: &'a Unit,
}

pub const BARE_NUMBER: Rule = Rule {
    name: "bare-number",
    reason: "In a sum, a number without a unit takes the other side's unit, with \
             its prefix. It never takes an unknown word.",
    example: "4.7 kohm + 220",
    finder: Finder::Calculation(bare_number),
};

fn bare_number(context: &ReadingContext, findings: &Findings, _: Symbols, found: &mut Ambiguities) {
    let Some(root) = &context.root_of_value() else { return };
    for finding in findings.placed.borrow().iter() {
        if let Finding::UnitTaken { number, other, unit } = finding {
            Adoption { root, number: *number, neighbour: *other, unit }.report(found);
        }
    }
}

impl Adoption<'_> {
    fn is_number_first(&self) -> bool {
        self.number.start() < self.neighbour.start()
    }

    /// Returns the two operands in the order of the text.
    fn operands(&self) -> [Span; 2] {
        if self.is_number_first() { [self.number, self.neighbour] } else { [self.neighbour, self.number] }
    }

    fn span(&self) -> Span {
        let [first, second] = self.operands();
        first.to(second)
    }

    /// Returns the operator between them, with its spaces.
    fn gap(&self) -> &str {
        let [first, second] = self.operands();
        self.root.text(Span::new(first.end(), second.start().max(first.end())))
    }

    fn report(&self, found: &mut Ambiguities) {
        let root = self.root;
        if let Some(word) = self.unit.single().filter(|unit| unit.is_undeclared) {
            return self.refuse_unknown_word(&word.spelling, found);
        }
        let is_sum = matches!(self.gap().trim(), "+" | "-" | "−" | "||" | "∥");
        if !is_sum || self.may_be_range() || found.would_repeat_note(root) {
            return;
        }
        let is_literal = |expr: &&Expr| matches!(expr.kind, Kind::Number | Kind::Imaginary(_));
        let Some(number) = root.expr.find_at(self.number).filter(is_literal) else { return };
        if self.has_odd_unit() && root.size(number) != Some(0.0) {
            let remark = format!(
                "`{}` takes the unit `{}` of the other side; to be sure, write its unit",
                root.quote(number.span),
                self.unit
            );
            found.add(root, Treatment::Note, self.span()).saying(remark);
            return;
        }
        // Whoever types an exponent, as in `5 mm + 2e-3`, has chosen the size with care, and needs no note.
        let has_typed_exponent = !root.is_decimal(number) && number.spelling.is_none() && number.is_real_measurement();
        if has_typed_exponent {
            return;
        }
        if let Some(alternative) = self.as_change_of_scale(number).or_else(|| self.without_prefix()) {
            let remark = format!("`{}` takes the unit `{}`", root.quote(number.span), self.unit);
            found.add(root, Treatment::Note, self.span()).saying(remark).or(alternative);
        }
    }

    /// Refuses `3 + 4 pigs`. In `3 ± 1 pigs`, the word is meant for both numbers.
    fn refuse_unknown_word(&self, word: &str, found: &mut Ambiguities) {
        if !matches!(self.gap().trim(), "±" | "+/-" | "+/−") {
            let number = self.root.quote(self.number);
            let remark = format!("`{number}` cannot take the unknown word `{}` as its unit", excerpt(word));
            found.add(self.root, Treatment::Refuse, self.span()).saying(remark);
        }
    }

    /// Tells whether the two operands are written as the range `10-20 mg` is. Another rule reports ranges.
    fn may_be_range(&self) -> bool {
        let is_measurement = || self.root.expr.find_at(self.neighbour).is_none_or(Expr::is_measurement);
        self.gap() == "-" && self.is_number_first() && is_measurement()
    }

    /// Tells whether the unit is a product that came out of a calculation, and whose size the user can hardly have
    /// known.
    fn has_odd_unit(&self) -> bool {
        let is_calculation = |expr: &Expr| expr.operator().is_some() && !expr.is_measurement();
        let is_calculated = self.root.expr.find_at(self.neighbour).is_none_or(is_calculation);
        let is_reciprocal = self.unit.terms().iter().all(|term| term.exponent.is_negative());
        is_calculated && self.unit.single().is_none() && (!self.unit.factor().is_one() || is_reciprocal)
    }

    /// Offers `(25 degC -> K)` for `25 degC + 273.15`, where the user tries to convert by hand.
    fn as_change_of_scale(&self, number: &Expr) -> Option<Alternative> {
        let root = self.root;
        let adds = self.gap().trim() == "+";
        let (offset, scale) = match (&*self.unit.single()?.symbol, adds) {
            ("degC", true) => (273.0, "K"),
            ("K", false) => (273.0, "degC"),
            ("degF", true) => (460.0, "degR"),
            ("degR", false) => (460.0, "degF"),
            _ => return None,
        };
        if root.decimal(number)?.round() != offset {
            return None;
        }
        let number_and_operator = if self.is_number_first() {
            Span::new(self.number.start(), self.neighbour.start())
        } else {
            Span::new(self.neighbour.end(), self.number.end())
        };
        let target = [&spaced(Operator::Convert)[..], &[Piece::Name(scale.to_owned())]].concat();
        let conversion = root.remove(number_and_operator).and(root.insert(self.span().end(), target));
        Some(root.bracket(self.span()).and(conversion).meaning("the same temperature on that scale"))
    }

    /// Offers `220 Ω` for the `220` of `4.7 kohm + 220`, which otherwise means 220 kΩ.
    fn without_prefix(&self) -> Option<Alternative> {
        let unit = self.unit.single().filter(|unit| !unit.prefix.is_one())?;
        self.root.names().is_unit(&unit.symbol).then(|| self.root.append(self.number, &unit.symbol))
    }
}
