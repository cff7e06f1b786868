//! Walks the trees of some input, and shows each node to the rules that look at its kind.

use super::rules::{Finder, Node, TABLE, rules_for};
use super::site::{Offers, Site};
use super::{Part, Place, Policy, Stance};
use crate::catalog::readings::Symbols;
use crate::error::{Error, Note, Result, Span};
use crate::names::Lookup;
use crate::quantity::Findings;
use crate::syntax::{Expr, Kind, Operator};

/// More different places than this get no rivals. Replacements do not count.
const MOST_PLACES: usize = 24;

/// A tree, and the text that it is in.
#[derive(Clone, Copy)]
pub struct Root<'a> {
    pub expr: &'a Expr,
    pub part: Part,
    pub is_unit_text: bool,
    pub source: &'a str,
}

/// What holds for all of the input.
pub struct Setting<'a> {
    pub names: Lookup<'a>,
    pub roots: &'a [Root<'a>],
    /// Of the function that is being defined.
    pub parameters: &'a [String],
    /// Whether the result is converted by something that is not in its own text.
    pub has_outer_target: bool,
    /// The unit that bare numbers get from elsewhere.
    pub outer_unit: Option<&'a str>,
    /// Whether the input is a statement whose result is shown.
    pub is_shown: bool,
    /// Whether the usual reading has failed, so that every rival is wanted.
    pub has_failed: bool,
}

impl Setting<'_> {
    pub fn converts(&self) -> bool {
        self.has_outer_target || self.has_arrow()
    }

    /// Whether the input has a target in its own text.
    pub fn has_arrow(&self) -> bool {
        self.any_node(|_, expr| matches!(expr.kind, Kind::Target(_)))
    }

    pub fn any_node(&self, test: impl Fn(&Root, &Expr) -> bool) -> bool {
        // A long input would be walked once for each of its places.
        const LONGEST_SEARCHED: usize = 4096;
        let mut found = false;
        for root in self.roots.iter().filter(|root| root.expr.span.range().len() <= LONGEST_SEARCHED) {
            root.expr.walk(&mut |expr| found = found || test(root, expr));
        }
        found
    }

    /// Whether some name in the input passes `test`.
    pub fn any_name(&self, test: impl Fn(&str) -> bool) -> bool {
        self.any_node(|root, expr| {
            matches!(expr.kind, Kind::Name | Kind::UnitName) && test(&root.source[expr.span.range()])
        })
    }
}

/// The doubtful places of some input.
#[derive(Clone, Default)]
pub struct Survey {
    pub replacements: Vec<Place>,
    pub others: Vec<Place>,
}

fn node_of(expr: &Expr) -> Option<Node> {
    Some(match &expr.kind {
        Kind::Name | Kind::UnitName => Node::Name,
        Kind::Number | Kind::Clock | Kind::Fraction { .. } => Node::Number,
        Kind::Phrase(_) => Node::Phrase,
        Kind::Mixed(_) => Node::Mixed,
        Kind::Call { .. } | Kind::Array(_) => Node::List,
        Kind::Chain(_, links) => match links[0].operator {
            Operator::Add | Operator::Subtract => Node::Sum,
            Operator::Multiply | Operator::Divide | Operator::Modulo => Node::Product,
            Operator::PlusMinus => Node::PlusMinus,
            _ => return None,
        },
        _ => return None,
    })
}

impl Survey {
    /// What the trees alone show.
    pub fn of(setting: &Setting) -> Self {
        let (mut survey, mut path, mut offered) = (Self::default(), Vec::with_capacity(8), Vec::new());
        for root in setting.roots {
            visit(*root, &mut path, &mut |root, path| {
                let Some(node) = node_of(root.expr) else { return };
                let site = Site {
                    expr: root.expr,
                    path,
                    part: root.part,
                    is_unit_text: root.is_unit_text,
                    source: root.source,
                    setting,
                };
                for (rule, find) in rules_for(node) {
                    find(&site, &mut Offers { rule, places: &mut offered });
                }
                offered.drain(..).for_each(|place| survey.add(place, setting));
            });
        }
        survey
    }

    /// Adds what the calculation has shown. `met` has the symbols that it came across, in functions too.
    pub fn add_findings(&mut self, setting: &Setting, findings: &Findings, met: Symbols) {
        if !setting.has_failed && findings.is_empty() {
            return;
        }
        let mut offered = Vec::new();
        for rule in &TABLE {
            if let Finder::Calculation(find) = rule.finder {
                find(setting, findings, met, &mut Offers { rule: rule.name, places: &mut offered });
            }
        }
        offered.into_iter().for_each(|place| self.add(place, setting));
    }

    fn add(&mut self, place: Place, setting: &Setting) {
        if place.stance.replaces() {
            return self.replacements.push(place);
        }
        if !setting.has_failed && matches!(place.stance, Stance::Fallback | Stance::BarsInversion) {
            return;
        }
        let is_alike = |known: &&mut Place| {
            place.key.is_some()
                && (known.rule, &known.key, known.rivals.len()) == (place.rule, &place.key, place.rivals.len())
        };
        if let Some(known) = self.others.iter_mut().find(is_alike) {
            known.rivals.iter_mut().zip(place.rivals).for_each(|(known, more)| known.edits.extend(more.edits));
        } else if self.others.len() < MOST_PLACES || place.stance == Stance::Refusal && !self.has(Stance::Refusal) {
            self.others.push(place);
        }
    }

    /// Takes out what is refused. It is an error, or a note where what was stored must still open.
    pub fn refusal(&mut self, policy: Policy) -> Result<Option<Note>> {
        let refused: Vec<Place> = self.others.extract_if(.., |place| place.stance == Stance::Refusal).collect();
        let Some(place) = refused.first() else { return Ok(None) };
        if matches!(policy, Policy::Definitions | Policy::Saved) {
            return Ok(Some(Note { topic: place.topic(), text: place.remark.clone() }));
        }
        let help = place.rivals.iter().map(|rival| format!("write `{}` for {}", place.spelled(rival), rival.gloss));
        Err(Error::ambiguous(&place.remark).at(place.span).with_any_help(help))
    }

    pub fn has(&self, stance: Stance) -> bool {
        self.others.iter().any(|place| place.stance == stance)
    }
}

impl<'a> Root<'a> {
    /// The node at exactly `span`, if there is one.
    pub(super) fn node_at(&self, span: Span) -> Option<&'a Expr> {
        let mut found = None;
        self.expr.walk(&mut |expr| found = found.or((expr.span == span).then_some(expr)));
        found
    }
}

fn visit<'a>(root: Root<'a>, path: &mut Vec<&'a Expr>, look: &mut impl FnMut(Root<'a>, &[&'a Expr])) {
    look(root, path);
    path.push(root.expr);
    if let Kind::Target(target) = &root.expr.kind {
        target.units().iter().for_each(|expr| visit(Root { expr, is_unit_text: true, ..root }, path, look));
        target.via.iter().for_each(|expr| visit(Root { expr, ..root }, path, look));
    } else {
        root.expr.for_each_child(|expr| visit(Root { expr, ..root }, path, look));
    }
    path.pop();
}
