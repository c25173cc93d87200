//! The arguments of `elprob.load`, which the Python half has checked and put in one dict.

use std::path::PathBuf;

use elprob::{Loader, Method, OnConflict, SssomConfidence};
use pyo3::prelude::*;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    pub ontology: PathBuf,
    more_ontologies: Vec<PathBuf>,
    probabilities: Vec<PathBuf>,
    catalog: Option<PathBuf>,
    ignore_missing_imports: bool,
    prefix: Vec<(String, String)>,
    prefixes: Vec<PathBuf>,
    probability_property: Vec<String>,
    confidence: Option<f64>,
    sssom_confidence: Option<String>,
    default_confidence: Option<f64>,
    strict: bool,
    coherent: bool,
    distinct: Vec<String>,
    on_conflict: String,
    method: String,
    precision: f64,
    pub max_memory: Option<u64>,
pub threads: Option<usize>,
}

impl Options {
    pub fn on_conflict(&self) -> OnConflict {
        match &*self.on_conflict {
            "skip" => OnConflict::Skip,
            "relax" => OnConflict::Relax,
            _ => OnConflict::Fail,
        }
    }

    pub fn loader(&self) -> Loader {
        let mut loader = Loader::new().method(match &*self.method {
            "columns" => Method::Columns,
            "bisection" => Method::Bisection(self.precision),
            _ => Method::Auto,
        });
        let reading = |name: &String| {
            if name == "exact" {
                SssomConfidence::Exact
            } else {
                SssomConfidence::Minimum
            }
        };
        loader = self.more_ontologies.iter().fold(loader, Loader::input);
        loader = self
            .probabilities
            .iter()
            .fold(loader, Loader::probabilities);
        loader = self.catalog.iter().fold(loader, Loader::catalog);
        loader = self
            .prefix
            .iter()
            .fold(loader, |loader, (prefix, namespace)| {
                loader.prefix(prefix, namespace)
            });
        loader = self.prefixes.iter().fold(loader, Loader::prefixes);
        loader = self
            .probability_property
            .iter()
            .fold(loader, Loader::probability_property);
        loader = self.confidence.into_iter().fold(loader, Loader::confidence);
        loader = self
            .sssom_confidence
            .iter()
            .map(reading)
            .fold(loader, Loader::sssom_confidence);
        loader = self
            .default_confidence
            .into_iter()
            .fold(loader, Loader::default_confidence);
        loader = self.distinct.iter().fold(loader, Loader::distinct);
        if self.ignore_missing_imports {
            loader = loader.ignore_missing_imports();
        }
        if self.strict {
            loader = loader.strict();
        }
        if self.coherent {
            loader.coherent()
        } else {
            loader
        }
    }
}
