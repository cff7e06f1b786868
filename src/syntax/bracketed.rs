//! Writes a tree as text with every bracket in it, to show the user how the input was grouped: `1/2 m + 3` does not say
//! that by itself.

use super::{Expr, Factor, Goal, Join, Kind, Link, Operator, Source, Target};

/// A writer for the trees of one source. `rename` may give another spelling for a name.
pub struct Bracketed<'a> {
    pub source: Source<'a>,
    pub rename: &'a dyn Fn(&str) -> Option<&'static str>,
}

impl Bracketed<'_> {
    pub fn write(&self, expr: &Expr) -> String {
        let text = self.source.of(expr);
        match &expr.kind {
            Kind::Name | Kind::UnitName => (self.rename)(text).unwrap_or(text).to_owned(),
            Kind::Number | Kind::Imaginary(_) | Kind::Clock(..) | Kind::Date | Kind::Text | Kind::Code(_) => {
                text.to_owned()
            }
            Kind::Fraction { whole: Some(whole), ratio } => {
                format!("{} {}/{}", self.write(whole), self.write(&ratio[0]), self.write(&ratio[1]))
            }
            Kind::Fraction { .. } => text.to_owned(),
            Kind::Substance(pair) => format!("{} {}", self.operand(&pair[0]), self.write(&pair[1])),
            Kind::Leading(pair) => format!("{}({})", self.write(&pair[0]), self.write(&pair[1])),
            Kind::Exponent { numerator, denominator: 1 } => numerator.to_string(),
            Kind::Exponent { numerator, denominator } => format!("({numerator}/{denominator})"),
            Kind::Array(items) => format!("[{}]", self.list(items)),
            Kind::Call { name, arguments } => format!("{}({})", self.source.at(*name), self.list(arguments)),
            Kind::NamedArgument { name, value } => format!("{} = {}", self.source.at(*name), self.write(value)),
            Kind::Index(pair) => format!("{}[{}]", self.operand(&pair[0]), self.write(&pair[1])),
            Kind::Slice(slice) => {
                let bounds =
                    slice.1.each_ref().map(|bound| bound.as_ref().map_or(String::new(), |bound| self.write(bound)));
                format!("{}[{}]", self.operand(&slice.0), bounds.join(":"))
            }
            Kind::Replaced(pair) => format!("({} = {})", self.write(&pair[0]), self.write(&pair[1])),
            Kind::Not(inner) => format!("not {}", self.operand(inner)),
            Kind::Factorial(inner) => format!("{}!", self.operand(inner)),
            Kind::Group(inner) => self.write(inner),
            Kind::TimesPowerOfTen(inner, exponent) => format!("({})e{exponent}", self.write(inner)),
            Kind::Negative(inner) if matches!(inner.kind, Kind::Phrase(_)) => format!("-{}", self.write(inner)),
            Kind::Negative(inner) => format!("-{}", self.operand(inner)),
            Kind::Reciprocal(inner) => format!("1/{}", self.operand(inner)),
            Kind::Power(pair) => format!("{}^{}", self.operand(&pair[0]), self.operand(&pair[1])),
            Kind::Phrase(factors) => self.phrase(factors),
            Kind::Mixed(parts) => parts.iter().map(|part| self.operand(part)).collect::<Vec<_>>().join(" + "),
            Kind::Chain(first, links) => self.chain(first, links),
            Kind::Target(target) => self.target(target),
        }
    }

    pub fn target(&self, target: &Target) -> String {
        let Goal::Units(units) = &target.goal else { return self.source.at(target.span).to_owned() };
        let via = if target.via.is_empty() { String::new() } else { format!(" via {}", self.list(&target.via)) };
        self.list(units) + &via
    }

    /// Writes `a - b - c` as `(a - b) - c`. Conversions and comparisons get no such brackets, since they do not nest.
    fn chain(&self, first: &Expr, links: &[Link]) -> String {
        let mut text = self.operand(first);
        for (index, link) in links.iter().enumerate() {
            let nests = !matches!(link.operator, Operator::Convert | Operator::Compare(_) | Operator::Near);
            if index > 0 && nests {
                text = format!("({text})");
            }
            text = format!("{text} {} {}", link.operator.symbol(), self.operand(&link.operand));
        }
        text
    }

    fn list(&self, items: &[Expr]) -> String {
        items.iter().map(|item| self.write(item)).collect::<Vec<_>>().join(", ")
    }

    /// Writes `expr` in brackets, unless it is one token or has brackets already.
    fn operand(&self, expr: &Expr) -> String {
        match &expr.kind {
            Kind::Group(inner) => self.operand(inner),
            Kind::Phrase(_)
            | Kind::Mixed(_)
            | Kind::Chain(..)
            | Kind::Negative(_)
            | Kind::Not(_)
            | Kind::Reciprocal(_)
            | Kind::Fraction { .. } => {
                format!("({})", self.write(expr))
            }
            _ => self.write(expr),
        }
    }

    /// Writes factors side by side. After a slash, the factors that spaces tie together get brackets: `J/(kg K)`.
    fn phrase(&self, factors: &[Factor]) -> String {
        let run = |run: &[Factor]| {
            let words = run.iter().map(|factor| self.operand(&factor.expr)).collect::<Vec<_>>().join(" ");
            match run[0].join {
                Join::Space => words,
                Join::Times => format!("*{words}"),
                Join::Over if run.len() > 1 => format!("/({words})"),
                Join::Over => format!("/{words}"),
            }
        };
        factors.chunk_by(|_, next| next.join == Join::Space).map(run).collect()
    }
}
