//! What a named substance brings to a conversion: its molar mass, its valence, and its share of a whole.
//!
//! Each is a [`Ratio`], which a conversion uses only if it needs it. A ratio that was used is named in a note.

use super::notes::{note_molar_mass, spoken};
use crate::catalog;
use crate::error::Result;
use crate::number::Real;
use crate::quantity::Context;
use crate::quantity::bridge::Spare;
use crate::unit::{Dimension, Exponent, Measure, Substance};

#[derive(Clone)]
pub enum Ratio<'s> {
    MolarMass(&'s Substance),
    /// The substance has this many equivalents in a mole.
    Valence(&'s Substance, i64),
    /// The ratio is the moles of `part` in one mole of `whole`.
    Moles {
        part: &'s Substance,
        whole: &'s Substance,
        count: Real,
    },
}

/// Says whether the dimensions of a conversion carry the marks of its substances.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Marks {
    Kept,
    Dropped,
}

impl<'s> Ratio<'s> {
    /// Returns the valence of `substance`, if its charge is beyond doubt.
    pub fn valence(context: &Context, substance: &'s Substance) -> Result<Option<Self>> {
        let valence = catalog::valence(&substance.written, substance.formula(), context.math)?;
        Ok(valence.map(|valence| Self::Valence(substance, valence)))
    }

    /// Returns the moles of `part` in one mole of `whole`, if `part` is written as a part of that whole, as in `NO3-N`.
    pub fn part_of(context: &Context, part: &'s Substance, whole: &'s Substance) -> Result<Option<Self>> {
        let count = catalog::parts_in(&part.written, part.formula(), whole.formula(), context.math)?;
        Ok(count.map(|count| Self::Moles { part, whole, count }))
    }

    pub fn spare(&self, context: &Context, marks: Marks) -> Result<Spare> {
        let (number, unit, mark_above, substance_below) = match self {
            Self::MolarMass(substance) => {
                let mass = catalog::molar_mass(substance.formula(), context.math)?.value;
                (mass, "g", Measure::Mass.mark(substance.formula()), substance)
            }
            Self::Valence(substance, valence) => {
                (Real::from(*valence), "Eq", Measure::Other.mark(substance.formula()), substance)
            }
            Self::Moles { part, whole, count } => (count.clone(), "mol", Measure::Amount.mark(part.formula()), whole),
        };
        let per_mole =
            context.built_in_unit(unit)?.times(&context.built_in_unit("mol")?, Exponent::MINUS_ONE, context.math)?;
        let marked = match marks {
            Marks::Kept => mark_above.times(&Measure::Amount.mark(substance_below.formula()), Exponent::MINUS_ONE)?,
            Marks::Dropped => Dimension::NONE,
        };
        Ok(Spare {
            size: context.math.mul(&number, per_mole.factor())?,
            dimension: per_mole.dimension().times(&marked, Exponent::ONE)?,
        })
    }

    /// Adds the note which says that a conversion has used this ratio.
    pub fn note(&self, context: &Context) -> Result<()> {
        match self {
            Self::MolarMass(substance) => return note_molar_mass(context, substance),
            Self::Valence(substance, valence) => {
                context
                    .note(format!("equivalents are counted by charge: 1 mol of {} is {valence} Eq", substance.written));
            }
            Self::Moles { part, whole, count } => {
                let count = context.math.significant(count, 6)?.brief();
                context.note(format!("1 mol of {} holds {count} mol of {}", spoken(whole), spoken(part)));
            }
        }
        Ok(())
    }
}
