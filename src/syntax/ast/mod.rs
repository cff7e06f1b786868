//! The syntax tree, which the parser builds and the evaluator walks.
//!
//! A name or a number is only a span of the source text, so a tree allocates memory only for its shape, and every error
//! can point at what was typed. `Source` gives the text of a node.

mod statements;

use std::rc::Rc;

use crate::error::Span;
use crate::number::{BitOperation, Comparison};
pub use statements::{Declaration, FunctionDefinition, Statement, UnitBody, UnitDefinition};

#[derive(Debug)]
pub struct Expr {
    pub kind: Kind,
    /// The span covers what was typed for this expression.
    pub span: Span,
    /// A name, a number or a target has this spelling if a form or an alternative has changed what was typed.
    pub spelling: Option<Rc<String>>,
}

/// The kinds of expression. The comment on each variant shows how it is written.
#[derive(Debug)]
pub enum Kind {
    Number,
    /// `4i` or `j4`, or the letter alone.
    Imaginary(Option<Box<Expr>>),
    /// `1:30`, `1:30:00`, or with days `1-02:03:04`.
    Clock(Box<[Expr]>, Clock),
    /// A date, such as `2026-12-25` or `@2026-12-25`.
    Date,
    /// `1/2` or `2 1/2` before a unit, or `1|2`.
    Fraction {
        whole: Option<Box<Expr>>,
        ratio: Box<[Expr; 2]>,
    },
    /// A unit and the number after it: `$5`, `pH 7`.
    Leading(Box<[Expr; 2]>),
    /// An exponent in unit text: the end of `s-3:2` or `m²`.
    Exponent {
        numerator: i64,
        denominator: u64,
    },
    /// Text in quotes. The span includes the quotes.
    Text,
    /// A name where a value is expected. It is looked up as a variable, then as a constant, then as a unit.
    Name,
    /// The name of a unit, or an unknown word where a unit is expected.
    UnitName,
    /// A UCUM code, as in `ucum("mm[Hg]")`. The span is that of the code without its quotes.
    Code(Span),
    /// A unit and a formula in quotes: `mg "N"`.
    Substance(Box<[Expr; 2]>),
    Array(Box<[Expr]>),
    Call {
        name: Span,
        arguments: Box<[Expr]>,
    },
    /// The `base = 2` of `log(8, base = 2)`. It stands only among the arguments of a call.
    NamedArgument {
        name: Span,
        value: Box<Expr>,
    },
    Index(Box<[Expr; 2]>),
    /// An array, and the start, the stop and the step of `x[1:5:2]`.
    Slice(Box<(Expr, [Option<Expr>; 3])>),
    /// The `x[1]` and the new value in `x[1] = 50 cm`. Its value is all of `x` after that change.
    Replaced(Box<[Expr; 2]>),
    Not(Box<Expr>),
    Factorial(Box<Expr>),
    Group(Box<Expr>),
    /// `(5.00 ± 0.20)e-6`.
    TimesPowerOfTen(Box<Expr>, i64),
    Negative(Box<Expr>),
    /// A unit after a leading slash, as in `/s`.
    Reciprocal(Box<Expr>),
    Power(Box<[Expr; 2]>),
    /// A number with the unit text after it, or operands side by side. There are at least two.
    Phrase(Box<[Factor]>),
    /// A value in several parts that are added up, such as `6 ft 9 in`.
    Mixed(Box<[Expr]>),
    /// The first operand, and the operators of one precedence that follow it from left to right. The list is flat, so
    /// that a long sum needs no deep recursion.
    Chain(Box<Expr>, Vec<Link>),
    /// What follows `->`.
    Target(Box<Target>),
}

/// What the colons of a clock count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    /// The parts are hours, minutes and seconds.
    Duration,
    /// Each part counts sixtieths of the one before, and the first has the unit that follows: `5:30 min`.
    Sixtieths,
    /// The clock has two parts and no unit, so it has no value until a rule of reading gives it one.
    Open,
    /// The parts or the unit fit no clock, as in `5:75`.
    Invalid,
}

/// One of the things that stand side by side in a phrase.
#[derive(Debug)]
pub struct Factor {
    pub join: Join,
    /// This is set if the factor ends in an exponent that could be read as a subtraction, as in `m-2 s`.
    pub has_dash: bool,
    pub expr: Expr,
}

/// How a factor is tied to the one before it. A space binds tighter than the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    Space,
    Times,
    Over,
}

/// An operator of a chain, with the operand to its right.
#[derive(Debug)]
pub struct Link {
    pub operator: Operator,
    pub operand: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Convert,
    /// This appears only while a target is parsed. The finished [`Target`] has a list in its place.
    Via,
    /// This too appears only while a target is parsed.
    Comma,
    Or,
    And,
    Compare(Comparison),
    /// `≈`.
    Near,
    Bits(BitOperation),
    /// `||`.
    Parallel,
    /// `∠`.
    Angle,
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    PlusMinus,
}

#[derive(Debug)]
pub struct Target {
    pub goal: Goal,
    /// These values bridge two dimensions, as the density does in `-> kg via 0.8 g/mL`.
    pub via: Vec<Expr>,
    /// The span covers the goal and all that follows `via`.
    pub span: Span,
}

/// What a conversion asks for.
#[derive(Debug)]
pub enum Goal {
    /// One unit, or several as in `ft, in`.
    Units(Vec<Expr>),
    /// `system(µm, s, molecule)`.
    System(Box<[Expr]>),
    Named(NamedTarget),
    /// `2 dp`.
    Places(usize),
    /// `3 sf`.
    Figures(usize),
}

/// A target that is no unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NamedTarget {
    Si,
    Cgs,
    Gaussian,
    Base,
    Atomic,
    Natural,
    Best,
    /// This asks for the unit that a person would write.
    Tidy,
    Hexadecimal,
    Octal,
    Decimal,
    Binary,
    Fraction,
    /// `27:46:40`.
    Clock,
    /// `12°30'45"`.
    Sexagesimal,
    /// `230 V ∠ 60 deg`.
    Polar,
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Convert => "->",
            Self::Via => "via",
            Self::Comma => ",",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::FloorDivide => "//",
            Self::Parallel => "||",
            Self::Angle => "∠",
            Self::Bits(BitOperation::And) => "&",
            Self::Bits(BitOperation::Or) => "bitor",
            Self::Bits(BitOperation::Xor) => "xor",
            Self::Bits(BitOperation::Left) => "<<",
            Self::Bits(BitOperation::Right) => ">>",
            Self::Or => "or",
            Self::And => "and",
            Self::Near => "≈",
            Self::Modulo => "mod",
            Self::PlusMinus => "±",
            Self::Compare(Comparison::Equal) => "==",
            Self::Compare(Comparison::NotEqual) => "!=",
            Self::Compare(Comparison::Less) => "<",
            Self::Compare(Comparison::AtMost) => "<=",
            Self::Compare(Comparison::Greater) => ">",
            Self::Compare(Comparison::AtLeast) => ">=",
        }
    }
}

impl Link {
    /// Tells whether this link is more of the measurement `first`, and no arithmetic. The chain has `link_count` links.
    fn continues_measurement(&self, first: &Expr, link_count: usize) -> bool {
        let operand = &self.operand;
        match self.operator {
            Operator::PlusMinus | Operator::Angle => operand.is_measurement(),
            // The only sum that is one value is a complex number, such as `3 + 4i`.
            Operator::Add | Operator::Subtract => {
                link_count == 1 && operand.is_measurement() && !operand.is_real_measurement()
            }
            // `5 mg / kg` and `6.7 L/100 km` are one value each.
            Operator::Multiply | Operator::Divide => {
                operand.is_unit_text() || matches!((&first.kind, &operand.kind), (Kind::Phrase(_), Kind::Phrase(_)))
            }
            _ => false,
        }
    }
}

impl NamedTarget {
    pub const ALL: [(&str, Self); 20] = [
        ("SI", Self::Si),
        ("CGS", Self::Cgs),
        ("base", Self::Base),
        ("atomic", Self::Atomic),
        ("natural", Self::Natural),
        ("best", Self::Best),
        ("hex", Self::Hexadecimal),
        ("bin", Self::Binary),
        ("fraction", Self::Fraction),
        ("hms", Self::Clock),
        ("dms", Self::Sexagesimal),
        ("oct", Self::Octal),
        ("dec", Self::Decimal),
        ("Gaussian", Self::Gaussian),
        ("tidy", Self::Tidy),
        ("polar", Self::Polar),
        ("binary", Self::Binary),
        ("octal", Self::Octal),
        ("decimal", Self::Decimal),
        ("hexadecimal", Self::Hexadecimal),
    ];

    /// Tells whether a variable or a constant called `name` wins over the target of that name. It wins over every
    /// target that the first release lacked, so that old scripts keep their values.
    pub fn is_yielding(name: &str) -> bool {
        const FIRST_RELEASE: [&str; 9] = ["SI", "CGS", "base", "atomic", "natural", "best", "hex", "bin", "fraction"];
        !FIRST_RELEASE.iter().any(|first| first.eq_ignore_ascii_case(name))
    }

    /// Returns the target called `name`, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, target)| *target)
    }
}

impl Goal {
    /// Tells whether this goal only chooses a unit, as `SI` does. That unit can then be used in its place.
    pub fn picks_unit(&self) -> bool {
        use NamedTarget::{Atomic, Base, Best, Cgs, Gaussian, Si, Tidy};
        matches!(self, Self::System(_) | Self::Named(Si | Cgs | Gaussian | Base | Atomic | Best | Tidy))
    }
}

impl Target {
    /// Returns the units that are written in the target.
    pub fn units(&self) -> &[Expr] {
        match &self.goal {
            Goal::Units(units) => units,
            Goal::System(units) => units,
            _ => &[],
        }
    }

    pub fn is_polar(&self) -> bool {
        matches!(self.goal, Goal::Named(NamedTarget::Polar))
    }

    pub fn is_code(&self) -> bool {
        matches!(self.units(), [Expr { kind: Kind::Code(_), .. }])
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.units().iter().chain(&self.via)
    }
}

impl Expr {
    pub fn new(kind: Kind, span: Span) -> Self {
        Self { kind, span, spelling: None }
    }

    pub fn respell(&mut self, spelling: &str) {
        self.spelling = Some(Rc::new(spelling.to_owned()));
    }

    /// Calls `visit` on each expression directly inside this one.
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Self)) {
        match &self.kind {
            Kind::Number
            | Kind::Date
            | Kind::Clock(..)
            | Kind::Fraction { .. }
            | Kind::Exponent { .. }
            | Kind::Text
            | Kind::Code(_)
            | Kind::Name
            | Kind::UnitName => {}
            Kind::Array(items) | Kind::Mixed(items) | Kind::Call { arguments: items, .. } => {
                items.iter().for_each(visit)
            }
            Kind::Index(pair)
            | Kind::Power(pair)
            | Kind::Leading(pair)
            | Kind::Substance(pair)
            | Kind::Replaced(pair) => pair.iter().for_each(visit),
            Kind::Group(inner)
            | Kind::TimesPowerOfTen(inner, _)
            | Kind::Negative(inner)
            | Kind::Not(inner)
            | Kind::Factorial(inner)
            | Kind::NamedArgument { value: inner, .. }
            | Kind::Reciprocal(inner) => {
                visit(inner);
            }
            Kind::Imaginary(size) => size.as_deref().into_iter().for_each(visit),
            Kind::Slice(slice) => std::iter::once(&slice.0).chain(slice.1.iter().flatten()).for_each(visit),
            Kind::Phrase(factors) => factors.iter().for_each(|factor| visit(&factor.expr)),
            Kind::Chain(first, links) => {
                visit(first);
                links.iter().for_each(|link| visit(&link.operand));
            }
            Kind::Target(target) => target.expressions().for_each(visit),
        }
    }

    /// Calls `visit` on this expression and all inside it, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.for_each_child(|child| child.walk(visit));
    }

    /// Returns the `x` of `x[1]` or `x[1:3]`.
    pub fn indexed(&self) -> Option<&Self> {
        match &self.kind {
            Kind::Index(pair) => Some(&pair[0]),
            Kind::Slice(slice) => Some(&slice.0),
            _ => None,
        }
    }

    /// Returns the target, if the last thing that the expression does is a conversion.
    pub fn last_target(&self) -> Option<&Target> {
        let Kind::Chain(_, links) = &self.kind else { return None };
        if let Kind::Target(target) = &links[links.len() - 1].operand.kind { Some(target) } else { None }
    }

    /// Tells whether this is a value as people write one down, with no arithmetic in it. A date or a range is not.
    pub fn is_measurement(&self) -> bool {
        match &self.kind {
            Kind::Number | Kind::Clock(..) | Kind::Mixed(_) | Kind::Fraction { whole: Some(_), .. } => true,
            Kind::Imaginary(size) => size.is_some(),
            Kind::Negative(inner) => inner.is_measurement(),
            Kind::Group(inner) | Kind::TimesPowerOfTen(inner, _) => {
                matches!(inner.kind, Kind::Chain(..)) && inner.is_measurement()
            }
            Kind::Phrase(factors) => {
                let amount = &factors[0].expr;
                let is_unit = |expr: &Self| expr.is_unit_text() || matches!(expr.kind, Kind::Imaginary(None));
                let has_amount = matches!(amount.kind, Kind::Fraction { .. }) || amount.is_measurement();
                has_amount && factors[1..].iter().all(|factor| is_unit(&factor.expr))
            }
            Kind::Chain(first, links) => {
                first.is_measurement() && links.iter().all(|link| link.continues_measurement(first, links.len()))
            }
            _ => false,
        }
    }

    /// Tells whether this is a measurement that has neither an imaginary part nor an angle.
    pub fn is_real_measurement(&self) -> bool {
        let mut is_real = self.is_measurement();
        self.walk(&mut |inner| is_real &= !inner.is_phasor() && !matches!(inner.kind, Kind::Imaginary(_)));
        is_real
    }

    /// Tells whether this is `a + b + …`, without a minus.
    pub fn is_sum_of_terms(&self) -> bool {
        matches!(&self.kind, Kind::Chain(_, links) if links.iter().all(|link| link.operator == Operator::Add))
    }

    /// Tells whether this is unit text and nothing else.
    pub fn is_unit_text(&self) -> bool {
        let is_product = |link: &Link| matches!(link.operator, Operator::Multiply | Operator::Divide);
        match &self.kind {
            Kind::UnitName | Kind::Code(_) | Kind::Substance(_) => true,
            Kind::Power(pair) => pair[0].is_unit_text(),
            Kind::Group(inner) | Kind::Reciprocal(inner) => inner.is_unit_text(),
            Kind::Phrase(factors) => factors.iter().all(|factor| factor.expr.is_unit_text()),
            Kind::Chain(first, links) => {
                first.is_unit_text() && links.iter().all(|link| is_product(link) && link.operand.is_unit_text())
            }
            _ => false,
        }
    }
}
