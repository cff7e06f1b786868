//! Rules on names that are a unit and also a variable or a constant.

use super::parameters::SELDOM_LAST;
use crate::catalog::readings::{self, Symbols};
use crate::error::{Span, excerpt};
use crate::quantity::{Findings, Value};
use crate::reading::place::Worth;
use crate::reading::site::{Offers, Site, base_of, between, factors_of, first_leaf, last_leaf, measure};
use crate::reading::{Part, Rival, Setting, Stance};
use crate::syntax::{Expr, Factor, Join, Kind, Names, Operator, Piece};

/// The first name in `expr`, if that is unit text in which every name is a variable too: `g`, `v^2`, `√(L/g)`.
pub(super) fn hidden_variable<'a>(site: &Site<'a>, expr: &'a Expr) -> Option<&'a str> {
    let (mut first, mut are_all) = (None, true);
    expr.walk(&mut |inner| {
        if matches!(inner.kind, Kind::UnitName) {
            are_all = are_all && site.is_variable(site.of(inner));
            first = first.or(Some(site.of(inner)));
        }
    });
    first.filter(|_| are_all && base_of(expr).is_unit_text())
}

/// This phrase with the operators written out around each factor that `is_variable`, so that its name stands alone.
pub(super) fn written_out(site: &Site, is_variable: &dyn Fn(&Factor) -> bool) -> Rival {
    let factors = site.factors();
    let mut rival = Rival::default();
    let mut operator = Operator::Multiply;
    for pair in factors.windows(2) {
        operator = match pair[1].join {
            // `3 m/s t` is a speed times a time.
            Join::Space if is_variable(&pair[1]) && !is_variable(&pair[0]) && pair[0].expr.is_unit_text() => {
                Operator::Multiply
            }
            Join::Space => operator,
            Join::Times => Operator::Multiply,
            Join::Over => Operator::Divide,
        };
        let takes_unit =
            pair[0].expr.is_unit_text() || pair[1].join == Join::Space && pair[0].expr.span == factors[0].expr.span;
        let keeps_unit = pair[1].expr.is_unit_text() && !is_variable(&pair[1]) && takes_unit;
        if !keeps_unit || is_variable(&pair[0]) {
            rival = rival.and(site.operate(between(&pair[0].expr, &pair[1].expr), operator));
        }
    }
    let is_tightly_held = site.parent().is_some_and(|parent| match &parent.kind {
        Kind::Chain(_, links) => {
            matches!(links[0].operator, Operator::Multiply | Operator::Divide | Operator::Modulo | Operator::PlusMinus)
        }
        kind => matches!(kind, Kind::Mixed(_)),
    });
    if is_tightly_held { rival.and(site.bracket(site.expr.span)) } else { rival }
}

/// For the unknown after a number: it is meant in `2 t + 3 == 7`, but hardly in `2 * V == 5 V`.
fn stance_on_unknown(site: &Site, equation: &Expr, unknown: &str) -> Option<Stance> {
    let (mut stands_alone, mut has_units, mut has_bare_term) = (false, false, false);
    let mut as_unit = 0;
    equation.walk(&mut |expr| match &expr.kind {
        Kind::Name => stands_alone |= site.of(expr) == unknown,
        Kind::UnitName if site.of(expr) == unknown => as_unit += 1,
        Kind::UnitName => has_units = true,
        Kind::Chain(first, links)
            if matches!(links[0].operator, Operator::Add | Operator::Subtract | Operator::Compare(_)) =>
        {
            let mut terms = links.iter().map(|link| &link.operand).chain([&**first]);
            has_bare_term |= terms.any(|term| matches!(term.kind, Kind::Number) && site.digits(term) != "0");
        }
        _ => {}
    });
    match (has_units, stands_alone) {
        (false, false) => Some(Stance::Replace),
        (false, true) => Some(if has_bare_term || unknown == "t" { Stance::Replace } else { Stance::Note }),
        // Otherwise the equation would have no unknown.
        (true, false) if as_unit == 1 => Some(Stance::Replace),
        (true, _) => None,
    }
}

/// Whether `name` also stands as a variable in the input, with another dimension than the `unit` of that name.
fn is_used_as_other_kind(site: &Site, name: &str, unit: &Expr) -> bool {
    let Some((Value::Quantity(variable), unit)) = site.names().variable(name).zip(site.unit(base_of(unit))) else {
        return false;
    };
    variable.dimension() != unit.dimension() && stands_as_variable(site, name)
}

pub(super) fn stands_as_variable(site: &Site, name: &str) -> bool {
    site.setting.any_node(|root, expr| matches!(expr.kind, Kind::Name) && root.name_of(expr) == name)
}

/// `1/2 m v^2` and `2 g h`: after a number, the name of a variable is read as a unit.
pub fn variable_as_unit(site: &Site, offers: &mut Offers) {
    let Some((_, rest)) = site.factors().split_first().filter(|_| !site.is_unit_text) else { return };
    let is_hidden = |factor: &Factor| hidden_variable(site, &factor.expr).is_some();
    let Some((first, name)) = rest.iter().find_map(|factor| Some((factor, hidden_variable(site, &factor.expr)?)))
    else {
        return;
    };
    let is_bracket = matches!(base_of(&first.expr).kind, Kind::Group(_));
    let has_values = rest.iter().any(|factor| !factor.expr.is_unit_text());
    let has_units = rest.iter().any(|factor| factor.expr.is_unit_text() && !is_hidden(factor));
    // In `f(t) = 2 t` the tonne is hardly meant.
    let is_unused = site.setting.parameters.contains(&name) && !stands_as_variable(site, name);
    let mut is_picked = false;
    let stance = match () {
        () if let Some(stance) =
            site.solving_for(name).and_then(|equation| stance_on_unknown(site, equation, name)) =>
        {
            stance
        }
        () if has_values && !has_units && rest.iter().all(|factor| factor.join == Join::Space) => Stance::Replace,
        () if !has_units && rest.len() == 1 && site.text(first.expr.span).starts_with(['√', '∛']) => {
            Stance::Replace
        }
        () if has_values || is_unused || rest.iter().any(|factor| factor.join != Join::Space && is_hidden(factor)) => {
            is_picked = true;
            Stance::Note
        }
        () if is_bracket && !has_units => Stance::Note,
        () if rest.len() == 1 && is_used_as_other_kind(site, name, &first.expr) => Stance::Note,
        // The value of a parameter is not known yet, so it may be of any kind.
        () if rest.len() == 1 && site.setting.parameters.contains(&name) => Stance::Note,
        () if rest.len() > 1 && (!has_units || SELDOM_LAST.contains(&name) && first.expr.span != rest[0].expr.span) => {
            Stance::Note
        }
        () => Stance::Fallback,
    };
    let remark = format!("`{}` is read as a unit here, not as the variable", excerpt(name));
    let is_variable = |factor: &Factor| site.is_variable(site.of(base_of(&factor.expr))) || is_hidden(factor);
    let rival = written_out(site, &is_variable).meaning("your variables");
    let place = offers.add(site, stance, site.expr.span).guess_if(is_picked || stance == Stance::Replace);
    place.also_fallback().saying(remark).or(rival);
}

/// `50 km / h`, where `h` is a variable.
pub fn unit_as_variable(site: &Site, offers: &mut Offers) {
    for joint in
        site.joints().filter(|joint| matches!(joint.right.kind, Kind::Name) || joint.operator == Operator::Subtract)
    {
        let (next, is_over) = (first_leaf(joint.right), joint.operator == Operator::Divide);
        let name = site.of(next);
        if !matches!(next.kind, Kind::Name)
            || !last_leaf(joint.left).is_unit_text()
            || !site.is_variable(name)
            || !site.names().is_unit(name)
        {
            continue;
        }
        let span = joint.left.span.to(next.span);
        if site.is_hyphen(joint) {
            offers.add(site, Stance::Fallback, span).or(site.replace(joint.gap, [Piece::Space]).meaning("the unit"));
        } else if is_over && measure(joint.left).is_some() && site.setting.parameters.is_empty() {
            let is_customary = matches!(name, "h" | "s" | "min" | "hr" | "day" | "kg" | "mol" | "mL");
            let stance = if is_customary { Stance::Note } else { Stance::Fallback };
            let place = offers.add(site, stance, span).saying(format!("`{name}` is your variable here"));
            place
                .also_fallback()
                .worth(Worth::IfRivalIsNamed)
                .or(site.replace(joint.gap, [Piece::Operator(Operator::Divide)]).meaning("the unit"));
        }
    }
}

/// `70 kg * g` and `kB * 300 K`: a unit without a number, in a product.
pub fn unit_or_constant(site: &Site, offers: &mut Offers) {
    let name = site.of(site.expr);
    let (constant, gloss) = match name {
        "g" => ("[g]", "standard gravity"),
        "h" => ("[h]", "the Planck constant"),
        "G" => ("[G]", "the gravitational constant"),
        "F" => ("[F]", "the Faraday constant"),
        "kB" | "kb" => ("k_B", "the Boltzmann constant"),
        "NA" | "Na" => ("N_A", "the Avogadro constant"),
        "me" => ("m_e", "the electron's mass"),
        "mp" => ("m_p", "the proton's mass"),
        _ => return,
    };
    if site.is_unit_text || !site.is_built_in(site.expr, &[name]) || site.is_variable(name) {
        return;
    }
    let product = site.path.iter().rev().find(|above| !matches!(above.kind, Kind::Power(_)));
    let (has_value, leads) = match product.map(|product| (product, &product.kind)) {
        Some((product, Kind::Chain(_, links))) if !matches!(links[0].operator, Operator::Add | Operator::Subtract) => {
            (!product.is_unit_text(), product.span.start() == site.expr.span.start())
        }
        Some((product, Kind::Phrase(factors))) => {
            let is_formula = factors.iter().any(|factor| matches!(base_of(&factor.expr).kind, Kind::Name));
            (is_formula, is_formula && product.span.start() == site.expr.span.start())
        }
        _ => (false, false),
    };
    let is_alone = site.in_phrase().is_none();
    let stance = match () {
        () if has_value && matches!(site.expr.kind, Kind::UnitName) => Stance::Note,
        () if has_value || is_alone || site.amount().is_none() && !site.is_after_slash() => Stance::Fallback,
        // `2 G Msun`.
        () if name != "g"
            && site
                .in_phrase()
                .and_then(|(factors, index)| factors.get(index + 1))
                .is_some_and(|next| next.join == Join::Space) =>
        {
            Stance::Fallback
        }
        () => return,
    };
    let place =
        offers.add(site, stance, site.expr.span).of_name().alike(name).saying(format!("`{name}` is read as a unit"));
    place.worth(if leads { Worth::EvenIfRivalFails } else { Worth::IfRivalIsNamed });
    place.also_fallback().or(site.rename(site.expr.span, constant).meaning(gloss));
}

/// `C` as degrees Celsius, `e` as the charge.
pub fn second_reading(setting: &Setting, _: &Findings, mut met: Symbols, offers: &mut Offers) {
    if !setting.has_failed {
        return;
    }
    for root in setting.roots {
        root.expr.walk(&mut |expr: &Expr| {
            let name = root.name_of(expr);
            let is_name =
                matches!(expr.kind, Kind::UnitName | Kind::Name) && setting.surroundings.names.is_built_in(name);
            if let Some((symbol, _)) = readings::second(name).filter(|_| is_name) {
                met = met.with(symbol);
            }
        });
    }
    for (symbols, reading) in met.each() {
        let place = offers.add_typed(Part::Value, Stance::Fallback, Span::default(), reading.symbol);
        let rival = Rival { symbols, gloss: reading.second, ..Rival::default() };
        place.of_name().alike(reading.symbol).or(rival.of_kind(reading.kind));
    }
}

/// `1/2 mv^2` and `2πr`.
pub fn variables_run_together(site: &Site, offers: &mut Offers) {
    const MOST_LETTERS: usize = 5;
    let word = site.of(site.expr);
    let letters = word.char_indices().map(|(at, letter)| &word[at..at + letter.len_utf8()]);
    let is_value = |name: &str| site.is_variable(name) || site.names().is_constant(name);
    let is_sure = |letter: &str| letter == "π" || site.is_variable(letter);
    if site.is_unit_text || word.len() == 1 || !letters.clone().take(MOST_LETTERS).any(is_sure) {
        return;
    }
    // `RC` is the ronnacoulomb, which nobody means, while `mg` is an everyday unit.
    let is_unit_too = || {
        word.chars().count() > 1
            && site.in_phrase().is_none_or(|(_, index)| index == 0)
            && !is_value(word)
            && letters.clone().all(is_sure)
    };
    let stance = match () {
        () if site.is_unknown(site.expr) => Stance::Replace,
        () if !is_unit_too() => return,
        () if !site.names().has_customary_prefix(word) => Stance::Replace,
        () if site.is_after_slash() => Stance::Fallback,
        () => Stance::Note,
    };
    let apart = match word.strip_prefix('π').filter(|rest| is_value(rest)) {
        Some(rest) => format!("π {rest}"),
        None if letters.clone().count() <= MOST_LETTERS && letters.clone().all(is_value) => {
            Vec::from_iter(letters.clone()).join(" ")
        }
        None => return,
    };
    let remark = format!("`{word}` is read as a unit, not as a product of variables");
    // After a number, `g h` would be units again.
    let (span, rival) = match (site.amount(), site.in_phrase()) {
        (Some(amount), Some((factors, _))) if letters.clone().all(|letter| site.names().is_unit(letter)) => {
            let phrase = amount.span.to(factors[factors.len() - 1].expr.span);
            let product = site
                .operate(between(amount, site.expr), Operator::Multiply)
                .and(site.rename(site.expr.span, apart.replace(' ', " * ")));
            (phrase, product.and(site.bracket(phrase)))
        }
        _ => (site.expr.span, site.rename(site.expr.span, apart)),
    };
    offers.add(site, stance, span).guess_if(stance == Stance::Replace).also_fallback().saying(remark).or(rival);
}

/// `pi/4 (D^2 - d^2)`, `pi/4 d^2` and `1/(2π) √(k/m)`.
pub fn factor_after_divisor(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| joint.operator == Operator::Divide) {
        let [divisor, next, ..] = factors_of(joint.right) else { continue };
        let (gap, is_bracketed) = (between(&divisor.expr, &next.expr), matches!(divisor.expr.kind, Kind::Group(_)));
        let is_set_off = !site.is_tight(gap) || matches!(base_of(&next.expr).kind, Kind::Group(_));
        if (is_bracketed || site.is_tight(joint.gap) && is_set_off)
            && next.join == Join::Space
            && !site.is_unit_text
            && (!next.expr.is_unit_text() || hidden_variable(site, &next.expr).is_some())
        {
            let remark = format!("all of `{}` is below the line", site.quote(joint.right.span));
            let rival = site.operate(gap, Operator::Multiply);
            offers.add(site, Stance::Note, joint.right.span).also_fallback().saying(remark).or(rival);
        }
    }
}

/// `π(d/2)^2` and `m(v2 - v1)`, which look like calls.
pub fn factor_before_bracket(site: &Site, offers: &mut Offers) {
    let Kind::Call { name: span, arguments } = &site.expr.kind else { return };
    let name = site.text(*span);
    let is_scalar =
        || matches!(site.names().variable(name), Some(Value::Quantity(own)) if own.numbers.length().is_none());
    if site.setting.has_failed
        && arguments.len() == 1
        && (!site.names().is_function(name) || site.names().is_yielding_function(name))
        && (matches!(name, "pi" | "π") || is_scalar())
    {
        offers
            .add(site, Stance::Fallback, site.expr.span)
            .alike(name)
            .or(site.insert(span.end(), [Piece::Space]).meaning("a product"));
    }
}
