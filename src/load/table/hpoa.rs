//! The Human Phenotype Ontology's annotations: how often patients with a disease show a phenotype.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::sheet::{Row, Sheet};
use super::{Table, triples, wilson};
use crate::error::{Fault, excerpt};
use crate::kb::number::ratio;
use crate::kb::{Constraint, Event, Name, Origin, Ratio, Shape, Sort, Standing, Triple};
use crate::load::vocabulary::patient;
use crate::owl::Slot;
use crate::owl::vocab::obo;
use crate::syntax::parser::Scope;

const EXCLUDED: &str = "HP:0040285";

/// The terms for frequencies, with their least and greatest percentage.
const FREQUENCY_TERMS: [(&str, i64, i64); 6] = [
    ("HP:0040280", 100, 100),
    ("HP:0040281", 80, 99),
    ("HP:0040282", 30, 79),
    ("HP:0040283", 5, 29),
    ("HP:0040284", 1, 4),
    (EXCLUDED, 0, 0),
];

enum Frequency {
    Count { cases: u64, total: u64 },
    Range(Ratio, Ratio),
}

/// What the rows for one disease and one phenotype say together, and where they are.
struct Pool(Frequency, SmallVec<[Origin; 2]>);

impl Pool {
    /// Counts add up and win over ranges; ranges widen.
    fn add(&mut self, frequency: Frequency, origin: Origin) {
        match (&mut self.0, frequency) {
            (Frequency::Count { cases, total }, Frequency::Count { cases: more, total: of }) => {
                (*cases, *total) = (*cases + more, *total + of)
            }
            (Frequency::Count { .. }, Frequency::Range(..)) => return,
            (Frequency::Range(..), count @ Frequency::Count { .. }) => *self = Self(count, SmallVec::new()),
            (Frequency::Range(low, high), Frequency::Range(lower, higher)) => {
                (*low, *high) = (lower.min(low.clone()), higher.max(high.clone()))
            }
        }
        self.1.push(origin);
    }
}

fn frequency(text: &str, row: &Row, column: Option<usize>) -> Result<Frequency, Fault> {
    if let Some(&(_, low, high)) = FREQUENCY_TERMS.iter().find(|(term, ..)| *term == text) {
        return Ok(Frequency::Range(ratio(low, 100), ratio(high, 100)));
    }
    let Some((cases, total)) = text.split_once('/') else {
        let value = row
            .probability(column)
            .map_err(|fault| fault.help("a frequency is n/m, a percentage, or HP:0040280 to HP:0040285"))?;
        return Ok(Frequency::Range(value.clone().unwrap_or_default(), value.unwrap_or_default()));
    };
    match (cases.trim().parse::<u32>(), total.trim().parse::<u32>()) {
        (Ok(cases), Ok(total)) if cases <= total && total > 0 => {
            Ok(Frequency::Count { cases: cases.into(), total: total.into() })
        }
        _ => Err(Fault::new(format!("the frequency {} is not a count of n cases among m", excerpt(text)))),
    }
}

impl Table<'_> {
    /// Returns the patients: one typical individual for each disease.
    pub(super) fn read_hpoa(&mut self, sheet: &Sheet, confidence: Option<f64>) -> Result<Vec<Name>, Fault> {
        let column = |name| sheet.column(&[name]);
        let (disease, disease_name, phenotype) = (column("database_id")?, column("disease_name")?, column("hpo_id")?);
        let (qualifier, stated, sex, aspect) =
            (column("qualifier")?, column("frequency")?, column("sex")?, column("aspect")?);
        let mut patients = IndexMap::<String, Name, FxBuildHasher>::default();
        let mut phenotypes = FxHashMap::<String, Name>::default();
        let mut pools = IndexMap::<(Name, Name), Pool, FxBuildHasher>::default();
        sheet.rows(|row| {
            let text = match row.cell(qualifier) {
                "" => row.cell(stated),
                not if not.eq_ignore_ascii_case("NOT") => EXCLUDED,
                other => return Err(Fault::new(format!("unknown qualifier {}", excerpt(other)))),
            };
            let reasons = [
                (aspect.is_some() && !row.cell(aspect).eq_ignore_ascii_case("P"), "of an aspect other than P"),
                (text.is_empty(), "without a frequency"),
                (!row.cell(sex).is_empty(), "for one sex"),
            ];
            if let Some((_, reason)) = reasons.iter().find(|(applies, _)| *applies) {
                self.leave_out(reason);
                return Ok(());
            }
            let (disease, term) = (row.cell(disease), row.cell(phenotype));
            if disease.is_empty() || term.is_empty() {
                return Err(Fault::new("the row lacks its database_id or its hpo_id"));
            }
            if !patients.contains_key(disease) {
                patients.insert(disease.into(), self.add_patient(disease, row.cell(disease_name)));
            }
            if !phenotypes.contains_key(term) {
                let iri = self.lookup().iri(triples::name(term), Slot::Class)?;
                phenotypes.insert(term.into(), self.builder.kb.names.add(&iri, Sort::Class));
            }
            let (frequency, origin) = (frequency(text, row, stated)?, self.origin(row.line));
            match pools.entry((patients[disease], phenotypes[term])) {
                indexmap::map::Entry::Occupied(pool) => pool.into_mut().add(frequency, origin),
                indexmap::map::Entry::Vacant(entry) => _ = entry.insert(Pool(frequency, smallvec::smallvec![origin])),
            }
            Ok(())
        })?;
        self.add_pools(pools, confidence.map(wilson::critical_value));
        Ok(patients.into_values().collect())
    }

    fn add_patient(&mut self, disease: &str, label: &str) -> Name {
        let iri = patient(disease);
        if !label.is_empty() {
            self.builder.kb.names.add_label(&iri, label, "");
        }
        self.builder.kb.names.add(&iri, Sort::Individual)
    }

    fn add_pools(&mut self, pools: impl IntoIterator<Item = ((Name, Name), Pool)>, z: Option<f64>) {
        let kb = &mut self.builder.kb;
        let has_phenotype = kb.names.add(obo::HAS_PHENOTYPE, Sort::Property);
        if kb.names.label(has_phenotype).is_none() {
            kb.names.add_label(obo::HAS_PHENOTYPE, "has phenotype", "");
        }
        for ((subject, object), Pool(frequency, origins)) in pools {
            let (lower, upper) = match (frequency, z) {
                (Frequency::Range(lower, upper), _) => (lower, upper),
                (Frequency::Count { cases, total }, Some(z)) => wilson::interval(cases, total, z),
                (Frequency::Count { cases, total }, None) => (ratio(cases as i64, total), ratio(cases as i64, total)),
            };
            let axiom = Triple { subject, shape: Shape::TypeSome(has_phenotype), object }.axiom();
            let terms = [(Ratio::ONE, Event::Axiom(kb.add(axiom, Standing::Uncertain, origins[0])))].into();
            kb.constraints.push(Constraint { terms, lower: Some(lower), upper: Some(upper), origins });
        }
    }
}
