//! Rules on input that is spelled clearly, and still often means something else.

use crate::catalog::readings::Symbols;
use crate::error::{Span, excerpt};
use crate::quantity::{Finding, Findings, TurnIn, UNLIKE};
use crate::reading::node::{Ambiguities, Node, factors_of, last_leaf};
use crate::reading::{Alternative, InputPart, InputTree, Setting, Treatment};
use crate::syntax::{Expr, Kind, Names, Operator, Piece};
use crate::unit::{Counts, Unit};

/// The arguments, if this node is a call of one of the built-in `functions`.
fn call_of<'a>(node: &Node<'a>, functions: &[&str]) -> Option<&'a [Expr]> {
    let Kind::Call { name, arguments } = &node.expr.kind else { return None };
    let is_built_in = |name: &str| node.names().function(name).is_ok_and(|own| own.is_none());
    (functions.contains(&node.text(*name)) && is_built_in(node.text(*name))).then_some(arguments)
}

/// `round(3.14159, 2)`.
pub fn round_to_decimals(node: &Node, found: &mut Ambiguities) {
    let Some([value, step]) = call_of(node, &["round"]) else { return };
    let places = match &step.kind {
        Kind::Negative(inner) => node.whole(inner).map(|places| -(places.min(99) as i64)),
        _ => node.whole(step).map(|places| places.min(99) as i64),
    };
    let Some(places) = places.filter(|places| (-9..10).contains(places)) else { return };
    let size = if places > 0 {
        format!("0.{}1", "0".repeat(places as usize - 1))
    } else {
        format!("1{}", "0".repeat(-places as usize))
    };
    let alternative = match places {
        0 => node.replace(Span::new(value.span.end(), step.span.end()), []),
        _ => node.replace(step.span, [Piece::Number(size)]).meaning("a number of decimals"),
    };
    let (treatment, remark) = match places {
        1.. => (Treatment::Note, format!("`round` goes to a multiple of {places}")),
        _ => (Treatment::Replace, String::new()),
    };
    found.add(node, treatment, node.expr.span).saying(remark).or(alternative);
}

/// `sin(30)`.
pub fn degrees_left_out(node: &Node, found: &mut Ambiguities) {
    let Some([angle]) = call_of(node, &["sin", "cos", "tan"]) else { return };
    let unsigned = if let Kind::Negative(inner) = &angle.kind { inner } else { angle };
    let is_likely = |size: &f64| *size > std::f64::consts::TAU && (size.fract() == 0.0 || *size < 360.0);
    if !found.has_no_news(node) && node.decimal(unsigned).filter(is_likely).is_some() {
        let alternative = node.append(angle.span, "deg");
        found
            .add(node, Treatment::Note, node.expr.span)
            .grouped_by("")
            .saying(format!("`{}` is in radians", node.quote(angle.span)))
            .or(alternative);
    }
}

/// `30 psig -> kPa`.
pub fn gauge(node: &Node, found: &mut Ambiguities) {
    let name = node.of(node.expr);
    let Some(plain) =
        name.strip_suffix('g').filter(|_| node.is_built_in(node.expr, &["psig", "barg", "mbarg", "kPag", "MPag"]))
    else {
        return;
    };
    if node.setting.converts() && !node.setting.any_name(|other| matches!(other, "psia" | "bara" | "atm")) {
        let alternative = node.rename(node.expr.span, plain).meaning("gauge on both sides");
        let remark = format!("`{name}` counts from one atmosphere, and the other side is taken as absolute");
        found.add(node, Treatment::Note, node.expr.span).grouped_by("").saying(remark).or(alternative);
    }
}

/// `1 Gy -> Sv` and `10 kVA -> kW`.
pub fn factor_left_out(node: &Node, found: &mut Ambiguities) {
    let is_whole_target = node.is_unit_text && node.part != InputPart::From;
    let Some(unit) = is_whole_target.then(|| node.unit(node.expr)).flatten() else { return };
    let Some(own) = unit.single().map(|unit| &*unit.symbol) else { return };
    for unlike in &UNLIKE {
        let [a, b] = unlike.sides;
        let assumption = unlike.assumption;
        let Some((same, others)) = [(a, b), (b, a)].into_iter().find(|(side, _)| side.contains(&own)) else { continue };
        let is_among = |symbols: &[&str], name: &str| node.names().is_unit_among(name, symbols);
        // Whoever multiplies, divides or writes a complex power has given the factor.
        let has_factor = node.setting.any_node(|root, expr| {
            let operator = if let Kind::Chain(_, links) = &expr.kind { Some(links[0].operator) } else { None };
            let is_product = matches!(operator, Some(Operator::Multiply | Operator::Divide | Operator::Angle));
            !root.is_unit_text && (is_product && !expr.is_unit_text() || matches!(expr.kind, Kind::Imaginary(_)))
        });
        if !has_factor && node.setting.any_name(|name| is_among(others, name) && !is_among(same, name)) {
            let remark = format!("converting to `{}` assumes {assumption}", node.of(node.expr));
            found.add(node, Treatment::Note, node.expr.span).grouped_by(assumption).saying(remark);
        }
    }
}

/// A site for the whole value, from which to make edits.
fn with_value<'a>(setting: &'a Setting<'a>, offer: impl FnOnce(&Node<'a>, &InputTree<'a>)) {
    if let Some(root) = setting.roots.iter().find(|root| root.part == InputPart::Value) {
        offer(&Node::new(*root, &[], setting), root);
    }
}

/// `4.7 kohm + 220`, `25 degC + 273.15` and `3 + 4 pigs`.
pub fn bare_number(setting: &Setting, findings: &Findings, _: Symbols, found: &mut Ambiguities) {
    with_value(setting, |node, root| {
        for finding in findings.placed.borrow().iter() {
            let Finding::UnitTaken { number, other, unit } = finding else { continue };
            let (first, second) = if number.start() < other.start() { (*number, *other) } else { (*other, *number) };
            let (gap, both) = (node.text(Span::new(first.end(), second.start().max(first.end()))), first.to(second));
            if let Some(word) = unit.single().filter(|unit| unit.is_undeclared) {
                let word = excerpt(&word.spelling);
                let remark = format!("`{}` cannot take the unknown word `{word}` as its unit", node.quote(*number));
                if !matches!(gap.trim(), "±" | "+/-" | "+/−") {
                    found.add(node, Treatment::Refuse, both).saying(remark);
                }
            } else if matches!(gap.trim(), "+" | "-" | "−" | "||" | "∥")
                && !(gap == "-" && first == *number && root.node_at(*other).is_none_or(Expr::is_measurement))
                && !found.has_no_news(node)
                && let Some(number) =
                    root.node_at(*number).filter(|number| matches!(number.kind, Kind::Number | Kind::Imaginary(_)))
            {
                let is_calculated = root
                    .node_at(*other)
                    .is_none_or(|other| matches!(other.kind, Kind::Chain(..)) && !other.is_measurement());
                let is_odd = !unit.factor().is_one() || unit.terms().iter().all(|term| term.exponent.is_negative());
                if is_calculated && unit.single().is_none() && is_odd && node.size(number) != Some(0.0) {
                    let remark = format!(
                        "`{}` takes the unit `{unit}` of the other side; write its own",
                        node.quote(number.span)
                    );
                    found.add(node, Treatment::Note, both).saying(remark);
                } else if node.is_decimal(number) || number.spelling.is_some() || !number.is_real_measurement() {
                    offer_other_unit(node, number, *other, (gap.trim() == "+", unit), found);
                }
            }
        }
    });
}

fn offer_other_unit(node: &Node, number: &Expr, other: Span, (adds, unit): (bool, &Unit), found: &mut Ambiguities) {
    let Some(named) = unit.single() else { return };
    let is_first = number.span.start() < other.start();
    let (both, rest) = match is_first {
        true => (number.span.to(other), Span::new(number.span.start(), other.start())),
        false => (other.to(number.span), Span::new(other.end(), number.span.end())),
    };
    let is_near = |zero: f64| node.decimal(number).is_some_and(|size| size.round() == zero);
    let scale = match (&*named.symbol, adds) {
        ("degC", true) if is_near(273.0) => Some("K"),
        ("K", false) if is_near(273.0) => Some("degC"),
        ("degF", true) if is_near(460.0) => Some("degR"),
        ("degR", false) if is_near(460.0) => Some("degF"),
        _ => None,
    };
    let alternative = match scale {
        Some(scale) => {
            let target =
                [Piece::Space, Piece::Operator(Operator::Convert), Piece::Space, Piece::Name(scale.to_owned())];
            let conversion = node.replace(rest, []).and(node.insert(both.end(), target));
            node.bracket(both).and(conversion).meaning("the same temperature on that scale")
        }
        None if named.prefix.is_one() || !node.names().is_unit(&named.symbol) => return,
        None => node.append(number.span, &named.symbol),
    };
    found
        .add(node, Treatment::Note, both)
        .saying(format!("`{}` takes the unit `{unit}`", node.quote(number.span)))
        .or(alternative);
}

/// `4.18 kJ/kg/K * 2 kg * 30 degC`.
pub fn reading_or_difference(setting: &Setting, findings: &Findings, _: Symbols, found: &mut Ambiguities) {
    with_value(setting, |node, root| {
        for finding in findings.placed.borrow().iter() {
            let Finding::ReadingTimesPerDegree { reading, unit } = finding else { continue };
            // The gas constant and Boltzmann's go with absolute temperatures.
            let has_constant = setting.any_name(|name| matches!(name, "R" | "k" | "k_B" | "kB" | "sigma"));
            let Some((expr, named)) = root.node_at(*reading).zip(unit.single()).filter(|_| !has_constant) else {
                continue;
            };
            if factors_of(expr).len() == 2 {
                let alternative = node
                    .replace(last_leaf(expr).span, [Piece::Space, Piece::Name(format!("delta_{}", named.symbol))])
                    .meaning("a difference");
                let remark = format!("`{}` counts from absolute zero here", node.quote(*reading));
                let ambiguity = found.add(node, Treatment::Note, *reading).saying(remark).or(alternative);
                ambiguity.topic = Some(format!("{unit} in a product"));
            }
        }
    });
}

/// `pi * 100 mm * 1000 rpm -> m/min`.
pub fn turn_as_one(setting: &Setting, findings: &Findings, _: Symbols, found: &mut Ambiguities) {
    let has_pi = || setting.any_name(|name| matches!(name, "pi" | "π"));
    if findings.turn.get().is_none_or(|turn| turn == TurnIn::PowerOrTorque && !has_pi()) {
        return;
    }
    let (mut alternative, mut first) = (Alternative::default(), None);
    for root in setting.roots {
        let node = Node::new(*root, &[], setting);
        root.expr.walk(&mut |expr| {
            if !node.is_unit_where(expr, |unit| unit.counts == Counts::Turns && unit.prefix.is_one()) {
                return;
            }
            let plain = match node.unit(expr).as_ref().and_then(Unit::single).map(|unit| &*unit.symbol) {
                Some("rpm") => "min^-1",
                Some("rps") => "s^-1",
                _ => "count",
            };
            first = first.or(Some((root.part, expr.span, node.of(expr))));
            alternative = std::mem::take(&mut alternative).and(node.rename(expr.span, plain));
        });
    }
    let (part, span, typed) = first.unwrap_or((InputPart::Value, Span::default(), ""));
    let ambiguity = found.add_typed(part, Treatment::Note, span, typed).saying("a turn counts as 2π here");
    if first.is_some() {
        ambiguity.or(alternative.meaning("a turn counted as 1"));
    }
}
