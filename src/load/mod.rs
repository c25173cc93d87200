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
pub use self::table::Sheet;
pub use self::vocabulary::Vocabulary;
use crate::error::{Fault, Result};
use crate::kb::{Kb, Name};
use crate::owl::Source;
use crate::syntax::bytes::{self, Unmarked};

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
    /// Saves the time and memory that writing the ontology back needs.
    pub is_read_only: bool,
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
    pub warnings: Vec<String>,
    /// Every file that was read or looked for.
    pub paths: Vec<PathBuf>,
}

pub fn load(input: Input, options: &Options) -> Result<Loaded> {
    if options.confidence.is_some_and(|level| !(level > 0.0 && level < 1.0)) {
        return Err(Fault::new("the confidence level is not between 0 and 1").help("write 0.95 for 95%").into());
    }
    let mut builder = Builder::default();
    let read_table = |path: &PathBuf| bytes::read_text(path, Unmarked::Windows1252);
    let (ontologies, tables) = rayon::join(
        || ontologies::read(input, options, &mut builder),
        || options.tables.par_iter().map(read_table).collect::<Vec<_>>(),
    );
    let (source, prefixes, mut paths) = ontologies?;
    let mut vocabulary = Vocabulary::default();
    vocabulary.prefixes = prefixes;
    let mut introduced = Vec::new();
    for (path, text) in options.tables.iter().zip(tables) {
        let (name, (text, storage)) = (bytes::name_of(path), text?);
        if storage.encoding == encoding_rs::WINDOWS_1252 {
            builder.warnings.push(format!("{name}: this is not UTF-8, so it is read as Windows-1252"));
        }
        introduced.extend(table::read(&name, &text, &mut builder, &vocabulary, options.confidence)?);
        vocabulary.refresh();
        paths.push(path.clone());
    }
    builder.finish()?;
    Ok(Loaded { kb: builder.kb, vocabulary, source, introduced, warnings: builder.warnings, paths })
}
