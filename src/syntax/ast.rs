//! The syntax tree. Names and literals are spans of the source text, so a tree allocates only for its shape.

use std::rc::Rc;

use crate::error::Span;
use crate::number::{BitOperation, Comparison};

#[derive(Debug)]
pub struct Expr {
    pub kind: Kind,
    /// Of what was typed for it.
    pub span: Span,
    /// Of a name, a number or a target, if a form or a rival has made it other than what was typed.
    pub spelling: Option<Rc<String>>,
}

#[derive(Debug)]
pub enum Kind {
    Number,
    /// `4i` or `j4`, or the letter alone.
    Imaginary(Option<Box<Expr>>),
    /// `1:30`, `1:30:00`, or with days `1-02:03:04`.
    Clock(Box<[Expr]>, Clock),
    /// In ISO 8601, perhaps after `@`.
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
    /// Quoted text, with its quotes.
    Text,
    /// A variable, else a constant, else a unit.
    Name,
    /// A unit, or an unknown word in the place of one.
    UnitName,
    /// The UCUM code at this span, as in `ucum("mm[Hg]")`.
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
    /// The `x[1]` and the new value of `x[1] = 50 cm`. It stands for all of `x` after that.
    Replaced(Box<[Expr; 2]>),
    Not(Box<Expr>),
    Factorial(Box<Expr>),
    Group(Box<Expr>),
    /// `(5.00 ± 0.20)e-6`.
    TimesPowerOfTen(Box<Expr>, i64),
    Negative(Box<Expr>),
    /// `/s`.
    Reciprocal(Box<Expr>),
    Power(Box<[Expr; 2]>),
    /// A number with the unit text after it, or operands side by side. There are at least two.
    Phrase(Box<[Factor]>),
    /// `6 ft 9 in`.
    Mixed(Box<[Expr]>),
    /// Operators of one precedence, left to right. It is flat, so that a long sum needs no deep recursion.
    Chain(Box<Expr>, Vec<Link>),
    /// What follows `->`.
    Target(Box<Target>),
}

/// What the colons of a clock count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    /// Hours, minutes and seconds.
    Duration,
    /// Sixtieths of the unit that follows.
    Sixtieths,
    /// It has two parts and no unit, so it has no value until a rule has given it one.
    Open,
    /// Its parts or its unit fit no clock.
    Invalid,
}

#[derive(Debug)]
pub struct Factor {
    pub join: Join,
    /// Whether the factor ends in an exponent that could be read as a subtraction, as in `m-2`.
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

#[derive(Debug)]
pub struct Link {
    pub operator: Operator,
    pub operand: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Convert,
    /// Only on the way to a [`Target`].
    Via,
    /// Only on the way to a [`Target`].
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
    pub via: Vec<Expr>,
    /// Of the goal and what follows `via`.
    pub span: Span,
}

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
    /// The unit that a person would write.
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

    /// Whether a variable or a constant wins over the target `name`, as it does over all that the first release lacked.
    pub fn is_yielding(name: &str) -> bool {
        const FIRST_RELEASE: [&str; 9] = ["SI", "CGS", "base", "atomic", "natural", "best", "hex", "bin", "fraction"];
        !FIRST_RELEASE.iter().any(|first| first.eq_ignore_ascii_case(name))
    }

    /// In any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, target)| *target)
    }
}

impl Goal {
    /// Whether it only picks a unit, which may then stand in for it.
    pub fn picks_unit(&self) -> bool {
        use NamedTarget::{Atomic, Base, Best, Cgs, Gaussian, Si, Tidy};
        matches!(self, Self::System(_) | Self::Named(Si | Cgs | Gaussian | Base | Atomic | Best | Tidy))
    }
}

impl Target {
    /// The units that are written in it.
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

#[derive(Debug)]
pub enum Statement {
    Expression(Expr),
    Assignment {
        name: Span,
        value: Expr,
    },
    Function {
        name: Span,
        definition: FunctionDefinition,
    },
    /// Its names are in its [`Declaration`].
    Constant(Expr),
    Unit(Box<UnitDefinition>),
}

/// The names that a definition gives.
#[derive(Clone, Debug)]
pub enum Declaration {
    /// `dimension` names the new dimension of a base unit.
    Unit {
        names: Vec<Span>,
        dimension: Option<Span>,
        takes_prefixes: bool,
    },
    Constant(Vec<Span>),
    Function(Span),
}

#[derive(Debug)]
pub struct FunctionDefinition {
    pub parameters: Vec<Span>,
    pub body: Expr,
}

#[derive(Debug)]
pub struct UnitDefinition {
    /// At least one.
    pub names: Vec<Span>,
    pub dimension: Option<Expr>,
    pub body: UnitBody,
    pub prefixes: Vec<Span>,
}

#[derive(Debug)]
pub enum UnitBody {
    NewDimension,
    Size { size: Expr, offset: Option<Expr> },
    Function { forward: FunctionDefinition, inverse: Option<FunctionDefinition> },
}

impl Declaration {
    pub fn takes_prefixes(&self) -> bool {
        matches!(self, Self::Unit { takes_prefixes: true, .. })
    }
}

impl Statement {
    /// The expression, unless this is a definition.
    pub fn value(&self) -> Option<&Expr> {
        match self {
            Self::Expression(expr) | Self::Assignment { value: expr, .. } => Some(expr),
            _ => None,
        }
    }

    /// Whether it defines a function, or a unit by one.
    pub fn has_function(&self) -> bool {
        match self {
            Self::Unit(definition) => matches!(definition.body, UnitBody::Function { .. }),
            _ => matches!(self, Self::Function { .. }),
        }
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

    /// The `x` of `x[1]` or `x[1:3]`.
    pub fn indexed(&self) -> Option<&Self> {
        match &self.kind {
            Kind::Index(pair) => Some(&pair[0]),
            Kind::Slice(slice) => Some(&slice.0),
            _ => None,
        }
    }

    /// The target, if the last thing that the expression does is a conversion.
    pub fn last_target(&self) -> Option<&Target> {
        let Kind::Chain(_, links) = &self.kind else { return None };
        if let Kind::Target(target) = &links[links.len() - 1].operand.kind { Some(target) } else { None }
    }

    /// Whether this is a value as people write one down, with no arithmetic in it. A date or a range is not.
    pub fn is_measurement(&self) -> bool {
        match &self.kind {
            Kind::Number | Kind::Clock(..) | Kind::Mixed(_) | Kind::Fraction { whole: Some(_), .. } => true,
            Kind::Imaginary(size) => size.is_some(),
            Kind::Negative(inner) => inner.is_measurement(),
            Kind::Group(inner) | Kind::TimesPowerOfTen(inner, _) => {
                matches!(inner.kind, Kind::Chain(..)) && inner.is_measurement()
            }
            Kind::Phrase(factors) => {
                (matches!(factors[0].expr.kind, Kind::Fraction { .. }) || factors[0].expr.is_measurement())
                    && factors[1..]
                        .iter()
                        .all(|factor| factor.expr.is_unit_text() || matches!(factor.expr.kind, Kind::Imaginary(None)))
            }
            Kind::Chain(first, links) => {
                let fits = |operator, operand: &Expr| match operator {
                    Operator::PlusMinus | Operator::Angle => operand.is_measurement(),
                    Operator::Add | Operator::Subtract => {
                        links.len() == 1 && operand.is_measurement() && !operand.is_real_measurement()
                    }
                    // `5 mg / kg`, and `6.7 L/100 km`.
                    Operator::Multiply | Operator::Divide => {
                        operand.is_unit_text()
                            || matches!((&first.kind, &operand.kind), (Kind::Phrase(_), Kind::Phrase(_)))
                    }
                    _ => false,
                };
                first.is_measurement() && links.iter().all(|link| fits(link.operator, &link.operand))
            }
            _ => false,
        }
    }

    /// The same, without an imaginary part or an angle.
    pub fn is_real_measurement(&self) -> bool {
        let mut is_real = self.is_measurement();
        self.walk(&mut |inner| is_real &= !inner.is_phasor() && !matches!(inner.kind, Kind::Imaginary(_)));
        is_real
    }

    /// Whether this is `a + b + …`, without a minus.
    pub fn is_sum_of_terms(&self) -> bool {
        matches!(&self.kind, Kind::Chain(_, links) if links.iter().all(|link| link.operator == Operator::Add))
    }

    /// Whether this is unit text and nothing else.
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
