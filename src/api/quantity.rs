//! The public value: what can be done with it alone, without a calculator.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::portable::{ComplexParts, PortableLayout, PortableNumbers, PortableQuantity, SharedUnit};
use super::transfer;
use crate::error::{Error, Result};
use crate::number::{
    Bundles, MathResult, Number, PortableKind, PortableNumber, PortableReal, PortableTerm, SourceName,
};
use crate::quantity::{Origin, Role};
use crate::render::{Printer, Style};
use crate::session::Session;
use crate::{Options, limits};

/// The version of the text that [`Quantity::save`] writes.
const FORMAT: u32 = 1;

/// A number or an array of numbers, with its unit. It keeps its exact digits and its sources of uncertainty.
///
/// It is cheap to clone, and it can go to any thread and any [`Calculator`](crate::Calculator), which does the
/// arithmetic. Two quantities that share a source of uncertainty stay correlated wherever they go.
///
/// ```
/// use unitcalc::{Calculator, Operator};
///
/// let length = Calculator::new().quantity("23.0 ± 0.3 cm")?.value;
/// let elsewhere = std::thread::spawn(move || Calculator::new().apply(&length, Operator::Subtract, &length));
/// assert_eq!(elsewhere.join().unwrap()?.value.to_string(), "0 cm");
/// # Ok::<(), unitcalc::Error>(())
/// ```
#[derive(Clone)]
pub struct Quantity(pub(super) Arc<Contents>);

#[derive(Clone)]
pub(super) struct Contents {
    pub real: PortableQuantity,
    pub complex: Option<Box<ComplexParts>>,
    pub bundles: Bundles,
    /// Whether it comes of multiplying or dividing by a value with a unit. A conversion never inverts such a result.
    pub is_product: bool,
}

/// What [`Quantity::save`] writes.
#[derive(Serialize, Deserialize)]
struct Saved {
    format: u32,
    real: PortableQuantity,
    complex: Option<Box<ComplexParts>>,
    bundles: Vec<(SourceName, Vec<PortableTerm>)>,
    is_product: bool,
}

impl Contents {
    pub fn new(real: PortableQuantity) -> Self {
        Self { real, complex: None, bundles: Bundles::new(), is_product: false }
    }
}

impl From<Contents> for Quantity {
    fn from(contents: Contents) -> Self {
        Self(Arc::new(contents))
    }
}

impl Quantity {
    /// A plain number. It is the shortest decimal that reads back as `float`, so 0.1 is exactly one tenth.
    ///
    /// ```
    /// assert_eq!(unitcalc::Quantity::from_float(0.1)?.fraction().unwrap(), "1/10");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `float` is infinite or NaN.
    pub fn from_float(float: f64) -> Result<Self> {
        Ok(Self::plain(PortableNumbers::One(PortableReal::of_shortest_decimal(float)?.into())))
    }

    /// An array of plain numbers, each as [`from_float`](Self::from_float) takes it.
    ///
    /// ```
    /// assert_eq!(unitcalc::Quantity::from_floats(&[0.5, 2.0])?.to_string(), "[0.5, 2]");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If one is infinite or NaN, or there are more than an array may have.
    pub fn from_floats(floats: &[f64]) -> Result<Self> {
        if floats.len() > limits::ARRAY_LENGTH {
            return Err(Error::array_too_long());
        }
        let numbers = floats.iter().map(|float| PortableReal::of_shortest_decimal(*float).map(PortableNumber::from));
        Ok(Self::plain(PortableNumbers::Many(numbers.collect::<MathResult<_>>()?)))
    }

    pub(super) fn plain(numbers: PortableNumbers) -> Self {
        let unit = SharedUnit::none();
        let real = PortableQuantity {
            numbers,
            unit,
            origin: Origin::Bare,
            role: Role::Amount,
            layout: PortableLayout::Decimal,
        };
        Contents::new(real).into()
    }

    /// The number, or the elements of an array, as the nearest floats. Of a complex value, they are the real parts.
    ///
    /// ```
    /// let sizes = unitcalc::Calculator::new().quantity("[1/4, 2] cm")?.value;
    /// assert_eq!(sizes.values()?, [0.25, 2.0]);
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no digit of an approximate number is certain.
    pub fn values(&self) -> Result<Vec<f64>> {
        self.numbers().iter().map(|number| Ok(number.value.to_float()?)).collect()
    }

    /// The standard uncertainty of each of the [`values`](Self::values), or zero.
    ///
    /// ```
    /// let length = unitcalc::Calculator::new().quantity("20 cm ± 1%")?.value;
    /// assert_eq!(length.uncertainties()?, [0.2]);
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are so many sources of uncertainty that adding them up reaches the limit on steps.
    pub fn uncertainties(&self) -> Result<Vec<f64>> {
        if self.numbers().iter().all(|number| number.terms.is_empty()) {
            return Ok(vec![0.0; self.numbers().len()]);
        }
        let session = Session::default();
        let value = transfer::printable(self, &session)?;
        let numbers = value.real_part().map_or(&[][..], |real| real.numbers.as_slice());
        session.with_math(|math| {
            let deviation = |number: &Number| Ok(math.float(&math.tolerating(|| number.deviation(math))?)?);
            numbers.iter().map(deviation).collect()
        })
    }

    /// The value as an integer or as `numerator/denominator`, if it is one rational number.
    ///
    /// ```
    /// let mut calculator = unitcalc::Calculator::new();
    /// assert_eq!(calculator.quantity("1 ft -> yd")?.value.fraction().unwrap(), "1/3");
    /// assert_eq!(calculator.quantity("sqrt(2)")?.value.fraction(), None);
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    pub fn fraction(&self) -> Option<String> {
        match &self.0.real.numbers {
            PortableNumbers::One(number) if !self.is_complex() => {
                Some(number.value.to_real().as_rational()?.to_string())
            }
            _ => None,
        }
    }

    /// The unit of the [`values`](Self::values). It is empty for a plain number.
    ///
    /// ```
    /// assert_eq!(unitcalc::Calculator::new().quantity("6 m / 2 s")?.value.unit(), "m/s");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    pub fn unit(&self) -> String {
        transfer::printable_unit(self).map(|unit| unit.to_string()).unwrap_or_default()
    }

    /// The number of elements, if it is an array.
    ///
    /// ```
    /// assert_eq!(unitcalc::Quantity::from_floats(&[4.0])?.length(), Some(1));
    /// assert_eq!(unitcalc::Quantity::from_float(4.0)?.length(), None);
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    pub fn length(&self) -> Option<usize> {
        match &self.0.real.numbers {
            PortableNumbers::One(_) => None,
            PortableNumbers::Many(numbers) => Some(numbers.len()),
        }
    }

    /// The imaginary part, in the same unit, if the value is complex.
    ///
    /// ```
    /// let impedance = unitcalc::Calculator::new().quantity("(3 + 4i) ohm")?.value;
    /// assert_eq!(impedance.imaginary_part().unwrap().to_string(), "4 ohm");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    pub fn imaginary_part(&self) -> Option<Self> {
        let real = self.0.real.with(self.0.complex.as_ref()?.imaginary.clone());
        Some(Contents { bundles: self.0.bundles.clone(), ..Contents::new(real) }.into())
    }

    /// The element at `index`, if there is one. A single number has the index 0.
    ///
    /// ```
    /// let sizes = unitcalc::Calculator::new().quantity("[1, 2, 3] cm")?.value;
    /// assert_eq!(sizes.element(2).unwrap().to_string(), "3 cm");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    pub fn element(&self, index: usize) -> Option<Self> {
        self.picking(|numbers| numbers.get(index).cloned().map(PortableNumbers::One))
    }

    /// An array of the elements at `indices`, if they all exist. An index may be repeated.
    ///
    /// ```
    /// let sizes = unitcalc::Calculator::new().quantity("[1, 2, 3] cm")?.value;
    /// assert_eq!(sizes.elements(&[2, 0, 0]).unwrap().to_string(), "[3, 1, 1] cm");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    pub fn elements(&self, indices: &[usize]) -> Option<Self> {
        self.picking(|numbers| {
            indices.iter().map(|index| numbers.get(*index).cloned()).collect::<Option<_>>().map(PortableNumbers::Many)
        })
    }

    fn picking(&self, pick: impl Fn(&[PortableNumber]) -> Option<PortableNumbers>) -> Option<Self> {
        let real = self.0.real.with(pick(self.numbers())?);
        let complex = match &self.0.complex {
            Some(parts) => Some(Box::new(ComplexParts { imaginary: pick(parts.imaginary.as_slice())?, polar: None })),
            None => None,
        };
        let imaginary = complex.iter().flat_map(|parts| parts.imaginary.as_slice());
        let terms = real.numbers.as_slice().iter().chain(imaginary).flat_map(|number| &number.terms);
        let bundles = terms
            .filter(|term| matches!(term.kind, PortableKind::Bundle))
            .filter_map(|term| Some((term.source, self.0.bundles.get(&term.source)?.clone())))
            .collect();
        Some(Contents { real, complex, bundles, is_product: self.0.is_product }.into())
    }

    /// The plain `numbers` in the unit of this quantity. If this is a difference of temperatures, so are they.
    ///
    /// ```
    /// use unitcalc::{Calculator, Quantity};
    ///
    /// let speed = Calculator::new().quantity("50 km/h")?.value;
    /// assert_eq!(speed.with_numbers(&Quantity::from_floats(&[30.0, 70.0])?)?.to_string(), "[30, 70] km/h");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `numbers` has a unit already.
    pub fn with_numbers(&self, numbers: &Self) -> Result<Self> {
        if !numbers.is_plain() {
            return Err(Error::dimension(format!("expected a plain number, not one in `{}`", numbers.unit())));
        }
        let complex =
            numbers.0.complex.as_ref().map(|parts| ComplexParts { imaginary: parts.imaginary.clone(), polar: None });
        let quantity = Self::from(Contents {
            real: self.0.real.with(numbers.0.real.numbers.clone()),
            complex: complex.map(Box::new),
            bundles: numbers.0.bundles.clone(),
            is_product: self.0.is_product,
        });
        // Not every unit can be that of a complex value.
        if quantity.is_complex() { quantity.checked() } else { Ok(quantity) }
    }

    /// The text that a calculator with `options` prints. `Display` gives that of the default options.
    ///
    /// ```
    /// let mut options = unitcalc::Options::default();
    /// options.digits = 3;
    /// assert_eq!(unitcalc::Calculator::new().quantity("2 m / 3")?.value.to_text(&options)?, "0.667 m");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text would be longer than the limit on output.
    pub fn to_text(&self, options: &Options) -> Result<String> {
        let session = Session::new(options.clone());
        let printer = Printer::new(options, Style::Full);
        let value = transfer::printable(self, &session)?;
        session.show(&value, &|value, math| printer.print(value, math)).map(|printed| printed.text)
    }

    /// All of the quantity as JSON, for [`restore`](Self::restore). Later versions will read it too.
    ///
    /// ```
    /// use unitcalc::{Calculator, Operator, Quantity};
    ///
    /// let mut calculator = Calculator::new();
    /// let mass = calculator.quantity("(1/3 ± 0.01) g")?.value;
    /// let restored = Quantity::restore(&mass.save())?;
    /// assert_eq!(calculator.apply(&mass, Operator::Subtract, &restored)?.value.to_string(), "0 g");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    pub fn save(&self) -> String {
        let Contents { real, complex, bundles, is_product } = Contents::clone(&self.0);
        let bundles = bundles.into_iter().map(|(name, sources)| (name, sources.to_vec())).collect();
        crate::render::json::written(&Saved { format: FORMAT, real, complex, bundles, is_product })
    }

    /// The quantity that [`save`](Self::save) wrote.
    ///
    /// ```
    /// let error = unitcalc::Quantity::restore("5 m").unwrap_err();
    /// assert!(error.to_string().starts_with("this is not a saved quantity"));
    /// ```
    ///
    /// # Errors
    /// If `saved` is other text.
    pub fn restore(saved: &str) -> Result<Self> {
        let invalid = |cause: serde_json::Error| Error::syntax(format!("this is not a saved quantity: {cause}"));
        let Saved { format, real, complex, bundles, is_product } = serde_json::from_str(saved).map_err(invalid)?;
        if format != FORMAT {
            return Err(Error::syntax(format!("the quantity was saved in format {format}, by a later version")));
        }
        let bundles = bundles.into_iter().map(|(name, sources)| (name, sources.into())).collect();
        Self::from(Contents { real, complex, bundles, is_product }).checked()
    }

    /// The same quantity, if it can be rebuilt as a value.
    fn checked(self) -> Result<Self> {
        transfer::printable(&self, &Session::default()).map_err(Error::unplaced)?;
        Ok(self)
    }

    pub(super) fn numbers(&self) -> &[PortableNumber] {
        self.0.real.numbers.as_slice()
    }

    pub(super) fn is_complex(&self) -> bool {
        self.0.complex.is_some()
    }

    /// Whether it has no unit at all.
    pub(super) fn is_plain(&self) -> bool {
        let unit = &self.0.real.unit.0;
        unit.terms.is_empty() && unit.label.is_none()
    }

    pub(super) fn has_dimension(&self) -> bool {
        !self.0.real.unit.0.dimension.is_empty()
    }

    /// The value, if this is one real number without uncertainty.
    pub(super) fn certain_scalar(&self) -> Option<&PortableReal> {
        match &self.0.real.numbers {
            PortableNumbers::One(number) if number.terms.is_empty() && !self.is_complex() => Some(&number.value),
            _ => None,
        }
    }

    /// One certain number in the same unit and role.
    pub(super) fn with_real(&self, real: PortableReal) -> Self {
        let real = self.0.real.with(PortableNumbers::One(real.into()));
        Contents { is_product: self.0.is_product, ..Contents::new(real) }.into()
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.to_text(&Options::default()) {
            Ok(text) => formatter.write_str(&text),
            Err(error) => write!(formatter, "<{error}>"),
        }
    }
}

impl fmt::Debug for Quantity {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Quantity({self})")
    }
}
