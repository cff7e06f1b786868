//! Rules on values as they are written in circuits: `4.7k`, `4k7`, `220R`, `4/0 AWG`.

use crate::reading::place::Worth;
use crate::reading::site::{Notation, Offers, Site};
use crate::reading::{Part, Stance};
use crate::syntax::{Expr, Join, Kind, Names, Operator, Piece};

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
    if matches!(factors[0].expr.kind, Kind::Array(_))
        && factors[0].expr.span.touches(site.expr.span)
        && matches!(letter, "k" | "u")
        && !site.is_variable(letter)
    {
        let remark =
            format!("after an array, `{letter}` alone is no prefix; join it to its unit, or write `* 1e{power}`");
        offers.add(site, Stance::Note, site.expr.span).alike("array").saying(remark);
    }
    let Some(number) = site.amount().filter(|number| matches!(number.kind, Kind::Number) && !site.is_variable(letter))
    else {
        return;
    };
    if !site.is_built_in(&factors[1].expr, &[letter]) {
        return;
    }
    let touches = number.span.touches(site.expr.span);

    let next = factors.get(2).filter(|next| next.join == Join::Space).map(|next| &next.expr);
    let is_before_ohm = next.is_some_and(|next| site.is_unit_where(next, |unit| &*unit.symbol == "Ω"));
    let is_thermal = || {
        site.following().starts_with(['*', '×'])
            && site.setting.any_name(|name| {
                site.is_variable(name) || site.names().is_unit_among(name, &["K", "degC", "°C", "degF", "°F"])
            })
    };
    let stance = match letter {
        _ if is_before_ohm && (touches || letter != "k") => Stance::Replace,
        "k" | "p" | "n" if touches => Stance::Replace,
        "K" | "M" if touches && next.is_none() && is_in_parallel(site) => Stance::Replace,
        "µ" | "μ" => Stance::Replace,
        "k" if next.is_none_or(Expr::is_unit_text) && !is_thermal() => Stance::Note,
        "u" if touches => Stance::Note,
        "K" if touches
            && next.is_none()
            && !site.setting.converts()
            && !site.setting.has_failed
            && is_circuit(site) =>
        {
            let span = number.span.to(site.expr.span);
            let ohms = site.replace(site.expr.span, [Piece::Space, Piece::Name("kohm".to_owned())]);
            offers
                .add(site, Stance::Note, span)
                .alike("K")
                .saying("`K` is the kelvin here")
                .worth(Worth::IfRivalIsNamed)
                .or(ohms);
            return;
        }
        _ if !site.setting.has_failed => return,
        _ if letter == "k" || next.is_some() => Stance::Fallback,
        // The kelvin and the molar are everyday units. Only a circuit, or a unit from elsewhere, makes them prefixes.
        "K" | "M" if touches && !is_circuit(site) && site.outer_unit().is_none() => Stance::Hint,
        _ if touches && (letter == "K" || site.setting.converts()) => Stance::Fallback,
        _ => return,
    };
    if !touches && site.decimal(number).is_none() {
        return;
    }
    let (span, usual) =
        (number.span.to(site.expr.span), if letter == "k" { "the Boltzmann constant" } else { "the dalton" });
    let digits = site.digits(number);
    let scaled = site.replace(
        span,
        [match site.decimal(number) {
            Some(_) => Piece::Number(format!("{digits}e{power}")),
            None => Piece::Group(vec![
                Piece::Number(digits.to_owned()),
                Piece::Space,
                Piece::Operator(Operator::Multiply),
                Piece::Space,
                Piece::Number(format!("1e{power}")),
            ]),
        }],
    );
    let place = offers.add(site, stance, span).guess_if(stance == Stance::Replace).also_fallback().alike(letter);
    place.saying(format!("`{letter}` is {usual} here")).or(scaled.clone().meaning(gloss));
    if stance == Stance::Fallback && next.is_none() && power > 0 && is_circuit(site) {
        place.or(scaled.and(site.append(span, "ohm")));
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
        let rival = site.replace(site.expr.span, [Piece::Space, Piece::Name("ohm".to_owned())]);
        offers
            .add(site, Stance::Note, span)
            .also_fallback()
            .alike(name)
            .saying("`R` is the gas constant here")
            .or(rival);
    }
    if digits.is_empty() || site.whole(number).is_none() || !matches!(unit, "" | "F" | "H" | "Ω" | "ohm") {
        return;
    }
    let has_ohm = !unit.is_empty() || site.following().starts_with(['o', 'O', 'Ω']);
    let (exponent, unit) = match (letter, power_of_prefix(letter)) {
        ("R", _) => (String::new(), if has_ohm { unit } else { "ohm" }),
        ("V", _) => (String::new(), "V"),
        (_, Some((power, _))) => (format!("e{power}"), unit),
        _ => return,
    };
    let value = site.replace(span, [Piece::Number(format!("{}.{digits}{exponent}", site.digits(number)))]);
    let rival = if unit.is_empty() { value } else { value.and(site.append(span, unit)) };
    let stance = if letter == "M" && !has_ohm { Stance::Note } else { Stance::Replace };
    let place = offers.add(site, stance, span).guess_if(stance == Stance::Replace).also_fallback();
    place.saying(format!("`{name}` is a power of the molar here")).or(rival);
}

/// `5 V / 4.7k -> mA`, once the `k` has been read as `e3`.
pub fn ohm_left_out(site: &Site, offers: &mut Offers) {
    let has_prefix = site.expr.spelling.is_some();
    if !(site.setting.has_failed || has_prefix && !site.setting.converts())
        || site.is_unit_text
        || site.in_phrase().is_some()
    {
        return;
    }
    if ["e3", "e6"].iter().any(|end| site.digits(site.expr).ends_with(end)) && is_circuit(site) {
        let place = offers
            .add(site, if site.setting.has_failed { Stance::Fallback } else { Stance::Note }, site.expr.span)
            .alike("");
        place
            .saying(format!("`{}` has no unit", site.quote(site.expr.span)))
            .worth(Worth::IfRivalIsNamed)
            .or(site.append(site.expr.span, "ohm"));
    }
}

fn is_in_parallel(site: &Site) -> bool {
    site.path
        .iter()
        .any(|above| matches!(&above.kind, Kind::Chain(_, links) if links[0].operator == Operator::Parallel))
}

fn is_circuit(site: &Site) -> bool {
    site.setting.any_name(|name| site.names().is_unit_among(name, &["V", "A", "F", "H", "Ω"]))
}

/// `00 AWG` and `4/0 AWG`, which count on below gauge 0.
pub fn aught_gauge(site: &Site, offers: &mut Offers) {
    let (size, gauge) = match (site.factors(), site.outer_unit()) {
        ([size, gauge, ..], _) => (&size.expr, site.of(&gauge.expr)),
        ([], Some(outer)) if site.path.is_empty() && site.part == Part::Value => (site.expr, outer),
        _ => return,
    };
    if !site.names().is_unit_among(gauge, &["AWG", "AWG_area"]) || !site.names().is_built_in(gauge) {
        return;
    }
    let sizes = if let Kind::Array(elements) = &size.kind { elements } else { std::slice::from_ref(size) };
    let is_aught = |size: &&Expr| !matches!(size.kind, Kind::Number) || site.notation(size) == Some(Notation::Zeros);
    for size in sizes.iter().filter(is_aught) {
        let below_zero = match site.digits(size) {
            "1/0" => "0",
            "2/0" | "00" => "1",
            "3/0" | "000" => "2",
            "4/0" | "0000" => "3",
            cable if matches!(size.kind, Kind::Fraction { .. }) => {
                let remark = format!("`{cable}` is a gauge and a number of wires; write the gauge alone");
                offers.add(site, Stance::Refuse, size.span).saying(remark);
                continue;
            }
            _ => continue,
        };
        let gauge = Piece::Group(vec![Piece::Operator(Operator::Subtract), Piece::Number(below_zero.to_owned())]);
        offers.add(site, Stance::Replace, size.span).or(site.replace(size.span, [gauge]));
    }
}
