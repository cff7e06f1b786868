//! Walks the trees of some input, and shows each node to the rules that look at its kind.

use super::rules::{Finder, Node, TABLE, rules_for};
use super::site::{Offers, Site};
use super::{Part, Place, Policy, Stance, Surroundings};
use crate::catalog::readings::Symbols;
use crate::error::{Error, Note, Result, Span, excerpt};

use crate::quantity::Findings;
use crate::syntax::{self, Expr, Kind, Operator, Source, Token};

/// More different places than this get no rivals. Replacements do not count.
const MOST_PLACES: usize = 24;
/// In bytes. Longer input would be walked once for each of its places.
pub(super) const LONGEST_SEARCHED: usize = 4096;

/// A tree, and the text that it is in.
#[derive(Clone, Copy)]
pub struct Root<'a> {
    pub expr: &'a Expr,
    pub part: Part,
    pub is_unit_text: bool,
    pub source: &'a str,
    /// The parse tree that it was grouped from.
    pub tokens: &'a [Token],
}

/// What holds for all of the input.
pub struct Setting<'a> {
    pub surroundings: Surroundings<'a>,
    pub roots: &'a [Root<'a>],
    /// Of the function that is being defined.
    pub parameters: &'a [&'a str],
    /// Whether the input is a statement whose result is shown.
    pub is_shown: bool,
    /// Whether the usual reading has failed, so that every rival is wanted.
    pub has_failed: bool,
}

impl Setting<'_> {
    pub fn converts(&self) -> bool {
        self.surroundings.has_outer_target || self.has_arrow()
    }

    /// Whether the input has a target in its own text.
    pub fn has_arrow(&self) -> bool {
        self.any_node(|_, expr| matches!(expr.kind, Kind::Target(_)))
    }

    pub fn any_node(&self, test: impl Fn(&Root, &Expr) -> bool) -> bool {
        let mut found = false;
        for root in self.roots.iter().filter(|root| root.expr.span.range().len() <= LONGEST_SEARCHED) {
            root.expr.walk(&mut |expr| found = found || test(root, expr));
        }
        found
    }

    /// Whether some place where the name `word` stands passes `test`.
    pub fn any_place_of(&self, word: &str, test: impl Fn(&Site) -> bool) -> bool {
        // Each place of a word asks about all the others.
        const LONGEST_COMPARED: usize = 512;
        let mut found = false;
        for root in self.roots.iter().filter(|root| root.expr.span.range().len() <= LONGEST_COMPARED) {
            visit(*root, &mut Vec::new(), &mut |root, path| {
                let site = Site::new(root, path, self);
                found = found || site.of(root.expr) == word && test(&site);
            });
        }
        found
    }

    /// Whether some name in the input passes `test`.
    pub fn any_name(&self, test: impl Fn(&str) -> bool) -> bool {
        self.any_node(|root, expr| matches!(expr.kind, Kind::Name | Kind::UnitName) && test(root.name_of(expr)))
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
        // What was put in without a place of its own has one reading.
        _ if expr.span.range().is_empty() => return None,
        Kind::Name | Kind::UnitName => Node::Name,
        Kind::Code(_) => Node::Code,
        Kind::Number | Kind::Clock(..) | Kind::Fraction { .. } => Node::Number,
        Kind::Imaginary(_) => Node::Imaginary,
        Kind::Phrase(_) => Node::Phrase,
        Kind::Mixed(_) => Node::Mixed,
        Kind::Call { .. } | Kind::Array(_) => Node::List,
        Kind::Chain(_, links) => match links[0].operator {
            Operator::Add | Operator::Subtract => Node::Sum,
            Operator::Multiply | Operator::Divide | Operator::Modulo => Node::Product,
            Operator::Parallel => Node::Parallel,
            Operator::PlusMinus => Node::PlusMinus,
            Operator::Convert => Node::Conversion,
            Operator::Bits(_) => Node::Bits,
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
                let site = Site::new(root, path, setting);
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

    fn add(&mut self, mut place: Place, setting: &Setting) {
        let has_room = self.others.len() < MOST_PLACES || place.stance == Stance::Refuse && !self.has(Stance::Refuse);
        if matches!(place.stance, Stance::Fallback | Stance::Hint) && !setting.has_failed {
            return;
        }
        // In a saved session, a replacement is a rival like any other.
        if place.stance == Stance::Replace && setting.surroundings.policy != Policy::Saved {
            spell_rivals(&mut place, setting);
            return self.replacements.push(place);
        }
        let is_alike = |known: &&mut Place| {
            place.key.is_some()
                && (known.rule, &known.key, known.rivals.len()) == (place.rule, &place.key, place.rivals.len())
                && (known.stance == Stance::Hint) == (place.stance == Stance::Hint)
        };
        if let Some(known) = self.others.iter_mut().find(is_alike) {
            known.rivals.iter_mut().zip(place.rivals).for_each(|(known, more)| known.edits.extend(more.edits));
        } else if has_room {
            spell_rivals(&mut place, setting);
            self.others.push(place);
        }
    }

    /// Takes out what is refused. It is an error, or a note where what was stored must still open.
    pub fn refusal(&mut self, policy: Policy) -> Result<Option<Note>> {
        let refused: Vec<Place> = self.others.extract_if(.., |place| place.stance == Stance::Refuse).collect();
        let Some(place) = refused.first() else { return Ok(None) };
        if matches!(policy, Policy::Definitions | Policy::Saved) {
            return Ok(Some(Note { topic: place.topic(), text: place.remark.clone() }));
        }
        let help = place.rivals.iter().map(|rival| format!("write `{}` for {}", rival.spelled, rival.gloss));
        Err(Error::ambiguous(&place.remark).at(place.span).with_any_help(help))
    }

    pub fn has(&self, stance: Stance) -> bool {
        self.others.iter().any(|place| place.stance == stance)
    }
}

/// Gives each rival of `place` its text.
fn spell_rivals(place: &mut Place, setting: &Setting) {
    let root = setting.roots.iter().find(|root| root.part == place.part);
    for rival in &mut place.rivals {
        let is_inside =
            |edit: &&syntax::Edit| edit.span.start() >= place.span.start() && edit.span.end() <= place.span.end();
        let edited = |root: &Root| {
            let tokens = syntax::edited(
                syntax::tokens_at(root.tokens, place.span),
                root.source,
                rival.edits_in(place.part).filter(is_inside),
            )?;
            Some(excerpt(&syntax::written(&tokens, root.source)))
        };
        let symbol = rival.symbols.each().next().map(|(_, reading)| reading.name.to_owned());
        rival.spelled = symbol.or_else(|| edited(root?)).unwrap_or_default();
    }
}

impl<'a> Root<'a> {
    /// The spelling of `expr` if it is a name or quoted text. It is empty for anything else, so it never shows a number.
    pub fn name_of<'e>(&self, expr: &'e Expr) -> &'e str
    where
        'a: 'e,
    {
        let is_word = matches!(expr.kind, Kind::Name | Kind::UnitName | Kind::Text);
        if is_word { Source::new(self.source).of(expr) } else { "" }
    }

    /// The node at exactly `span`, if there is one.
    pub fn node_at(&self, span: Span) -> Option<&'a Expr> {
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
