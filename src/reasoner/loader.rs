//! The options of loading.

use std::path::{Path, PathBuf};

use horned_owl::io::ofn::writer::AsFunctional;
use horned_owl::model::{Component, ForIRI, Ontology};

use super::knowledge_base::KnowledgeBase;
use crate::bounds;
use crate::error::{Fault, Result};
use crate::kb::number::parse_probability;
use crate::load::{self, Input, Options, SssomConfidence};
use crate::reasoner::Settings;

/// How bounds are found. All give the same bounds, so the others serve to check the first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// Closed forms where the structure allows, else column generation.
    #[default]
    Auto,
    /// Column generation with no shortcut.
    Columns,
    /// The two algorithms of Finger's paper, to this precision. Its bounds are outer, and never conditional.
    Bisection(f64),
}

/// Loads a [`KnowledgeBase`] with tables or options. Each method is named for the flag that does the same.
///
/// ```
/// let kb = elprob::Loader::new().probabilities("ontologies/lungs.probabilities.tsv").load("ontologies/lungs.ofn")?;
/// assert!(kb.warnings().is_empty());
/// # Ok::<(), elprob::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    options: Options,
    default_confidence: Option<f64>,
    is_coherent: bool,
    distinct: Vec<String>,
    method: Method,
}

impl Loader {
    /// A loader with no tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a table of probabilities.
    pub fn probabilities(mut self, table: impl Into<PathBuf>) -> Self {
        self.options.tables.push(table.into());
        self
    }

    /// Finds imports through this XML catalog, not the one beside the ontology.
    pub fn catalog(mut self, catalog: impl Into<PathBuf>) -> Self {
        self.options.catalog = Some(catalog.into());
        self
    }

    /// Makes a missing import a warning.
    pub fn ignore_missing_imports(mut self) -> Self {
        self.options.ignore_missing_imports = true;
        self
    }

    /// Merges another ontology in, as a second `--input` does. Only the first is written back.
    pub fn input(mut self, ontology: impl Into<PathBuf>) -> Self {
        self.options.more_ontologies.push(ontology.into());
        self
    }

    /// Declares a prefix for the names in queries and tables.
    pub fn prefix(mut self, prefix: impl Into<String>, namespace: impl Into<String>) -> Self {
        self.options
            .prefixes
            .push((prefix.into(), namespace.into()));
        self
    }

    /// Reads a map of prefixes from a YAML or JSON file.
    pub fn prefixes(mut self, file: impl Into<PathBuf>) -> Self {
        self.options.prefix_files.push(file.into());
        self
    }

    /// Reads another annotation property as `ep:probability`: an IRI, a CURIE, or the name of an OBO qualifier.
    pub fn probability_property(mut self, property: impl Into<String>) -> Self {
        self.options.probability_properties.push(property.into());
        self
    }

    /// Widens the counts of an HPOA table to Wilson intervals at this level, such as 0.95.
    pub fn confidence(mut self, level: f64) -> Self {
        self.options.confidence = Some(level);
        self
    }

    /// Sets what the confidence of an SSSOM mapping says.
    pub fn sssom_confidence(mut self, reading: SssomConfidence) -> Self {
        self.options.sssom_confidence = Some(reading);
        self
    }

    /// Sets the confidence of an SSSOM mapping that has none. It is read as the decimal that it prints as.
    pub fn default_confidence(self, confidence: f64) -> Self {
        Self {
            default_confidence: Some(confidence),
            ..self
        }
    }

    /// Refuses input that would not be used, such as axioms outside the language.
    pub fn strict(mut self) -> Self {
        self.options.is_strict = true;
        self
    }

    /// States that every named class has an instance.
    pub fn coherent(mut self) -> Self {
        self.is_coherent = true;
        self
    }

    /// States that no two classes with this prefix are equivalent, unless the certain axioms make them so.
    pub fn distinct(mut self, prefix: impl Into<String>) -> Self {
        self.distinct.push(prefix.into());
        self
    }

    /// Chooses the solver for every question about the knowledge base.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    fn read(&self, input: Input) -> Result<KnowledgeBase> {
        let method = match self.method {
            Method::Auto => bounds::Method::Auto,
            Method::Columns => bounds::Method::Columns,
            Method::Bisection(precision) if precision > 0.0 && precision < 1.0 => {
                bounds::Method::Bisection(precision)
            }
            Method::Bisection(_) => {
                return Err(Fault::new("the precision is not between 0 and 1").into());
            }
        };
        let default_confidence = self
            .default_confidence
            .map(|value| parse_probability(&value.to_string()))
            .transpose()?;
        let mut loaded = load::load(
            input,
            &Options {
                default_confidence,
                ..self.options.clone()
            },
        )?;
        let coherence = loaded.coherence(self.is_coherent, &self.distinct)?;
        loaded.warnings.extend(coherence.warnings(&loaded.kb));
        Ok(KnowledgeBase::new(
            loaded,
            Settings {
                method,
                is_strict: self.options.is_strict,
                coherence,
            },
        ))
    }

    /// Reads an ontology file, in any syntax, with its imports.
    pub fn load(&self, ontology: impl AsRef<Path>) -> Result<KnowledgeBase> {
        self.read(Input::File(ontology.as_ref()))
    }

    /// Reads an ontology that horned-owl holds in memory.
    ///
    /// ```
    /// use elprob::horned_owl::model::{Build, MutableOntology, SubClassOf};
    /// use elprob::horned_owl::ontology::set::SetOntology;
    ///
    /// let (build, mut ontology) = (Build::new_rc(), SetOntology::new());
    /// let [flu, infection] = ["Flu", "Infection"].map(|name| build.class(format!("http://example.org/{name}")).into());
    /// ontology.insert(SubClassOf { sub: flu, sup: infection });
    ///
    /// let kb = elprob::Loader::new().load_ontology(&ontology)?;
    /// assert_eq!(elprob::Reasoner::new(&kb).bounds(&["Flu SubClassOf Infection"])?[0].to_string(), "[1, 1]");
    /// # Ok::<(), elprob::Error>(())
    /// ```
    pub fn load_ontology<A: ForIRI>(&self, ontology: &impl Ontology<A>) -> Result<KnowledgeBase> {
        let mut components: Vec<_> = ontology
            .iter()
            .filter(|each| !matches!(each.component, Component::DocIRI(_)))
            .collect();
        components.sort();
        let lines: Vec<_> = components
            .iter()
            .map(|component| component.as_functional().to_string())
            .collect();
        self.read(Input::Text {
            name: "ontology",
            text: format!("Ontology({}\n)\n", lines.join("\n")),
        })
    }
}

impl KnowledgeBase {
    /// Reads an ontology file, in any syntax, with its imports. [`Loader`] has more options.
    pub fn load(ontology: impl AsRef<Path>) -> Result<Self> {
        Loader::new().load(ontology)
    }
}
