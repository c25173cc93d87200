//! SSSOM mapping sets, whose `confidence` is the least probability of the mapping.

mod meaning;
mod metadata;

use std::path::Path;

use dashu_base::Abs;
use indexmap::IndexMap;
use yaml_rust2::yaml::Hash;

use self::meaning::{EntityType, Meaning};
use self::metadata::Metadata;
use super::Table;
use super::remarks::Case;
use super::sheet::{Row, Sheet};
pub use super::yaml::scalar;
use crate::error::{Fault, excerpt};
use crate::fault::Faults;
use crate::kb::{AxiomId, Basis, Constraint, Names, Ratio, Standing};
use crate::load::vocabulary;
use crate::owl::vocab::{owl, rdf, rdfs, skos, xsd};
use crate::owl::{Prefixes, Statement};

/// The prefixes that a mapping set need not declare.
pub const BUILT_IN: [(&str, &str); 8] = [
    ("owl", owl::NS),
    ("rdf", rdf::NS),
    ("rdfs", rdfs::NS),
    ("xsd", xsd::NS),
    ("skos", skos::NS),
    ("sssom", "https://w3id.org/sssom/"),
    ("semapv", "https://w3id.org/semapv/vocab/"),
    ("linkml", "https://w3id.org/linkml/"),
];

const NO_TERM: [&str; 2] = ["sssom:NoTermFound", "https://w3id.org/sssom/NoTermFound"];

/// What the `confidence` of an SSSOM mapping says of its probability.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SssomConfidence {
    /// The mapping is at least that likely. This is the specification's reading: 0 means unsure, not false.
    #[default]
    Minimum,
    /// The mapping is exactly that likely.
    Exact,
}

/// A mapping set as it was read, so that its rows can be written again.
pub struct MappingSet {
    pub metadata: Hash,
    /// Its `curie_map`, and the prefixes that its mappings use without declaring them.
    pub prefixes: Vec<(String, String)>,
    pub columns: Vec<String>,
    /// The rows that are used.
    pub records: Vec<Record>,
}

pub struct Record {
    pub cells: csv::StringRecord,
    pub axiom: AxiomId,
    /// Whether the row denies the axiom.
    pub is_negated: bool,
}

/// What is needed to read a row.
struct Reader {
    ids: [Option<usize>; 3],
    confidence: Option<usize>,
    agreement: Option<usize>,
    modifier: Option<usize>,
    /// For subject and object: a column, or the set's value if no row has one.
    types: [(Option<usize>, String); 2],
    metadata: Metadata,
    prefixes: Prefixes,
    /// The prefixes that need no warning.
    declared: Vec<String>,
    /// The others, with their first lines.
    undeclared: IndexMap<String, u32>,
    /// The entity types that the specification lacks, likewise.
    unknown_types: IndexMap<String, u32>,
}

impl Reader {
    fn new(
        sheet: &Sheet,
        metadata: Metadata,
        known: &Prefixes,
        given: &[(String, String)],
    ) -> Result<Self, Fault> {
        let column = |name: &str| sheet.column(&[name]);
        let type_of = |slot: &str| {
            let own = column(slot)?
                .or(column("match_term_type")?)
                .filter(|&column| sheet.has_values(column));
            Ok::<_, Fault>((
                own,
                metadata
                    .text(slot)
                    .filter(|_| own.is_none())
                    .unwrap_or_default(),
            ))
        };
        let mut prefixes = known.clone();
        let mut declared = given
            .iter()
            .map(|(prefix, _)| prefix.clone())
            .collect::<Vec<_>>();
        let own = metadata
            .prefixes
            .iter()
            .map(|(prefix, namespace)| (&**prefix, &**namespace));
        for (prefix, namespace) in BUILT_IN.into_iter().chain(own) {
            prefixes.insert(prefix, namespace);
            declared.push(prefix.into());
        }
        Ok(Self {
            ids: [
                column("subject_id")?,
                column("predicate_id")?,
                column("object_id")?,
            ],
            confidence: column("confidence")?,
            agreement: column("reviewer_agreement")?,
            modifier: column("predicate_modifier")?,
            types: [type_of("subject_type")?, type_of("object_type")?],
            metadata,
            prefixes,
            declared,
            undeclared: IndexMap::new(),
            unknown_types: IndexMap::new(),
        })
    }

    fn entity_type(&mut self, row: &Row, side: usize) -> EntityType {
        let (column, of_set) = &self.types[side];
        let text = if column.is_some() {
            row.cell(*column)
        } else {
            of_set
        };
        EntityType::named(text).unwrap_or_else(|| {
            self.unknown_types.entry(text.into()).or_insert(row.line);
            EntityType::Open
        })
    }

    fn expand(&mut self, row: &Row, position: usize, names: &Names) -> Result<String, Fault> {
        let id = row.cell(self.ids[position]).trim_matches(['<', '>']);
        if id.is_empty() {
            let fault = Fault::new(format!(
                "the row has no {}",
                ["subject_id", "predicate_id", "object_id"][position]
            ));
            return Err(if position == 1 {
                fault
            } else {
                fault.help("only an `rdfs literal` needs no id")
            });
        }
        let iri = vocabulary::expand(id, &self.prefixes, names)
            .ok_or_else(|| Fault::new(format!("{} is not a CURIE", excerpt(id))))?;
        let prefix = id.split(':').next().unwrap_or(id);
        if iri != id
            && !self.undeclared.contains_key(prefix)
            && self.declared.iter().all(|known| known != prefix)
        {
            self.undeclared.insert(prefix.into(), row.line);
        }
        Ok(iri)
    }

    /// The creator's confidence times the set's, then drawn toward the reviewer's verdict as far as that is firm,
    /// by the formula of the specification's confidence model.
    fn weigh(&self, row: &Row, own: Ratio) -> Result<Ratio, Fault> {
        let creators = own * self.metadata.confidence.as_ref().unwrap_or(&Ratio::ONE);
        let agreement = row
            .number(self.agreement)
            .map_err(|fault| fault.within("bad reviewer_agreement"))?;
        let Some(agreement) = agreement else {
            return Ok(creators);
        };
        let firmness = agreement.clone().abs();
        if firmness > Ratio::ONE {
            let cause = format!(
                "the reviewer_agreement {} is not between -1 and 1",
                row.cell(self.agreement)
            );
            return Err(Fault::new(cause));
        }
        Ok((Ratio::ONE - &firmness) * creators
            + firmness * (agreement + Ratio::ONE) / Ratio::from(2))
    }

    fn is_negated(&self, row: &Row) -> Result<bool, Fault> {
        match row.cell(self.modifier) {
            "" => Ok(false),
            not if ["not", "sssom:NegatedPredicate"]
                .iter()
                .any(|word| not.eq_ignore_ascii_case(word)) =>
            {
                Ok(true)
            }
            other => Err(Fault::new(format!(
                "unknown predicate_modifier {}",
                excerpt(other)
            ))),
        }
    }
}

impl Table<'_> {
    pub(super) fn read_sssom(&mut self, path: &Path, sheet: &Sheet) -> Result<(), Faults> {
        let metadata = self.metadata(path, sheet)?;
        let mut reader = Reader::new(
            sheet,
            metadata,
            &self.vocabulary.prefixes,
            &self.options.prefixes,
        )?;
        if self.options.is_as_in_version_1 {
            (reader.agreement, reader.metadata.confidence, reader.types) = Default::default();
        }
        self.warn_of_near_misses(
            sheet,
            &["confidence", "reviewer_agreement", "predicate_modifier"],
        );
        if let Some(lookalike) = sheet
            .header
            .iter()
            .find(|name| name.contains("probab"))
            .filter(|_| reader.confidence.is_none())
        {
            let text = format!(
                "the column {} is ignored; SSSOM calls it `confidence`",
                excerpt(lookalike)
            );
            self.remarks.warn(sheet.header_line, text);
        }
        let mut records = Vec::new();
        sheet.rows(|row| {
            self.read_mapping(row, &mut reader)
                .map(|record| records.extend(record))
        })?;
        let Reader {
            metadata:
                Metadata {
                    slots,
                    prefixes: mut own,
                    ..
                },
            prefixes,
            undeclared,
            unknown_types,
            ..
        } = reader;
        let mut cases = Vec::new();
        for (prefix, line) in undeclared {
            let namespace = prefixes
                .expand_by_custom(&format!("{prefix}:"))
                .unwrap_or_default();
            let text = format!(
                "the prefix {} is not declared in a curie_map, and is read as <{namespace}>",
                excerpt(&prefix)
            );
            cases.push(Case {
                lines: vec![line],
                text,
            });
            own.push((prefix, namespace));
        }
        self.remarks.warn_of_each("undeclared prefixes", cases);
        let case = |(name, line): (String, u32)| Case {
            lines: vec![line],
            text: format!(
                "SSSOM has no entity type {}, so it is ignored",
                excerpt(&name)
            ),
        };
        self.remarks.warn_of_each(
            "unknown entity types",
            unknown_types.into_iter().map(case).collect(),
        );
        self.all.mapping_sets.push(MappingSet {
            metadata: slots,
            prefixes: own,
            columns: sheet.header.clone(),
            records,
        });
        Ok(())
    }

    fn meaning(&mut self, row: &Row, reader: &mut Reader) -> Result<Meaning, Fault> {
        let types = [reader.entity_type(row, 0), reader.entity_type(row, 1)];
        if let [EntityType::Unusable(reason), _] | [_, EntityType::Unusable(reason)] = types {
            return Ok(Meaning::Unused(reason.into()));
        }
        if reader
            .ids
            .iter()
            .any(|&column| NO_TERM.contains(&row.cell(column)))
        {
            return Ok(Meaning::Unused("that map to no term".into()));
        }
        let mut expand = |position| reader.expand(row, position, &self.builder.kb.names);
        let (subject, predicate, object) = (expand(0)?, expand(1)?, expand(2)?);
        let (mapping, is_as_in_version_1) = (
            [&*subject, &predicate, &object],
            self.options.is_as_in_version_1,
        );
        let terms = &mut self.terms(row.line);
        let types = if is_as_in_version_1 {
            meaning::types_in_version_1(mapping, terms)
        } else {
            types
        };
        meaning::of(mapping, row.cell(reader.ids[1]), types, terms)
    }

    fn read_mapping(&mut self, row: &Row, reader: &mut Reader) -> Result<Option<Record>, Fault> {
        if self.options.is_as_in_version_1 && row.cell(reader.confidence).is_empty() {
            return Ok(None);
        }
        let axiom = match self.meaning(row, reader)? {
            Meaning::Axiom(axiom) => Statement::new(axiom, Vec::new(), row.line),
            Meaning::Unused(reason) => {
                self.remarks.unused.add(row.line, &reason);
                return Ok(None);
            }
        };
        let own = row.probability(reader.confidence)?;
        self.all.lacks_a_confidence |= own.is_none();
        let confidence = reader.weigh(
            row,
            own.or(self.options.default_confidence.clone())
                .unwrap_or(Ratio::ONE),
        )?;
        let is_negated = reader.is_negated(row)?;
        let end = Some(if is_negated {
            Ratio::ONE - confidence
        } else {
            confidence
        });
        let (lower, upper) = match self.options.sssom_confidence.unwrap_or_default() {
            SssomConfidence::Minimum if !self.options.is_as_in_version_1 => {
                if is_negated {
                    (None, end)
                } else {
                    (end, None)
                }
            }
            _ => (end.clone(), end),
        };
        let origin = self.origin(row.line);
        let axiom = self
            .builder
            .add_axiom(&axiom, Standing::Uncertain, &|_| origin)?;
        let basis = if is_negated {
            Basis::Denial
        } else {
            Basis::Interval
        };
        self.builder
            .kb
            .add_constraint(Constraint::interval(axiom, lower, upper, origin), basis);
        Ok(Some(Record {
            cells: row.cells().collect(),
            axiom,
            is_negated,
        }))
    }
}
