//! Rules on how numbers are written.

use crate::catalog::{Chemical, is_currency, is_currency_sign, readings};
use crate::error::{Span, excerpt};

use crate::reading::node::{
    Ambiguities, Node, Operation, SLASHES, base_of, between, first_leaf, first_operand, last_leaf, last_operand,
    measure,
};
use crate::reading::{Alternative, Treatment};
use crate::syntax::{Expr, Join, Kind, Names, Operator, Piece, is_decimal};

/// `^-`, in the place of a minus.
pub(super) const NEGATIVE_POWER: [Piece; 2] = [Piece::Caret, Piece::Operator(Operator::Subtract)];

/// `[a, b]`.
pub(super) fn pair_of(node: &Node, numbers: [&Expr; 2]) -> Piece {
    let [first, last] = numbers.map(|number| Piece::Number(node.digits(number).to_owned()));
    Piece::Array(vec![first, Piece::Operator(Operator::Comma), Piece::Space, last])
}

/// `$5k`, `£1.5m`, `5 M€` and `5M USD`.
pub fn large_sum(node: &Node, found: &mut Ambiguities) {
    let word = node.of(node.expr);
    let (power, in_words) = match word {
        "k" | "K" => (3, "thousands"),
        "m" | "M" | "mn" => (6, "millions"),
        "B" | "bn" => (9, "billions"),
        _ => return,
    };
    let Some((factors, index @ 1..)) = node.in_phrase() else { return };
    // `NAD` is a coenzyme too.
    let (before, is_money) = (&factors[index - 1].expr, |code| is_currency(code) && Chemical::named(code).is_none());
    let number = match &before.kind {
        Kind::Leading(pair)
            if is_currency_sign(node.of(&pair[0])) && (word != "m" || before.span.touches(node.expr.span)) =>
        {
            &pair[1]
        }
        Kind::Number
            if factors.get(index + 1).is_some_and(|next| is_money(node.of(&next.expr)))
                && (word != "m" || before.span.touches(node.expr.span)) =>
        {
            before
        }
        Kind::Number if word != "m" && node.after(node.expr.span).matches(|_| true).take(1).any(is_currency_sign) => {
            before
        }
        _ => return,
    };
    if factors[index].join == Join::Space && node.decimal(number).is_some() && !node.is_variable(word) {
        let sum = node.replace(number.span, [Piece::Number(format!("{}e{power}", node.digits(number)))]);
        let alternative =
            sum.and(node.replace(Span::new(number.span.end(), node.expr.span.end()), [])).meaning(in_words);
        found.add(node, Treatment::Replace, number.span.to(node.expr.span)).with_note().or(alternative);
    }
}

/// The whole exponent of `10^-3` or `10³`, if `expr` is such a power.
pub(super) fn exponent_of_ten(node: &Node, expr: &Expr) -> Option<String> {
    let Kind::Power(pair) = &expr.kind else { return None };
    match &pair[1].kind {
        _ if node.whole(&pair[0]) != Some(10) => None,
        Kind::Exponent { numerator, denominator: 1 } => Some(numerator.to_string()),
        Kind::Negative(inner) => node.whole(inner).map(|size| format!("-{size}")),
        _ => node.whole(&pair[1]).map(|size| size.to_string()),
    }
}

/// `6 m / 3 * 10^8`, and `1.6 x 10-19` once it has its caret.
pub fn times_ten(node: &Node, found: &mut Ambiguities) {
    for operation in node.operations().filter(|operation| operation.operator == Operator::Multiply) {
        let (number, power) = (last_operand(operation.left), first_leaf(operation.right));
        let is_one_number = matches!(node.text(operation.gap).trim(), "x" | "X" | "×");
        if (is_one_number || operation.before == Some(Operator::Divide))
            && let Some(exponent) = exponent_of_ten(node, power)
            && !matches!(operation.left.kind, Kind::Chain(..))
            && node.decimal(number).is_some()
        {
            let span = number.span.to(power.span);
            let alternative = node.replace(span, [Piece::Number(format!("{}e{exponent}", node.digits(number)))]);
            if is_one_number {
                found.add(node, Treatment::Replace, span).or(alternative);
            } else {
                let remark = format!(
                    "only `{}` divides, and `{}` then multiplies",
                    node.quote(number.span),
                    node.quote(power.span)
                );
                found.add(node, Treatment::Note, span).saying(remark).or(alternative);
            }
        }
    }
}

/// `1.6 x 10-19 C`, whose caret was lost.
pub fn lost_caret(node: &Node, found: &mut Ambiguities) {
    let touches_exponent = |operation: &Operation| {
        operation.operator == Operator::Subtract && !node.text(operation.gap).ends_with(crate::syntax::is_space)
    };
    for operation in node.operations().filter(touches_exponent) {
        let (ten, exponent) = (last_leaf(operation.left), first_leaf(operation.right));
        let before = node.before(ten.span).trim_end();
        let has_unit = measure(first_operand(operation.right)).is_some();
        if !before.ends_with(['x', 'X', '×', '*', '·'])
            || node.whole(ten) != Some(10)
            || node.whole(exponent).is_none_or(|size| size > 99)
        {
            continue;
        }
        let (span, alternative) =
            (ten.span.to(exponent.span), node.replace(operation.gap, NEGATIVE_POWER).meaning("a power of ten"));
        if before.ends_with(['x', 'X', '×']) {
            found.add(node, Treatment::Replace, span).guess().with_note().or(alternative);
        } else if has_unit {
            found
                .add(node, Treatment::Note, span)
                .saying(format!("`{}` is a subtraction", node.quote(span)))
                .or(alternative);
        }
    }
}

/// `6 × 106 kg`, whose 6 was a superscript.
pub fn lost_superscript(node: &Node, found: &mut Ambiguities) {
    for operation in node.operations().filter(|operation| matches!(node.text(operation.gap).trim(), "x" | "X" | "×")) {
        let power = first_leaf(operation.right);
        if let Some(whole @ (102..=109 | 1010..=1023 | 1025..=1040)) = node.whole(power)
            && node.decimal(last_operand(operation.left)).is_some_and(|size| size < 10.0)
        {
            let exponent = whole % if whole < 1000 { 10 } else { 100 };
            let alternative = node.rename(power.span, format!("10^{exponent}"));
            let remark = format!("`{whole}` is a plain number here, not 10^{exponent}");
            found.add(node, Treatment::Note, power.span).saying(remark).or(alternative);
        }
    }
}

/// `1.5 e-3`.
pub fn detached_exponent(node: &Node, found: &mut Ambiguities) {
    let name = node.of(node.expr);
    let Some(digits) = name.strip_prefix(['e', 'E']).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
    else {
        return;
    };
    let Some(number) = node.amount().filter(|number| node.decimal(number).is_some() && !node.is_variable(name)) else {
        return;
    };
    // `e-3` is a subtraction from the phrase that ends in `e`.
    let Some(phrase) = node.parent() else { return };
    let next = node.path.iter().rev().take(4).find_map(|above| match &above.kind {
        Kind::Chain(_, links) => links.iter().find(|link| link.operand.span.start() >= phrase.span.end()),
        _ => None,
    });
    let signed = next.filter(|link| matches!(link.operator, Operator::Add | Operator::Subtract) && digits.is_empty());
    let exponent = signed.map(|link| base_of(first_leaf(&link.operand))).filter(|exponent| {
        let gap = node.text(between(node.expr, exponent));
        let sign = if number.span.touches(node.expr.span) { gap.trim_start() } else { gap };
        sign.chars().count() == 1 && node.whole(exponent).is_some()
    });
    if exponent.is_none() && digits.is_empty() || node.names().is_unit(name) || !node.names().is_built_in(name) {
        return;
    }
    let span = number.span.to(exponent.unwrap_or(node.expr).span);
    let joined = node.replace(span, [Piece::Number(node.text(span).replace(' ', ""))]).meaning("one number");
    found
        .add(node, Treatment::Refuse, span)
        .saying(format!("a space cuts `{}` off from its exponent", node.quote(number.span)))
        .or(joined);
}

/// `[1,000, 2,000]`.
pub fn comma_in_number(node: &Node, found: &mut Ambiguities) {
    let (Kind::Array(items) | Kind::Call { arguments: items, .. }) = &node.expr.kind else { return };
    let gaps = || items.windows(2).map(|pair| (&pair[0], &pair[1], node.is_tight(between(&pair[0], &pair[1]))));
    let is_spaced_elsewhere = gaps().any(|(.., is_tight)| !is_tight);
    // In `[1,5, 2,5]` every other comma is tight.
    let is_in_pairs =
        items.len() > 2 && items.len() % 2 == 0 && gaps().enumerate().all(|(index, gap)| gap.2 == (index % 2 == 0));
    for (before, after, _) in gaps().filter(|(.., is_tight)| *is_tight) {
        let (before, is_money) = match &last_leaf(before).kind {
            Kind::Leading(pair) => (&pair[1], true),
            _ => (last_leaf(before), false),
        };
        let after = first_leaf(after);
        let group = node.digits(after).split('.').next().unwrap_or_default();
        let is_thousands = group.len() == 3 && node.digits(before).len() <= 3;
        let is_padded = group.len() > 1 && group.starts_with('0');
        let is_doubtful = is_thousands && (is_padded || is_spaced_elsewhere || is_money)
            || is_in_pairs && matches!(node.expr.kind, Kind::Array(_));
        // In `round(1,234.56)`, only the second has decimals.
        let is_lopsided = is_thousands && items.len() == 2 && node.digits(after).contains('.');
        if (is_doubtful || is_lopsided) && node.whole(before).is_some() && node.decimal(after).is_some() {
            let (span, comma) = (before.span.to(after.span), between(before, after));
            let one = [node.digits(before), node.digits(after)].join(if is_thousands { "" } else { "." });
            let one = node.replace(span, [Piece::Number(one)]).meaning("one number");
            if !is_doubtful {
                found
                    .add(node, Treatment::Note, span)
                    .saying(format!("`{}` is two numbers here", node.quote(span)))
                    .or(one);
                return;
            }
            let ambiguity = found.add(node, Treatment::Refuse, span);
            ambiguity.saying(format!("the comma in `{}` could be part of a number, or separate two", node.quote(span)));
            ambiguity.or(one);
            if !is_money {
                ambiguity.or(node.insert(comma.end(), [Piece::Space]).meaning("two"));
            }
            return;
        }
    }
}

/// `100 200`, which may be two numbers. A group that starts with a zero settles it.
pub fn spaced_digits(node: &Node, found: &mut Ambiguities) {
    let Some(text) = node.unusual_digits(node.expr).filter(|number| number.contains(' ')) else { return };
    let mut groups = text.split(' ').skip(1).filter(|group| group.starts_with(|c: char| c.is_ascii_digit())).peekable();
    if text.contains('×') || groups.peek().is_none() || groups.any(|group| group.starts_with('0')) {
        return;
    }
    let (span, joined) = (node.expr.span, [Piece::Number(text.replace(' ', ""))]);
    if node.path.iter().rev().take(2).any(|above| matches!(above.kind, Kind::Array(_) | Kind::Call { .. })) {
        let ambiguity = found
            .add(node, Treatment::Refuse, span)
            .saying(format!("`{}` could be one number or several", excerpt(text)));
        ambiguity
            .or(node.replace(span, joined).meaning("one"))
            .or(node.rename(span, text.replace(' ', ", ")).meaning("several"));
    } else {
        found
            .add(node, Treatment::Replace, span)
            .guess()
            .with_note()
            .or(node.replace(span, joined).meaning("one number"));
    }
}

/// `2x10^6`, `3 x pi` and `12000 x g`.
pub fn x_as_times(node: &Node, found: &mut Ambiguities) {
    let name = node.of(node.expr);
    let Some(rest) =
        name.strip_prefix(['x', 'X']).filter(|_| node.is_unknown(node.expr) && !node.is_variable(&name[..1]))
    else {
        return;
    };
    let next =
        node.in_phrase().and_then(|(factors, index)| factors.get(index + 1)).filter(|next| next.join == Join::Space);
    let follows_value = node.in_phrase().is_some_and(|(_, index)| index > 0);
    let is_gravity = |g: &Expr| node.is_built_in(g, &["g", "G"]) && node.amount().is_some();
    let own = node.expr.span;
    let (span, alternative) = match (rest, next.map(|next| &next.expr)) {
        ("g" | "G", _) if node.amount().is_some() => (own, gravity(node, own)),
        ("", Some(g)) if is_gravity(g) => (own.to(g.span), gravity(node, own.to(g.span))),
        ("", Some(_)) if follows_value => (own, node.operate(own, Operator::Multiply)),
        _ if !rest.starts_with(|c: char| c.is_ascii_digit()) || !(follows_value || node.is_unit_text) => return,
        _ => {
            // `x10E9/L` and `x10*9/L`.
            let number = match rest.strip_prefix("10").and_then(|rest| rest.strip_prefix(['e', 'E'])) {
                Some(exponent) => format!("10^{exponent}"),
                None => rest.replace(['x', 'X'], " × "),
            };
            let times = [Piece::Space, Piece::Operator(Operator::Multiply), Piece::Space];
            let alternative =
                node.replace(own, [&times[..3 * usize::from(follows_value)], &[Piece::Units(number)]].concat());
            match star_before_count(node).filter(|_| rest == "10") {
                Some((star, _)) => (own.to(star), alternative.and(node.replace(star, [Piece::Caret]))),
                None => (own, alternative),
            }
        }
    };
    found.add(node, Treatment::Replace, span).or(alternative);
}

fn gravity(node: &Node, span: Span) -> Alternative {
    node.replace(span, [Piece::Space, Piece::Name("gn".to_owned())])
}

/// `12000 × g`.
pub fn times_gravity(node: &Node, found: &mut Ambiguities) {
    for operation in node.operations().filter(|operation| node.text(operation.gap).trim() == "×") {
        if matches!((&operation.left.kind, &operation.right.kind), (Kind::Number, Kind::UnitName))
            && node.is_built_in(operation.right, &["g"])
        {
            found
                .add(node, Treatment::Replace, operation.left.span.to(operation.right.span))
                .or(gravity(node, operation.gap.to(operation.right.span)));
        }
    }
}

/// The `*` and the `9` of `*9`, if those follow this node.
fn star_and_exponent<'a>(node: &Node<'a>) -> Option<(Span, &'a Expr)> {
    let own = node.expr.span;
    if node.after(own) != "*" {
        return None;
    }
    let links = node
        .path
        .iter()
        .rev()
        .take(2)
        .find_map(|above| if let Kind::Chain(_, links) = &above.kind { Some(links) } else { None })?;
    let exponent = first_leaf(&links.get(links.partition_point(|link| link.operand.span.start() < own.end()))?.operand);
    matches!(exponent.kind, Kind::Number).then(|| (between(node.expr, exponent), exponent))
}

/// The same, if a slash follows them: `*9/L`.
fn star_before_count<'a>(node: &Node<'a>) -> Option<(Span, &'a Expr)> {
    let (star, exponent) = star_and_exponent(node)?;
    let is_before_slash = node.after(exponent.span).trim_start().starts_with(SLASHES);
    (is_before_slash && node.whole(exponent).is_some()).then_some((star, exponent))
}

/// How sure it is that this number, if it is 10, and the `exponent` after its `*` are a power of ten.
fn treatment_of_star(node: &Node, exponent: &Expr) -> Option<Treatment> {
    let after = node.after(exponent.span).trim_start();
    let next_word = after.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    let is_before_slash = after.starts_with(SLASHES);
    let follows_number = node.amount().is_some();
    if is_before_slash && (node.is_unit_text || follows_number) {
        return Some(Treatment::Replace);
    }
    let is_below_unit = node.unit_above().is_some_and(|unit| !unit.is_empty() && !node.is_variable(unit));
    if is_below_unit && !next_word.is_empty() {
        return Some(if readings::is_counted_thing(next_word) { Treatment::Replace } else { Treatment::Note });
    }
    let is_per_unit = after.strip_prefix(SLASHES).is_some_and(|below| below.starts_with(char::is_alphabetic));
    (is_per_unit && matches!(node.whole(exponent), Some(3 | 6 | 9 | 12))).then_some(Treatment::Note)
}

/// `10*9/L`, `10E9/L` and `/10*6 cells`.
pub fn counted_power(node: &Node, found: &mut Ambiguities) {
    let own = node.expr.span;
    if node.is_unit_text
        && let Some(exponent) = node.digits(node.expr).strip_prefix("10").and_then(|rest| rest.strip_prefix(['e', 'E']))
        && is_decimal(exponent)
        && node.following().starts_with(SLASHES)
    {
        found
            .add(node, Treatment::Replace, own)
            .grouped_by(exponent)
            .with_note()
            .or(node.rename(own, format!("10^{exponent}")));
    }
    let Some((star, exponent)) = star_and_exponent(node) else { return };
    let Some(treatment) = treatment_of_star(node, exponent) else { return };
    if node.digits(node.expr) == "10" && node.whole(exponent).is_some() {
        let span = own.to(exponent.span);
        let ambiguity = found.add(node, treatment, span).grouped_by(node.digits(exponent));
        ambiguity.saying(format!("`{}` is a product here", node.quote(span))).or(node.replace(star, [Piece::Caret]));
    }
}

/// `[c]-2`.
pub fn power_of_constant(node: &Node, found: &mut Ambiguities) {
    for operation in node.operations().filter(|operation| node.is_hyphen(*operation)) {
        let (constant, exponent) = (last_leaf(operation.left), first_operand(operation.right));
        if matches!(constant.kind, Kind::Array(_))
            && node.whole(exponent).is_some()
            && node.names().is_dimensional_constant(node.digits(constant))
        {
            found
                .add(node, Treatment::Replace, constant.span.to(exponent.span))
                .or(node.replace(operation.gap, NEGATIVE_POWER));
        }
    }
}
