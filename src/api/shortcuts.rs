//! Sums and products of two exact numbers, for a pair of units that the rules have already been through.
//!
//! With linear units, `a + b` is a weighted sum of the two numbers, and `a * b` is their product times a factor. The
//! weights and the unit of the result are learned by running the ordinary rules on small samples, so nothing here knows
//! a rule about units. A pair of units that gets a note or an error has no shortcut.

use super::portable::{PortableScale, SharedUnit};
use super::{Operator, Quantity};
use crate::Calculator;
use crate::limits;
use crate::number::{Math, MathResult, PortableReal, Precision, Real};
use crate::quantity::{Origin, Role};

/// All that the rules look at in an operand, apart from its number.
#[derive(PartialEq, Eq, Hash)]
struct OperandKind {
    unit: SharedUnit,
    origin: std::mem::Discriminant<Origin>,
    role: std::mem::Discriminant<Role>,
    is_product: bool,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Case {
    left: OperandKind,
    operator: Operator,
    right: OperandKind,
}

pub struct Shortcut {
    formula: Formula,
    /// A result that has the right unit and role.
    sample: Quantity,
}

enum Formula {
    WeightedSum { left: Real, right: Real },
    Product { factor: Real },
    Quotient { factor: Real },
}

impl OperandKind {
    fn of(operand: &Quantity) -> Self {
        let real = &operand.0.real;
        Self {
            unit: real.unit.clone(),
            origin: std::mem::discriminant(&real.origin),
            role: std::mem::discriminant(&real.role),
            is_product: operand.0.is_product,
        }
    }
}

impl Formula {
    fn of(&self, left: &Real, right: &Real, math: &Math) -> MathResult<Real> {
        let scaled =
            |real: &Real, factor: &Real| if factor.is_one() { Ok(real.clone()) } else { math.mul(real, factor) };
        match self {
            Self::WeightedSum { left: left_weight, right: right_weight } => {
                math.add(&scaled(left, left_weight)?, &scaled(right, right_weight)?)
            }
            Self::Product { factor } => scaled(&math.mul(left, right)?, factor),
            Self::Quotient { factor } => scaled(&math.div(left, right)?, factor),
        }
    }
}

fn rational_scalar(quantity: &Quantity) -> Option<Real> {
    quantity.certain_scalar().filter(|real| real.is_rational()).map(PortableReal::to_real)
}

fn is_linear(quantity: &Quantity) -> bool {
    let terms = &quantity.0.real.unit.0.terms;
    terms.iter().all(|(unit, _)| matches!(unit.scale, PortableScale::Linear | PortableScale::Difference))
}

/// Runs exact arithmetic with a fresh budget of steps.
pub fn with_budget<T>(math: &Math, work: impl FnOnce() -> T) -> T {
    math.calculate(Precision::for_digits(1), limits::STEPS, work).result
}

impl Calculator {
    /// `None` leaves the operation to the rules, which also word any error.
    pub(super) fn apply_by_shortcut(
        &mut self,
        left: &Quantity,
        operator: Operator,
        right: &Quantity,
    ) -> Option<Quantity> {
        let left_number = rational_scalar(left)?;
        let right_number = rational_scalar(right)?;
        let case = Case { left: OperandKind::of(left), operator, right: OperandKind::of(right) };
        let Some(known) = self.state.prepared.shortcuts.get(&case) else {
            let learned = self.learn_shortcut(left, operator, right);
            self.state.prepared.shortcuts.insert(case, learned);
            return None;
        };

        let Shortcut { formula, sample } = known.as_ref()?;
        let math = self.session.math();
        let result = with_budget(math, || formula.of(&left_number, &right_number, math)).ok()?;
        // A fraction that has outgrown the exact size needs the precision that the rules choose.
        let result = PortableReal::of(&result).ok().filter(PortableReal::is_rational)?;
        Some(sample.with_real(result))
    }

    fn learn_shortcut(&mut self, left: &Quantity, operator: Operator, right: &Quantity) -> Option<Shortcut> {
        if !is_linear(left) || !is_linear(right) {
            return None;
        }
        let mut result_for = |left_number: i64| {
            let left = left.with_real(PortableReal::Small { numerator: left_number, denominator: 1 });
            let result = self.apply_by_rules(&left, operator, &right.with_real(PortableReal::ONE)).ok()?;
            result.notes.is_empty().then_some(result.value)
        };

        let sample = result_for(1)?;
        let at_one = rational_scalar(&sample)?;
        let formula = match operator {
            Operator::Multiply => Formula::Product { factor: at_one },
            Operator::Divide => Formula::Quotient { factor: at_one },
            Operator::Add | Operator::Subtract => {
                let at_two = rational_scalar(&result_for(2)?)?;
                let math = self.session.math();
                let left_weight = math.sub(&at_two, &at_one).ok()?;
                Formula::WeightedSum { right: math.sub(&at_one, &left_weight).ok()?, left: left_weight }
            }
            _ => return None,
        };
        Some(Shortcut { formula, sample })
    }
}
