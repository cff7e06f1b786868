//! Sorts the arguments of `plot` into sets of data.
//!
//! The first argument is x, and each array after it is a y. A fitted curve or an array of names belongs to the y before
//! it. A curve that follows no y brings the points that it was fitted to.

use super::scale::name_of;
use crate::error::{Error, Result};
use crate::functions::{Argument, Named};
use crate::quantity::{Fit, Moment, Value};

pub struct DataSet<'a> {
    /// The legend shows this name.
    pub name: String,
    pub x: Argument,
    /// If x is dates or the time since a date, this is the date at which x is zero.
    pub origin: Option<Moment>,
    pub y: Argument,
    pub fit: Option<&'a Fit>,
    /// This array names, for each point, the series that the point belongs to.
    pub groups: Option<&'a Argument>,
}

const USAGE: &str = "write `plot(x, y)`, `plot(x, y1, y2)`, `plot(x, y, names)`, `plot(x, y, curve)` or `plot(curve)`";

fn copy_of(argument: &Argument) -> Argument {
    Argument { value: argument.value.clone(), span: argument.span, label: argument.label.clone() }
}

/// Returns the label of `y` without its unit.
fn own_name(y: &Argument) -> String {
    let unit = if let Value::Quantity(quantity) = &y.value { quantity.unit.to_string() } else { String::new() };
    name_of(y.label.as_deref(), &unit)
}

impl<'a> DataSet<'a> {
    fn of_points(x: &Argument, y: &Argument) -> Self {
        let origin = x.value.dates().and_then(|dates| dates.first().cloned());
        Self { name: own_name(y), x: copy_of(x), origin, y: copy_of(y), fit: None, groups: None }
    }

    /// Makes a set of the points that `fit` was fitted to. `argument` is the argument whose value is `fit`.
    fn of_curve(argument: &Argument, fit: &'a Fit) -> Self {
        let x = Argument { value: fit.x.clone().into(), span: argument.span, label: fit.labels[0].clone() };
        let y = Argument { value: fit.y.clone().into(), span: argument.span, label: fit.labels[1].clone() };
        let name = argument.label.as_deref().map_or_else(|| own_name(&y), str::to_owned);
        Self { name, x, origin: fit.origin.clone(), y, fit: Some(fit), groups: None }
    }

    fn is_bare(&self) -> bool {
        self.fit.is_none() && self.groups.is_none()
    }
}

/// Returns the sets of data in the arguments of one call. There is at least one.
pub fn data_sets<'a>(in_order: &'a [Argument], named: &'a [Named<Argument>]) -> Result<Vec<DataSet<'a>>> {
    let x = in_order.first().filter(|first| !matches!(first.value, Value::Fit(_)));
    let has_names = x.is_some_and(|x| matches!(x.value, Value::Texts(_)));
    let unnamed = in_order[usize::from(x.is_some())..].iter().map(|argument| (argument, None));
    let with_names = named.iter().map(|argument| (&argument.value, Some(argument.name)));

    let mut sets: Vec<DataSet> = Vec::new();
    for (argument, name) in unnamed.chain(with_names) {
        let misplaced = |message: &str| Error::syntax(message).at(argument.span).with_help(USAGE);
        let open_set = sets.last_mut().filter(|set| set.is_bare() && name.is_none());
        let mut set = match (&argument.value, open_set) {
            (Value::Fit(_), _) if has_names => {
                return Err(misplaced("a curve cannot be drawn over the names of groups"));
            }
            (Value::Fit(fit), Some(set)) => {
                set.fit = Some(fit);
                continue;
            }
            (Value::Fit(fit), None) => DataSet::of_curve(argument, fit),
            (Value::Texts(_), Some(set)) => {
                set.groups = Some(argument);
                continue;
            }
            (Value::Texts(_), None) => return Err(misplaced("put the names of groups first, or right after a y")),
            _ => DataSet::of_points(x.ok_or_else(|| misplaced("these values have no x"))?, argument),
        };
        if let Some(name) = name {
            set.name = name.to_owned();
        } else if set.name.is_empty() {
            set.name = format!("y{}", sets.len() + 1);
        }
        sets.push(set);
    }
    if sets.is_empty() {
        return Err(Error::syntax("`plot` takes x and y, or a curve from `fit`").with_help(USAGE));
    }
    Ok(sets)
}
