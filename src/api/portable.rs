//! Units and quantities as plain data, which can go to another thread or into a file.
//!
//! Each type mirrors one of the core. A unit carries its size and its dimension, so it keeps its meaning in a
//! calculator that has never heard its name. What the types serialise to is a stored format, so a field keeps its name.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::number::{PortableNumber, PortableReal};
use crate::quantity::{Joints, Origin, Role};
use crate::unit::Counts;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PortableQuantity {
    pub numbers: PortableNumbers,
    pub unit: SharedUnit,
    #[serde(with = "WrittenOrigin")]
    pub origin: Origin,
    #[serde(with = "WrittenRole")]
    pub role: Role,
    pub layout: PortableLayout,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PortableNumbers {
    One(PortableNumber),
    Many(Vec<PortableNumber>),
}

/// What a complex value has beside its real part.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ComplexParts {
    pub imaginary: PortableNumbers,
    /// The magnitude and the angle, if it is to be written so.
    pub polar: Option<[PortableQuantity; 2]>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PortableLayout {
    Decimal,
    Hexadecimal,
    Octal,
    Binary,
    Fraction,
    Whole,
    Weekday,
    Parts(Vec<PortableUnit>, #[serde(with = "WrittenJoints")] Joints),
    Places(usize),
    Figures(usize),
}

/// A unit that many quantities share. Two are equal only if they are the same object, which is quick to tell.
#[derive(Clone, Debug)]
pub struct SharedUnit(pub Arc<PortableUnit>);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct PortableUnit {
    /// Each named unit with its exponent.
    pub terms: Vec<(PortableNamedUnit, PortableReal)>,
    pub factor: PortableReal,
    pub dimension: Vec<PortablePower>,
    pub label: Option<String>,
}

/// A base of a dimension, and its exponent.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct PortablePower {
    pub name: String,
    pub symbol: String,
    pub exponent: PortableReal,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct PortableNamedUnit {
    pub spelling: String,
    pub symbol: String,
    pub prefix: PortableReal,
    pub prefixes: u32,
    pub factor: PortableReal,
    pub dimension: Vec<PortablePower>,
    pub scale: PortableScale,
    #[serde(with = "WrittenCounts")]
    pub counts: Counts,
    pub abbreviates: Option<PortableUnit>,
    pub substance: Option<PortableSubstance>,
    pub is_undeclared: bool,
    pub history: Option<PortableHistory>,
    pub is_yielding: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PortableScale {
    Linear,
    Difference,
    Offset(PortableReal),
    Level { decibels_per_decade: i64, decibels_per_step: PortableReal },
    Ratio(i64),
    Function(PortableCurve),
}

/// The functions that define a unit such as `AWG` stay in their session. This is enough to find them in another.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct PortableCurve {
    pub name: String,
    /// The text of the functions, if a user has defined them.
    pub definition: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct PortableSubstance {
    pub written: String,
    pub formula: String,
    pub plain: PortableUnit,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PortableHistory {
    Product(PortableUnit),
    /// A moment in ISO 8601, with its zone.
    Since(String),
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Origin", rename_all = "snake_case")]
enum WrittenOrigin {
    Bare,
    Unit,
    Measured,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Role", rename_all = "snake_case")]
enum WrittenRole {
    Amount,
    Difference,
    Unsure,
    Derived,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Joints", rename_all = "snake_case")]
enum WrittenJoints {
    Units,
    Colons,
    Marks,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Counts", rename_all = "snake_case")]
enum WrittenCounts {
    Nothing,
    Cycles,
    Turns,
    PerMolecule,
}

impl PortableNumbers {
    pub fn as_slice(&self) -> &[PortableNumber] {
        match self {
            Self::One(number) => std::slice::from_ref(number),
            Self::Many(numbers) => numbers,
        }
    }
}

impl PortableQuantity {
    /// Other numbers in the same unit and role.
    pub fn with(&self, numbers: PortableNumbers) -> Self {
        Self { numbers, unit: self.unit.clone(), origin: self.origin, role: self.role, layout: PortableLayout::Decimal }
    }
}

impl SharedUnit {
    /// That of a plain number.
    pub fn none() -> Self {
        static NONE: std::sync::LazyLock<Arc<PortableUnit>> = std::sync::LazyLock::new(|| {
            Arc::new(PortableUnit { terms: Vec::new(), factor: PortableReal::ONE, dimension: Vec::new(), label: None })
        });
        Self(NONE.clone())
    }
}

impl PartialEq for SharedUnit {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for SharedUnit {}

impl Hash for SharedUnit {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl Serialize for SharedUnit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for SharedUnit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        PortableUnit::deserialize(deserializer).map(|unit| Self(Arc::new(unit)))
    }
}
