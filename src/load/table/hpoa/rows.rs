//! The rows of `phenotype.hpoa`, taken apart in parallel and without the ontology.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};

use crate::error::{Fault, excerpt};
use crate::fault::Faults;
use crate::kb::Ratio;
use crate::kb::number::{parse_probability, ratio};
use crate::load::table::row::{Row, with_point};
use crate::load::table::sheet::Sheet;

/// The names of a column: today's,
/// then those of earlier releases and of the files for single diseases.
pub const DISEASE: &[&str] = &["database_id", "databaseid", "diseaseid", "db_object_id"];
pub const PHENOTYPE: &[&str] = &["hpo_id", "hpoid", "phenotypeid"];
const DISEASE_NAME: &[&str] = &["disease_name", "diseasename", "db_name"];
const QUALIFIER: &[&str] = &["qualifier", "negation"];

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

#[derive(Clone)]
pub enum Frequency {
    Count { cases: u32, total: u32 },
    Range(Arc<[Ratio; 2]>),
}

#[derive(Clone, Copy)]
pub enum Reason {
    OtherAspect,
    NoFrequency,
    OneSex,
}

impl Reason {
    pub fn text(self) -> &'static str {
        match self {
            Self::OtherAspect => "of an aspect other than P",
            Self::NoFrequency => "without a frequency",
            Self::OneSex => "for one sex",
        }
    }
}

pub enum Says {
    Frequency(Frequency),
    /// The row is not used, but it may report that some patient shows the phenotype.
    Nothing {
        reason: Reason,
        is_sighting: bool,
    },
}

pub struct Entry {
    /// Indexes into the tables of its [`Chunk`].
    pub disease: u32,
    pub term: u32,
    pub line: u32,
    pub says: Says,
    /// Of all its cells.
    pub fingerprint: u64,
}

/// Consecutive rows.
#[derive(Default)]
pub struct Chunk {
    /// Each id, with the name in its first row that is used.
    pub diseases: IndexMap<Box<str>, Box<str>, FxBuildHasher>,
    pub terms: IndexSet<Box<str>, FxBuildHasher>,
    pub entries: Vec<Entry>,
    frequencies: FxHashMap<Box<str>, Frequency>,
}

pub struct Annotations {
    pub chunks: Vec<Chunk>,
    pub faults: Faults,
}

struct Columns {
    /// The earliest releases split a disease's id in two.
    database: Option<usize>,
    disease: Option<usize>,
    disease_name: Option<usize>,
    phenotype: Option<usize>,
    qualifier: Option<usize>,
    frequency: Option<usize>,
    sex: Option<usize>,
    aspect: Option<usize>,
}

impl Frequency {
    fn parse(text: &str) -> Result<Self, Fault> {
        if let Some(&(_, low, high)) = FREQUENCY_TERMS.iter().find(|(term, ..)| *term == text) {
            return Ok(Self::Range([ratio(low, 100), ratio(high, 100)].into()));
        }
        let Some((cases, total)) = text.split_once('/') else {
            let help = "a frequency is n/m, a percentage, or HP:0040280 to HP:0040285";
            let value = parse_probability(&with_point(text)).map_err(|fault| fault.help(help))?;
            return Ok(Self::Range([value.clone(), value].into()));
        };
        match (cases.trim().parse(), total.trim().parse()) {
            (Ok(cases), Ok(total)) if cases <= total && total > 0 => {
                Ok(Self::Count { cases, total })
            }
            _ => Err(Fault::new(format!(
                "the frequency {} is not a count of n cases among m",
                excerpt(text)
            ))),
        }
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Self::Count { cases, .. } => *cases == 0,
            Self::Range(range) => range[1].is_zero(),
        }
    }
}

impl Annotations {
    pub fn parse(sheet: &Sheet) -> Result<Self, Fault> {
        let columns = Columns {
            database: sheet.column(&["db"])?,
            disease: sheet.column(DISEASE)?,
            disease_name: sheet.column(DISEASE_NAME)?,
            phenotype: sheet.column(PHENOTYPE)?,
            qualifier: sheet.column(QUALIFIER)?,
            frequency: sheet.column(&["frequency"])?,
            sex: sheet.column(&["sex"])?,
            aspect: sheet.column(&["aspect"])?,
        };
        let parse = |piece: Sheet| {
            let mut chunk = Chunk::default();
            let faults = piece
                .rows(|row| chunk.add(row, &columns))
                .err()
                .unwrap_or_default();
            chunk.entries.shrink_to_fit();
            (chunk, faults)
        };
        let (chunks, bad_rows): (_, Vec<_>) = sheet.pieces().into_par_iter().map(parse).unzip();
        let mut faults = Faults::default();
        for more in bad_rows {
            faults.extend(more);
        }
        Ok(Self { chunks, faults })
    }
}

impl Chunk {
    fn frequency(&mut self, text: &str) -> Result<Frequency, Fault> {
        if let Some(known) = self.frequencies.get(text) {
            return Ok(known.clone());
        }
        let frequency = Frequency::parse(text)?;
        self.frequencies.insert(text.into(), frequency.clone());
        Ok(frequency)
    }

    fn says(&mut self, row: &Row, columns: &Columns) -> Result<Says, Fault> {
        let text = match row.cell(columns.qualifier) {
            "" => row.cell(columns.frequency),
            not if not.eq_ignore_ascii_case("NOT") => EXCLUDED,
            other => return Err(Fault::new(format!("unknown qualifier {}", excerpt(other)))),
        };
        let reason =
            if columns.aspect.is_some() && !row.cell(columns.aspect).eq_ignore_ascii_case("P") {
                Reason::OtherAspect
            } else if text.is_empty() {
                Reason::NoFrequency
            } else if !row.cell(columns.sex).is_empty() {
                Reason::OneSex
            } else {
                return self.frequency(text).map(Says::Frequency);
            };
        let is_sighting = text.is_empty()
            || !self
                .frequency(text)
                .is_ok_and(|frequency| frequency.is_zero());
        Ok(Says::Nothing {
            reason,
            is_sighting,
        })
    }

    fn add(&mut self, row: &Row, columns: &Columns) -> Result<(), Fault> {
        let says = self.says(row, columns)?;
        let is_used = matches!(says, Says::Frequency(_));
        let id = row.cell(columns.disease);
        let term = row.cell(columns.phenotype);
        if is_used && (id.is_empty() || term.is_empty()) {
            return Err(Fault::new("the row lacks its database_id or its hpo_id"));
        }
        let database = row.cell(columns.database);
        let id = if database.is_empty() || id.contains(':') {
            id
        } else {
            &format!("{database}:{id}")
        };
        let disease = self
            .diseases
            .get_index_of(id)
            .unwrap_or_else(|| self.diseases.insert_full(id.into(), "".into()).0);
        if is_used && self.diseases[disease].is_empty() {
            self.diseases[disease] = row.cell(columns.disease_name).into();
        }
        let term = self
            .terms
            .get_index_of(term)
            .unwrap_or_else(|| self.terms.insert_full(term.into()).0);
        let mut hasher = FxHasher::default();
        for (column, cell) in row.cells().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            (column, cell).hash(&mut hasher);
        }
        let disease = disease as u32;
        let term = term as u32;
        self.entries.push(Entry {
            disease,
            term,
            line: row.line,
            says,
            fingerprint: hasher.finish(),
        });
        Ok(())
    }
}
