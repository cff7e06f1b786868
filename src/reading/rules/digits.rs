//! Rules on the digits of a number: commas and spaces between them, and letters for thousands and millions after them.

use crate::catalog::{Chemical, is_currency, is_currency_sign};
use crate::error::{Span, excerpt};
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{between, first_leaf, last_leaf};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, Treatment};
use crate::syntax::{Expr, Join, Kind, Piece};

pub const LARGE_SUM: Rule = Rule {
    name: "large-sum",
    reason: "Beside a currency, `k`, `M` and `bn` count thousands, millions and billions.",
    example: "$1.5M",
    finder: Finder::Tree(&[NodeKind::Name], large_sum),
};

fn large_sum(node: &Node, found: &mut Ambiguities) {
    let (power, in_words) = match node.name() {
        "k" | "K" => (3, "thousands"),
        "m" | "M" | "mn" => (6, "millions"),
        "B" | "bn" => (9, "billions"),
        _ => return,
    };
    let Some(number) = number_of_sum(node) else { return };
    if node.decimal(number).is_none() || node.is_variable(node.name()) {
        return;
    }
    let scaled = node.replace(number.span, [Piece::Number(format!("{}e{power}", node.digits(number)))]);
    let alternative = scaled.and(node.remove(Span::new(number.span.end(), node.span().end()))).meaning(in_words);
    found.add(node, Treatment::Replace, number.span.to(node.span())).with_note().or(alternative);
}

/// Returns the number before this letter, if the two stand beside a currency: `$5k`, `5M USD` or `5 M€`.
fn number_of_sum<'a>(node: &Node<'a>) -> Option<&'a Expr> {
    let (factors, index @ 1..) = node.in_phrase()? else { return None };
    let previous = &factors[index - 1].expr;
    // After a space, `m` is the metre.
    let may_be_metre = node.name() == "m";
    if factors[index].join != Join::Space || may_be_metre && !previous.span.touches(node.span()) {
        return None;
    }
    // `NAD` is a coenzyme as well as a currency, and `5M NAD` is a concentration.
    let is_code = |word: &str| is_currency(word) && Chemical::named(word).is_none();
    let is_before_code = || factors.get(index + 1).is_some_and(|next| is_code(node.name_of(&next.expr)));
    let is_before_sign =
        || !may_be_metre && node.after(node.span()).matches(|_| true).next().is_some_and(is_currency_sign);
    match &previous.kind {
        Kind::Leading(pair) if is_currency_sign(node.name_of(&pair[0])) => Some(&pair[1]),
        Kind::Number if is_before_code() || is_before_sign() => Some(previous),
        _ => None,
    }
}

/// A comma with no space around it, between two elements or arguments that may be one number.
struct TightComma<'a> {
    left: &'a Expr,
    right: &'a Expr,
    /// This is true if a currency sign stands before the left number.
    is_money: bool,
    /// The digits of the right number, before any point.
    group: &'a str,
    is_thousands: bool,
}

impl<'a> TightComma<'a> {
    fn between(node: &Node<'a>, before: &'a Expr, after: &'a Expr) -> Option<Self> {
        let (left, is_money) = match &last_leaf(before).kind {
            Kind::Leading(pair) => (&pair[1], true),
            _ => (last_leaf(before), false),
        };
        let right = first_leaf(after);
        if node.whole(left).is_none() || node.decimal(right).is_none() {
            return None;
        }
        let group = node.digits(right).split('.').next().unwrap_or_default();
        let is_thousands = group.len() == 3 && node.digits(left).len() <= 3;
        Some(Self { left, right, is_money, group, is_thousands })
    }

    fn span(&self) -> Span {
        self.left.span.to(self.right.span)
    }

    fn as_one_number(&self, node: &Node) -> Alternative {
        let mark = if self.is_thousands { "" } else { "." };
        let number = format!("{}{mark}{}", node.digits(self.left), node.digits(self.right));
        node.replace(self.span(), [Piece::Number(number)]).meaning("one number")
    }

    fn refuse(&self, node: &Node, found: &mut Ambiguities) {
        let remark =
            format!("the comma in `{}` could be part of a number, or separate two numbers", node.quote(self.span()));
        let ambiguity = found.add(node, Treatment::Refuse, self.span()).saying(remark).or(self.as_one_number(node));
        if !self.is_money {
            ambiguity.or(node.insert(self.right.span.start(), [Piece::Space]).meaning("two"));
        }
    }
}

pub const COMMA_IN_NUMBER: Rule = Rule {
    name: "comma-in-number",
    reason: "In brackets a comma separates values, but people also group digits with it.",
    example: "sum([1,000, 2,000])",
    finder: Finder::Tree(&[NodeKind::List], comma_in_number),
};

fn comma_in_number(node: &Node, found: &mut Ambiguities) {
    let (Kind::Array(items) | Kind::Call { arguments: items, .. }) = &node.expr.kind else { return };
    let is_tight = |pair: &[Expr]| node.is_tight(between(&pair[0], &pair[1]));
    let has_spaced_comma = !items.windows(2).all(is_tight);
    // In `[1,5, 2,5]` every other comma is tight, as decimal commas would be.
    let is_array_of_pairs = matches!(node.expr.kind, Kind::Array(_)) && items.len() > 2 && items.len() % 2 == 0;
    let has_decimal_commas =
        is_array_of_pairs && items.windows(2).enumerate().all(|(index, pair)| is_tight(pair) == (index % 2 == 0));
    for pair in items.windows(2).filter(|pair| is_tight(pair)) {
        let Some(comma) = TightComma::between(node, &pair[0], &pair[1]) else { continue };
        // Nobody writes the number `000` on its own, or spaces only some commas of a list.
        let groups_digits = comma.is_thousands && (comma.group.starts_with('0') || has_spaced_comma || comma.is_money);
        if groups_digits || has_decimal_commas {
            return comma.refuse(node, found);
        }
        // In `round(1,234.56)`, only the second number has decimals.
        if comma.is_thousands && items.len() == 2 && node.digits(comma.right).contains('.') {
            let remark = format!("`{}` is two numbers here", node.quote(comma.span()));
            found.add(node, Treatment::Note, comma.span()).saying(remark).or(comma.as_one_number(node));
            return;
        }
    }
}

pub const SPACED_DIGITS: Rule = Rule {
    name: "spaced-digits",
    reason: "Spaces group digits, but they also separate numbers. In brackets that is refused.",
    example: "12 345 m -> km",
    finder: Finder::Tree(&[NodeKind::Number], spaced_digits),
};

fn spaced_digits(node: &Node, found: &mut Ambiguities) {
    // The spaces of `2 × 10³` group no digits.
    let has_spaces = |number: &&str| number.contains(' ') && !number.contains('×');
    let Some(text) = node.unusual_digits(node.expr).filter(has_spaces) else { return };
    let groups: Vec<&str> =
        text.split(' ').skip(1).filter(|group| group.starts_with(|c: char| c.is_ascii_digit())).collect();
    // A group that starts with a zero is no number of its own, so `1 000` leaves no doubt.
    if groups.is_empty() || groups.iter().any(|group| group.starts_with('0')) {
        return;
    }
    let span = node.span();
    let joined = node.replace(span, [Piece::Number(text.replace(' ', ""))]);
    let is_in_list = node.ancestors().take(2).any(|above| matches!(above.kind, Kind::Array(_) | Kind::Call { .. }));
    if is_in_list {
        let separated = node.rename(span, text.replace(' ', ", "));
        let remark = format!("`{}` could be one number or several", excerpt(text));
        found
            .add(node, Treatment::Refuse, span)
            .saying(remark)
            .or(joined.meaning("one"))
            .or(separated.meaning("several"));
    } else {
        found.add(node, Treatment::Replace, span).guess().with_note().or(joined.meaning("one number"));
    }
}
