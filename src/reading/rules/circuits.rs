//! Rules on values as they are written in circuits: `4.7k`, `4k7`, `220R`, `4/0 AWG`.

use crate::error::Span;
use crate::reading::site::{Offers, Site};
use crate::reading::{Part, Stance};
use crate::syntax::{Expr, Join, Kind};

/// The power of ten of a prefix as engineers write it after a number.
fn power_of_prefix(letter: &str) -> Option<(i32, &'static str)> {
    Some(match letter {
        "p" => (-12, "pico"),
        "n" => (-9, "nano"),
        "u" | "µ" | "μ" => (-6, "micro"),
        "k" | "K" => (3, "a thousand"),
        "M" => (6, "a million"),
        "G" => (9, "a billion"),
        _ => return None,
    })
}

/// `4.7k`, `100n`, `1M ohm`.
pub fn prefix_alone(site: &Site, offers: &mut Offers) {
    let letter = site.of(site.expr);
    let Some(((power, gloss), (factors, _))) = power_of_prefix(letter).zip(site.in_phrase()) else { return };
    let Some(number) = site.amount().filter(|number| matches!(number.kind, Kind::Number) && !site.is_variable(letter))
    else {
        return;
    };
    if !site.is_built_in(&factors[1].expr, &[letter]) {
        return;
    }
    let touches = number.span.touches(site.expr.span);
    if !touches && site.decimal(number).is_none() {
        return;
    }
    let next = factors.get(2).filter(|next| next.join == Join::Space).map(|next| &next.expr);
    let is_before_ohm = next.is_some_and(|next| site.is_unit_where(next, |unit| &*unit.symbol == "Ω"));
    let stance = match letter {
        _ if is_before_ohm && (touches || letter != "k") => Stance::Preferred,
        "k" | "p" | "n" if touches => Stance::Preferred,
        "µ" | "μ" => Stance::Preferred,
        "k" if next.is_none_or(Expr::is_unit_text) && !site.following().starts_with(['*', '×']) => Stance::Noted,
        "u" if touches => Stance::Noted,
        _ if touches && site.setting.converts() || letter == "k" || next.is_some() => Stance::Fallback,
        "K" if touches => Stance::Fallback,
        _ => return,
    };
    let (span, usual) =
        (number.span.to(site.expr.span), if letter == "k" { "the Boltzmann constant" } else { "the dalton" });
    let scaled = |unit: &str| match site.decimal(number) {
        Some(_) => site.replace(Span::new(number.span.end(), span.end()), format!("e{power}{unit}")),
        None => site.replace(span, format!("({} * 1e{power}){unit}", site.of(number))),
    };
    let place = offers.add(site, stance, span).alike(letter).saying(format!("`{letter}` is {usual} here"));
    place.or(scaled("").meaning(gloss));
    if stance == Stance::Fallback && site.setting.has_failed && next.is_none() && power > 0 && is_circuit(site) {
        place.or(scaled(" ohm"));
    }
}

/// `4k7`, `4R7`, `3V3` and `220R`.
pub fn prefix_as_point(site: &Site, offers: &mut Offers) {
    let name = site.of(site.expr);
    let Some(letter) = name.get(..name.ceil_char_boundary(1)).filter(|letter| "RVkKMpnuµμ".contains(*letter)) else {
        return;
    };
    let Some(number) = site.amount().filter(|number| number.span.touches(site.expr.span)) else { return };
    let (digits, unit) =
        name[letter.len()..].split_at(name[letter.len()..].bytes().take_while(u8::is_ascii_digit).count());
    let span = number.span.to(site.expr.span);
    if site.is_variable(name) || !site.names().is_built_in(name) || !site.names().is_built_in(letter) {
        return;
    }
    if name == "R" && site.in_phrase().is_some_and(|(factors, _)| factors.len() == 2) {
        let rival = site.replace(site.expr.span, " ohm");
        offers.add(site, Stance::Noted, span).alike(name).saying("`R` is the gas constant here").or(rival);
    }
    if digits.is_empty() || site.whole(number).is_none() || !matches!(unit, "" | "F" | "H" | "Ω" | "ohm") {
        return;
    }
    let (stance, tail) = match (letter, power_of_prefix(letter)) {
        ("R", _) if unit.is_empty() && !site.following().starts_with(['o', 'O', 'Ω']) => {
            (Stance::Preferred, " ohm".to_owned())
        }
        ("R", _) => (Stance::Preferred, format!(" {unit}")),
        ("V", _) => (Stance::Preferred, " V".to_owned()),
        ("M", Some((power, _))) if !site.following().starts_with(['o', 'O', 'Ω']) && unit.is_empty() => {
            (Stance::Noted, format!("e{power}"))
        }
        (_, Some((power, _))) => (Stance::Preferred, format!("e{power} {unit}")),
        _ => return,
    };
    let rival = site.replace(site.expr.span, format!(".{digits}{}", tail.trim_end()));
    offers.add(site, stance, span).saying(format!("`{name}` is a power of the molar here")).or(rival);
}

/// `5 V / 4.7k -> mA`, once the `k` has been read as `e3`.
pub fn ohm_left_out(site: &Site, offers: &mut Offers) {
    if !site.setting.has_failed
        || site.is_unit_text
        || site.in_phrase().is_some()
        || !["e3", "e6"].iter().any(|end| site.of(site.expr).ends_with(end))
    {
        return;
    }
    if is_circuit(site) {
        offers.add(site, Stance::Fallback, site.expr.span).alike("").or(site.insert(site.expr.span.end(), " ohm"));
    }
}

fn is_circuit(site: &Site) -> bool {
    site.setting.any_name(|name| {
        let unit = site.names().find_unit(name).ok().flatten();
        unit.is_some_and(|unit| unit.single().is_some_and(|unit| matches!(&*unit.symbol, "V" | "A" | "F" | "H" | "Ω")))
    })
}

/// `00 AWG` and `4/0 AWG`, which count on below gauge 0.
pub fn aught_gauge(site: &Site, offers: &mut Offers) {
    let (size, gauge) = match (site.factors(), site.setting.outer_unit) {
        ([size, gauge, ..], _) => (&size.expr, site.of(&gauge.expr)),
        ([], Some(outer)) if site.path.is_empty() && site.part == Part::Value => (site.expr, outer),
        _ => return,
    };
    if !gauge.eq_ignore_ascii_case("AWG") || !site.names().is_built_in(gauge) {
        return;
    }
    let sizes = if let Kind::Array(elements) = &size.kind { elements } else { std::slice::from_ref(size) };
    for size in sizes {
        let below_zero = match site.of(size) {
            "1/0" => "0",
            "2/0" | "00" => "(-1)",
            "3/0" | "000" => "(-2)",
            "4/0" | "0000" => "(-3)",
            _ => continue,
        };
        offers.add(site, Stance::Correction, size.span).or(site.replace(size.span, below_zero));
    }
}
