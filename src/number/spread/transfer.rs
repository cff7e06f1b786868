//! Takes uncertain numbers out of a session and into one, so that they stay correlated.
//!
//! A session counts its sources of uncertainty from zero. [`SourceNames`] gives each a name that holds everywhere, and
//! gives a source from elsewhere an id in this session. A bundle of sources travels whole, and once for all its numbers.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Bundle, Kind, Spread, Term};
use crate::number::portable::{
    PortableDistribution, PortableKind, PortableNumber, PortableReal, PortableTerm, SourceName,
};
use crate::number::{Degrees, Distribution, Math, MathError, MathResult, Number};

/// The sources of each bundle that some numbers refer to.
pub type Bundles = BTreeMap<SourceName, Arc<[PortableTerm]>>;

/// Which id in one session stands for which source.
#[derive(Default)]
pub struct SourceNames {
    session: OnceCell<u64>,
    ids_of_foreign: FxHashMap<SourceName, u64>,
    foreign_by_id: FxHashMap<u64, SourceName>,
    /// The foreign sources that no variable refers to.
    passing: Vec<SourceName>,
    /// The bundles that came in for the calculation at hand, in both forms.
    bundles: FxHashMap<SourceName, (Rc<Kind>, Arc<[PortableTerm]>)>,
}

/// A number that no other session draws, in this process or in another.
fn random_session() -> u64 {
    // A forked process inherits the keys of the hasher, so the time and the process go in too.
    #[cfg(not(target_family = "wasm"))]
    let salt = (std::process::id(), std::time::SystemTime::now());
    #[cfg(target_family = "wasm")]
    let salt = ();
    RandomState::new().hash_one(salt)
}

impl SourceNames {
    /// Keeps the ids of the sources that have just come in, since a variable now refers to them.
    pub fn keep_imported(&mut self) {
        self.passing.clear();
    }

    /// Forgets the sources that came in for one calculation only.
    pub fn forget_passing(&mut self) {
        self.bundles.clear();
        for name in self.passing.drain(..) {
            if let Some(id) = self.ids_of_foreign.remove(&name) {
                self.foreign_by_id.remove(&id);
            }
        }
    }

    fn name_of(&self, id: u64) -> SourceName {
        let local_name = || SourceName { session: *self.session.get_or_init(random_session), id };
        self.foreign_by_id.get(&id).copied().unwrap_or_else(local_name)
    }

    fn id_of(&mut self, name: SourceName, new_id: impl FnOnce() -> u64) -> u64 {
        if self.session.get() == Some(&name.session) {
            return name.id;
        }
        if let Some(known) = self.ids_of_foreign.get(&name) {
            return *known;
        }
        let id = new_id();
        self.ids_of_foreign.insert(name, id);
        self.foreign_by_id.insert(id, name);
        self.passing.push(name);
        id
    }

    /// `number` as plain data. The bundles that it refers to are added to `bundles`.
    pub fn export(&self, number: &Number, bundles: &mut Bundles) -> MathResult<PortableNumber> {
        let terms = number.spread.as_ref().map_or(&[][..], Spread::terms);
        Ok(PortableNumber { value: PortableReal::of(&number.value)?, terms: self.export_terms(terms, bundles)? })
    }

    fn export_terms(&self, terms: &[Term], bundles: &mut Bundles) -> MathResult<Vec<PortableTerm>> {
        terms.iter().map(|term| self.export_term(term, bundles)).collect()
    }

    fn export_term(&self, term: &Term, bundles: &mut Bundles) -> MathResult<PortableTerm> {
        let source = self.name_of(term.id);
        let kind = match term.kind.as_deref() {
            None => PortableKind::Normal,
            Some(Kind::Stated(distribution)) => PortableKind::Stated(self.export_distribution(distribution)?.into()),
            Some(Kind::Trials(_)) => {
                return Err(MathError::Domain(
                    "a value with Monte Carlo trials cannot be used outside the calculator that made it",
                ));
            }
            Some(Kind::Bundle(_)) if bundles.contains_key(&source) => PortableKind::Bundle,
            Some(Kind::Bundle(bundle)) => {
                let sources = match self.bundles.get(&source) {
                    Some((_, imported)) => imported.clone(),
                    None => self.export_terms(&bundle.sources, bundles)?.into(),
                };
                bundles.insert(source, sources);
                PortableKind::Bundle
            }
        };
        Ok(PortableTerm { source, weight: PortableReal::of(&term.weight)?, kind })
    }

    fn export_distribution(&self, distribution: &Distribution) -> MathResult<PortableDistribution> {
        let degrees = match &distribution.degrees {
            Some(Degrees { count, group }) => Some((PortableReal::of(count)?, self.name_of(*group))),
            None => None,
        };
        Ok(PortableDistribution { shape: distribution.shape, degrees, is_remainder: distribution.is_remainder })
    }

    /// `number` as the session of `math` knows it.
    pub fn import(&mut self, number: &PortableNumber, bundles: &Bundles, math: &Math) -> MathResult<Number> {
        let terms = self.import_terms(&number.terms, bundles, math)?;
        let spread = (!terms.is_empty()).then(|| Spread(terms.into()));
        Ok(Number { value: number.value.to_real(), spread })
    }

    fn import_terms(&mut self, terms: &[PortableTerm], bundles: &Bundles, math: &Math) -> MathResult<Vec<Term>> {
        let mut imported = Vec::with_capacity(terms.len());
        for term in terms {
            imported.push(self.import_term(term, bundles, math)?);
        }
        imported.sort_by_key(|term| term.id);
        Ok(imported)
    }

    fn import_term(&mut self, term: &PortableTerm, bundles: &Bundles, math: &Math) -> MathResult<Term> {
        let id = match term.kind {
            PortableKind::Bundle => self.id_of(term.source, || math.next_derived_id()),
            _ => self.id_of(term.source, || math.next_source_id()),
        };
        let kind = match &term.kind {
            PortableKind::Normal => None,
            PortableKind::Stated(distribution) => {
                Some(Rc::new(Kind::Stated(self.import_distribution(distribution, math))))
            }
            PortableKind::Bundle => Some(self.import_bundle(term.source, bundles, math)?),
        };
        Ok(Term { id, weight: term.weight.to_real(), kind })
    }

    fn import_distribution(&mut self, distribution: &PortableDistribution, math: &Math) -> Distribution {
        let degrees = distribution.degrees.as_ref().map(|(count, group)| Degrees {
            count: count.to_real(),
            group: self.id_of(*group, || math.next_source_id()),
        });
        Distribution { shape: distribution.shape, degrees, is_remainder: distribution.is_remainder }
    }

    fn import_bundle(&mut self, name: SourceName, bundles: &Bundles, math: &Math) -> MathResult<Rc<Kind>> {
        if let Some((known, _)) = self.bundles.get(&name) {
            return Ok(known.clone());
        }
        let portable = bundles.get(&name).ok_or(MathError::Domain("a part of the uncertainty is missing"))?;
        // A bundle holds no other bundle, so none is offered to its sources.
        let sources = self.import_terms(portable, &Bundles::new(), math)?;
        let bundle = Rc::new(Kind::Bundle(Bundle { sources, covariances: RefCell::default() }));
        self.bundles.insert(name, (bundle.clone(), portable.clone()));
        Ok(bundle)
    }
}
