//! Reads the cells of an SSSOM row, with the help of its set's metadata.

use dashu_base::Abs;
use indexmap::IndexMap;

use super::BUILT_IN;
use super::meaning::EntityType;
use super::metadata::Metadata;
use crate::error::{Fault, excerpt};
use crate::kb::{Names, Ratio};
use crate::load::table::row::Row;
use crate::load::table::sheet::Sheet;
use crate::load::{Options, vocabulary};
use crate::owl::Prefixes;

const IDS: [&str; 3] = ["subject_id", "predicate_id", "object_id"];

const NO_TERM: [&str; 2] = ["sssom:NoTermFound", "https://w3id.org/sssom/NoTermFound"];

pub const MANUAL_CURATION: &str = "https://w3id.org/semapv/vocab/ManualMappingCuration";

/// Where the type of the subjects, or of the objects, is said.
enum TypeSlot {
    Column(usize),
    /// The set's value counts only if no row has one.
    OfSet(String),
}

pub struct Reader {
    ids: [Option<usize>; 3],
    pub confidence: Option<usize>,
    /// Tools that flatten a set copy its confidence into a column.
    set_confidence: Option<usize>,
    agreement: Option<usize>,
    modifier: Option<usize>,
    justification: Option<usize>,
    /// The justification, before SSSOM 1.0.
    match_type: Option<usize>,
    types: [TypeSlot; 2],
    pub metadata: Metadata,
    pub prefixes: Prefixes,
    /// The prefixes that need no warning.
    declared: Vec<String>,
    /// The others, with their first lines.
    pub undeclared: IndexMap<String, u32>,
    /// The entity types that the specification lacks, likewise.
    pub unknown_types: IndexMap<String, u32>,
}

impl Reader {
    pub fn new(
        sheet: &Sheet,
        metadata: Metadata,
        known: &Prefixes,
        options: &Options,
    ) -> Result<Self, Fault> {
        let column = |name: &str| sheet.column(&[name]);
        // For slots that only describe a row, a second column is no fault.
        let first_column = |name: &str| sheet.header.iter().position(|title| title == name);
        let type_slot = |slot: &str| {
            Ok::<_, Fault>(match column(slot)?.or(column("match_term_type")?) {
                Some(own) if sheet.has_values(own) => TypeSlot::Column(own),
                _ => TypeSlot::OfSet(metadata.text(slot).unwrap_or_default()),
            })
        };

        let mut prefixes = known.clone();
        let given = options.prefixes.iter().map(|(prefix, _)| prefix.clone());
        let mut declared: Vec<_> = given.collect();
        let own = metadata
            .prefixes
            .iter()
            .map(|(prefix, namespace)| (&**prefix, &**namespace));
        for (prefix, namespace) in BUILT_IN.into_iter().chain(own) {
            prefixes.insert(prefix, namespace);
            declared.push(prefix.into());
        }

        let mut reader = Self {
            ids: [column(IDS[0])?, column(IDS[1])?, column(IDS[2])?],
            confidence: column("confidence")?,
            set_confidence: None,
            agreement: column("reviewer_agreement")?,
            modifier: column("predicate_modifier")?,
            justification: first_column("mapping_justification"),
            match_type: first_column("match_type"),
            types: [type_slot("subject_type")?, type_slot("object_type")?],
            metadata,
            prefixes,
            declared,
            undeclared: IndexMap::new(),
            unknown_types: IndexMap::new(),
        };
        if !options.is_as_released() {
            reader.set_confidence = column("mapping_set_confidence")?;
        }
        if options.is_as_in_version_1 {
            reader.agreement = None;
            reader.metadata.confidence = None;
            reader.types = [(); 2].map(|()| TypeSlot::OfSet(String::new()));
        }
        Ok(reader)
    }

    /// Of the subject and of the object.
    pub fn entity_types(&mut self, row: &Row) -> [EntityType; 2] {
        self.types.each_ref().map(|slot| {
            let text = match slot {
                TypeSlot::Column(column) => row.cell(Some(*column)),
                TypeSlot::OfSet(text) => text,
            };
            EntityType::named(text).unwrap_or_else(|| {
                self.unknown_types.entry(text.into()).or_insert(row.line);
                EntityType::Open
            })
        })
    }

    pub fn maps_to_no_term(&self, row: &Row) -> bool {
        let is_no_term = |&column| NO_TERM.contains(&row.cell(column));
        self.ids.iter().any(is_no_term)
    }

    /// As the row spells it.
    pub fn predicate<'a>(&self, row: &'a Row) -> &'a str {
        row.cell(self.ids[1])
    }

    /// The IRIs of subject, predicate and object.
    pub fn triple(&mut self, row: &Row, names: &Names) -> Result<[String; 3], Fault> {
        let mut expand = |position| self.expand(row, position, names);
        Ok([expand(0)?, expand(1)?, expand(2)?])
    }

    fn expand(&mut self, row: &Row, position: usize, names: &Names) -> Result<String, Fault> {
        let id = row.cell(self.ids[position]).trim_matches(['<', '>']);
        if id.is_empty() {
            let fault = Fault::new(format!("the row has no {}", IDS[position]));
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

    /// The confidence in the set that the row came from. A column says it better than the metadata.
    pub fn set_confidence(&self, row: &Row) -> Result<Ratio, Fault> {
        let own = row
            .probability(self.set_confidence)
            .map_err(|fault| fault.within("mapping_set_confidence"))?;
        let of_metadata = || self.metadata.confidence.clone();
        Ok(own.or_else(of_metadata).unwrap_or(Ratio::ONE))
    }

    /// The creator's chance, drawn toward the reviewer's verdict as far as that is firm, by the
    /// formula of the specification's confidence model.
    pub fn reviewed(&self, row: &Row, creators: Ratio) -> Result<Ratio, Fault> {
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
        let verdict = (agreement + Ratio::ONE) / Ratio::from(2);
        Ok((Ratio::ONE - &firmness) * creators + firmness * verdict)
    }

    pub fn is_negated(&self, row: &Row) -> Result<bool, Fault> {
        let modifier = row.cell(self.modifier);
        if modifier.is_empty() || is_negation(modifier) {
            return Ok(!modifier.is_empty());
        }
        let cause = format!("unknown predicate_modifier {}", excerpt(modifier));
        Err(Fault::new(cause))
    }

    pub fn is_curated(&self, row: &Row) -> bool {
        match row.cell(self.justification).trim_matches(['<', '>']) {
            "" => row.cell(self.match_type) == "HumanCurated",
            curie => self.prefixes.expand_by_custom(curie).as_deref() == Some(MANUAL_CURATION),
        }
    }
}

/// Whether a value of `predicate_modifier` denies its mapping.
pub fn is_negation(modifier: &str) -> bool {
    let spellings = [
        "not",
        "sssom:NegatedPredicate",
        "https://w3id.org/sssom/NegatedPredicate",
    ];
    spellings.iter().any(|it| modifier.eq_ignore_ascii_case(it))
}
