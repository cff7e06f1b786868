//! Rules on how numbers are written.

use crate::catalog::{Chemical, is_currency, is_currency_sign, readings};
use crate::error::{Span, excerpt};

use crate::reading::site::{
    Joint, Offers, SLASHES, Site, base_of, between, first_leaf, first_operand, last_leaf, last_operand, measure,
};
use crate::reading::{Rival, Stance};
use crate::syntax::{Expr, Join, Kind, Names, Operator, Piece, is_decimal};

/// `^-`, in the place of a minus.
pub(super) const NEGATIVE_POWER: [Piece; 2] = [Piece::Caret, Piece::Operator(Operator::Subtract)];

/// `[a, b]`.
pub(super) fn pair_of(site: &Site, numbers: [&Expr; 2]) -> Piece {
    let [first, last] = numbers.map(|number| Piece::Number(site.digits(number).to_owned()));
    Piece::Array(vec![first, Piece::Operator(Operator::Comma), Piece::Space, last])
}

/// `$5k`, `£1.5m`, `5 M€` and `5M USD`.
pub fn large_sum(site: &Site, offers: &mut Offers) {
    let word = site.of(site.expr);
    let (power, gloss) = match word {
        "k" | "K" => (3, "thousands"),
        "m" | "M" | "mn" => (6, "millions"),
        "B" | "bn" => (9, "billions"),
        _ => return,
    };
    let Some((factors, index @ 1..)) = site.in_phrase() else { return };
    // `NAD` is a coenzyme too.
    let (before, is_money) = (&factors[index - 1].expr, |code| is_currency(code) && Chemical::named(code).is_none());
    let number = match &before.kind {
        Kind::Leading(pair)
            if is_currency_sign(site.of(&pair[0])) && (word != "m" || before.span.touches(site.expr.span)) =>
        {
            &pair[1]
        }
        Kind::Number
            if factors.get(index + 1).is_some_and(|next| is_money(site.of(&next.expr)))
                && (word != "m" || before.span.touches(site.expr.span)) =>
        {
            before
        }
        Kind::Number if word != "m" && site.after(site.expr.span).matches(|_| true).take(1).any(is_currency_sign) => {
            before
        }
        _ => return,
    };
    if factors[index].join == Join::Space && site.decimal(number).is_some() && !site.is_variable(word) {
        let sum = site.replace(number.span, [Piece::Number(format!("{}e{power}", site.digits(number)))]);
        let rival = sum.and(site.replace(Span::new(number.span.end(), site.expr.span.end()), [])).meaning(gloss);
        offers.add(site, Stance::Replace, number.span.to(site.expr.span)).aloud().or(rival);
    }
}

/// The whole exponent of `10^-3` or `10³`, if `expr` is such a power.
pub(super) fn exponent_of_ten(site: &Site, expr: &Expr) -> Option<String> {
    let Kind::Power(pair) = &expr.kind else { return None };
    match &pair[1].kind {
        _ if site.whole(&pair[0]) != Some(10) => None,
        Kind::Exponent { numerator, denominator: 1 } => Some(numerator.to_string()),
        Kind::Negative(inner) => site.whole(inner).map(|size| format!("-{size}")),
        _ => site.whole(&pair[1]).map(|size| size.to_string()),
    }
}

/// `6 m / 3 * 10^8`, and `1.6 x 10-19` once it has its caret.
pub fn times_ten(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| joint.operator == Operator::Multiply) {
        let (number, power) = (last_operand(joint.left), first_leaf(joint.right));
        let is_one_number = matches!(site.text(joint.gap).trim(), "x" | "X" | "×");
        if (is_one_number || joint.before == Some(Operator::Divide))
            && let Some(exponent) = exponent_of_ten(site, power)
            && !matches!(joint.left.kind, Kind::Chain(..))
            && site.decimal(number).is_some()
        {
            let span = number.span.to(power.span);
            let rival = site.replace(span, [Piece::Number(format!("{}e{exponent}", site.digits(number)))]);
            if is_one_number {
                offers.add(site, Stance::Replace, span).or(rival);
            } else {
                let remark = format!(
                    "only `{}` divides, and `{}` then multiplies",
                    site.quote(number.span),
                    site.quote(power.span)
                );
                offers.add(site, Stance::Note, span).saying(remark).or(rival);
            }
        }
    }
}

/// `1.6 x 10-19 C`, whose caret was lost.
pub fn lost_caret(site: &Site, offers: &mut Offers) {
    let touches_exponent = |joint: &Joint| {
        joint.operator == Operator::Subtract && !site.text(joint.gap).ends_with(crate::syntax::is_space)
    };
    for joint in site.joints().filter(touches_exponent) {
        let (ten, exponent) = (last_leaf(joint.left), first_leaf(joint.right));
        let before = site.before(ten.span).trim_end();
        let has_unit = measure(first_operand(joint.right)).is_some();
        if !before.ends_with(['x', 'X', '×', '*', '·'])
            || site.whole(ten) != Some(10)
            || site.whole(exponent).is_none_or(|size| size > 99)
        {
            continue;
        }
        let (span, rival) =
            (ten.span.to(exponent.span), site.replace(joint.gap, NEGATIVE_POWER).meaning("a power of ten"));
        if before.ends_with(['x', 'X', '×']) {
            offers.add(site, Stance::Replace, span).guess().aloud().or(rival);
        } else if has_unit {
            offers.add(site, Stance::Note, span).saying(format!("`{}` is a subtraction", site.quote(span))).or(rival);
        }
    }
}

/// `6 × 106 kg`, whose 6 was a superscript.
pub fn lost_superscript(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| matches!(site.text(joint.gap).trim(), "x" | "X" | "×")) {
        let power = first_leaf(joint.right);
        if let Some(whole @ (102..=109 | 1010..=1023 | 1025..=1040)) = site.whole(power)
            && site.decimal(last_operand(joint.left)).is_some_and(|size| size < 10.0)
        {
            let exponent = whole % if whole < 1000 { 10 } else { 100 };
            let rival = site.rename(power.span, format!("10^{exponent}"));
            let remark = format!("`{whole}` is a plain number here, not 10^{exponent}");
            offers.add(site, Stance::Note, power.span).saying(remark).or(rival);
        }
    }
}

/// `1.5 e-3`.
pub fn detached_exponent(site: &Site, offers: &mut Offers) {
    let name = site.of(site.expr);
    let Some(digits) = name.strip_prefix(['e', 'E']).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
    else {
        return;
    };
    let Some(number) = site.amount().filter(|number| site.decimal(number).is_some() && !site.is_variable(name)) else {
        return;
    };
    // `e-3` is a subtraction from the phrase that ends in `e`.
    let Some(phrase) = site.parent() else { return };
    let next = site.path.iter().rev().take(4).find_map(|above| match &above.kind {
        Kind::Chain(_, links) => links.iter().find(|link| link.operand.span.start() >= phrase.span.end()),
        _ => None,
    });
    let signed = next.filter(|link| matches!(link.operator, Operator::Add | Operator::Subtract) && digits.is_empty());
    let exponent = signed.map(|link| base_of(first_leaf(&link.operand))).filter(|exponent| {
        let gap = site.text(between(site.expr, exponent));
        let sign = if number.span.touches(site.expr.span) { gap.trim_start() } else { gap };
        sign.chars().count() == 1 && site.whole(exponent).is_some()
    });
    if exponent.is_none() && digits.is_empty() || site.names().is_unit(name) || !site.names().is_built_in(name) {
        return;
    }
    let span = number.span.to(exponent.unwrap_or(site.expr).span);
    let joined = site.replace(span, [Piece::Number(site.text(span).replace(' ', ""))]).meaning("one number");
    offers
        .add(site, Stance::Refuse, span)
        .saying(format!("a space cuts `{}` off from its exponent", site.quote(number.span)))
        .or(joined);
}

/// `[1,000, 2,000]`.
pub fn comma_in_number(site: &Site, offers: &mut Offers) {
    let (Kind::Array(items) | Kind::Call { arguments: items, .. }) = &site.expr.kind else { return };
    let gaps = || items.windows(2).map(|pair| (&pair[0], &pair[1], site.is_tight(between(&pair[0], &pair[1]))));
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
        let group = site.digits(after).split('.').next().unwrap_or_default();
        let is_thousands = group.len() == 3 && site.digits(before).len() <= 3;
        let is_padded = group.len() > 1 && group.starts_with('0');
        let is_doubtful = is_thousands && (is_padded || is_spaced_elsewhere || is_money)
            || is_in_pairs && matches!(site.expr.kind, Kind::Array(_));
        // In `round(1,234.56)`, only the second has decimals.
        let is_lopsided = is_thousands && items.len() == 2 && site.digits(after).contains('.');
        if (is_doubtful || is_lopsided) && site.whole(before).is_some() && site.decimal(after).is_some() {
            let (span, comma) = (before.span.to(after.span), between(before, after));
            let one = [site.digits(before), site.digits(after)].join(if is_thousands { "" } else { "." });
            let one = site.replace(span, [Piece::Number(one)]).meaning("one number");
            if !is_doubtful {
                offers
                    .add(site, Stance::Note, span)
                    .saying(format!("`{}` is two numbers here", site.quote(span)))
                    .or(one);
                return;
            }
            let place = offers.add(site, Stance::Refuse, span);
            place.saying(format!("the comma in `{}` could be part of a number, or separate two", site.quote(span)));
            place.or(one);
            if !is_money {
                place.or(site.insert(comma.end(), [Piece::Space]).meaning("two"));
            }
            return;
        }
    }
}

/// `100 200`, which may be two numbers. A group that starts with a zero settles it.
pub fn spaced_digits(site: &Site, offers: &mut Offers) {
    let Some(text) = site.unusual_digits(site.expr).filter(|number| number.contains(' ')) else { return };
    let mut groups = text.split(' ').skip(1).filter(|group| group.starts_with(|c: char| c.is_ascii_digit())).peekable();
    if text.contains('×') || groups.peek().is_none() || groups.any(|group| group.starts_with('0')) {
        return;
    }
    let (span, joined) = (site.expr.span, [Piece::Number(text.replace(' ', ""))]);
    if site.path.iter().rev().take(2).any(|above| matches!(above.kind, Kind::Array(_) | Kind::Call { .. })) {
        let place = offers
            .add(site, Stance::Refuse, span)
            .saying(format!("`{}` could be one number or several", excerpt(text)));
        place
            .or(site.replace(span, joined).meaning("one"))
            .or(site.rename(span, text.replace(' ', ", ")).meaning("several"));
    } else {
        offers.add(site, Stance::Replace, span).guess().aloud().or(site.replace(span, joined).meaning("one number"));
    }
}

/// `2x10^6`, `3 x pi` and `12000 x g`.
pub fn x_as_times(site: &Site, offers: &mut Offers) {
    let name = site.of(site.expr);
    let Some(rest) =
        name.strip_prefix(['x', 'X']).filter(|_| site.is_unknown(site.expr) && !site.is_variable(&name[..1]))
    else {
        return;
    };
    let next =
        site.in_phrase().and_then(|(factors, index)| factors.get(index + 1)).filter(|next| next.join == Join::Space);
    let follows_value = site.in_phrase().is_some_and(|(_, index)| index > 0);
    let is_gravity = |g: &Expr| site.is_built_in(g, &["g", "G"]) && site.amount().is_some();
    let own = site.expr.span;
    let (span, rival) = match (rest, next.map(|next| &next.expr)) {
        ("g" | "G", _) if site.amount().is_some() => (own, gravity(site, own)),
        ("", Some(g)) if is_gravity(g) => (own.to(g.span), gravity(site, own.to(g.span))),
        ("", Some(_)) if follows_value => (own, site.operate(own, Operator::Multiply)),
        _ if !rest.starts_with(|c: char| c.is_ascii_digit()) || !(follows_value || site.is_unit_text) => return,
        _ => {
            // `x10E9/L` and `x10*9/L`.
            let number = match rest.strip_prefix("10").and_then(|rest| rest.strip_prefix(['e', 'E'])) {
                Some(exponent) => format!("10^{exponent}"),
                None => rest.replace(['x', 'X'], " × "),
            };
            let times = [Piece::Space, Piece::Operator(Operator::Multiply), Piece::Space];
            let rival = site.replace(own, [&times[..3 * usize::from(follows_value)], &[Piece::Units(number)]].concat());
            match star_before_count(site).filter(|_| rest == "10") {
                Some((star, _)) => (own.to(star), rival.and(site.replace(star, [Piece::Caret]))),
                None => (own, rival),
            }
        }
    };
    offers.add(site, Stance::Replace, span).or(rival);
}

fn gravity(site: &Site, span: Span) -> Rival {
    site.replace(span, [Piece::Space, Piece::Name("gn".to_owned())])
}

/// `12000 × g`.
pub fn times_gravity(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| site.text(joint.gap).trim() == "×") {
        if matches!((&joint.left.kind, &joint.right.kind), (Kind::Number, Kind::UnitName))
            && site.is_built_in(joint.right, &["g"])
        {
            offers
                .add(site, Stance::Replace, joint.left.span.to(joint.right.span))
                .or(gravity(site, joint.gap.to(joint.right.span)));
        }
    }
}

/// The `*` and the `9` of `*9`, if those follow this node.
fn star_and_exponent<'a>(site: &Site<'a>) -> Option<(Span, &'a Expr)> {
    let own = site.expr.span;
    if site.after(own) != "*" {
        return None;
    }
    let links = site
        .path
        .iter()
        .rev()
        .take(2)
        .find_map(|above| if let Kind::Chain(_, links) = &above.kind { Some(links) } else { None })?;
    let exponent = first_leaf(&links.get(links.partition_point(|link| link.operand.span.start() < own.end()))?.operand);
    matches!(exponent.kind, Kind::Number).then(|| (between(site.expr, exponent), exponent))
}

/// The same, if a slash follows them: `*9/L`.
fn star_before_count<'a>(site: &Site<'a>) -> Option<(Span, &'a Expr)> {
    let (star, exponent) = star_and_exponent(site)?;
    let is_before_slash = site.after(exponent.span).trim_start().starts_with(SLASHES);
    (is_before_slash && site.whole(exponent).is_some()).then_some((star, exponent))
}

/// How sure it is that this number, if it is 10, and the `exponent` after its `*` are a power of ten.
fn stance_on_star(site: &Site, exponent: &Expr) -> Option<Stance> {
    let after = site.after(exponent.span).trim_start();
    let next_word = after.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    let is_before_slash = after.starts_with(SLASHES);
    let follows_number = site.amount().is_some();
    if is_before_slash && (site.is_unit_text || follows_number) {
        return Some(Stance::Replace);
    }
    let is_below_unit = site.unit_above().is_some_and(|unit| !unit.is_empty() && !site.is_variable(unit));
    if is_below_unit && !next_word.is_empty() {
        return Some(if readings::is_counted_thing(next_word) { Stance::Replace } else { Stance::Note });
    }
    let is_per_unit = after.strip_prefix(SLASHES).is_some_and(|below| below.starts_with(char::is_alphabetic));
    (is_per_unit && matches!(site.whole(exponent), Some(3 | 6 | 9 | 12))).then_some(Stance::Note)
}

/// `10*9/L`, `10E9/L` and `/10*6 cells`.
pub fn counted_power(site: &Site, offers: &mut Offers) {
    let own = site.expr.span;
    if site.is_unit_text
        && let Some(exponent) = site.digits(site.expr).strip_prefix("10").and_then(|rest| rest.strip_prefix(['e', 'E']))
        && is_decimal(exponent)
        && site.following().starts_with(SLASHES)
    {
        offers.add(site, Stance::Replace, own).alike(exponent).aloud().or(site.rename(own, format!("10^{exponent}")));
    }
    let Some((star, exponent)) = star_and_exponent(site) else { return };
    let Some(stance) = stance_on_star(site, exponent) else { return };
    if site.digits(site.expr) == "10" && site.whole(exponent).is_some() {
        let span = own.to(exponent.span);
        let place = offers.add(site, stance, span).alike(site.digits(exponent));
        place.saying(format!("`{}` is a product here", site.quote(span))).or(site.replace(star, [Piece::Caret]));
    }
}

/// `[c]-2`.
pub fn power_of_constant(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| site.is_hyphen(*joint)) {
        let (constant, exponent) = (last_leaf(joint.left), first_operand(joint.right));
        if matches!(constant.kind, Kind::Array(_))
            && site.whole(exponent).is_some()
            && site.names().is_dimensional_constant(site.digits(constant))
        {
            offers
                .add(site, Stance::Replace, constant.span.to(exponent.span))
                .or(site.replace(joint.gap, NEGATIVE_POWER));
        }
    }
}
