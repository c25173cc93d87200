//! The arguments of `elprob.load`, which the Python half has checked and put in one dict.

use std::path::PathBuf;

use elprob::{Loader, Method, OnConflict, SssomConfidence};
use pyo3::prelude::*;

/// Its title, and its cells.
type Column = (String, Vec<String>);

#[derive(FromPyObject)]
enum Table {
    File(PathBuf),
    /// With a name. The columns are equally long.
    Memory(String, Vec<Column>),
}

impl Table {
    fn add_to(&self, loader: Loader) -> Loader {
        match self {
            Self::File(path) => loader.probabilities(path),
            Self::Memory(name, columns) => {
                let titles = columns.iter().map(|(title, _)| title);
                let height = columns.first().map_or(0, |(_, cells)| cells.len());
                let row = |index: usize| columns.iter().map(move |(_, cells)| &cells[index]);
                loader.rows(name, titles, (0..height).map(row))
            }
        }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    pub ontology: PathBuf,
    more_ontologies: Vec<PathBuf>,
    probabilities: Vec<Table>,
    catalog: Option<PathBuf>,
    ignore_missing_imports: bool,
    prefix: Vec<(String, String)>,
    prefixes: Vec<PathBuf>,
    probability_property: Vec<String>,
    confidence: Option<f64>,
    sssom_confidence: Option<String>,
    default_confidence: Option<f64>,
    scores: bool,
    strict: bool,
    coherent: bool,
    distinct: Vec<String>,
    on_conflict: String,
    method: String,
    precision: f64,
    pub max_memory: Option<u64>,
    pub threads: Option<usize>,
    pub quiet: bool,
}

impl Options {
    pub fn on_conflict(&self) -> OnConflict {
        match &*self.on_conflict {
            "skip" => OnConflict::Skip,
            "relax" => OnConflict::Relax,
            _ => OnConflict::Fail,
        }
    }

    fn method(&self) -> Method {
        match &*self.method {
            "columns" => Method::Columns,
            "bisection" => Method::Bisection(self.precision),
            _ => Method::Auto,
        }
    }

    pub fn loader(&self) -> Loader {
        let mut loader = Loader::new().method(self.method());
        loader = self.more_ontologies.iter().fold(loader, Loader::input);
        loader = self.catalog.iter().fold(loader, Loader::catalog);
        for table in &self.probabilities {
            loader = table.add_to(loader);
        }

        for (prefix, namespace) in &self.prefix {
            loader = loader.prefix(prefix, namespace);
        }
        loader = self.prefixes.iter().fold(loader, Loader::prefixes);
        loader = self.distinct.iter().fold(loader, Loader::distinct);
        for property in &self.probability_property {
            loader = loader.probability_property(property);
        }

        if let Some(level) = self.confidence {
            loader = loader.confidence(level);
        }
        if let Some(confidence) = self.default_confidence {
            loader = loader.default_confidence(confidence);
        }
        loader = match self.sssom_confidence.as_deref() {
            Some("exact") => loader.sssom_confidence(SssomConfidence::Exact),
            Some(_) => loader.sssom_confidence(SssomConfidence::Minimum),
            None => loader,
        };

        if self.scores {
            loader = loader.scores();
        }
        if self.ignore_missing_imports {
            loader = loader.ignore_missing_imports();
        }
        if self.strict {
            loader = loader.strict();
        }
        if self.coherent {
            loader = loader.coherent();
        }
        loader
    }
}
