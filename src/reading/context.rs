//! What the rules know about the input that they read.
//!
//! A caller makes one [`ReadingContext`], which says where the input stands and how far the rules may go. Once the input
//! is parsed, its trees are added, and a rule can then ask about all of it, as in "is there a target?".

use super::node::Node;
use crate::names::Lookup;
use crate::syntax::{Expr, Kind, Token};

/// A question about all of the input skips any tree with more bytes than this. Each node may ask one, so the time would
/// otherwise grow with the square of the length.
pub(super) const LONGEST_SEARCHED: usize = 4096;

/// The policy says how far the rules may go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Policy {
    #[default]
    Everything,
    /// `check` takes no alternative but the second reading of a symbol, such as `C` for degrees Celsius.
    Checking,
    /// `--strict` takes no alternative at all.
    Strict,
    /// A file of definitions must go on opening, so a refusal becomes a note.
    Definitions,
    /// A saved session must keep its values, so whatever has a result is read as it was typed.
    Saved,
}

/// The texts that a conversion on the command line is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputPart {
    /// The quantity, or a whole statement.
    Value,
    /// The unit that `--from` or a column's header gives to bare numbers.
    From,
    /// A target that is given apart from the quantity.
    To,
}

/// One expression of the input, with the text that it was parsed from.
#[derive(Clone, Copy)]
pub struct InputTree<'a> {
    pub expr: &'a Expr,
    pub part: InputPart,
    /// This is true if it is the unit of a target or of `--from`, and not a value.
    pub is_unit_text: bool,
    pub source: &'a str,
    /// The tokens of its whole statement, which an alternative edits.
    pub tokens: &'a [Token],
}

#[derive(Clone, Copy)]
pub struct ReadingContext<'a> {
    pub names: Lookup<'a>,
    /// The text that is being parsed.
    pub part: InputPart,
    pub policy: Policy,
    /// This is true if the result is converted to a target that is not in its own text.
    pub has_outer_target: bool,
    /// The unit that bare numbers get from `--from` or from a column's header.
    pub outer_unit: Option<&'a str>,
    /// This is true if the value is a line of a list or a cell of a table.
    pub is_list_entry: bool,
    /// This is true if the usual reading has failed. Rules then offer every alternative, and not only those worth a
    /// note.
    pub has_failed: bool,
    /// The expressions of the input. They are empty until it is parsed, and so are the next two fields.
    pub trees: &'a [InputTree<'a>],
    /// The parameters of the function that the input defines.
    pub parameters: &'a [&'a str],
    /// This is true if the input is a statement whose result is printed, as that of an assignment is not.
    pub is_shown: bool,
}

impl<'a> ReadingContext<'a> {
    /// Returns the context of a `part` that stands alone and is not parsed yet.
    pub fn new(names: Lookup<'a>, part: InputPart, policy: Policy) -> Self {
        Self {
            names,
            part,
            policy,
            has_outer_target: false,
            outer_unit: None,
            is_list_entry: false,
            has_failed: false,
            trees: &[],
            parameters: &[],
            is_shown: false,
        }
    }

    /// Tells whether the result is converted, by an arrow in the input or by a target from elsewhere.
    pub fn converts(&self) -> bool {
        self.has_outer_target || self.has_arrow()
    }

    /// Tells whether the input has a target in its own text.
    pub fn has_arrow(&self) -> bool {
        self.any_expr(|_, expr| matches!(expr.kind, Kind::Target(_)))
    }

    /// Returns the top node of each tree.
    pub fn roots(&'a self) -> impl Iterator<Item = Node<'a>> {
        self.trees.iter().map(|tree| Node::new(*tree, &[], self))
    }

    /// Returns the top node of the value, as opposed to those of its unit and its target.
    pub fn root_of_value(&'a self) -> Option<Node<'a>> {
        self.roots().find(|root| root.part == InputPart::Value)
    }

    /// Tells whether some expression in the input passes `test`, which also gets the top node of its tree.
    pub fn any_expr(&self, test: impl Fn(&Node, &Expr) -> bool) -> bool {
        let mut searched = self.roots().filter(|root| root.expr.span.range().len() <= LONGEST_SEARCHED);
        searched.any(|root| {
            let mut is_found = false;
            root.expr.walk(&mut |expr| is_found = is_found || test(&root, expr));
            is_found
        })
    }

    /// Tells whether some name in the input passes `test`.
    pub fn any_name(&self, test: impl Fn(&str) -> bool) -> bool {
        self.any_expr(|root, expr| expr.is_name() && test(root.name_of(expr)))
    }

    /// Tells whether some node that is the name `word` passes `test`.
    pub fn any_use_of(&self, word: &str, test: impl Fn(&Node) -> bool) -> bool {
        // Each use of a word asks about all the others, so this limit is lower than the usual one.
        const LONGEST_COMPARED: usize = 512;
        let mut is_found = false;
        for tree in self.trees.iter().filter(|tree| tree.expr.span.range().len() <= LONGEST_COMPARED) {
            tree.visit(&mut Vec::new(), &mut |inner, path| {
                let node = Node::new(inner, path, self);
                is_found = is_found || node.name() == word && test(&node);
            });
        }
        is_found
    }
}

impl<'a> InputTree<'a> {
    /// Calls `look` with this expression and each one inside it, and with the `path` of expressions above that one.
    pub(super) fn visit(self, path: &mut Vec<&'a Expr>, look: &mut impl FnMut(Self, &[&'a Expr])) {
        look(self, path);
        path.push(self.expr);
        if let Kind::Target(target) = &self.expr.kind {
            for expr in target.units() {
                Self { expr, is_unit_text: true, ..self }.visit(path, look);
            }
            for expr in &target.via {
                Self { expr, ..self }.visit(path, look);
            }
        } else {
            self.expr.for_each_child(|expr| Self { expr, ..self }.visit(path, look));
        }
        path.pop();
    }
}
