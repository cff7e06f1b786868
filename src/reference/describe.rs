//! Looks names and dimensions up for `check`, `list` and `info`. It evaluates a definition just as a calculation would,
//! so what the reference says cannot differ from what a calculation uses. `facts` turns the results into text.

use crate::catalog::{CatalogEntry, Namespace, Prefix, spelling};
use crate::error::{Error, Result, Span};
use crate::eval::Walker;
use crate::names::{Home, Meaning};
use crate::number::{Number, Real};
#[cfg(feature = "cli")]
use crate::quantity::Operand;
use crate::quantity::{self, Quantity, Value};
use crate::session::Session;
use crate::session::unit_in_text;
use crate::syntax::{self, Statement, UnitBody};
use crate::unit::{Dimension, NamedUnit, Scale};

/// What is known of one unit, constant or user's function.
pub struct Description {
    pub namespace: Namespace,
    /// This is the line of the catalog, or `None` if a user defined the name.
    pub entry: Option<CatalogEntry>,
    pub names: Vec<String>,
    /// This is the statement that defines the name.
    pub definition: String,
    pub dimension: Dimension,
    /// This is the size in SI with its uncertainty, or the size of a step for a unit with an offset. It is `None` where
    /// there is no one size, as for `dBm`.
    pub size: Option<Value>,
    pub is_reading: bool,
    pub prefixes: Vec<&'static Prefix>,
}

fn description(walker: &Walker, home: &Home, spelled: Option<NamedUnit>) -> Result<Description> {
    let definition = home.definition().to_owned();
    let entry = if let Home::Catalog(entry) = home { Some(*entry) } else { None };
    let names = spelling::listed_names(&definition).split(',').map(|name| name.trim().to_owned()).collect();
    let meaning = walker.names.meaning(home)?;
    let is_reading = matches!(&meaning, Meaning::Unit(unit) if matches!(unit.scale, Scale::Offset(_)));
    let (namespace, dimension, size, prefixes) = match meaning {
        Meaning::Unit(unit) => {
            let unit = spelled.unwrap_or_else(|| NamedUnit::clone(&unit));
            let size = size_in_si(walker, &unit, entry)?.map(Value::from);
            (Namespace::Unit, unit.dimension.clone(), size, Prefix::among(unit.prefixes).collect())
        }
        Meaning::Constant(Value::Quantity(quantity)) => (
            Namespace::Constant,
            quantity.dimension().clone(),
            Some(quantity::in_si(&walker.context(), &quantity)?.into()),
            Vec::new(),
        ),
        Meaning::Constant(value) => (Namespace::Constant, Dimension::NONE, Some(value), Vec::new()),
        Meaning::Function(_) => (Namespace::Function, Dimension::NONE, None, Vec::new()),
    };
    Ok(Description { namespace, entry, names, definition, dimension, size, is_reading, prefixes })
}

fn size_in_si(walker: &Walker, unit: &NamedUnit, entry: Option<CatalogEntry>) -> Result<Option<Quantity>> {
    if matches!(unit.scale, Scale::Level(_) | Scale::Function(_) | Scale::Ratio(_)) {
        return Ok(None);
    }
    let mut size = Number::from(Real::ONE);
    // A unit keeps no uncertainty, so that of a measured unit is taken from its definition.
    if let Some(text) = entry.map(CatalogEntry::definition).filter(|_| matches!(unit.scale, Scale::Linear)) {
        let built_in = walker.over(text).seeing(walker.names.built_in()).without_implied_errors();
        if let Statement::Unit(definition) = syntax::parse_plainly(text, Span::of(text), &built_in.names)?
            && let UnitBody::Size { size: expr, .. } = definition.body
        {
            let measured = built_in.operand(&expr)?.numbers.at(0).clone();
            size = measured.div(&measured.certain(), walker.names.math)?;
        }
    }
    quantity::in_si(
        &walker.context(),
        &Quantity::measured(size, NamedUnit { scale: Scale::Linear, ..unit.clone() }.into()),
    )
    .map(Some)
}

/// Returns everything that `name` stands for, apart from built-in functions.
pub fn describe(session: &Session, name: &str) -> Result<Vec<Description>> {
    session.inspect(name, |walker| {
        let bare = name.strip_prefix('[').and_then(|name| name.strip_suffix(']'));
        let unit = walker.names.find_named(name)?.map(|(home, unit)| (home, Some(unit)));
        let others = [walker.names.constant_home(bare.unwrap_or(name)), walker.names.home(Namespace::Function, name)];
        unit.into_iter()
            .chain(others.into_iter().flatten().map(|home| (home, None)))
            .map(|(home, unit)| description(walker, &home, unit))
            .collect()
    })
}

/// Returns the error for a name that stands for nothing.
pub fn unknown(session: &Session, name: &str) -> Error {
    session.inspect(name, |walker| walker.names.unknown_name(name)).at(Span::new(0, name.len()))
}

/// Returns all definitions in `namespace`: first the catalog's in their order, and then the user's by name.
pub fn describe_all(session: &Session, namespace: Namespace) -> Result<Vec<Description>> {
    let mut of_user: Vec<Home> =
        session.scope().definitions(namespace).map(|(_, definition)| Home::User(definition.clone())).collect();
    of_user.sort_by(|a, b| a.definition().cmp(b.definition()));
    of_user.dedup_by(|a, b| a.definition() == b.definition());
    CatalogEntry::all(namespace)
        .map(Home::Catalog)
        .chain(of_user)
        .map(|home| session.inspect("", |walker| description(walker, &home, None)))
        .collect()
}

/// Writes a dimension with its name and its bases, as in "concentration (amount/length^3)".
#[cfg(feature = "cli")]
pub fn dimension_in_words(session: &Session, dimension: &Dimension) -> String {
    match (dimension_name(session, dimension), dimension.to_string()) {
        (name, product) if name == product.replace('_', " ") || dimension.is_none() || name == product => name,
        (name, product) => format!("{name} ({product})"),
    }
}

/// Returns the everyday name of a dimension, or else its product of bases.
pub fn dimension_name(session: &Session, dimension: &Dimension) -> String {
    let name = if dimension.is_none() {
        Some("dimensionless".to_owned())
    } else {
        session.inspect("", |walker| walker.names.name_of(dimension))
    };
    name.unwrap_or_else(|| dimension.to_string())
}

/// Returns the dimension that `text` names, such as `energy`, `molar mass` or `length/time`.
pub fn named_dimension(session: &Session, text: &str) -> Result<Dimension> {
    session.inspect(text, |walker| {
        let walker = walker.reading_dimensions();
        let unit = walker
            .names
            .dimension_named(&text.trim().to_lowercase())?
            .map_or_else(|| unit_in_text(&walker, text), Ok)?;
        Ok(unit.dimension().clone())
    })
}

/// Refuses two dimensions that are not the same. The spans are their places in some text.
#[cfg(feature = "cli")]
pub fn check_same(session: &Session, dimensions: [(Dimension, Span); 2]) -> Result<()> {
    let [left, right] = dimensions.map(|(dimension, span)| Operand {
        quantity: Quantity::of_unit(NamedUnit::new("", Real::ONE, dimension).into()),
        span,
    });
    if left.dimension() == right.dimension() {
        return Ok(());
    }
    let error = session.inspect("", |walker| {
        quantity::mismatch(&walker.context(), |a, b| format!("the dimensions differ: {a} and {b}"), &left, &right)
    });
    let help = if left.dimension().inverse() == *right.dimension() {
        Some("one is the reciprocal of the other")
    } else {
        left.dimension().matches(right.dimension()).then_some("they differ only by an angle")
    };
    Err(error.with_any_help(help.map(str::to_owned)))
}
