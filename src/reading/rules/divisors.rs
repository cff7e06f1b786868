//! Rules on how far a divisor reaches. On paper a fraction bar shows that, and on a keyboard people leave out the brackets.

use super::spacing::treatment_by_spacing;
use super::variables::hidden_variable;
use crate::error::Span;
use crate::reading::node::{Node, SLASHES};
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{Operation, base_of, between, factors_of, first_leaf, measure, span_of};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, Ambiguity, NoteCondition, Treatment};
use crate::syntax::{Expr, Join, Kind, Link, Operator, Piece};

/// Brackets are tried around no more operands than this.
const MOST_OPERANDS: usize = 5;

/// A product of units after a slash: the `lb*degF` of `Btu/lb*degF`.
struct ProductBelow {
    span: Span,
    /// Where its signs for times stand.
    signs: Vec<Span>,
}

/// Finds the products below the line among the units that follow a number, as in `1 Btu/lb*degF`.
fn products_below_in_phrase(node: &Node) -> Vec<ProductBelow> {
    let factors = node.factors();
    let mut products = Vec::new();
    for start in (1..factors.len()).filter(|index| factors[*index].join == Join::Over) {
        let more = factors[start + 1..].iter().take_while(|factor| factor.join != Join::Over).count();
        let below = &factors[start..=start + more];
        // The `t` of `f(t) = 5 m/s·t` is left to the rule on parameters.
        if below.iter().any(|factor| node.is_parameter(node.name_of(base_of(&factor.expr)))) {
            continue;
        }
        let multiplied = below.windows(2).filter(|pair| pair[1].join == Join::Times);
        let signs: Vec<Span> = multiplied.map(|pair| between(&pair[0].expr, &pair[1].expr)).collect();
        if !signs.is_empty() {
            products.push(ProductBelow { span: span_of(below), signs });
        }
    }
    products
}

/// Finds the product below the line that starts with the divisor of `division`, in units with no number before them.
fn product_below_in_chain(node: &Node, division: Operation) -> Option<ProductBelow> {
    if !division.right.is_unit_text() {
        return None;
    }
    let mut last = division.right;
    let mut signs = Vec::new();
    for link in division.rest.iter().take_while(|link| link.operator == Operator::Multiply) {
        let sign = between(last, &link.operand);
        let continues_unit = link.operand.is_unit_text() && (node.is_tight(sign) || node.is_unit_text);
        if !continues_unit {
            break;
        }
        signs.push(sign);
        last = &link.operand;
    }
    (!signs.is_empty()).then(|| ProductBelow { span: division.right.span.to(last.span), signs })
}

pub const PRODUCT_AFTER_SLASH: Rule = Rule {
    name: "product-after-slash",
    reason: "Handbooks mean all the units after a slash to be in the denominator. \
             They are read so if a middle dot joins them.",
    example: "1 Btu/lb*degF -> J/kg*K",
    finder: Finder::Tree(&[NodeKind::Phrase, NodeKind::Product], product_after_slash),
};

fn product_after_slash(node: &Node, found: &mut Ambiguities) {
    let in_chain = node.operations_with(Operator::Divide).filter_map(|division| product_below_in_chain(node, division));
    for ProductBelow { span, signs } in products_below_in_phrase(node).into_iter().chain(in_chain) {
        let has_middle_dots = signs.iter().all(|sign| matches!(node.text(*sign).trim(), "·" | "⋅" | "∙" | "•"));
        if has_middle_dots {
            let ambiguity = found.add(node, Treatment::Replace, span).grouped_by(node.text(span));
            ambiguity.with_note().or(node.bracket(span).keeping_label());
            continue;
        }
        let remark = format!("in `{}`, only the first unit is in the denominator", node.quote(span));
        let ambiguity = found.add(node, Treatment::Note, span).also_fallback().saying(remark).or(node.bracket(span));
        // A note shows all such products in brackets at once. After a failure, the search must try each one alone.
        if !node.context.has_failed {
            ambiguity.grouped();
        }
    }
}

/// A division with more factors after it, which may be meant as part of the divisor.
struct OpenDivision<'a> {
    node: &'a Node<'a>,
    division: Operation<'a>,
    /// The operator and the operand after the divisor.
    next: &'a Link,
}

impl<'a> OpenDivision<'a> {
    fn of(node: &'a Node<'a>, division: Operation<'a>) -> Option<Self> {
        let next = division.rest.first().filter(|next| next.operator != Operator::Modulo)?;
        (!division.right.is_unit_text()).then_some(Self { node, division, next })
    }

    fn divisor(&self) -> &'a Expr {
        self.division.right
    }

    /// Returns the operands after the divisor with which it could end.
    fn later_operands(&self) -> impl Iterator<Item = &'a Expr> + use<'a> {
        let links = self.division.rest.iter().take(MOST_OPERANDS).take_while(|link| link.operator != Operator::Modulo);
        links.map(|link| &link.operand)
    }

    /// Returns where the divisor ends by its spacing: in `250 mg / 125 mg/5 ml`, only the first slash has spaces.
    fn end_by_spacing(&self) -> Option<&'a Expr> {
        let binds_tightly = |gap: Span| self.node.is_tight(gap) || self.node.text(gap).trim() == "per";
        if binds_tightly(self.division.gap) {
            return None;
        }
        let mut end = None;
        for operand in self.later_operands() {
            if !binds_tightly(between(end.unwrap_or(self.divisor()), operand)) {
                break;
            }
            end = Some(operand);
        }
        end
    }

    /// Tells whether the divisor is a measurement that is divided again, as in `125 ml / hr`.
    fn is_rate(&self) -> bool {
        self.next.operator == Operator::Divide && measure(self.divisor()).is_some()
    }

    /// Tells whether the divisor is divided by a unit without a number, such as `/ hr`, which then belongs to the
    /// divisor.
    fn is_per_lone_unit(&self) -> bool {
        self.is_rate() && self.next.operand.is_unit_text()
    }

    /// Tells whether the divisor goes on with a power of ten, as `3*10^8` does. Another rule reports that.
    fn has_power_of_ten(&self) -> bool {
        self.node.is_power_of_ten(first_leaf(&self.next.operand)) && self.node.decimal(self.divisor()).is_some()
    }

    /// Puts brackets from the divisor to `end`.
    fn in_brackets(&self, end: &Expr) -> Alternative {
        let brackets = self.node.bracket(self.divisor().span.to(end.span));
        if !self.is_per_lone_unit() {
            return brackets;
        }
        // Without its spaces, the slash joins the unit to the one before it.
        let slash = between(self.divisor(), &self.next.operand);
        brackets.and(self.node.replace(slash, [Piece::Operator(Operator::Divide)]))
    }

    /// Reports this division for input that has a result.
    fn report_doubt(&self, found: &mut Ambiguities) {
        let node = self.node;
        let Some(end) = self.end_by_spacing() else { return self.report_rate(found) };
        let is_tight_quotient =
            self.next.operator == Operator::Divide && node.is_tight(between(self.divisor(), &self.next.operand));
        if is_tight_quotient && !node.is_unit_text {
            let mut treatment = treatment_by_spacing(node);
            // `840 mL / 70 kg/24 h` goes on dividing, so the brackets are taken only if the result then has a named
            // dimension. Otherwise they get a note.
            if treatment == Treatment::TryFirst {
                let ambiguity = found.add(node, treatment, self.divisor().span.to(end.span));
                ambiguity.note_when(NoteCondition::IfAlternativeIsNamed).or(self.in_brackets(end));
                treatment = Treatment::Note;
            }
            self.report(treatment, end, found);
        } else if self.has_power_of_ten() {
            self.report_rate(found);
        } else {
            self.report(Treatment::Note, end, found);
        }
    }

    /// Gives a note on `5 g / 58.44 g / mol`. Its result is in `1/mol`, where `5 g / (58.44 g/mol)` was surely meant.
    fn report_rate(&self, found: &mut Ambiguities) {
        if self.is_rate() {
            self.report(Treatment::Note, &self.next.operand, found).note_when(NoteCondition::IfUsualIsReciprocal);
        }
    }

    fn report<'f>(&self, treatment: Treatment, end: &Expr, found: &'f mut Ambiguities) -> &'f mut Ambiguity {
        let remark = format!("the divisor is only `{}`", self.node.quote(self.divisor().span));
        found.add(self.node, treatment, self.divisor().span.to(end.span)).saying(remark).or(self.in_brackets(end))
    }

    /// Offers brackets for input that has failed.
    fn offer_brackets(&self, found: &mut Ambiguities) {
        let start = self.divisor().span;
        if let Some(end) = self.end_by_spacing() {
            found.add(self.node, Treatment::Fallback, start.to(end.span)).or(self.in_brackets(end));
            return;
        }
        // Plain numbers leave the dimension as it is, so every end must be tried for `1/2*pi*R*C`.
        let last = self.later_operands().last().unwrap_or(&self.next.operand);
        let ambiguity = found.add(self.node, Treatment::Fallback, start.to(last.span));
        for end in self.later_operands() {
            let has_reason = self.is_per_lone_unit() && end.span == self.next.operand.span;
            let brackets = self.in_brackets(end);
            if has_reason {
                ambiguity.or(brackets);
            } else {
                ambiguity
                    .or(Alternative { new_divisor: Some(start.to(end.span)), ..brackets }.of_kind("longer divisor"));
            }
        }
    }
}

pub const WHOLE_DIVISOR: Rule = Rule {
    name: "whole-divisor",
    reason: "People divide by a concentration or a rate without brackets. A quotient without spaces is one divisor.",
    example: "250 mg / 125 mg/5 ml -> ml",
    finder: Finder::Tree(&[NodeKind::Product, NodeKind::Parallel], whole_divisor),
};

fn whole_divisor(node: &Node, found: &mut Ambiguities) {
    divisor_in_parallel(node, found);
    for division in node.operations_with(Operator::Divide).filter_map(|division| OpenDivision::of(node, division)) {
        if node.context.has_failed {
            division.offer_brackets(found);
        } else {
            division.report_doubt(found);
        }
    }
}

/// Notes `10 V / 1 kohm || 1 kohm` and `gm*Rc||Rl`, in which `||` binds more loosely than people expect.
fn divisor_in_parallel(node: &Node, found: &mut Ambiguities) {
    let Some(parallel) = node.operations().next().filter(|first| first.operator == Operator::Parallel) else { return };
    let Some((first, links)) = parallel.left.as_chain() else { return };
    let Some(Link { operator: Operator::Divide | Operator::Multiply, operand }) = links.last() else { return };
    // `1/(j w C) || R` is meant as it is read.
    let is_reciprocal = links.len() == 1 && node.whole(first) == Some(1);
    if !is_reciprocal {
        let span = Span::new(operand.span.start(), node.span().end());
        let remark = format!("all of `{}` is one side of `||`", node.quote(parallel.left.span));
        found.add(node, Treatment::Note, span).also_fallback().saying(remark).or(node.bracket(span));
    }
}

pub const DIVISOR_RUNS_ON: Rule = Rule {
    name: "divisor-runs-on",
    reason: "A number and all the units after it are one divisor, but people may \
             mean a second slash to divide the whole result.",
    example: "50 mL/100g/min -> mL/(g min)",
    finder: Finder::Tree(&[NodeKind::Product], divisor_runs_on),
};

fn divisor_runs_on(node: &Node, found: &mut Ambiguities) {
    for division in node.operations_with(Operator::Divide).filter(|division| measure(division.right).is_some()) {
        // In `100g/min`, the number and the `g` come before the next operator.
        let factors = factors_of(division.right);
        let before_operator = 1 + factors[1..].iter().take_while(|factor| factor.join == Join::Space).count();
        if before_operator == 1 || before_operator == factors.len() {
            continue;
        }
        // With a space after the slash, all that follows is meant as the divisor.
        let touches_slash = node.text(division.gap).ends_with(SLASHES);
        // People go on dividing, but in `15 W/60 W*h` nothing shows that the `h` is not part of the divisor's unit.
        let goes_on_dividing = factors[before_operator].join == Join::Over;
        let has_reason = touches_slash && (goes_on_dividing || !node.context.has_failed);
        let treatment = if has_reason { Treatment::Note } else { Treatment::Hint };
        let in_brackets = || node.bracket(span_of(&factors[..before_operator])).of_kind("shorter divisor");
        let alternative = with_numbers_divided_first(node, division).unwrap_or_else(in_brackets);
        let remark = format!("the divisor is all of `{}`", node.quote(division.right.span));
        let ambiguity = found.add(node, treatment, division.right.span).also_fallback().saying(remark).or(alternative);
        if !node.is_unit_text {
            ambiguity.note_when(NoteCondition::IfAlternativeIsNoReciprocal);
        }
    }
}

/// Offers `(5/24) mg/h/kg` for `5 mg/24 h/kg`. Without a target, only this spelling keeps the units, since `mg/kg`
/// would cancel.
fn with_numbers_divided_first(node: &Node, division: Operation) -> Option<Alternative> {
    if node.context.has_failed || node.context.converts() || division.before.is_some() {
        return None;
    }
    let (dividend, _) = measure(division.left)?;
    let (divisor, units) = measure(division.right)?;
    if !dividend.is_number() || !divisor.is_number() {
        return None;
    }
    let quotient = vec![node.number_piece(dividend), Piece::Operator(Operator::Divide), node.number_piece(divisor)];
    let without_divisor = node.remove(Span::new(divisor.span.start(), units[0].expr.span.start()));
    Some(node.replace(dividend.span, [Piece::Group(quotient)]).and(without_divisor))
}

pub const FACTOR_AFTER_DIVISOR: Rule = Rule {
    name: "factor-after-divisor",
    reason: "On paper, a fraction ends where the next factor starts.",
    example: "pi/4 (5^2 - 3^2)",
    finder: Finder::Tree(&[NodeKind::Product], factor_after_divisor),
};

fn factor_after_divisor(node: &Node, found: &mut Ambiguities) {
    if node.is_unit_text {
        return;
    }
    for division in node.operations_with(Operator::Divide) {
        let [divisor, next, ..] = factors_of(division.right) else { continue };
        let is_value = !next.expr.is_unit_text() || hidden_variable(node, &next.expr).is_some();
        if next.join != Join::Space || !is_value {
            continue;
        }
        // A fraction looks finished in `1/(2π) √k`, in `pi/4 d^2` and in `pi/4(D^2 - d^2)`.
        let gap = between(&divisor.expr, &next.expr);
        let is_in_brackets = |expr: &Expr| matches!(expr.kind, Kind::Group(_));
        let is_next_set_off = !node.is_tight(gap) || is_in_brackets(base_of(&next.expr));
        let looks_finished = is_in_brackets(&divisor.expr) || node.is_tight(division.gap) && is_next_set_off;
        if looks_finished {
            let remark = format!("all of `{}` is in the denominator", node.quote(division.right.span));
            let product = node.operate(gap, Operator::Multiply);
            found.add(node, Treatment::Note, division.right.span).also_fallback().saying(remark).or(product);
        }
    }
}
