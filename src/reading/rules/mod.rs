//! The table of rules. `unitcalc list readings` shows it, and the manual's page of rules is made from that.

mod circuits;
mod codes;
mod dates;
mod grouping;
mod meaning;
mod money;
mod names;
mod numbers;
mod parts;
mod substances;
mod targets;
mod words;

use std::sync::LazyLock;

use serde::Serialize;

pub use dates::date_length;

use super::site::{Offers, Site};
use super::{Part, Place, Setting};
use crate::catalog::readings::Symbols;
use crate::error::Span;
use crate::names::Lookup;
use crate::quantity::Findings;

#[derive(Serialize)]
pub struct Rule {
    pub name: &'static str,
    /// Why people mean the rival.
    pub reason: &'static str,
    pub example: &'static str,
    #[serde(skip)]
    pub(super) finder: Finder,
}

type Find = fn(&Site, &mut Offers);

pub(super) enum Finder {
    /// Looks at each node of these kinds.
    Tree(&'static [Node], Find),
    /// Looks at the text, before it is parsed.
    Text(fn(&str, Span, Part, &Lookup, &mut Offers)),
    /// Looks at what the calculation found, and at the symbols that it met.
    Calculation(fn(&Setting, &Findings, Symbols, &mut Offers)),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Node {
    Name,
    Number,
    Phrase,
    Mixed,
    /// A call or an array.
    List,
    Sum,
    Product,
    PlusMinus,
}

use Finder::{Calculation, Text, Tree};
use Node::{List, Mixed, Name, Number, Phrase, PlusMinus, Product, Sum};

/// The name and the function of each rule that looks at `node`.
pub(super) fn rules_for(node: Node) -> impl Iterator<Item = (&'static str, Find)> {
    static BY_NODE: LazyLock<[Vec<(&str, Find)>; 8]> = LazyLock::new(|| {
        let mut lists: [Vec<_>; 8] = Default::default();
        for rule in &TABLE {
            if let Tree(nodes, find) = rule.finder {
                nodes.iter().for_each(|node| lists[*node as usize].push((rule.name, find)));
            }
        }
        lists
    });
    BY_NODE[node as usize].iter().copied()
}

/// The places that show in the text at `span`, before it has a tree.
pub(super) fn places_in_text(text: &str, span: Span, part: Part, names: &Lookup) -> Vec<Place> {
    let mut places = Vec::new();
    for rule in &TABLE {
        let Text(find) = rule.finder else { break };
        find(text, span, part, names, &mut Offers { rule: rule.name, places: &mut places });
    }
    places
}

/// Those that look at text come first. Where two rules would replace the same text, the earlier one goes first.
pub static TABLE: [Rule; 68] = [
    Rule {
        name: "ucum-code",
        reason: "Health records write units as UCUM codes.",
        example: "120 mm[Hg] -> kPa",
        finder: Text(codes::ucum_code),
    },
    Rule {
        name: "date",
        reason: "A date is no subtraction.",
        example: "2026-12-25 - 2026-12-18",
        finder: Text(dates::date),
    },
    Rule {
        name: "large-sum",
        reason: "Beside a currency, `k`, `M` and `bn` count thousands, millions and billions.",
        example: "$1.5M",
        finder: Text(money::large_sum),
    },
    Rule {
        name: "present",
        reason: "`now` and `today` are read once for a statement, and a saved session keeps what they were.",
        example: "today > 2000-01-01",
        finder: Tree(&[Name], dates::present),
    },
    Rule {
        name: "zero-exponent",
        reason: "Programs write `mol0` in a product with dots. Elsewhere `t0` is a name.",
        example: "1 m.s.mol0",
        finder: Tree(&[Name], words::zero_exponent),
    },
    Rule {
        name: "abbreviation",
        reason: "Prose ends an abbreviation with a dot.",
        example: "150 lbs. to kg",
        finder: Tree(&[Name], words::abbreviation),
    },
    Rule {
        name: "unit-in-words",
        reason: "A prefix, or the liquid of a pressure, is written as a word of its own.",
        example: "50 ft of water -> psi",
        finder: Tree(&[Name], words::unit_in_words),
    },
    Rule {
        name: "substance",
        reason: "A formula after a mass or an amount, or after `as`, names what is measured.",
        example: "14.007 mg N/L -> mmol/L",
        finder: Tree(&[Name], substances::substance),
    },
    Rule {
        name: "percent-of-kind",
        reason: "`mg%` is milligrams in 100 mL. `wt%`, `vol%` and `mol%` are plain percentages.",
        example: "15 mg% -> g/L",
        finder: Tree(&[Phrase], substances::percent_of_kind),
    },
    Rule {
        name: "counted-thing",
        reason: "Cells, copies and beats are counted, and a target often leaves the word out.",
        example: "500 cells/uL -> 10^9/L",
        finder: Tree(&[Name], substances::counted_thing),
    },
    Rule {
        name: "and-between-parts",
        reason: "In prose, `and` joins the parts of one value.",
        example: "170 cm to feet and inches",
        finder: Tree(&[Name], words::and_between_parts),
    },
    Rule {
        name: "fraction-of",
        reason: "`of` after a fraction multiplies, as it does after `%`.",
        example: "1/2 of 25 mg",
        finder: Tree(&[Name], grouping::fraction_of),
    },
    Rule {
        name: "mixed-number",
        reason: "Trades write a mixed number with a hyphen.",
        example: "1-1/2 in -> mm",
        finder: Tree(&[Sum], numbers::mixed_number),
    },
    Rule {
        name: "run-on-parts",
        reason: "Times, heights and angles are written with the second number run on. `5ft2` stays an area, and `1m80` is refused.",
        example: "1h30 -> min",
        finder: Tree(&[Name], parts::run_on_parts),
    },
    Rule {
        name: "dash-before-inches",
        reason: "Drawings put a hyphen between feet and inches. With the marks, as in `5'-10\"`, nothing else is meant.",
        example: "6ft-2in -> in",
        finder: Tree(&[Sum], parts::dash_before_inches),
    },
    Rule {
        name: "unit-left-out",
        reason: "The last unit of a height or a time is often left out.",
        example: "5 ft 10 -> cm",
        finder: Tree(&[Mixed], parts::unit_left_out),
    },
    Rule {
        name: "marks",
        reason: "The marks are feet and inches, and after degrees they are minutes and seconds.",
        example: "5'10\" -> cm",
        finder: Tree(&[Name], parts::marks),
    },
    Rule {
        name: "minutes",
        reason: "Beside hours, `m` is the minute.",
        example: "90 m -> h",
        finder: Tree(&[Name], parts::minutes),
    },
    Rule {
        name: "days-and-clock",
        reason: "`ps` and job schedulers print days before a hyphen.",
        example: "1-02:03:04 -> s",
        finder: Tree(&[Sum], parts::days_and_clock),
    },
    Rule {
        name: "clock",
        reason: "Colons count sixtieths of the unit that follows. Three parts alone are a duration.",
        example: "5:30 min/km -> min/mi",
        finder: Tree(&[Number], parts::clock),
    },
    Rule {
        name: "count-sign",
        reason: "Counters write `#` for a count.",
        example: "7.5 #/uL -> /L",
        finder: Tree(&[Name], words::count_sign),
    },
    Rule {
        name: "temperature-call",
        reason: "GNU units writes a reading as a call.",
        example: "tempF(212) -> degC",
        finder: Tree(&[List], words::temperature_call),
    },
    Rule {
        name: "degrees-of-scale",
        reason: "`deg` before the letter of a scale is no angle.",
        example: "300 deg K -> degC",
        finder: Tree(&[Phrase], words::degrees_of_scale),
    },
    Rule {
        name: "prefix-on-reading",
        reason: "A reading takes no prefix, and `k` would be the Boltzmann constant.",
        example: "1 k℃",
        finder: Tree(&[Phrase], words::prefix_on_reading),
    },
    Rule {
        name: "late-uncertainty",
        reason: "Some write the uncertain digits after the exponent.",
        example: "6.674e-11(15) m3/(kg*s2)",
        finder: Tree(&[Phrase], numbers::late_uncertainty),
    },
    Rule {
        name: "x-as-times",
        reason: "`x` is the times sign of a keyboard, unless it is your variable.",
        example: "2x10^6 /mL * 5 mL",
        finder: Tree(&[Name], numbers::x_as_times),
    },
    Rule {
        name: "times-gravity",
        reason: "A centrifuge is set in multiples of standard gravity.",
        example: "12000 × g -> m/s^2",
        finder: Tree(&[Product], numbers::times_gravity),
    },
    Rule {
        name: "lost-caret",
        reason: "Pasted text loses its superscripts.",
        example: "1.6 x 10-19 C",
        finder: Tree(&[Sum], numbers::lost_caret),
    },
    Rule {
        name: "times-ten",
        reason: "A number and its power of ten are one operand. With `*` they stay two, and get a note after a slash.",
        example: "6 m / 3 x 10^8 m/s",
        finder: Tree(&[Product], numbers::times_ten),
    },
    Rule {
        name: "counted-power",
        reason: "In a unit, laboratories write a power of ten as `10*9` or `10E9`.",
        example: "7500 /uL -> 10*9/L",
        finder: Tree(&[Number], numbers::counted_power),
    },
    Rule {
        name: "power-of-constant",
        reason: "A constant with a unit takes an exponent as a unit does.",
        example: "1 eV*[c]-2 -> kg",
        finder: Tree(&[Sum], numbers::power_of_constant),
    },
    Rule {
        name: "spaced-digits",
        reason: "Spaces group digits, but they also separate numbers. In brackets that is refused.",
        example: "12 345 m -> km",
        finder: Tree(&[Number], numbers::spaced_digits),
    },
    Rule {
        name: "comma-in-number",
        reason: "In brackets a comma separates, but people also group digits with it.",
        example: "sum([1,000, 2,000])",
        finder: Tree(&[List], numbers::comma_in_number),
    },
    Rule {
        name: "detached-exponent",
        reason: "`e` alone is Euler's number.",
        example: "1.5 e-3 M",
        finder: Tree(&[Name], numbers::detached_exponent),
    },
    Rule {
        name: "prefix-alone",
        reason: "Engineers leave the unit out after a prefix. `k` alone is the Boltzmann constant.",
        example: "10k / (10k + 470) * 5 V",
        finder: Tree(&[Name], circuits::prefix_alone),
    },
    Rule {
        name: "ohm-left-out",
        reason: "In a circuit, a number with only a prefix is a resistance.",
        example: "5 V / 4.7k -> mA",
        finder: Tree(&[Number], circuits::ohm_left_out),
    },
    Rule {
        name: "prefix-as-point",
        reason: "Parts are marked with the prefix or the unit in place of the point.",
        example: "4k7 ohm * 2 mA -> V",
        finder: Tree(&[Name], circuits::prefix_as_point),
    },
    Rule {
        name: "loose-date",
        reason: "Only an ISO date is read as one. Others are quotients or subtractions, and hardly meant so.",
        example: "12/25/2026",
        finder: Tree(&[Product, Sum], dates::loose_date),
    },
    Rule {
        name: "dash-between-numbers",
        reason: "A dash without spaces is also a range, or a power of ten that has lost its caret.",
        example: "10-20 mg",
        finder: Tree(&[Sum], numbers::dash_between_numbers),
    },
    Rule {
        name: "plus-minus-in-ascii",
        reason: "A keyboard has no `±`. Without a space after it, `+-` stays a sum, with a note.",
        example: "9.81 +- 0.02 m/s^2",
        finder: Tree(&[Sum], numbers::plus_minus_in_ascii),
    },
    Rule {
        name: "power-on-uncertainty",
        reason: "Papers leave out the brackets around a value and its uncertainty.",
        example: "1.2 ± 0.1 × 10^-3 M",
        finder: Tree(&[PlusMinus], numbers::power_on_uncertainty),
    },
    Rule {
        name: "percent-of",
        reason: "`%` that touches its number and has a space after it is a percentage. `7 % 2` and `7%2` are remainders.",
        example: "10% 250 mL",
        finder: Tree(&[Product], grouping::percent_of),
    },
    Rule {
        name: "percent-change",
        reason: "A pocket calculator adds a share of the first number.",
        example: "200 + 15%",
        finder: Tree(&[Sum], grouping::percent_change),
    },
    Rule {
        name: "product-after-slash",
        reason: "Handbooks mean all of it to be below the line. With a middle dot, that is how it is read.",
        example: "1 Btu/lb*degF -> J/kg*K",
        finder: Tree(&[Phrase, Product], grouping::product_after_slash),
    },
    Rule {
        name: "whole-divisor",
        reason: "A strength or a rate is written without brackets.",
        example: "250 mg / 125 mg/5 ml -> ml",
        finder: Tree(&[Product], grouping::whole_divisor),
    },
    Rule {
        name: "divisor-runs-on",
        reason: "A number and all its unit text are one divisor, but people go on dividing.",
        example: "50 mL/100g/min -> mL/(g min)",
        finder: Tree(&[Product], grouping::divisor_runs_on),
    },
    Rule {
        name: "power-of-measure",
        reason: "A radius, a height or a current is squared without brackets.",
        example: "70 kg / 1.75 m^2",
        finder: Tree(&[Phrase], grouping::power_of_measure),
    },
    Rule {
        name: "exponents-run-on",
        reason: "Pasted units lose their superscripts and their spaces.",
        example: "0.45 / 6220 M-1cm-1 / 1 cm -> uM",
        finder: Tree(&[Sum], grouping::exponents_run_on),
    },
    Rule {
        name: "fraction-or-divisor",
        reason: "`1/2 in` is half an inch, but `1/50 Hz` is a period.",
        example: "1/50 Hz -> ms",
        finder: Tree(&[Phrase], grouping::fraction_or_divisor),
    },
    Rule {
        name: "as-target",
        reason: "Between two units, `as` is no attosecond.",
        example: "5 ft as m",
        finder: Tree(&[Phrase], targets::as_target),
    },
    Rule {
        name: "arrow-left-out",
        reason: "Nobody multiplies two units of one dimension.",
        example: "5 km mi",
        finder: Tree(&[Phrase], targets::arrow_left_out),
    },
    Rule {
        name: "commas-left-out",
        reason: "A list of units is also written with spaces.",
        example: "3.4 kg -> lb oz",
        finder: Tree(&[Phrase], targets::commas_left_out),
    },
    Rule {
        name: "variable-as-unit",
        reason: "After a number a name is a unit first, but beside a name that is no unit it is part of a formula.",
        example: "m = 2 kg; v = 3 m/s; 1/2 m v^2",
        finder: Tree(&[Phrase], names::variable_as_unit),
    },
    Rule {
        name: "unit-as-variable",
        reason: "After a spaced slash a name is a variable first.",
        example: "h = 10 m; 50 km / h",
        finder: Tree(&[Product, Sum], names::unit_as_variable),
    },
    Rule {
        name: "unit-or-constant",
        reason: "`g`, `h`, `G`, `F` and `kB` are units first, and constants in formulas.",
        example: "70 kg * g -> N",
        finder: Tree(&[Name], names::unit_or_constant),
    },
    Rule {
        name: "second-reading",
        reason: "`C`, `F`, `B`, `b`, `kb`, `Mb`, `pt`, `R` and `e` each stand for two things, and `statC`, `G` and their kin have Gaussian dimensions too.",
        example: "42 C -> F",
        finder: Calculation(names::second_reading),
    },
    Rule {
        name: "capitals",
        reason: "Some systems and labels have only capitals.",
        example: "5 ML -> uL",
        finder: Tree(&[Name], words::capitals),
    },
    Rule {
        name: "unknown-word",
        reason: "People ignore letter case, add a plural, and run units together.",
        example: "120 mmhg to kpa",
        finder: Tree(&[Name], words::unknown_word),
    },
    Rule {
        name: "word-after-slash",
        reason: "After a unit and a spaced slash, an unknown word is what is counted, unless it is near a name of yours.",
        example: "5 kg / pig",
        finder: Tree(&[Product], words::word_after_slash),
    },
    Rule {
        name: "other-meaning",
        reason: "Many names are those of two units: `lb`, `kg`, `oz`, `ton`, `g`, `kt`, `mb`, `pH`, `rad`, `Da` and more.",
        example: "8 oz -> mL",
        finder: Tree(&[Name], words::other_meaning),
    },
    Rule {
        name: "look-alike",
        reason: "`gr`, `ms^-2`, `W/mK`, `Nm3` and `K/uL` spell real units that are seldom meant.",
        example: "250 gr -> kg",
        finder: Tree(&[Name], words::look_alike),
    },
    Rule {
        name: "round-to-decimals",
        reason: "The second argument is a step here, and a count of decimals elsewhere.",
        example: "round(3.14159, 2)",
        finder: Tree(&[List], meaning::round_to_decimals),
    },
    Rule {
        name: "degrees-left-out",
        reason: "A large angle without a unit is mostly in degrees.",
        example: "sin(30)",
        finder: Tree(&[List], meaning::degrees_left_out),
    },
    Rule {
        name: "bare-number",
        reason: "A bare number takes the other side's unit, prefix and all. It never takes an unknown word.",
        example: "4.7 kohm + 220",
        finder: Calculation(meaning::bare_number),
    },
    Rule {
        name: "reading-or-difference",
        reason: "Heat goes with a difference of temperatures.",
        example: "4.18 kJ/kg/K * 2 kg * 30 degC -> kJ",
        finder: Calculation(meaning::reading_or_difference),
    },
    Rule {
        name: "turn-as-one",
        reason: "Workshop formulas write their own π. Torque times speed gets no note.",
        example: "pi * 100 mm * 1000 rpm -> m/min",
        finder: Calculation(meaning::turn_as_one),
    },
    Rule {
        name: "gauge",
        reason: "The target may be meant as a gauge pressure too.",
        example: "30 psig -> kPa",
        finder: Tree(&[Name], meaning::gauge),
    },
    Rule {
        name: "factor-left-out",
        reason: "Some units share a dimension, and still differ by a factor.",
        example: "10 kVA -> kW",
        finder: Tree(&[Name], meaning::factor_left_out),
    },
];
