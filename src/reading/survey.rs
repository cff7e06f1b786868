//! Shows every node of the input to the rules that look at its kind, and collects the ambiguities that they find.
//!
//! The result is a [`Survey`]. It keeps the replacements apart from the rest, since those are applied at once and the
//! input is then surveyed again.

use super::ambiguity::topic_of;
use super::node::Node;
use super::rules::{Finder, NodeKind, TABLE, rules_for};
use super::{Alternative, Ambiguity, InputPart, Policy, ReadingContext, Treatment};
use crate::catalog::readings::Symbols;
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::quantity::Findings;
use crate::syntax::{self, Edit};

/// A survey keeps no more ambiguities than this, since each costs a calculation. Replacements do not count.
const MOST_AMBIGUITIES: usize = 24;
/// A message quotes at most this many bytes of an ambiguity.
const LONGEST_AMBIGUITY: usize = 400;

/// A rule reports what it finds to this list.
pub struct Ambiguities<'a> {
    rule: &'static str,
    list: &'a mut Vec<Ambiguity>,
}

impl Ambiguities<'_> {
    /// Reports the text at `span`, which is in the same tree as `node`. The rule describes the result further.
    pub fn add(&mut self, node: &Node, treatment: Treatment, span: Span) -> &mut Ambiguity {
        let typed = node.quote(span).start(LONGEST_AMBIGUITY);
        self.add_typed(node.part, treatment, Span::new(span.start(), span.start() + typed.len()), typed)
    }

    /// Reports something that need not stand in the input, such as a symbol in the body of a function.
    pub fn add_typed(&mut self, part: InputPart, treatment: Treatment, span: Span, typed: &str) -> &mut Ambiguity {
        self.list.push_mut(Ambiguity::new(self.rule, treatment, part, span, typed))
    }

    /// Tells whether this run has already printed the rule's note, which it does only once. The rule can then return
    /// before it reads any digits. That is faster, since the kernel can reuse a line only if its digits were not read.
    pub fn would_repeat_note(&self, node: &Node) -> bool {
        self.would_repeat_note_for("", node)
    }

    /// Tells whether this run has already printed the rule's note for this `key`.
    pub fn would_repeat_note_for(&self, key: &str, node: &Node) -> bool {
        !node.context.has_failed && node.names().note_log.has_given(&topic_of(self.rule, key))
    }
}

/// The ambiguities of some input.
#[derive(Clone, Default)]
pub struct Survey {
    /// These ambiguities have an alternative that replaces the usual reading.
    pub replacements: Vec<Ambiguity>,
    /// These have any other treatment, such as a note or a refusal.
    pub others: Vec<Ambiguity>,
}

impl Survey {
    /// Runs the rules on the trees of `context`, without any calculation.
    pub fn of(context: &ReadingContext) -> Self {
        let mut survey = Self::default();
        let mut path = Vec::with_capacity(8);
        let mut list = Vec::new();
        for tree in context.trees {
            tree.visit(&mut path, &mut |inner, path| {
                let Some(kind) = NodeKind::of(inner.expr) else { return };
                let node = Node::new(inner, path, context);
                for (rule, find) in rules_for(kind) {
                    find(&node, &mut Ambiguities { rule, list: &mut list });
                }
                for ambiguity in list.drain(..) {
                    survey.add(ambiguity, context);
                }
            });
        }
        survey
    }

    /// Runs the rules that look at what a calculation recorded in its `findings`. `met` has the symbols with two
    /// meanings, such as `C`, that the calculation used.
    pub fn add_findings(&mut self, context: &ReadingContext, findings: &Findings, met: Symbols) {
        if !context.has_failed && findings.is_empty() {
            return;
        }
        let mut list = Vec::new();
        for rule in TABLE {
            if let Finder::Calculation(find) = rule.finder {
                find(context, findings, met, &mut Ambiguities { rule: rule.name, list: &mut list });
            }
        }
        for ambiguity in list {
            self.add(ambiguity, context);
        }
    }

    fn add(&mut self, mut ambiguity: Ambiguity, context: &ReadingContext) {
        let is_only_for_failure = matches!(ambiguity.treatment, Treatment::Fallback | Treatment::Hint);
        if is_only_for_failure && !context.has_failed {
            return;
        }
        // A saved session must keep its values, so there a replacement is only tried if the line fails without it.
        if ambiguity.treatment == Treatment::Replace && context.policy != Policy::Saved {
            spell_alternatives(&mut ambiguity, context);
            self.replacements.push(ambiguity);
            return;
        }
        if let Some(known) = self.others.iter_mut().find(|known| are_grouped(known, &ambiguity)) {
            for (alternative, more) in known.alternatives.iter_mut().zip(ambiguity.alternatives) {
                alternative.edits.extend(more.edits);
            }
            return;
        }
        let is_first_refusal = ambiguity.treatment == Treatment::Refuse && !self.has(Treatment::Refuse);
        if self.others.len() < MOST_AMBIGUITIES || is_first_refusal {
            spell_alternatives(&mut ambiguity, context);
            self.others.push(ambiguity);
        }
    }

    /// Removes the refused ambiguities. The first becomes an error, or a note where stored input must still open.
    pub fn refusal(&mut self, policy: Policy) -> Result<Option<Note>> {
        let is_refused = |ambiguity: &mut Ambiguity| ambiguity.treatment == Treatment::Refuse;
        let refused: Vec<Ambiguity> = self.others.extract_if(.., is_refused).collect();
        let Some(first) = refused.first() else { return Ok(None) };
        if matches!(policy, Policy::Definitions | Policy::Saved) {
            return Ok(Some(Note { topic: first.topic(), text: first.remark.clone() }));
        }
        let advice = |other: &Alternative| format!("write `{}` for {}", other.spelled, other.in_words);
        Err(Error::ambiguous(&first.remark).at(first.span).with_any_help(first.alternatives.iter().map(advice)))
    }

    pub fn has(&self, treatment: Treatment) -> bool {
        self.others.iter().any(|ambiguity| ambiguity.treatment == treatment)
    }
}

/// Tells whether the two take their alternatives together, as each `lb` does in `5 lb + 3 lb -> N`.
fn are_grouped(a: &Ambiguity, b: &Ambiguity) -> bool {
    let has_same_key = a.rule == b.rule && a.key.is_some() && a.key == b.key;
    let is_hint = |ambiguity: &Ambiguity| ambiguity.treatment == Treatment::Hint;
    has_same_key && a.alternatives.len() == b.alternatives.len() && is_hint(a) == is_hint(b)
}

/// Gives each alternative of `ambiguity` the text that a message shows for it.
fn spell_alternatives(ambiguity: &mut Ambiguity, context: &ReadingContext) {
    for alternative in &mut ambiguity.alternatives {
        alternative.spelled = match alternative.symbols.each().next() {
            Some((_, reading)) => reading.name.to_owned(),
            None => edited_text(alternative, ambiguity.part, ambiguity.span, context).unwrap_or_default(),
        };
    }
}

/// Returns the text at `span` of the `part`, after those edits of `alternative` that lie inside it.
fn edited_text(alternative: &Alternative, part: InputPart, span: Span, context: &ReadingContext) -> Option<String> {
    let tree = context.trees.iter().find(|tree| tree.part == part)?;
    let is_inside = |edit: &&Edit| span.start() <= edit.span.start() && edit.span.end() <= span.end();
    let edits = alternative.edits_in(part).filter(is_inside);
    let tokens = syntax::edited(syntax::tokens_at(tree.tokens, span), tree.source, edits)?;
    Some(excerpt(&syntax::written(&tokens, tree.source)))
}
