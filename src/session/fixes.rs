//! Finds the corrected input for an error, by trying likely corrections until one calculates.

use super::conversion::{result_of, whole_span};
use super::{Conversion, Session};
use crate::ErrorKind;
use crate::catalog::readings::LIKELY_SLIPS;
use crate::error::{Error, Span};
use crate::eval::Attempt;
use crate::syntax::{self, Expr, Kind, Statement, is_name_part};

/// Longer input is not repeated in a message.
const LONGEST_INPUT: usize = 200;
/// Steps for each try, and the most that the failed calculation may have taken.
const STEPS: u64 = 200_000;

/// Replacements, in the order of the text.
type Edit = Vec<(Span, String)>;

fn edited(text: &str, within: Span, edit: &Edit) -> String {
    let (mut result, mut copied) = (String::new(), within.start());
    for (span, replacement) in edit {
        result = result + &text[copied..span.start()] + replacement;
        copied = span.end();
    }
    result + &text[copied..within.end()]
}

fn each_then_all(found: Edit) -> Vec<Edit> {
    found.iter().take(8).map(|one| vec![one.clone()]).chain((found.len() > 1).then(|| found.clone())).collect()
}

/// Replaces names that are often slips.
fn slips(text: &str, expr: &Expr) -> Vec<Edit> {
    let mut found: Edit = Vec::new();
    expr.walk(&mut |inner| {
        let slip = LIKELY_SLIPS.iter().find(|(name, _)| text[inner.span.range()] == **name);
        if let (Kind::Name | Kind::UnitName, Some((_, meant))) = (&inner.kind, slip) {
            found.push((inner.span, (*meant).to_owned()));
        }
    });
    found.sort_by_key(|(span, _)| span.start());
    each_then_all(found)
}

/// Puts brackets around a product after a slash, as in `J/(mol.K)`.
fn denominators(text: &str, within: Span) -> Vec<Edit> {
    let source = &text[within.range()];
    let bracketed = |(slash, _): (usize, &str)| {
        let rest = &source[slash + 1..];
        let product = &rest[..rest.find(|c| !is_name_part(c) && !".*·^-²³".contains(c)).unwrap_or(rest.len())];
        let product = product.trim_end_matches(['-', '*', '.']);
        let start = within.start() + slash + 1;
        product.contains(['.', '*', '·']).then(|| (Span::new(start, start + product.len()), format!("({product})")))
    };
    let found: Edit = source.match_indices('/').filter_map(bracketed).collect();
    each_then_all(found)
}

impl Session {
    /// `error` with the corrected input as help, if a likely correction of `expr` has a result.
    pub fn with_fix(&self, error: Error, text: &str, expr: &Expr, conversion: Option<&Conversion>) -> Error {
        let whole = whole_span(expr, conversion);
        let target = conversion.and_then(|conversion| conversion.to.as_ref()).filter(|_| whole != expr.span);
        let conversion = conversion.filter(|_| target.is_none());
        let written = target.and_then(|_| syntax::parse_statement(text, whole, &self.names()).ok());
        let expr = match written.as_ref().map(|parsed| &parsed.tree) {
            Some(Statement::Expression(expr)) => expr,
            _ => expr,
        };
        if expr.span.range().len() > LONGEST_INPUT || self.engine.math.steps() > STEPS || !self.engine.told.may_advise()
        {
            return error;
        }
        let edits: Vec<Edit> = match (error.kind(), error.span()) {
            (ErrorKind::Dimension, _) => [denominators(text, expr.span), slips(text, expr)].concat(),
            (ErrorKind::Name, Some(place)) if text[place.clone()].chars().all(is_name_part) => {
                error.suggestions().iter().map(|name| vec![(Span::new(place.start, place.end), name.clone())]).collect()
            }
            _ => Vec::new(),
        };
        let mut fixes =
            edits.iter().map(|edit| edited(text, expr.span, edit)).filter(|fix| self.calculates(fix, conversion));
        match (fixes.next(), error.kind()) {
            // With several names that fit, picking one would mislead.
            (Some(_), ErrorKind::Name) if fixes.next().is_some() => error,
            (Some(fix), _) => error.with_help(format!("this has a result: `{fix}`")),
            (None, _) => error,
        }
    }

    fn calculates(&self, text: &str, conversion: Option<&Conversion>) -> bool {
        let attempt = Attempt::default();
        let walker = self.walker(&attempt, text);
        let work = || result_of(&walker, &syntax::parse_expression(text, &walker.names)?.tree, conversion);
        self.engine.math.calculate(self.precision(), STEPS, work).result.is_ok()
    }
}
