//! What a rule sees: one [`Node`] of a tree, with the expressions above it and the text around it.
//!
//! A rule gets at the text only through the methods here. That matters for numbers. The kernel reuses the reading of a
//! line for later lines that differ only in their digits, which is wrong if a rule has decided by those digits. So every
//! method that shows the digits of a number also logs that they were read.

use std::fmt;

use super::shapes::{Operation, factors_of, is_amount, operations_of};
use super::{InputPart, InputTree, ReadingContext};
use crate::error::{Span, excerpt};
use crate::names::Lookup;
use crate::number::Literal;
use crate::syntax::{Expr, Factor, Join, Kind, Names, Operator, Source, is_decimal, is_name_part, is_space};
use crate::unit::{NamedUnit, Unit};

/// Each of these signs divides.
pub const SLASHES: [char; 4] = ['/', '÷', '∕', '⁄'];

/// A rule sees at most this many bytes of the text on each side of a span.
const LONGEST_NEIGHBOURHOOD: usize = 48;

pub struct Node<'a> {
    pub expr: &'a Expr,
    /// The expressions that contain it, from the top of the tree down to its parent.
    pub path: &'a [&'a Expr],
    pub part: InputPart,
    /// This is true if it is in the units of a target or of `--from`, and not in a value.
    pub is_unit_text: bool,
    pub context: &'a ReadingContext<'a>,
    source: &'a str,
    /// Its spelling if it is a name. Nearly every rule asks for that, so it is found once.
    name: &'a str,
}

/// A quote is some of the input, for a message. A rule can print it but not look at it, so its digits need no log.
#[derive(Clone, Copy)]
pub struct Quote<'a>(&'a str);

impl<'a> Quote<'a> {
    /// Returns at most the first `bytes` of the quote, for the survey to keep.
    pub(super) fn start(self, bytes: usize) -> &'a str {
        &self.0[..self.0.floor_char_boundary(bytes)]
    }
}

impl fmt::Display for Quote<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&excerpt(self.0))
    }
}

/// The ways of writing a number that the kernel tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberForm {
    /// It is written as `12` or `1.5` is.
    Decimal,
    /// It has an exponent, as `1.5e-3` has.
    Scientific,
    /// It is `00` or `000`, as in a wire gauge.
    Zeros,
    Other,
}

impl NumberForm {
    fn of(number: &str) -> Self {
        if number.len() > 1 && number.bytes().all(|byte| byte == b'0') {
            return Self::Zeros;
        }
        match number.split_once(['e', 'E']) {
            None if is_decimal(number) => Self::Decimal,
            Some((mantissa, _)) if is_decimal(mantissa) => Self::Scientific,
            _ => Self::Other,
        }
    }
}

/// These methods read the text of the input.
impl<'a> Node<'a> {
    pub fn new(tree: InputTree<'a>, path: &'a [&'a Expr], context: &'a ReadingContext<'a>) -> Self {
        let InputTree { expr, part, is_unit_text, source, .. } = tree;
        let name = if expr.is_name() { Source::new(source).of(expr) } else { "" };
        Self { expr, path, part, is_unit_text, context, source, name }
    }

    pub fn span(&self) -> Span {
        self.expr.span
    }

    /// Returns the spelling of this node, if it is a name. It is empty for anything else.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// Returns the spelling of `expr`, if it is a name. It is empty for anything else.
    pub fn name_of<'e>(&self, expr: &'e Expr) -> &'e str
    where
        'a: 'e,
    {
        if expr.is_name() { Source::new(self.source).of(expr) } else { "" }
    }

    /// Returns what was typed at `span`. Any numbers there are logged as read.
    pub fn text(&self, span: Span) -> &'a str {
        self.log_digits(span);
        &self.source[span.range()]
    }

    /// Returns what was typed at `span`, for a message.
    pub fn quote(&self, span: Span) -> Quote<'a> {
        Quote(&self.source[span.range()])
    }

    /// Returns the spelling of `expr`, which an earlier replacement may have changed. Its numbers are logged as read.
    pub fn digits<'e>(&self, expr: &'e Expr) -> &'e str
    where
        'a: 'e,
    {
        self.log_digits(expr.span);
        Source::new(self.source).of(expr)
    }

    fn log_digits(&self, span: Span) {
        if self.part == InputPart::Value {
            self.names().digit_log().add(span);
        }
    }

    /// Returns the text before `span`, back to the last digit.
    pub fn before(&self, span: Span) -> &'a str {
        let start = self.source.floor_char_boundary(span.start().saturating_sub(LONGEST_NEIGHBOURHOOD));
        let text = &self.source[start..span.start()];
        text.rsplit(|c: char| c.is_ascii_digit()).next().unwrap_or(text)
    }

    /// Returns the text after `span`, up to the next number. The digits of a name or an exponent, as in `m3` and `m^3`,
    /// are kept.
    pub fn after(&self, span: Span) -> &'a str {
        let end = self.source.floor_char_boundary(span.end() + LONGEST_NEIGHBOURHOOD);
        let text = &self.source[span.end()..end];
        let continues_word = |offset: usize| text[..offset].ends_with(|c| is_name_part(c) || c == '^');
        let number = text.char_indices().find(|(offset, c)| c.is_ascii_digit() && !continues_word(*offset));
        number.map_or(text, |(offset, _)| &text[..offset])
    }

    /// Returns the text after this node, from its first character that is no space.
    pub fn following(&self) -> &'a str {
        self.after(self.span()).trim_start()
    }

    pub fn is_before_number(&self) -> bool {
        self.source[self.span().end()..].trim_start().starts_with(|c: char| c.is_ascii_digit())
    }

    /// Tells whether nothing follows this node.
    pub fn is_last(&self) -> bool {
        self.following().is_empty() && !self.is_before_number()
    }

    /// Tells whether there is no space in `gap`.
    pub fn is_tight(&self, gap: Span) -> bool {
        !self.text(gap).contains(is_space)
    }

    /// Tells whether `operation` is a minus with no space on either side.
    pub fn is_hyphen(&self, operation: Operation) -> bool {
        operation.operator == Operator::Subtract && self.text(operation.gap).chars().count() == 1
    }

    /// Tells whether a slash stands before this node, with nothing but spaces and opening brackets between them.
    pub fn is_after_slash(&self) -> bool {
        self.before(self.span()).trim_end_matches([' ', '(']).ends_with(SLASHES)
    }

    /// Returns the word below the slash that follows this node: `cm` for the `us` of `us/cm`.
    pub fn unit_below(&self) -> Option<&'a str> {
        let below = self.following().strip_prefix(SLASHES)?.trim_start();
        below.split(|c: char| !c.is_alphanumeric() && c != '^').next()
    }

    /// Returns the word above the slash that stands before this node: `W` for the `mK` of `W/mK` and `W/(mK)`.
    pub fn unit_above(&self) -> Option<&'a str> {
        let above = self.before(self.span()).trim_end_matches('(').strip_suffix(SLASHES)?;
        above.rsplit(|c: char| !c.is_alphabetic()).next()
    }

    /// Returns the comment that follows this node, if its `#` touches the node or the next word and so may not be meant
    /// as one.
    pub fn touching_comment(&self) -> Option<&'a str> {
        let after = &self.source[self.span().end()..];
        let comment = after.trim_start_matches(' ').strip_prefix('#')?.lines().next()?;
        self.log_digits(Span::new(self.span().end(), self.source.len()));
        let touches = after.starts_with('#') || !comment.starts_with(' ');
        (touches && !comment.starts_with('/')).then_some(comment)
    }
}

/// These methods read numbers.
impl<'a> Node<'a> {
    /// Returns how `expr` is written, if it is a number. Its digits are not logged as read, since the kernel reuses a
    /// line only for numbers that are written in the same way.
    pub fn number_form(&self, expr: &Expr) -> Option<NumberForm> {
        expr.is_number().then(|| NumberForm::of(Source::new(self.source).of(expr)))
    }

    /// Tells whether `expr` is a number in plain digits, with or without a point.
    pub fn is_decimal(&self, expr: &Expr) -> bool {
        matches!(self.number_form(expr), Some(NumberForm::Decimal | NumberForm::Zeros))
    }

    /// Returns the spelling of a number that is neither decimal nor scientific, such as `0x1F`, `1 000` or `2×10³`.
    pub fn unusual_digits(&self, expr: &'a Expr) -> Option<&'a str> {
        matches!(self.number_form(expr)?, NumberForm::Zeros | NumberForm::Other).then(|| self.digits(expr))
    }

    fn digits_of_number<'e>(&self, expr: &'e Expr) -> Option<&'e str>
    where
        'a: 'e,
    {
        expr.is_number().then(|| self.digits(expr))
    }

    /// Returns the value of `expr`, if it is a number in any form.
    pub fn size(&self, expr: &Expr) -> Option<f64> {
        let math = self.names().math;
        let value = Literal::new(self.digits_of_number(expr)?).value(math).ok()?;
        math.float(&value).ok()
    }

    /// Returns the value of `expr`, if it is a number in plain digits.
    pub fn decimal(&self, expr: &Expr) -> Option<f64> {
        self.digits_of_number(expr).filter(|digits| is_decimal(digits))?.parse().ok()
    }

    /// Returns the value of `expr`, if it is a whole number in plain digits.
    pub fn whole(&self, expr: &Expr) -> Option<u64> {
        self.digits_of_number(expr)?.parse().ok()
    }

    /// Tells whether `expr` is a power whose base is the number 10.
    pub fn is_power_of_ten(&self, expr: &Expr) -> bool {
        matches!(&expr.kind, Kind::Power(pair) if self.whole(&pair[0]) == Some(10))
    }
}

/// These methods say what names stand for.
impl<'a> Node<'a> {
    pub fn names(&self) -> &'a Lookup<'a> {
        &self.context.names
    }

    /// Tells whether `name` is a variable here: one of the session, a parameter, or the unknown of an equation.
    pub fn is_variable(&self, name: &str) -> bool {
        self.is_parameter(name) || self.names().is_variable(name) || self.equation_for(name).is_some()
    }

    pub fn is_parameter(&self, name: &str) -> bool {
        self.context.parameters.contains(&name)
    }

    /// Returns the equation of the `solve` around this node that has `name` as its unknown.
    pub fn equation_for(&self, name: &str) -> Option<&'a Expr> {
        self.ancestors().find_map(|above| {
            let Kind::Call { name: called, arguments } = &above.kind else { return None };
            let [equation, unknown, ..] = &arguments[..] else { return None };
            (self.text(*called) == "solve" && self.name_of(unknown) == name).then_some(equation)
        })
    }

    /// Tells whether `expr` is one of `names`, and the user has given that name no meaning of their own.
    pub fn is_built_in(&self, expr: &Expr, names: &[&str]) -> bool {
        let name = self.name_of(expr);
        let is_candidate = match expr.kind {
            Kind::UnitName => names.contains(&name),
            Kind::Name => !self.is_variable(name) && names.contains(&name),
            _ => false,
        };
        is_candidate && self.names().is_built_in(name)
    }

    /// Tells whether this node is a name to which the user has given no meaning of their own.
    pub fn is_built_in_name(&self) -> bool {
        self.is_built_in(self.expr, &[self.name])
    }

    /// Tells whether `expr` is `i` or `j` as a value, and no name of the user's.
    pub fn is_imaginary_unit(&self, expr: &Expr) -> bool {
        matches!(expr.kind, Kind::Name) && self.is_built_in(expr, &["i", "j"])
    }

    /// Tells whether `expr` is a word that stands for nothing.
    pub fn is_unknown(&self, expr: &Expr) -> bool {
        let name = self.name_of(expr);
        let names = self.names();
        match expr.kind {
            Kind::UnitName => !names.is_unit(name),
            Kind::Name if self.is_imaginary_unit(expr) => false,
            Kind::Name => {
                !(self.is_variable(name) || names.is_constant(name) || names.is_function(name) || names.is_unit(name))
            }
            _ => false,
        }
    }

    /// Returns the unit that `name` spells, if any.
    pub fn unit_named(&self, name: &str) -> Option<Unit> {
        self.names().find_unit(name).ok().flatten()
    }

    /// Returns the unit that `expr` stands for, if it is one name in the place of a unit.
    pub fn unit(&self, expr: &Expr) -> Option<Unit> {
        matches!(expr.kind, Kind::UnitName).then(|| self.unit_named(self.name_of(expr)))?
    }

    /// Tells whether `expr` is the name of one unit that passes `test`.
    pub fn is_unit_where(&self, expr: &Expr, test: impl FnOnce(&NamedUnit) -> bool) -> bool {
        self.unit(expr).is_some_and(|unit| unit.single().is_some_and(test))
    }

    /// Tells whether the input has a unit with one of these `symbols`, under any prefix or name.
    pub fn input_has_unit(&self, symbols: &[&str]) -> bool {
        self.context.any_name(|name| self.names().is_unit_among(name, symbols))
    }

    /// Tells whether the input has one of these `names`, spelled exactly so.
    pub fn input_has_name(&self, names: &[&str]) -> bool {
        self.context.any_name(|name| names.contains(&name))
    }
}

/// These methods say where the node stands in its tree.
impl<'a> Node<'a> {
    /// Returns the expressions that contain this node, the nearest first.
    pub fn ancestors(&self) -> impl DoubleEndedIterator<Item = &'a Expr> + ExactSizeIterator + use<'a> {
        self.path.iter().rev().copied()
    }

    pub fn parent(&self) -> Option<&'a Expr> {
        self.ancestors().next()
    }

    pub fn grandparent(&self) -> Option<&'a Expr> {
        self.ancestors().nth(1)
    }

    /// Returns the operators of this node, if it is a chain.
    pub fn operations(&self) -> impl Iterator<Item = Operation<'a>> + use<'a> {
        operations_of(self.expr)
    }

    /// Returns the operations of this node's chain whose operator is `operator`.
    pub fn operations_with(&self, operator: Operator) -> impl Iterator<Item = Operation<'a>> + use<'a> {
        self.operations().filter(move |operation| operation.operator == operator)
    }

    /// Returns the factors of this node, if it is a phrase.
    pub fn factors(&self) -> &'a [Factor] {
        factors_of(self.expr)
    }

    /// Returns the factors of the phrase that this node, or a power of it, stands in, and its index among them.
    pub fn in_phrase(&self) -> Option<(&'a [Factor], usize)> {
        let phrase = self.ancestors().take(2).find(|above| !matches!(above.kind, Kind::Power(_)))?;
        let factors = factors_of(phrase);
        let index = factors.partition_point(|factor| factor.expr.span.end() <= self.span().start());
        (index < factors.len()).then_some((factors, index))
    }

    /// Returns the factor after this node in its phrase, if no operator stands between them.
    pub fn next_factor(&self) -> Option<&'a Expr> {
        let (factors, index) = self.in_phrase()?;
        factors.get(index + 1).filter(|next| next.join == Join::Space).map(|next| &next.expr)
    }

    /// Returns the number that this node is the first unit of: the `5` for the `m` of `5 m/s`.
    pub fn amount(&self) -> Option<&'a Expr> {
        let (factors, index) = self.in_phrase()?;
        let is_first_unit = index == 1 && factors[1].join == Join::Space;
        Some(&factors[0].expr).filter(|first| is_first_unit && is_amount(first))
    }

    /// Returns the number before this unit if no space stands between them, as in `90m`.
    pub fn touching_amount(&self) -> Option<&'a Expr> {
        self.amount().filter(|amount| amount.span.touches(self.span()))
    }

    /// Tells whether this node is in the units that a value is converted to.
    pub fn is_in_target(&self) -> bool {
        self.is_unit_text && self.part != InputPart::From
    }

    /// Tells whether this node is a whole target, and not one factor of a target.
    pub fn is_whole_target(&self) -> bool {
        self.is_in_target() && self.parent().is_none_or(|parent| matches!(parent.kind, Kind::Target(_)))
    }

    /// Tells whether this node is the whole input, apart from any target.
    pub fn is_whole_value(&self) -> bool {
        self.ancestors().all(|above| above.last_target().is_some())
    }

    /// Tells whether this node is a whole line of a list or a whole cell, apart from a minus sign.
    pub fn is_whole_entry(&self) -> bool {
        let has_only_signs_above = self.ancestors().all(|above| matches!(above.kind, Kind::Negative(_)));
        self.context.is_list_entry && self.part == InputPart::Value && has_only_signs_above
    }
}
