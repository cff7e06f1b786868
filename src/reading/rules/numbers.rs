//! Rules on how numbers are written.

use crate::error::{Span, excerpt};
use crate::number::vulgar_fraction;
use crate::reading::Stance;
use crate::reading::site::{
    Joint, Offers, Site, base_of, between, factors_of, first_leaf, first_operand, last_leaf, last_operand, measure,
};
use crate::syntax::{Expr, Join, Kind, Names, Operator};

/// `1-1/2 in`.
pub fn mixed_number(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| site.is_hyphen(*joint)) {
        let (whole, fraction) = (last_leaf(joint.left), first_leaf(joint.right));
        let is_proper = |text: &str| {
            let parts = text.split_once('/').and_then(|(a, b)| a.parse::<u64>().ok().zip(b.parse::<u64>().ok()));
            parts.is_some_and(|(numerator, denominator)| numerator < denominator)
                || text.starts_with(|c| vulgar_fraction(c).is_some())
        };
        let has_unit = measure(first_operand(joint.right)).is_some() && is_proper(site.of(fraction));
        // A line or a cell that gets its unit from elsewhere.
        let is_all = site.setting.outer_unit.is_some() && site.path.is_empty() && is_proper(site.of(joint.right));
        if site.whole(whole).is_some() && (has_unit || is_all) {
            let end = if has_unit { fraction } else { joint.right };
            offers.add(site, Stance::Correction, whole.span.to(end.span)).or(site.replace(joint.gap, " "));
        }
    }
}

/// `6.674e-11(15)`.
pub fn late_uncertainty(site: &Site, offers: &mut Offers) {
    let [number, bracket, ..] = site.factors() else { return };
    let (Kind::Number, Kind::Group(digits)) = (&number.expr.kind, &bracket.expr.kind) else { return };
    let text = site.of(&number.expr);
    if let Some(at) = text.find(['e', 'E']).filter(|_| text.contains('.') && !text.contains('('))
        && number.expr.span.touches(bracket.expr.span)
        && site.whole(digits).is_some()
    {
        let span = number.expr.span.to(bracket.expr.span);
        let respelled = format!("{}({}){}", &text[..at], site.of(digits), &text[at..]);
        offers.add(site, Stance::Correction, span).or(site.replace(span, respelled));
    }
}

/// The whole exponent of `10^-3` or `10³`, if `expr` is such a power.
fn exponent_of_ten(site: &Site, expr: &Expr) -> Option<String> {
    let Kind::Power(pair) = &expr.kind else { return None };
    match &pair[1].kind {
        _ if site.of(&pair[0]) != "10" => None,
        Kind::Exponent { numerator, denominator: 1 } => Some(numerator.to_string()),
        Kind::Negative(inner) => site.whole(inner).map(|size| format!("-{size}")),
        _ => site.whole(&pair[1]).map(|size| size.to_string()),
    }
}

/// `3 x 10^8` is one number, also after a slash. With `*` it is one only to some.
pub fn times_ten(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| joint.operator == Operator::Multiply) {
        let (number, power) = (last_operand(joint.left), first_leaf(joint.right));
        let Some(exponent) = site.decimal(number).and_then(|_| exponent_of_ten(site, power)) else { continue };
        let rival = site.replace(Span::new(number.span.end(), power.span.end()), format!("e{exponent}"));
        let span = number.span.to(power.span);
        match site.text(joint.gap).trim() {
            _ if matches!(joint.left.kind, Kind::Chain(..)) => {}
            "x" | "X" | "×" => {
                offers.add(site, Stance::Correction, span).or(rival);
            }
            _ if joint.before == Some(Operator::Divide) => {
                let remark = format!("only `{}` divides, and `{}` then multiplies", site.of(number), site.of(power));
                offers.add(site, Stance::Noted, span).saying(remark).or(rival);
            }
            _ => {}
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
        let before = site.source[..ten.span.start()].trim_end();
        let has_unit = measure(first_operand(joint.right)).is_some();
        if site.of(ten) != "10" || site.whole(exponent).is_none_or(|size| size > 99) {
            continue;
        }
        let (span, rival) = (ten.span.to(exponent.span), site.replace(joint.gap, "^-").meaning("a power of ten"));
        if before.ends_with(['x', 'X', '×']) {
            offers.add(site, Stance::Preferred, span).aloud().or(rival);
        } else if before.ends_with(['*', '·']) && has_unit {
            offers.add(site, Stance::Noted, span).saying(format!("`{}` is a subtraction", site.text(span))).or(rival);
        }
    }
}

/// `10-20 mg` and `10-6 M`.
pub fn dash_between_numbers(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| site.is_hyphen(*joint)) {
        let (low, high) = (last_operand(joint.left), first_operand(joint.right));
        let (low_number, low_units) = measure(low).unwrap_or((low, &[]));
        let high_number = measure(high).map(|(number, _)| number).or(site.setting.outer_unit.and(Some(high)));
        let Some((first, last)) = site.decimal(low_number).zip(high_number.and_then(|number| site.decimal(number)))
        else {
            continue;
        };
        let (span, high_number) = (low.span.to(high.span), first_leaf(high));
        let same_unit = low_units
            .iter()
            .map(|unit| site.of(&unit.expr))
            .eq(factors_of(high).iter().skip(1).map(|unit| site.of(&unit.expr)));
        let is_range = first < last && (low_units.is_empty() || same_unit);
        let is_round = is_range && last % 5.0 == 0.0;
        let is_power = site.of(low) == "10"
            && std::ptr::eq(low, joint.left)
            && site.whole(high_number).is_some_and(|size| size < 40)
            && !is_round;
        if !is_range && !is_power {
            continue;
        }
        let place =
            offers.add(site, Stance::Noted, span).saying(format!("`{}` is a subtraction", excerpt(site.text(span))));
        if is_range {
            let ends = format!("[{}, {}]", site.of(low_number), site.of(high_number));
            place.or(site.replace(low.span.to(high_number.span), ends).meaning("the ends of a range"));
        }
        if is_power {
            place.or(site.replace(joint.gap, "^-").meaning("a power of ten"));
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
    let (rest, is_spaced) = (&site.source[site.expr.span.end()..], !number.span.touches(site.expr.span));
    let signed = if is_spaced { rest } else { rest.trim_start() };
    let unsigned = signed.strip_prefix(['-', '−', '+']).filter(|_| digits.is_empty());
    let length = unsigned.map_or(0, |unsigned| unsigned.bytes().take_while(u8::is_ascii_digit).count());
    if length == 0 && digits.is_empty() || site.names().is_unit(name) || !site.names().is_built_in(name) {
        return;
    }
    let end = site.source.len() - unsigned.map_or(rest.len(), |unsigned| unsigned.len() - length);
    let span = Span::new(number.span.start(), end);
    let joined = site.replace(span, site.text(span).replace(' ', "")).meaning("one number");
    offers
        .add(site, Stance::Refusal, span)
        .saying(format!("a space cuts `{}` off from its exponent", site.of(number)))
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
        let (before, after) = (last_leaf(before), first_leaf(after));
        let group = site.of(after).split('.').next().unwrap_or_default();
        let is_thousands = group.len() == 3 && site.of(before).len() <= 3;
        let is_padded = group.len() > 1 && group.starts_with('0');
        let is_doubtful = is_thousands && (is_padded || is_spaced_elsewhere)
            || is_in_pairs && matches!(site.expr.kind, Kind::Array(_));
        if is_doubtful && site.whole(before).is_some() && site.decimal(after).is_some() {
            let (span, comma) = (before.span.to(after.span), between(before, after));
            let place = offers.add(site, Stance::Refusal, span);
            place.saying(format!(
                "the comma in `{}` could be part of a number, or separate two",
                excerpt(site.text(span))
            ));
            place.or(site.replace(comma, if is_thousands { "" } else { "." }).meaning("one number"));
            place.or(site.replace(comma, ", ").meaning("two"));
            return;
        }
    }
}

/// `100 200`, which may be two numbers. A group that starts with a zero settles it.
pub fn spaced_digits(site: &Site, offers: &mut Offers) {
    let text = site.of(site.expr);
    let mut groups = text.split(' ').skip(1).filter(|group| group.starts_with(|c: char| c.is_ascii_digit())).peekable();
    if !matches!(site.expr.kind, Kind::Number)
        || text.contains('×')
        || groups.peek().is_none()
        || groups.any(|group| group.starts_with('0'))
    {
        return;
    }
    let (span, joined) = (site.expr.span, text.replace(' ', ""));
    if site.path.iter().rev().take(2).any(|above| matches!(above.kind, Kind::Array(_) | Kind::Call { .. })) {
        let place = offers
            .add(site, Stance::Refusal, span)
            .saying(format!("`{}` could be one number or several", excerpt(text)));
        place
            .or(site.replace(span, joined).meaning("one"))
            .or(site.replace(span, text.replace(' ', ", ")).meaning("several"));
    } else {
        offers.add(site, Stance::Preferred, span).aloud().or(site.replace(span, joined).meaning("one number"));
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
    let (span, text) = match (rest, next.map(|next| &next.expr)) {
        ("g" | "G", _) if site.amount().is_some() => (site.expr.span, " gn".to_owned()),
        ("", Some(g)) if is_gravity(g) => (site.expr.span.to(g.span), " gn".to_owned()),
        ("", Some(_)) if follows_value => (site.expr.span, " * ".to_owned()),
        _ if !rest.starts_with(|c: char| c.is_ascii_digit()) || !(follows_value || site.is_unit_text) => return,
        _ => {
            // `x10E9/L` and `x10*9/L`.
            let after = &site.source[site.expr.span.end()..];
            let is_starred = rest == "10"
                && after
                    .strip_prefix('*')
                    .is_some_and(|digits| digits.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with('/'));
            let number = match rest.strip_prefix("10").and_then(|rest| rest.strip_prefix(['e', 'E'])) {
                Some(exponent) => format!("10^{exponent}"),
                None if is_starred => "10^".to_owned(),
                None => rest.replace(['x', 'X'], " × "),
            };
            let span = Span::new(site.expr.span.start(), site.expr.span.end() + usize::from(is_starred));
            (span, format!("{}{number}", if follows_value { " × " } else { "" }))
        }
    };
    offers.add(site, Stance::Correction, span).or(site.replace(span, text));
}

/// `12000 × g`.
pub fn times_gravity(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| site.text(joint.gap).trim() == "×") {
        if matches!(joint.left.kind, Kind::Number)
            && matches!(joint.right.kind, Kind::UnitName)
            && site.is_built_in(joint.right, &["g"])
        {
            let rival = site.replace(joint.gap.to(joint.right.span), " gn");
            offers.add(site, Stance::Correction, joint.left.span.to(joint.right.span)).or(rival);
        }
    }
}

/// `10*9/L` and `10E9/L`, as a unit.
pub fn counted_power(site: &Site, offers: &mut Offers) {
    let text = site.of(site.expr);
    if !site.is_unit_text || !text.starts_with("10") {
        return;
    }
    let rest = &site.source[site.expr.span.start() + 2..];
    let Some(digits) = rest.strip_prefix(['*', 'e', 'E']) else { return };
    let length = digits.bytes().take_while(u8::is_ascii_digit).count();
    if length > 0 && digits[length..].trim_start().starts_with('/') {
        let start = site.expr.span.start();
        let rival = site.replace(Span::new(start + 2, start + 3), "^");
        offers
            .add(site, Stance::Correction, Span::new(start, start + 3 + length))
            .alike(&digits[..length])
            .aloud()
            .or(rival);
    }
}

/// `[c]-2`.
pub fn power_of_constant(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| site.is_hyphen(*joint)) {
        let (constant, exponent) = (last_leaf(joint.left), first_operand(joint.right));
        if matches!(constant.kind, Kind::Array(_))
            && site.whole(exponent).is_some()
            && site.names().is_dimensional_constant(site.of(constant))
        {
            offers.add(site, Stance::Correction, constant.span.to(exponent.span)).or(site.replace(joint.gap, "^-"));
        }
    }
}

/// `1.2 ± 0.1 × 10^-3 M`, where the power is part of the uncertainty's number.
pub fn power_on_uncertainty(site: &Site, offers: &mut Offers) {
    let Some(joint) = site.joints().next() else { return };
    let (value, deviation) = (last_operand(joint.left), base_of(first_leaf(joint.right)));
    let Some(size) = site.decimal(value) else { return };
    let (span, text) = (site.expr.span, site.of(deviation));
    if let Some(at) = text.find(['e', 'E', '×']).filter(|_| matches!(deviation.kind, Kind::Number)) {
        let digits = text[..at].trim_end();
        let decimals = |number: &str| number.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let is_alike =
            text[at..].starts_with('×') || decimals(digits) == decimals(site.of(value)) && decimals(digits) > 0;
        if is_alike && digits.parse::<f64>().is_ok_and(|own| own < size) {
            let exponent = crate::number::Literal::new(text).exponent();
            let power = Span::new(deviation.span.start() + digits.len(), deviation.span.end());
            let rival = site
                .insert(span.start(), "(")
                .and(site.replace(power, format!(")e{exponent}")))
                .meaning("the power on both");
            offers.add(site, Stance::Noted, span).saying("the power of ten is on the uncertainty alone").or(rival);
        }
    } else if let Some(Kind::Chain(_, links)) = site.parent().map(|parent| &parent.kind)
        && let Some(link) = links.iter().take(8).find(|link| link.operand.span.start() >= span.end())
        && let Some(exponent) =
            exponent_of_ten(site, first_leaf(&link.operand)).filter(|_| link.operator == Operator::Multiply)
        && site.decimal(joint.right).is_some()
    {
        let power = Span::new(span.end(), first_leaf(&link.operand).span.end());
        let rival = site.replace(power, format!("e{exponent}")).meaning("the power on the uncertainty alone");
        offers
            .add(site, Stance::Noted, span.to(power))
            .saying("the power of ten is on the value and its uncertainty")
            .or(rival);
    }
}

/// `9.81 +- 0.02`.
pub fn plus_minus_in_ascii(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| joint.operator == Operator::Add && site.text(joint.gap).ends_with('+')) {
        let Kind::Negative(deviation) = &first_operand(joint.right).kind else { continue };
        let sign = Span::new(joint.gap.start(), deviation.span.start());
        let (span, rival) =
            (last_operand(joint.left).span.to(deviation.span), site.replace(sign, " ± ").meaning("an uncertainty"));
        let stance = if site.text(sign).ends_with(' ') { Stance::Spelling } else { Stance::Noted };
        offers.add(site, stance, span).saying("`+-` adds a negative number").or(rival);
    }
}

pub fn tolerance(site: &Site, offers: &mut Offers) {
    for joint in site.joints() {
        match joint.operator {
            Operator::Add if site.text(joint.gap).ends_with(" +") => two_sided_tolerance(site, joint, offers),
            Operator::PlusMinus if site.setting.outer_unit.is_none() => spaced_percent(site, joint, offers),
            _ => {}
        }
    }
}

/// `10 +0.1/-0.2 mm` and `10 +0.1 -0.2 mm`.
fn two_sided_tolerance(site: &Site, joint: Joint, offers: &mut Offers) {
    let upper = first_leaf(joint.right);
    let after = &site.source[upper.span.end()..];
    let has_slash = after.starts_with("/-") || after.starts_with(" / -");
    let is_small_pair =
        joint.before.is_none() && joint.rest.len() == 1 && site.of(upper).starts_with('0') && after.starts_with(" -0");
    if site.decimal(upper).is_none() || !(has_slash || is_small_pair) {
        return;
    }
    // Among bare numbers, a script may have meant the quotient or the sum.
    let stance = match (has_slash, site.setting.any_name(|_| true)) {
        (true, true) => Stance::Refusal,
        (false, false) => return,
        _ => Stance::Noted,
    };
    let remark = "a tolerance with two sides has no single value; give the middle and `±`, or both ends as an array";
    offers.add(site, stance, last_operand(joint.left).span.to(joint.right.span)).saying(remark);
}

/// `50 ± 2 %`.
fn spaced_percent(site: &Site, joint: Joint, offers: &mut Offers) {
    let (value, [deviation, percent]) = (last_operand(joint.left), factors_of(joint.right)) else { return };
    if site.of(&percent.expr) == "%" && !deviation.expr.span.touches(percent.expr.span) && site.decimal(value).is_some()
    {
        let remark = format!("`{}` is relative to the value", excerpt(site.of(joint.right)));
        let rival = site.bracket(value.span.to(deviation.expr.span)).meaning("percentage points");
        offers.add(site, Stance::Noted, value.span.to(joint.right.span)).saying(remark).or(rival);
    }
}
