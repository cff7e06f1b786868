//! Values, and the rules of arithmetic and conversion.
//!
//! A rule is a function of values and a [`Context`]. It sees no tree, no text and no session; an [`Operand`] brings
//! only its place, for an error to point at.

mod array;
mod bits;
mod bridge;
mod calendar;
mod choice;
mod clock;
mod codes;
mod compare;
mod complex;
mod context;
mod convert;
mod date;
mod date_order;
mod exhibit;
mod findings;
mod fit;
mod memory;
mod mismatch;
mod product;
mod simplify;
mod substance;
mod sum;
mod systems;
mod t_test;
mod target;
mod tidy;
mod uncertainty;
mod unlike;
mod value;
mod zones;

pub use array::{element, elements_at, gather, gather_values, masked, replaced, slice};
pub use bits::on_bits;
pub use calendar::by_calendar;
pub use choice::{Condition, chosen};
pub use clock::Clock;
#[cfg(feature = "cli")]
pub use codes::coded_dimension;
pub use codes::convert_coded;
pub use compare::{comparable, compare, compare_labels, is_near};
pub use complex::Complex;
pub use context::{Context, Functions, KEPT_VALUE, Units, common_length};
pub use convert::{express, in_unit_of, linear, plain, whole_number};
pub use date::Moment;
pub use date_order::{DateOrder, NumericDate};
pub use exhibit::{Axis, Bar, Budget, Picture, Point, Series, Share, Ticks, round_step};
pub use findings::{Finding, Findings, TurnIn, UNKNOWN};
pub use fit::{
    Fit, Model, Parameter, RelativeWeights, Scatter, Variable, Weighting, brief_on_scale, brief_range, time_since,
};
pub use memory::Memory;
pub use mismatch::{in_words, mismatch, undeclared_in};
pub use product::{divide, floor_divide, for_arithmetic, in_parallel, multiply, not_one_exponent, raised};
pub use substance::{formula_text, noted_molar_mass};
pub use sum::{
    add, adopting, difference_in_unit_of, modulo, negated, power_sum, refuse_lone_unit, subtract, with_units,
};
pub use systems::{
    base_unit, in_atomic_units, in_cgs, in_coherent_unit, in_gaussian_units, in_natural_units, in_own_system, in_si,
    with_best_prefix,
};
pub use t_test::TTest;
pub use target::{convert, in_sixtieths, laid_out};
pub use tidy::tidied;
pub use uncertainty::{
    checked, checked_div, checked_log, checked_unary, plus_or_minus, steps_on_scale, warn_if_curved, warn_of_branches,
    warn_of_steps, with_tolerance,
};
pub use unlike::{UNLIKE, check_alike};
pub use value::{Joints, Layout, Numbers, Operand, Origin, Quantity, Role, Truths, Value};
pub use zones::is_short_zone;
