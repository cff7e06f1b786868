//! Rules on values as they are written in circuits: `4.7k`, `4k7`, `220R`, `4/0 AWG`.

use crate::reading::ambiguity::NoteCondition;
use crate::reading::node::{Ambiguities, Node, Notation};
use crate::reading::{InputPart, Treatment};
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
pub fn prefix_alone(node: &Node, found: &mut Ambiguities) {
    let letter = node.of(node.expr);
    let Some(((power, in_words), (factors, _))) = power_of_prefix(letter).zip(node.in_phrase()) else { return };
    if matches!(factors[0].expr.kind, Kind::Array(_))
        && factors[0].expr.span.touches(node.expr.span)
        && matches!(letter, "k" | "u")
        && !node.is_variable(letter)
    {
        let remark =
            format!("after an array, `{letter}` alone is no prefix; join it to its unit, or write `* 1e{power}`");
        found.add(node, Treatment::Note, node.expr.span).grouped_by("array").saying(remark);
    }
    let Some(number) = node.amount().filter(|number| matches!(number.kind, Kind::Number) && !node.is_variable(letter))
    else {
        return;
    };
    if !node.is_built_in(&factors[1].expr, &[letter]) {
        return;
    }
    let touches = number.span.touches(node.expr.span);

    let next = factors.get(2).filter(|next| next.join == Join::Space).map(|next| &next.expr);
    let is_before_ohm = next.is_some_and(|next| node.is_unit_where(next, |unit| &*unit.symbol == "Ω"));
    let is_thermal = || {
        node.following().starts_with(['*', '×'])
            && node.setting.any_name(|name| {
                node.is_variable(name) || node.names().is_unit_among(name, &["K", "degC", "°C", "degF", "°F"])
            })
    };
    let treatment = match letter {
        _ if is_before_ohm && (touches || letter != "k") => Treatment::Replace,
        "k" | "p" | "n" if touches => Treatment::Replace,
        "K" | "M" if touches && next.is_none() && is_in_parallel(node) => Treatment::Replace,
        "µ" | "μ" => Treatment::Replace,
        "k" if next.is_none_or(Expr::is_unit_text) && !is_thermal() => Treatment::Note,
        "u" if touches => Treatment::Note,
        "K" if touches
            && next.is_none()
            && !node.setting.converts()
            && !node.setting.has_failed
            && is_circuit(node) =>
        {
            let span = number.span.to(node.expr.span);
            let ohms = node.replace(node.expr.span, [Piece::Space, Piece::Name("kohm".to_owned())]);
            found
                .add(node, Treatment::Note, span)
                .grouped_by("K")
                .saying("`K` is the kelvin here")
                .note_condition(NoteCondition::IfAlternativeIsNamed)
                .or(ohms);
            return;
        }
        _ if !node.setting.has_failed => return,
        _ if letter == "k" || next.is_some() => Treatment::Fallback,
        // The kelvin and the molar are everyday units. Only a circuit, or a unit from elsewhere, makes them prefixes.
        "K" | "M" if touches && !is_circuit(node) && node.outer_unit().is_none() => Treatment::Hint,
        _ if touches && (letter == "K" || node.setting.converts()) => Treatment::Fallback,
        _ => return,
    };
    if !touches && node.decimal(number).is_none() {
        return;
    }
    let (span, usual) =
        (number.span.to(node.expr.span), if letter == "k" { "the Boltzmann constant" } else { "the dalton" });
    let digits = node.digits(number);
    let scaled = node.replace(
        span,
        [match node.decimal(number) {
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
    let ambiguity =
        found.add(node, treatment, span).guess_if(treatment == Treatment::Replace).also_fallback().grouped_by(letter);
    ambiguity.saying(format!("`{letter}` is {usual} here")).or(scaled.clone().meaning(in_words));
    if treatment == Treatment::Fallback && next.is_none() && power > 0 && is_circuit(node) {
        ambiguity.or(scaled.and(node.append(span, "ohm")));
    }
}

/// `4k7`, `4R7`, `3V3` and `220R`.
pub fn prefix_as_point(node: &Node, found: &mut Ambiguities) {
    let name = node.of(node.expr);
    let Some(letter) = name.get(..name.ceil_char_boundary(1)).filter(|letter| "RVkKMpnuµμ".contains(*letter)) else {
        return;
    };
    let Some(number) = node.amount().filter(|number| number.span.touches(node.expr.span)) else { return };
    let (digits, unit) =
        name[letter.len()..].split_at(name[letter.len()..].bytes().take_while(u8::is_ascii_digit).count());
    let span = number.span.to(node.expr.span);
    if node.is_variable(name) || !node.names().is_built_in(name) || !node.names().is_built_in(letter) {
        return;
    }
    if name == "R" && node.in_phrase().is_some_and(|(factors, _)| factors.len() == 2) {
        let alternative = node.replace(node.expr.span, [Piece::Space, Piece::Name("ohm".to_owned())]);
        found
            .add(node, Treatment::Note, span)
            .also_fallback()
            .grouped_by(name)
            .saying("`R` is the gas constant here")
            .or(alternative);
    }
    if digits.is_empty() || node.whole(number).is_none() || !matches!(unit, "" | "F" | "H" | "Ω" | "ohm") {
        return;
    }
    let has_ohm = !unit.is_empty() || node.following().starts_with(['o', 'O', 'Ω']);
    let (exponent, unit) = match (letter, power_of_prefix(letter)) {
        ("R", _) => (String::new(), if has_ohm { unit } else { "ohm" }),
        ("V", _) => (String::new(), "V"),
        (_, Some((power, _))) => (format!("e{power}"), unit),
        _ => return,
    };
    let value = node.replace(span, [Piece::Number(format!("{}.{digits}{exponent}", node.digits(number)))]);
    let alternative = if unit.is_empty() { value } else { value.and(node.append(span, unit)) };
    let treatment = if letter == "M" && !has_ohm { Treatment::Note } else { Treatment::Replace };
    let ambiguity = found.add(node, treatment, span).guess_if(treatment == Treatment::Replace).also_fallback();
    ambiguity.saying(format!("`{name}` is a power of the molar here")).or(alternative);
}

/// `5 V / 4.7k -> mA`, once the `k` has been read as `e3`.
pub fn ohm_left_out(node: &Node, found: &mut Ambiguities) {
    let has_prefix = node.expr.spelling.is_some();
    if !(node.setting.has_failed || has_prefix && !node.setting.converts())
        || node.is_unit_text
        || node.in_phrase().is_some()
    {
        return;
    }
    if ["e3", "e6"].iter().any(|end| node.digits(node.expr).ends_with(end)) && is_circuit(node) {
        let ambiguity = found
            .add(node, if node.setting.has_failed { Treatment::Fallback } else { Treatment::Note }, node.expr.span)
            .grouped_by("");
        ambiguity
            .saying(format!("`{}` has no unit", node.quote(node.expr.span)))
            .note_condition(NoteCondition::IfAlternativeIsNamed)
            .or(node.append(node.expr.span, "ohm"));
    }
}

fn is_in_parallel(node: &Node) -> bool {
    node.path
        .iter()
        .any(|above| matches!(&above.kind, Kind::Chain(_, links) if links[0].operator == Operator::Parallel))
}

fn is_circuit(node: &Node) -> bool {
    node.setting.any_name(|name| node.names().is_unit_among(name, &["V", "A", "F", "H", "Ω"]))
}

/// `00 AWG` and `4/0 AWG`, which count on below gauge 0.
pub fn aught_gauge(node: &Node, found: &mut Ambiguities) {
    let (size, gauge) = match (node.factors(), node.outer_unit()) {
        ([size, gauge, ..], _) => (&size.expr, node.of(&gauge.expr)),
        ([], Some(outer)) if node.path.is_empty() && node.part == InputPart::Value => (node.expr, outer),
        _ => return,
    };
    if !node.names().is_unit_among(gauge, &["AWG", "AWG_area"]) || !node.names().is_built_in(gauge) {
        return;
    }
    let sizes = if let Kind::Array(elements) = &size.kind { elements } else { std::slice::from_ref(size) };
    let is_aught = |size: &&Expr| !matches!(size.kind, Kind::Number) || node.notation(size) == Some(Notation::Zeros);
    for size in sizes.iter().filter(is_aught) {
        let below_zero = match node.digits(size) {
            "1/0" => "0",
            "2/0" | "00" => "1",
            "3/0" | "000" => "2",
            "4/0" | "0000" => "3",
            cable if matches!(size.kind, Kind::Fraction { .. }) => {
                let remark = format!("`{cable}` is a gauge and a number of wires; write the gauge alone");
                found.add(node, Treatment::Refuse, size.span).saying(remark);
                continue;
            }
            _ => continue,
        };
        let gauge = Piece::Group(vec![Piece::Operator(Operator::Subtract), Piece::Number(below_zero.to_owned())]);
        found.add(node, Treatment::Replace, size.span).or(node.replace(size.span, [gauge]));
    }
}
