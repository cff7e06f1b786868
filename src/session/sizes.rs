//! Finds the words of a statement that stand for units of several sizes, such as `gal`, and names the sizes that were
//! taken. A terminal shows them beside the result.

use super::Evaluator;
use super::answer::{Answer, Question};
use crate::catalog::readings;
use crate::eval::Attempt;
use crate::quantity::Value;
use crate::syntax::Kind;

/// Returns the sizes in the input, the target and the result of `answer`, each once. `answered` is the question with
/// any alternative that was taken, so the `oz` of `8 oz -> mL` is the fluid ounce.
pub(super) fn sizes_taken<T>(evaluator: Evaluator, answered: Question, answer: &Answer<T>) -> Vec<&'static str> {
    let Question { reading, conversion, locals, .. } = answered;
    let attempt = Attempt::default();
    let walker = reading.walker(evaluator, &attempt, locals);
    let mut sizes = Vec::new();
    let mut add = |spelling: &str| {
        let has_second_meaning = readings::second(spelling).is_some_and(|(symbol, _)| reading.symbols.has(symbol));
        let size = walker.names.size_taken_for(spelling).filter(|_| !has_second_meaning);
        sizes.extend(size.filter(|size| !sizes.contains(size)));
    };
    evaluator.inspect("", |_| {
        for tree in reading.trees(conversion, answer.attempt.took_outer_unit.get()) {
            let walker = walker.over(tree.source);
            tree.expr.walk(&mut |expr| match expr.kind {
                Kind::Name if walker.names.variable(walker.spelling(expr)).is_some() => {}
                Kind::Name | Kind::UnitName => add(walker.spelling(expr)),
                _ => {}
            });
        }
        // A variable may have brought such a unit into the result.
        if let Value::Quantity(quantity) = &answer.value {
            quantity.unit.terms().iter().for_each(|term| add(&term.unit.spelling));
        }
    });
    sizes
}
