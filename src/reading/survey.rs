//! Walks the trees of some input, and shows each node to the rules that look at its kind.

use super::node::{Ambiguities, Node};
use super::rules::{Finder, NodeKind, TABLE, rules_for};
use super::{Ambiguity, InputPart, Policy, Surroundings, Treatment};
use crate::catalog::readings::Symbols;
use crate::error::{Error, Note, Result, Span, excerpt};

use crate::quantity::Findings;
use crate::syntax::{self, Expr, Kind, Operator, Source, Token};

/// More different places than this get no rivals. Replacements do not count.
const MOST_AMBIGUITIES: usize = 24;
/// In bytes. Longer input would be walked once for each of its places.
pub(super) const LONGEST_SEARCHED: usize = 4096;

/// A tree, and the text that it is in.
#[derive(Clone, Copy)]
pub struct InputTree<'a> {
    pub expr: &'a Expr,
    pub part: InputPart,
    pub is_unit_text: bool,
    pub source: &'a str,
    /// The parse tree that it was grouped from.
    pub tokens: &'a [Token],
}

/// What holds for all of the input.
pub struct Setting<'a> {
    pub surroundings: Surroundings<'a>,
    pub roots: &'a [InputTree<'a>],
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

    pub fn any_node(&self, test: impl Fn(&InputTree, &Expr) -> bool) -> bool {
        let mut found = false;
        for root in self.roots.iter().filter(|root| root.expr.span.range().len() <= LONGEST_SEARCHED) {
            root.expr.walk(&mut |expr| found = found || test(root, expr));
        }
        found
    }

    /// Whether some place where the name `word` stands passes `test`.
    pub fn any_use_of(&self, word: &str, test: impl Fn(&Node) -> bool) -> bool {
        // Each place of a word asks about all the others.
        const LONGEST_COMPARED: usize = 512;
        let mut found = false;
        for root in self.roots.iter().filter(|root| root.expr.span.range().len() <= LONGEST_COMPARED) {
            visit(*root, &mut Vec::new(), &mut |root, path| {
                let node = Node::new(root, path, self);
                found = found || node.of(root.expr) == word && test(&node);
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
    pub replacements: Vec<Ambiguity>,
    pub others: Vec<Ambiguity>,
}

fn kind_of(expr: &Expr) -> Option<NodeKind> {
    Some(match &expr.kind {
        // What was put in without a place of its own has one reading.
        _ if expr.span.range().is_empty() => return None,
        Kind::Name | Kind::UnitName => NodeKind::Name,
        Kind::Code(_) => NodeKind::Code,
        Kind::Number | Kind::Clock(..) | Kind::Fraction { .. } => NodeKind::Number,
        Kind::Imaginary(_) => NodeKind::Imaginary,
        Kind::Phrase(_) => NodeKind::Phrase,
        Kind::Mixed(_) => NodeKind::Mixed,
        Kind::Call { .. } | Kind::Array(_) => NodeKind::List,
        Kind::Chain(_, links) => match links[0].operator {
            Operator::Add | Operator::Subtract => NodeKind::Sum,
            Operator::Multiply | Operator::Divide | Operator::Modulo => NodeKind::Product,
            Operator::Parallel => NodeKind::Parallel,
            Operator::PlusMinus => NodeKind::PlusMinus,
            Operator::Convert => NodeKind::Conversion,
            Operator::Bits(_) => NodeKind::Bits,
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
                let Some(kind) = kind_of(root.expr) else { return };
                let node = Node::new(root, path, setting);
                for (rule, find) in rules_for(kind) {
                    find(&node, &mut Ambiguities { rule, ambiguities: &mut offered });
                }
                offered.drain(..).for_each(|ambiguity| survey.add(ambiguity, setting));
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
                find(setting, findings, met, &mut Ambiguities { rule: rule.name, ambiguities: &mut offered });
            }
        }
        offered.into_iter().for_each(|ambiguity| self.add(ambiguity, setting));
    }

    fn add(&mut self, mut ambiguity: Ambiguity, setting: &Setting) {
        let has_room = self.others.len() < MOST_AMBIGUITIES
            || ambiguity.treatment == Treatment::Refuse && !self.has(Treatment::Refuse);
        if matches!(ambiguity.treatment, Treatment::Fallback | Treatment::Hint) && !setting.has_failed {
            return;
        }
        // In a saved session, a replacement is a rival like any other.
        if ambiguity.treatment == Treatment::Replace && setting.surroundings.policy != Policy::Saved {
            spell_alternatives(&mut ambiguity, setting);
            return self.replacements.push(ambiguity);
        }
        let is_alike = |known: &&mut Ambiguity| {
            ambiguity.key.is_some()
                && (known.rule, &known.key, known.alternatives.len())
                    == (ambiguity.rule, &ambiguity.key, ambiguity.alternatives.len())
                && (known.treatment == Treatment::Hint) == (ambiguity.treatment == Treatment::Hint)
        };
        if let Some(known) = self.others.iter_mut().find(is_alike) {
            known
                .alternatives
                .iter_mut()
                .zip(ambiguity.alternatives)
                .for_each(|(known, more)| known.edits.extend(more.edits));
        } else if has_room {
            spell_alternatives(&mut ambiguity, setting);
            self.others.push(ambiguity);
        }
    }

    /// Takes out what is refused. It is an error, or a note where what was stored must still open.
    pub fn refusal(&mut self, policy: Policy) -> Result<Option<Note>> {
        let refused: Vec<Ambiguity> =
            self.others.extract_if(.., |ambiguity| ambiguity.treatment == Treatment::Refuse).collect();
        let Some(ambiguity) = refused.first() else { return Ok(None) };
        if matches!(policy, Policy::Definitions | Policy::Saved) {
            return Ok(Some(Note { topic: ambiguity.topic(), text: ambiguity.remark.clone() }));
        }
        let help = ambiguity
            .alternatives
            .iter()
            .map(|alternative| format!("write `{}` for {}", alternative.spelled, alternative.in_words));
        Err(Error::ambiguous(&ambiguity.remark).at(ambiguity.span).with_any_help(help))
    }

    pub fn has(&self, treatment: Treatment) -> bool {
        self.others.iter().any(|ambiguity| ambiguity.treatment == treatment)
    }
}

/// Gives each rival of `ambiguity` its text.
fn spell_alternatives(ambiguity: &mut Ambiguity, setting: &Setting) {
    let root = setting.roots.iter().find(|root| root.part == ambiguity.part);
    for alternative in &mut ambiguity.alternatives {
        let is_inside = |edit: &&syntax::Edit| {
            edit.span.start() >= ambiguity.span.start() && edit.span.end() <= ambiguity.span.end()
        };
        let edited = |root: &InputTree| {
            let tokens = syntax::edited(
                syntax::tokens_at(root.tokens, ambiguity.span),
                root.source,
                alternative.edits_in(ambiguity.part).filter(is_inside),
            )?;
            Some(excerpt(&syntax::written(&tokens, root.source)))
        };
        let symbol = alternative.symbols.each().next().map(|(_, reading)| reading.name.to_owned());
        alternative.spelled = symbol.or_else(|| edited(root?)).unwrap_or_default();
    }
}

impl<'a> InputTree<'a> {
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

fn visit<'a>(root: InputTree<'a>, path: &mut Vec<&'a Expr>, look: &mut impl FnMut(InputTree<'a>, &[&'a Expr])) {
    look(root, path);
    path.push(root.expr);
    if let Kind::Target(target) = &root.expr.kind {
        target.units().iter().for_each(|expr| visit(InputTree { expr, is_unit_text: true, ..root }, path, look));
        target.via.iter().for_each(|expr| visit(InputTree { expr, ..root }, path, look));
    } else {
        root.expr.for_each_child(|expr| visit(InputTree { expr, ..root }, path, look));
    }
    path.pop();
}
