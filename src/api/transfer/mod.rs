//! Rebuilds a public quantity as a value of a session, and takes such a value out again.

mod units;

use std::sync::Arc;

use super::Cache;
use super::portable::{ComplexParts, PortableLayout, PortableNumbers, PortableQuantity, PortableUnit, SharedUnit};
use super::quantity::{Contents, Quantity};
use crate::error::{Error, Result, Span};
use crate::names::Lookup;
use crate::number::{Bundles, Math, MathResult, SourceNames};
use crate::quantity::{self as inner, Complex, Layout, Numbers, Operand};
use crate::session::Session;
use crate::unit::Unit;
use units::Purpose;

/// What one session knows of the units and the sources of uncertainty that have come in and gone out.
#[derive(Default)]
pub struct Transfer {
    pub sources: SourceNames,
    imported: Cache<SharedUnit, Unit>,
    /// Equal units go out as one object, so that the caches find them again by their address.
    exported: Cache<Arc<PortableUnit>, SharedUnit>,
}

/// The unit of `quantity`, which is good only for printing.
pub fn printable_unit(quantity: &Quantity) -> Result<Unit> {
    units::import(&quantity.0.real.unit.0, Purpose::Printing)
}

/// `quantity` as a value of `session`, which is good only for printing.
pub fn printable(quantity: &Quantity, session: &Session) -> Result<inner::Value> {
    Transfer::default().import_for(Purpose::Printing, quantity, session)
}

impl Transfer {
    pub fn import(&mut self, quantity: &Quantity, session: &Session) -> Result<inner::Value> {
        self.import_for(Purpose::Calculation(&session.names()), quantity, session)
    }

    fn import_for(&mut self, purpose: Purpose, quantity: &Quantity, session: &Session) -> Result<inner::Value> {
        let Contents { real, complex, bundles, .. } = &*quantity.0;
        let math = session.math();
        let real = self.import_real(purpose, real, bundles, math)?;
        let Some(ComplexParts { imaginary, polar }) = complex.as_deref() else {
            return Ok(real.into());
        };

        let imaginary = real.with(self.import_numbers(imaginary, bundles, math)?);
        let real = Operand { quantity: real, span: Span::default() };
        let mut complex = session.inspect("", |walker| Complex::of_parts(&walker.context(), real, &imaginary))?;
        if let Some([magnitude, angle]) = polar {
            let magnitude = self.import_real(purpose, magnitude, bundles, math)?;
            complex.polar = Some([magnitude, self.import_real(purpose, angle, bundles, math)?]);
        }
        Ok(complex.into())
    }

    fn import_real(
        &mut self,
        purpose: Purpose,
        quantity: &PortableQuantity,
        bundles: &Bundles,
        math: &Math,
    ) -> Result<inner::Quantity> {
        Ok(inner::Quantity {
            numbers: self.import_numbers(&quantity.numbers, bundles, math)?,
            unit: self.import_unit(purpose, &quantity.unit)?,
            origin: quantity.origin,
            role: quantity.role,
            layout: import_layout(purpose, &quantity.layout)?,
        })
    }

    fn import_numbers(&mut self, numbers: &PortableNumbers, bundles: &Bundles, math: &Math) -> MathResult<Numbers> {
        let mut import = |number| self.sources.import(number, bundles, math);
        match numbers {
            PortableNumbers::One(number) => import(number).map(Numbers::One),
            PortableNumbers::Many(all) => all.iter().map(import).collect::<MathResult<Vec<_>>>().map(Numbers::from),
        }
    }

    fn import_unit(&mut self, purpose: Purpose, unit: &SharedUnit) -> Result<Unit> {
        if let Some(known) = self.imported.get(unit) {
            return Ok(known.clone());
        }
        let imported = units::import(&unit.0, purpose)?;
        self.imported.insert(unit.clone(), imported.clone());
        Ok(imported)
    }

    /// `value`, which must be a real or a complex quantity.
    pub fn export(&mut self, value: &inner::Value, session: &Session) -> Result<Contents> {
        let names = &session.names();
        let mut bundles = Bundles::new();
        let inner::Value::Complex(complex) = value else {
            let real = Operand::new(value.clone(), Span::default()).map_err(Error::unplaced)?;
            let real = self.export_real(&real, &mut bundles, names)?;
            return Ok(Contents { bundles, ..Contents::new(real) });
        };

        let real = self.export_real(&complex.real, &mut bundles, names)?;
        let imaginary = self.export_numbers(&complex.imaginary().numbers, &mut bundles)?;
        let polar = match &complex.polar {
            Some([magnitude, angle]) => {
                Some([self.export_real(magnitude, &mut bundles, names)?, self.export_real(angle, &mut bundles, names)?])
            }
            None => None,
        };
        Ok(Contents { complex: Some(Box::new(ComplexParts { imaginary, polar })), bundles, ..Contents::new(real) })
    }

    fn export_real(
        &mut self,
        quantity: &inner::Quantity,
        bundles: &mut Bundles,
        names: &Lookup,
    ) -> Result<PortableQuantity> {
        Ok(PortableQuantity {
            numbers: self.export_numbers(&quantity.numbers, bundles)?,
            unit: self.export_unit(&quantity.unit, names)?,
            origin: quantity.origin,
            role: quantity.role,
            layout: export_layout(&quantity.layout, names)?,
        })
    }

    fn export_numbers(&self, numbers: &Numbers, bundles: &mut Bundles) -> MathResult<PortableNumbers> {
        let mut export = |number| self.sources.export(number, bundles);
        match numbers {
            Numbers::One(number) => export(number).map(PortableNumbers::One),
            Numbers::Many(_) => {
                numbers.as_slice().iter().map(export).collect::<MathResult<_>>().map(PortableNumbers::Many)
            }
        }
    }

    fn export_unit(&mut self, unit: &Unit, names: &Lookup) -> Result<SharedUnit> {
        if unit.is_none() {
            return Ok(SharedUnit::none());
        }
        let exported = units::export(unit, names)?;
        if let Some(known) = self.exported.get(&exported) {
            return Ok(known.clone());
        }
        let shared = SharedUnit(Arc::new(exported));
        self.exported.insert(shared.0.clone(), shared.clone());
        Ok(shared)
    }
}

fn export_layout(layout: &Layout, names: &Lookup) -> Result<PortableLayout> {
    Ok(match layout {
        Layout::Decimal => PortableLayout::Decimal,
        Layout::Hexadecimal => PortableLayout::Hexadecimal,
        Layout::Octal => PortableLayout::Octal,
        Layout::Binary => PortableLayout::Binary,
        Layout::Fraction => PortableLayout::Fraction,
        Layout::Whole => PortableLayout::Whole,
        Layout::Weekday => PortableLayout::Weekday,
        Layout::Parts(parts, joints) => {
            PortableLayout::Parts(parts.iter().map(|unit| units::export(unit, names)).collect::<Result<_>>()?, *joints)
        }
        Layout::Places(count) => PortableLayout::Places(*count),
        Layout::Figures(count) => PortableLayout::Figures(*count),
    })
}

fn import_layout(purpose: Purpose, layout: &PortableLayout) -> Result<Layout> {
    Ok(match layout {
        PortableLayout::Decimal => Layout::Decimal,
        PortableLayout::Hexadecimal => Layout::Hexadecimal,
        PortableLayout::Octal => Layout::Octal,
        PortableLayout::Binary => Layout::Binary,
        PortableLayout::Fraction => Layout::Fraction,
        PortableLayout::Whole => Layout::Whole,
        PortableLayout::Weekday => Layout::Weekday,
        PortableLayout::Parts(parts, _) if parts.is_empty() => Layout::Decimal,
        PortableLayout::Parts(parts, joints) => {
            Layout::Parts(parts.iter().map(|unit| units::import(unit, purpose)).collect::<Result<_>>()?, *joints)
        }
        PortableLayout::Places(count) => Layout::Places(*count),
        PortableLayout::Figures(count) => Layout::Figures(*count),
    })
}
