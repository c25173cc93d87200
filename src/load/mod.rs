//! From documents and tables to a knowledge base: imports, annotations, tables and queries.

mod builder;
mod constraint;
mod event;
mod imports;
mod language;
mod ontologies;
mod pgel;
pub mod query;
mod table;
mod vocabulary;

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use self::builder::Builder;
pub use self::imports::is_same_file;
use self::ontologies::Ontologies;
pub use self::table::Sheet;
pub use self::table::mappings::{self, SssomConfidence};
use self::table::{Tables, UnusedRows};
pub use self::table::{alignment, sssom};
pub use self::vocabulary::Vocabulary;
use crate::error::{Fault, Result};
use crate::kb::{Coherence, Distinct, Kb, Name, Ratio};
use crate::owl::Source;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Merged with the first ontology for reasoning.
    pub more_ontologies: Vec<PathBuf>,
    pub tables: Vec<PathBuf>,
    pub catalog: Option<PathBuf>,
    pub ignore_missing_imports: bool,
    pub prefixes: Vec<(String, String)>,
    /// Maps of prefixes in YAML or JSON. `prefixes` wins over them.
    pub prefix_files: Vec<PathBuf>,
    pub probability_properties: Vec<String>,
    pub confidence: Option<f64>,
    pub sssom_confidence: Option<SssomConfidence>,
    /// For the SSSOM mappings that have none.
    pub default_confidence: Option<Ratio>,
    /// Whether the confidences of mappings only rank them.
    pub has_scores: bool,
    /// Whether to refuse the rows of tables that are not used.
    pub is_strict: bool,
    /// Reads tables as release 0.1 did, so that its certificates still fit them: a confidence is exact and needed,
    /// the set's and the reviewer's are ignored, and so are entity types; an identical row counts again; and no
    /// obsolete term is followed.
    pub is_as_in_version_1: bool,
    /// Reads as the first release with certificates of version 2 did: a `mapping_set_confidence`
    /// column and a `Not` in OWL are ignored, an annotation property in a mapping is a class, and a
    /// quoted cell may hold whole rows.
    pub is_as_in_version_2: bool,
    /// Saves the time and memory that writing the ontology back needs.
    pub is_read_only: bool,
}

impl Options {
    /// Whether to read as some earlier release did.
    fn is_as_released(&self) -> bool {
        self.is_as_in_version_1 || self.is_as_in_version_2
    }
}

pub enum Input<'a> {
    File(&'a Path),
    Text { name: &'a str, text: String },
}

pub struct Loaded {
    pub kb: Kb,
    pub vocabulary: Vocabulary,
    /// The first ontology, which is the one that is written back.
    pub source: Source,
    /// The individuals that a table introduced and labelled.
    pub introduced: Vec<Name>,
    pub mapping_sets: Vec<mappings::MappingSet>,
    /// For each table.
    pub unused_rows: Vec<UnusedRows>,
    pub warnings: Vec<String>,
    /// Every file that was read or looked for.
    pub paths: Vec<PathBuf>,
    /// Whether `source` lacks what writing it back needs.
    pub is_read_only: bool,
}

impl Loaded {
    /// `distinct` holds prefixes or namespaces.
    pub fn coherence(&self, is_coherent: bool, distinct: &[String]) -> Result<Coherence> {
        let mut all = Vec::new();
        for prefix in distinct {
            let namespaces = self.vocabulary.namespaces(prefix, &self.kb.names);
            for namespace in namespaces.map_err(|fault| fault.within("--distinct"))? {
                let flag = format!("--distinct {prefix}");
                all.push(Distinct { flag, namespace });
            }
        }
        Ok(Coherence {
            is_coherent,
            distinct: all,
        })
    }
}

pub fn load(input: Input, options: &Options) -> Result<Loaded> {
    if options
        .confidence
        .is_some_and(|level| !(level > 0.0 && level < 1.0))
    {
        return Err(Fault::new("the confidence level is not between 0 and 1")
            .help("write 0.95 for 95%")
            .into());
    }
    let mut paths = options.prefix_files.clone();
    let options = &with_prefixes_read(options)?;
    let mut builder = Builder::new(options);
    let (ontologies, tables) = rayon::join(
        || ontologies::read(input, options, &mut builder),
        || {
            options
                .tables
                .par_iter()
                .map(|path| table::Unbound::read(path, options))
                .collect::<Vec<_>>()
        },
    );
    let Ontologies {
        source,
        prefixes,
        paths: ontology_paths,
        alignments,
    } = ontologies?;
    let mut tables = tables.into_iter().collect::<Result<Vec<_>>>()?;
    tables.extend(alignments);

    let mut vocabulary = Vocabulary::new(prefixes);
    let tables = table::add(tables, &mut builder, &mut vocabulary, options)?;
    constraint::add_all(&mut builder, &vocabulary)?;
    builder.finish()?;
    vocabulary.tell_apart(&mut builder.kb.names);

    let Tables {
        introduced,
        mapping_sets,
        unused,
        paths: table_paths,
        ..
    } = tables;
    paths.extend(ontology_paths.into_iter().chain(table_paths));
    let Builder { kb, warnings, .. } = builder;
    Ok(Loaded {
        kb,
        vocabulary,
        source,
        introduced,
        mapping_sets,
        unused_rows: unused,
        warnings,
        paths,
        is_read_only: options.is_read_only,
    })
}

/// The options, with the prefixes of their files after those that were given one by one.
fn with_prefixes_read(options: &Options) -> Result<Options> {
    let mut options = options.clone();
    for path in std::mem::take(&mut options.prefix_files) {
        options.prefixes.extend(table::prefix_map::read(&path)?);
    }
    Ok(options)
}
