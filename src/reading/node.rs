//! What a rule sees of the input, and the shapes that several rules look for.

use std::fmt;

use super::ambiguity::NoteCondition;
use super::{Alternative, Ambiguity, InputPart, InputTree, Setting, Treatment};
use crate::error::{Span, excerpt};
use crate::names::Lookup;
use crate::number::Literal;
use crate::syntax::{
    Clock, Edit, Expr, Factor, Join, Kind, Link, Names, Operator, Piece, Source, is_decimal, is_name_part,
};
use crate::unit::{NamedUnit, Unit};

/// One node of a tree, with its surroundings.
pub struct Node<'a> {
    pub expr: &'a Expr,
    /// From the root down to the parent.
    pub path: &'a [&'a Expr],
    pub part: InputPart,
    /// Whether it is in the units of a target or of `--from`.
    pub is_unit_text: bool,
    /// Rules do not see it, so that none can read a number but through [`Self::digits`].
    source: &'a str,
    pub setting: &'a Setting<'a>,
    /// Its spelling if it is a name, which nearly every rule asks for.
    word: &'a str,
}

/// Some of the input, for a message. A rule can print it but not look at it, so it cannot decide by digits unlogged.
#[derive(Clone, Copy)]
pub struct Quote<'a>(&'a str);

impl fmt::Display for Quote<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&excerpt(self.0))
    }
}

/// The ways of writing a number that the kernel tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Decimal,
    /// `1.5e-3`.
    Scientific,
    /// `00`, as in a wire gauge.
    Zeros,
    Other,
}

impl Notation {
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

/// The places that a rule offers.
pub struct Ambiguities<'a> {
    pub(super) rule: &'static str,
    pub(super) ambiguities: &'a mut Vec<Ambiguity>,
}

/// The signs of a division.
pub const SLASHES: [char; 4] = ['/', '÷', '∕', '⁄'];

/// A place is quoted up to this many bytes.
const LONGEST_PLACE: usize = 400;
/// A rule sees this many bytes of the text around a node.
const LONGEST_CONTEXT: usize = 48;

impl Ambiguities<'_> {
    pub fn add(&mut self, node: &Node, treatment: Treatment, span: Span) -> &mut Ambiguity {
        let end = node.source.floor_char_boundary(span.end().min(span.start() + LONGEST_PLACE));
        let span = Span::new(span.start(), end);
        self.add_typed(node.part, treatment, span, &node.source[span.range()])
    }

    /// Whether the rule has given its note, and would only give it again. It then need not read any digits.
    pub fn has_no_news(&self, node: &Node) -> bool {
        !node.setting.has_failed && node.names().told.has_told(&format!("{} ", self.rule))
    }

    pub fn add_typed(&mut self, part: InputPart, treatment: Treatment, span: Span, typed: &str) -> &mut Ambiguity {
        let (rule, typed, remark, alternatives) = (self.rule, typed.to_owned(), String::new(), Vec::new());
        self.ambiguities.push_mut(Ambiguity {
            rule,
            treatment,
            is_guess: false,
            is_of_name: false,
            is_also_fallback: false,
            is_in_capitals: false,
            part,
            span,
            typed,
            remark,
            alternatives,
            key: None,
            topic: None,
            note_condition: NoteCondition::Always,
        })
    }
}

/// An operator with the operands on both sides of it.
#[derive(Clone, Copy)]
pub struct Operation<'a> {
    pub left: &'a Expr,
    pub operator: Operator,
    pub right: &'a Expr,
    /// The operator and the space around it.
    pub gap: Span,
    /// The operator before `left`, unless that is the first operand.
    pub before: Option<Operator>,
    pub rest: &'a [Link],
}

impl<'a> Node<'a> {
    pub fn new(root: InputTree<'a>, path: &'a [&'a Expr], setting: &'a Setting<'a>) -> Self {
        let InputTree { expr, part, is_unit_text, source, .. } = root;
        Self { expr, path, part, is_unit_text, source, setting, word: word_of(expr, source) }
    }

    /// What was typed at `span`. The reading is then not reused for other digits in any number there.
    pub fn text(&self, span: Span) -> &'a str {
        self.log_digits(span);
        &self.source[span.range()]
    }

    /// What was typed at `span`, for a message.
    pub fn quote(&self, span: Span) -> Quote<'a> {
        Quote(&self.source[span.range()])
    }

    fn log_digits(&self, span: Span) {
        if self.part == InputPart::Value {
            self.names().digit_log().add(span);
        }
    }

    /// The spelling of a name. It is empty for anything else.
    pub fn of(&self, expr: &'a Expr) -> &'a str {
        if std::ptr::eq(expr, self.expr) { self.word } else { word_of(expr, self.source) }
    }

    /// The spelling of what may have numbers in it. The reading is then not reused for other digits.
    pub fn digits(&self, expr: &'a Expr) -> &'a str {
        self.log_digits(expr.span);
        Source::new(self.source).of(expr)
    }

    /// How `expr` is written, if it is a number. Its digits need no log for this, since the kernel never takes a number
    /// for one in another notation.
    pub fn notation(&self, expr: &Expr) -> Option<Notation> {
        matches!(expr.kind, Kind::Number).then(|| Notation::of(Source::new(self.source).of(expr)))
    }

    /// Whether `expr` is a number in plain digits, with or without a point.
    pub fn is_decimal(&self, expr: &Expr) -> bool {
        matches!(self.notation(expr), Some(Notation::Decimal | Notation::Zeros))
    }

    /// The spelling of a number that is neither decimal nor scientific, such as `0x1F`, `1 000` or `2×10³`.
    pub fn unusual_digits(&self, expr: &'a Expr) -> Option<&'a str> {
        matches!(self.notation(expr)?, Notation::Zeros | Notation::Other).then(|| self.digits(expr))
    }

    /// The text before `span`, back to the last number.
    pub fn before(&self, span: Span) -> &'a str {
        let text =
            &self.source[self.source.floor_char_boundary(span.start().saturating_sub(LONGEST_CONTEXT))..span.start()];
        text.rsplit(|c: char| c.is_ascii_digit()).next().unwrap_or(text)
    }

    /// The text after `span`, up to the next number that is no exponent.
    pub fn after(&self, span: Span) -> &'a str {
        let text = &self.source[span.end()..self.source.floor_char_boundary(span.end() + LONGEST_CONTEXT)];
        let starts_number =
            |(at, c): &(usize, char)| c.is_ascii_digit() && !text[..*at].ends_with(|c| is_name_part(c) || c == '^');
        text.char_indices().find(starts_number).map_or(text, |(at, _)| &text[..at])
    }

    /// The comment that follows this node, if its `#` touches the node or the next word.
    pub fn touching_comment(&self) -> Option<&'a str> {
        let after = &self.source[self.expr.span.end()..];
        let comment = after.trim_start_matches(' ').strip_prefix('#')?.lines().next()?;
        self.log_digits(Span::new(self.expr.span.end(), self.source.len()));
        (!comment.starts_with('/') && (after.starts_with('#') || !comment.starts_with(' '))).then_some(comment)
    }

    /// Whether this node is all of a list's line or of a cell.
    pub fn is_whole_entry(&self) -> bool {
        self.setting.surroundings.is_list_entry
            && self.part == InputPart::Value
            && self.path.iter().all(|above| matches!(above.kind, Kind::Negative(_)))
    }

    /// Whether this node is all of the input, but for any target.
    pub fn is_whole_value(&self) -> bool {
        self.path.iter().all(|above| above.last_target().is_some())
    }

    /// The size of a number, however it is written.
    pub fn size(&self, expr: &Expr) -> Option<f64> {
        let (digits, math) = (matches!(expr.kind, Kind::Number).then(|| self.digits(expr))?, self.names().math);
        math.float(&Literal::new(digits).value(math).ok()?).ok()
    }

    pub fn is_before_number(&self) -> bool {
        self.source[self.expr.span.end()..].trim_start().starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn names(&self) -> &'a Lookup<'a> {
        &self.setting.surroundings.names
    }

    pub fn outer_unit(&self) -> Option<&'a str> {
        self.setting.surroundings.outer_unit
    }

    pub fn parent(&self) -> Option<&'a Expr> {
        self.path.last().copied()
    }

    pub fn is_variable(&self, name: &str) -> bool {
        self.setting.parameters.contains(&name) || self.names().is_variable(name) || self.solving_for(name).is_some()
    }

    /// The equation around this place that has `name` as its unknown.
    pub fn solving_for(&self, name: &str) -> Option<&'a Expr> {
        self.path.iter().rev().find_map(|above| match &above.kind {
            Kind::Call { name: called, arguments } if self.text(*called) == "solve" => {
                arguments.get(1).filter(|unknown| self.of(unknown) == name).and(arguments.first())
            }
            _ => None,
        })
    }

    /// Whether `expr` is one of `names`, to which the user has given no meaning.
    pub fn is_built_in(&self, expr: &Expr, names: &[&str]) -> bool {
        let name = self.of(expr);
        let is_name = matches!(expr.kind, Kind::UnitName) || matches!(expr.kind, Kind::Name) && !self.is_variable(name);
        is_name && names.contains(&name) && self.names().is_built_in(name)
    }

    /// Whether `expr` is `i` or `j` as a value, which is no name of the user's.
    pub fn is_imaginary_unit(&self, expr: &Expr) -> bool {
        matches!(expr.kind, Kind::Name) && self.is_built_in(expr, &["i", "j"])
    }

    /// Whether `expr` is a word that stands for nothing.
    pub fn is_unknown(&self, expr: &Expr) -> bool {
        let (name, names) = (self.of(expr), self.names());
        match expr.kind {
            Kind::UnitName => !names.is_unit(name),
            Kind::Name if self.is_imaginary_unit(expr) => false,
            Kind::Name => {
                !(self.is_variable(name) || names.is_constant(name) || names.is_function(name) || names.is_unit(name))
            }
            _ => false,
        }
    }

    pub fn unit(&self, expr: &Expr) -> Option<Unit> {
        matches!(expr.kind, Kind::UnitName).then(|| self.names().find_unit(self.of(expr)).ok()?)?
    }

    /// Whether `expr` is the name of one unit that passes `test`.
    pub fn is_unit_where(&self, expr: &Expr, test: impl FnOnce(&NamedUnit) -> bool) -> bool {
        self.unit(expr).is_some_and(|unit| unit.single().is_some_and(test))
    }

    /// The value of `expr`, if it is a number in plain digits.
    pub fn decimal(&self, expr: &Expr) -> Option<f64> {
        matches!(expr.kind, Kind::Number).then(|| self.digits(expr)).filter(|digits| is_decimal(digits))?.parse().ok()
    }

    pub fn whole(&self, expr: &Expr) -> Option<u64> {
        matches!(expr.kind, Kind::Number).then(|| self.digits(expr))?.parse().ok()
    }

    /// Puts `pieces` in the place of what is at `span`.
    pub fn replace(&self, span: Span, pieces: impl Into<Vec<Piece>>) -> Alternative {
        Alternative {
            edits: vec![(self.part, Edit { span, brackets: false, pieces: pieces.into() })],
            ..Alternative::default()
        }
    }

    pub fn insert(&self, at: usize, pieces: impl Into<Vec<Piece>>) -> Alternative {
        self.replace(Span::new(at, at), pieces)
    }

    /// Puts other unit text in the place of that at `span`.
    pub fn rename(&self, span: Span, units: impl Into<String>) -> Alternative {
        self.replace(span, [Piece::Units(units.into())])
    }

    /// Puts `unit` after what is at `span`.
    pub fn append(&self, span: Span, unit: &str) -> Alternative {
        self.insert(span.end(), [Piece::Space, Piece::Name(unit.to_owned())])
    }

    /// Puts `operator` at `span`, with a space on each side.
    pub fn operate(&self, span: Span, operator: Operator) -> Alternative {
        self.replace(span, [Piece::Space, Piece::Operator(operator), Piece::Space])
    }

    pub fn bracket(&self, span: Span) -> Alternative {
        Alternative {
            edits: vec![(self.part, Edit { span, brackets: true, pieces: Vec::new() })],
            ..Alternative::default()
        }
    }

    /// The operators of this node, if it is a chain.
    pub fn operations(&self) -> impl Iterator<Item = Operation<'a>> + use<'a> {
        let (first, links) = match &self.expr.kind {
            Kind::Chain(first, links) => (&**first, &links[..]),
            _ => (self.expr, &[][..]),
        };
        links.iter().enumerate().map(move |(index, link)| {
            let previous = index.checked_sub(1).map(|index| &links[index]);
            let left = previous.map_or(first, |link| &link.operand);
            let (gap, before) = (between(left, &link.operand), previous.map(|link| link.operator));
            Operation { left, operator: link.operator, right: &link.operand, gap, before, rest: &links[index + 1..] }
        })
    }

    /// Whether `operation` is a minus with no space on either side.
    pub fn is_hyphen(&self, operation: Operation) -> bool {
        operation.operator == Operator::Subtract && self.text(operation.gap).chars().count() == 1
    }

    /// Whether there is no space in `gap`.
    pub fn is_tight(&self, gap: Span) -> bool {
        !self.text(gap).contains(crate::syntax::is_space)
    }

    /// The factors of this node, if it is a phrase.
    pub fn factors(&self) -> &'a [Factor] {
        factors_of(self.expr)
    }

    /// The phrase that this node, or the power of it, is a factor of, and its place in that.
    pub fn in_phrase(&self) -> Option<(&'a [Factor], usize)> {
        let phrase = self.path.iter().rev().take(2).find(|above| !matches!(above.kind, Kind::Power(_)))?;
        let factors = factors_of(phrase);
        let index = factors.partition_point(|factor| factor.expr.span.end() <= self.expr.span.start());
        (index < factors.len()).then_some((factors, index))
    }

    /// The number that this node follows directly.
    pub fn amount(&self) -> Option<&'a Expr> {
        let (factors, index) = self.in_phrase()?;
        (index == 1 && factors[1].join == Join::Space && is_amount(&factors[0].expr)).then_some(&factors[0].expr)
    }

    /// Whether this node follows a number with no space between them.
    pub fn touches_amount(&self) -> bool {
        self.amount().is_some_and(|amount| amount.span.touches(self.expr.span))
    }

    /// Whether this node is in the units that a value is converted to.
    pub fn is_in_target(&self) -> bool {
        self.is_unit_text && self.part != InputPart::From
    }

    /// Whether a slash stands right before this node.
    pub fn is_after_slash(&self) -> bool {
        self.before(self.expr.span).trim_end_matches([' ', '(']).ends_with(SLASHES)
    }

    /// The word below the slash that follows this node: `cm` for the `us` of `us/cm`.
    pub fn unit_below(&self) -> Option<&'a str> {
        let below = self.following().strip_prefix(SLASHES)?.trim_start();
        below.split(|c: char| !c.is_alphanumeric() && c != '^').next()
    }

    /// The word above the slash that stands before this node: `W` for the `mK` of `W/mK` and `W/(mK)`.
    pub fn unit_above(&self) -> Option<&'a str> {
        let above = self.before(self.expr.span).trim_end_matches('(').strip_suffix(SLASHES)?;
        above.rsplit(|c: char| !c.is_alphabetic()).next()
    }

    /// The text after this node, without the space before that.
    pub fn following(&self) -> &'a str {
        self.after(self.expr.span).trim_start()
    }

    /// Whether nothing follows this node.
    pub fn is_last(&self) -> bool {
        self.following().is_empty() && !self.is_before_number()
    }
}

fn word_of<'a>(expr: &'a Expr, source: &'a str) -> &'a str {
    if matches!(expr.kind, Kind::Name | Kind::UnitName) { Source::new(source).of(expr) } else { "" }
}

/// What stands between two expressions.
pub fn between(left: &Expr, right: &Expr) -> Span {
    Span::new(left.span.end(), right.span.start().max(left.span.end()))
}

pub fn factors_of(expr: &Expr) -> &[Factor] {
    if let Kind::Phrase(factors) = &expr.kind { factors } else { &[] }
}

pub fn is_amount(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Number | Kind::Fraction { .. } | Kind::Clock(_, Clock::Open))
}

/// The number and the unit text of `5 mg/kg`.
pub fn measure(expr: &Expr) -> Option<(&Expr, &[Factor])> {
    let (amount, units) = factors_of(expr).split_first()?;
    (is_amount(&amount.expr) && units[0].expr.is_unit_text()).then_some((&amount.expr, units))
}

/// The innermost operand that `expr` ends in. A power or a bracket counts as one.
pub fn last_leaf(expr: &Expr) -> &Expr {
    match &expr.kind {
        Kind::Chain(_, links) => last_leaf(&links[links.len() - 1].operand),
        Kind::Phrase(factors) => last_leaf(&factors[factors.len() - 1].expr),
        Kind::Mixed(parts) => last_leaf(&parts[parts.len() - 1]),
        Kind::Negative(inner) | Kind::Reciprocal(inner) => last_leaf(inner),
        _ => expr,
    }
}

/// The last operand of a chain, without its sign.
pub fn last_operand(expr: &Expr) -> &Expr {
    match &expr.kind {
        Kind::Chain(_, links) => last_operand(&links[links.len() - 1].operand),
        Kind::Negative(inner) => inner,
        _ => expr,
    }
}

pub fn first_operand(expr: &Expr) -> &Expr {
    if let Kind::Chain(first, _) = &expr.kind { first_operand(first) } else { expr }
}

pub fn first_leaf(expr: &Expr) -> &Expr {
    let operand = first_operand(expr);
    factors_of(operand).first().map_or(operand, |factor| &factor.expr)
}

/// The base of a power, or else `expr` itself.
pub fn base_of(expr: &Expr) -> &Expr {
    if let Kind::Power(pair) = &expr.kind { &pair[0] } else { expr }
}
